"""The public routes: the search page, a record's page and the JSON API."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import msgspec
from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse

from qa.errors import Area0Error
from qa.language import Text, spoken
from qa.machine import cores
from qa.settings.model import Settings
from qa.solr.connection import client
from qa.solr.search import count, fetch, find
from qa.solr.server import SolrRefused
from qa.web.search import api
from qa.web.search.facets import WORDS, own_formats
from qa.web.search.pages import Page, Suggestion, last_page, wider_searches

log = logging.getLogger(__name__)

_STYLES = Path(__file__).with_name("static") / "search.css"
_MUST_BE = Text("{name} must be {what}.")
_READ = ["GET", "HEAD"]


def router(settings: Settings) -> APIRouter:
    routes = APIRouter(include_in_schema=False)
    own = own_formats(settings)
    searchers = ThreadPoolExecutor(settings.web.searches_at_once or cores() + 1)

    def in_turn(answer: Callable[[Request], Response]) -> Callable[[Request], Awaitable[Response]]:
        """First come, first served. With all at once, a broad search would share its core with every narrow one."""

        async def queued(request: Request) -> Response:
            return await asyncio.wrap_future(searchers.submit(answer, request))

        return queued

    @routes.api_route("/", methods=_READ)
    @in_turn
    def results(request: Request) -> Response:
        page = Page(request, settings, own)
        try:
            solr = client(settings.solr, settings.data)
            found = find(solr, page.search)
            if found.total and not found.hits:  # a bookmark to a page that is no longer there
                page.search = replace(page.search, page=last_page(page.search, found.total))
                found = find(solr, page.search)
            wider = {} if found.total else wider_searches(page.search)
            suggestions = [Suggestion(kind, search, count(solr, search)) for kind, search in wider.items()]
        except Area0Error as error:
            return page.notice(_outage(error), 503)
        return page.results(found, [suggestion for suggestion in suggestions if suggestion.total])

    @routes.api_route("/record", methods=_READ)
    def record(request: Request) -> Response:
        page = Page(request, settings, own)
        try:
            record_id = request.query_params.get("id")
            hit = fetch(client(settings.solr, settings.data), record_id) if record_id else None
        except Area0Error as error:
            return page.notice(_outage(error), 503)
        return page.record(hit) if hit else page.notice("missing", 404)

    @routes.api_route("/api/search", methods=_READ)
    @in_turn
    def search(request: Request) -> Response:
        page = Page(request, settings, own)
        if page.problems:
            return _json(
                api.Failure(
                    " ".join(_MUST_BE.format(name=name, what=what).say(page.lang) for name, what in page.problems)
                ),
                400,
            )
        try:
            found = find(client(settings.solr, settings.data), page.search)
        except Area0Error as error:
            return _json(api.Failure(WORDS[page.lang](f"notice.{_outage(error)}.title")), 503)
        return _json(api.results(found, page.search, page.lang, page.root, own))

    @routes.get("/openapi.json")
    def openapi(request: Request) -> Response:
        return _json(api.openapi(request.scope.get("root_path", ""), own))

    @routes.get("/search.css")
    def styles() -> Response:
        return FileResponse(_STYLES)

    return routes


def _outage(error: Area0Error) -> str:
    """The cause names hosts and folders, so it goes to the log, and patrons get only the kind of notice."""
    log.warning(spoken(error))
    return "unpublished" if isinstance(error, SolrRefused) and error.status == 404 else "down"


def _json(body: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(body), status, {"Vary": "Accept-Language, Cookie"}, "application/json")
