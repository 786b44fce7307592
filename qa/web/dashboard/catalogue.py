"""The queries in dashboards/queries, put to one snapshot of the run store."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from qa.language import Lang
from qa.locale.keeping import from_columns
from qa.resources import bundled
from qa.store.parts import Stored
from qa.store.snapshot import Snapshot
from qa.web.dashboard.compiled import template_cache
from qa.web.dashboard.selection import EVERYTHING, Selection

Row = dict[str, Any]
_ANSWERS_KEPT = 256


@cache
def _queries() -> Environment:
    loader = FileSystemLoader(bundled("dashboards") / "queries")
    queries = Environment(loader=loader, bytecode_cache=template_cache(__file__), undefined=StrictUndefined)
    columns: Any = queries.get_template("columns.sql").module
    queries.globals.update(column=columns.column, gravity=columns.gravity, said=columns.said, harm=columns.harm)
    return queries


@cache
def _spellings() -> dict[str, str]:
    """For each Latin letter, with or without an accent, all of its forms."""
    forms: dict[str, str] = defaultdict(str)
    for letter in filter(str.isalpha, map(chr, (*range(0x250), *range(0x1E00, 0x1F00)))):
        forms[unicodedata.normalize("NFD", letter)[0]] += letter
    return {letter: letters for letters in forms.values() for letter in letters}


def _however_accented(text: str) -> str:
    """A regular expression for the text. It is several times faster than taking the accents off every title."""
    letters = unicodedata.normalize("NFC", text)
    return "".join(f"[{_spellings()[c]}]" if c in _spellings() else f"\\x{{{ord(c):x}}}" for c in letters)


def _worded(value: Any, lang: Lang) -> Any:
    match value:
        case {"en": en, "es": es, "wording": wording}:
            return from_columns(en, es, wording).say(lang)
        case dict():
            return {name: _worded(each, lang) for name, each in value.items()}
        case list():
            return [_worded(each, lang) for each in value]
    return value


class Catalogue:
    """A snapshot never changes, so its answers are kept."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.run = snapshot.run
        self.rows = lru_cache(_ANSWERS_KEPT)(self._rows)

    @cached_property
    def new_findings(self) -> int:
        return self.snapshot.new_findings()

    def totals(self, selection: Selection) -> Row:
        return self.rows("totals", selection)[0]

    def stream(self, query: str, selection: Selection = EVERYTHING, lang: Lang = "en", **more: object) -> Iterator[Row]:
        sql, values = self._statement(query, selection, lang, more)
        rows = self.snapshot.stream(sql, values)
        return (_worded(row, lang) for row in rows) if "wording" in sql else rows

    def stored(self, selection: Selection) -> Iterator[Stored]:
        return self.snapshot.stored(*self._statement("keys", selection, "en", {}))

    def _rows(self, query: str, selection: Selection = EVERYTHING, lang: Lang = "en", **more: object) -> list[Row]:
        return list(self.stream(query, selection, lang, **more))

    def _statement(self, query: str, selection: Selection, lang: Lang, more: Row) -> tuple[str, Row]:
        sql = _queries().get_template(f"{query}.sql").render(s=selection, lang=lang, **more)
        values = {**selection.filters, **more, "run": self.run.number, "title": _however_accented(selection.q)}
        return sql, {name: values[name] for name in re.findall(r"\$(\w+)", sql)}
