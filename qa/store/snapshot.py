"""The catalogue as one run left it. Its files never change, so it can be read while later runs write."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import product
from typing import Any

import pyarrow as pa

from qa.enrich.result import Result
from qa.rules.finding import Finding
from qa.rules.registry import concern_of
from qa.store.columns import TEXT, columns
from qa.store.database import ROWS_AT_ONCE, Parameters, connect, layered, one_of, scan, values
from qa.store.decisions import Decision, InForce
from qa.store.layout import Layout
from qa.store.parts import Stored, read_stored
from qa.store.runs import Figures, Run
from qa.store.verdicts import pattern_key
from qa.store.waivers import State, Waiver, granted

_STATUS = """CASE WHEN bool_or(severity = 'error' AND NOT waived) THEN 'error'
                  WHEN bool_or(severity = 'warning' AND NOT waived) THEN 'warning' ELSE 'ok' END"""
_RESTATED = "SELECT * EXCLUDE (restated) REPLACE (coalesce(restated, status) AS status) FROM {} LEFT JOIN {}"
_ORIGINS_KEPT = 20
_DECIDED = pa.schema([*columns(TEXT, "pattern id"), ("until", pa.int32())])
# What format 1 lacks.
_LATER = {
    "records": {"marc_hash": "NULL::UBIGINT"},
    "verdicts": dict.fromkeys(("subformat", "platform", "access"), "[]::VARCHAR[]"),
    "patterns": {"wording": "NULL::VARCHAR"},
    "set_aside": {"wording": "NULL::VARCHAR"},
}


class Snapshot:
    """SQL views of one run's catalogue, described in docs/store.md. Safe to share between threads."""

    def __init__(
        self, layout: Layout, run: Run, waivers: Sequence[Waiver], today: date, decisions: Sequence[Decision] = ()
    ) -> None:
        self.run, self.decisions = run, InForce(decisions)
        self._layout, self._waivers, self._today = layout, waivers, today
        self._figures: Figures | None = None
        self._database = database = connect(room=2)  # several pages may be asked for at once
        for name in ("verdicts", "patterns"):
            rows = scan(layout.table(layer, name) for layer in run.layers)
            database.execute(f"CREATE VIEW {name} AS FROM {self._completed(name, rows)}")
        rules = list(values(database, "SELECT DISTINCT rule FROM patterns"))
        concern = "".join(
            f"WHEN {one_of('rule', (rule for rule in rules if concern_of(rule) == whom))} THEN '{whom}' "
            for whom in ("patrons", "export")
        )
        concern = f"CASE {concern} ELSE 'cataloguer' END AS concern"
        database.execute(f"CREATE VIEW fixed AS SELECT *, {concern} FROM {scan([layout.table(run.number, 'fixed')])}")
        set_aside = self._completed("set_aside", scan([layout.table(run.number, "set_aside")]))
        database.execute(f"CREATE VIEW set_aside AS FROM {set_aside}")
        self._view_findings(f"(SELECT *, {concern} FROM {layered(layout, run.layers, 'findings')})")
        self._view_decisions()

    def _completed(self, table: str, rows: str) -> str:
        present = self._database.sql(f"FROM {rows}").columns if table in _LATER else []
        lacking = [f"{value} AS {name}" for name, value in _LATER.get(table, {}).items() if name not in present]
        return f"(SELECT *, {', '.join(lacking)} FROM {rows})" if lacking else rows

    def _view_findings(self, findings: str) -> None:
        """A practice holds for every record with a verdict, so it is applied to the verdicts, which are few."""
        database = self._database
        records = self._completed("records", layered(self._layout, self.run.layers, "records"))
        practice = one_of("pattern", self.decisions.practices)
        if self.decisions.practices:
            database.execute(f"""
                CREATE TABLE practised AS SELECT verdict, {_STATUS} AS restated
                FROM (SELECT verdict, status, unnest(patterns) AS pattern, {practice} AS waived FROM verdicts)
                JOIN patterns USING (pattern) GROUP BY verdict HAVING restated <> any_value(status)""")
            records = f"({_RESTATED.format(records, 'practised USING (verdict)')})"
        if waivers := [waiver for waiver in self._waivers if not self._expired(waiver)]:
            database.register("granted", granted(waivers))
            database.execute(f"""
                CREATE TABLE silenced AS
                    SELECT DISTINCT key, id, rule FROM {findings} SEMI JOIN granted USING (id, rule, evidence);
                CREATE VIEW findings AS SELECT f.*, s.key IS NOT NULL OR {practice} AS waived
                    FROM {findings} f LEFT JOIN silenced s USING (key, rule);
                CREATE TABLE restated AS
                    SELECT key, {_STATUS} AS restated FROM findings SEMI JOIN silenced USING (key) GROUP BY key;
                CREATE VIEW records AS {_RESTATED.format(records, "restated USING (key)")};""")
        else:
            database.execute(f"""
                CREATE TABLE silenced (key BIGINT, id VARCHAR, rule VARCHAR);
                CREATE VIEW findings AS SELECT *, {practice} AS waived FROM {findings};
                CREATE VIEW records AS FROM {records};""")

    def _view_decisions(self) -> None:
        rows = [{"pattern": key, "id": id, "until": each.until} for (key, id), each in self.decisions.latest.items()]
        self._database.register("in_force", pa.Table.from_pylist(rows, _DECIDED))
        self._database.execute("CREATE TABLE decided AS FROM in_force")

    def query(self, sql: str, params: Parameters = ()) -> list[dict[str, Any]]:
        return list(self.stream(sql, params))

    def stream(self, sql: str, params: Parameters = ()) -> Iterator[dict[str, Any]]:
        with self._database.cursor() as cursor:
            cursor.execute(sql, params)
            names = [column[0] for column in cursor.description]
            while rows := cursor.fetchmany(ROWS_AT_ONCE):
                yield from (dict(zip(names, row, strict=True)) for row in rows)

    def keys(self, keys_sql: str = "SELECT key FROM records", params: Parameters = ()) -> Iterator[int]:
        """Each key once, in the order in which the records were read."""
        with self._database.cursor() as cursor:
            yield from values(cursor, f"SELECT DISTINCT key FROM ({keys_sql}) ORDER BY key", params)

    def stored(self, keys_sql: str = "SELECT key FROM records", params: Parameters = ()) -> Iterator[Stored]:
        """The MARC and verdict of each record whose key the query selects."""
        return read_stored(self._layout, self.keys(keys_sql, params))

    def get(self, id: str) -> Stored | None:
        return next(iter(list(self.stored("SELECT key FROM records WHERE id = ?", [id]))), None)

    def silenced(self) -> set[tuple[str, str]]:
        """The record id and the rule of each waiver in force."""
        return set(self._silenced)

    @cached_property
    def _silenced(self) -> set[tuple[str, str]]:
        return {(row["id"], row["rule"]) for row in self.query("SELECT id, rule FROM silenced")}

    def allows(self, result: Result, finding: Finding) -> bool:
        """Whether no waiver or decision stands against fixing this, however an earlier fix may have reworded it."""
        if (result.id, finding.rule) in self._silenced:
            return False
        alike = (each for each in (finding, *result.findings) if (each.rule, each.tag) == (finding.rule, finding.tag))
        return not (self.decisions.latest and any(self.decisions.spares(pattern_key(f), result.id) for f in alike))

    def waivers(self) -> list[tuple[Waiver, State]]:
        """A waiver has lapsed when its record's evidence has changed, or its finding has gone."""
        active = self.silenced()
        return [
            (
                waiver,
                "expired" if self._expired(waiver) else "active" if (waiver.id, waiver.rule) in active else "lapsed",
            )
            for waiver in self._waivers
        ]

    def figures(self) -> Figures:
        if self._figures is None:
            self._figures = self._count()
        return self._figures

    def new_findings(self) -> int:
        sql = "SELECT count(*) AS n FROM findings WHERE first_seen = ? AND NOT waived"
        return int(self.query(sql, [self.run.number])[0]["n"])

    def origins(self) -> dict[str, dict[str, int]]:
        """The records with a new fault of their own, for each of the commonest sources, groups and files.

        A suggestion for tidying is none: adding 33X brings one for 245 $h, and no vendor is to blame for that.
        """
        if self.run.previous is None:
            return {}
        rows = self.query(
            f"""SELECT source, local_group AS "group", file, count(DISTINCT key) AS n
                FROM findings JOIN {scan([self._layout.table(self.run.number, "edited")])} USING (id)
                WHERE first_seen = ? AND NOT waived
                    AND (concern = 'patrons' OR concern = 'cataloguer' AND severity <> 'info')
                GROUP BY ALL ORDER BY ALL""",
            [self.run.number],
        )
        counts = {name: Counter[str]() for name in ("source", "group", "file")}
        for row, (name, counted) in product(rows, counts.items()):
            counted[row[name] or ""] += row["n"]
        return {name: dict(counted.most_common(_ORIGINS_KEPT)) for name, counted in counts.items() if counted}

    def _count(self) -> Figures:
        kinds = self.query("SELECT status, vocabulary, missed, wrong_filter, count(*) AS n FROM records GROUP BY ALL")
        rules = self.query(
            "SELECT rule, waived, count(*) n, count(DISTINCT key) records FROM findings GROUP BY ALL ORDER BY rule"
        )

        def by(column: str, values: Sequence[str]) -> dict[str, int]:
            return {value: sum(kind["n"] for kind in kinds if kind[column] == value) for value in values}

        return Figures(
            size=sum(kind["n"] for kind in kinds),
            by_status=by("status", ("ok", "warning", "error")),
            by_vocabulary=by("vocabulary", ("rda", "isbd", "mixed", "none")),
            by_rule={rule["rule"]: rule["records"] for rule in rules if not rule["waived"]},
            findings=sum(rule["n"] for rule in rules if not rule["waived"]),
            waived=sum(rule["n"] for rule in rules if rule["waived"]),
            missed=sum(kind["n"] for kind in kinds if kind["missed"]),
            wrong_filter=sum(kind["n"] for kind in kinds if kind["wrong_filter"]),
            misfiled=sum(kind["n"] for kind in kinds if kind["missed"] or kind["wrong_filter"]),
        )

    def _expired(self, waiver: Waiver) -> bool:
        return waiver.expires is not None and waiver.expires < self._today
