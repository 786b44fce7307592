"""The run for a scheduler: each step in its own process, on any machine that mounts the store."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from math import ceil
from pathlib import Path
from shutil import rmtree
from typing import get_args

import msgspec
import pyarrow as pa

from qa.errors import Area0Error
from qa.language import Text, verbatim
from qa.pipeline import ending
from qa.pipeline.gates import Refused
from qa.pipeline.outputs import Report
from qa.pipeline.steps import Plan, Request, Steps
from qa.pipeline.tasks import BATCH, Task
from qa.settings.model import Settings
from qa.store.layout import Layout, replacing
from qa.store.ledger import Ledger, killed
from qa.store.manifest import decoded, encoded
from qa.store.runs import Run, Stage

_MOST_CHUNKS = 1000  # Airflow maps at most 1,024 tasks
_STAGES = get_args(Stage)


def begin(settings: Settings, request: Request, launch: str, chunk_size: int) -> tuple[Run, int]:
    """Fetch the export and cut it into chunks. Returns the run and how many chunks it has."""
    ledger = _ledger(settings)
    with ledger.alone() as found_dead:
        started = _forget_earlier_try(ledger, found_dead, launch) or datetime.now(UTC)
        run = ledger.begin(request.kind, started, forced=request.force, launch=launch)
        # A retry of this very step is no news.
        ending.tell_of_killed(settings, ledger.layout, (other for other in found_dead if other.launch != launch))
        with _noting(Steps(settings, run, Plan(request.index))) as steps:
            plan = steps.plan
            with steps.stage("fetch"):
                for number, task in steps.numbered(steps.fetch(request)):
                    _save_task(task, _task_path(steps, number))
            plan.chunk = max(ceil(chunk_size / BATCH), ceil(plan.batches / _MOST_CHUNKS))
            _save_plan(steps)
            return ledger.amend(run.number, stage="check"), ceil(plan.batches / plan.chunk)


def _forget_earlier_try(ledger: Ledger, dead: list[Run], launch: str) -> datetime | None:
    """A step that is tried again is still one run, with the same number. Returns when the first try began."""
    with ledger.editing() as manifest:
        for run in dead:
            if (run.launch, run.number, run.outcome) == (launch, manifest.latest, "killed"):
                rmtree(ledger.layout.reports(run.number), ignore_errors=True)
                del manifest.runs[run.number]
                manifest.latest -= 1
                return run.started
    return None


def check(settings: Settings, number: int, chunk: int) -> int:
    """Returns how many entries the chunk has."""
    with _joining(settings, number, "check", f"chunk-{chunk}") as steps:
        plan = steps.plan
        batches = range(plan.batches)[chunk * plan.chunk : (chunk + 1) * plan.chunk]
        if chunk < 0 or not batches:
            raise Area0Error(Text("Run {number} has no chunk {chunk}.").format(number=number, chunk=chunk))
        return steps.check(_load_tasks(steps, batches))


def merge(settings: Settings, number: int) -> Run:
    with _joining(settings, number, "merge") as steps:
        if "merge" not in steps.run.seconds:
            checking = round(sum(receipt.seconds for receipt in steps.receipts()), 3)
            steps.run = steps.ledger.amend(number, seconds=steps.run.seconds | {"check": checking})
            steps.merge()
        return steps.run


def index(settings: Settings, number: int) -> tuple[Run, Text | None]:
    """Also returns why no Solr could be had, if none could. The scheduler may try again, or go on without."""
    with _joining(settings, number, "index") as steps:
        if steps.run.outcome == "running":
            steps.plan.no_solr = None  # this may be a retry
            steps.index()
            _save_plan(steps)
        return steps.run, steps.plan.no_solr


def publish(settings: Settings, number: int) -> Run:
    with _joining(settings, number, "publish") as steps:
        if "publish" not in steps.run.seconds:
            steps.publish()
        return steps.run


def report(settings: Settings, number: int, write_report: Report | None) -> Run:
    with _joining(settings, number, "report") as steps:
        if not steps.run.ended:
            steps.report(write_report)
            ending.tidy(settings, steps.ledger)
            ending.tell(settings, steps.layout, steps.run)
        return steps.run


def fail(settings: Settings, launch: str, cause: str) -> Run | None:
    """End the run that the scheduler has given up on. A step's own account of its failure comes before `cause`."""
    ledger, run = _ledger(settings), None
    given = verbatim(cause) if cause else None
    with suppress(Area0Error, OSError):  # an unreadable store is one of the things to tell of
        run = next((run for run in reversed(ledger.read().runs.values()) if run.launch == launch), None)
    if run is None:
        ending.tell_not_begun(settings, given or Text("See the scheduler's log."))
    elif not run.ended:  # whatever ended a run has told of it
        run = ending.abandon(ledger, run, Area0Error(run.cause or given or killed(run)))
        ending.tell(settings, ledger.layout, run)
    return run


def _ledger(settings: Settings) -> Ledger:
    return Ledger(Layout(settings.data.absolute()))


@contextmanager
def _joining(settings: Settings, number: int, stage: Stage, step: str = "run") -> Iterator[Steps]:
    ledger = _ledger(settings)
    with ledger.working(number, step) as run:
        # A stage is timed when it is done. Checking is done when every batch has its receipt.
        for earlier in _STAGES[: _STAGES.index(stage)]:
            if earlier not in run.seconds and earlier != "check":
                raise Area0Error(
                    Text("Run {number} cannot {stage} before its {earlier} step is done.").format(
                        number=number, stage=stage, earlier=earlier
                    )
                )
        if stage == "check" and "merge" in run.seconds:
            raise Area0Error(
                Text("Run {number} has been merged, so its chunks cannot be checked again.").format(number=number)
            )
        plan = Plan(False) if run.ended else decoded(_plan_path(ledger.layout, number).read_bytes(), Plan)
        with _noting(Steps(settings, run, plan)) as steps:
            yield steps


@contextmanager
def _noting(steps: Steps) -> Iterator[Steps]:
    """A refusal ends the run. Any other failure is only noted, since the scheduler may try the step again."""
    try:
        yield steps
    except Refused as refusal:
        steps.run = ending.abandon(steps.ledger, steps.run, refusal)
        ending.tidy(steps.settings, steps.ledger)
        ending.tell(steps.settings, steps.layout, steps.run)
        raise
    except Exception as error:
        with suppress(Area0Error, OSError):
            steps.ledger.amend(steps.run.number, cause=ending.cause_of(error))
        raise


def _plan_path(layout: Layout, number: int) -> Path:
    return layout.work(number) / "plan.json"


def _save_plan(steps: Steps) -> None:
    with replacing(_plan_path(steps.layout, steps.run.number)) as draft:
        draft.write_bytes(encoded(steps.plan))


def _task_path(steps: Steps, batch: int) -> Path:
    return steps.layout.part(steps.run.number, batch, "tasks", "msgpack.zst")


def _save_task(task: Task, path: Path) -> None:
    with replacing(path, durable=False) as draft, pa.output_stream(draft, compression="zstd") as file:
        file.write(msgspec.msgpack.encode(task))


def _load_tasks(steps: Steps, batches: Iterable[int]) -> Iterator[tuple[int, Task]]:
    for batch in batches:
        with pa.input_stream(_task_path(steps, batch), compression="zstd") as file:
            yield batch, msgspec.msgpack.decode(file.read(), type=Task)
