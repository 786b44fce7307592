"""What `area0 learn` says of its lesson."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from qa.evidence.learning.lesson import Lesson
from qa.language import Lang, Text, figure

_FEW = 100  # held-out records
_READ = Text(
    "Records read: {read}. With 336-338: {recorded}; without: {unrecorded}; deleted or skipped: {aside}; "
    "unreadable: {unreadable}."
)
_DISCOVERED = Text(
    "No setting says where your item types are. {place} seems to hold them: if not, delete it from the profile."
)
_NO_ITEM_TYPES = Text(
    "No new item types were found. If your export has them, name their place in item_types under [input]."
)
_ITEM_TYPES = Text(
    "Item types in {place}: {learnt} learnt; {mixed} used for all kinds of material; {left} left for you to define."
)
_HABITS = Text("Habits: {habits}.")
_TESTED = Text.plural(
    "Tested on {count} record held out from learning: wrongly inferred, {before} ({share_before}%) without this "
    "profile and {after} ({share_after}%) with it.",
    "Tested on {count} records held out from learning: wrongly inferred, {before} ({share_before}%) without this "
    "profile and {after} ({share_after}%) with it.",
)
_UNTESTED = Text("Not tested: no record has 336-338.")
_TOO_FEW = Text("That is too few records to rely on.")
_DROPPED = Text("The habits that were found did harm in that test, and are left out.")
_WORSE = Text("The item types did harm: correct them before you use this profile.")
_WROTE = Text("Wrote {path}. Read it, and then use it with --profile {path}.")


def self_test(lesson: Lesson) -> Iterator[Text]:
    records, before, after = lesson.test
    if not records:
        yield _UNTESTED
        return
    shares = {"share_before": before, "share_after": after}
    percents = {key: figure(round(100 * wrong / records, 1)) for key, wrong in shares.items()}
    yield _TESTED.format(count=records, before=figure(before), after=figure(after), **percents)
    if records < _FEW:
        yield _TOO_FEW
    if lesson.dropped:
        yield _DROPPED
    if after > before:
        yield _WORSE


def _lines(lesson: Lesson, path: Path) -> Iterator[Text]:
    yield _READ.format(
        read=figure(lesson.bibliographic + lesson.set_aside + lesson.unreadable),
        recorded=figure(lesson.recorded),
        unrecorded=figure(lesson.bibliographic - lesson.recorded),
        aside=figure(lesson.set_aside),
        unreadable=figure(lesson.unreadable),
    )
    yield from (_DISCOVERED.format(place=place) for place in lesson.discovered)
    for place in dict.fromkeys(study.code.place for study in lesson.item_types):
        results = Counter(study.result for study in lesson.item_types if study.code.place == place)
        left = results["suggested"] + results["unclear"]
        yield _ITEM_TYPES.format(
            place=place, learnt=figure(results["learnt"]), mixed=figure(results["mixed"]), left=figure(left)
        )
    if not lesson.item_types:
        yield _NO_ITEM_TYPES
    yield _HABITS.format(habits=figure(len(lesson.habits)))
    yield from self_test(lesson)
    yield _WROTE.format(path=path)


def as_text(lesson: Lesson, path: Path, lang: Lang) -> str:
    return "\n".join(line.say(lang) for line in _lines(lesson, path))
