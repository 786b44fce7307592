"""`area0 init`: write a commented settings file."""

import os
from pathlib import Path
from typing import Annotated

import typer

from qa.errors import Area0Error
from qa.language import Text, spoken, spoken_language

app = typer.Typer()


@app.command()
def init(
    preset: Annotated[
        str | None, typer.Option(help="Your library system: koha, alma, folio, sierra, aleph or symphony.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that is already there.")] = False,
) -> None:
    """Write a commented area0.toml."""
    from qa.settings.load import DEFAULT_FILE, FILE_VARIABLE
    from qa.settings.presets import find_preset
    from qa.settings.template import settings_file

    chosen = find_preset(preset) if preset else None
    text, path = settings_file(chosen, spoken_language()), Path(os.environ.get(FILE_VARIABLE) or DEFAULT_FILE)
    try:
        with path.open("w" if force else "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise Area0Error(Text("{path} is already there. Add --force to replace it.").format(path=path)) from None
    if chosen:
        said = Text("Wrote {path} for {system}. {advice}")
        print(spoken(said.format(path=path, system=chosen.system, advice=Text(chosen.advice))))
    else:
        print(spoken(Text("Wrote {path}.").format(path=path)))
