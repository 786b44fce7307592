"""The first step: take what tonight brings, and cut it into tasks."""

from collections.abc import Iterable, Iterator
from itertools import chain

from qa.errors import Area0Error
from qa.language import Text
from qa.pipeline import doubts, memory, outputs
from qa.pipeline.checking import BatchCheck
from qa.pipeline.gates import Refused
from qa.pipeline.intake import Intake, Reception
from qa.pipeline.journal import Journal
from qa.pipeline.request import Request
from qa.pipeline.tasks import Carry, Task, cut, in_batches
from qa.sources.id_lists import read_ids
from qa.sources.saved_pages import missing_pages
from qa.store.applied import Applied
from qa.store.runs import Run

FILES_NAMED = 100  # the manifest should stay small


def fetch(journal: Journal, request: Request, check: BatchCheck) -> Iterator[Task]:
    """The tasks are cut as they are asked for."""
    previous, plan = journal.previous, journal.plan
    outputs.check_settings(journal.settings)
    if request.rebuild and not previous:
        raise Area0Error(f"{journal.layout.root} holds no run to rebuild from. Run a full export instead.")
    applied = memory.recalled(journal.store, previous)
    intake = _receive(journal, request, applied)
    journal.note(
        kind=intake.kind,
        files=tuple(each.name for each in intake.deliveries[:FILES_NAMED]),
        passed_over=tuple(intake.passed_over[-FILES_NAMED:]),
        watermark=intake.watermark,
        profile=check.profile.name,
        fingerprint=check.fingerprint,
        rules_changed=bool(previous and _rules(previous.fingerprint) != _rules(check.fingerprint)),
    )
    _doubt(journal, intake, applied)
    plan.deliveries, plan.recognised, plan.incomplete = (
        intake.deliveries,
        intake.recognised,
        _incomplete(journal, intake),
    )
    journal.bytes_to_read = sum(file.path.stat().st_size for file in intake.inputs)
    return chain(_carried(journal), cut(intake.inputs, journal.settings.input, journal.has_read))


def _receive(journal: Journal, request: Request, applied: Applied) -> Intake:
    source, previous, run = journal.settings.source, journal.previous, journal.run
    # A store that has lost its files needs the deltas since the full export too.
    lost = source.deltas and previous and not journal.store.intact(previous)
    watermark = previous.watermark if previous and not lost else {}
    into = journal.layout.work(run.number) / "fetched"
    return Reception(source, applied, watermark, into, run.started.timestamp()).receive(request)


def _doubt(journal: Journal, intake: Intake, applied: Applied) -> None:
    """What shows before a record is read."""
    found = list(doubts.of_parts([each for each in intake.deliveries if each.role == "full"], applied))
    if intake.repeats and journal.previous and intake.kind == "delta":
        catalogue = journal.store.snapshot_of(journal.previous)
        for path, delivery in intake.repeats.items():
            if catalogue.query("SELECT 1 FROM records WHERE id IN (SELECT unnest(?)) LIMIT 1", [list(read_ids(path))]):
                found.append(doubts.doubt("delta-repeated", files=delivery.name))
    journal.warn([*intake.warnings, *(each.caution for each in found)])
    if (grave := [each.caution.text for each in found if each.grave]) and not journal.run.forced:
        raise Refused(*grave)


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


def _carried(journal: Journal) -> Iterable[Task]:
    """The stored records, if a run without a full export is to write the whole catalogue anew."""
    previous, run = journal.previous, journal.run
    if not previous or run.kind == "full":
        return ()
    catalogue = journal.store.snapshot_of(previous)
    journal.plan.base = (
        run.kind == "rebuild" or previous.fingerprint != run.fingerprint or _cluttered(journal, previous)
    )
    return map(Carry, in_batches(catalogue.keys())) if journal.plan.base else ()


def _cluttered(journal: Journal, previous: Run) -> bool:
    """Whether the deltas have become so many or so large that the catalogue should be written anew."""
    runs, deltas = journal.ledger.read().runs, previous.layers[1:]
    piled = sum(runs[number].counts.accepted for number in deltas)
    return len(deltas) >= journal.settings.store.compact_after or piled > previous.figures.size


def _rules(fingerprint: str) -> str:
    return fingerprint.partition("/")[0]
