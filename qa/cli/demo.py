"""`area0 demo`: the nightly job and both sites, on a sample catalogue."""

import os
import signal
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from qa.cli.options import Language, SolrUrl
from qa.language import Text

app = typer.Typer()

_OPENING = Text("Sample data: {nights} nights of a made-up catalogue.")
_NIGHT = Text("  {date}  {size} records, {errors} with errors")
_TO_SERVE = Text("To see the search page and the dashboards: area0 demo {flags}")


@app.command()
def demo(
    data: Annotated[Path, typer.Option(help="The demo's own folder, replaced each time.")] = Path("area0-demo"),
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.", show_default="8000")
    ] = None,
    serve: Annotated[
        bool | None, typer.Option(help="Serve until Ctrl+C.", show_default="on a terminal, or with --port")
    ] = None,
    solr: SolrUrl = None,
    lang: Language = None,
    airflow: Annotated[
        bool, typer.Option("--airflow", help="Put the last night through the nightly DAG, and show it in Airflow.")
    ] = False,
) -> None:
    """Run the nightly job on a sample catalogue, then serve its search page and dashboards."""
    from qa.cli.progress import show_warnings
    from qa.demo import nights, orchestrated
    from qa.demo.catalogue import NIGHTS
    from qa.pipeline import ending, summary
    from qa.settings.load import FILE_VARIABLE, load_settings
    from qa.solr.connection import local_solr
    from qa.store.layout import Layout
    from qa.web import report, server

    # The library's own settings could send sample records to its real Solr, and notices to its staff.
    for name in [name for name in os.environ if name.startswith("AREA0_")]:
        del os.environ[name]
    os.environ[FILE_VARIABLE] = str(nights.prepare(data.absolute()))
    settings = load_settings(lang=lang, solr={"url": solr}, web={"port": port})
    if serve is None:
        serve = port is not None or (sys.stdin.isatty() and sys.stdout.isatty())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    show_warnings()
    print(_OPENING.format(nights=NIGHTS).say(settings.lang), flush=True)
    with ExitStack() as running:
        running.callback(local_solr(settings.solr, settings.data).stop)
        last_night = running.enter_context(orchestrated.last_night(settings)) if airflow else None
        for run in nights.run_nights(settings, report.write_report, last_night):
            if run.outcome != "committed":
                break
            errors = run.figures.by_status.get("error", 0)
            night = _NIGHT.format(date=run.started.date(), size=run.figures.size, errors=errors)
            print(night.say(settings.lang), flush=True)
        print(f"\n{summary.headline(run, settings.lang)}.")
        print(summary.details(run, Layout(settings.data), settings.lang), flush=True)
        if run.cause:
            print(f"area0: {run.cause.say(settings.lang)}", file=sys.stderr)
        if last_night and serve:
            print(last_night.where_to_look().say(settings.lang), flush=True)
        if serve and run.outcome == "committed":  # without Solr, the dashboards still work
            server.serve(settings)
        elif not run.cause:
            print(_TO_SERVE.format(flags="--serve --airflow" if airflow else "--serve").say(settings.lang))
    raise typer.Exit(ending.exit_status(run))
