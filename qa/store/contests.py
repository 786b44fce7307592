"""The ids that have several claims. Leaves the tables `deliveries`, `rivals` and `stale`, and the view `offered`."""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain, groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from qa.store.columns import NUMBER
from qa.store.database import ROWS_AT_ONCE
from qa.store.precedence import Version, supersedes
from qa.store.tonight import Settled, Tonight

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Connection


def find_stale(database: "Connection", tonight: Tonight, settled: Settled) -> None:
    """Make the table `stale`, of the entries that come too late to count."""
    full = settled.full
    database.execute("CREATE TABLE deliveries (delivery INT, made DOUBLE, dated BOOL, imposed BOOL, in_full BOOL)")
    since = full.made if full else 0
    applied = [
        (
            at,
            since if each.role == "full" else each.made,
            each.dated,
            tonight.is_imposed(at),
            each.role == "full",
        )
        for at, each in enumerate(tonight.deliveries)
        if at not in settled.passed_over
    ]
    if applied:
        database.executemany("INSERT INTO deliveries VALUES (?, ?, ?, ?, ?)", applied)
    rivals = "true" if not tonight.full else "false" if tonight.replaces_all else f"from_delta AND made > {since}"
    database.execute(f"""
        CREATE TABLE rivals AS FROM held WHERE {rivals};
        CREATE VIEW offered AS
            SELECT *, CASE WHEN fate = 'live' THEN 'live' WHEN bare THEN 'listed' ELSE 'marked' END AS state
            FROM came JOIN deliveries USING (delivery);
        CREATE TABLE contested AS
            SELECT id FROM offered WHERE NOT in_full AND NOT imposed UNION SELECT id FROM rivals;
    """)
    stale = [key for claims in _contests(database) for key in _too_late(claims, settled, tonight.now)]
    database.from_arrow(pa.table({"key": pa.array(stale, NUMBER)})).create("stale")


def _contests(database: "Connection") -> Iterator[list[tuple[Any, ...]]]:
    """The claims on each contested id, the stored one first."""
    with closing(database.cursor()) as cursor:
        cursor.execute("""
            SELECT id, delivery, key, state, stamp, made, dated, imposed, in_full
            FROM offered SEMI JOIN contested USING (id)
            UNION ALL SELECT id, NULL, -1, state, stamp, made, dated, false, NOT from_delta FROM rivals
            ORDER BY id, key
        """)
        rows = chain.from_iterable(iter(lambda: cursor.fetchmany(ROWS_AT_ONCE), []))
        yield from (list(claims) for _, claims in groupby(rows, itemgetter(0)))


def _too_late(claims: list[tuple[Any, ...]], settled: Settled, now: float) -> Iterator[int]:
    standing = Version(*claims[0][2:])
    for id, delivery, *facts in claims[1:]:
        offered = Version(*facts)
        claim = offered.beside(standing, now)
        if supersedes(claim, standing):
            unedited = claim.state == "live" and claim.stamp and claim.stamp == standing.stamp
            if unedited and standing.state == "listed" and not (claim.dated or claim.imposed):
                settled.revived.append(id)
            standing = offered._replace(stamp=standing.stamp) if offered.bare else offered
            continue
        newest = settled.contents[delivery].newest or 0
        if claim.made >= standing.made and (claim.dated or standing.bare or newest > (standing.stamp or 0)):
            settled.set_back.append(id)
        yield claim.key
