"""The dashboards as an application that works under any prefix."""

from collections.abc import Sequence

import duckdb
from fastapi import FastAPI, params
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from qa.errors import Area0Error
from qa.resources import bundled
from qa.settings.model import Settings
from qa.web.dashboard import batches, check_file, deciding, downloads, figures, record
from qa.web.dashboard.visits import Refusal, Site, explain
from qa.web.guards import SecurityHeaders


def dashboards(settings: Settings, *, dependencies: Sequence[params.Depends] = (), embedded: bool = False) -> FastAPI:
    """Whoever mounts this decides who may see it, with middleware or with `dependencies`.

    Waivers, decisions and batches are signed with `request.state.user`, if either sets it.
    `embedded` is for a frame in another site.
    """
    app = FastAPI(openapi_url=None, dependencies=dependencies)
    app.state.site = Site(settings, embedded)
    for pages in (figures, record, downloads, deciding, batches, check_file):
        app.include_router(pages.router)
    app.mount("/static", StaticFiles(directory=bundled("dashboards") / "static"))
    for failure in (Refusal, HTTPException, Area0Error, duckdb.Error, OSError):
        app.add_exception_handler(failure, explain)
    app.add_middleware(SecurityHeaders)
    return app
