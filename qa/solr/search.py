"""Searching the published catalogue. Nothing that is read here tells of a record's QA status."""

import json
from binascii import a2b_base64
from collections import Counter
from typing import Any, NamedTuple

import pysolr

from qa.language import Text
from qa.marc.record import Record
from qa.marc.stored import unpack
from qa.solr import search_facets, search_text
from qa.solr.documents import document_id
from qa.solr.documents_parts import COMBINED
from qa.solr.search_edition import edition_of
from qa.solr.search_request import Search
from qa.vocab.statement import shown_statement

_SORTS = {
    "relevance": "score desc",
    "newest": "year desc",
    "oldest": "year asc",
    "title": "title_sort asc",
    "author": "author_sort asc,title_sort asc",
}
_ALWAYS = {
    "fl": ",".join(("id", "marc", "area0_en", "area0_es", "year", "language", *COMBINED)),
    "expandMacros": "false",
}
# Looking for phrases in every hit would triple the time of a broad search, to order hits that nobody pages to.
_RERANK = "{!rerank reRankQuery=$boost reRankDocs=500 reRankWeight=1}"
_FACETS = json.dumps(search_facets.REQUESTED, separators=(",", ":"))
_HEADINGS = json.dumps(search_facets.HEADINGS_REQUESTED, separators=(",", ":"))


class Hit(NamedTuple):
    """`facets` has the record's values for every facet but the year, authors and subjects."""

    id: str
    record: Record
    statement: Text
    facets: dict[str, list[str]]
    year: int | None


class Found(NamedTuple):
    total: int
    hits: list[Hit]
    counts: dict[str, Counter[str]]


def find(solr: pysolr.Solr, search: Search) -> Found:
    edition = edition_of(solr)
    query, filters = search_text.query(search, edition), search_facets.filters(search.chosen, edition)
    order = "newest" if search.order == "relevance" and query.match == search_text.EVERYTHING else search.order
    reranking = {"rq": _RERANK, "boost": query.boost} if order == "relevance" and query.boost else {}
    answer = solr.search(
        query.match,
        fq=filters,
        sort=_SORTS[order],
        start=search.start,
        rows=search.size,
        **{"json.facet": _FACETS},
        **reranking,
        **_ALWAYS,
    )
    facets = answer.raw_response.get("facets", {})
    if edition > 1 and 0 < answer.hits <= search_facets.MOST_HITS_WITH_HEADINGS:
        headings = solr.search(query.match, fq=filters, rows=0, **{"json.facet": _HEADINGS}, **_ALWAYS)
        facets |= headings.raw_response["facets"]
    counts = search_facets.counts(facets, search.chosen)
    return Found(answer.hits, [_hit(document) for document in answer.docs], counts)


def count(solr: pysolr.Solr, search: Search) -> int:
    edition = edition_of(solr)
    filters = search_facets.filters(search.chosen, edition)
    return int(solr.search(search_text.query(search, edition).match, fq=filters, rows=0, **_ALWAYS).hits)


def fetch(solr: pysolr.Solr, record_id: str) -> Hit | None:
    documents = solr.search("{!term f=id v=$record}", record=document_id(record_id), rows=1, **_ALWAYS).docs
    return _hit(documents[0]) if documents else None


def _hit(document: dict[str, Any]) -> Hit:
    return Hit(
        document["id"],
        unpack(a2b_base64(document["marc"])),
        shown_statement(document.get("area0_en", ""), document.get("area0_es", "")),
        {name: document.get(name, []) for name in (*COMBINED, "language")},
        document.get("year"),
    )
