"""area0 step: one step of a run, for a scheduler. Each prints one JSON object."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from qa.cli.run import Delete, Delta, Force, NoIndex, Rebuild, Sources, write_report
from qa.errors import Area0Error
from qa.settings.load import load_settings
from qa.settings.model import Settings

if TYPE_CHECKING:
    from qa.store.runs import Run

app = typer.Typer()
steps = typer.Typer(no_args_is_help=True, help="One step of a run, as the Airflow tasks call it.")
app.add_typer(steps, name="step", hidden=True)

Launch = Annotated[str, typer.Option(help="The scheduler's own name for this run.")]
Number = Annotated[int, typer.Argument(metavar="RUN", help="The number that `begin` printed.")]


@contextmanager
def _step() -> Iterator[Settings]:
    from qa.cli.progress import show_warnings
    from qa.pipeline.ending import cause_of
    from qa.pipeline.gates import Refused

    show_warnings()
    try:
        yield load_settings()
    except (Area0Error, OSError) as error:
        refused = isinstance(error, Refused)
        _give_up(cause_of(error).en, 1 if refused else 2, final=refused)


def _give_up(cause: str, status: int, *, final: bool) -> NoReturn:
    """`final` tells the scheduler that the run has ended, so that another try cannot help."""
    print(json.dumps({"error": cause, "final": final}))
    typer.echo(f"area0: {cause}", err=True)
    raise typer.Exit(status) from None


def _print(run: "Run") -> None:
    print(json.dumps(run.to_dict()))


@steps.command()
def begin(
    launch: Launch,
    sources: Sources = None,
    delta: Delta = False,
    delete: Delete = None,
    force: Force = False,
    no_index: NoIndex = False,
    rebuild: Rebuild = False,
    chunk_size: Annotated[int, typer.Option(min=1, help="About how many records one `check` step gets.")] = 50_000,
) -> None:
    """Fetch the export and cut it into chunks."""
    from qa.pipeline import stepwise
    from qa.pipeline.steps import Request

    with _step() as settings:
        request = Request(sources or (), delete or (), delta, rebuild, force, not no_index)
        run, chunks = stepwise.begin(settings, request, launch, chunk_size)
        print(json.dumps({"run": run.number, "chunks": list(range(chunks))}))


@steps.command()
def check(number: Number, chunk: int) -> None:
    """Check one chunk. Chunks may be checked at once, on different machines."""
    from qa.pipeline import stepwise

    with _step() as settings:
        print(json.dumps({"read": stepwise.check(settings, number, chunk)}))


@steps.command()
def merge(number: Number) -> None:
    """Merge the chunks and apply the gates."""
    from qa.pipeline import stepwise

    with _step() as settings:
        _print(stepwise.merge(settings, number))


@steps.command()
def index(number: Number) -> None:
    """Bring the standby index to this run."""
    from qa.pipeline import stepwise

    with _step() as settings:
        run, no_solr = stepwise.index(settings, number)
        print(json.dumps(run.to_dict() | {"no_solr": no_solr and no_solr.en}))


@steps.command()
def publish(number: Number) -> None:
    """Commit the run, then switch the index."""
    from qa.pipeline import stepwise

    with _step() as settings:
        _print(stepwise.publish(settings, number))


@steps.command()
def report(number: Number) -> None:
    """Write the report and the exports, and send the notice."""
    from qa.pipeline import stepwise

    with _step() as settings:
        run = stepwise.report(settings, number, write_report)
        if run.cause:
            _give_up(run.cause.en, 2, final=True)
        _print(run)


@steps.command()
def inspect(
    files: list[str],
    report: Annotated[Path, typer.Option(help="The HTML report to write.")],
    limits: Annotated[str, typer.Option("--thresholds", help="The limits, as a JSON object.")] = "{}",
    delta: Annotated[bool, typer.Option("--delta", help="The files hold only changes.")] = False,
) -> None:
    """Check files against thresholds, with no store and no Solr."""
    from qa.pipeline import thresholds

    with _step() as settings:
        parsed = thresholds.Thresholds.parse(limits)
        print(json.dumps(thresholds.inspect(settings, files, parsed, report, write_report, delta=delta)))


@steps.command()
def fail(launch: Launch, cause: Annotated[str, typer.Option(help="Used if no step recorded a cause.")] = "") -> None:
    """Record that the run failed, free its files and send the notice."""
    from qa.pipeline import stepwise

    with _step() as settings:
        run = stepwise.fail(settings, launch, cause)
        print(json.dumps(run.to_dict() if run else {"run": None}))
