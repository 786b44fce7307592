"""Making a batch: what was decided, with the safe fixes, as a file to load, its undo file and a note."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from qa.enrich.changes import step
from qa.enrich.checker import Checker
from qa.enrich.mender import Mender, Recipe
from qa.errors import Area0Error
from qa.language import Lang, Text, figure
from qa.marc.reader import entries
from qa.marc.record import Record
from qa.marc.stored import pack, unpack
from qa.pipeline.batch_note import note
from qa.pipeline.mend import today
from qa.pipeline.mend_files import RecordFile, fitted
from qa.rules.finding import Finding
from qa.rules.profile import load_profile
from qa.rules.registry import concern_of
from qa.settings.model import Settings
from qa.store.batches import LARGEST, USUAL_SIZE, Batch, Edition, Fix, Hold, Member, Shelf, member_of
from qa.store.database import plain_errors
from qa.store.decisions import Decision, Signature
from qa.store.layout import replacing
from qa.store.parts import read_stored
from qa.store.ready import Ready
from qa.store.store import Store
from qa.store.verdicts import digest, pattern_key

_NOTHING_READY = Text("No record is ready for a batch. Decide on a pattern first, or take in the cosmetic changes.")
_NOTHING_MENDED = Text(
    "No batch was made. In each record the fix would bring out another fault, or no longer applies under today's "
    "rules, or the export has lost some letters."
)
_NOTHING_LEFT = Text("Batch {number} has no record left to mend.")
_WITHDRAWN = Text("Batch {number} has been withdrawn.")
_STRANGERS = Text(
    "{file} has none of the records of batch {number}, so the batch is as it was. Export the records in its list of "
    "ids, with the same ids as in the nightly export."
)


class NoBatch(Area0Error):
    """Nothing was made, for the `reason` given."""

    def __init__(self, reason: Text, lang: Lang) -> None:
        super().__init__(reason.say(lang))
        self.reason = reason


class _Made(NamedTuple):
    """`mended` is None for a member that stays out of the file to load."""

    member: Member
    mended: Record | None = None
    decisions: tuple[Decision, ...] = ()
    gain: bool = False

    @property
    def matters(self) -> bool:
        """Whether the change is more than cosmetic, or was asked for by name."""
        return bool(self.decisions) or "patrons" in map(concern_of, self.member.rules)


def _edits_key(finding: Finding) -> str:
    """Unlike the pattern, it stays the same when another fix, or an upgrade, changes the finding's words."""
    return digest((finding.rule, finding.tag, finding.edits))


