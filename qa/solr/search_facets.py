"""Filters, and the counts that go with them.

A value's count is the number of results that choosing it gives, with the choices in other facets kept.
One Area 0 or RDA facet by itself describes the main resource. Two or more must be met by one part of it.
"""

import re
from collections import Counter
from functools import lru_cache
from typing import Any

from qa.marc.description_dates import THIS_YEAR
from qa.marc.description_languages import current_code
from qa.solr.configset import EDITION
from qa.solr.documents_parts import COMBINED, FINER, PAIRED, Combination
from qa.solr.search_request import Years
from qa.solr.search_text import NOTHING

Chosen = dict[str, tuple[str, ...]]

# Every indexed value is of this form, in which no character is special to a phrase or a regular expression.
_VALUE = re.compile(r"[a-z0-9][a-z0-9 -]{0,39}")

# These fields have few values. `enum` intersects the hits with each common value's cached set of records, which
# takes as long for a million hits as for a thousand. Counting from docValues would visit every hit.
_BY_CACHED_SETS = {"type": "terms", "method": "enum", "cacheDf": 500, "sort": "index", "limit": -1}
REQUESTED = {
    name: _BY_CACHED_SETS | {"field": field, "domain": {"excludeTags": name}}
    for name, field in (("combination", "combination"), ("language", "language"), ("year", "period"))
}
# Names and subjects have millions of values, and are counted by visiting each hit: only a narrow search has them.
_HEADINGS = {"author": ("name_heading", "names"), "subject": ("subject_heading", "subjects")}
HEADINGS_REQUESTED = {name: {"type": "terms", "field": field, "limit": 12} for name, (field, _) in _HEADINGS.items()}
MOST_HITS_WITH_HEADINGS = 10_000
NESTED = "format subformat"
"""The counts of each subformat within each format, such as `audiobook cd`, whatever is chosen in either."""

_UNPAIRED = {name: place for place, name in enumerate(COMBINED) if name not in PAIRED}
_combination = lru_cache(maxsize=16_384)(Combination.read)


def filters(chosen: Chosen, edition: int = EDITION) -> list[str]:
    """Solr's `fq` parameters, each tagged with the facet whose counts must ignore it."""
    safe = {name: sorted(filter(_VALUE.fullmatch, values)) for name, values in chosen.items()}
    if "language" in safe:
        safe["language"] = sorted({*safe["language"], *map(current_code, safe["language"])})
    paired = [name for name in PAIRED if name in chosen]
    tagged = []
    for name in (*_UNPAIRED, "language", *(paired if len(paired) == 1 else ())):
        if name in chosen:
            either = " OR ".join(f'{name}:"{value}"' for value in safe[name] if edition > 1 or name not in FINER)
            tagged.append(("combination" if name in COMBINED else name, either or NOTHING))
    if len(paired) > 1:
        pattern = r"\|".join(f"({'|'.join(safe[name])})" if name in chosen else "[^|]*" for name in PAIRED)
        tagged.append(("combination", f"part:/{pattern}/" if all(safe[name] for name in paired) else NOTHING))
    if "year" in chosen:
        tagged.append(("year", " OR ".join(_within(Years.read(value)) for value in chosen["year"])))
    for name, (field, words) in _HEADINGS.items():
        for heading in chosen.get(name, ()):
            escaped = heading.replace("\\", "\\\\").replace('"', '\\"')
            tagged.append((name, f'{field if edition > 1 else words}:"{escaped}"'))
    return [f"{{!tag={tag}}}{query}" for tag, query in tagged]


def _within(span: Years) -> str:
    """A record of which only the century is known has no year. It is found by a span that holds the whole century."""
    first, last = span.first or 0, 9999 if span.last is None else span.last
    # The present century is whole if the span reaches this year.
    whole = (start for start in range(1000, 2100, 100) if first <= start and min(start + 99, THIS_YEAR) <= last)
    return " OR ".join((f"year:[{first} TO {last}]", *(f'period:"{start}-{start + 99}"' for start in whole)))


def counts(answer: dict[str, Any], chosen: Chosen) -> dict[str, Counter[str]]:
    """Each facet's counts, from Solr's answers to REQUESTED and HEADINGS_REQUESTED, and those of NESTED."""
    buckets = {
        name: Counter({bucket["val"]: bucket["count"] for bucket in answer.get(name, {}).get("buckets", ())})
        for name in (*REQUESTED, *HEADINGS_REQUESTED)
    }
    for undated in ("1900-1999", "2000-2099"):  # these centuries are counted by decade
        del buckets["year"][undated]
    return _spread(buckets.pop("combination"), chosen) | buckets


def _spread(combinations: Counter[str], chosen: Chosen) -> dict[str, Counter[str]]:
    wanted = {place: set(chosen[name]) for place, name in enumerate(COMBINED) if name in chosen}
    paired = [(place - 1, values) for place, values in wanted.items() if COMBINED[place] in PAIRED]
    unpaired = [(place, values) for place, values in wanted.items() if COMBINED[place] not in PAIRED]
    others = [[pick for pick in paired if pick[0] != place] for place in range(len(PAIRED))]
    tallies: dict[str, Counter[str]] = {name: Counter() for name in (*COMBINED, NESTED)}
    for text, count in combinations.items():
        own, parts = _combination(text)
        missed = {COMBINED[place] for place, values in unpaired if values.isdisjoint(own[place])}
        met = True
        for place, conditions in enumerate(others):
            values = _paired_values(parts, place, conditions) if conditions else own[place + 1]
            if place + 1 in wanted:
                met = not wanted[place + 1].isdisjoint(values)
            if not missed:
                for value in values:
                    tallies[PAIRED[place]][value] += count
        if met:
            for name, place in _UNPAIRED.items():
                if not missed or missed == {name}:
                    for value in own[place]:
                        tallies[name][value] += count
            if missed <= {"format", "subformat"}:
                for subformat in own[_UNPAIRED["subformat"]]:
                    for format in own[0]:
                        tallies[NESTED][f"{format} {subformat}"] += count
    return tallies


def _paired_values(parts: tuple[tuple[str, ...], ...], place: int, conditions: list[tuple[int, set[str]]]) -> set[str]:
    values = set()
    for part in parts:
        for other, wanted in conditions:
            if part[other] not in wanted:
                break
        else:
            if part[place]:
                values.add(part[place])
    return values
