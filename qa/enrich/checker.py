"""From an entry of an export to its result."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from qa.enrich.facets import facets_of, recorded_facets
from qa.enrich.fingerprint import fingerprint
from qa.enrich.result import Origin, Result, Status, Verdict
from qa.evidence.clues import Clues, clues_of
from qa.evidence.evidence import Evidence
from qa.evidence.gather import evidence_from_condensed, gather
from qa.evidence.model import ASPECTS
from qa.evidence.witnesses import grounds
from qa.marc.description import title
from qa.marc.identity import BIBLIOGRAPHIC, Identity
from qa.marc.record import Deletion, Entry, Place, Record
from qa.marc.settings import DEFAULTS, InputSettings
from qa.rules.case import Case
from qa.rules.finding import Finding, gravest_first
from qa.rules.judge import Judge
from qa.rules.profile import Profile
from qa.rules.upholding import upheld

_VERDICTS_KEPT = 8192
_SET_ASIDE = {"deleted": Verdict("deleted"), "skipped": Verdict("skipped")}


class Reading(NamedTuple):
    """All that is needed of an entry to judge it.

    `said` is its clues, or its verdict if it is set aside. `findings` are those that hold for this record alone.
    """

    id: str
    title: str
    said: Clues | Verdict
    findings: tuple[Finding, ...]
    place: Place | None


class Checker:
    """Most records say the same things about themselves, so each distinct set of clues is judged once.

    Without `digests`, which only waivers need, a verdict's `evidence` is empty.
    """

    def __init__(self, profile: Profile, settings: InputSettings = DEFAULTS, *, digests: bool = True) -> None:
        self.profile = profile
        self._digests = digests
        self._local = profile.local(settings)
        if not digests:
            self._local = replace(self._local, unheard=(grounds.WITNESS.name,))
        self._identity = Identity(settings)
        self._judge = Judge(profile)
        self._id_missing = self._judge.on_missing_id(settings.id_field[:3])
        self._id_repeated = self._judge.on_duplicate(settings.id_field[:3])
        condensed = lru_cache(_VERDICTS_KEPT)(self._verdict_on)
        self._judged = lru_cache(_VERDICTS_KEPT)(lambda clues: condensed(clues.condensed()))
        self._amended = lru_cache(_VERDICTS_KEPT)(_with_findings)

    def check(self, entry: Entry) -> Result:
        return self.judge(self.read(entry))

    def read(self, entry: Entry) -> Reading:
        """The first half of `check`. It is quicker to read a whole batch, letting its records go, and then judge it."""
        if not isinstance(entry, Record):
            if isinstance(entry, Deletion):
                return Reading(entry.id, "", _SET_ASIDE["deleted"], (), entry.place)
            return Reading("", "", Verdict("unreadable", self._judge.on_unreadable(entry)), (), entry.place)
        number = self._identity.recorded_id(entry)
        if (disposition := self._identity.disposition(entry)) is not BIBLIOGRAPHIC:
            return Reading(self._identity.id(entry), title(entry), _SET_ASIDE[disposition.status], (), entry.place)
        findings = self._judge.on_record(entry) if self._judge.reads_records else ()
        if not number:
            number, findings = self._identity.id(entry), findings + self._id_missing
        return Reading(number, title(entry), clues_of(entry, self._local), findings, entry.place)

    def judge(self, reading: Reading) -> Result:
        number, shown, said, findings, place = reading
        verdict = said if isinstance(said, Verdict) else self._judged(said)
        return Result(number, shown, self._amended(verdict, findings) if findings else verdict, place)

    def verdict(self, record: Record) -> Verdict:
        """The verdict on a bibliographic record, leaving its id aside."""
        return self.judge(Reading("", "", clues_of(record, self._local), self._judge.on_record(record), None)).verdict

    def duplicate(self, result: Result) -> Result:
        """The result of a record whose id an earlier record has."""
        return result._replace(verdict=self._amended(result.verdict, self._id_repeated))

    def explain(self, record: Record) -> Evidence:
        return upheld(Case(gather(record, self.profile.aliases, self._local), self.profile))

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever the same record might get another verdict."""
        return fingerprint(self.profile)

    def _verdict_on(self, clues: Clues) -> Verdict:
        case = Case(evidence_from_condensed(clues, self.profile.aliases, self._local), self.profile)
        findings, evidence = self._judge.on_case(case), upheld(case)
        used = {field.vocabulary for field in evidence.recorded if field.codes or field.forms} - {"other"}
        return Verdict(
            status=_status(findings),
            findings=findings,
            facets=facets_of(evidence, self.profile.formats),
            recorded=recorded_facets(evidence),
            confidence=evidence.outcome.confidence,
            origin=Origin(*map(evidence.outcome.origin, ASPECTS)),
            material=evidence.material,
            vocabulary="mixed" if len(used) > 1 else "isbd" if "isbd" in used else "rda" if used else "none",
            evidence=_digest(clues) if self._digests else "",
        )


def _digest(clues: Clues) -> str:
    return grounds.digest(clues[:4], clues.by_witness().get(grounds.WITNESS.name, ()))


def _status(findings: Iterable[Finding]) -> Status:
    severities = {finding.severity for finding in findings}
    return "error" if "error" in severities else "warning" if "warning" in severities else "ok"


def _with_findings(verdict: Verdict, more: tuple[Finding, ...]) -> Verdict:
    findings = gravest_first(verdict.findings + more)
    return replace(verdict, status=_status(findings), findings=findings) if more else verdict
