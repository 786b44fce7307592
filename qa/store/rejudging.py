"""A run under new rules: telling what the rules changed from what the library did, and keeping its judgements alive."""

from collections import defaultdict
from collections.abc import Callable

import pyarrow as pa
from msgspec.structs import replace

from qa.marc.record import Record
from qa.store import decisions
from qa.store.columns import TEXT, columns
from qa.store.database import one_of, values
from qa.store.manifest import editing, read
from qa.store.parts import read_stored
from qa.store.tables import Tables
from qa.store.waivers import Waivers, granted

Judge = Callable[[Record], dict[str, str]]
"""Today's rules that fault a record, each with its evidence."""

_REJUDGED = pa.schema(columns(TEXT, "id rule evidence"))


class Rejudging:
    """Works on the merge's views, and adds `rejudged`: today's findings on the earlier version of an edited record.

    Only those records are judged again whose findings have changed or are waived.
    """

    def __init__(self, tables: Tables, judge: Judge) -> None:
        self._database, self._layout, self._run = tables
        self._database.register("granted", granted(read(self._layout.waivers, Waivers).waivers))
        self._database.execute("""
            CREATE TABLE waived AS
                SELECT DISTINCT id, rule FROM old_findings SEMI JOIN granted USING (id, rule, evidence);
            CREATE VIEW was AS SELECT id, rule FROM old_findings SEMI JOIN edited USING (id);
            CREATE VIEW now AS SELECT id, rule FROM found SEMI JOIN edited USING (id);
        """)
        doubtful = """SELECT key FROM old_records SEMI JOIN edited USING (id) SEMI JOIN
                      ((FROM was EXCEPT FROM now) UNION (FROM now EXCEPT FROM was) UNION FROM waived) USING (id)
                      ORDER BY key"""
        rows = [
            {"id": result.id, "rule": rule, "evidence": evidence}
            for record, result in read_stored(self._layout, list(values(self._database, doubtful)))
            for rule, evidence in judge(record).items()
        ]
        self._database.register("rejudged", pa.Table.from_pylist(rows, _REJUDGED))

    def sightings(self, seen: str) -> str:
        """`seen`, and the findings that only the new rules raise: those date from the record's last edit."""
        return f"""SELECT id, rule, coalesce(first_seen, run) AS first_seen FROM ({seen}) FULL JOIN (
                       SELECT id, rule, run FROM old_records JOIN (
                           SELECT id, rule FROM found ANTI JOIN edited USING (id) UNION SELECT id, rule FROM rejudged
                       ) USING (id)
                   ) USING (id, rule)"""

    def findable_step(self) -> int:
        """The net gain in findable records among those with nothing fixed and nothing new."""
        (step,) = values(
            self._database,
            f"""SELECT coalesce(sum(misfiled::INT - (missed OR wrong_filter)::INT), 0)
                FROM records JOIN (SELECT id, misfiled FROM old_records) USING (id)
                ANTI JOIN (SELECT id FROM fixed UNION SELECT id FROM findings WHERE first_seen = {self._run})
                USING (id)""",
        )
        return int(step)

    def carry_waivers(self) -> None:
        """New rules may read more of a record, and so digest the same evidence differently."""
        found = self._database.execute("""
            SELECT DISTINCT id, rule, evidence FROM findings f SEMI JOIN waived USING (id, rule)
            ANTI JOIN granted USING (id, rule, evidence)
            WHERE id NOT IN (SELECT id FROM edited)
                OR (id, rule, evidence) IN (SELECT (id, rule, evidence) FROM rejudged)
        """).fetchall()
        if aliases := {(id, rule): (evidence,) for id, rule, evidence in found}:
            with editing(self._layout, self._layout.waivers, Waivers) as document:
                document.waivers = [
                    replace(each, aliases=each.aliases + aliases.get((each.id, each.rule), ()))
                    for each in document.waivers
                ]

    def carry_decisions(self, old_patterns: str) -> None:
        """A reworded finding is the same pattern if it has the same records, rule, field and fix."""
        decided = {key for key, _ in decisions.InForce(decisions.history(self._layout)).latest}
        found = self._database.execute(f"""
            SELECT DISTINCT old.pattern, new.pattern
            FROM (SELECT id, pattern, rule, tag FROM old_findings WHERE {one_of("pattern", decided)}
                  AND pattern NOT IN (SELECT pattern FROM findings)) old
            JOIN (SELECT id, pattern, rule, tag FROM findings) new USING (id, rule, tag)
            JOIN {old_patterns} was ON was.pattern = old.pattern
            JOIN used_patterns now ON now.pattern = new.pattern AND now.fix_en = was.fix_en ORDER BY ALL
        """).fetchall()
        successors = defaultdict(list)
        for old, new in found:
            successors[old].append(new)
        if successors:
            with editing(self._layout, decisions.path_of(self._layout), decisions.Decisions) as document:
                for at, each in enumerate(document.decisions):
                    aliases = (*each.subject.aliases, *(new for key in each.subject.keys for new in successors[key]))
                    subject = replace(each.subject, aliases=tuple(dict.fromkeys(aliases)))
                    document.decisions[at] = replace(each, subject=subject)
