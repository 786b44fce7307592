"""Finds habits: the plainest conditions under which cataloguers record another value than inference leans to."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from qa.evidence.evidence import Evidence
from qa.evidence.gather import evidence_from
from qa.evidence.knowledge import Fact, Habit, Tally
from qa.evidence.learning.sample import UNSPECIFIED, Alike, Sample
from qa.evidence.model import ASPECTS, Aspect, Claim
from qa.evidence.witness import Local
from qa.evidence.witnesses.habits import fact, facts, is_open, leaning

FEWEST = 5  # records that a habit must put right
_AGREEING = 0.8
_MOST_CONDITIONS = 2  # that are searched for; the type of record and the extent are added to them


class _Doubt(NamedTuple):
    """Records of one type in which inference leans, unsure, to one value."""

    kind: str
    aspect: Aspect
    leaning: str


class _Case(NamedTuple):
    """`defining` are the facts of the leader, the extent and the leaning. A habit may choose the `open` codes."""

    facts: frozenset[Fact]
    defining: frozenset[Fact]
    extent: frozenset[Fact]
    recorded: frozenset[str]
    open: frozenset[str]


_Cases = dict[_Case, Alike]


def habits_of(sample: Sample, aliases: Mapping[str, str], local: Local) -> tuple[Habit, ...]:
    """`local` must have no habits of its own. Those of one doubt keep their order, since the first that fits holds."""
    doubts: dict[_Doubt, list[tuple[Evidence, Alike]]] = defaultdict(list)
    for clues, alike in sample.items():
        evidence = evidence_from(clues, aliases, local)
        for aspect in ASPECTS:
            if _recorded(evidence, aspect) and evidence.inferred.confidence_in(aspect) != "high":
                doubt = _Doubt(evidence.kind, aspect, leaning(evidence.inferred, aspect))
                doubts[doubt].append((evidence, alike))
    found = [list(_habits(doubt, _cases(doubt, records))) for doubt, records in sorted(doubts.items())]
    found.sort(key=lambda habits: -sum(habit.tally.records for habit in habits))
    return tuple(habit for habits in found for habit in habits)


def _recorded(evidence: Evidence, aspect: Aspect) -> frozenset[str]:
    return frozenset(evidence.recorded_codes(aspect)).difference(UNSPECIFIED)


def _cases(doubt: _Doubt, records: list[tuple[Evidence, Alike]]) -> _Cases:
    rivals = {code for evidence, _ in records for code in _recorded(evidence, doubt.aspect)} - {doubt.leaning}
    cases: _Cases = defaultdict(Alike)
    for evidence, alike in records:
        claims, shown = evidence.claims, facts(evidence.claims)
        defining = shown.intersection(fact(claim) for claim in claims if _defines(claim, doubt))
        choices = frozenset(code for code in rivals if is_open(doubt.aspect, code, claims, evidence.inferred))
        extent = facts([claim for claim in claims if claim.witness == "extent" and claim.spot.subfield == "a"])
        cases[_Case(shown, defining, extent, _recorded(evidence, doubt.aspect), choices)].add(alike)
    return cases


def _defines(claim: Claim, doubt: _Doubt) -> bool:
    return claim.witness in ("leader", "extent") or claim.codes(doubt.aspect)[:1] == (doubt.leaning,)


def _habits(doubt: _Doubt, cases: _Cases) -> Iterator[Habit]:
    """Extent by extent, so that a habit seen on single leaves is not stretched to posters.

    The fullest come first, since a habit for "map" fits "online resource (1 map)" too.
    """
    for extent in sorted({case.extent for case in cases}, key=lambda extent: (-len(extent), sorted(extent))):
        yield from _habits_for(extent, doubt, cases)


def _habits_for(extent: frozenset[Fact], doubt: _Doubt, cases: _Cases) -> Iterator[Habit]:
    """The best habit, then the best for the records that it leaves, and so on. Those that it fits leave `cases`."""
    while best := _best(extent, doubt, {case: alike for case, alike in cases.items() if case.extent >= extent}):
        code, conditions = best
        fitting = [case for case in cases if code in case.open and case.facts >= extent.union(conditions)]
        when = frozenset.intersection(*(case.defining for case in fitting)).union(conditions)
        agreeing = Alike()
        for case in sorted(fitting, key=lambda case: -cases[case].records):
            if code in case.recorded:
                agreeing.add(cases[case])
        tally = Tally(agreeing.records, sum(cases.pop(case).records for case in fitting), tuple(agreeing.examples))
        ordered = sorted(when, key=lambda each: (not each[0].startswith("Leader"), each))
        if ordered:
            yield Habit(doubt.aspect, code, tuple(ordered), doubt.leaning, tally)


def _best(extent: frozenset[Fact], doubt: _Doubt, cases: _Cases) -> tuple[str, tuple[Fact, ...]] | None:
    """The code and conditions that put the most records of this extent right, less all that they put wrong."""
    missed = [case for case in cases if case.extent == extent and doubt.leaning not in case.recorded]
    wanted = {code for case in missed for code in case.recorded & case.open}
    fitting, agreeing, gain = (Counter[tuple[str, tuple[Fact, ...]]]() for _ in range(3))
    for case, alike in cases.items():
        shown = sorted(case.facts)
        for code in wanted & case.open:
            right = code in case.recorded
            gained = min(right - (doubt.leaning in case.recorded), case.extent == extent)
            for size in range(_MOST_CONDITIONS + 1):
                for conditions in combinations(shown, size):
                    fitting[code, conditions] += alike.records
                    agreeing[code, conditions] += alike.records * right
                    gain[code, conditions] += alike.records * gained
    sound = [key for key in gain if gain[key] >= FEWEST and agreeing[key] >= _AGREEING * fitting[key]]
    return min(sound, key=lambda key: (-gain[key], fitting[key], len(key[1]), key), default=None)
