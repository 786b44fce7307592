"""`area0 rules`: what is checked, and how gravely under a profile."""

import json
from typing import Annotated, Any, Literal

import typer

from qa.cli.options import Language, Packs, Profile
from qa.language import Lang, Text

app = typer.Typer()

_OFF = Text("off")
_NOT_CHOSEN = Text("add with --pack {name}")
_CLOSING = Text(
    "{on} of {all} rules run under the profile {profile}. `area0 explain RULE` gives the reason and an example."
)
_PLUG_INS = Text("Other packs installed: {names}.")


@app.command()
def rules(
    profile: Profile = None,
    pack: Packs = None,
    lang: Language = None,
    format: Annotated[
        Literal["text", "json", "markdown"], typer.Option(help="markdown is the whole reference, for any profile.")
    ] = "text",
) -> None:
    """List the rules, with their severity under the profile and whom they concern."""
    from qa.rules import registry
    from qa.rules.profile import load_profile
    from qa.rules.reference import markdown
    from qa.settings.load import load_settings

    settings = load_settings(lang=lang, check={"profile": profile, "packs": pack or None})
    if format == "markdown":
        typer.echo(markdown(settings.lang), nl=False)
        return
    chosen = load_profile(settings.check.profile, settings.check.packs)
    packs = {name: registry.pack(name) for name in (*registry.BUILT_IN_PACKS, *chosen.packs)}
    families = [*((None, family) for family in registry.families()), *packs.items()]
    rows = [
        {
            "id": rule.id,
            "severity": chosen.severity(rule) or rule.severity,
            "on": chosen.runs(rule) and name in (None, *chosen.packs),
            "concerns": rule.concerns,
            "family": family.name,
            "family_title": family.title.say(settings.lang),
            "pack": name,
            "title": rule.title.say(settings.lang),
            "reason": rule.reason.say(settings.lang),
            "clause": rule.clause,
            "fails": rule.fails,
            "passes": rule.passes,
        }
        for name, family in families
        for rule in family.rules
    ]
    if format == "json":
        typer.echo(json.dumps(rows, ensure_ascii=False, indent=2))
        return
    typer.echo(_as_text(rows, chosen.packs, settings.lang))
    closing = _CLOSING.format(on=sum(1 for row in rows if row["on"]), all=len(rows), profile=chosen.name)
    typer.echo(closing.say(settings.lang))
    if others := [name for name in registry.pack_names() if name not in packs]:
        typer.echo(_PLUG_INS.format(names=", ".join(others)).say(settings.lang))


def _as_text(rows: list[dict[str, Any]], packs: tuple[str, ...], lang: Lang) -> str:
    from itertools import groupby

    from qa.rules.finding import SEVERITY_NAMES, severity_width
    from qa.rules.rule import CONCERN_NAMES

    width = max(len(row["id"]) for row in rows)
    lines = []
    for (title, pack), members in groupby(rows, lambda row: (row["family_title"], row["pack"])):
        note = f" ({_NOT_CHOSEN.format(name=pack).say(lang)})" if pack and pack not in packs else ""
        lines.append(typer.style(title, bold=True) + note)
        for row in members:
            level = (SEVERITY_NAMES[row["severity"]] if row["on"] else _OFF).say(lang)
            whom = CONCERN_NAMES[row["concerns"]].say(lang)
            lines.append(f"  {row['id']:{width}}  {level:{severity_width(lang)}}  {row['title']} ({whom})")
        lines.append("")
    return "\n".join(lines)
