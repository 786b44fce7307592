"""Who may write to the store, and the record of each attempt.

A process that works on a run holds a lock file, which the system frees when the process dies. A run begins only when
no such lock is held, and a step works only on the newest run. So two runs never write at once, though the steps of one
may be on different machines, and a killed run never blocks the next.
"""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from datetime import UTC, datetime
from secrets import token_hex
from shutil import rmtree

from filelock import FileLock, Timeout

from qa.errors import Area0Error
from qa.language import Text, joined
from qa.store.layout import Layout, sync_folder
from qa.store.manifest import Manifest, editing, read
from qa.store.runs import STAGE_NAMES, Kind, Outcome, Run

PATIENCE = 5.0  # seconds that the processes of a killed run may take to go
_RETRY_PATIENCE = 600.0

_KILLED = Text("The run was killed, or its machine went down, in the {stage} stage.")


def killed(run: Run) -> Text:
    return run.cause or _KILLED.format(stage=STAGE_NAMES[run.stage])


def busy(layout: Layout) -> bool:
    """Whether any process is working on a run now."""
    for path in layout.locks.glob("step-*.lock"):
        try:
            with FileLock(path, timeout=0):
                pass
        except Timeout:
            return True
    return False


class Ledger:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def read(self) -> Manifest:
        return read(self.layout.manifest, Manifest)

    def editing(self) -> AbstractContextManager[Manifest]:
        return editing(self.layout, self.layout.manifest, Manifest)

    def amend(self, number: int, **changes: object) -> Run:
        with self.editing() as manifest:
            _unended(manifest.runs[number])
            return manifest.amend(number, **changes)

    @contextmanager
    def alone(self) -> Iterator[list[Run]]:
        """Wait until nothing works on the store and keep others out. Yields the runs that are found killed."""
        if not self.layout.manifest.exists() and (self.layout.root / "runs").exists():
            raise Area0Error(
                Text("{folder} has a runs folder but no manifest.json. Restore it from a backup.").format(
                    folder=self.layout.root
                )
            )
        deadline = time.monotonic() + PATIENCE
        with ExitStack() as held:
            while (ended := self._take_over(held)) is None:
                if time.monotonic() > deadline:
                    raise Area0Error(
                        Text("Run {latest} is still working on {folder}. Try again when it has ended.").format(
                            latest=self.read().latest, folder=self.layout.root
                        )
                    )
                time.sleep(0.1)
            yield ended

    def _take_over(self, held: ExitStack) -> list[Run] | None:
        with self.editing() as manifest:
            if busy(self.layout):
                return None
            for stale in self.layout.locks.glob("step-*.lock"):
                stale.unlink(missing_ok=True)
            held.enter_context(self._step_lock(token_hex(8)))
            unended = [run.number for run in manifest.runs.values() if not run.ended]
            return [self._end(manifest, number, "killed", None) for number in unended]

    def begin(self, kind: Kind, started: datetime, *, forced: bool, launch: str) -> Run:
        """Number a new run. Call it inside `alone`."""
        with self.editing() as manifest:
            number = manifest.latest = manifest.latest + 1
            label = f"{number}-{token_hex(6)}"
            manifest.runs[number] = Run(
                number=number,
                kind=kind,
                started=started,
                label=label,
                forced=forced,
                launch=launch,
                previous=manifest.current,
            )
            return manifest.runs[number]

    @contextmanager
    def working(self, number: int, step: str) -> Iterator[Run]:
        """Join a run that another process began. A retry waits for any earlier try of the same `step` to end."""
        with ExitStack() as held:
            with self.editing() as manifest:
                self._joinable(manifest, number)
                held.enter_context(self._step_lock(token_hex(8)))
            try:
                held.enter_context(self._step_lock(step, _RETRY_PATIENCE))
            except Timeout:
                raise Area0Error(
                    Text("Another process is still working on this step of run {number}.").format(number=number)
                ) from None
            yield self._joinable(self.read(), number)

    def _joinable(self, manifest: Manifest, number: int) -> Run:
        if (run := manifest.runs.get(number)) is None:
            raise Area0Error(
                Text("{folder} has no run {number} in progress.").format(folder=self.layout.root, number=number)
            )
        if number != manifest.latest:
            raise Area0Error(
                Text("Run {number} cannot go on: run {latest} began after it.").format(
                    number=number, latest=manifest.latest
                )
            )
        if run.outcome != "committed":
            _unended(run)
        return run

    def commit(self, number: int) -> Run:
        for folder in (self.layout.run(number), self.layout.run(number).parent):
            sync_folder(folder)
        with self.editing() as manifest:
            run = _unended(manifest.runs[number])
            manifest.current = number
            return manifest.amend(number, outcome="committed", finished=_ending(run))

    def abandon(self, number: int, outcome: Outcome, cause: Text | None) -> Run:
        """End a run that was not committed. One that was stays so, and only notes the cause."""
        with self.editing() as manifest:
            return self._end(manifest, number, outcome, cause)

    def _end(self, manifest: Manifest, number: int, outcome: Outcome, cause: Text | None) -> Run:
        run = manifest.runs[number]
        if run.ended:
            return run
        if run.outcome == "running":
            # First, since on a full disk this makes room for the manifest. Pruning removes what is left.
            rmtree(self.layout.work(number), ignore_errors=True)
            rmtree(self.layout.run(number), ignore_errors=True)
            manifest.amend(number, outcome=outcome, layers=(), finished=None if outcome == "killed" else _ending(run))
        return manifest.amend(number, cause=cause or killed(run), ended=True)

    def _step_lock(self, name: str, patience: float = PATIENCE) -> FileLock:
        return FileLock(self.layout.locks / f"step-{name}.lock", timeout=patience)


def _unended(run: Run) -> Run:
    """A scheduler may give a run up while one of its steps is still alive."""
    if run.ended:
        cause = joined(" ", ("", run.cause)) if run.cause else ""
        raise Area0Error(
            Text("Run {number} has ended ({outcome}), so start a new one.{cause}").format(
                number=run.number, outcome=run.outcome, cause=cause
            )
        )
    return run


def _ending(run: Run) -> datetime:
    """A run that was given a past date ends on that date."""
    now = datetime.now(UTC)
    return now if run.launch else min(now, run.started + run.duration)
