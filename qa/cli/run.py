"""area0 run: the whole nightly job."""

import gc
import json
import signal
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from qa.cli.options import Data, Encoding, Jobs, Language, Packs, Profile, SolrUrl
from qa.errors import Area0Error
from qa.language import Text
from qa.settings.load import load_settings
from qa.settings.model import Settings

app = typer.Typer()

Sources = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[SOURCE]...",
        help="Files, a drop folder, or an sftp://, https://, oai+https:// or sru+https:// address. "
        "Default: source.locations and source.deltas.",
    ),
]
Delta = Annotated[bool, typer.Option("--delta", help="Apply changes, instead of replacing the catalogue.")]
Delete = Annotated[list[Path] | None, typer.Option("--delete", help="A file of ids to delete. Repeatable.")]
Force = Annotated[bool, typer.Option("--force", help="Publish even if a gate's limit is passed.")]
NoIndex = Annotated[bool, typer.Option("--no-index", help="Check and report, and leave Solr alone.")]
Rebuild = Annotated[bool, typer.Option("--rebuild", help="Judge the stored records again, into a new index.")]


def write_report(settings: Settings, path: Path) -> None:
    from qa.web import report

    report.write_report(settings, path)


def _prepare_report(settings: Settings) -> None:
    from qa.web import report

    report.prepare(settings)


@app.command()
def run(
    sources: Sources = None,
    data: Data = None,
    delta: Delta = False,
    delete: Delete = None,
    force: Force = False,
    solr: SolrUrl = None,
    no_index: NoIndex = False,
    rebuild: Rebuild = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as one JSON object.")] = False,
    profile: Profile = None,
    packs: Packs = None,
    lang: Language = None,
    jobs: Jobs = None,
    encoding: Encoding = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what the run would do, and change nothing.")] = False,
) -> None:
    """Fetch, check, index, publish and report. Exit status 1: a gate refused the run; 2: it could not be done."""
    if no_index and solr:
        raise Area0Error(Text("--solr and --no-index contradict each other. Give one of them."))
    settings = load_settings(
        data=data,
        lang=lang,
        jobs=jobs,
        solr={"url": solr},
        check={"profile": profile, "packs": packs or None},
        input={"encoding": encoding},
    )
    if not (sources or rebuild or (delete and delta) or settings.source.locations or settings.source.deltas):
        if delete:
            raise Area0Error(Text("To delete from the current catalogue, add --delta."))
        raise Area0Error(
            Text("No export was named. Give a file, folder or address, or set source.locations in area0.toml.")
        )

    gc.set_threshold(200_000)  # records make many small objects, and no cycles to collect
    from qa.cli.progress import showing_progress
    from qa.marc.description import printable
    from qa.pipeline import ending, nightly, summary
    from qa.pipeline.rehearsal import rehearse
    from qa.pipeline.request import Request
    from qa.solr.server import check_address
    from qa.store.layout import Layout

    if solr:
        check_address(solr)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a run that is stopped says so
    with showing_progress(settings) as progress:
        if dry_run:
            done = rehearse(settings, Request(sources or (), delete or (), delta, rebuild, force), progress)
        else:
            done = nightly.run(
                settings,
                sources or (),
                delta=delta,
                force=force,
                index=not no_index,
                rebuild=rebuild,
                deletions=delete or (),
                report=write_report,
                prepare_report=partial(_prepare_report, settings),
                progress=progress,
            )
    gc.freeze()  # or Python walks through every cache as it exits
    if as_json:
        outcome = "dry-run" if done.outcome == "running" else done.outcome
        print(json.dumps(done.to_dict() | {"outcome": outcome, "dry_run": dry_run}))
    elif dry_run:
        print(summary.rehearsal(done, settings.lang))
    else:
        print(summary.headline(done, settings.lang) + ".")
        if details := summary.details(done, Layout(settings.data), settings.lang):
            print(details)
    if done.cause:
        sys.stdout.flush()
        print(f"area0: {printable(done.cause.say(settings.lang))}", file=sys.stderr)
    raise typer.Exit(ending.exit_status(done))
