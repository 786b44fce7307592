"""area0 decisions: decide once for every record with a pattern."""

from typing import TYPE_CHECKING, Annotated, Literal

import msgspec
import typer

from qa.cli.desk import AsJson, By, print_json, print_table, signature_of, snapshot_of, store_of
from qa.cli.options import Data, Language
from qa.errors import Area0Error
from qa.language import Lang, Text
from qa.settings.load import load_settings

if TYPE_CHECKING:
    from qa.store.decisions import Decision
    from qa.store.patterns import Example

app = typer.Typer()
decisions = typer.Typer(no_args_is_help=True, help="Decide on patterns: fix them, or keep them as your practice.")
app.add_typer(decisions, name="decisions")

Pattern = Annotated[str, typer.Argument(metavar="PATTERN", help="A key from `area0 decisions patterns`.")]

_PATTERN_HEADINGS = Text("Pattern|Records|Rule|Standing|Finding")
_HEADINGS = Text("No.|Pattern|Record|Decision|State|By|Note")
_NO_PATTERNS = Text("No record has such a finding.")
_NONE = Text("Nothing has been decided yet.")
_SAFE, _OPEN = Text("safe fix"), Text("undecided")
_CHOICES = {
    "fix": Text("fix", context="decision"),
    "always": Text("fix from now on"),
    "practice": Text("our practice"),
    "leave-out": Text("leave out"),
}
_STATES = {
    "active": Text("in force"),
    "superseded": Text("replaced"),
    "undone": Text("undone"),
}
_SIDE = Text("Side {number}: {remedy}")
_BY_HAND = Text("To be edited by hand: {remedy}")
_MADE = Text("Decision {number}: {choice}.")
_MADE_FOR_ONE = Text("Decision {number}, on record {id}: {choice}.")
_UNDONE = Text("Decision {number} is undone.")
_IN_BATCH = Text(
    "It is already in batch {number}. If that has been loaded, only its undo file can restore the records."
)


@decisions.command("patterns")
def list_patterns(
    rule: Annotated[str, typer.Option(help="Only those of this rule.", show_default=False)] = "",
    limit: Annotated[int, typer.Option(min=1, max=1_000_000, help="How many to list.")] = 20,
    as_json: AsJson = False,
    data: Data = None,
    lang: Language = None,
) -> None:
    """List the open patterns, those that harm patrons most first."""
    from qa.cli.report import check_spelling
    from qa.web.dashboard.catalogue import Catalogue
    from qa.web.dashboard.selection import Selection

    settings, chosen = load_settings(data=data, lang=lang), Selection(rule=rule)
    check_spelling(chosen.filters)
    snapshot = snapshot_of(store_of(settings))
    rows = Catalogue(snapshot).rows("patterns", chosen, settings.lang, limit=limit, offset=0)
    for row in rows:
        decision = snapshot.decisions.on(row["pattern"])
        row["decision"] = decision.choice if decision else None
        del row["total"]
    if as_json:
        print_json(rows)
    elif rows:
        table = (
            (
                row["pattern"],
                row["records"],
                row["rule"],
                _CHOICES.get(row["decision"], _SAFE if row["safe"] else _OPEN),
                row["message"],
            )
            for row in rows
        )
        print_table(_PATTERN_HEADINGS, table, settings.lang)
    else:
        print(_NO_PATTERNS.say(settings.lang))


@decisions.command()
def show(pattern: Pattern, data: Data = None, lang: Language = None) -> None:
    """Print a spread of a pattern's records, before and after each fix on offer."""
    from qa.marc.description import printable
    from qa.store import patterns

    settings = load_settings(data=data, lang=lang)
    snapshot = snapshot_of(store_of(settings))
    subject = patterns.subject(snapshot, pattern, [])
    print(printable(f"{subject.message.say(settings.lang)} [{subject.rule}]"))
    for example in patterns.spread(snapshot, pattern):
        print("", *map(printable, _before_and_after(example, settings.lang)), sep="\n")


