"""What the store knows of the files that made its catalogue, before a run and after it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from qa.delivery import DAY, Delivery
from qa.sources.names import read_name
from qa.store.applied import REMEMBERED, Applied, Full, applied_by
from qa.store.runs import Run
from qa.store.store import Store

_STANDING = 35 * DAY  # a file that is this much older than the rest of an export is a supplement that seldom changes


def recalled(store: Store, previous: Run | None) -> Applied:
    if previous is None:
        return Applied()
    return applied_by(store.layout, previous.number) or _inherited(store, previous)


def remembered(before: Applied, full: Full | None, deliveries: Iterable[Delivery]) -> Applied:
    """Of the files with one name and content only the first is kept, since that one tells their age."""
    distinct: dict[object, Delivery] = {}
    for each in (*before.deliveries, *deliveries):
        if each.digest:
            distinct.setdefault((each.name, each.digest), each)
        elif each.origin == "found":
            distinct.setdefault(each, each)
    return Applied(full=full, deliveries=list(distinct.values())[-REMEMBERED:])


def full_export(deliveries: Sequence[Delivery], applied: Applied, now: float) -> Full | None:
    """It is as old as its oldest part. A file that comes again is as old as it was the first time."""
    parts = tuple(each for each in deliveries if each.role == "full")
    if not parts:
        return None
    if applied.full and is_same(parts, applied.full):
        return applied.full
    latest = max(each.made for each in parts)
    first = min((each for each in parts if each.made > latest - _STANDING), key=lambda each: each.order)
    return Full(made=first.made, modified=first.modified, dated=first.dated, applied=now, files=parts)


def as_of(previous: Run | None, before: Applied, applied: Iterable[Delivery], now: float) -> datetime | None:
    """When the newest export in the catalogue was made, if `applied` are added to what `previous` left.

    An undated file that comes again is as old as it was the first time.
    """
    first = {each.digest: each.made for each in reversed(before.deliveries) if each.digest and each.role == "full"}
    moments = [each.made if each.dated else min(each.made, first.get(each.digest, each.made)) for each in applied]
    if previous:
        inherited = max((each.made for each in before.deliveries), default=previous.started.timestamp())
        moments.append(previous.as_of.timestamp() if previous.as_of else inherited)
    return datetime.fromtimestamp(min(max(moments), now), UTC) if moments else None


def is_same(parts: Iterable[Delivery], full: Full) -> bool:
    digests = {each.digest for each in parts}
    return "" not in digests and digests == {each.digest for each in full.files}


def _inherited(store: Store, previous: Run) -> Applied:
    """A store of format 1 has only the name, size and time of the files that lay in its folders.

    Where they do not tell a run's age it is put early, since that passes nothing over.
    """
    files = sorted(_listed_in(previous), key=lambda each: each.order)
    runs = {run.number: run for run in store.runs() if run.outcome == "committed"}

    def its_files(run: Run) -> list[Delivery]:
        return [each for each in files if each.name in run.files and each.modified <= run.started.timestamp() + DAY]

    last = max((run for run in runs.values() if run.kind == "full"), key=lambda run: run.number, default=previous)
    started = last.started.timestamp()
    named = (_described(name, 0, started - DAY) for name in last.files)
    first = min(its_files(last) or named, key=lambda each: each.order, default=None) if last.kind == "full" else None
    full = (
        Full(made=first.made, modified=first.modified, dated=first.dated, applied=started)
        if first
        else Full(made=0, applied=started)
    )
    later = {
        number: max((each.made for each in its_files(runs[number])), default=0)
        for number in previous.layers[1:]
        if number in runs
    }
    if not full.dated:  # it came before the deltas that were applied to it
        full = replace(full, made=min([full.made, *filter(None, later.values())]))
    return Applied(
        full=full,
        deliveries=files,
        layers=dict.fromkeys(previous.layers[:1] or [0], full.made) | later,
    )


def _listed_in(run: Run) -> Iterator[Delivery]:
    for mark in run.watermark.values():
        for signature in mark if isinstance(mark, list) else ():
            name, size, modified = signature.rsplit("|", 2)
            yield _described(name, int(size), float(modified))


def _described(name: str, size: int, modified: float) -> Delivery:
    said = read_name(name, modified)
    return Delivery(
        name=name, role="delta", size=size, made=said.made(modified), dated=bool(said.day), modified=modified
    )
