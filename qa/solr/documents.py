"""A record and its verdict as a Solr document. This runs for every record every night, so it is kept lean."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from hashlib import sha256
from typing import Any

import msgspec

from qa.enrich.result import Result, Verdict
from qa.marc import description
from qa.marc.record import Record
from qa.marc.stored import pack
from qa.solr.documents_parts import COMBINED, Combination

_LONGEST_ID = 500
_LONGEST_KEY = 100
_NOT_A_WORD = re.compile(r"[\W_]+")
_ASCII_WORDS = bytes(code if chr(code).isalnum() else ord(" ") for code in range(256))
_DIACRITICS = re.compile("[\u02b9-\u02bf\u0300-\u036f\ufe20-\ufe2f]")
_UNDECOMPOSED = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"})

# For each tag, the Solr fields that it feeds and what picks out the subfields. Only what patrons may see is listed.
_Routes = dict[str, tuple[tuple[str, Callable[[str], list[str]]], ...]]


def _routes(*rows: tuple[str, str, str]) -> _Routes:
    routes: _Routes = {"880": ()}
    for target, tags, codes in rows:
        subfields = re.compile(f"\x1f[{codes}]([^\x1f]*)").findall
        for tag in tags.split():
            routes[tag] = (*routes.get(tag, ()), (target, subfields))
    return routes


_SEARCHED = {
    "marc21": _routes(
        ("names", "100 110 111 700 710 711", "abcdqn"),
        ("titles", "130 210 222 240 242 246 247 440 490 730 740 830", "abnp"),
        ("titles", "505 700 710 711 773 800 810 811", "t"),
        ("subjects", "600 610 611 630 647 648 650 651 653 655 689", "abcdqtvxyz"),
        ("text", "245", "c"),
        ("text", "250 260 264 500 502 508 511 518 520 586", "ab"),
        ("text", "505", "ar"),
        ("text", "024 028 086", "a"),
        ("number", "020 022", "az"),
        ("number", "776", "z"),
    ),
    "unimarc": _routes(
        ("names", "700 701 702 710 711 712 720 721 722", "abcdf"),
        ("titles", "225 500 510 512 517 530 532 540 541", "aehi"),
        ("titles", "200", "cd"),
        ("titles", "410 423 461 463 464", "t"),
        ("subjects", "600 601 602 604 605 606 607 608 610", "abcftjxyz"),
        ("text", "200", "fg"),
        ("text", "205 210 214 300 323 327 328 330", "ac"),
        ("text", "071 073", "a"),
        ("number", "010 011", "az"),
    ),
}
_ISSN_TAGS = ("022", "011")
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
    title_key = filing_key(filed)
    fields = _searched_fields(record)
    fields["marc"] = packed or pack(record)  # JSON has bytes in base64
    if title:
        fields["title"] = title
        fields["title_sort"] = title_key
        exact = {title_key}
        if " : " in filed:
            exact.add(filing_key(filed.partition(" : ")[0]))
        if filed != title:
            exact.add(filing_key(title.partition(" : ")[0]))
        fields["title_exact"] = sorted(exact)
    if author := description.author(record):
        fields["author"] = author
        fields["author_sort"] = _author_key(author)
    if languages := description.languages(record):
        fields["language"] = languages
    if year := description.year(record):
        fields["year"] = year
        fields["period"] = _period(year)
    return _encode(fields)


def completed(own: bytes, result: Result) -> bytes:
    """The document of which `own` are the `record_fields`."""
    return b"".join((b'{"id":', _encode(document_id(result.id)), _verdict_fields(result.verdict), memoryview(own)[1:]))


def document_id(record_id: str) -> str:
    """The record's id, unless Solr could not store or delete it: then its printable start and a digest."""
    if len(record_id) <= _LONGEST_ID and record_id.isprintable():
        return record_id
    digest = sha256(record_id.encode(errors="backslashreplace")).hexdigest()[:16]
    return "".join(filter(str.isprintable, record_id[:_LONGEST_KEY])) + "~" + digest


def filing_key(text: str) -> str:
    """Lower case, without accents or punctuation: the form in which headings are sorted and compared."""
    if (text := text[:_LONGEST_KEY].casefold()).isascii():
        text = text.encode().translate(_ASCII_WORDS).decode()
        while "  " in text:  # quicker than splitting it into words
            text = text.replace("  ", " ")
        return text.strip()
    text = _DIACRITICS.sub("", unicodedata.normalize("NFKD", text)).translate(_UNDECOMPOSED)
    return _NOT_A_WORD.sub(" ", text).strip()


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


def _searched_fields(record: Record) -> dict[str, Any]:
    """Subfields are picked out of each field's text. Making a Field of each would take twice as long."""
    routes = _SEARCHED[record.format]
    found: dict[str, list[str]] = defaultdict(list)
    for tag, text in record.texts(routes):
        if tag == "880":  # another field in its original script
            linked = text.partition("\x1f6")[2][:3]
            if (tag := "246" if linked == "245" else linked) not in routes:  # searched as any other title is
                continue
        for target, subfields in routes[tag]:
            if not (values := subfields(text)):
                continue
            if target != "number":
                found[target].append(" ".join(values))
                continue
            for number in filter(None, map(description.issn if tag in _ISSN_TAGS else description.isbn13, values)):
                found[target].append(number)
    return found
