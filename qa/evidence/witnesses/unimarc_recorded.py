"""UNIMARC 181, 182 and 183, in Area 0's codes or RDA's, and 203, the statement in words."""

from functools import lru_cache

from qa.evidence.model import Aspect, Recorded
from qa.evidence.witness import Local, Reading, Witness
from qa.evidence.witnesses.recorded import in_area0, in_rda
from qa.marc.record import Field, Format
from qa.vocab.statement import Content
from qa.vocab.terms import find, find_code
from qa.vocab.unimarc_codes import read_181, read_182, read_183

TAGS = ("181", "182", "183", "203")


@lru_cache(maxsize=1024)
def understand(field: Field, occurrence: int, language: str) -> tuple[Recorded, ...]:
    """A 203, or a field with codes of both vocabularies, is understood in two parts."""
    group = field.first("6").strip().lstrip("abz")
    if field.tag == "183":
        return (in_rda(field, occurrence, "carrier", group, tuple(filter(None, map(read_183, field.values("a"))))),)
    if field.tag == "203":
        media_types = [match.key for term in field.values("c") if (match := find("media_type", term, language))]
        group = group or f"203/{occurrence}"
        return (
            in_area0(field, occurrence, "content", group, _worded_forms(field, language), ()),
            in_area0(field, occurrence, "media", group, (), media_types),
        )
    aspect: Aspect = "content" if field.tag == "181" else "media"
    parts = []
    if field.values("a") or not field.values("c"):
        if aspect == "content":
            forms = filter(None, (read_181(form, "".join(more[:1])) for form, more in _with_qualifiers(field)))
            parts.append(in_area0(field, occurrence, aspect, group, forms, ()))
        else:
            parts.append(in_area0(field, occurrence, aspect, group, (), filter(None, map(read_182, field.values("a")))))
    if codes := field.values("c"):
        keys = tuple(filter(None, (find_code(aspect, code) for code in codes)))
        parts.append(in_rda(field, occurrence, aspect, group, keys))
    return tuple(parts)


def _with_qualifiers(field: Field) -> list[tuple[str, list[str]]]:
    """Each $a with the $b that follow it."""
    forms: list[tuple[str, list[str]]] = []
    for code, value in field.subfields:
        if code == "a":
            forms.append((value, []))
        elif code == "b" and forms:
            forms[-1][1].append(value)
    return forms


def _worded_forms(field: Field, language: str) -> list[Content]:
    forms = []
    for term, words in _with_qualifiers(field):
        if form := find("form", term, language):
            matches = (find("qualification", word, language) for word in words)
            forms.append(Content(form.key, tuple(match.key for match in matches if match)))
    return forms


def understood(fields: tuple[Field, ...], language: str) -> tuple[Recorded, ...]:
    tags = [field.tag for field in fields]
    return tuple(
        part for at, field in enumerate(fields) for part in understand(field, tags[:at].count(field.tag), language)
    )


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    return dict.fromkeys(TAGS, Reading(lambda field: field)) if format == "unimarc" else {}


WITNESS = Witness("unimarc-recorded", _reads)
