"""The records that the next batch would hold: those with a decided or a safe fix, and in no other batch."""

from typing import Any, NamedTuple

from qa.store.batches import Shelf
from qa.store.snapshot import Snapshot

# A record's own decision comes before the pattern's. Without either, a fix is made if it is safe.
_FIXES = """
    SELECT key, id, pattern, severity, concern,
        coalesce(first_seen <= coalesce(own.until, general.until), false) AS decided
    FROM findings
    LEFT JOIN (SELECT pattern, until FROM decided WHERE id = '') general USING (pattern)
    LEFT JOIN (SELECT id, pattern, until, true AS found FROM decided WHERE id <> '') own USING (id, pattern)
    WHERE NOT waived AND (own.found IS NULL OR own.until IS NOT NULL) AND (safe OR decided)"""
# Loading a record whose id is missing or shared could overlay another.
_MATCHABLE = "NOT starts_with(id, 'no-id-') AND key NOT IN (SELECT key FROM findings WHERE rule = 'id-duplicate')"


class Tally(NamedTuple):
    """`cosmetic` records have only safe fixes that no patron would notice, and are not among the `records`."""

    records: int
    decided: int
    cosmetic: int


class Ready:
    def __init__(self, shelf: Shelf, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._fixes = f"FROM ({_FIXES}) ANTI JOIN ({_spoken_for(shelf, snapshot)}) USING (id) WHERE {_MATCHABLE}"

    def tally(self) -> Tally:
        (row,) = self._snapshot.query(f"""
            SELECT count(*) FILTER (matters) AS records, count(*) FILTER (decided) AS decided,
                count(*) FILTER (NOT matters) AS cosmetic
            FROM (SELECT bool_or(decided) AS decided, bool_or(decided OR concern = 'patrons') AS matters
                  FROM ({self._fixes}) GROUP BY key)""")
        return Tally(**row)

    def first(self, limit: int, offset: int = 0, *, cosmetic: bool) -> list[dict[str, Any]]:
        """What was decided comes first, then errors. Each row has the record's `decided` patterns."""
        return self._snapshot.query(
            f"""WITH fixes AS ({self._fixes}),
                first AS (
                    SELECT key FROM fixes GROUP BY key HAVING $cosmetic OR bool_or(decided OR concern = 'patrons')
                    ORDER BY bool_or(decided) DESC, bool_or(concern = 'patrons') DESC,
                        bool_or(severity = 'error') DESC, key
                    LIMIT $limit OFFSET $offset)
                SELECT key, id, marc_hash, verdict, coalesce(decided, []) AS decided
                FROM first JOIN records USING (key)
                LEFT JOIN (SELECT key, list(pattern) AS decided FROM fixes SEMI JOIN first USING (key)
                           WHERE decided GROUP BY key) USING (key)
                ORDER BY key""",
            {"limit": limit, "offset": offset, "cosmetic": cosmetic},
        )


def _spoken_for(shelf: Shelf, snapshot: Snapshot) -> str:
    """Records that wait in a batch, and those that one held back, for as long as its reason stands."""
    batches = shelf.followed()
    run, decided = snapshot.run, [each.made.when for each in snapshot.decisions.latest.values()]
    unseen = [0, *(batch.number for batch in batches if batch.latest.run >= run.number)]
    same_terms = [0] + [
        batch.number
        for batch in batches
        if batch.latest.fingerprint == run.fingerprint and all(when < batch.latest.made.when for when in decided)
    ]
    return f"""SELECT id FROM {shelf.standing(batches, run.number)}
        WHERE state = 'waiting' OR state = 'held' AND CASE held
            WHEN 'damaged' THEN since IS NULL
            WHEN 'unfixable' THEN since IS NULL AND batch IN {same_terms}
            WHEN 'changed' THEN since IS NULL OR batch IN {unseen} ELSE batch IN {unseen} END"""
