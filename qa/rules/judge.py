"""Runs a profile's rules."""

from collections.abc import Iterable
from typing import Any

from qa.errors import Area0Error
from qa.evidence.evidence import Evidence
from qa.language import Text
from qa.marc.record import Record, Unreadable
from qa.rules import registry
from qa.rules.case import Case
from qa.rules.families import identity
from qa.rules.finding import Finding, Severity, gravest_first
from qa.rules.profile import Profile
from qa.rules.rule import Family, Rule

_Chosen = list[tuple[Family[Any], list[tuple[Rule[Any], Severity | None]]]]


class Judge:
    """Findings come gravest first. `reads_records` says whether `on_record` has any rule to run."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self._families = self._choose(family for family in registry.families() if family is not identity.FAMILY)
        self._packs = self._choose(map(registry.pack, profile.packs))
        self._identity = self._choose([identity.FAMILY])
        self.reads_records = bool(self._packs)

    def _choose(self, families: Iterable[Family[Any]]) -> _Chosen:
        profile = self.profile
        chosen = ((f, [(rule, profile.severity(rule)) for rule in f.rules if profile.runs(rule)]) for f in families)
        return [(family, rules) for family, rules in chosen if rules]

    def on_evidence(self, evidence: Evidence) -> tuple[Finding, ...]:
        """The findings that follow from the evidence alone, and so hold for every record with that evidence."""
        return self.on_case(Case(evidence, self.profile))

    def on_case(self, case: Case) -> tuple[Finding, ...]:
        return _run(self._families, case)

    def on_record(self, record: Record) -> tuple[Finding, ...]:
        """The findings of the packs, which hold for this record only."""
        findings: tuple[Finding, ...] = ()
        for chosen in self._packs:
            try:
                findings += _run([chosen], record)
            except Exception as error:
                where = record.place or Text("a record")
                raise Area0Error(
                    Text('The pack "{name}" failed on {where}: {traced}').format(
                        name=chosen[0].name, where=where, traced=_traced(error)
                    )
                ) from error
        return findings

    def on_unreadable(self, entry: Unreadable) -> tuple[Finding, ...]:
        return _run(self._identity, entry)

    def on_missing_id(self, tag: str = "001") -> tuple[Finding, ...]:
        return _run(self._identity, identity.MissingId(tag))

    def on_duplicate(self, tag: str = "001") -> tuple[Finding, ...]:
        """For a record whose id another record of the export has too."""
        return _run(self._identity, identity.DuplicateId(tag))


def _run(chosen: _Chosen, subject: object) -> tuple[Finding, ...]:
    findings = [
        rule.finding(fault, severity)
        for family, rules in chosen
        if family.applies(subject)
        for rule, severity in rules
        for fault in rule.test(subject)
    ]
    return gravest_first(dict.fromkeys(findings))


def _traced(error: Exception) -> Text:
    """The error and the line that raised it, which is all that the pack's author needs of a traceback."""
    from traceback import extract_tb

    frame = extract_tb(error.__traceback__)[-1]
    return Text("{error} in {name} ({filename}, line {lineno})").format(
        error=repr(error), name=frame.name, filename=frame.filename, lineno=frame.lineno
    )
