"""Which entry stands for each id, given what the catalogue already holds and how new each delivery is."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, groupby
from operator import itemgetter
from time import time
from typing import Any

import pyarrow as pa
from msgspec.structs import replace

from qa.delivery import Delivery
from qa.language import Text
from qa.store import deletions, unchanged, versions
from qa.store.applied import Applied, Full
from qa.store.columns import NUMBER
from qa.store.comparison import Comparison, compare
from qa.store.database import ROWS_AT_ONCE, count, layered, literal, scan, values
from qa.store.layout import replacing
from qa.store.precedence import Contents, Placing, Version, made_by, placing, supersedes
from qa.store.runs import Counts
from qa.store.tables import Tables

_LATE = Text("The catalogue has later news of this record.")
_REPEATED = Text("A later entry has the same id.")
_NO_RECORDS = "(SELECT 0::BIGINT AS key, '' AS id, '' AS title, '' AS material, NULL::VARCHAR AS oai LIMIT 0)"
_UNDESCRIBED = (Delivery(name="", role="delta", origin="named", made=0, modified=0),)


@dataclass(frozen=True)
class Tonight:
    """`full` describes the full export among the `deliveries`, if there is one, as far as its files tell.

    Unless it `replaces_all`, the changes that the store has had since it was made are kept.
    """

    deliveries: Sequence[Delivery] = _UNDESCRIBED
    applied: Applied = field(default_factory=Applied)
    full: Full | None = None
    replaces_all: bool = True
    now: float = field(default_factory=time)

    def is_imposed(self, at: int) -> bool:
        """A harvest, and files that are named one by one, apply in their order whatever their age."""
        return (
            all(later.origin != "found" for later in self.deliveries[at:]) or self.deliveries[at].origin == "harvested"
        )


@dataclass
class Settled:
    """What was learnt on the way. Deliveries go by their place in the night's order.

    `set_back` are ids whose 005 is older than the catalogue's, in a delivery that is not; `revived` are ids that a list
    deleted and that are back without an edit. `kept` counts the later changes that the full export lacks.
    """

    full: Full | None = None
    contents: dict[int, Contents] = field(default_factory=dict)
    placings: dict[int, Placing] = field(default_factory=dict)
    unmatched: list[deletions.Unmatched] = field(default_factory=list)
    set_back: list[str] = field(default_factory=list)
    revived: list[str] = field(default_factory=list)
    kept: int = 0

    @property
    def passed_over(self) -> list[int]:
        return [at for at, placed in self.placings.items() if placed.before]


class Settlement:
    """Leaves the view `claims`, of the entries that put in or take out an id, and the keys that were `overtaken`."""

    def __init__(self, tables: Tables, batches: int, before: tuple[int, ...], *, base: bool) -> None:
        self.tables, self.settled = tables, Settled()
        self._batches, self._before, self._base = range(batches), before, base
        self._database = tables.database

    def settle(self, tonight: Tonight | None = None) -> Counts:
        """Decide between the entries that share an id, and account for everything that was read."""
        self._tonight = tonight = tonight or Tonight()
        self._view_written()
        before = "SELECT key, id, oai FROM earlier" + (" LIMIT 0" if tonight.full else "")
        self.settled.unmatched = deletions.resolve(self.tables, before)
        self._view_held()
        self._place_deliveries()
        self._find_stale()
        self._view_claims()
        self._write_versions()
        return self._account()

    @property
    def is_full(self) -> bool:
        return bool(self._tonight.full)

    def survivors(self) -> Iterator[int]:
        """The keys of the records that won over another record with their id in the full export."""
        won = "claims JOIN repeated ON key = last WHERE copies > 1 AND fate = 'live'"
        return self._keys(f"(SELECT coalesce(stored_as, key) AS key FROM {won})")

    def kept(self) -> Iterator[int]:
        """The keys of the stored records that are newer than the full export."""
        return self._keys("earlier SEMI JOIN outlasting USING (id)") if self.settled.kept else iter(())

    def compare(self) -> Comparison:
        """Call it once the layer is written."""
        return compare(self.tables, self.settled.full if self._tonight.full else None, self._before)

    def _keys(self, rows: str) -> Iterator[int]:
        with closing(self._database.cursor()) as cursor:
            yield from values(cursor, f"SELECT key FROM {rows} ORDER BY key")

    def _view_written(self) -> None:
        tables, tonight = self.tables, self._tonight
        earlier = layered(tables.layout, self._before, "records") if self._before else _NO_RECORDS
        stored = versions.stored(tables, self._before, tonight.applied.layers, tonight.now)
        self._database.execute(f"CREATE VIEW earlier AS FROM {earlier}; CREATE VIEW stored AS {stored}")
        self._database.execute(f"""
            CREATE VIEW written AS
                SELECT * REPLACE ({versions.stamp("stamp", tonight.now)} AS stamp),
                       fate = 'deleted' AND agency IS NULL AS bare, NULL::BIGINT AS stored_as
                FROM {tables.parts("entries", self._batches)} {self._with_unchanged()}
        """)

    def _with_unchanged(self) -> str:
        """An unchanged record is an entry like any other, but that it is `stored_as` an earlier key."""
        layout, run = self.tables.layout, self.tables.run
        if not (parts := unchanged.were_met(layout, run)):
            return ""
        with replacing(path := layout.work(run) / "unchanged.parquet", durable=False) as draft:
            self._database.execute(f"""
                COPY (SELECT met.*, id, title, oai, stamp, agency, earlier.key AS stored_as
                      FROM {scan(parts)} met JOIN stored USING (raw) JOIN earlier USING (id))
                TO {literal(draft)} (FORMAT parquet)
            """)
        return f"UNION ALL BY NAME SELECT *, 'live' AS fate, false AS carried, false AS bare FROM {scan([path])}"

    def _view_held(self) -> None:
        """`held` is what the store says of tonight's ids. A full export has nearly all, so it is not worth a table."""
        held = (
            "VIEW held AS FROM stored" if self._tonight.full else "TABLE held AS FROM stored SEMI JOIN came USING (id)"
        )
        self._database.execute(f"""
            CREATE VIEW resolved AS
                SELECT w.* REPLACE (coalesce(meant.id, w.id) AS id) FROM written w LEFT JOIN meant USING (key);
            CREATE VIEW came AS FROM resolved WHERE NOT carried AND fate IN ('live', 'deleted', 'suppressed');
            CREATE {held};
        """)

    def _place_deliveries(self) -> None:
        """Pass over the deltas that are older than the full export, whether that is tonight's or an earlier one."""
        tonight, settled = self._tonight, self.settled
        parts = [at for at, each in enumerate(tonight.deliveries) if each.role == "full"]
        changes = [at for at, each in enumerate(tonight.deliveries) if each.role != "full"]
        if tonight.full:
            settled.contents = self._contents(parts, "held", as_one=True)
            settled.full = self._dated_by_records(tonight.full)
            size = sum(contents.records for contents in settled.contents.values())
            against = f"""(SELECT id, 'live' AS state, max(stamp) AS stamp, false AS from_delta FROM came
                           SEMI JOIN (FROM came WHERE delivery IN {_listed(changes)}) USING (id)
                           WHERE delivery IN {_listed(parts)} AND fate = 'live' GROUP BY id)"""
        else:
            settled.full, size, against = self._last_full(), count(self._database, "earlier"), "held"
        settled.contents |= self._contents(changes, against)
        for at in changes if settled.full else ():
            if settled.full and (delivery := tonight.deliveries[at]).origin != "harvested":
                placed = placing(delivery, settled.contents[at], settled.full, size)
                # A named file is applied all the same, with a warning.
                settled.placings[at] = placed if delivery.origin == "found" else Placing(False, placed.before)

    def _contents(self, deliveries: list[int], against: str, *, as_one: bool = False) -> dict[int, Contents]:
        """Of the entries with one id, in a delivery or in all of them `as_one`, only the last is compared."""
        if not deliveries:
            return {}
        these, alike = f"(FROM came WHERE delivery IN {_listed(deliveries)})", "id" if as_one else "id, delivery"
        rows = self._database.execute(f"""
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

    def _dated_by_records(self, full: Full) -> Full:
        """An export that lacks an edit which a delta has brought was made before it, whatever its file's time."""
        parts = self.settled.contents.values()
        newest = max(filter(None, (part.newest for part in parts)), default=None)
        late = not full.dated and any(part.behind for part in parts) and not any(part.newer for part in parts)
        return replace(full, newest=newest, made=made_by(newest, full.made) if late else full.made)

    def _last_full(self) -> Full | None:
        full = self._tonight.applied.full
        if full and self._tonight.applied.layers:  # format 1 did not note it
            ((newest,),) = self._database.execute("SELECT max(stamp) FROM stored WHERE NOT from_delta").fetchall()
            return replace(full, newest=newest)
        return full

    def _find_stale(self) -> None:
        """Make the table `stale`, of the entries that come too late to count."""
        tonight, full = self._tonight, self.settled.full
        self._database.execute(
            "CREATE TABLE deliveries (delivery INT, made DOUBLE, dated BOOL, imposed BOOL, in_full BOOL)"
        )
        since = full.made if full else 0
        applied = [
            (
                at,
                since if each.role == "full" else max(each.made, since),
                each.dated,
                tonight.is_imposed(at),
                each.role == "full",
            )
            for at, each in enumerate(tonight.deliveries)
            if at not in self.settled.passed_over
        ]
        if applied:
            self._database.executemany("INSERT INTO deliveries VALUES (?, ?, ?, ?, ?)", applied)
        rivals = "true" if not tonight.full else "false" if tonight.replaces_all else f"from_delta AND made > {since}"
        self._database.execute(f"""
            CREATE TABLE rivals AS FROM held WHERE {rivals};
            CREATE VIEW offered AS
                SELECT *, CASE WHEN fate = 'live' THEN 'live' WHEN bare THEN 'listed' ELSE 'marked' END AS state
                FROM came JOIN deliveries USING (delivery);
            CREATE TABLE contested AS
                SELECT id FROM offered WHERE NOT in_full AND NOT imposed UNION SELECT id FROM rivals;
        """)
        stale = chain.from_iterable(map(self._too_late, self._contests()))
        self._database.from_arrow(pa.table({"key": pa.array(list(stale), NUMBER)})).create("stale")

    def _contests(self) -> Iterator[list[tuple[Any, ...]]]:
        """The claims on each contested id, the stored one first."""
        with closing(self._database.cursor()) as cursor:
            cursor.execute("""
                SELECT id, delivery, key, state, stamp, made, dated, imposed, in_full
                FROM offered SEMI JOIN contested USING (id)
                UNION ALL SELECT id, NULL, -1, state, stamp, made, dated, false, false FROM rivals ORDER BY id, key
            """)
            rows = chain.from_iterable(iter(lambda: cursor.fetchmany(ROWS_AT_ONCE), []))
            yield from (list(claims) for _, claims in groupby(rows, itemgetter(0)))

    def _too_late(self, claims: list[tuple[Any, ...]]) -> Iterator[int]:
        standing = Version(*claims[0][2:])
        for id, delivery, *facts in claims[1:]:
            claim = Version(*facts)
            if supersedes(claim, standing):
                unedited = claim.state == "live" and claim.stamp and claim.stamp == standing.stamp
                if unedited and standing.state == "listed" and not (claim.dated or claim.imposed):
                    self.settled.revived.append(id)
                standing = claim._replace(stamp=standing.stamp) if claim.bare else claim
                continue
            newest = self.settled.contents[delivery].newest or 0
            if claim.made >= standing.made and (claim.dated or standing.bare or newest > (standing.stamp or 0)):
                self.settled.set_back.append(id)
            yield claim.key

    def _view_claims(self) -> None:
        # A harvested record whose id has changed takes its former id out.
        renumbered = f"""SELECT new.key, earlier.id, 'deleted' AS fate, false AS carried, true AS bare, delivery
                         FROM (FROM came WHERE fate = 'live' AND oai IS NOT NULL AND {not self._tonight.full}) new
                         JOIN earlier USING (oai) ANTI JOIN came ON came.id = earlier.id"""
        self._database.execute(f"""
            CREATE VIEW entries AS FROM resolved WHERE carried OR delivery NOT IN {_listed(self.settled.passed_over)};
            CREATE TABLE renumbered AS {renumbered};
            CREATE VIEW claims AS
                FROM entries ANTI JOIN stale USING (key) WHERE fate IN ('live', 'deleted', 'suppressed')
                UNION ALL BY NAME FROM renumbered;
            CREATE TABLE repeated AS
                SELECT id, max(key) AS last,
                       count(*) FILTER (fate = 'live' AND NOT carried AND in_full IS NOT false) AS copies
                FROM claims SEMI JOIN (SELECT hash(id) AS h FROM claims GROUP BY h HAVING count(*) > 1) ON hash(id) = h
                LEFT JOIN (FROM deliveries WHERE {bool(self._tonight.full)}) USING (delivery)
                GROUP BY id HAVING count(*) > 1;
            CREATE TABLE overtaken AS
                SELECT key FROM claims JOIN repeated USING (id) WHERE key < last AND fate = 'live';
            CREATE TABLE outlasting AS
                FROM (FROM rivals WHERE {bool(self._tonight.full)}) ANTI JOIN claims USING (id);
        """)
        self.settled.kept = count(self._database, "outlasting")
        # The ids for which an index that was filled while the records were read may hold the wrong entry.
        with replacing(self.tables.layout.repeated(self.tables.run), durable=False) as draft:
            self._database.execute(f"""
                COPY (SELECT id FROM repeated UNION SELECT id FROM outlasting
                      UNION SELECT id FROM came SEMI JOIN stale USING (key)
                      UNION SELECT id FROM came WHERE delivery IN {_listed(self.settled.passed_over)})
                TO {literal(draft)} (FORMAT parquet)
            """)

    def _write_versions(self) -> None:
        tonight, full = self._tonight, self.settled.full
        since = full.made if full else 0
        self._database.execute("""
            CREATE VIEW final AS
                FROM claims LEFT JOIN repeated USING (id) WHERE last IS NULL OR key = last
        """)
        sql = """
            SELECT id, CASE fate WHEN 'live' THEN 'live' ELSE 'marked' END AS state, stamp, made, dated,
                   NOT in_full AS from_delta, agency, if(fate <> 'live' OR in_full AND copies > 1, NULL, raw) AS raw
            FROM final JOIN deliveries USING (delivery) WHERE NOT bare AND NOT carried
            UNION ALL
            SELECT id, if(last IS NULL AND coalesce(state, 'unknown') = 'unknown', 'unknown', 'listed'),
                   held.stamp, deliveries.made, deliveries.dated, NOT in_full, held.agency, NULL
            FROM (FROM final WHERE bare) JOIN deliveries USING (delivery) LEFT JOIN held USING (id)
        """
        lately = tonight.now - versions.GONE_FOR
        others = f"(FROM stored ANTI JOIN claims USING (id) WHERE state = 'live' OR made > {lately})"
        if tonight.full:
            sql += f"""
                UNION ALL FROM outlasting
                UNION ALL SELECT id, CASE state WHEN 'live' THEN 'absent' ELSE state END, stamp,
                                 CASE state WHEN 'live' THEN {since} ELSE least(made, {since}) END,
                                 dated, false, agency, NULL
                FROM {others} ANTI JOIN outlasting USING (id)
            """
        elif self._base:
            sql += f"""
                UNION ALL SELECT id, 'live', final.stamp, coalesce(made, {since}), coalesce(dated, false),
                                 coalesce(from_delta, false), final.agency, stored.raw
                FROM final LEFT JOIN stored USING (id) WHERE carried
                UNION ALL FROM {others} WHERE state <> 'live'
            """
        self.tables.write("versions" if tonight.full or self._base else "new_versions", sql)

    def _account(self) -> Counts:
        self.tables.write(
            "set_aside",
            f"""SELECT CASE WHEN late OR fate = 'suppressed' THEN 'skipped' WHEN fate = 'live' THEN 'duplicate'
                      ELSE fate END AS kind,
                   id, title, file, number, "offset",
                   CASE WHEN late THEN {literal(_LATE.en)}
                        ELSE coalesce(reason_en, {literal(_REPEATED.en)}) END AS reason_en,
                   CASE WHEN late THEN {literal(_LATE.es)}
                        ELSE coalesce(reason_es, {literal(_REPEATED.es)}) END AS reason_es,
                   wording
               FROM (SELECT *, key IN (FROM stale) AS late FROM entries WHERE NOT carried)
               WHERE late OR fate <> 'live' OR key IN (FROM overtaken) ORDER BY key""",
        )
        aside = dict(self._database.execute("SELECT kind, count(*) FROM set_aside GROUP BY kind").fetchall())
        read = count(self._database, "entries WHERE NOT carried")
        return Counts(
            read=read,
            accepted=read - sum(aside.values()),
            deleted=aside.get("deleted", 0),
            skipped=aside.get("skipped", 0),
            unreadable=aside.get("unreadable", 0),
            duplicates=aside.get("duplicate", 0),
        )


def _listed(deliveries: Sequence[int]) -> str:
    return f"({', '.join(map(str, deliveries)) or -1})"
