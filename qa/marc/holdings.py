"""Holdings records that follow their bibliographic record in an export."""

import re
from collections.abc import Iterable, Iterator

from qa.marc.identity import Identity
from qa.marc.record import Entry, Record
from qa.marc.settings import InputSettings

MOST_HOLDINGS = 2000  # after one record. The bound keeps a file of nothing but holdings out of memory
_TYPES = frozenset("uvxy")
_AGENCY = re.compile(r"^\(.*?\)")


def is_holdings(entry: Entry) -> bool:
    if not isinstance(entry, Record) or entry.leader[6:7] not in _TYPES:
        return False
    return not (entry.format == "unimarc" and entry.has("152"))  # that is an authority record


def with_holdings(entries: Iterable[Entry], settings: InputSettings) -> Iterator[Entry]:
    """The same entries in the same order, each record knowing its `holdings`.

    Any other entry ends a run of holdings: those after an unreadable record are presumably its own.
    """
    run: list[Entry] = []
    for entry in entries:
        if run and not is_holdings(entry):
            yield from _joined(run, settings) if len(run) > 1 else run
            run.clear()
        run.append(entry)
    yield from _joined(run, settings) if len(run) > 1 else run


def _joined(run: list[Entry], settings: InputSettings) -> list[Entry]:
    record = run[0]
    if isinstance(record, Record) and not is_holdings(record):
        numbers = [Identity(settings).recorded_id(record), record.control("001")]
        numbers += (number for field in record.fields("035") for number in field.values("a"))
        known = set(map(_bare, numbers)) - {""}
        following = run[1 : MOST_HOLDINGS + 1]
        record.holdings = tuple(each for each in following if isinstance(each, Record) and _belongs(each, known))
    return run


def _belongs(holdings: Record, numbers: set[str]) -> bool:
    """Not if it is deleted, or its 004 names another record. Symphony repeats the record's 001 and leaves 004 stale."""
    named, own = (_bare(holdings.control(tag)) for tag in ("004", "001"))
    return holdings.leader[5:6] != "d" and (not named or named in numbers or own in numbers)


def _bare(number: str) -> str:
    return _AGENCY.sub("", number.strip()).strip()
