"""A record and its verdict as a Solr document. This runs for every record every night, so it is kept lean."""

from functools import lru_cache
from hashlib import sha256
from typing import Any

import msgspec

from qa.enrich.result import Result, Verdict
from qa.marc import description
from qa.marc.description_dates import century
from qa.marc.record import Record
from qa.marc.stored import pack
from qa.solr.documents_fields import searched_fields
from qa.solr.documents_keys import LONGEST_KEY, respelt, title_key
from qa.solr.documents_keys import filing_key as filing_key
from qa.solr.documents_parts import COMBINED, Combination

_LONGEST_ID = 500
_encode = msgspec.json.Encoder().encode


def document(record: Record, result: Result) -> dict[str, Any]:
    """Its values are strings, numbers and lists of strings."""
    return msgspec.json.decode(document_json(record, result), type=dict[str, Any])


def document_json(record: Record, result: Result, packed: bytes = b"") -> bytes:
    """Give the record `packed`, if it is at hand."""
    return completed(record_fields(record, result.title, packed), result)


def record_fields(record: Record, title: str, packed: bytes) -> bytes:
    """The part of the document that needs no verdict, as JSON."""
    title, filed = description.titles(record, title)
    fields = searched_fields(record)
    fields["marc"] = packed or pack(record)  # JSON has bytes in base64
    if title:
        fields["title"] = title
        fields["title_sort"] = filing_key(filed)
        if other_spelling := respelt(title):
            fields["titles"].append(other_spelling)
        fields["title_exact"] = _exact_keys({title, filed, description.original_title(record)})
    if author := description.author(record):
        fields["author"] = author
        fields["author_sort"] = _author_key(author)
    if languages := description.languages(record):
        fields["language"] = languages
    if year := description.year(record):
        fields["year"] = year
        fields["period"] = _period(year)
    elif first := century(record):
        fields["period"] = f"{first}-{first + 99}"
    return _encode(fields)


def completed(own: bytes, result: Result) -> bytes:
    """The document of which `own` are the `record_fields`."""
    return b"".join((b'{"id":', _encode(document_id(result.id)), _verdict_fields(result.verdict), memoryview(own)[1:]))


def document_id(record_id: str) -> str:
    """The record's id, unless Solr could not store or delete it: then its printable start and a digest."""
    if len(record_id) <= _LONGEST_ID and record_id.isprintable():
        return record_id
    digest = sha256(record_id.encode(errors="backslashreplace")).hexdigest()[:16]
    return "".join(filter(str.isprintable, record_id[:LONGEST_KEY])) + "~" + digest


def _exact_keys(titles: set[str]) -> list[str]:
    """Of each way in which a patron may give the whole title, or the title proper."""
    forms: set[str] = set()
    for title in filter(None, titles):
        for form in (title,) if title.isascii() else (title, respelt(title) or title):
            forms.update((form, form.partition(" : ")[0]))
    forms.update([form.replace("&", "") for form in forms if "&" in form])
    return sorted(set(map(title_key, forms)))


_author_key = lru_cache(maxsize=1024)(filing_key)


@lru_cache(maxsize=2048)
def _period(year: int) -> str:
    """Decades from 1900, centuries before."""
    span = 10 if year >= 1900 else 100
    first = year - year % span
    return f"{first}-{first + span - 1}"


@lru_cache(maxsize=4096)
def _verdict_fields(verdict: Verdict) -> bytes:
    """As JSON, with commas for its braces."""
    facets = verdict.facets
    combination = Combination.of(facets)
    fields = {
        "status": verdict.status,
        **{name: list(getattr(facets, name)) for name in COMBINED},
        "part": combination.part_values(),
        "combination": str(combination),
        "area0_en": facets.statement.en,
        "area0_es": facets.statement.es,
    }
    return b",%b," % _encode({name: value for name, value in fields.items() if value})[1:-1]
