"""What the store remembers of each run, for good."""

from datetime import datetime, timedelta
from typing import Any, Literal

import msgspec
from msgspec import Struct, field

from qa.caution import Caution, PassedOver
from qa.language import Text
from qa.store.figures import Changes as Changes
from qa.store.figures import Figures as Figures

Kind = Literal["full", "delta", "rebuild"]
Outcome = Literal["running", "committed", "refused", "failed", "killed", "rolled-back"]
Stage = Literal["fetch", "check", "merge", "index", "publish", "report"]
STAGE_NAMES: dict[Stage, Text] = {
    "fetch": Text("fetch"),
    "check": Text("check"),
    "merge": Text("merge"),
    "index": Text("index"),
    "publish": Text("publish"),
    "report": Text("report"),
}


class Counts(Struct, frozen=True, kw_only=True):
    """What became of the run's input. `read` is the sum of the others."""

    read: int = 0
    accepted: int = 0
    deleted: int = 0
    skipped: int = 0
    unreadable: int = 0
    duplicates: int = 0


class Run(Struct, frozen=True, kw_only=True):
    """One attempt. Only a committed run changes the catalogue.

    `cause` says why a run was not committed, or why a committed run was not published or reported.
    `layers` names the runs whose files make up this catalogue, oldest first; it is empty once they are pruned.
    `label` marks a Solr index as holding this run, and is unique across stores.
    A run has `finished` once it is committed or has failed, and has `ended` once it is also published and reported.
    `launch` is the scheduler's name for a run made step by step.
    `origins` counts the records with a new fault by where they came from, and `batches` those in batches by fate.
    `as_of` is when the newest export in the catalogue was made. Runs of format 1 lack it.
    """

    number: int
    kind: Kind
    started: datetime
    label: str
    outcome: Outcome = "running"
    stage: Stage = "fetch"
    finished: datetime | None = None
    ended: bool = False
    cause: Text | None = None
    published: bool = False
    forced: bool = False
    launch: str = ""
    previous: int | None = None
    layers: tuple[int, ...] = ()
    files: tuple[str, ...] = ()
    passed_over: tuple[PassedOver, ...] = ()
    warnings: tuple[Caution, ...] = ()
    as_of: datetime | None = None
    watermark: dict[str, Any] = {}
    profile: str = ""
    fingerprint: str = ""
    rules_changed: bool = False
    counts: Counts = field(default_factory=Counts)
    changes: Changes = field(default_factory=Changes)
    figures: Figures = field(default_factory=Figures)
    origins: dict[str, dict[str, int]] = {}
    batches: dict[str, int] = {}
    rejected: int = 0
    seconds: dict[str, float] = {}

    @property
    def duration(self) -> timedelta:
        return timedelta(seconds=sum(self.seconds.values()))

    def to_dict(self) -> dict[str, Any]:
        """As `area0 run --json` prints it."""
        return {
            "run": self.number,
            "kind": self.kind,
            "outcome": self.outcome,
            "cause": self.cause.en if self.cause else None,
            "warnings": [warning.to_dict() for warning in self.warnings],
            **msgspec.structs.asdict(self.counts),
            "catalogue_size": self.figures.size,
            "published": self.published,
            "rejected": self.rejected,
            "rules_changed": self.rules_changed,
            "changes": msgspec.to_builtins(self.changes),
            "figures": msgspec.to_builtins(self.figures),
            "origins": self.origins,
            "batches": self.batches,
            "files": list(self.files),
            "passed_over": [file.to_dict() for file in self.passed_over],
            "as_of": self.as_of.isoformat() if self.as_of else None,
            "started": self.started.isoformat(),
            "finished": self.finished.isoformat() if self.finished else None,
            "seconds": self.seconds,
        }
