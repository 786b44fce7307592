"""Batches of corrected records: what each holds, and what later runs have seen of it."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

import msgspec
import pyarrow as pa
import pyarrow.parquet as pq
from msgspec import Struct, field
from msgspec.structs import asdict, replace

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.record import Field
from qa.store.database import scan
from qa.store.decisions import Signature
from qa.store.layout import Layout, replacing
from qa.store.manifest import Manifest, Versioned, editing, read
from qa.store.snapshot import Snapshot

State = Literal["mended", "waiting", "edited", "overwritten", "gone", "held"]
STATES: tuple[State, ...] = get_args(State)
Hold = Literal["", "changed", "absent", "undecided", "unfixable", "damaged"]
"""Why a record is not in the file to load."""
Obstacle = Literal["withdrawn", "done", "outdated", "reconsidered"]

_OVERWRITERS_TOLD = 20
USUAL_SIZE, LARGEST = 5000, 100_000


class Edition(Struct, frozen=True, kw_only=True):
    """One making of a batch's files: from the store as `run` left it, or from a `fresh` export.

    `rules` counts the records that each rule changes, and `gain` those that become findable.
    """

    made: Signature
    run: int
    fresh: str = ""
    format: str
    fingerprint: str
    records: int
    gain: int
    rules: dict[str, int]
    decisions: tuple[int, ...]


class Batch(Struct, frozen=True, kw_only=True):
    """Only the last of its `editions` is to be loaded. The undo files of all are kept."""

    number: int
    editions: tuple[Edition, ...]
    withdrawn: Signature | None = None

    @property
    def latest(self) -> Edition:
        return self.editions[-1]


class Batches(Versioned, kw_only=True):
    batches: list[Batch] = field(default_factory=list)


class Fix(Struct, frozen=True):
    """A pattern that is mended in a record, on this `side`."""

    pattern: str
    side: int
    safe: bool


class Member(Struct, kw_only=True):
    """One record of a batch.

    `marc_hash` and `verdict` are the store's when it was made; `original` is the record that was mended, packed.
    `decided` pairs each decided pattern with the digest of its edits. `findable` is the record once mended.
    """

    batch: int
    edition: int
    id: str
    title: str
    marc_hash: int | None
    verdict: str
    original: bytes
    decided: list[tuple[str, str]]
    fixes: list[Fix] = []
    rules: list[str] = []
    removed: list[Field] = []
    added: list[Field] = []
    findable: bool = False
    held: Hold = ""


class Overwriter(NamedTuple):
    source: str
    local_group: str
    file: str
    run: int
    batch: int
    records: int


_TEXT, _NUMBER = pa.string(), pa.int64()
_KEY = [("batch", _NUMBER), ("edition", _NUMBER), ("id", _TEXT), ("marc_hash", pa.uint64()), ("verdict", _TEXT)]
_FIXES = pa.list_(pa.struct([("pattern", _TEXT), ("side", _NUMBER), ("safe", pa.bool_())]))
_MEMBERS = pa.schema([*_KEY, ("title", _TEXT), ("held", _TEXT), ("fixes", _FIXES), ("member", pa.binary())])
# A member as the runs last saw it. It came into its `state` in the run `since`, from this `source` and `file`.
_SIGHTINGS = pa.schema([*_KEY, ("since", _NUMBER), *((n, _TEXT) for n in ("state", "source", "local_group", "file"))])
_NO_MEMBERS = """(SELECT 0 AS batch, 0 AS edition, '' AS id, 0::UBIGINT AS marc_hash, '' AS verdict, '' AS title,
                  '' AS held, ''::BLOB AS member LIMIT 0)"""
_NO_SIGHTINGS = """(SELECT 0 AS batch, 0 AS edition, '' AS id, 0::UBIGINT AS marc_hash, '' AS verdict, 0 AS since,
                    '' AS state, '' AS source, '' AS local_group, '' AS file LIMIT 0)"""


class Shelf:
    """The batches of a store. A batch exists once the index names it, so a crash leaves none half made."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._index, self._root = layout.root / "batches.json", layout.root / "batches"

    def all(self) -> list[Batch]:
        return read(self._index, Batches).batches

    def followed(self) -> list[Batch]:
        return [batch for batch in self.all() if not batch.withdrawn]

    def get(self, number: int) -> Batch:
        if not 0 < number <= len(batches := self.all()):
            raise Area0Error(Text("There is no batch {number}.").format(number=number))
        return batches[number - 1]

    def editing(self) -> AbstractContextManager[Batches]:
        return editing(self._layout, self._index, Batches)

    def withdraw(self, number: int, by: Signature) -> Batch:
        """Its records are free for another batch, and runs follow it no more. The undo file stays."""
        self.get(number)
        with self.editing() as index:
            batch = index.batches[number - 1]
            batch = index.batches[number - 1] = replace(batch, withdrawn=batch.withdrawn or by)
        self.discard(batch, len(batch.editions))
        return batch

    def discard(self, batch: Batch, edition: int) -> None:
        """Remove a file that must no longer be loaded."""
        for path in self.files(batch, "load", edition):
            path.unlink(missing_ok=True)

    def folder(self, number: int) -> Path:
        return self._root / f"{number:04}"

    def path(self, number: int, edition: int, kind: str, extension: str) -> Path:
        """Such as `batch-3-load.mrc`, and `batch-3-v2-undo.mrc` once it has been made again."""
        return self.folder(number) / f"batch-{number}{f'-v{edition}' if edition > 1 else ''}-{kind}.{extension}"

    def files(self, batch: Batch, kind: str, edition: int = 0) -> list[Path]:
        """The `load`, `undo`, `note` or `ids` file, and beside it any records that were too long for it."""
        pattern = self.path(batch.number, edition or len(batch.editions), kind, "*")
        return sorted(pattern.parent.glob(pattern.name))

    def write_members(self, number: int, edition: int, members: Sequence[Member]) -> None:
        rows = [
            asdict(each) | {"fixes": list(map(asdict, each.fixes)), "member": msgspec.msgpack.encode(each)}
            for each in members
        ]
        _write(pa.Table.from_pylist(rows, _MEMBERS), self._members(number, edition))

    def _members(self, number: int, edition: int) -> Path:
        return self.folder(number) / f"members-{edition}.parquet"

    def standing(self, batches: Sequence[Batch], run: int) -> str:
        """SQL for the members of these batches, each with its state after `run`."""
        members = scan(self._members(each.number, len(each.editions)) for each in batches) if batches else _NO_MEMBERS
        return f"""(
            SELECT batch, edition, id, title, held, member, since, source, local_group, file,
                coalesce(s.state, if(held = '', 'waiting', 'held')) AS state,
                coalesce(s.marc_hash, m.marc_hash) AS marc_hash, coalesce(s.verdict, m.verdict) AS verdict
            FROM {members} m LEFT JOIN {self.sightings(run)} s USING (batch, edition, id))"""

    def sightings(self, run: int) -> str:
        """SQL for what was last seen in this run or those that it followed. A run that was rolled back saw nothing."""
        undone = {n for n, each in read(self._layout.manifest, Manifest).runs.items() if each.outcome != "committed"}
        seen = [path for path in self._sighting_files() if int(path.stem) <= run and int(path.stem) not in undone]
        return scan(seen[-1:]) if seen else _NO_SIGHTINGS

    def write_sightings(self, run: int, table: Iterable[dict[str, Any]], keep: int) -> None:
        _write(pa.Table.from_pylist(list(table), _SIGHTINGS), self._root / "followed" / f"{run:06}.parquet")
        for path in self._sighting_files()[:-keep]:
            path.unlink()

    def _sighting_files(self) -> list[Path]:
        return sorted((self._root / "followed").glob("[0-9]*.parquet"))

    def progress(self, snapshot: Snapshot, batches: Sequence[Batch]) -> dict[int, dict[State, int]]:
        """How many records of each batch are in each state."""
        counts = {batch.number: dict.fromkeys(STATES, 0) for batch in batches}
        standing = self.standing(batches, snapshot.run.number)
        for row in snapshot.query(f"SELECT batch, state, count(*) AS n FROM {standing} GROUP BY ALL"):
            counts[row["batch"]][row["state"]] = row["n"]
        return counts

    def totals(self, snapshot: Snapshot) -> dict[str, int]:
        """The same for all batches together, with each record counted once."""
        rows = snapshot.query(f"SELECT state, count(*) AS n FROM {self._latest(snapshot)} GROUP BY state")
        return {str(state): 0 for state in STATES} | {row["state"]: row["n"] for row in rows}

    def overwriters(self, snapshot: Snapshot, batch: Batch | None = None) -> list[Overwriter]:
        """Whose records replaced mended ones: in this batch, or in any."""
        members = self.standing([batch], snapshot.run.number) if batch else self._latest(snapshot)
        rows = snapshot.query(f"""
            SELECT source, if(min(local_group) = max(local_group), min(local_group), '') AS local_group, file,
                since AS run, batch, count(*) AS records
            FROM {members}
            WHERE state = 'overwritten' GROUP BY source, file, since, batch
            ORDER BY records DESC, run DESC, source, file, batch
            LIMIT {_OVERWRITERS_TOLD}""")
        return [Overwriter(**row) for row in rows]

    def members(self, snapshot: Snapshot, batch: Batch, state: str, limit: int, offset: int) -> list[dict[str, Any]]:
        """Those in this state, or all. The ones that need attention come first."""
        return snapshot.query(
            f"""SELECT id, title, state, held, since, source FROM {self.standing([batch], snapshot.run.number)}
                WHERE $state IN ('', state) ORDER BY state IN ('mended', 'gone'), state = 'waiting', state DESC, id
                LIMIT $limit OFFSET $offset""",
            {"state": state, "limit": limit, "offset": offset},
        )

    def _latest(self, snapshot: Snapshot) -> str:
        """Each record in its latest batch. One that was overwritten counts as that until it is mended again."""
        standing = self.standing(self.followed(), snapshot.run.number)
        rank = "batch + if(state = 'overwritten', 1e9, 0)"
        latest = f"SELECT id, arg_max(batch, {rank}) AS batch FROM {standing} GROUP BY id"
        return f"(FROM {standing} SEMI JOIN ({latest}) USING (id, batch))"

    def obstacle(self, snapshot: Snapshot, batch: Batch) -> Obstacle | None:
        """Why the batch's file must not be loaded now."""
        if batch.withdrawn:
            return "withdrawn"
        counts = self.progress(snapshot, [batch])[batch.number]
        if not counts["waiting"] + counts["edited"] + counts["overwritten"]:
            return "done"
        if counts["waiting"] != batch.latest.records:
            return "outdated"
        fixes = snapshot.query(f"""
            SELECT DISTINCT if(id IN (SELECT id FROM decided), id, '') AS id, unnest(fixes, recursive := true)
            FROM {scan([self._members(batch.number, len(batch.editions))])}
            WHERE held = '' AND edition = {len(batch.editions)}""")
        for fix in fixes:
            decision = snapshot.decisions.governing(fix["pattern"], fix["id"])
            if not (decision.remedy and decision.side == fix["side"] if decision else fix["safe"]):
                return "reconsidered"
        return None


def member_of(row: dict[str, Any]) -> Member:
    return msgspec.msgpack.decode(row["member"], type=Member)


def _write(table: pa.Table, path: Path) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        pq.write_table(table, file, compression="zstd")
