"""/health, for load balancers and monitors. It may be public, so it gives codes, and no host, path or message."""

import logging
import time
from functools import lru_cache
from threading import Lock
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse

from qa.errors import Area0Error
from qa.language import spoken
from qa.pipeline.status import status
from qa.settings.model import Settings
from qa.store.store import Store

log = logging.getLogger(__name__)

_REMEMBERED_SECONDS = 5


def router(settings: Settings) -> APIRouter:
    routes, store, asking = APIRouter(include_in_schema=False), Store(settings.data), Lock()

    @lru_cache(maxsize=1)
    def look(period: int) -> tuple[bool, dict[str, Any]]:
        """Whether the site can serve, and the answer."""
        try:
            found = status(settings, store)
        except (Area0Error, OSError) as error:
            log.warning(spoken(error))
            return False, {"status": "critical", "problems": ["store-damaged"]}
        codes = list(dict.fromkeys(problem.code for problem in found.problems))
        return bool(found.current) and not found.search_is_down, {"status": found.level, "problems": codes}

    @routes.get("/health")
    def health(request: Request) -> JSONResponse:
        period = int(time.monotonic() / _REMEMBERED_SECONDS)
        with asking:
            serving, answer = look(period)
        # A failed night must not take a site that still answers out of a load balancer.
        well = answer["status"] == "ok" if "strict" in request.query_params else serving
        return JSONResponse(answer, 200 if well else 503, {"Cache-Control": "no-store"})

    return routes
