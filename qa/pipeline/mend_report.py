"""What `area0 enrich` tells: a diff for each record, totals by rule, and a table of every change and loss."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, get_args

from qa.enrich.changes import Note
from qa.language import Lang, Text
from qa.marc.record import Field
from qa.pipeline.mend import Fate, Handled, Written
from qa.spreadsheet import inert

COLUMNS = ("id", "title", "file", "record", "outcome", "rule", "before", "after", "note")
_EXAMPLES = 3

_READ = Text("Records read")
_FATES: dict[Fate, Text] = {
    "changed": Text("changed"),
    "unchanged": Text("unchanged"),
    "passed": Text("deleted, suppressed or not bibliographic"),
    "deletion": Text("deletion notices, which hold no record"),
    "unreadable": Text("unreadable", context="records"),
}
_BY_RULE = Text("Records changed, by rule")
_NOTES = {"lost": Text("Detail lost"), "held": Text("Left as it was")}
_FILES = {
    "output": Text("Records written to {path}: {records}"),
    "undo": Text("Originals kept in {path}: {records}"),
    "too-long": Text("Too long for ISO 2709, and written to {path} instead: {records}"),
    "unreadable": Text("Unreadable, and kept as they were in {path}: {records}"),
}
_REPAIRED = Text("  with a damaged structure or a wrong Leader/09 put right: {records}")
_DRY_RUN = Text("Dry run: no records were written.")


def diff(handled: Handled, lang: Lang) -> Iterator[str]:
    """Nothing for a record about which there is nothing to say."""
    if not (handled.changes or handled.notes):
        return
    yield f"@@ {handled.id}  {handled.title}  ({handled.place and handled.place.text.say(lang)})"
    for change in handled.changes:
        yield f"# {change.rule}"
        yield from (f"- {field}" for field in change.removed)
        yield from (f"+ {field}" for field in change.added)
    yield from (f"! {note.rule}: {note.text.say(lang)}" for note in handled.notes)
    yield ""


def rows(handled: Handled, lang: Lang) -> Iterator[list[str]]:
    """The record's lines in the CSV report."""

    def row(outcome: str, rule: str, before: Iterable[Field], after: Iterable[Field], note: str) -> list[str]:
        file, number = handled.place[:2] if handled.place else ("", "")
        fields = ("\n".join(map(str, side)) for side in (before, after))
        return [inert(cell) for cell in (handled.id, handled.title, file, str(number), outcome, rule, *fields, note)]

    yield from (row("changed", change.rule, change.removed, change.added, "") for change in handled.changes)
    yield from (row(note.kind, note.rule, (), (), note.text.say(lang)) for note in handled.notes)
    if handled.unreadable:
        yield row("unreadable", "", (), (), handled.unreadable.reason.say(lang))


class Totals:
    """Each count is of records."""

    def __init__(self) -> None:
        self.fates: Counter[Fate] = Counter()
        self.rules: Counter[str] = Counter()
        self.notes: Counter[Note] = Counter()
        self._examples: dict[Note, list[str]] = {}

    def add(self, handled: Handled) -> None:
        self.fates[handled.fate] += 1
        for rule in dict.fromkeys([change.rule for change in handled.changes]):
            self.rules[rule] += 1
        for note in handled.notes:
            self.notes[note] += 1
            if self.notes[note] <= _EXAMPLES:
                self._examples.setdefault(note, []).append(handled.id)

    def lines(self, files: list[Written], lang: Lang) -> Iterator[str]:
        yield f"{_READ.say(lang)}: {self.fates.total()}"
        yield from (f"{self.fates[fate]:>9}  {words.say(lang)}" for fate, words in _FATES.items() if self.fates[fate])
        if self.rules:
            yield f"{_BY_RULE.say(lang)}:"
            yield from (f"{count:>9}  {rule}" for rule, count in self.rules.most_common())
        for kind, heading in _NOTES.items():
            if notes := [(note, count) for note, count in self.notes.most_common() if note.kind == kind]:
                yield f"{heading.say(lang)}:"
            for note, count in notes:
                examples = ", ".join(self._examples[note]) + (", ..." if count > _EXAMPLES else "")
                yield f"{count:>9}  {note.rule}: {note.text.say(lang)} ({examples})"
        for file in files:
            yield _FILES[file.role].format(path=file.path, records=file.records).say(lang)
            if file.repaired:
                yield _REPAIRED.format(records=file.repaired).say(lang)
        if not files:
            yield _DRY_RUN.say(lang)

    def to_dict(self, files: list[Written], lang: Lang) -> dict[str, Any]:
        return {
            "read": self.fates.total(),
            **{fate: self.fates[fate] for fate in get_args(Fate)},
            "rules": dict(self.rules.most_common()),
            **{
                kind: [
                    {"rule": note.rule, "note": note.text.say(lang), "records": count}
                    for note, count in self.notes.most_common()
                    if note.kind == kind
                ]
                for kind in _NOTES
            },
            "files": [{"role": file.role, "path": str(file.path), "records": file.records} for file in files],
        }
