"""What a task brings: the entries to judge, how each came, and the records that have not changed."""

from collections.abc import Iterator
from hashlib import sha256
from itertools import groupby, pairwise, zip_longest

import msgspec
from msgspec.structs import replace

from qa.marc.batch import Batch, Piece
from qa.marc.reader import parse
from qa.marc.record import Deletion, Entry, Place, Record
from qa.marc.settings import InputSettings
from qa.pipeline.tasks import Carry, Delete, Read, Task, shown
from qa.store.layout import Layout
from qa.store.parts import Arrival, Unchanged, read_stored
from qa.store.unchanged import Known


class Arrivals:
    """`entries` fills `all`, in the task's order, and `duplicates`: which of its records have won over another.

    `reading` digests whatever decides how bytes become a record.
    """

    def __init__(self, layout: Layout, settings: InputSettings, reading: str, known: Known) -> None:
        self._layout, self._settings, self._reading, self._known = layout, settings, reading, known
        self.all: list[Arrival | Unchanged] = []
        self.duplicates: list[int] = []

    def entries(self, task: Task) -> Iterator[Entry]:
        match task:
            case Read():
                for (batch, folder), delivery in zip_longest(task.batches, task.deliveries):
                    yield from self._changed(replace(batch, file=shown(batch.file.removeprefix(folder))), delivery or 0)
            case Delete():
                for number, id in enumerate(task.ids, task.passed + 1):
                    yield self._noted(Deletion(Place(task.file, number), id), task.delivery)
            case Carry():
                for at, (record, earlier) in enumerate(read_stored(self._layout, task.keys)):
                    if task.survivors or any(finding.rule == "id-duplicate" for finding in earlier.findings):
                        self.duplicates.append(at)
                    yield self._noted(record, None)

    def _changed(self, batch: Batch, delivery: int) -> Iterator[Entry]:
        """The piece before one that is not known is read too, as that one may be its holdings."""
        context = f"{self._reading}/{batch.shape}".encode()
        raws = [_digest(context, piece) for piece in batch.pieces]
        settled = list(map(all, pairwise([*map(self._known.__contains__, raws), True])))
        for unchanged, places in groupby(range(len(raws)), settled.__getitem__):
            span = list(places)
            if unchanged:
                self.all += (
                    Unchanged(batch.file, batch.first + at, batch.pieces[at].offset, delivery, raws[at]) for at in span
                )
            else:
                part = replace(batch, first=batch.first + span[0], pieces=batch.pieces[span[0] : span[-1] + 1])
                for at, entry in zip(span, parse(part, self._settings), strict=True):
                    yield self._noted(entry, delivery, raws[at])

    def _noted(self, entry: Entry, delivery: int | None, raw: int | None = None) -> Entry:
        if isinstance(entry, Record):
            stamp, agency = entry.control("005"), entry.control("003").strip()
            self.all.append(Arrival(stamp, agency, delivery, None if entry.holdings else raw))
        else:
            self.all.append(Arrival(delivery=delivery))
        return entry


def _digest(context: bytes, piece: Piece) -> int:
    whole = msgspec.msgpack.encode((context, replace(piece, offset=None)))
    return int.from_bytes(sha256(whole).digest()[:8], signed=True)
