"""Records that a full export brings again byte for byte. They keep their stored verdict, and are not read."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from qa.store import versions
from qa.store.database import connect, layered, values
from qa.store.layout import ROW_BITS, Layout, replacing
from qa.store.parts import rows_in


def offer(layout: Layout, run: int, layers: Sequence[int]) -> bool:
    """Leave the digests of the catalogue's records for the run's workers. False if its records must be stored anew."""
    if not (stored := versions.current(layout, layers)):
        return False
    records = layered(layout, layers, "records")
    with closing(connect(layout.work(run))) as database:
        batches = values(database, f"SELECT DISTINCT key >> {ROW_BITS} FROM {records}")
        if not all(rows_in(layout.marc(batch << ROW_BITS)) for batch in batches):
            return False
        live = f"SELECT raw FROM ({stored}) SEMI JOIN {records} USING (id) WHERE raw IS NOT NULL ORDER BY raw"
        digests = array("q", values(database, live))
    with replacing(_path(layout, run), durable=False) as draft:
        draft.write_bytes(digests)
    return True


def were_met(layout: Layout, run: int) -> list[Path]:
    """The parts that list the run's unchanged records."""
    return sorted(layout.part(run, 0, "unchanged").parent.glob("[0-9]*.parquet"))


class Known:
    """A sorted array takes a tenth of the memory of a set, in every worker."""

    def __init__(self, layout: Layout, run: int) -> None:
        path = _path(layout, run)
        self._digests = array("q", path.read_bytes() if path.exists() else b"")

    def __contains__(self, raw: int) -> bool:
        at = bisect_left(self._digests, raw)
        return at < len(self._digests) and self._digests[at] == raw


def _path(layout: Layout, run: int) -> Path:
    return layout.work(run) / "known"
