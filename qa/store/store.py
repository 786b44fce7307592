"""The run store as its readers see it: runs, the current catalogue, waivers."""

import threading
from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path

import msgspec

from qa.errors import Area0Error
from qa.language import Text
from qa.store import decisions
from qa.store.layout import Layout
from qa.store.ledger import busy, killed
from qa.store.manifest import Manifest, decoded, editing, read
from qa.store.runs import Run
from qa.store.snapshot import Snapshot
from qa.store.waivers import Waiver, Waivers


def today() -> date:
    return datetime.now().astimezone().date()


class Store:
    """Safe to share between threads. Reading creates nothing, and never waits for a run."""

    def __init__(self, folder: Path) -> None:
        self.layout = Layout(folder.absolute())
        self._renewing = threading.Lock()
        self._cached: tuple[object, Snapshot] | None = None
        self._history: dict[str, Run] = {}

    def runs(self) -> list[Run]:
        """Every attempt, oldest first."""
        recent = read(self.layout.manifest, Manifest).runs
        for number, run in recent.items():
            if self._died(run):
                outcome = "killed" if run.outcome == "running" else run.outcome
                recent[number] = msgspec.structs.replace(run, outcome=outcome, cause=killed(run), ended=True)
        runs = {run.number: run for run in map(self._past, self.layout.history.glob("[0-9]*.json"))} | recent
        return [runs[number] for number in sorted(runs)]

    def _died(self, run: Run) -> bool:
        """Between the steps of an Airflow run no process holds a lock, so only Airflow can tell that it died."""
        if not run.ended and not run.launch:
            with suppress(OSError):  # a reader may not be allowed to try the locks
                return not busy(self.layout) and read(self.layout.manifest, Manifest).runs.get(run.number) == run
        return False

    def _past(self, path: Path) -> Run:
        if path.name not in self._history:
            try:
                self._history[path.name] = decoded(path.read_bytes(), Run)
            except msgspec.DecodeError as error:
                raise Area0Error(
                    Text("{path} is damaged ({error}). Restore it from a backup, or delete it.").format(
                        path=path, error=error
                    )
                ) from None
        return self._history[path.name]

    def snapshot(self, number: int | None = None) -> Snapshot | None:
        """The current catalogue: one object until a run commits, a waiver or decision changes, or the day ends.

        With the number of an earlier run, the catalogue and waivers of that night, or None once they are pruned.
        """
        manifest = read(self.layout.manifest, Manifest)
        if number is not None and number != manifest.current:
            run = manifest.runs.get(number)
            return self.snapshot_of(run) if run and run.layers and run.outcome != "running" else None
        if (run := manifest.head) is None:
            return None
        with self._renewing:
            state = (run, _stamp(self.layout.waivers), _stamp(decisions.path_of(self.layout)), today())
            if self._cached is None or self._cached[0] != state:
                self._cached = state, self._open(run, self.layout.waivers, today(), decisions.history(self.layout))
            return self._cached[1]

    def snapshot_of(self, run: Run) -> Snapshot:
        """The catalogue that a run made, under the waivers and decisions of that night."""
        decided = decisions.history(self.layout, run.number)
        return self._open(run, self.layout.waivers_of(run.number), run.started.astimezone().date(), decided)

    def intact(self, run: Run) -> bool:
        """Whether the run's tables can still be opened."""
        with suppress(Area0Error):
            return bool(run.layers and self.snapshot_of(run))
        return False

    def _open(self, run: Run, waivers: Path, day: date, decided: list[decisions.Decision]) -> Snapshot:
        import duckdb  # not at the top: see qa.store.database

        try:
            return Snapshot(self.layout, run, read(waivers, Waivers).waivers, day, decided)
        except (duckdb.IOException, duckdb.InvalidInputException) as error:
            raise Area0Error(
                Text("The files of run {number} cannot be read, so restore them or run a full export. {error}").format(
                    number=run.number, error=str(error).splitlines()[0]
                )
            ) from None

    def waive(self, id: str, rule: str, reason: str, expires: date | None = None, by: str = "") -> Waiver:
        """Silence a record's findings under one rule. It replaces an earlier waiver of the same."""
        if not reason.strip():
            raise Area0Error(Text("A waiver needs a reason."))
        if expires and expires < today():
            raise Area0Error(Text("The expiry date {expires} has already passed.").format(expires=expires))
        evidence = self._evidence(id, rule)
        made = datetime.now(UTC).replace(microsecond=0)
        waiver = Waiver(id=id, rule=rule, reason=reason.strip(), expires=expires, by=by, made=made, evidence=evidence)
        with editing(self.layout, self.layout.waivers, Waivers) as document:
            document.remove(id, rule)
            document.waivers.append(waiver)
        return waiver

    def unwaive(self, id: str, rule: str) -> None:
        if self.layout.waivers.exists():
            with editing(self.layout, self.layout.waivers, Waivers) as document:
                if document.remove(id, rule):
                    return
        raise Area0Error(Text("Record {id} has no waiver of {rule}.").format(id=repr(id), rule=repr(rule)))

    def _evidence(self, id: str, rule: str) -> str:
        if (snapshot := self.snapshot()) is None:
            raise Area0Error(
                Text("{folder} holds no run yet, so there is nothing to waive.").format(folder=self.layout.root)
            )
        rows = snapshot.query("SELECT rule, evidence FROM findings WHERE id = ?", [id])
        found = {row["rule"]: str(row["evidence"]) for row in rows}
        if rule in found:
            return found[rule]
        if not found and not snapshot.query("SELECT 1 FROM records WHERE id = ?", [id]):
            raise Area0Error(Text("The catalogue has no record {id}.").format(id=repr(id)))
        others = Text(" It has: {found}.").format(found=", ".join(sorted(found))) if found else ""
        raise Area0Error(
            Text("Record {id} has no finding of {rule}.{others}").format(id=repr(id), rule=repr(rule), others=others)
        )


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except FileNotFoundError:
        return ()
    return status.st_ino, status.st_mtime_ns, status.st_size
