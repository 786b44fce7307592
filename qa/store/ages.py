"""How old each delivery is beside the full export, by the 005 of the entries that `came` and those `held`."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from msgspec.structs import replace

from qa.store.applied import Applied, Full
from qa.store.database import count
from qa.store.precedence import Contents, Placing, made_by, may_follow, placing
from qa.store.tonight import Settled, Tonight, listed

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Connection


def place_deliveries(database: "Connection", tonight: Tonight, settled: Settled) -> None:
    """Pass over the deltas that are older than the full export, whether that is tonight's or an earlier one."""
    parts = [at for at, each in enumerate(tonight.deliveries) if each.role == "full"]
    changes = [at for at, each in enumerate(tonight.deliveries) if each.role != "full"]
    if tonight.full:
        settled.contents = _contents(database, parts, "held", as_one=True)
        settled.full = _dated_by_records(tonight.full, settled.contents.values())
        size = sum(contents.records for contents in settled.contents.values())
        against = f"""(SELECT id, 'live' AS state, max(stamp) AS stamp, false AS from_delta FROM came
                       SEMI JOIN (FROM came WHERE delivery IN {listed(changes)}) USING (id)
                       WHERE delivery IN {listed(parts)} AND fate = 'live' GROUP BY id)"""
    else:
        settled.full, size, against = _last_full(database, tonight.applied), count(database, "earlier"), "held"
    settled.contents |= _contents(database, changes, against)
    if not (full := settled.full):
        return
    for at in sorted(changes, key=lambda at: tonight.deliveries[at].order):
        delivery, contents = tonight.deliveries[at], settled.contents[at]
        if delivery.origin == "harvested":
            continue
        placed = placing(delivery, contents, full, size)
        if delivery.origin == "named":  # it is applied all the same, with a warning
            placed = Placing(before=False, doubtful=placed.before)
        elif not placed.before and delivery.made < full.made and may_follow(delivery, contents, full, size):
            settled.full = full = replace(full, made=delivery.made)  # so the rest of its series counts too
        settled.placings[at] = placed


def _contents(
    database: "Connection", deliveries: list[int], against: str, *, as_one: bool = False
) -> dict[int, Contents]:
    """Of the entries with one id, in a delivery or in all of them `as_one`, only the last is compared."""
    if not deliveries:
        return {}
    these, alike = f"(FROM came WHERE delivery IN {listed(deliveries)})", "id" if as_one else "id, delivery"
    rows = database.execute(f"""
        SELECT delivery, count(*) FILTER (fate = 'live'), max(stamp), min(stamp) FILTER (fate = 'live'),
               count(*) FILTER (fate = 'live' AND lead < 0 AND NOT from_delta),
               count(*) FILTER (fate = 'live' AND lead < 0 AND from_delta),
               count(*) FILTER (lead > 0 AND state = 'live'),
               count(*) FILTER (fate = 'live' AND state IS DISTINCT FROM 'live'),
               count(*) FILTER (fate = 'live' AND state NOT IN ('live', 'unknown'))
        FROM (SELECT delivery, fate, own.stamp, state, from_delta,
                     if(key < last, NULL, own.stamp - other.stamp) AS lead
              FROM {these} own LEFT JOIN {against} other USING (id)
              LEFT JOIN (SELECT {alike}, max(key) AS last FROM {these} GROUP BY ALL HAVING count(*) > 1)
              USING ({alike}))
        GROUP BY delivery
    """).fetchall()
    return dict.fromkeys(deliveries, Contents()) | {at: Contents(*facts) for at, *facts in rows}


def _dated_by_records(full: Full, parts: Collection[Contents]) -> Full:
    """An export that lacks an edit which a delta has brought was made before it, whatever its file's time."""
    newest = max(filter(None, (part.newest for part in parts)), default=None)
    late = not full.dated and any(part.behind for part in parts) and not any(part.newer for part in parts)
    return replace(full, newest=newest, made=made_by(newest, full.made) if late else full.made)


def _last_full(database: "Connection", applied: Applied) -> Full | None:
    full = applied.full
    if full and applied.layers:  # format 1 did not note it
        ((newest,),) = database.execute("SELECT max(stamp) FROM stored WHERE NOT from_delta").fetchall()
        return replace(full, newest=newest)
    return full
