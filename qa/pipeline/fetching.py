"""The first step: take what tonight brings, and cut it into tasks."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path

from qa.delivery import Delivery
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.identity import BIBLIOGRAPHIC, Identity
from qa.marc.reader import entries
from qa.marc.record import Record
from qa.marc.settings import InputSettings
from qa.pipeline import doubts, outputs, scrutiny
from qa.pipeline.checking import BatchCheck
from qa.pipeline.gates import Refused
from qa.pipeline.intake import Intake, Reception
from qa.pipeline.journal import Journal
from qa.pipeline.request import Request
from qa.pipeline.sieve import sifted
from qa.pipeline.tasks import Carry, Sieve, Task, cut, in_batches
from qa.sources.id_lists import read_ids
from qa.sources.saved_pages import missing_pages
from qa.store import unchanged
from qa.store.parts import rows_in
from qa.store.runs import Run
from qa.store.snapshot import Snapshot

FILES_NAMED = 100  # the manifest should stay small
WORTH_COMPARING = 5000  # records; fewer are judged again in a second
_LOOKED_UP = 50  # records of a repeated delta; a longer one does not come twice by chance


def fetch(journal: Journal, request: Request, check: BatchCheck) -> Iterator[Task]:
    """The tasks are cut as they are asked for."""
    previous, plan = journal.previous, journal.plan
    outputs.check_settings(journal.settings)
    if request.rebuild and not previous:
        raise Area0Error(
            Text("{folder} holds no run to rebuild from. Run a full export instead.").format(folder=journal.layout.root)
        )
    intake = _receive(journal, request)
    journal.note(
        kind=intake.kind,
        files=tuple(each.name for each in intake.deliveries[:FILES_NAMED]),
        passed_over=tuple(intake.passed_over[-FILES_NAMED:]),
        watermark=intake.watermark,
        profile=check.profile.name,
        fingerprint=check.fingerprint,
        rules_changed=bool(previous and _rules(previous.fingerprint) != _rules(check.fingerprint)),
    )
    _doubt(journal, intake)
    plan.deliveries, plan.recognised, plan.incomplete = (
        intake.deliveries,
        intake.recognised,
        _incomplete(journal, intake),
    )
    journal.bytes_to_read = sum(file.path.stat().st_size for file in intake.inputs)
    plan.base, sieve = not _may_add_a_layer(journal), None
    if intake.kind == "full" and not plan.base:
        sieve = _sieve(journal, check)
        plan.base = sieve is None
    return chain(_carried(journal), cut(intake.inputs, journal.settings.input, journal.has_read, sieve))


def _receive(journal: Journal, request: Request) -> Intake:
    source, run = journal.settings.source, journal.run
    # A store that has lost its files needs the deltas since the full export too.
    previous = journal.intact if source.deltas else journal.previous
    watermark = previous.watermark if previous else {}
    into = journal.layout.work(run.number) / "fetched"
    return Reception(source, journal.applied, watermark, into, run.started.timestamp()).receive(request)


def _doubt(journal: Journal, intake: Intake) -> None:
    """What shows before a record is read."""
    found = list(scrutiny.of_parts(list(intake.parts), journal.applied))
    if intake.repeats and journal.previous and intake.kind == "delta":
        catalogue = journal.store.snapshot_of(journal.previous)
        for path, delivery in intake.repeats.items():
            if _would_change(catalogue, path, delivery, journal.settings.input):
                found.append(doubts.doubt("delta-repeated", files=delivery.name))
    journal.warn([*intake.warnings, *(each.caution for each in found)])
    if (grave := [each.caution.text for each in found if each.grave]) and not journal.run.forced:
        raise Refused(*grave)


def _would_change(catalogue: Snapshot, path: Path, repeat: Delivery, settings: InputSettings) -> bool:
    """A record with a 005 that has come before is plainly not a new edit."""
    if repeat.role == "list":
        listed = [list(read_ids(path))]
        return bool(catalogue.query("SELECT 1 FROM records WHERE id IN (SELECT unnest(?)) LIMIT 1", listed))
    identity = Identity(settings)
    for entry in islice(entries([path], settings), _LOOKED_UP):
        if isinstance(entry, Record) and not entry.control("005"):
            stored, disposition = catalogue.get(identity.id(entry)), identity.disposition(entry)
            differs = not stored or stored.record.all_fields() != entry.all_fields()
            if (disposition.withdraws and stored) or (disposition is BIBLIOGRAPHIC and differs):
                return True
    return False


def _incomplete(journal: Journal, intake: Intake) -> dict[str, Text]:
    found = {}
    for role in ("full", "delta"):
        saved = (
            files[0]
            for delivery, files in zip(intake.deliveries, intake.files, strict=True)
            if delivery.role == role and delivery.digest
        )
        if place := missing_pages(saved, journal.settings.input):
            found[role] = place
    return found


def _may_add_a_layer(journal: Journal) -> bool:
    """Whether what is stored still holds, so that the run need only write what has changed."""
    previous, run = journal.intact, journal.run
    if not previous or run.kind == "rebuild":
        return False
    return previous.fingerprint == run.fingerprint and not _cluttered(journal, previous)


def _sieve(journal: Journal, check: BatchCheck) -> Sieve | None:
    previous = journal.intact
    if not previous or previous.figures.size < WORTH_COMPARING or journal.run.forced:
        return None
    known = unchanged.known(journal.layout, previous.layers)
    return partial(sifted, reading=check.storing, known=known) if known else None


def _cluttered(journal: Journal, previous: Run) -> bool:
    """Whether the later layers have become too many or too large."""
    later = previous.layers[1:]
    piled = sum(rows_in(journal.layout.table(layer, "records")) for layer in later)
    return len(later) >= journal.settings.store.compact_after or piled > previous.figures.size


def _carried(journal: Journal) -> Iterable[Task]:
    """The stored records, if the whole catalogue is to be written without a full export."""
    if journal.previous and journal.plan.base and journal.run.kind != "full":
        return map(Carry, in_batches(journal.store.snapshot_of(journal.previous).keys()))
    return ()


def _rules(fingerprint: str) -> str:
    return fingerprint.partition("/")[0]
