"""All that is learnt from a catalogue, and its test on records that it was not learnt from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import msgspec

from qa.evidence.evaluation import agrees
from qa.evidence.gather import evidence_from
from qa.evidence.knowledge import Habit, ItemType, Knowledge, Tally
from qa.evidence.learning.habits import habits_of
from qa.evidence.learning.meanings import Study, codes_of, studies
from qa.evidence.learning.sample import Sample, Survey, surveyed
from qa.evidence.witness import Local
from qa.evidence.witnesses import item_types
from qa.marc.record import Entry

_ENOUGH = 2000  # records tested


class SelfTest(NamedTuple):
    """Of the held-out records that have 336-338: how many are inferred wrongly without the lesson, and with it."""

    records: int
    wrong_before: int
    wrong_after: int


class Lesson(NamedTuple):
    """`recorded` of the `bibliographic` records have 336-338. Habits that failed the test are `dropped`.

    `discovered` are places that no setting named, where item types were found.
    """

    bibliographic: int
    recorded: int
    set_aside: int
    unreadable: int
    discovered: Sequence[str]
    item_types: Sequence[Study]
    habits: Sequence[Habit]
    dropped: bool
    test: SelfTest

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {
            "item_types": [
                {**study.code._asdict(), "records": study.records, "result": study.result} for study in self.item_types
            ],
            "habits": len(self.habits),
            "test": self.test._asdict(),
        }


def learn(entries: Iterable[Entry], aliases: Mapping[str, str], local: Local, likely: Sequence[str] = ()) -> Lesson:
    """Where the library has named no place for its item types, they are looked for in the `likely` ones."""
    searching = local if item_types.places(local) else _reading(local, likely)
    survey = surveyed(entries, searching)
    whole = survey.joined()
    discovered = () if searching is local else _typed_places(whole, searching)
    reading = _reading(local, discovered) if discovered else local
    test, dropped = _tested(survey, aliases, local, reading)
    found, habits = _learnt(whole, aliases, reading)
    return Lesson(
        bibliographic=survey.entries["bibliographic"],
        recorded=survey.entries["bibliographic"] - _agreement(whole, aliases, local)[None],
        set_aside=survey.entries["set_aside"],
        unreadable=survey.entries["unreadable"],
        discovered=discovered,
        item_types=found,
        habits=() if dropped else habits,
        dropped=dropped,
        test=test,
    )


def _tested(survey: Survey, aliases: Mapping[str, str], local: Local, reading: Local) -> tuple[SelfTest, bool]:
    """Holds out one fold after another until enough records are tested. Says too whether the habits did harm."""
    records = before = with_habits = without = 0
    for held_out in survey.folds:
        plain = _agreement(held_out, aliases, local)
        if plain[True] + plain[False]:
            found, habits = _learnt(survey.joined(without=held_out), aliases, reading)
            records, before = records + plain[True] + plain[False], before + plain[False]
            with_habits += _agreement(held_out, aliases, _taught(reading, found, habits))[False]
            without += _agreement(held_out, aliases, _taught(reading, found, ()))[False]
        if records >= _ENOUGH:
            break
    return SelfTest(records, before, min(with_habits, without)), with_habits > without


def _reading(local: Local, places: Sequence[str]) -> Local:
    return replace(local, settings=msgspec.structs.replace(local.settings, item_types=tuple(places)))


def _typed_places(sample: Sample, local: Local) -> tuple[str, ...]:
    """Other systems keep flags and numbers in the same subfields. Item types are several, and have letters."""
    codes = {code for clues in sample for code in codes_of(clues, local) if any(map(str.isalpha, code.code))}
    return tuple(place for place, count in sorted(Counter(code.place for code in codes).items()) if count > 1)


def _learnt(sample: Sample, aliases: Mapping[str, str], local: Local) -> tuple[list[Study], list[Habit]]:
    """Habits are learnt last, for they are about what item types leave in doubt."""
    found = studies(sample, aliases, local)
    typed = _taught(local, found, ())
    habits = habits_of(sample, aliases, replace(typed, knowledge=Knowledge(typed.knowledge.item_types)))
    known = {habit._replace(when=tuple(sorted(habit.when)), tally=Tally()) for habit in local.knowledge.habits}
    return found, [h for h in habits if h._replace(when=tuple(sorted(h.when)), tally=Tally()) not in known]


def _taught(local: Local, found: Sequence[Study], habits: Sequence[Habit]) -> Local:
    """As it will be once the profile is in use."""
    places: dict[str, dict[str, ItemType]] = defaultdict(dict)
    for study in found:
        if study.is_adopted:
            places[study.code.place][study.code.code] = study.meaning
    return replace(local, knowledge=Knowledge(places, tuple(habits)).over(local.knowledge))


def _agreement(sample: Sample, aliases: Mapping[str, str], local: Local) -> Counter[bool | None]:
    counts: Counter[bool | None] = Counter()
    for clues, alike in sample.items():
        counts[agrees(evidence_from(clues, aliases, local))] += alike.records
    return counts
