"""What the sample library does between its nights: it decides and loads batches, and a vendor undoes part of one."""

from datetime import datetime

from qa.demo.catalogue import NIGHTS, VENDOR_LOAD, export
from qa.language import Text
from qa.marc.reader import entries
from qa.marc.record import Record
from qa.pipeline.batching import Bench
from qa.settings.model import Settings
from qa.store import patterns
from qa.store.batches import Batch, Shelf
from qa.store.decisions import Ruling, Signature, decide, signed
from qa.store.store import Store

FIRST_BATCH, VENDOR_BATCH, VENDOR_RELOAD = 3, VENDOR_LOAD + 2, NIGHTS - 1
RELOADED = 3
_TRIAL = 15  # a library tries a few records first
_VENDOR = "SAMPLE-VENDOR"
_WHO = Text("Sample cataloguer")
_WHY = Text("The vendor copies these from the printed book.")
_VENDORS_ERRORS = "SELECT DISTINCT pattern FROM findings WHERE source = ? AND severity = 'error' ORDER BY pattern"


class Story:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._store = settings, Store(settings.data)
        self._loaded: dict[str, Record] = {}

    def export(self, night: int) -> list[Record]:
        """The catalogue of that night, with the batches that have been loaded over it."""
        return [self._loaded.get(record.control("001"), record) for record in export(night)]

    def day_before(self, night: int, when: datetime) -> None:
        by = signed(_WHO.say(self._settings.lang), when)
        if night == FIRST_BATCH:
            self._load(self._batch(by, _TRIAL))
        elif night == VENDOR_BATCH:
            self._decide_on_the_vendors_errors(by)
            self._load(self._batch(by, _TRIAL))
        elif night == VENDOR_RELOAD:
            for id in self._vendors_faulty_records(night)[:RELOADED]:
                del self._loaded[id]

    def _decide_on_the_vendors_errors(self, by: Signature) -> None:
        snapshot = self._store.snapshot()
        assert snapshot
        for row in snapshot.query(_VENDORS_ERRORS, [_VENDOR]):
            subject = patterns.subject(snapshot, row["pattern"], [])
            decide(self._store.layout, subject, {"": Ruling("always")}, by, _WHY.say(self._settings.lang))

    def _batch(self, by: Signature, limit: int) -> Batch:
        return Bench(self._settings, self._store, self._settings.lang).make(by, limit=limit)

    def _load(self, batch: Batch) -> None:
        for entry in entries(Shelf(self._store.layout).files(batch, "load"), self._settings.input):
            if isinstance(entry, Record):
                self._loaded[entry.control("001")] = entry

    def _vendors_faulty_records(self, night: int) -> list[str]:
        """E-books that the vendor still describes as printed volumes."""
        vendors = (each for each in export(night) if each.fields("040")[0].first("a") == _VENDOR)
        return [each.control("001") for each in vendors if each.fields("338")[0].first("b") == "nc"]
