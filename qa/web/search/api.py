"""The JSON of /api/search, and its OpenAPI description."""

from importlib.metadata import version
from typing import Any

import msgspec

from qa.enrich.opac_labels import HEADINGS, labels
from qa.language import Lang, languages
from qa.marc import description
from qa.marc.description import Direction
from qa.solr.search import Found, Hit
from qa.solr.search_facets import MOST_HITS_WITH_HEADINGS
from qa.solr.search_request import DEEPEST_RESULT, Search
from qa.web.search import headings, isbd
from qa.web.search.address import CHOICES, LARGEST_PAGE, MOST_VALUES, Address
from qa.web.search.facets import NO_OWN_FORMATS, FacetValue, OwnFormats, facet_values


class Link(msgspec.Struct):
    """An http or https address in 856. `whole` is a copy of the resource, not something about it."""

    url: str
    label: str
    whole: bool


class Record(msgspec.Struct):
    """One result. `area0` is its Area 0 statement, and `url` the path of its page.

    The `original_` title and author are in their own script, where the others are romanised.
    `title_direction` and `original_direction` are for HTML's `dir`.
    """

    id: str
    url: str
    title: str
    author: str
    publication: str
    year: int | None
    area0: str
    format: list[str]
    content_form: list[str]
    qualification: list[str]
    media_type: list[str]
    content: list[str]
    media: list[str]
    carrier: list[str]
    language: list[str]
    isbn: list[str]
    links: list[Link]
    subformat: list[str] = msgspec.field(default_factory=list)
    platform: list[str] = msgspec.field(default_factory=list)
    access: list[str] = msgspec.field(default_factory=list)
    subject: list[str] = msgspec.field(default_factory=list)
    title_direction: Direction = "ltr"
    original_title: str = ""
    original_author: str = ""
    original_direction: Direction = "ltr"


class Results(msgspec.Struct):
    """One page of results, and the facets of them all."""

    total: int
    page: int
    size: int
    records: list[Record]
    facets: dict[str, list[FacetValue]]


class Failure(msgspec.Struct):
    """Why there are no results."""

    error: str


def results(found: Found, search: Search, lang: Lang, root: str, own: OwnFormats = NO_OWN_FORMATS) -> Results:
    records = [listed(hit, lang, root + "/record" + _PLAIN.record(hit.id)) for hit in found.hits]
    return Results(found.total, search.page, search.size, records, facet_values(found, search, lang, own))


def listed(hit: Hit, lang: Lang, url: str) -> Record:
    record = hit.record
    title, author = description.title(record), description.author(record)
    original_title, original_author = description.original_title(record), description.original_author(record)
    return Record(
        id=hit.id,
        url=url,
        title=title,
        author=author,
        publication=isbd.publication(record),
        year=hit.year,
        area0=hit.statement.say(lang),
        isbn=description.isbns(record),
        links=[Link(*link) for link in description.links(record)],
        subject=headings.topics(record),
        title_direction=description.direction(title),
        original_title="" if original_title == title else original_title,
        original_author="" if original_author == author else original_author,
        original_direction=description.direction(original_title or original_author),
        **hit.facets,
    )


_PLAIN = Address(Search(), None)
_PAIRING = " Two or more of content_form, qualification, media_type, content, media and carrier must meet in one part."
_HEADINGS = f" The commonest authors and subjects are listed for up to {MOST_HITS_WITH_HEADINGS} results."
_CHOICE_NOTES = {
    "field": "Where to look for q. `isbn` takes an ISBN, an ISSN or another of a record's numbers.",
    "sort": "The order. Without q, relevance is newest first.",
    "spelling": "`similar` also finds words one or two letters away.",
}


def openapi(root: str, own: OwnFormats = NO_OWN_FORMATS) -> dict[str, Any]:
    (answer, failure), schemas = msgspec.json.schema_components(
        (Results, Failure), ref_template="#/components/schemas/{name}"
    )
    schemas["Record"]["required"] = list(Record.__struct_fields__)  # those with defaults are sent too
    outcomes = {
        "200": ("The results.", answer),
        "400": ("A parameter cannot be used.", failure),
        "503": ("Solr is down, or no catalogue has been published.", failure),
    }
    operation = {
        "operationId": "search",
        "summary": "Search the catalogue",
        "description": "Repeat a facet to accept any of several values." + _PAIRING + _HEADINGS,
        "parameters": [
            {"name": name, "in": "query", "description": note, "schema": schema}
            for name, note, schema in _parameters(own)
        ],
        "responses": {
            status: {"description": note, "content": {"application/json": {"schema": schema}}}
            for status, (note, schema) in outcomes.items()
        },
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "area0 catalogue search", "version": version("area0")},
        "servers": [{"url": root or "/"}],
        "paths": {"/api/search": {"get": operation}},
        "components": {"schemas": schemas},
    }


def _parameters(own: OwnFormats) -> list[tuple[str, str, dict[str, Any]]]:
    def codes(facet: str) -> list[str]:
        return list(dict.fromkeys((*labels(facet), *(code for of, code in own.labels if of == facet))))

    def several(**item: Any) -> dict[str, Any]:
        return {"type": "array", "maxItems": MOST_VALUES, "items": {"type": "string", **item}}

    def one(values: tuple[str, ...]) -> dict[str, Any]:
        return {"type": "string", "enum": list(values)}

    whole = {"type": "integer", "minimum": 1}
    return [
        ("q", "Words to find. Double quotes make a phrase; nothing else is syntax.", {"type": "string"}),
        *((name, _CHOICE_NOTES[name], one(values) | {"default": values[0]}) for name, (_, values) in CHOICES.items()),
        *((facet, f"{name.en}.", several(enum=codes(facet))) for facet, name in HEADINGS.items()),
        ("language", "A MARC language code, such as spa.", several()),
        ("year", "A year or a span: 1984, 1980-1989, 1980- or -1989.", several()),
        ("author", "A name, exactly as its facet gives it. Several must all be in the record.", several()),
        ("subject", "A subject, exactly as its facet gives it. Several must all be in the record.", several()),
        ("page", f"Pages reach the first {DEEPEST_RESULT} results.", whole | {"default": 1}),
        ("size", "Results on a page.", whole | {"maximum": LARGEST_PAGE, "default": Search.size}),
        ("lang", "The language of labels and statements.", one(languages())),
    ]
