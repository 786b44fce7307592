"""The `[item_types]` and `[[habits]]` of a profile, which a cataloguer may have edited."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qa.errors import Area0Error, nearest_choice
from qa.evidence.knowledge import Fact, Habit, ItemType, Tally
from qa.evidence.marks import known_marks
from qa.evidence.model import ASPECTS, Aspect
from qa.language import Text
from qa.marc.markers import Marker
from qa.vocab.marc_codes import media_of_carrier
from qa.vocab.terms import find_code, label, matches, nearest

_SPOT = re.compile(r"(Leader|HLD\d{3}|[0-9A-Za-z]{3})(\$\w)?(/\d\d(-\d\d)?)?")
_MARK_FOR = {"mp3-cd": "mp3"}
_COUNTS = ("records", "of", "examples")


def item_types_in(places: dict[str, Any], own_marks: Sequence[str] = ()) -> dict[str, dict[str, ItemType]]:
    """`own_marks` are the codes of the library's own formats."""
    found: dict[str, dict[str, ItemType]] = {}
    for written, codes in places.items():
        try:
            place = str(Marker.parse_subfield(written))
        except ValueError as error:
            raise Area0Error(
                Text('Under [item_types], {error}: write [item_types."942$c"] above the codes.').format(error=error)
            ) from None
        if not isinstance(codes, dict):
            raise Area0Error(
                Text('Write [item_types."{written}"] on a line of its own, and the codes under it.').format(
                    written=written
                )
            )
        known = found.setdefault(place, {})
        for code, table in codes.items():
            with _naming(Text('The item type "{code}" of {written}').format(code=code, written=written)):
                if code.strip().upper() in known:
                    raise Area0Error(Text("it is given twice. Capitals make no difference."))
                known[code.strip().upper()] = _item_type(table, own_marks)
    return found


def habits_in(tables: object) -> tuple[Habit, ...]:
    if not isinstance(tables, list):
        raise Area0Error(Text("Write [[habits]], in double brackets, above each habit."))
    habits = []
    for number, table in enumerate(tables, 1):
        with _naming(Text("Habit {number}").format(number=number)):
            habits.append(_habit(table))
    return tuple(habits)


@contextmanager
def _naming(entry: Text) -> Iterator[None]:
    try:
        yield
    except Area0Error as error:
        raise Area0Error(Text("{entry}: {error}").format(entry=entry, error=error)) from None


def _item_type(given: object, own_marks: Sequence[str]) -> ItemType:
    table = _with_keys(given, (*ASPECTS, "subformat", *_COUNTS))
    content, media, carrier = (
        tuple(_code(aspect, term) for term in _texts(aspect, table.get(aspect, []))) for aspect in ASPECTS
    )
    implied = tuple(dict.fromkeys(map(media_of_carrier, carrier)))
    if media and not set(implied) <= set(media):
        raise Area0Error(Text("its carrier is not of its media type."))
    marks = tuple(_mark(word, own_marks) for word in _texts("subformat", table.get("subformat", [])))
    return ItemType(content, media or implied, carrier, marks, _tally(table))


def _mark(word: str, own_marks: Sequence[str]) -> str:
    known = (*known_marks(), *_MARK_FOR, *own_marks)
    if word not in known:
        raise Area0Error(
            Text('"{word}" is not a subformat that an item type can give. {advice}').format(
                word=word, advice=nearest_choice(word, known)
            )
        )
    return _MARK_FOR.get(word, word)


def _habit(given: object) -> Habit:
    table = _with_keys(given, ("when", "instead_of", *ASPECTS, *_COUNTS))
    aspects = [aspect for aspect in ASPECTS if aspect in table]
    if len(aspects) != 1 or not isinstance(term := table[aspects[0]], str):
        raise Area0Error(Text('give one term for one of content, media and carrier, such as carrier = "volume".'))
    aspect, instead_of = aspects[0], table.get("instead_of")
    if instead_of not in (None, ""):
        instead_of = _code(aspect, str(instead_of))
    return Habit(aspect, _code(aspect, term), _facts(table.get("when")), instead_of, _tally(table))


def _facts(when: object) -> tuple[Fact, ...]:
    if not isinstance(when, dict) or not when:
        raise Area0Error(Text('say which records it is for, such as when = { "Leader/06" = "e" }.'))
    return tuple((_spot(place), value.strip()) for place, values in when.items() for value in _texts(place, values))


def _spot(written: str) -> str:
    """As `explain` prints it, however it was spaced."""
    if not (found := _SPOT.fullmatch(written.replace(" ", ""))):
        raise Area0Error(
            Text('"{written}" names no place. Write it like "Leader/06", "007/00-01" or "300 $a".').format(
                written=written
            )
        )
    return re.sub(r"(?<=^HLD)(?=\d)|(?=\$)", " ", found[0])


def _code(aspect: Aspect, term: str) -> str:
    codes = [code] if (code := find_code(aspect, term)) else [match.key for match in matches(aspect, term)]
    if len(codes) > 1:
        raise Area0Error(
            Text('"{term}" is more than one {aspect} type. Give its code: {codes}.').format(
                term=term, aspect=aspect, codes=", ".join(codes)
            )
        )
    if not codes:
        hint = (
            Text(' Did you mean "{label}"?').format(label=label(aspect, near.key))
            if (near := nearest(aspect, term))
            else ""
        )
        raise Area0Error(
            Text('"{term}" is no RDA {aspect} type or code.{hint}').format(term=term, aspect=aspect, hint=hint)
        )
    return codes[0]


def _tally(table: dict[str, Any]) -> Tally:
    records = table.get("records", 0)
    of = table.get("of", records)
    if not (isinstance(records, int) and isinstance(of, int)):
        raise Area0Error(Text('"records" and "of" must be whole numbers.'))
    return Tally(records, of, tuple(_texts("examples", table.get("examples", []))))


def _with_keys(table: object, keys: Sequence[str]) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise Area0Error(Text('it must be a table, such as { content = "text", carrier = "volume" }.'))
    for key in table:
        if key not in keys:
            raise Area0Error(
                Text('"{key}" is not a known key. {advice}').format(key=key, advice=nearest_choice(key, keys))
            )
    return table


def _texts(key: str, value: object) -> list[str]:
    texts = value if isinstance(value, list) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise Area0Error(Text('"{key}" must be text in quotes, or a list of them.').format(key=key))
    return list(map(str, texts))
