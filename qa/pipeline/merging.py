"""The third step: make a catalogue of the checked batches, and decide whether it may be published."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from qa.caution import PassedOver
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.quarantine import Quarantine
from qa.pipeline import doubts, gates, memory, outputs, scrutiny
from qa.pipeline.checking import BatchCheck, Receipt
from qa.pipeline.fetching import FILES_NAMED
from qa.pipeline.intake import OLDER
from qa.pipeline.journal import Journal
from qa.pipeline.tasks import Carry, in_batches
from qa.store import manifest, unchanged
from qa.store.applied import Applied, applied_path
from qa.store.comparison import Comparison
from qa.store.database import with_room
from qa.store.merge import Layer, Merge
from qa.store.runs import Counts
from qa.store.tonight import Settled, Tonight


class _Written(NamedTuple):
    counts: Counts
    layer: Layer
    settled: Settled
    comparison: Comparison


def merge(journal: Journal, check: BatchCheck, indexed: Callable[[], int]) -> None:
    """Raises Refused if a gate fails. `indexed` counts the live index, which stands in for a first run's past."""
    checked = list(receipts(journal))
    before = journal.applied
    counts, layer, settled, comparison = with_room(partial(_write_layer, journal, check, before))
    after = _remember(journal, before, settled)
    _note_figures(journal, counts, layer)
    truncated = _quarantine(journal, checked, settled) | journal.plan.incomplete
    night = scrutiny.Night(
        journal.settings, journal.run, journal.previous, journal.plan.deliveries, before, after, settled, comparison
    )
    _pass_gates(journal, list(night.doubts()), truncated, indexed)


def receipts(journal: Journal) -> Iterator[Receipt]:
    for batch in range(journal.plan.batches):
        path = journal.layout.receipt(journal.run.number, batch)
        if not path.exists():
            raise Area0Error(
                Text("Batch {batch} of run {number} has not been checked, so it cannot be merged.").format(
                    batch=batch, number=journal.run.number
                )
            )
        yield msgspec.msgpack.decode(path.read_bytes(), type=Receipt)


def _write_layer(journal: Journal, check: BatchCheck, before: Applied, room: int) -> _Written:
    run, plan, now = journal.run, journal.plan, journal.run.started.timestamp()
    previous = journal.intact if run.kind == "full" else journal.previous  # a full export cures a store of lost files
    base = plan.base or (run.kind == "full" and not unchanged.were_met(journal.layout, run.number))
    found = any(each.role == "full" and each.origin == "found" for each in plan.deliveries)
    full = memory.full_export(plan.deliveries, before, now)
    tonight = Tonight(plan.deliveries, before, full, replaces_all=run.forced or not found, now=now)
    with closing(Merge(journal.layout, run.number, plan.batches, previous, base=base, room=room)) as merge:
        settlement, batches = merge.settlement, plan.batches
        counts = settlement.settle(tonight)
        # In a delta, a second record with an id is a newer version, and no fault.
        survivors = (Carry(keys, survivors=True) for keys in in_batches(settlement.survivors() if full else ()))
        for task in (*survivors, *map(Carry, in_batches(settlement.kept()))):
            check((batches, task))
            batches += 1
        rejudged = previous and previous.fingerprint != run.fingerprint
        layer = merge.write(batches, check.findings_on if rejudged else None)
        return _Written(counts, layer, settlement.settled, settlement.compare())


def _remember(journal: Journal, before: Applied, settled: Settled) -> Applied:
    """Note which deliveries counted, for tonight's readers and for later runs."""
    run, deliveries = journal.run, journal.plan.deliveries
    applied = [each for at, each in enumerate(deliveries) if at not in settled.passed_over]
    older = (PassedOver(deliveries[at].name, "older", OLDER) for at in settled.passed_over)
    continued = journal.previous if run.kind != "full" or settled.kept else None
    journal.note(
        files=tuple(each.name for each in applied[:FILES_NAMED]),
        passed_over=tuple(dict.fromkeys([*run.passed_over, *older]))[-FILES_NAMED:],
        as_of=memory.as_of(continued, before, applied, run.started.timestamp()),
    )
    after = memory.remembered(before, settled.full, [*journal.plan.recognised, *deliveries])
    manifest.write(applied_path(journal.layout, run.number), after)
    return after


def _note_figures(journal: Journal, counts: Counts, layer: Layer) -> None:
    snapshot = journal.store.snapshot_of(replace(journal.run, layers=layer.layers))
    figures, new = snapshot.figures(), snapshot.new_findings()
    changes = replace(layer.changes, new=new, still_open=figures.findings - new)
    journal.note(layers=layer.layers, counts=counts, changes=changes, figures=figures, origins=snapshot.origins())


def _quarantine(journal: Journal, checked: list[Receipt], settled: Settled) -> dict[str, str | Text]:
    """Keep what could not be read. Returns, for each role, the first place at which a delivery ends early."""
    truncated: dict[str, str | Text] = {}
    with Quarantine(journal.layout.reports(journal.run.number) / outputs.QUARANTINE) as quarantine:
        for receipt in checked:
            for entry, at in zip(receipt.quarantined, receipt.deliveries, strict=True):
                if at is not None and at not in settled.passed_over:
                    quarantine.add(entry)
                    if entry.truncated:
                        truncated.setdefault(journal.plan.deliveries[at].role, entry.place.text)
    return truncated


def _pass_gates(
    journal: Journal, found: list[doubts.Doubt], truncated: dict[str, str | Text], indexed: Callable[[], int]
) -> None:
    journal.warn(each.caution for each in found)
    run, grave = journal.run, [each.caution.text for each in found if each.grave]
    beside = [gates.truncated_delta(truncated["delta"])] if run.kind == "full" and "delta" in truncated else []
    earlier = [each for each in journal.store.runs() if each.outcome == "committed"]
    place, limits = truncated.get(run.kind, ""), journal.settings.gates
    passed = gates.enforce(run, earlier, 0 if earlier else indexed(), place, limits, [*grave, *beside])
    journal.warn(map(doubts.forced, [*beside, *passed]))
