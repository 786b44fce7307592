"""A selection as a file to work from: XLSX, CSV, bare ids, or the records with their safe fixes made."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from qa.enrich.result import Result
from qa.pipeline.mend_stored import write_safe_fixes
from qa.rules.finding import Finding
from qa.rules.registry import concern_of
from qa.settings.model import Settings
from qa.spreadsheet import inert
from qa.store.verdicts import pattern_key
from qa.web.dashboard.catalogue import Catalogue
from qa.web.dashboard.selection import Selection
from qa.web.dashboard.wording import Wording
from qa.web.dashboard.xlsx import workbook

_ROWS_AT_ONCE = 2000
_WIDTHS = {
    "id": 20,
    "title": 48,
    "severity": 12,
    "tag": 7,
    "message": 64,
    "fix": 48,
    "safe": 10,
    "rule": 28,
    "status": 14,
    "material": 18,
    "source": 12,
    "year": 10,
    "group": 16,
    "format": 18,
    "subformat": 16,
    "platform": 16,
    "access": 14,
}
_FACETS = ("format", "subformat", "platform", "access")
# What Excel would rewrite as a number or a date: leading zeros, more digits than it shows, 1E5, 3-4, 12/2020.
_REWRITTEN = re.compile(r"0\d+|\d{12,}|\d+[eE][-+]?\d+|\d*([-/.,: ]\d+)+")

# The safe findings of earlier runs, in the records that also have a new one.
_OLDER = """SELECT id, rule FROM findings
            WHERE safe AND first_seen < $run AND key IN (SELECT key FROM findings WHERE safe AND first_seen = $run)"""


class Worklist:
    def __init__(self, catalogue: Catalogue, selection: Selection, settings: Settings, words: Wording) -> None:
        self._catalogue, self._selection, self._settings, self._words = catalogue, selection, settings, words
        self._columns = [name for name in _WIDTHS if name != "group" or settings.store.group_field]

    def ids(self) -> Iterator[bytes]:
        for rows in _batches(self._catalogue.stream("ids", self._selection)):
            yield "".join(f"{row['id']}\n" for row in rows).encode()

    def csv(self) -> Iterator[bytes]:
        """Excel needs the byte-order mark to read UTF-8, and splits on semicolons where decimals take a comma."""
        headings = [self._words.name(name) for name in self._columns]
        separator = self._settings.web.csv_separator or self._words("worklist.separator")

        def lines(rows: Iterable[list[str]]) -> str:
            text = io.StringIO()
            csv.writer(text, delimiter=separator).writerows([_as_text(cell) for cell in row] for row in rows)
            return text.getvalue()

        for number, rows in enumerate(_batches(chain([headings], self._rows()))):
            yield lines(rows).encode("utf-8" if number else "utf-8-sig")

    def xlsx(self) -> Iterator[bytes]:
        columns = [(self._words.name(name), _WIDTHS[name]) for name in self._columns]
        return workbook(self._words("worklist.sheet"), columns, self._rows())

    def write_safe_fixes(self, path: Path) -> None:
        """Only the fixes of the chosen findings are made, and none that is waived or decided against."""
        chosen = self._selection.narrowed(safe="yes")
        snapshot = self._catalogue.snapshot
        left = set()
        if chosen.findings == "new":
            left = {(row["id"], row["rule"]) for row in snapshot.stream(_OLDER, {"run": snapshot.run.number})}
        severities = ("error", "warning") if chosen.severity == "problem" else (chosen.severity,)

        def wanted(result: Result, finding: Finding) -> bool:
            return (
                chosen.findings != "waived"
                and (result.id, finding.rule) not in left
                and snapshot.allows(result, finding)
                and chosen.concern in ("", "records", concern_of(finding.rule))
                and chosen.rule in ("", finding.rule)
                and (not chosen.severity or finding.severity in severities)
                and (not chosen.pattern or chosen.pattern == pattern_key(finding))
            )

        write_safe_fixes(self._catalogue.stored(chosen), path, self._settings, wanted)

    def _rows(self) -> Iterator[list[str]]:
        words = self._words
        said = {
            row["pattern"]: [
                words.value("severity", row["severity"]),
                *(row["tag"], row["message"], row["fix"]),
                words("value.safe.yes") if row["safe"] else "",
                row["rule"],
            ]
            for row in self._catalogue.stream("wording", self._selection, words.lang)
        } | {None: [""] * 6}
        facets = {
            row["verdict"]: [words.listed(name, row[name]) for name in _FACETS]
            for row in self._catalogue.stream("facets")
        }
        grouped = "group" in self._columns
        labels: dict[tuple[str, str], list[str]] = {}
        for row in self._catalogue.stream("worklist", self._selection):
            if (kind := (row["status"], row["material"])) not in labels:
                labels[kind] = [words(f"record.status.{kind[0]}"), words.value("material", kind[1])]
            origin = [row["source"], str(row["year_entered"] or ""), *([row["local_group"]] if grouped else [])]
            yield [row["id"], row["title"], *said[row["pattern"]], *labels[kind], *origin, *facets[row["verdict"]]]


def _batches(rows: Iterator[Any]) -> Iterator[list[Any]]:
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        yield batch


def _as_text(cell: str) -> str:
    """CSV has no types. A trailing tab is the one way to keep Excel from rewriting a cell that needs no formula."""
    return inert(cell) + "\t" if _REWRITTEN.fullmatch(cell) else inert(cell)
