"""A lesson as a profile for a cataloguer to read and edit. It is written by hand for the sake of its comments."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from qa.cli.check_output import visible
from qa.cli.learn_text import self_test
from qa.evidence.knowledge import Habit, ItemType, Tally
from qa.evidence.learning.lesson import Lesson
from qa.evidence.learning.meanings import Study
from qa.evidence.model import ASPECTS, Aspect
from qa.evidence.witnesses.item_types import presumed
from qa.language import Lang, Text, figure
from qa.vocab.terms import label, matches

_WIDTH = 100
_MOST_UNCLEAR = 50  # a place that holds barcodes by mistake would otherwise fill the file
_OPENING = Text.plural(
    "Written by area0 learn from {count} record, {recorded} of them with 336-338. Read it, correct or delete what "
    "is wrong, and use it with --profile. Nothing here outvotes what a record says firmly, or makes a fix safe.",
    "Written by area0 learn from {count} records, {recorded} of them with 336-338. Read it, correct or delete what "
    "is wrong, and use it with --profile. Nothing here outvotes what a record says firmly, or makes a fix safe.",
)
_ITEM_TYPES = Text(
    "What the item types in {place} mean. Give content, media and carrier as RDA terms or codes, or lists of them, and "
    "leave out what a type does not tell. The counts and examples are only for you to check."
)
_RESULTS = {
    "learnt": Text.plural("On {count} record.", "On {count} records."),
    "mixed": Text.plural(
        "On {count} record of all kinds, so it says nothing of the material.",
        "On {count} records of all kinds, so it says nothing of the material.",
    ),
    "suggested": Text.plural(
        "On {count} record, too few of them with 336-338. This is what their other fields suggest: if it is "
        "right, remove the # signs.",
        "On {count} records, too few of them with 336-338. This is what their other fields suggest: if it is "
        "right, remove the # signs.",
    ),
    "unclear": Text.plural(
        "On {count} record. Its meaning is not clear: if you know it, remove the # and give it below.",
        "On {count} records. Its meaning is not clear: if you know it, remove the # and give it below.",
    ),
}
_EXCEPTIONS = Text("It does not suit {ids}.")
_PRESUMED = Text("Until then it is presumed to mean: {meaning}.")
_MORE = Text.plural("Left out: {count} rarer code.", "Left out: {count} rarer codes.")
_HABITS = Text(
    "Habits. Where a record shows all that is in `when`, and inference leans without being sure to `instead_of`, your "
    "cataloguers record another value. The first habit that fits is used. A # in a code is a blank."
)
_HABIT = Text("Habit {number}")


def profile_text(lesson: Lesson, extends: str, lang: Lang) -> str:
    opening = _OPENING.format(count=lesson.bibliographic, recorded=figure(lesson.recorded))
    lines = [*_comment(lang, opening), "#", *_comment(lang, *self_test(lesson)), "", f"extends = {_quoted(extends)}"]
    for place, found in groupby(lesson.item_types, lambda study: study.code.place):
        lines += ["", "", *_place(place, list(found), lang)]
    if lesson.habits:
        lines += ["", "", *_comment(lang, _HABITS)]
    for number, habit in enumerate(lesson.habits, 1):
        lines += ["", *_comment(lang, _HABIT.format(number=number)), *_habit(habit, lang)]
    return "\n".join(lines) + "\n"


def _place(place: str, found: list[Study], lang: Lang) -> Iterator[str]:
    yield from _comment(lang, _ITEM_TYPES.format(place=place))
    yield f"[item_types.{_quoted(place)}]"
    left_out = set([study for study in found if study.result == "unclear"][_MOST_UNCLEAR:])
    for study in found:
        if study not in left_out:
            yield from ("", *_study(study, lang))
    if left_out:
        yield from ("", *_comment(lang, _MORE.format(count=len(left_out))))


def _study(study: Study, lang: Lang) -> Iterator[str]:
    notes = [_RESULTS[study.result].format(count=study.records)]
    if not study.is_adopted and (usual := presumed(study.code)):
        notes.append(_PRESUMED.format(meaning=usual[0].says))
    if study.exceptions:
        notes.append(_EXCEPTIONS.format(ids=", ".join(study.exceptions)))
    yield from _comment(lang, *notes)
    heading = f"[item_types.{_quoted(study.code.place)}.{_quoted(study.code.code)}]"
    yield from (line if study.is_adopted else f"#{line}" for line in (heading, *_meaning(study.meaning, lang)))


def _meaning(meaning: ItemType, lang: Lang) -> Iterator[str]:
    for aspect, codes in zip(ASPECTS, (meaning.content, meaning.media, meaning.carrier), strict=True):
        if codes:
            yield f"{aspect} = {_one_or_list([_term(aspect, code, lang) for code in codes])}"
    if meaning.marks:
        yield f"subformat = {_one_or_list(meaning.marks)}"
    yield from _tally(meaning.tally)


def _habit(habit: Habit, lang: Lang) -> Iterator[str]:
    places = {place: [value for _, value in facts] for place, facts in groupby(habit.when, lambda fact: fact[0])}
    yield "[[habits]]"
    yield "when = { " + ", ".join(f"{_quoted(place)} = {_one_or_list(places[place])}" for place in places) + " }"
    yield f"instead_of = {_quoted(_term(habit.aspect, habit.instead_of, lang) if habit.instead_of else '')}"
    yield f"{habit.aspect} = {_quoted(_term(habit.aspect, habit.code, lang))}"
    yield from _tally(habit.tally)


def _tally(tally: Tally) -> Iterator[str]:
    if tally.of:
        yield from (f"records = {tally.records}", f"of = {tally.of}", f"examples = {_list(tally.examples)}")


def _term(aspect: Aspect, code: str, lang: Lang) -> str:
    """The code where the term is ambiguous, as the carrier "other" is."""
    term = label(aspect, code, lang)
    return term if len(matches(aspect, term)) == 1 else code


def _one_or_list(texts: Sequence[str]) -> str:
    return _quoted(texts[0]) if len(texts) == 1 else _list(texts)


def _list(texts: Sequence[str]) -> str:
    return f"[{', '.join(map(_quoted, texts))}]"


def _quoted(text: str) -> str:
    """JSON's strings are TOML's, but for DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(lang: Lang, *sentences: Text) -> list[str]:
    text = visible(" ".join(sentence.say(lang) for sentence in sentences))
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)
