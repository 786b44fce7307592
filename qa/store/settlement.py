"""Which entry stands for each id, given what the catalogue already holds and how new each delivery is."""

from collections.abc import Iterator
from contextlib import closing

from qa.language import Text
from qa.store import deletions, unchanged, versions
from qa.store.ages import place_deliveries
from qa.store.comparison import Comparison, compare
from qa.store.contests import find_stale
from qa.store.database import count, layered, literal, scan, values
from qa.store.layout import replacing
from qa.store.runs import Counts
from qa.store.tables import Tables
from qa.store.tonight import Settled, Tonight, listed

_LATE = Text("The catalogue has later news of this record.")
_REPEATED = Text("A later entry has the same id.")
_NO_RECORDS = "(SELECT 0::BIGINT AS key, '' AS id, '' AS title, '' AS material, NULL::VARCHAR AS oai LIMIT 0)"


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
        place_deliveries(self._database, tonight, self.settled)
        find_stale(self._database, tonight, self.settled)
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

    def _view_claims(self) -> None:
        # A harvested record whose id has changed takes its former id out.
        renumbered = f"""SELECT new.key, earlier.id, 'deleted' AS fate, false AS carried, true AS bare, delivery
                         FROM (FROM came WHERE fate = 'live' AND oai IS NOT NULL AND {not self._tonight.full}) new
                         JOIN earlier USING (oai) ANTI JOIN came ON came.id = earlier.id"""
        self._database.execute(f"""
            CREATE VIEW entries AS FROM resolved WHERE carried OR delivery NOT IN {listed(self.settled.passed_over)};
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
                      UNION SELECT id FROM came WHERE delivery IN {listed(self.settled.passed_over)})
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
