"""The deliveries that have made a catalogue. Each run keeps its own list, so a rollback takes it back too."""

from pathlib import Path

from msgspec import Struct

from qa.delivery import Delivery
from qa.store.layout import Layout
from qa.store.manifest import Versioned, read

REMEMBERED = 3000  # some years of nightly deltas and lists


class Full(Struct, frozen=True, kw_only=True):
    """The last full export: when it was begun, when it was applied, and its latest 005."""

    made: float
    modified: float = 0
    dated: bool = False
    applied: float
    newest: float | None = None
    files: tuple[Delivery, ...] = ()

    def made_beside(self, *, dated: bool) -> float:
        """A date that was still to come orders it only among files that are `dated` too."""
        return self.made if dated or self.made <= self.applied else min(self.modified, self.applied)


class Applied(Versioned, kw_only=True):
    """`deliveries` are oldest first, and include those that were passed over for their age.

    `layers` says when each layer's files were made, for a store of format 1, whose records do not say so.
    """

    full: Full | None = None
    deliveries: list[Delivery] = []  # noqa: RUF012 (msgspec copies an empty default)
    layers: dict[int, float] = {}  # noqa: RUF012


def applied_path(layout: Layout, run: int) -> Path:
    return layout.run(run) / "deliveries.json"


def applied_by(layout: Layout, run: int) -> Applied | None:
    """None for a run of format 1, or one whose files were lost."""
    path = applied_path(layout, run)
    return read(path, Applied) if path.exists() else None
