"""The layout of `area0 explain`."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence

import typer

from qa.cli.check_output import visible
from qa.language import Lang, Text
from qa.rules.finding import SEVERITY_NAMES, Finding
from qa.rules.reference import CLAUSE

Words = Text | str
_WIDEST = 110


class Page:
    """Whatever is put on it is made safe for a terminal."""

    def __init__(self, lang: Lang) -> None:
        self.lang = lang
        self._lines: list[str] = []
        self._width = max(60, min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST))

    def __str__(self) -> str:
        return "\n".join(self._lines)

    def _said(self, words: Words) -> str:
        return visible(words.say(self.lang) if isinstance(words, Text) else words)

    def _wrapped(self, lead: str, words: str) -> None:
        lines = textwrap.wrap(words, max(30, self._width - len(lead)), break_long_words=False, break_on_hyphens=False)
        first, *rest = lines or [""]
        self._lines += [(lead + first).rstrip(), *(" " * len(lead) + line for line in rest)]

    def heading(self, words: Words) -> None:
        self._lines += [*([""] if self._lines else ()), typer.style(self._said(words), bold=True)]

    def paragraph(self, words: Words) -> None:
        self._wrapped("  ", self._said(words))

    def verbatim(self, lines: Iterable[Words]) -> None:
        self._lines += (f"  {self._said(line)}" for line in lines)

    def table(self, rows: Iterable[Sequence[Words]], indent: int = 2) -> None:
        """The last column wraps."""
        cells = [[self._said(cell) for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for *first, last in cells:
            self._wrapped(" " * indent + "".join(map(lambda cell, width: cell.ljust(width + 2), first, widths)), last)

    def findings(self, findings: Sequence[Finding]) -> None:
        self.heading(Text("Findings"))
        if not findings:
            self.paragraph(Text("None."))
        for finding in findings:
            self.verbatim([f"{SEVERITY_NAMES[finding.severity].say(self.lang)}  {finding.tag}  [{finding.rule}]"])
            self._wrapped("    ", self._said(finding.text))
            fix = Text("Safe fix") if finding.safe else Text("Fix")
            cited = ((each.place, each.says) for each in finding.witnesses if each.says != finding.text)
            self.table([*cited, (fix, finding.remedy), (CLAUSE, finding.clause)], indent=6)
