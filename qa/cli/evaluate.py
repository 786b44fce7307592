"""`area0 evaluate`: how far inference can be trusted on a library's own records."""

import json
from typing import Annotated

import typer

from qa.cli.options import Encoding, Language, Profile

app = typer.Typer()


@app.command()
def evaluate(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Exports or folders. - is standard input.")],
    profile: Profile = None,
    lang: Language = None,
    encoding: Encoding = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Hide the 336-338 that records have, infer them, and show the agreement."""
    from qa.cli.evaluate_text import as_text
    from qa.evidence.evaluation import evaluate_entries
    from qa.marc.identity import Identity
    from qa.marc.reader import entries
    from qa.rules.profile import load_profile
    from qa.settings.load import load_settings

    settings = load_settings(lang=lang, check={"profile": profile}, input={"encoding": encoding})
    chosen = load_profile(settings.check.profile)
    read, local = entries(files, settings.input), chosen.local(settings.input)
    evaluation = evaluate_entries(read, Identity(settings.input), chosen.aliases, local)
    typer.echo(json.dumps(evaluation.to_dict()) if as_json else as_text(evaluation, settings.lang))
