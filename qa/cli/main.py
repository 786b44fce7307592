"""The entry point: finds the command, and turns failures into one message and exit status 2."""

import os
import sys
from importlib import import_module
from itertools import takewhile
from pathlib import Path
from typing import Annotated, Any

import typer

from qa.cli.options import Language
from qa.cli.speech import choose_language
from qa.cli.typer_words import translate
from qa.errors import Area0Error, failure_of
from qa.language import spoken
from qa.locale import catalogues

# Each is a module of qa.cli with a Typer `app`. Only the one called is imported, so that `check` starts fast.
COMMANDS = (
    "check",
    "run",
    "status",
    "serve",
    "report",
    "enrich",
    "demo",
    "init",
    "rules",
    "explain",
    "evaluate",
    "learn",
    "waivers",
    "decisions",
    "batches",
    "opac",
    "languages",
    "solr",
    "airflow",
    "step",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"area0 {version('area0')}")
        raise typer.Exit


def _options(
    config: Annotated[Path | None, typer.Option(help="The settings file.", show_default="area0.toml")] = None,
    lang: Language = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_show_version)] = False,
) -> None:
    """Check MARC 336/337/338 against the coded data and ISBD Area 0, and index clean facets into Solr."""
    if config:
        os.environ["AREA0_CONFIG"] = str(config.resolve())  # so that child processes read the same file
    if lang:
        if not catalogues.known(lang):
            from qa.settings.load import load_settings

            load_settings(lang=lang)  # which says what is wrong: the code, or the file that should supply it
        os.environ["AREA0_LANG"] = lang


def _taken(option: str, arguments: list[str]) -> tuple[str | None, list[str]]:
    """The option's value, and the other arguments."""
    for at, word in enumerate(takewhile("--".__ne__, arguments)):
        if word.startswith(f"{option}="):
            return word.partition("=")[2], [*arguments[:at], *arguments[at + 1 :]]
        if word == option and at + 1 < len(arguments):
            return arguments[at + 1], [*arguments[:at], *arguments[at + 2 :]]
    return None, arguments


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(callback=_options, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        app.add_typer(import_module(f"qa.cli.{name}").app)
    return app


def command_for(arguments: list[str]) -> Any:
    """With the one command that the arguments name, or else with all."""
    return typer.main.get_command(_application(arguments))


def main() -> None:
    # These two belong before the command, but are as often typed after it.
    config, arguments = _taken("--config", sys.argv[1:])
    flag, arguments = _taken("--lang", arguments)
    lang = choose_language(flag, config)
    command = command_for(arguments)
    if lang != catalogues.ENGLISH or catalogues.is_reworded(lang):
        translate(command)
    first = [f"{option}={value}" for option, value in (("--config", config), ("--lang", flag)) if value is not None]
    try:
        command([*first, *arguments], prog_name="area0")
    except (Area0Error, OSError) as error:
        _fail(spoken(failure_of(error)))


def _fail(message: str) -> None:
    print(f"area0: {message}", file=sys.stderr)
    sys.exit(2)
