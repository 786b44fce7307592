"""Following the batches: which of their records have come back mended, and which were then overwritten."""

from collections.abc import Iterator
from typing import Any

from qa.enrich.result import Verdict
from qa.marc.record import Field, Record
from qa.marc.stored import unpack
from qa.store.batches import Member, Shelf, State, member_of
from qa.store.layout import Layout
from qa.store.parts import read_stored
from qa.store.snapshot import Snapshot

Row = dict[str, Any]


def follow(layout: Layout, snapshot: Snapshot, keep: int) -> dict[str, int]:
    """Note what this run shows of each batch, and return the totals. Repeating it changes nothing."""
    shelf, run = Shelf(layout), snapshot.run.number
    batches = shelf.followed()
    seen = {_key(row): row for row in snapshot.stream(f"FROM {shelf.sightings(run - 1)}")}
    made_under = {(batch.number, n): each.fingerprint for batch in batches for n, each in enumerate(batch.editions, 1)}
    # Any edit matters to a record that waits to be loaded. To the others, only one that changes the verdict does.
    moved = f"""
        SELECT batch, edition, id, state, since, member, key, r.marc_hash, r.verdict, r.source, r.local_group
        FROM {shelf.standing(batches, run - 1)} m LEFT JOIN records r USING (id)
        WHERE CASE WHEN key IS NULL THEN state <> 'gone' WHEN state = 'gone' THEN true
                   ELSE r.marc_hash IS DISTINCT FROM m.marc_hash
                        AND (state IN ('waiting', 'held') OR r.verdict <> m.verdict) END
        ORDER BY key"""
    for row, state in _states(layout, snapshot.query(moved), made_under, snapshot.run.fingerprint):
        news = {"marc_hash": row["marc_hash"], "verdict": row["verdict"]}
        if state != row["state"] or _key(row) not in seen:
            seen[_key(row)] = row | {"state": state, "since": run, "member": None}
        seen[_key(row)] |= news
    shelf.write_sightings(run, seen.values(), keep)
    return shelf.totals(snapshot)


def _key(row: Row) -> tuple[int, int, str]:
    return row["batch"], row["edition"], row["id"]


def _states(
    layout: Layout, rows: list[Row], made_under: dict[tuple[int, int], str], fingerprint: str
) -> Iterator[tuple[Row, State]]:
    yield from ((row, "gone") for row in rows if row["key"] is None)
    present = [row for row in rows if row["key"] is not None]
    for row, (record, result) in zip(present, read_stored(layout, (row["key"] for row in present)), strict=True):
        same_rules = made_under[row["batch"], row["edition"]] == fingerprint
        row["file"] = result.place.file if result.place else ""
        yield row, _state(row["state"], member_of(row), record, result.verdict, same_rules=same_rules)


def _state(was: State, member: Member, record: Record, verdict: Verdict, *, same_rules: bool) -> State:
    """A record mended in other words counts too, unless a change of rules could be why its finding has gone."""
    if _has_the_changes(record, member):
        return "mended"
    faulty = any(each.rule in member.rules for each in verdict.findings) or (member.findable and not verdict.findable)
    if was in ("mended", "overwritten"):
        return "overwritten" if faulty else "mended" if same_rules else was
    if member.rules and same_rules and not faulty:
        return "mended"
    if member.held:
        return "held"
    return "waiting" if _substance(record) == _substance(unpack(member.original)) else "edited"


def _has_the_changes(record: Record, member: Member) -> bool:
    fields = {_steady(field) for field in (Field("LDR", data=record.leader), *record.all_fields())}
    added, removed = set(map(_steady, member.added)), set(map(_steady, member.removed))
    return bool(member.rules) and added <= fields and not (removed - added) & fields


def _steady(field: Field) -> Field:
    """An ILS writes the leader's lengths, status and encoding anew."""
    return field._replace(data=field.data[6:9] + field.data[17:20]) if field.tag == "LDR" else field


def _substance(record: Record) -> list[Field]:
    """What a cataloguer would call the record. Some systems stamp 005 at each export."""
    return [_steady(Field("LDR", data=record.leader)), *(field for field in record.all_fields() if field.tag != "005")]
