"""The HTML of the search page, the record page and the notices that stand in for them."""

from dataclasses import replace
from functools import lru_cache, partial
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse

from qa.marc.description import direction, printable
from qa.settings.model import Settings
from qa.solr.search import Found, Hit
from qa.solr.search_facets import MOST_HITS_WITH_HEADINGS
from qa.solr.search_request import DEEPEST_RESULT, Search, Years
from qa.web.language import Words, page_language, remember_language
from qa.web.search import address, api, facets, headings, icons, isbd
from qa.web.search.public import public_fields

# RDA's content and media say in other words what Area 0 says, so only the API lists them.
_OPEN_FACETS = ("format", "platform", "content_form", "media_type", "author", "subject", "language", "year")
_FOLDED_FACETS = ("carrier", "qualification")
_number = lru_cache(maxsize=32_768)(Words.number)


def _host(url: str) -> str:
    try:
        return urlsplit(url).hostname or url
    except ValueError:
        return url


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals.update(icon=icons.icon, emblem=icons.emblem, choices=address.CHOICES)
_TEMPLATES.filters.update(host=_host, printable=printable, direction=direction)


class Suggestion(NamedTuple):
    """A wider search that does find something. `kind` names its wording."""

    kind: str
    search: Search
    total: int


def wider_searches(search: Search) -> dict[str, Search]:
    """What to try when a search finds nothing."""
    wider = {"no_filters": replace(search, chosen={})}
    if search.text:
        wider |= {
            "all_fields": replace(search, scope="keyword"),
            "no_quotes": replace(search, text=search.text.replace('"', "")),
            "similar": replace(search, spelling="similar"),
        }
    return {kind: other for kind, other in wider.items() if other != search}


def last_page(search: Search, total: int) -> int:
    return max(1, min(ceil(total / search.size), search.deepest_page))


class Page:
    """One visitor's request, and the pages that may answer it."""

    def __init__(self, request: Request, settings: Settings, own: facets.OwnFormats = facets.NO_OWN_FORMATS) -> None:
        self.search, self.problems = address.read(request.query_params)
        self.lang = page_language(request, settings.lang)
        self.root: str = request.scope.get("root_path", "")
        self._request = request
        self._own = own
        self._web = settings.web
        self._words = facets.WORDS[self.lang]
        self._named_lang = self.lang if "lang" in request.query_params else None

    @property
    def _here(self) -> address.Address:
        return address.Address(self.search, self._named_lang)

    def results(self, found: Found, suggestions: list[Suggestion]) -> HTMLResponse:
        search, here = self.search, self._here
        values = facets.facet_values(found, search, self.lang, self._own)
        last = last_page(search, found.total)
        spans = search.chosen.get("year", ())
        return self._render(
            "results.html",
            total=found.total,
            records=[api.listed(hit, self.lang, f"{self.root}/record{here.record(hit.id)}") for hit in found.hits],
            facets={name: values[name] for name in _OPEN_FACETS},
            folded={name: values[name] for name in _FOLDED_FACETS if values[name]},
            subformats=facets.subformats(found, search, self.lang, self._own),
            online=[option for option in values["access"] if option.value == "online"],
            too_broad=found.total > MOST_HITS_WITH_HEADINGS,
            span=Years.read(spans[0]) if len(spans) == 1 else Years(None, None),
            opening=not search.text and not search.chosen and search.page == 1,
            pages=sorted({1, *range(max(1, search.page - 2), min(last, search.page + 2) + 1), last}),
            cut_short=DEEPEST_RESULT if search.page == last and found.total > last * search.size else 0,
            problems=dict.fromkeys(problem.parameter for problem in self.problems),
            suggestions=suggestions,
        )

    def record(self, hit: Hit) -> HTMLResponse:
        record = hit.record
        areas = isbd.areas(record, self._words)
        return self._render(
            "record.html",
            record=api.listed(hit, self.lang, f"{self.root}/record{self._here.record(hit.id)}"),
            permalink=f"{self.root}/record?{urlencode({'id': hit.id})}",
            areas=areas,
            paragraphs=isbd.paragraphs(areas),
            names=headings.names(record),
            subjects=headings.subjects(record),
            summary=headings.summary(record),
            leader=record.leader,
            fields=public_fields(record) if self._request.query_params.get("view") == "marc" else None,
        )

    def notice(self, kind: str, status: int) -> HTMLResponse:
        return self._render("notice.html", status, kind=kind)

    def _render(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        here = self._here
        kept = [(name, self._request.query_params.get(name)) for name in ("id", "view")]
        this_page = [*filter(all, kept), *address.Address(self.search, None).pairs(page=self.search.page)]
        html = _TEMPLATES.get_template(template).render(
            t=self._words,
            figure=partial(_number, self._words),
            lang=self.lang,
            root=self.root,
            site=self._web.title or self._words("site.title"),
            sample=self._web.sample,
            search=self.search,
            here=here,
            in_language=lambda lang: "?" + urlencode([*this_page, ("lang", lang)]),
            heading=partial(facets.heading, lang=self.lang),
            label=partial(self._own.plain_label, lang=self.lang),
            **values,
        )
        response = HTMLResponse(html, status, {"Vary": "Accept-Language, Cookie", "Content-Language": self._words.tag})
        remember_language(self._request, response)
        return response
