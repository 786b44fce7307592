"""Check one batch and write its part of the run. This is what each worker does."""

import time
from collections.abc import Iterable, Iterator
from functools import cached_property
from importlib.metadata import version
from typing import NamedTuple

import msgspec

from qa.enrich.checker import Checker, Reading
from qa.enrich.result import Result, Verdict
from qa.language import Text
from qa.marc import description
from qa.marc.identity import DELETED, Identity
from qa.marc.record import Deletion, Entry, Record, Unreadable
from qa.marc.stored import pack
from qa.pipeline.arrivals import Arrivals
from qa.pipeline.tasks import Carry, Task, in_batches
from qa.rules import registry
from qa.rules.finding import Finding
from qa.rules.profile import load_profile
from qa.settings.model import Settings
from qa.solr.documents import completed, record_fields
from qa.store.layout import Layout, replacing
from qa.store.parts import Fate, Part, Provenance, Unchanged
from qa.store.verdicts import digest

_IN_STEP = 64  # records that take each step together: its code then stays in the processor's caches


class Receipt(msgspec.Struct):
    """Written last, so a batch that has one is complete. `deliveries` has the delivery of each quarantined entry."""

    entries: int
    seconds: float
    quarantined: list[Unreadable]
    deliveries: list[int | None] = []


class Checked(NamedTuple):
    entries: int
    documents: list[bytes]


class _Kept(msgspec.Struct, gc=False):
    """What the store and Solr need of a record, so that it can be let go before it is judged."""

    marc: bytes
    oai: str
    provenance: Provenance
    cited: dict[str, str]
    fields: bytes = b""


class _SetAside(msgspec.Struct):
    fate: Fate
    reason: Text
    oai: str = ""
    unreadable: Unreadable | None = None


class BatchCheck:
    """With `drafting`, each record's Solr document is made too, while the record is decoded anyway."""

    def __init__(self, settings: Settings, run: int, drafting: bool = False) -> None:
        self._settings, self._run, self._drafting = settings, run, drafting
        self._layout = Layout(settings.data.absolute())
        self.profile = load_profile(settings.check.profile, settings.check.packs)
        self._checker = Checker(self.profile, settings.input)
        self._identity = Identity(settings.input)
        self._group_tag, _, self._group_code = settings.store.group_field.replace(" ", "").partition("$")
        self._pack_rules = {rule.id for name in self.profile.packs for rule in registry.pack(name).rules}

    @cached_property
    def fingerprint(self) -> str:
        """The rules, then after a slash whatever else decides what is stored of a record."""
        return f"{digest(self._checker.fingerprint)}/{self.storing}"

    @cached_property
    def storing(self) -> str:
        return digest([version("area0"), repr(self._settings.input), self._group_tag, self._group_code])

    def __call__(self, numbered: tuple[int, Task]) -> Checked:
        number, task = numbered
        started = time.monotonic()
        part = Part(self._layout, self._run, number, carried=isinstance(task, Carry))
        documents, receipt = [], Receipt(0, 0, [])
        arrivals = Arrivals(self._layout, self._settings.input, self.storing)
        results = self._results(arrivals, task)
        for arrival in arrivals.all:
            if isinstance(arrival, Unchanged):
                part.recognise(arrival)
                continue
            result, taken = next(results)
            if isinstance(taken, _SetAside):
                part.set_aside(taken.fate, result, taken.reason, taken.oai, arrival)
                if taken.unreadable:
                    receipt.quarantined.append(taken.unreadable)
                    receipt.deliveries.append(arrival.delivery)
            else:
                part.keep(taken.marc, result, taken.provenance, taken.cited, taken.oai, arrival)
                if self._drafting:
                    documents.append(completed(taken.fields, result))
        part.write()
        receipt.entries, receipt.seconds = len(part), time.monotonic() - started
        with replacing(self._layout.receipt(self._run, number), durable=False) as draft:
            draft.write_bytes(msgspec.msgpack.encode(receipt))
        return Checked(len(part), documents)

    def findings_on(self, record: Record) -> dict[str, str]:
        """The evidence of each rule that faults this record."""
        reading = self._checker.read(record)
        verdict, cited = self._checker.judge(reading).verdict, self._cited(record, reading.findings)
        return {finding.rule: cited.get(finding.rule, verdict.evidence) for finding in verdict.findings}

    def _results(self, arrivals: Arrivals, task: Task) -> Iterator[tuple[Result, _Kept | _SetAside]]:
        readings, taken = [], []
        for entries in in_batches(arrivals.entries(task), _IN_STEP):
            read = list(map(self._checker.read, entries))
            readings += read
            taken += self._taken(entries, read)
        results = list(map(self._checker.judge, readings))
        for at in arrivals.duplicates:
            results[at] = self._checker.duplicate(results[at])
        return zip(results, taken, strict=True)

    def _taken(self, entries: list[Entry], readings: list[Reading]) -> list[_Kept | _SetAside]:
        taken = list(map(self._take, entries, readings))
        if self._drafting:
            for entry, reading, each in zip(entries, readings, taken, strict=True):
                if isinstance(entry, Record) and isinstance(each, _Kept):
                    each.fields = record_fields(entry, reading.title, each.marc)
        return taken

    def _take(self, entry: Entry, reading: Reading) -> _Kept | _SetAside:
        if isinstance(entry, Unreadable):
            return _SetAside("unreadable", entry.reason, unreadable=entry)
        if isinstance(entry, Deletion):
            return _SetAside("deleted", DELETED.reason, entry.oai)
        if isinstance(reading.said, Verdict):
            disposition = self._identity.disposition(entry)
            fate: Fate = "deleted" if disposition.status == "deleted" else "suppressed"
            return _SetAside(fate if disposition.withdraws else "skipped", disposition.reason)
        cited = self._cited(entry, reading.findings) if reading.findings else {}
        return _Kept(pack(entry), entry.oai, self._provenance(entry), cited)

    def _provenance(self, record: Record) -> Provenance:
        group = ""
        if self._group_tag:
            for field in record.fields(self._group_tag):
                code = self._group_code or (field.subfields[0][0] if field.subfields else "")
                if group := (field.first(code) or field.data).strip():
                    break
        return Provenance(description.cataloguing_source(record), group, description.year_entered(record))

    def _cited(self, record: Record, findings: Iterable[Finding]) -> dict[str, str]:
        """A pack reads the description, not the witnesses: its evidence is the fields that its findings cite."""
        cited: dict[str, set[str]] = {}
        for finding in findings:
            if finding.rule in self._pack_rules:
                cited.setdefault(finding.rule, set()).update([finding.tag], (each.tag for each in finding.witnesses))
        return {
            rule: digest([record.fields(*tags), record.leader[6:8] if "LDR" in tags else ""])
            for rule, tags in cited.items()
        }
