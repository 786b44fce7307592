"""One batch of checked records: written by a worker, and read back by key."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from hashlib import blake2b, md5
from itertools import count, groupby, repeat
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from qa.enrich.result import Result
from qa.errors import Area0Error
from qa.language import Text
from qa.locale.keeping import as_column
from qa.marc.record import Place, Record
from qa.marc.stored import pack, unpack
from qa.store.columns import FLAG, NUMBER, TEXT, TEXTS, columns
from qa.store.layout import ROW_BITS, Layout, first_key, replacing
from qa.store.verdicts import PATTERNS, VERDICTS, Tabulated, restore, tabulate

Fate = Literal["live", "deleted", "suppressed", "skipped", "unreadable"]


_ENTRY = [("key", NUMBER), *columns(TEXT, "id title file"), *columns(NUMBER, "number offset")]
_ENTRIES = pa.schema(
    [
        *_ENTRY,
        *columns(TEXT, "fate reason_en reason_es wording verdict source local_group evidence"),
        ("year_entered", pa.int32()),
        ("cited", TEXTS),
        ("digest", NUMBER),
        ("content", pa.uint64()),
        ("oai", TEXT),
        ("carried", FLAG),
        *columns(TEXT, "stamp agency"),
        ("delivery", pa.int32()),
        ("raw", NUMBER),
    ]
)
_UNCHANGED = pa.schema(
    [("key", NUMBER), ("file", TEXT), *columns(NUMBER, "number offset"), ("delivery", pa.int32()), ("raw", NUMBER)]
)


class Stored(NamedTuple):
    record: Record
    result: Result


class Provenance(NamedTuple):
    """What the dashboards break their figures down by, besides the verdict."""

    source: str
    local_group: str
    year_entered: int | None


class Arrival(NamedTuple):
    """An entry's 005 and 003, the delivery that brought it, and a digest of its bytes there.

    Only a bare deletion has None for a 003.
    """

    stamp: str | None = None
    agency: str | None = None
    delivery: int | None = 0
    raw: int | None = None


class Unchanged(NamedTuple):
    """Consecutive entries of a file, from its `first`, whose bytes are those of stored records."""

    file: str
    first: int
    offsets: list[int | None]
    raws: list[int]
    delivery: int = 0


_UNSTAMPED = Arrival(agency="")
_BARE = Arrival()


class Part:
    """`carried` records come from the store itself, so they are no part of what the run read."""

    def __init__(self, layout: Layout, run: int, batch: int, *, carried: bool) -> None:
        self._layout, self._run, self._batch, self._carried = layout, run, batch, carried
        self._first = first_key(run, batch)
        self._entries: list[tuple[Any, ...]] = []
        self._unchanged: list[tuple[Any, ...]] = []
        self._marc: list[bytes] = []
        self._wholes: list[bytes] = []
        self._verdicts: dict[str, Tabulated] = {}

    def __len__(self) -> int:
        return len(self._entries) + len(self._unchanged)

    def keep(
        self,
        record: Record | bytes,
        result: Result,
        provenance: Provenance,
        cited: Mapping[str, str],
        oai: str = "",
        arrival: Arrival = _UNSTAMPED,
    ) -> bytes:
        """Returns the record as it is stored. Beside one that is packed already, give its `oai`.

        `cited` is the evidence of each rule that rests on other fields than the witnesses.
        """
        table = tabulate(result.verdict)
        verdict = table.row["verdict"]
        self._verdicts[verdict] = table
        marc, oai = (record, oai) if isinstance(record, bytes) else (pack(record), record.oai)
        digest = int.from_bytes(blake2b(marc + verdict.encode(), digest_size=8).digest(), signed=True)
        # As DuckDB's md5_number_upper gives it, so that it can be worked out for the records of format 1 too.
        content = int.from_bytes(md5(marc, usedforsecurity=False).digest()[:8], "little")
        evidence = [cited.get(pattern["rule"]) for pattern in table.patterns] if cited else None
        source, group, year = provenance
        facts = (
            "live",
            None,
            None,
            None,
            verdict,
            source,
            group,
            result.verdict.evidence,
            year,
            evidence,
            digest,
            content,
        )
        self._entries.append((*self._entry(result), *facts, oai or None, self._carried, *arrival))
        self._marc.append(marc)
        self._wholes.append(table.whole)
        return marc

    def set_aside(self, fate: Fate, result: Result, reason: Text, oai: str = "", arrival: Arrival = _BARE) -> None:
        self._entries.append(
            (*self._entry(result), fate, *reason, _wording(reason), *[None] * 8, oai or None, self._carried, *arrival)
        )

    def recognise(self, entries: Unchanged) -> None:
        file, first, offsets, raws, delivery = entries
        keys = count(self._first + len(self))
        self._unchanged += zip(keys, repeat(file), count(first), offsets, repeat(delivery), raws)

    def _entry(self, result: Result) -> tuple[Any, ...]:
        return self._first + len(self), result.id, result.title, *(result.place or (None, None, None))

    def write(self) -> None:
        """Writing the same batch again, as a retry does, gives the same files."""
        if len(self) > 1 << ROW_BITS:
            raise ValueError(f"a batch holds at most {1 << ROW_BITS} entries")
        entries = _table(self._entries, _ENTRIES)
        if self._marc:
            _write(self._marc_table(entries), self._layout.marc(self._first), durable=True)
        patterns = {row["pattern"]: row for table in self._verdicts.values() for row in table.patterns}
        tables = {
            "entries": entries,
            "verdicts": pa.Table.from_pylist([table.row for table in self._verdicts.values()], VERDICTS),
            "patterns": pa.Table.from_pylist(list(patterns.values()), PATTERNS),
        }
        if self._unchanged:
            tables["unchanged"] = _table(self._unchanged, _UNCHANGED)
        for name, table in tables.items():
            _write(table, self._layout.part(self._run, self._batch, name), durable=False)

    def _marc_table(self, entries: pa.Table) -> pa.Table:
        if len(self._marc) < len(entries):
            entries = _table([entry for entry in self._entries if entry[len(_ENTRY)] == "live"], _ENTRIES)
        # A verdict is as long as a record, and many records share it, so it is converted once.
        numbers = {whole: number for number, whole in enumerate(dict.fromkeys(self._wholes))}
        used = pa.array(map(numbers.__getitem__, self._wholes), pa.int32())
        return (
            entries.select(range(len(_ENTRY)))
            .append_column("marc", pa.array(self._marc, pa.binary()))
            .append_column("verdict", pa.DictionaryArray.from_arrays(used, pa.array(numbers.keys(), TEXT)))
        )


_wording = lru_cache(256)(as_column)  # a delta may delete thousands for one reason


def _table(rows: Sequence[tuple[Any, ...]], schema: pa.Schema) -> pa.Table:
    return pa.table(list(zip(*rows, strict=True)), schema=schema) if rows else schema.empty_table()


def _write(table: pa.Table, path: Path, *, durable: bool) -> None:
    """A file that is not `durable` lasts only until the merge, so its size matters less than its speed."""
    whole = pa.BufferOutputStream()
    compression = "zstd" if durable else "snappy"
    pq.write_table(
        table,
        whole,
        compression=compression,
        use_dictionary=["verdict", "file"],
        write_statistics=False,
        store_schema=False,
    )
    with replacing(path, durable=durable) as draft:
        draft.write_bytes(whole.getvalue())


def rows_in(path: Path) -> int:
    """0 for a table that is missing or cut short."""
    try:
        with path.open("rb") as file:
            return int(pq.read_metadata(file).num_rows)
    except (OSError, pa.ArrowException):
        return 0


def read_stored(layout: Layout, keys: Iterable[int]) -> Iterator[Stored]:
    """Keys in order open each file once."""
    for batch, wanted in groupby(keys, lambda key: key >> ROW_BITS):
        path = layout.marc(batch << ROW_BITS)
        try:
            with path.open("rb") as file:
                table = pq.ParquetFile(file).read(use_threads=False)
        except (OSError, pa.ArrowException) as error:
            raise Area0Error(
                Text("{path} cannot be read ({error}). A full run replaces it.").format(path=path, error=error)
            ) from None
        rows = {row[0]: row for row in zip(*table.to_pydict().values(), strict=True)}
        for _, id, title, name, number, offset, marc, verdict in map(rows.__getitem__, wanted):
            record = unpack(marc, None if name is None else Place(name, number, offset))
            yield Stored(record, Result(id, title, restore(verdict), record.place))
