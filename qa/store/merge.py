"""Make a layer of a run's batches: the entries that were settled on, whose findings keep their first sighting."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qa.rules.registry import concern_of
from qa.store import decisions, manifest
from qa.store.database import connect, count, layered, one_of, scan, values
from qa.store.layout import Layout
from qa.store.rejudging import Judge, Rejudging
from qa.store.runs import Changes, Counts, Run
from qa.store.settlement import Settlement
from qa.store.tables import Tables
from qa.store.waivers import Waivers

_DIMENSIONS = "material, vocabulary, source, year_entered, local_group"
_KEPT = "key, id, marc_hash, run, missed OR wrong_filter AS misfiled"
_NO_RECORDS = """(SELECT 0::BIGINT AS key, '' AS id, 0::UBIGINT AS marc_hash, 0 AS run, false AS missed,
                  false AS wrong_filter LIMIT 0)"""
_NO_FINDINGS = "(SELECT '' AS id, '' AS pattern, '' AS rule, '' AS severity, '' AS tag, 0 AS first_seen LIMIT 0)"


class Layer(NamedTuple):
    """`changes` lacks the new and open findings, which depend on the waivers."""

    layers: tuple[int, ...]
    changes: Changes


class Merge:
    """A `base` layer is the whole catalogue. Any other holds only what it adds to `previous`, and what it replaces."""

    def __init__(self, layout: Layout, run: int, batches: int, previous: Run | None, *, base: bool, room: int) -> None:
        self._layout, self._run, self._batches = layout, run, range(batches)
        self._before = previous.layers if previous else ()
        self._under = () if base else self._before
        self._database = connect(layout.work(run), room)
        self._database.execute("SET preserve_insertion_order = false")
        self._tables = Tables(self._database, layout, run)
        self.settlement = Settlement(self._tables, batches, self._before, base=base)

    def close(self) -> None:
        self._database.close()

    def settle(self) -> Counts:
        return self.settlement.settle()

    def survivors(self) -> Iterator[int]:
        return self.settlement.survivors()

    def write(self, batches: int, judge: Judge | None = None) -> Layer:
        """Write the layer. The batches after the first ones hold stored records, checked again.

        `judge` is given when the rules or the settings have changed.
        """
        winners = "FROM claims ANTI JOIN overtaken USING (key) WHERE fate = 'live'"
        if later := range(len(self._batches), batches):
            again = self._tables.parts("entries", later)
            winners = (
                f"FROM ({winners}) ANTI JOIN {again} USING (id) UNION ALL BY NAME SELECT * EXCLUDE (stamp) FROM {again}"
            )
        self._database.execute(f"""
            CREATE VIEW winners AS FROM ({winners}) WHERE stored_as IS NULL;
            CREATE VIEW staying AS SELECT stored_as AS key FROM ({winners}) WHERE stored_as IS NOT NULL;
        """)
        self._view_earlier()
        self._write_records(range(batches))
        whole = f"SELECT id, material FROM {layered(self._layout, (*self._under, self._run), 'records')}"
        self._database.execute(f"CREATE VIEW catalogue AS {whole}")
        rejudging = Rejudging(self._tables, judge) if judge and self._before else None
        self._write_findings(rejudging)
        self._write_wording()
        if rejudging:
            rejudging.carry_waivers()
            rejudging.carry_decisions(self._whole(self._before, "patterns"))
        layout = self._layout
        manifest.write(layout.waivers_of(self._run), manifest.read(layout.waivers, Waivers))
        manifest.write(decisions.path_of(layout, self._run), decisions.Decisions(decisions=decisions.history(layout)))
        return Layer((*self._under, self._run), self._changes(rejudging))

    def _view_earlier(self) -> None:
        """What this layer takes the place of: everything, what a delta names, or what a full export does not repeat."""
        records, findings = _NO_RECORDS, _NO_FINDINGS
        if self._before:
            records, findings = self._earlier_records(), layered(self._layout, self._before, "findings")
        if self._under:
            gone = "ANTI JOIN staying USING (key)" if self.settlement.is_full else "SEMI JOIN claims USING (id)"
            self._database.execute(f"""
                CREATE TABLE old_records AS SELECT {_KEPT} FROM {records} {gone};
                CREATE VIEW old_findings AS FROM {findings} SEMI JOIN old_records USING (key);
            """)
        else:
            self._database.execute(f"CREATE VIEW old_records AS SELECT {_KEPT} FROM {records}")
            self._database.execute(f"CREATE VIEW old_findings AS FROM {findings}")
        self._tables.write("replaced", f"SELECT key FROM old_records WHERE {bool(self._under)} ORDER BY key")

    def _earlier_records(self) -> str:
        """Format 1 has no `marc_hash`, so it is worked out from the stored records."""
        records = layered(self._layout, self._before, "records")
        if "marc_hash" in self._database.sql(f"FROM {records}").columns:
            return records
        if not (files := [path for n in self._before for path in (self._layout.run(n) / "marc").glob("[0-9]*")]):
            return _NO_RECORDS
        self._database.execute(
            f"CREATE TABLE hashed AS SELECT key, md5_number_upper(marc) marc_hash FROM {scan(files)}"
        )
        return f"(FROM {records} LEFT JOIN hashed USING (key))"

    def _write_records(self, batches: range) -> None:
        self._database.execute(f"""
            CREATE TABLE used_verdicts AS {self._distinct("verdicts", "verdict", batches)};
            CREATE TABLE used_patterns AS {self._distinct("patterns", "pattern", batches)};
            CREATE TABLE raised AS
                SELECT verdict, place, pattern, rule, severity, tag, safe, material, vocabulary
                FROM (SELECT verdict, material, vocabulary, unnest(patterns) AS pattern,
                             generate_subscripts(patterns, 1) AS place FROM used_verdicts)
                JOIN used_patterns USING (pattern);
            CREATE VIEW found AS
                SELECT * REPLACE (coalesce(cited[place], evidence) AS evidence)
                FROM winners JOIN raised USING (verdict);
        """)
        self._tables.write(
            "records",
            f"""SELECT w.key, id, title, status, {_DIMENSIONS}, confidence, missed, wrong_filter, verdict, digest,
                    oai, CASE WHEN marc_hash = w.content THEN o.run ELSE {self._run} END::INTEGER AS run,
                    w.content AS marc_hash
                FROM winners w JOIN used_verdicts v USING (verdict) LEFT JOIN old_records o USING (id)""",
        )
        edited = f"SELECT id, file FROM winners SEMI JOIN (SELECT key FROM records WHERE run = {self._run}) USING (key)"
        self._tables.write("edited", edited)

    def _write_findings(self, rejudging: Rejudging | None) -> None:
        """Under new rules, a finding is new or fixed only if those rules tell its record's two versions apart."""
        seen = "SELECT id, rule, min(first_seen) AS first_seen FROM old_findings GROUP BY ALL"
        self._tables.write(
            "findings",
            f"""SELECT key, id, pattern, rule, severity, tag, safe, verdict, {_DIMENSIONS},
                    coalesce(first_seen, {self._run})::INTEGER AS first_seen, evidence
                FROM found LEFT JOIN ({rejudging.sightings(seen) if rejudging else seen}) USING (id, rule)""",
        )
        self._database.execute("""
            CREATE TABLE went AS SELECT id, pattern, rule, severity, tag
            FROM old_findings ANTI JOIN findings USING (id, rule) SEMI JOIN records USING (id)""")
        rules = list(values(self._database, "SELECT DISTINCT rule FROM went"))
        mendable = one_of("rule", [rule for rule in rules if concern_of(rule) != "export"])
        # An edit that makes a record unfindable fixes nothing, though a finding may go with the 33X that it removed.
        spoilt = """SELECT id FROM records r JOIN old_records o USING (id)
                    WHERE NOT o.misfiled AND (r.missed OR r.wrong_filter)"""
        earned = "SEMI JOIN rejudged USING (id, rule)" if rejudging else f"ANTI JOIN ({spoilt}) USING (id)"
        self._tables.write("fixed", f"FROM went SEMI JOIN edited USING (id) {earned} WHERE {mendable}")

    def _write_wording(self) -> None:
        self._tables.write("verdicts", self._unknown("verdicts", "verdict", "used_verdicts"))
        if self._before and not self._under:
            self._database.execute(f"""
                INSERT INTO used_patterns BY NAME FROM {self._whole(self._before, "patterns")}
                SEMI JOIN fixed USING (pattern) ANTI JOIN used_patterns USING (pattern)
            """)
        self._tables.write("patterns", self._unknown("patterns", "pattern", "used_patterns"))

    def _changes(self, rejudging: Rejudging | None) -> Changes:
        database = self._database
        added = count(database, "records ANTI JOIN old_records USING (id)")
        removed = count(database, "old_records") + added - count(database, "records")
        return Changes(
            added=added,
            updated=count(database, "edited") - added,
            removed=removed,
            fixed=count(database, "fixed"),
            closed=count(database, "old_findings ANTI JOIN records USING (id)") if removed else 0,
            retired=count(database, "went") - count(database, "fixed"),
            findable_by_rules=rejudging.findable_step() if rejudging else 0,
        )

    def _distinct(self, table: str, key: str, batches: range) -> str:
        """One row for each key, without holding every batch's copy of it in memory."""
        rows = f"(SELECT *, file_index AS batch FROM {self._tables.parts(table, batches)})"
        first = f"(SELECT {key}, min(batch) AS batch FROM {rows} GROUP BY {key})"
        return f"SELECT * EXCLUDE (batch) FROM {rows} SEMI JOIN {first} USING ({key}, batch)"

    def _unknown(self, table: str, key: str, rows: str) -> str:
        return f"FROM {rows}" + (f" ANTI JOIN {self._whole(self._under, table)} USING ({key})" if self._under else "")

    def _whole(self, layers: Iterable[int], table: str) -> str:
        return scan(self._layout.table(layer, table) for layer in layers)
