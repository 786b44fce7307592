"""Check one batch and write its part of the run. This is what each worker does."""

import time
from collections.abc import Iterator, Sequence
from functools import lru_cache
from importlib.metadata import version
from itertools import starmap
from typing import NamedTuple

import msgspec

from qa.enrich.checker import Checker
from qa.enrich.result import Result, Verdict
from qa.marc import description
from qa.marc.identity import DELETED, Identity
from qa.marc.reader import parse
from qa.marc.record import Deletion, Entry, Place, Record, Unreadable
from qa.pipeline.tasks import Carry, Delete, Read, Task, in_batches, shown
from qa.rules import registry
from qa.rules.profile import load_profile
from qa.settings.model import Settings
from qa.solr.documents import document_json
from qa.store.layout import Layout, replacing
from qa.store.parts import Fate, Part, Provenance, read_stored
from qa.store.verdicts import digest

_IN_STEP = 64  # records that take each step together: its code then stays in the processor's caches


class Receipt(msgspec.Struct):
    """Written last, so a batch that has one is complete."""

    entries: int
    seconds: float
    quarantined: list[Unreadable]


class Checked(NamedTuple):
    entries: int
    documents: list[bytes]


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
        self._cited_tags = lru_cache(4096)(self._find_cited_tags)

    @property
    def fingerprint(self) -> str:
        """The rules, then after a slash whatever else decides what is stored of a record."""
        storing = digest([version("area0"), repr(self._settings.input), self._group_tag, self._group_code])
        return f"{digest(self._checker.fingerprint)}/{storing}"

    def __call__(self, numbered: tuple[int, Task]) -> Checked:
        number, task = numbered
        started = time.monotonic()
        part = Part(self._layout, self._run, number, carried=isinstance(task, Carry))
        documents: list[bytes] = []
        quarantined = []
        for results in self._results(task):
            kept = []
            for entry, result in results:
                if isinstance(entry, Unreadable):
                    part.set_aside("unreadable", result, entry.reason)
                    quarantined.append(entry)
                elif isinstance(entry, Deletion):
                    part.set_aside("deleted", result, DELETED.reason, entry.oai)
                elif result.verdict.status in ("deleted", "skipped"):
                    disposition = self._identity.disposition(entry)
                    fate: Fate = "deleted" if result.status == "deleted" else "suppressed"
                    part.set_aside(fate if disposition.withdraws else "skipped", result, disposition.reason)
                else:
                    packed = part.keep(entry, result, self._provenance(entry), self._cited(entry, result.verdict))
                    kept.append((entry, result, packed))
            if self._drafting:
                documents += starmap(document_json, kept)
        part.write()
        with replacing(self._layout.receipt(self._run, number), durable=False) as draft:
            draft.write_bytes(msgspec.msgpack.encode(Receipt(len(part), time.monotonic() - started, quarantined)))
        return Checked(len(part), documents)

    def _results(self, task: Task) -> Iterator[Sequence[tuple[Entry, Result]]]:
        if isinstance(task, Carry):
            stored = read_stored(self._layout, task.keys)
            return in_batches((self._again(*each, survivor=task.survivors) for each in stored), _IN_STEP)
        check = self._checker.check
        return ([(entry, check(entry)) for entry in entries] for entries in in_batches(self._entries(task), _IN_STEP))

    def _entries(self, task: Read | Delete) -> Iterator[Entry]:
        if isinstance(task, Delete):
            yield from (Deletion(Place(task.file, number), id) for number, id in enumerate(task.ids, task.passed + 1))
            return
        for batch, folder in task.batches:
            batch = msgspec.structs.replace(batch, file=shown(batch.file.removeprefix(folder)))
            yield from parse(batch, self._settings.input)

    def _again(self, record: Record, earlier: Result, *, survivor: bool) -> tuple[Record, Result]:
        result = self._checker.check(record)
        if survivor or any(finding.rule == "id-duplicate" for finding in earlier.findings):
            result = self._checker.duplicate(result)
        return record, result

    def _provenance(self, record: Record) -> Provenance:
        group = ""
        if self._group_tag:
            for field in record.fields(self._group_tag):
                code = self._group_code or (field.subfields[0][0] if field.subfields else "")
                if group := (field.first(code) or field.data).strip():
                    break
        return Provenance(description.cataloguing_source(record), group, description.year_entered(record))

    def _cited(self, record: Record, verdict: Verdict) -> dict[str, str]:
        """A pack reads the description, not the witnesses: its evidence is the fields that its findings cite."""
        if not self._pack_rules:
            return {}
        return {
            rule: digest([record.fields(*tags), record.leader[6:8] if "LDR" in tags else ""])
            for rule, tags in self._cited_tags(verdict).items()
        }

    def _find_cited_tags(self, verdict: Verdict) -> dict[str, set[str]]:
        tags: dict[str, set[str]] = {}
        for finding in verdict.findings:
            if finding.rule in self._pack_rules:
                tags.setdefault(finding.rule, set()).update([finding.tag], (cited.tag for cited in finding.witnesses))
        return tags
