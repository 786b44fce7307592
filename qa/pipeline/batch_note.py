"""The note that goes with a batch: how to load it, who decided what, and each change."""

from collections.abc import Iterator, Mapping, Sequence

from qa.language import Lang, Text, figure
from qa.marc.description import printable
from qa.rules.registry import find_rule
from qa.store.batches import Batch, Hold, Member, Obstacle
from qa.store.decisions import Decision, Signature

HOLDS: dict[Hold, Text] = {
    "changed": Text("What it says of the item has changed since the fix was chosen."),
    "absent": Text("The fresh export does not have it."),
    "undecided": Text("Its fix is no longer wanted: a decision or a waiver has changed."),
    "damaged": Text("The export lost some of its letters, so loading it back would spoil the record."),
    "unfixable": Text("Edit it by hand: the fix would bring out another fault, or would not cure this one."),
}
OBSTACLES: dict[Obstacle, Text] = {
    "withdrawn": Text("It has been withdrawn."),
    "done": Text("It has nothing left to load."),
    "outdated": Text(
        "Some of its records have changed since it was made, and loading its file now could undo those changes. "
        "Make it again for the records that still need it."
    ),
    "reconsidered": Text(
        "A decision behind it has changed. Make it again or, if it is loaded already, load its undo file."
    ),
}
_TITLE = Text("Batch {number}, made by {who}")
_AGAIN = Text("Batch {number}, made again by {who}")
_FROM_RUN = Text("Its records are those of run {run}.")
_FROM_EXPORT = Text("Its records are those of {file}.")
_SIZE = Text("Records changed: {records}. Records that become findable: {gain}.")
_LOADING = Text(
    "Load the file so that it replaces the records with the same ids, and adds no items. It holds whole records, so it "
    "would undo any edit made since they were exported: if in doubt, make the batch again from a fresh export. The "
    "undo file holds the same records as they were."
)
_CHANGES = Text("What it changes")
_DECISIONS = Text("Decisions")
_HELD = Text("Held back")
_RECORDS = Text("Record by record")
_COUNT = Text.plural("{count} record", "{count} records")


def signature(made: Signature) -> str:
    return f"{printable(made.by)}, {made.when.astimezone():%Y-%m-%d %H:%M}"


def rule_title(id: str, lang: Lang) -> str:
    return f"{rule.title.say(lang)} [{id}]" if (rule := find_rule(id)) else id


def heading(batch: Batch, lang: Lang) -> list[str]:
    edition = batch.latest
    lines = (
        (_AGAIN if len(batch.editions) > 1 else _TITLE).format(number=batch.number, who=signature(edition.made)),
        _FROM_EXPORT.format(file=printable(edition.fresh)) if edition.fresh else _FROM_RUN.format(run=edition.run),
        _SIZE.format(records=figure(edition.records), gain=figure(edition.gain)),
    )
    return [line.say(lang) for line in lines]


def note(batch: Batch, members: Sequence[Member], decisions: Mapping[Decision, int], lang: Lang) -> str:
    """`decisions` counts the records that each one changes."""

    def records(count: int) -> str:
        return _COUNT.format(count=count).say(lang)

    sections = {
        _CHANGES: [f"{records(n)}: {rule_title(rule, lang)}" for rule, n in batch.latest.rules.items()],
        _DECISIONS: [line for each, n in decisions.items() for line in _decision(each, records(n), lang)],
        _HELD: [f"{printable(each.id)}: {HOLDS[each.held].say(lang)}" for each in members if each.held],
        _RECORDS: [line for each in members if not each.held for line in _changes(each)],
    }
    lines = [*heading(batch, lang), "", _LOADING.say(lang)]
    for title, body in sections.items():
        if body:
            lines += ["", title.say(lang), "-" * len(title.say(lang)), *body]
    return "\n".join(lines) + "\n"


def _decision(decision: Decision, records: str, lang: Lang) -> Iterator[str]:
    yield f"{decision.number}. {signature(decision.made)} ({records})"
    for words in (
        decision.subject.message.say(lang),
        decision.subject.remedies[decision.side].say(lang),
        decision.note,
    ):
        if words:
            yield f"  {printable(words)}"


def _changes(member: Member) -> Iterator[str]:
    yield f"{printable(member.id)}  {member.title}"
    yield from (f"  - {printable(str(field))}" for field in member.removed)
    yield from (f"  + {printable(str(field))}" for field in member.added)
