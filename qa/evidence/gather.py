"""Hears every witness of a record."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from qa.evidence.accompanying import set_apart
from qa.evidence.circumstances import circumstances
from qa.evidence.clues import Clues, clues_of
from qa.evidence.evidence import Evidence
from qa.evidence.inference import infer
from qa.evidence.materials import material_of
from qa.evidence.model import Recorded, Spot, Testimony
from qa.evidence.weighing import weigh
from qa.evidence.witnesses import (
    added_data,
    extent,
    fixed_data,
    gmd,
    hints,
    leader,
    physical_data,
    recorded,
    unimarc_coded,
    unimarc_recorded,
)
from qa.marc.record import Field, Record
from qa.vocab.terms import language_of

_Found = dict[str, list[Any]]


def gather(record: Record, aliases: Mapping[str, str] | None = None) -> Evidence:
    """`aliases` turn a library's own words in 336-338 into standard terms or codes."""
    return evidence_from(clues_of(record), aliases)


def evidence_from(clues: Clues, aliases: Mapping[str, str] | None = None) -> Evidence:
    found: _Found = defaultdict(list)
    for tag, clue in clues.condensed().found:
        found[tag].append(clue)
    kind = leader.as_marc21(clues.kind, clues.format)
    policies = found["040"][:1] + found["100"][:1] + found["801"]
    language = policies[0].language if policies else ""
    fields = tuple(clue for _, clue in clues.found if isinstance(clue, Field))
    understood = _understood(fields, language_of(language), tuple(aliases.items()) if aliases else ())
    testimonies = [leader.testify(clues.kind, clues.level, clues.format), *_testimonies(found, kind, clues)]
    claims = set_apart([claim for testimony in testimonies for claim in testimony.claims])
    claims += tuple(circumstances(claims, kind))
    inferred = infer(claims, kind)
    return Evidence(
        format=clues.format,
        kind=clues.kind,
        level=clues.level,
        material=material_of(kind, clues.level),
        language=language,
        conventions=tuple(dict.fromkeys(name for policy in policies for name in policy.conventions)),
        gmd=next(iter(found["245"] + found["200"]), None),
        linked=bool(found["856"]),
        fields=fields,
        recorded=understood,
        claims=claims,
        flaws=tuple(flaw for testimony in testimonies for flaw in testimony.flaws),
        repairs=clues.repairs,
        inferred=inferred,
        outcome=weigh(understood, claims, inferred, kind),
    )


@lru_cache(maxsize=1024)
def _understood(fields: tuple[Field, ...], language: str, aliases: tuple[tuple[str, str], ...]) -> tuple[Recorded, ...]:
    understood: list[Recorded] = []
    before: dict[str, int] = defaultdict(int)
    for field in fields:
        occurrence = before[field.tag]
        before[field.tag] += 1
        if field.tag in unimarc_recorded.TAGS:
            understood += unimarc_recorded.understand(field, occurrence, language)
        elif aliases:
            standard = recorded.unaliased(field, dict(aliases))
            understood.append(recorded.understand(standard, occurrence, language)._replace(field=field))
        else:
            understood.append(recorded.understand(field, occurrence, language))
    return tuple(understood)


def _testimonies(found: _Found, kind: str, clues: Clues) -> Iterator[Testimony]:
    if clues.format == "unimarc":
        title, description = Spot("200", subfield="b"), "215"
        for tag in unimarc_coded.TAGS:
            yield from (unimarc_coded.testify(tag, codes, at) for at, codes in enumerate(found[tag]))
    else:
        title, description = Spot("245", subfield="h"), "300"
        yield fixed_data.testify(found["008"][0] if found["008"] else None)
        yield from (added_data.testify(codes, at) for at, codes in enumerate(found["006"]))
        yield from (physical_data.testify(codes, at) for at, codes in enumerate(found["007"]))
    yield from (gmd.testify(text, kind, title) for text in found[title.tag][:1])
    yield from (extent.testify(units, description, at) for at, units in enumerate(found[description]))
    yield hints.testify("".join(found["856"]), tuple((tag, *note) for tag in hints.NOTES for note in found[tag]))
