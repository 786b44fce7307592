"""Whether tonight's input is plausibly what it is taken for. `doubts` has the words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from qa.delivery import DAY, HOUR, Delivery
from qa.pipeline import gaps
from qa.pipeline.doubts import Doubt, doubt
from qa.pipeline.memory import is_same
from qa.settings.model import Settings
from qa.sources.names import read_name
from qa.store.applied import Applied, Full
from qa.store.comparison import Comparison
from qa.store.runs import Run
from qa.store.tonight import Settled

_WORTH_NOTICE = 20  # records


def of_parts(deliveries: Sequence[Delivery], applied: Applied) -> Iterator[Doubt]:
    """What the names alone show."""
    insisted = all(each.origin == "named" and each.role != "full" for each in deliveries)
    for gap in gaps.missing_parts(deliveries, applied):
        yield doubt("part-missing", grave=gap.certain and not insisted, files=gap.missing)
    if stale := gaps.left_over(deliveries, applied):
        yield doubt("part-left-over", grave=True, files=stale)


@dataclass(frozen=True)
class Night:
    """A run whose layer is written. `before` and `after` are what the store knew and will know."""

    settings: Settings
    run: Run
    previous: Run | None
    deliveries: Sequence[Delivery]
    before: Applied
    after: Applied
    settled: Settled
    comparison: Comparison

    def doubts(self) -> Iterator[Doubt]:
        if self.run.kind == "rebuild":
            return
        if (full := self.settled.full) and self.run.kind == "full":
            yield from self._of_overlap()
            if self.previous:
                yield from self._of_order(full, self.previous)
                yield from self._of_likeness(self.previous)
        yield from self._of_deltas()
        yield from self._of_records()
        yield from self._of_age()

    @property
    def _parts(self) -> dict[int, Delivery]:
        return {at: each for at, each in enumerate(self.deliveries) if each.role == "full"}

    @property
    def _was_found(self) -> bool:
        return any(each.origin == "found" for each in self._parts.values())

    @property
    def _is_last_in_part(self) -> bool:
        """The files are those of the last full export, but for some that are gone."""
        last = self.before.full.files if self.before.full else ()
        return {each.digest for each in self._parts.values()} < {each.digest for each in last}

    def _of_overlap(self) -> Iterator[Doubt]:
        sizes = {at: self.settled.contents[at].records for at in self._parts}
        doubles = [at for at, shared in self.comparison.shared.items() if shared > max(sizes[at] / 2, 1)]
        names, counts = [self.deliveries[at].name for at in sorted(doubles)], self.run.counts
        alone = len(sizes) == len(self.deliveries) and not self.comparison.collisions.ids
        if len(doubles) > 1 and sum(sizes[at] for at in doubles) > sum(sizes.values()) / 4:
            yield doubt("several-exports", grave=self._was_found, files=names)
        elif doubles:
            yield doubt("export-overlap", files=names)
        elif alone and counts.duplicates > max(counts.read / 3, _WORTH_NOTICE):
            yield doubt("export-repeats", count=counts.duplicates, read=counts.read)

    def _of_order(self, full: Full, previous: Run) -> Iterator[Doubt]:
        last, parts = self.before.full, self._parts
        if not last or any(each.origin == "harvested" for each in parts.values()):
            return
        contents = [self.settled.contents[at] for at in parts]
        names, as_of = [each.name for each in parts.values()], (previous.as_of or previous.started).timestamp()
        again = is_same(parts.values(), last)
        edited = any(each.newer for each in contents) or (full.newest or 0) > (last.newest or float("inf"))
        by_name = full.dated and last.dated
        named_later = by_name and full.made > last.made
        known = {each.digest for each in self.before.deliveries if each.role == "full"}
        by_content = any(each.older for each in contents) or (
            not named_later and all(each.digest in known for each in parts.values()) and not self._is_last_in_part
        )
        # Format 1 did not note its export's files, so only a date in their names is to be trusted.
        sooner = last.made_beside(dated=full.dated) - full.made
        by_time = sooner > 0 if by_name else bool(last.files) and sooner > HOUR
        if not again and (((by_content or by_time) and not edited) or (by_name and by_time and not full.newest)):
            yield doubt("export-older", grave=self._was_found and not named_later, files=names, day=_day(as_of))
        elif self._was_found and not self.run.forced:
            if self.settled.kept and not self.settings.source.deltas and (again or full.made < as_of - DAY):
                yield doubt("export-behind", files=names)
            if self.comparison.lost_edits and not full.dated:
                yield doubt("edits-dropped", count=self.comparison.lost_edits)
        elif self._undoes_deltas(full, previous, again=again) and not edited:
            yield doubt("export-older", files=names, day=_day(as_of))

    def _undoes_deltas(self, full: Full, previous: Run, *, again: bool) -> bool:
        changes = self.run.changes
        older = again or (previous.as_of and full.made < previous.as_of.timestamp() - DAY)
        behind = any(self.settled.contents[at].behind for at in self._parts)
        return behind or bool(older and previous.kind != "full" and changes.added + changes.updated + changes.removed)

    def _of_likeness(self, previous: Run) -> Iterator[Doubt]:
        """Whether a full export is plausibly tonight's version of this catalogue."""
        was, now, changes, seen = previous.figures, self.run.figures, self.run.changes, self.comparison
        limits = self.settings.gates
        swapped = min(changes.removed, changes.added) - seen.qualified
        if (replaced := swapped + seen.retitled) > max(was.size * limits.max_shrink / 100, limits.tolerance):
            grave = self._was_found and swapped > was.size / 2
            yield doubt("other-catalogue", grave=grave, count=replaced, before=was.size)
            return
        if now.size > max(2 * was.size, was.size + 10 * _WORTH_NOTICE) and self.before.full:
            yield doubt("catalogue-grew", before=was.size, count=now.size)
        if changes.removed and (absent := gaps.absent_files(self._parts.values(), self.before)):
            yield doubt(
                "file-absent", grave=self._was_found and self._is_last_in_part, files=absent, count=changes.removed
            )
        elif not changes.added and seen.lost_tail > max(was.size / 50, _WORTH_NOTICE):
            yield doubt("export-ends-early", count=seen.lost_tail)
        if seen.lost_materials and changes.removed and not self.run.rules_changed:
            yield doubt("material-gone", ids=[f"{kind} ({count})" for kind, count in seen.lost_materials.items()])
        had, has = (figures.size - figures.by_vocabulary["none"] for figures in (was, now))
        if had - changes.removed - has > max(had / 2, _WORTH_NOTICE):
            yield doubt("fields-gone", before=had, count=has)

    def _of_deltas(self) -> Iterator[Doubt]:
        settled, size = self.settled, self.previous.figures.size if self.previous else 0
        if not settled.full:
            yield doubt("no-full-export", count=self.run.figures.size)
        known = {each.digest for each in self.before.deliveries if each.size}
        changes = self.run.changes
        older, replayed, whole = [], [], []
        for at, placed in settled.placings.items():
            delivery, contents = self.deliveries[at], settled.contents[at]
            again = contents.behind or delivery.digest in known
            if placed.before:
                older += [delivery.name] * placed.doubtful
            elif placed.doubtful or (delivery.origin == "named" and again):
                replayed += [delivery.name] * bool(changes.added + changes.updated + changes.removed)
            elif self.run.kind == "delta" and contents.records - contents.added >= max(0.9 * size, _WORTH_NOTICE):
                whole.append(delivery.name)
        for code, names in (("delta-older", older), ("delta-replayed", replayed), ("delta-like-full", whole)):
            yield from (doubt(code, files=name) for name in names[:_WORTH_NOTICE])
        deltas = [
            each for at, each in enumerate(self.deliveries) if each.role != "full" and at not in settled.passed_over
        ]
        yield from of_parts(deltas, self.before)
        for gap in gaps.missing_deltas(self.after, self.settings.source.delta_days, self.run.started.timestamp()):
            yield doubt("delta-missing", files=gap.missing, beside=gap.beside)

    def _of_records(self) -> Iterator[Doubt]:
        settled, collisions = self.settled, self.comparison.collisions
        if collisions.ids:
            yield doubt("ids-shared", count=collisions.ids, ids=collisions.examples)
        for code, ids in (("version-older", settled.set_back), ("deleted-returned", settled.revived)):
            if ids:
                yield doubt(code, count=len(set(ids)), ids=ids)
        for at, listed, missed, odd, examples in settled.unmatched:
            # Most lists name some record that was never exported, and a first export has already left them out.
            if at not in settled.passed_over and (odd or (missed == listed and self.previous)):
                yield doubt(
                    "deletions-unmatched", files=self.deliveries[at].name, unmatched=missed, count=listed, ids=examples
                )

    def _of_age(self) -> Iterator[Doubt]:
        source, now, full = self.settings.source, self.run.started.timestamp(), self.settled.full

        def days(moment: float, limit: float) -> int:
            return int((now - moment) // DAY) or 1 if limit and now - moment > limit * DAY else 0

        newest = self.run.as_of.timestamp() if self.run.as_of else now
        if age := days(newest, source.max_age_days):
            yield doubt("export-old", day=_day(newest), count=age)
        elif source.deltas:
            if full and full.made and source.locations and (age := days(full.made, source.max_full_age_days)):
                yield doubt("full-export-old", day=_day(full.made), count=age)
        else:
            for part in self._parts.values():
                if (age := days(part.made, source.max_age_days)) and self._used_to_change(part):
                    yield doubt("file-old", files=part.name, count=age)

    def _used_to_change(self, part: Delivery) -> bool:
        family = read_name(part.name, part.modified).family
        lately = (each for each in self.before.deliveries if part.made - 14 * DAY < each.made < part.made - DAY / 2)
        return any(read_name(each.name, each.modified).family == family for each in lately)


def _day(moment: float) -> str:
    return datetime.fromtimestamp(moment).astimezone().date().isoformat()
