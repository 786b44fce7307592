"""`area0 check`: findings and facets, with no service needed."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from qa.cli.options import Encoding, Jobs, Language, Packs, Profile

app = typer.Typer()

_STDOUT = 1
_BROKEN_PIPE = 141  # as a shell reports a process that SIGPIPE ended


@app.command()
def check(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Exports or folders. - is standard input.")],
    format: Annotated[
        Literal["text", "jsonl", "csv"], typer.Option("--format", help="The shape of the output.")
    ] = "text",
    profile: Profile = None,
    packs: Packs = None,
    lang: Language = None,
    fail_on: Annotated[
        Literal["error", "warning", "never"], typer.Option(help="Exit with 1 on a finding of this severity or worse.")
    ] = "error",
    show: Annotated[
        Literal["error", "warning", "info"], typer.Option(help="The least severity that text and CSV list.")
    ] = "info",
    jobs: Jobs = None,
    encoding: Encoding = None,
    quarantine: Annotated[Path | None, typer.Option(help="Keep the bytes of unreadable records in this file.")] = None,
) -> None:
    """Check records and derive their facets."""
    gc.set_threshold(1_000_000)  # records make many small objects, and no cycles to collect
    from qa.cli.check_output import layout_for
    from qa.cli.check_stream import check_exports
    from qa.settings.load import load_settings

    settings = load_settings(
        lang=lang, jobs=jobs, check={"profile": profile, "packs": packs or None}, input={"encoding": encoding}
    )
    layout = layout_for(format, settings.lang, show, coloured=os.isatty(_STDOUT) and not os.environ.get("NO_COLOR"))
    try:
        # Not sys.stdout.buffer, which under PYTHONUNBUFFERED may write only a part and say nothing.
        with open(_STDOUT, "wb", closefd=False) as output:
            totals = check_exports(files, settings, layout, output, quarantine)
            if format == "text":
                output.write(totals.in_full(settings.lang).encode())
    except BrokenPipeError:
        raise typer.Exit(_BROKEN_PIPE) from None
    gc.freeze()  # or Python walks through every cache as it exits
    if format != "text":
        print(totals.in_one_line(settings.lang), file=sys.stderr)
    if fail_on != "never" and totals.any_at({"error", fail_on}):
        raise typer.Exit(1)
