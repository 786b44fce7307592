"""The kind of thing in patrons' words. data/formats.tsv says which records get each code."""

from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from qa.enrich.format_labels import LABELS
from qa.evidence.evidence import Evidence
from qa.evidence.tables import rows
from qa.evidence.witnesses.leader import as_marc21
from qa.rules.format_rows import FACETS, FormatRow, conditions_in

FORMATS = LABELS["format"]
_Version = tuple[str, str, str]


class Filing(NamedTuple):
    format: tuple[str, ...] = ()
    subformat: tuple[str, ...] = ()
    platform: tuple[str, ...] = ()
    access: tuple[str, ...] = ()


@cache
def _table(own: tuple[FormatRow, ...]) -> list[FormatRow]:
    """A library's main formats come before ours, and its other rows after those of their facet."""
    cells = rows(Path(__file__).with_name("data") / "formats.tsv")
    built_in = [FormatRow(row["facet"], row["code"], row["role"] or "also", conditions_in(row)) for row in cells]
    table = [*(row for row in own if row.role != "also"), *built_in, *(row for row in own if row.role == "also")]
    return sorted(table, key=lambda row: ("mark", *FACETS).index(row.facet))


def formats_of(evidence: Evidence) -> tuple[str, ...]:
    return filing_of(evidence).format


def filing_of(evidence: Evidence, own: tuple[FormatRow, ...] = ()) -> Filing:
    """`own` are the rows of a library's profile."""
    outcome = evidence.outcome
    marks = {*evidence.marks, f"in-{evidence.worded_in}"} if "press" in evidence.marks else set(evidence.marks)
    if outcome.confidence_in("content") == "low":
        marks.add("guessed")
    if _is_linked(evidence):
        marks.add("linked")
    has = frozenset((*outcome.codes("content"), *outcome.codes("carrier")))
    kind = as_marc21(evidence.kind, evidence.format)
    return _filed(tuple(dict.fromkeys(_versions(evidence))), kind, evidence.level, has, frozenset(marks), own)


def _is_linked(evidence: Evidence) -> bool:
    """An 856 alone does not make a resource online. With a 007 for it, or in the library's holdings, it does."""
    links = [claim for claim in evidence.claims if claim.topic == "link"]
    coded = any(claim.witness == "007" and claim.carrier == ("cr",) and claim.firm for claim in evidence.claims)
    return any(coded or link.witness == "holdings" for link in links)


def _versions(evidence: Evidence) -> Iterator[_Version]:
    """The main content on each carrier that has the whole of it. A DVD with a booklet is not a book."""
    parts = [part for part in evidence.outcome.components if not part.accompanying]
    if not parts:
        yield "", "", ""
        return
    content, media, carriers, *_ = parts[0]
    if media == "c" and evidence.inferred.codes("carrier") == ("cr",) and all(code[1] == "z" for code in carriers):
        carriers = ("cr",)  # "other" stays in the facets, but patrons still find it online
    yield from ((content, media, code) for code in (carriers[:1] if media == "n" else carriers) or ("",))
    for part in parts[1:]:
        if part.content == content:
            yield from ((content, part.media, code) for code in part.carrier if "cr" in (code, *carriers))


@lru_cache(maxsize=2048)
def _filed(
    versions: tuple[_Version, ...],
    kind: str,
    level: str,
    has: frozenset[str],
    marks: frozenset[str],
    own: tuple[FormatRow, ...],
) -> Filing:
    found: dict[str, dict[str, None]] = {facet: {} for facet in FACETS}
    for version in versions:
        facts = {"type": {kind}, "level": {level}, "has": set(has), "marks": set(marks), "given": set[str]()}
        facts |= {aspect: {code or "-"} for aspect, code in zip(("content", "media", "carrier"), version, strict=True)}
        barred: tuple[str, ...] = ()
        for row in _table(own):
            if row.facet == "format" and row.role in barred:
                continue
            for condition in row.conditions:
                if not condition.holds(facts[condition.column]):
                    break
            else:
                facts["marks" if row.facet == "mark" else "given"].add(row.code)
                found.get(row.facet, {})[row.code] = None
                barred = {"main": ("only", "main"), "only": ("only", "main", "also")}.get(row.role, barred)
    return Filing(*map(tuple, found.values()))
