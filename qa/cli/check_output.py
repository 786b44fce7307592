"""The layouts of `area0 check`. A record's output is its heading before each of its verdict's rows.

Many records share a verdict, so its rows are made once.
"""

import csv
import io
import re
from dataclasses import dataclass
from typing import Protocol

import msgspec

from qa.enrich.result import Result, Verdict
from qa.language import Lang, Text
from qa.rules.finding import SEVERITY_NAMES, Finding, Severity, severity_width
from qa.spreadsheet import inert

_COLOURS = {"error": "31;1", "warning": "33;1", "info": "36"}
_FIX = Text("fix")
_PLACES = Text("{file}, record {number}"), Text("{file}, record {number}, byte {offset}")
_LONGEST_TITLE = 100
# Control characters, and those that reorder a line or start a new one.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_FACET_COLUMNS = ("content", "media", "carrier", "content_form", "qualification", "media_type", "format")
_LAST_COLUMNS = ("subformat", "platform", "access")  # at the end, so that no other column moves
_FINDING_COLUMNS = ("severity", "rule", "tag", "message", "fix")

_encode = msgspec.json.Encoder().encode


def visible(text: str) -> str:
    """Record text that cannot act on a terminal."""
    return text if text.isprintable() else _UNSAFE.sub("\ufffd", text)


class Layout(Protocol):
    def opening(self) -> bytes: ...
    def heading(self, result: Result) -> bytes: ...
    def rows(self, verdict: Verdict) -> tuple[bytes, ...]: ...


@dataclass(frozen=True)
class _Options:
    lang: Lang
    least: Severity
    coloured: bool

    def opening(self) -> bytes:
        return b""

    def shown(self, verdict: Verdict) -> list[Finding]:
        order = list(SEVERITY_NAMES)
        return [finding for finding in verdict.findings if order.index(finding.severity) <= order.index(self.least)]


class _JsonLines(_Options):
    def heading(self, result: Result) -> bytes:
        if result.verdict.status == "unreadable":
            return _encode(result.heading())[:-1]
        return b'{"id":%b,"title":%b' % (_encode(result.id), _encode(result.title))  # half the cost of a dict

    def rows(self, verdict: Verdict) -> tuple[bytes, ...]:
        return (b"," + _encode(verdict.to_dict(self.lang))[1:] + b"\n",)


class _Csv(_Options):
    """One row for each finding, and one for each record that has none."""

    def opening(self) -> bytes:
        own = ("id", "title", "file", "record", "offset", "status")
        return _cells(*own, *_FINDING_COLUMNS, *_FACET_COLUMNS, "area0", "confidence", *_LAST_COLUMNS) + b"\r\n"

    def heading(self, result: Result) -> bytes:
        file, number, offset = result.place or ("", "", None)
        return _cells(result.id, result.title, file, str(number), "" if offset is None else str(offset)) + b","

    def rows(self, verdict: Verdict) -> tuple[bytes, ...]:
        facts = verdict.to_dict(self.lang)
        facets = (*("; ".join(facts[column]) for column in _FACET_COLUMNS), facts["area0"], facts["confidence"])
        facets += tuple("; ".join(facts[column]) for column in _LAST_COLUMNS)
        findings = [finding.to_dict(self.lang) for finding in self.shown(verdict)] or [{}]
        return tuple(
            _cells(verdict.status, *(finding.get(column, "") for column in _FINDING_COLUMNS), *facets) + b"\r\n"
            for finding in findings
        )


def _cells(*cells: str) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([inert(visible(cell)) for cell in cells])
    return line.getvalue().encode()


class _Text(_Options):
    """A paragraph for each record that has findings."""

    def _paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.coloured else text

    def heading(self, result: Result) -> bytes:
        title = result.title if len(result.title) <= _LONGEST_TITLE else result.title[: _LONGEST_TITLE - 1] + "…"
        lines = [self._paint(visible(f"{result.id}  {title}".rstrip()), "1")] if result.id else []
        if place := result.place:
            file, number, offset = place
            where = visible(_PLACES[offset is not None].say(self.lang).format(file=file, number=number, offset=offset))
            lines.append(f"  {self._paint(where, '2')}" if lines else self._paint(where, "1"))
        return "\n".join(lines).encode()

    def rows(self, verdict: Verdict) -> tuple[bytes, ...]:
        if not (findings := self.shown(verdict)):
            return ()
        lines = [""]
        if statement := verdict.facets.statement.say(self.lang):
            lines.append(f"  {statement}")
        width = severity_width(self.lang)
        for finding in findings:
            name = SEVERITY_NAMES[finding.severity].say(self.lang)
            severity = self._paint(name.ljust(width), _COLOURS[finding.severity])
            rule = self._paint(f"[{finding.rule}]", "2")
            lines.append(f"  {severity} {visible(finding.tag):3}  {visible(finding.text.say(self.lang))} {rule}")
            label = f"{_FIX.say(self.lang)}:"
            for line in finding.remedy.say(self.lang).splitlines():
                lines.append(f"{'':{width + 8}}{label} {visible(line)}")
                label = " " * len(label)
        return ("\n".join([*lines, "", ""]).encode(),)


def layout_for(format: str, lang: Lang, least: Severity, coloured: bool) -> Layout:
    if format == "jsonl":
        return _JsonLines(lang, least, coloured)
    return _Csv(lang, least, coloured) if format == "csv" else _Text(lang, least, coloured)
