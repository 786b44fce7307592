"""A row of the formats table: a code for patrons, and the records that get it. A library's profile may add rows."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from qa.errors import Area0Error, nearest_choice
from qa.evidence.marks import known_marks
from qa.language import Text, in_languages
from qa.vocab.terms import keys

FACETS = ("format", "subformat", "platform", "access")
COLUMNS = ("content", "media", "carrier", "type", "level", "has", "marks", "given")
_KEYS = ("facet", "code", "role", "label", "under", "words", *COLUMNS)
_CODE = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
_WORKED_OUT = ("reading", "listening", "watching", "playing", "table", "guessed", "linked")


class Condition(NamedTuple):
    """One cell. Any of `wanted` will do, if all its codes are there; none of `unwanted` may be."""

    column: str
    wanted: tuple[tuple[str, ...], ...]
    unwanted: tuple[str, ...]

    def holds(self, facts: set[str]) -> bool:
        return facts.isdisjoint(self.unwanted) and (not self.wanted or any(map(facts.issuperset, self.wanted)))


class FormatRow(NamedTuple):
    """Of the rows whose `role` is `main`, the first that holds gives its format; after an `only` row none does.

    A library's row may bring its `label`, the formats that it stands `under`, and `words` that mark a record with it.
    """

    facet: str
    code: str
    role: str
    conditions: tuple[Condition, ...]
    label: Text | None = None
    under: tuple[str, ...] = ()
    words: tuple[str, ...] = ()


def conditions_in(cells: Mapping[str, str]) -> tuple[Condition, ...]:
    """In a cell, blanks part alternatives, `+` joins codes that must all be there, `!` bars one and `-` is none."""
    found = []
    for column in COLUMNS:
        if codes := cells.get(column, "").split():
            wanted = tuple(tuple(code.split("+")) for code in codes if code[0] != "!")
            found.append(Condition(column, wanted, tuple(code[1:] for code in codes if code[0] == "!")))
    return tuple(found)


def own_rows(tables: object, earlier: tuple[FormatRow, ...] = ()) -> tuple[FormatRow, ...]:
    """The `earlier` rows, and those of a profile's [[formats]] tables."""
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise Area0Error(Text('Write each of the "formats" as a table of its own, under [[formats]].'))
    found = list(earlier)
    for number, table in enumerate(tables, 1):
        try:
            found.append(_own_row(table, [row.code for row in found]))
        except Area0Error as error:
            raise Area0Error(Text("[[formats]] number {number}: {error}").format(number=number, error=error)) from None
    return tuple(found)


def _own_row(table: dict[str, Any], earlier: list[str]) -> FormatRow:
    for key in table:
        _known(key, _KEYS, Text("key", context="is not a known …"))
    facet, code = (
        _known(str(table.get("facet", "subformat")), FACETS, Text("facet", context="is not a known …")),
        table.get("code"),
    )
    if not (isinstance(code, str) and _CODE.fullmatch(code)):
        raise Area0Error(
            Text('"code" must be small letters and digits, with hyphens between words, such as "seed-packet".')
        )
    role = _known(
        str(table.get("role", "also")),
        ("also", "main", "only") if facet == "format" else ("also",),
        Text("role", context="is not a known …"),
    )
    words = _strings(table, "words")
    if not all(re.search(r"[^\W_]", phrase) for phrase in words):
        raise Area0Error(Text('Each of the "words" needs a letter or a digit.'))
    cells = {column: " ".join(_strings(table, column)) for column in COLUMNS}
    conditions = conditions_in(cells) + conditions_in({"marks": code} if words else {})
    if not conditions:
        raise Area0Error(
            Text('Say which records are "{code}", with "words" or one of: {columns}.').format(
                code=code, columns=", ".join(COLUMNS)
            )
        )
    marks = known_marks()
    lists = {
        **{aspect: (*keys(aspect), "-") for aspect in ("content", "media", "carrier")},
        "has": (*keys("content"), *keys("carrier")),
        "marks": (*marks, *(mark.family for mark in marks.values()), *_WORKED_OUT, *earlier, code),
        "type": tuple("acdefgijkmoprt"),
        "level": tuple("abcdims"),
    }
    for column, wanted, unwanted in conditions:
        for each in (*unwanted, *(each for codes in wanted for each in codes)) if column in lists else ():
            _known(each, lists[column], Text('code for "{column}"').format(column=column))
    return FormatRow(facet, code, role, conditions, _label(table.get("label")), _strings(table, "under"), words)


def _label(value: object) -> Text | None:
    if value is None:
        return None
    said = {"en": value} if isinstance(value, str) else value
    if not (isinstance(said, dict) and said and all(isinstance(words, str) for words in said.values())):
        raise Area0Error(Text('"label" must be words in quotes, or a table such as { en = "Seeds", es = "Semillas" }.'))
    return in_languages(said)


def _strings(table: dict[str, Any], key: str) -> tuple[str, ...]:
    value = table.get(key, [])
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(each, str) for each in values):
        raise Area0Error(Text('"{key}" must be words in quotes, or a list of them.').format(key=key))
    return tuple(values)


def _known(word: str, known: tuple[str, ...], what: Text | str) -> str:
    if word not in known:
        raise Area0Error(
            Text('"{word}" is not a known {what}. {advice}').format(
                word=word, what=what, advice=nearest_choice(word, filter(None, known))
            )
        )
    return word
