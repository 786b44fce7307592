"""The entry point: finds the command, and turns failures into one message and exit status 2."""

import os
import sys
from importlib import import_module
from itertools import takewhile
from pathlib import Path
from typing import Annotated

import typer

from qa.errors import Area0Error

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
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_show_version)] = False,
) -> None:
    """Check MARC 336/337/338 against the coded data and ISBD Area 0, and index clean facets into Solr."""
    if config:
        os.environ["AREA0_CONFIG"] = str(config.resolve())  # so that child processes read the same file


def _config_first(arguments: list[str]) -> list[str]:
    """--config belongs before the command, but is as often typed after it."""
    for at, word in enumerate(takewhile("--".__ne__, arguments)):
        if word.startswith("--config="):
            return ["--config", word.removeprefix("--config="), *arguments[:at], *arguments[at + 1 :]]
        if word == "--config" and at + 1 < len(arguments):
            return [word, arguments[at + 1], *arguments[:at], *arguments[at + 2 :]]
    return arguments


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(callback=_options, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    words = arguments[2:] if arguments[:1] == ["--config"] else arguments
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        app.add_typer(import_module(f"qa.cli.{name}").app)
    return app


def main() -> None:
    arguments = _config_first(sys.argv[1:])
    try:
        _application(arguments)(arguments, prog_name="area0")
    except Area0Error as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _fail(message: str) -> None:
    print(f"area0: {message}", file=sys.stderr)
    sys.exit(2)