def _before_and_after(example: "Example", lang: Lang) -> list[str]:
    from qa.enrich.changes import step
    from qa.marc.apply import apply

    lines = [f"{example.result.id}  {example.result.title}"]
    for number, (remedy, edits) in enumerate(example.sides, 1):
        lines.append("  " + _SIDE.format(number=number, remedy=remedy).say(lang))
        for change in step("", example.record, apply(example.record, edits)).changes:
            lines += [*(f"  - {field}" for field in change.removed), *(f"  + {field}" for field in change.added)]
    if not example.sides:
        lines.append("  " + _BY_HAND.format(remedy=example.finding.remedy).say(lang))
    return lines


@decisions.command()
def add(
    pattern: Pattern,
    choice: Annotated[
        Literal["fix", "always", "practice", "leave-out"],
        typer.Argument(
            metavar="CHOICE",
            help="fix: today's records. always: later ones too. practice: no fault here. leave-out: see --record.",
        ),
    ],
    side: Annotated[int, typer.Option(min=1, help="Which fix, where the finding offers two.")] = 1,
    record: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Decide for this record alone: fix or leave-out. Repeatable.")
    ] = None,
    spared: Annotated[
        list[str] | None, typer.Option("--except", metavar="ID", help="Leave this record out of the fix. Repeatable.")
    ] = None,
    note: Annotated[str, typer.Option(help="Why.", show_default=False)] = "",
    by: By = "",
    data: Data = None,
    lang: Language = None,
) -> None:
    """Decide on a pattern. It replaces an earlier decision on the same."""
    from qa.store import patterns
    from qa.store.decisions import Ruling, decide

    if record and (spared or choice not in ("fix", "leave-out")):
        raise Area0Error(Text("--record goes with fix or leave-out, and not with --except."))
    if choice == "leave-out" and not record:
        raise Area0Error(Text("Name the records to leave out with --record. To leave them all, choose practice."))
    if choice == "practice" and spared:
        raise Area0Error(Text("A practice holds for every record with the pattern, so --except cannot go with it."))
    settings = load_settings(data=data, lang=lang)
    store = store_of(settings)
    rulings = dict.fromkeys(record or [""], Ruling(choice, side - 1 if choice in ("fix", "always") else 0))
    rulings |= dict.fromkeys(spared or (), Ruling("leave-out"))
    subject = patterns.subject(snapshot_of(store), pattern, record or spared or [])
    for made in decide(store.layout, subject, rulings, signature_of(by), note):
        said = _MADE_FOR_ONE if made.id else _MADE
        print(said.format(number=made.number, id=made.id, choice=_CHOICES[made.choice]).say(settings.lang))


@decisions.command()
def undo(
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="The decision's, from `area0 decisions list`.")],
    by: By = "",
    data: Data = None,
    lang: Language = None,
) -> None:
    """Undo a decision. The one that it replaced holds again."""
    from qa.store import decisions as decided
    from qa.store.batches import Shelf

    settings = load_settings(data=data, lang=lang)
    layout = store_of(settings).layout
    decided.undo(layout, number, signature_of(by))
    print(_UNDONE.format(number=number).say(settings.lang))
    for batch in Shelf(layout).followed():
        if number in batch.latest.decisions:
            print(_IN_BATCH.format(number=batch.number).say(settings.lang))


@decisions.command("list")
def list_decisions(as_json: AsJson = False, data: Data = None, lang: Language = None) -> None:
    """List every decision, with who made it and when."""
    from qa.pipeline.batch_note import signature
    from qa.store.decisions import InForce, history

    settings = load_settings(data=data, lang=lang)
    made = history(store_of(settings).layout)
    in_force = InForce(made)

    def state(decision: "Decision") -> str:
        return "undone" if decision.undone else "active" if decision in in_force else "superseded"

    if as_json:
        print_json(
            [
                {
                    "number": each.number,
                    "pattern": each.subject.keys[-1],
                    "rule": each.subject.rule,
                    "message": each.subject.message.say(settings.lang),
                    "id": each.id or None,
                    "choice": each.choice,
                    "side": each.side + 1 if each.remedy else None,
                    "note": each.note,
                    "state": state(each),
                    "made": msgspec.to_builtins(each.made),
                    "undone": msgspec.to_builtins(each.undone),
                }
                for each in made
            ]
        )
    elif made:
        rows = (
            (d.number, d.subject.keys[-1], d.id, _CHOICES[d.choice], _STATES[state(d)], signature(d.made), d.note)
            for d in made
        )
        print_table(_HEADINGS, rows, settings.lang)
    else:
        print(_NONE.say(settings.lang))