class Bench:
    """Where the batches of a store are made. `lang` is that of their notes."""

    def __init__(self, settings: Settings, store: Store, lang: Lang) -> None:
        if (snapshot := store.snapshot()) is None:
            raise Area0Error(
                Text("{folder} holds no run yet, so there is nothing to make a batch of.").format(
                    folder=store.layout.root
                )
            )
        self._settings, self._layout, self._snapshot, self._lang = settings, store.layout, snapshot, lang
        self._shelf = Shelf(store.layout)
        profile, enrich = load_profile(settings.check.profile, settings.check.packs), settings.enrich
        self._checker = Checker(profile, settings.input)
        recipe = Recipe(mark_date=today() if enrich.mark else "", agency=enrich.agency)
        self._mender = Mender(profile, settings.input, recipe)

    def make(self, by: Signature, *, cosmetic: bool = False, limit: int = USUAL_SIZE) -> Batch:
        if not 0 < limit <= LARGEST:
            raise Area0Error(Text("A batch holds from 1 to {largest} records.").format(largest=figure(LARGEST)))
        with self._shelf.editing() as index, plain_errors():
            number = len(index.batches) + 1
            if not (made := list(self._from_store(number, limit, cosmetic=cosmetic))):
                raise NoBatch(_NOTHING_READY, self._lang)
            if not any(each.mended for each in made):
                raise NoBatch(_NOTHING_MENDED, self._lang)
            index.batches.append(self._write(Batch(number=number, editions=()), made, by, ""))
        return index.batches[-1]

    def remake(self, number: int, by: Signature, exports: Sequence[Path] = (), name: str = "") -> Batch:
        """From fresh `exports`, or without any from the last run. Records that have come back mended are left alone."""
        self._shelf.get(number)
        with self._shelf.editing() as index, plain_errors():
            batch = index.batches[number - 1]
            kept, again = self._parted(batch)
            ids, name = {member.id for member in again}, name or ", ".join(path.name for path in exports)
            fresh = dict(self._exported(exports, ids) if exports else self._last_seen(ids))
            if exports and not fresh:
                raise NoBatch(_STRANGERS.format(file=name, number=number), self._lang)
            made = [self._again(member, fresh.get(member.id)) for member in again]
            index.batches[number - 1] = self._write(batch, [*map(_Made, kept), *made], by, name)
        self._shelf.discard(batch, len(batch.editions))
        return index.batches[number - 1]

    def _from_store(self, number: int, limit: int, *, cosmetic: bool) -> Iterator[_Made]:
        """Records that prove unfixable take up no room, or enough of them would block every batch."""
        ready, tried, wanted = Ready(self._shelf, self._snapshot), 0, limit
        while wanted and (rows := ready.first(max(wanted, tried), tried, cosmetic=cosmetic)):
            tried += len(rows)
            for made in self._from_rows(number, rows, cosmetic=cosmetic):
                yield made
                if made.mended and not (wanted := wanted - 1):
                    return

    def _from_rows(self, number: int, rows: list[dict[str, Any]], *, cosmetic: bool) -> Iterator[_Made]:
        for row, (record, result) in zip(rows, read_stored(self._layout, (row["key"] for row in rows)), strict=True):
            found = {pattern_key(finding): finding for finding in result.findings}
            member = Member(
                batch=number,
                edition=1,
                id=result.id,
                title=result.title,
                marc_hash=row["marc_hash"],
                verdict=row["verdict"],
                original=pack(record),
                decided=[(pattern, _edits_key(found[pattern])) for pattern in sorted(row["decided"])],
            )
            made = self._mend(member, record)
            yield made if cosmetic or made.matters or not made.mended else _held(member, "unfixable")

    def _mend(self, member: Member, record: Record) -> _Made:
        decided: dict[str, Decision] = {}
        for pattern, edits in member.decided:
            if (decision := self._snapshot.decisions.governing(pattern, member.id)) and decision.remedy:
                decided[pattern] = decided[edits] = decision

        def side_of(finding: Finding) -> int | None:
            decision = decided.get(pattern_key(finding)) or decided.get(_edits_key(finding))
            return decision.side if decision and decision.side < max(1, len(finding.sides)) else None

        before = self._checker.check(record)._replace(id=member.id)
        if any(finding.rule == "encoding-invalid" for finding in before.findings):
            return _held(member, "damaged")
        allowed = partial(self._snapshot.allows, before)
        done = self._mender.mend(record, allowed, side_of)
        if not (net := step("", record, done.record).changes):
            return _held(member, "unfixable")
        rules = list(dict.fromkeys(change.rule for change in done.changes if change.rule != "mark"))
        findable = self._checker.verdict(done.record).findable
        member = replace(
            member, rules=rules, removed=list(net[0].removed), added=list(net[0].added), findable=findable, held=""
        )
        applied = {
            key: decided[key] for key, _ in member.decided if key in decided and decided[key].subject.rule in rules
        }
        safe = {pattern_key(f) for f in before.findings if f.safe and f.rule in rules and allowed(f)}
        member.fixes = [
            Fix(key, applied[key].side if key in applied else 0, key in safe) for key in sorted({*applied, *safe})
        ]
        return _Made(member, done.record, tuple(applied.values()), findable and not before.verdict.findable)

    def _parted(self, batch: Batch) -> tuple[list[Member], list[Member]]:
        """The members to leave as they are, and those to mend again, each as the store now has it."""
        if batch.withdrawn:
            raise NoBatch(_WITHDRAWN.format(number=batch.number), self._lang)
        run, later = self._snapshot.run.number, [each for each in self._shelf.followed() if each.number != batch.number]
        rows = self._snapshot.query(f"""
            SELECT member, r.marc_hash, r.verdict,
                state IN ('mended', 'gone') OR r.id IS NULL
                OR m.id IN (SELECT id FROM {self._shelf.standing(later, run)} WHERE state = 'waiting') AS settled
            FROM {self._shelf.standing([batch], run)} m LEFT JOIN records r USING (id) ORDER BY r.key, m.id""")
        edition = len(batch.editions) + 1
        again = [
            replace(member_of(row), edition=edition, marc_hash=row["marc_hash"], verdict=row["verdict"])
            for row in rows
            if not row["settled"]
        ]
        if not again:
            raise NoBatch(_NOTHING_LEFT.format(number=batch.number), self._lang)
        return [member_of(row) for row in rows if row["settled"]], again

    def _exported(self, exports: Sequence[Path], ids: set[str]) -> Iterator[tuple[str, Record]]:
        identity = self._mender.identity
        for entry in entries(exports, self._settings.input):
            if isinstance(entry, Record) and identity.disposition(entry).status == "bibliographic":
                id = identity.id(entry)
                if id in ids:
                    yield id, entry

    def _last_seen(self, ids: set[str]) -> Iterator[tuple[str, Record]]:
        keys = "SELECT key FROM records WHERE id IN (SELECT unnest(?))"
        return ((result.id, record) for record, result in self._snapshot.stored(keys, [sorted(ids)]))

    def _again(self, member: Member, fresh: Record | None) -> _Made:
        if fresh is None:
            return _held(member, "absent")
        original = unpack(member.original)
        if self._evidence(fresh) != self._evidence(original):
            return _held(member, "changed")
        made = self._mend(replace(member, original=pack(fresh)), fresh)
        if made.member.held == "damaged":
            return _held(member, "damaged")
        due = self._mend(member, original) if member.held != "damaged" else made
        if not due.mended or (member.decided and not due.matters):
            return _held(member, "undecided" if member.rules else "unfixable")
        return made if made.mended and made.member.rules == due.member.rules else _held(member, "changed")

    def _evidence(self, record: Record) -> str:
        """Leaving aside what the reader mended, since a fresh export may come in another shape."""
        return self._checker.verdict(Record(record.leader, record.all_fields(), format=record.format)).evidence

    def _write(self, batch: Batch, made: list[_Made], by: Signature, fresh: str) -> Batch:
        loaded = [each for each in made if each.mended]
        decisions = Counter(decision for each in loaded for decision in each.decisions)
        edition = Edition(
            made=by,
            run=self._snapshot.run.number,
            fresh=fresh,
            format=self._settings.enrich.format,
            fingerprint=self._snapshot.run.fingerprint,
            records=len(loaded),
            gain=sum(each.gain for each in loaded),
            rules=dict(Counter(rule for each in loaded for rule in each.member.rules).most_common()),
            decisions=tuple(sorted(decision.number for decision in decisions)),
        )
        batch = replace(batch, editions=(*batch.editions, edition))
        number = len(batch.editions)
        members = [each.member for each in made]
        self._shelf.write_members(batch.number, number, members)
        if loaded:
            self._write_records(batch, "load", (each.mended for each in loaded if each.mended))
            self._write_records(batch, "undo", (unpack(each.member.original) for each in loaded))
        members = [member for member in members if member.edition == number]
        self._write_text(batch, "note", note(batch, members, decisions, self._lang))
        self._write_text(batch, "ids", "".join(f"{member.id}\n" for member in members))
        return batch

    def _write_records(self, batch: Batch, kind: str, records: Iterable[Record]) -> None:
        path = self._shelf.path(batch.number, len(batch.editions), kind, batch.latest.format)
        with RecordFile(path) as file:
            for record in records:
                file.write(fitted(record, path))

    def _write_text(self, batch: Batch, kind: str, text: str) -> None:
        with replacing(self._shelf.path(batch.number, len(batch.editions), kind, "txt")) as draft:
            draft.write_text(text, encoding="utf-8")


def _held(member: Member, why: Hold) -> _Made:
    return _Made(replace(member, held=why))
