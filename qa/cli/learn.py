"""`area0 learn`: a profile of the library's item types and habits, from its own records."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from qa.cli.options import Encoding, Language, Profile
from qa.errors import Area0Error, system_reason
from qa.language import Text, figure

app = typer.Typer()


@app.command()
def learn(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Exports or folders. - is standard input.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The profile to write, such as local.toml.")],
    profile: Profile = None,
    lang: Language = None,
    encoding: Encoding = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a profile that is already there.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Learn what your item types mean, and your cataloguers' habits, from the records that have 336-338."""
    from qa.cli.learn_profile import profile_text
    from qa.cli.learn_text import as_text
    from qa.evidence.learning.lesson import learn as learn_from
    from qa.marc.reader import entries
    from qa.rules.profile import BUILT_IN, load_profile
    from qa.settings.load import load_settings
    from qa.settings.presets import presets

    settings = load_settings(lang=lang, check={"profile": profile}, input={"encoding": encoding})
    parent = settings.check.profile
    base = load_profile(parent)
    _refuse_overwriting(output, parent, force)
    likely = [place for preset in presets().values() for place in preset.input.get("item_types", ())]
    lesson = learn_from(entries(files, settings.input), base.aliases, base.local(settings.input), likely)
    if not (lesson.recorded or lesson.item_types):
        raise Area0Error(
            Text(
                "There is nothing to learn from: none of the {bibliographic} bibliographic records has a 336, "
                "337 or 338 (UNIMARC 181-183), or an item type. If yours have item types, name their place in "
                "item_types under [input]."
            ).format(bibliographic=figure(lesson.bibliographic))
        )
    extends = parent if parent in BUILT_IN else os.path.relpath(Path(parent).expanduser(), output.parent)
    _write(output, profile_text(lesson, extends, settings.lang))
    typer.echo(json.dumps(lesson.to_dict()) if as_json else as_text(lesson, output, settings.lang))


def _refuse_overwriting(output: Path, parent: str, force: bool) -> None:
    """Before anything is read, which may take minutes."""
    from qa.rules.profile import BUILT_IN
    from qa.tomlfile import read_toml

    if output.suffix != ".toml":
        raise Area0Error(Text("{output}: the name of a profile ends in .toml.").format(output=output))
    if not output.parent.is_dir():
        raise Area0Error(
            Text("{output} cannot be written: there is no folder {folder}.").format(output=output, folder=output.parent)
        )
    if not output.exists():
        return
    folder = Path()
    while parent not in BUILT_IN:
        path = folder / Path(parent).expanduser()
        if path.samefile(output):
            raise Area0Error(
                Text(
                    "{output} is the profile in use, or one that it extends. Write another file, which will "
                    "extend it and so keep your edits; or start afresh from another profile, as with --profile "
                    "auto --force."
                ).format(output=output)
            )
        folder, parent = path.parent, read_toml(path).get("extends", "auto")
    if not force:
        raise Area0Error(
            Text("{output} is already there, and may have been edited. Add --force to replace it.").format(
                output=output
            )
        )


def _write(output: Path, text: str) -> None:
    """Whole or not at all, since a nightly run may be reading it."""
    draft = output.with_name(f".{output.name}.{os.getpid()}.part")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(output)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise Area0Error(
            Text("{output} cannot be written: {reason}.").format(output=output, reason=system_reason(error))
        ) from None
