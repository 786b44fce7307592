"""Which entry stands for each id."""

from collections.abc import Iterator
from contextlib import closing

from qa.store.database import count, layered, literal, values
from qa.store.layout import replacing
from qa.store.runs import Counts
from qa.store.tables import Tables


class Settlement:
    """Leaves the view `claims`, of the entries that put in or take out an id, and the keys that were `overtaken`."""

    def __init__(self, tables: Tables, batches: int, before: tuple[int, ...], *, base: bool) -> None:
        self._tables, self._batches, self._under = tables, range(batches), () if base else before
        self._database, self._layout, self._run = tables

    def settle(self) -> Counts:
        """Decide between the entries that share an id, and account for everything that was read."""
        self._database.execute(f"""
            CREATE VIEW written AS FROM {self._tables.parts("entries", self._batches)};
            CREATE TABLE named AS {self._named_by_header()};
            CREATE VIEW entries AS
                SELECT w.* REPLACE (coalesce(named.id, w.id) AS id) FROM written w LEFT JOIN named USING (key);
            CREATE VIEW claims AS FROM entries WHERE fate IN ('live', 'deleted', 'suppressed');
            CREATE TABLE repeated AS
                SELECT id, max(key) AS last, count(*) FILTER (fate = 'live' AND NOT carried) AS copies
                FROM claims SEMI JOIN (SELECT hash(id) AS h FROM claims GROUP BY h HAVING count(*) > 1) ON hash(id) = h
                GROUP BY id HAVING count(*) > 1;
            CREATE TABLE overtaken AS
                SELECT key FROM claims JOIN repeated USING (id) WHERE key < last AND fate = 'live';
        """)
        self._tables.write(
            "set_aside",
            """SELECT CASE fate WHEN 'live' THEN 'duplicate' WHEN 'suppressed' THEN 'skipped' ELSE fate END AS kind,
                   id, title, file, number, "offset",
                   coalesce(reason_en, 'A later entry has the same id.') AS reason_en,
                   coalesce(reason_es, 'Una entrada posterior tiene el mismo identificador.') AS reason_es
               FROM entries WHERE NOT carried AND (fate <> 'live' OR key IN (FROM overtaken)) ORDER BY key""",
        )
        with replacing(self._layout.repeated(self._run), durable=False) as draft:
            self._database.execute(f"COPY (SELECT id FROM repeated) TO {literal(draft)} (FORMAT parquet)")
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

    def _named_by_header(self) -> str:
        """An OAI-PMH deletion has only a header, whose identifier need not resemble the id of its record."""
        known = "SELECT key, id, oai FROM written WHERE fate = 'live'"
        if self._under:
            known += f" UNION ALL SELECT key, id, oai FROM {layered(self._layout, self._under, 'records')}"
        return f"""SELECT d.key, arg_max(k.id, k.key) AS id FROM ({known}) k
                   JOIN (SELECT key, oai FROM written WHERE fate = 'deleted' AND oai IS NOT NULL) d USING (oai)
                   GROUP BY d.key"""

    def survivors(self) -> Iterator[int]:
        """The keys of the records that won over another record with their id."""
        with closing(self._database.cursor()) as cursor:
            sql = "SELECT key FROM claims JOIN repeated ON key = last WHERE copies > 1 AND fate = 'live' ORDER BY key"
            yield from values(cursor, sql)
