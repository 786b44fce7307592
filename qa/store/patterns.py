"""One pattern of a catalogue, as a cataloguer studies it before deciding."""

from typing import NamedTuple

from qa.enrich.result import Result
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.edits import Edit
from qa.marc.record import Record
from qa.rules.finding import Finding
from qa.store.decisions import Subject
from qa.store.snapshot import Snapshot
from qa.store.verdicts import pattern_key

SPREAD = 6
# Records of different sources and materials come first, since a fix that is wrong is usually wrong for one of them.
_SPREAD = f"""
    SELECT key FROM (
        SELECT unnest(keys) AS key, generate_subscripts(keys, 1) AS turn, records
        FROM (SELECT min_by(key, hash(key), {SPREAD}) AS keys, count(*) AS records
              FROM findings WHERE pattern = $pattern GROUP BY source, material)
    ) ORDER BY turn, records DESC, key LIMIT {SPREAD}"""


class Example(NamedTuple):
    record: Record
    result: Result
    finding: Finding

    @property
    def sides(self) -> list[tuple[Text, tuple[Edit, ...]]]:
        """The wording and edits of each fix that is on offer: none, one, or one for each side."""
        finding = self.finding
        return list(finding.sides) or ([(finding.remedy, finding.edits)] if finding.edits else [])


def spread(snapshot: Snapshot, pattern: str) -> list[Example]:
    return _examples(snapshot, pattern, _SPREAD)


def in_order(snapshot: Snapshot, pattern: str, limit: int, offset: int) -> list[Example]:
    keys = "SELECT key FROM findings WHERE pattern = $pattern ORDER BY key LIMIT $limit OFFSET $offset"
    return _examples(snapshot, pattern, keys, limit=limit, offset=offset)


def of_record(snapshot: Snapshot, pattern: str, id: str) -> list[Example]:
    return _examples(snapshot, pattern, "SELECT key FROM findings WHERE pattern = $pattern AND id = $id", id=id)


def subject(snapshot: Snapshot, pattern: str, ids: list[str]) -> Subject:
    """What a decision on this pattern, and on these of its records, is about."""
    if not (first := in_order(snapshot, pattern, 1, 0)):
        raise Area0Error(
            Text('No record has the pattern "{pattern}". `area0 decisions patterns` lists them.').format(
                pattern=pattern
            )
        )
    found = snapshot.query("SELECT id FROM findings WHERE pattern = ? AND id IN ?", [pattern, ids]) if ids else []
    if strangers := sorted(set(ids) - {row["id"] for row in found}):
        raise Area0Error(
            Text("Record {strangers} does not have the pattern {pattern}.").format(
                strangers=repr(strangers[0]), pattern=pattern
            )
        )
    finding, remedies = first[0].finding, tuple(remedy for remedy, _ in first[0].sides)
    return Subject(pattern=pattern, rule=finding.rule, message=finding.text, remedies=remedies, run=snapshot.run.number)


def _examples(snapshot: Snapshot, pattern: str, keys: str, **more: object) -> list[Example]:
    return [
        Example(record, result, next(each for each in result.findings if pattern_key(each) == pattern))
        for record, result in snapshot.stored(keys, {"pattern": pattern, **more})
    ]
