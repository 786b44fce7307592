"""From a request to its Page, and from a failure to a page that explains it."""

import logging
from functools import lru_cache, partial
from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.exceptions import HTTPException

from qa.errors import Area0Error
from qa.language import Text, spoken, text_of, verbatim
from qa.pipeline.search_state import search_is_down
from qa.settings.model import Settings
from qa.store.decisions import Signature, signed
from qa.store.snapshot import Snapshot
from qa.store.store import Store
from qa.web.dashboard.catalogue import Catalogue
from qa.web.dashboard.page import Page
from qa.web.dashboard.selection import Selection, UnknownFilter
from qa.web.dashboard.wording import WORDS, Wording
from qa.web.guards import is_cross_site
from qa.web.language import languages_of, page_language, remember_language

PRIVATE = {"Cache-Control": "private, no-cache"}

_log = logging.getLogger(__name__)
_MOST_DIGITS = 9
_NAME_COOKIE = "area0_name"
_YEAR = 365 * 24 * 3600


class Refusal(Exception):
    """`key` names the words of the page, under [problem]."""

    def __init__(self, status: int, key: str, **values: object) -> None:
        self.status, self.key, self.values = status, key, values


class Site:
    """What lasts from one request to the next."""

    def __init__(self, settings: Settings, embedded: bool) -> None:
        self.settings, self.embedded = settings, embedded
        self.store = Store(settings.data)
        self._current = lru_cache(1)(Catalogue)

    def bare_page(self, request: Request) -> Page:
        """A page that has not touched the store."""
        root = request.scope.get("root_path", "")
        return Page(
            settings=self.settings,
            words=Wording(self.settings, page_language(request, self.settings.lang, languages_of(WORDS))),
            store=self.store,
            root=root.rstrip("/"),
            path=request.scope["path"].removeprefix(root) if request.method == "GET" else "/",
            parameters={name: value for name, value in request.query_params.items() if name != "lang"},
            embedded=self.embedded,
            user=getattr(request.state, "user", ""),
            last_name=unquote(request.cookies.get(_NAME_COOKIE, "")),
            search_is_down=partial(search_is_down, self.settings),
        )

    def current(self) -> Catalogue | None:
        snapshot = self.store.snapshot()
        return self._current(snapshot) if snapshot else None

    def of_run(self, number: int) -> Catalogue:
        if (current := self.current()) and current.run.number == number:
            return current
        if snapshot := self.store.snapshot(number):
            return Catalogue(snapshot)
        raise Refusal(404, "run", number=str(number))


def _whole(request: Request) -> Page:
    site: Site = request.app.state.site
    page = site.bare_page(request)
    page.number = _number(request, "page") or 1
    page.catalogue = site.current()
    return page


def _filtered(request: Request, page: Annotated[Page, Depends(_whole)]) -> Page:
    page.selection = Selection.of(request.query_params)
    if run := _number(request, "run"):
        page.catalogue = request.app.state.site.of_run(run)
    return page


def _number(request: Request, name: str) -> int | None:
    if not (given := request.query_params.get(name)):
        return None
    if not (given.isdecimal() and len(given) <= _MOST_DIGITS and int(given)):
        raise UnknownFilter(name, given)
    return int(given)


Whole = Annotated[Page, Depends(_whole)]
Filtered = Annotated[Page, Depends(_filtered)]


def _same_site(request: Request) -> None:
    if is_cross_site(request):
        raise Refusal(403, "cross-site")


SAME_SITE = [Depends(_same_site)]


def numbered(request: Request, count: int, problem: str) -> int:
    """The `number` in the address, of one of `count` things."""
    if not 0 < (number := _number(request, "number") or 0) <= count:
        raise Refusal(404, problem, number=str(number))
    return number


def snapshot_of(page: Page) -> Snapshot:
    if page.catalogue is None:
        raise Refusal(404, "empty")
    return page.catalogue.snapshot


def signature(page: Page, name: object) -> Signature | None:
    """That of whoever has signed in, or else the name in the form. None if that will not do."""
    try:
        return signed(page.user or str(name or ""))
    except Area0Error:
        return None


def done(address: str, by: Signature) -> RedirectResponse:
    """Go on from a change, and remember who made it."""
    response = RedirectResponse(address, 303)
    response.set_cookie(_NAME_COOKIE, quote(by.by), max_age=_YEAR, samesite="lax", httponly=True)
    return response


def show(request: Request, page: Page, template: str, status: int = 200, /, **values: object) -> HTMLResponse:
    response = HTMLResponse(page.render(template, **values), status, PRIVATE)
    remember_language(request, response)
    return response


def explain(request: Request, error: Exception) -> HTMLResponse:
    headers = error.headers if isinstance(error, HTTPException) else None
    refusal = _as_refusal(error)
    page = request.app.state.site.bare_page(request)
    response = show(request, page, "problem.html", refusal.status, problem=refusal)
    response.headers.update(headers or {})
    return response


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, UnknownFilter):
        return Refusal(400, "filter", name=error.name, value=error.value)
    if isinstance(error, HTTPException):
        key = {401: "login", 403: "login", 404: "page"}.get(error.status_code, "request")
        return Refusal(error.status_code, key)
    cause = text_of(error) if isinstance(error, Area0Error) else verbatim(str(error).partition("\n")[0])
    _log.error(spoken(Text("The run store cannot be used: {cause}").format(cause=cause)))
    return Refusal(503, "store", cause=cause)
