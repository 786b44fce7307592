"""Records that a full export brings again byte for byte. They keep their stored verdict, and are not read."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path

from qa.store import versions
from qa.store.database import connect, layered, values
from qa.store.layout import ROW_BITS, Layout
from qa.store.parts import rows_in


class Known:
    """The digests of a catalogue's records as they were exported. Sorted, they take a tenth of the memory of a set."""

    def __init__(self, ascending: Iterable[int] = ()) -> None:
        self._digests = array("q", ascending)

    def __len__(self) -> int:
        return len(self._digests)

    def __contains__(self, raw: int) -> bool:
        at = bisect_left(self._digests, raw)
        return at < len(self._digests) and self._digests[at] == raw


def known(layout: Layout, layers: Sequence[int]) -> Known:
    """Empty if a file of the stored records is lost, so that a full export replaces it."""
    if not (stored := versions.current(layout, layers)):
        return Known()
    records = layered(layout, layers, "records")
    with closing(connect()) as database:
        batches = values(database, f"SELECT DISTINCT key >> {ROW_BITS} FROM {records}")
        if not all(rows_in(layout.marc(batch << ROW_BITS)) for batch in batches):
            return Known()
        live = f"SELECT raw FROM ({stored}) SEMI JOIN {records} USING (id) WHERE raw IS NOT NULL ORDER BY raw"
        return Known(values(database, live))


def were_met(layout: Layout, run: int) -> list[Path]:
    """The parts that list the run's unchanged records."""
    return sorted(layout.part(run, 0, "unchanged").parent.glob("[0-9]*.parquet"))
