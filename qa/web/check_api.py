"""POST /api/check: the result of `area0 check` for the records sent."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import get_args

import msgspec
from fastapi import APIRouter, Request, Response

from qa.enrich.result import Status
from qa.errors import Area0Error
from qa.language import Lang, text_of
from qa.pipeline.inspection import results
from qa.settings.model import Settings
from qa.web.language import page_language
from qa.web.uploads import Unacceptable, in_turn, received

PATH = "/api/check"
NOT_KEPT = {"Cache-Control": "no-store"}

_JSON, _LINES = "application/json", "application/x-ndjson"


def router(settings: Settings) -> APIRouter:
    routes = APIRouter()

    @routes.post(PATH)
    async def check(request: Request) -> Response:
        return await answer(request, settings)

    return routes


async def answer(request: Request, settings: Settings) -> Response:
    lang = page_language(request, settings.lang)
    kind = _LINES if _LINES in request.headers.get("accept", "") else _JSON
    try:
        async with received(request, settings) as upload:
            return Response(await in_turn(partial(_checked, upload.path, settings, lang, kind)), 200, NOT_KEPT, kind)
    except Unacceptable as refusal:
        status, error = refusal.status, refusal.text.say(lang)
    except Area0Error as failure:  # the library's profile cannot be read
        status, error = 503, text_of(failure).say(lang)
    return Response(msgspec.json.encode({"error": error}), status, NOT_KEPT, _JSON)


def _checked(path: Path, settings: Settings, lang: Lang, kind: str) -> bytes:
    found = list(results(path, settings))
    records = [msgspec.Raw(msgspec.json.encode(result.to_dict(lang))) for result in found]
    if kind == _LINES:
        return msgspec.json.Encoder().encode_lines(records)
    counts = Counter(result.status for result in found)
    return msgspec.json.encode({"counts": {status: counts[status] for status in get_args(Status)}, "records": records})
