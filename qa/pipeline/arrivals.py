"""What a task brings: the entries to judge, how each came, and the records that have not changed."""

from collections.abc import Iterator
from itertools import zip_longest

from msgspec.structs import replace

from qa.marc.reader import parse
from qa.marc.record import Deletion, Entry, Place, Record
from qa.marc.settings import InputSettings
from qa.pipeline.sieve import digests
from qa.pipeline.tasks import Carry, Delete, Read, Task, shown
from qa.store.layout import Layout
from qa.store.parts import Arrival, Unchanged, read_stored


class Arrivals:
    """`entries` fills `all`, in the task's order, and `duplicates`: which of its records have won over another.

    `reading` is as for `sieve.digests`.
    """

    def __init__(self, layout: Layout, settings: InputSettings, reading: str) -> None:
        self._layout, self._settings, self._reading = layout, settings, reading
        self.all: list[Arrival | Unchanged] = []
        self.duplicates: list[int] = []

    def entries(self, task: Task) -> Iterator[Entry]:
        match task:
            case Read():
                for at, ((batch, folder), delivery) in enumerate(zip_longest(task.batches, task.deliveries)):
                    self.all += task.unchanged.get(at, ())
                    batch = replace(batch, file=shown(batch.file.removeprefix(folder)))
                    for entry, raw in zip(parse(batch, self._settings), digests(batch, self._reading), strict=True):
                        yield self._noted(entry, delivery or 0, raw)
                self.all += task.unchanged.get(len(task.batches), ())
            case Delete():
                for number, id in enumerate(task.ids, task.passed + 1):
                    yield self._noted(Deletion(Place(task.file, number), id), task.delivery)
            case Carry():
                for at, (record, earlier) in enumerate(read_stored(self._layout, task.keys)):
                    if task.survivors or any(finding.rule == "id-duplicate" for finding in earlier.findings):
                        self.duplicates.append(at)
                    yield self._noted(record, None)

    def _noted(self, entry: Entry, delivery: int | None, raw: int | None = None) -> Entry:
        if isinstance(entry, Record):
            stamp, agency = entry.control("005"), entry.control("003").strip()
            self.all.append(Arrival(stamp, agency, delivery, None if entry.holdings else raw))
        else:
            self.all.append(Arrival(delivery=delivery))
        return entry
