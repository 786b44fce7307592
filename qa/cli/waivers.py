"""area0 waivers: silence a finding that a cataloguer has judged."""

from datetime import datetime
from typing import Annotated

import msgspec
import typer

from qa.cli.desk import login_name, print_json, print_table, store_of
from qa.cli.options import Data, Language
from qa.language import Text
from qa.settings.load import load_settings

app = typer.Typer()
waivers = typer.Typer(no_args_is_help=True, help="Silence a finding until its record's evidence changes.")
app.add_typer(waivers, name="waivers")

Id = Annotated[str, typer.Argument(metavar="ID", help="The record's id.")]
Rule = Annotated[str, typer.Argument(metavar="RULE", help="The finding's rule.")]

_ADDED = Text("Waived {rule} on record {id}.")
_REMOVED = Text("Removed the waiver of {rule} on record {id}.")
_NONE = Text("There are no waivers.")
_HEADINGS = Text("Record|Rule|State|Expires|By|Reason")
_STATES = {
    "active": Text("active"),
    "expired": Text("expired"),
    "lapsed": Text("lapsed"),
}


@waivers.command()
def add(
    id: Id,
    rule: Rule,
    reason: Annotated[str, typer.Option(help="Why the record is right as it is.")],
    expires: Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Its last day.")] = None,
    by: Annotated[str, typer.Option(help="Who judged it.", show_default="your login name")] = "",
    data: Data = None,
    lang: Language = None,
) -> None:
    """Waive a record's findings under one rule."""
    settings = load_settings(data=data, lang=lang)
    store_of(settings).waive(id, rule, reason, expires.date() if expires else None, by or login_name())
    print(_ADDED.format(id=id, rule=rule).say(settings.lang))


@waivers.command()
def remove(id: Id, rule: Rule, data: Data = None, lang: Language = None) -> None:
    """Let the finding count again."""
    settings = load_settings(data=data, lang=lang)
    store_of(settings).unwaive(id, rule)
    print(_REMOVED.format(id=id, rule=rule).say(settings.lang))


@waivers.command("list")
def show(
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON array.")] = False,
    data: Data = None,
    lang: Language = None,
) -> None:
    """List the waivers: active, expired, or lapsed because the record changed."""
    settings = load_settings(data=data, lang=lang)
    snapshot = store_of(settings).snapshot()
    found = snapshot.waivers() if snapshot else []
    if as_json:
        print_json([msgspec.to_builtins(waiver) | {"state": state} for waiver, state in found])
    elif not found:
        print(_NONE.say(settings.lang))
    else:
        rows = ((each.id, each.rule, _STATES[state], each.expires or "", each.by, each.reason) for each, state in found)
        print_table(_HEADINGS, rows, settings.lang)
