"""`qa.check` and `qa.read`: the checks for a program that works with pymarc."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from os import PathLike, fspath

import pymarc

from qa.enrich.checker import Checker
from qa.enrich.result import Result
from qa.marc.pymarc_bridge import from_pymarc, to_pymarc
from qa.marc.reader import entries
from qa.marc.record import Deletion, Field, Place, Record, Repair, Unreadable
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile

_DELETED_LEADER = "00000dam a2200000   4500"


class UnreadableRecordWarning(UserWarning):
    """Part of an export could not be made into a record."""


class ReadRecord(pymarc.Record):
    """A pymarc record that remembers for `check` where it stood, what was wrong with its bytes, and its holdings."""

    __slots__ = ("holdings", "oai", "place", "repairs")
    holdings: tuple[Record, ...]
    oai: str
    place: Place | None
    repairs: tuple[Repair, ...]


@lru_cache(maxsize=16)
def _checker(profile: str, packs: tuple[str, ...], id_field: str) -> tuple[Checker, InputSettings]:
    settings = InputSettings(id_field=id_field)
    return Checker(load_profile(profile, packs), settings), settings


def check(
    record: pymarc.Record, *, profile: str | PathLike[str] = "auto", packs: Iterable[str] = (), id_field: str = "001"
) -> Result:
    """The findings and facets of one record, as in a line of `area0 check --format jsonl`.

    `profile` is the name of a built-in profile or the path of a TOML file, which is read once.
    """
    if not isinstance(record, pymarc.Record):
        hint = " pymarc's reader yields None for a record that it cannot read; qa.read recovers most." * (
            record is None
        )
        raise TypeError(f"qa.check takes a pymarc.Record, not {type(record).__name__}.{hint}")
    checker, settings = _checker(fspath(profile), (packs,) if isinstance(packs, str) else tuple(packs), id_field)
    own = from_pymarc(record, settings)
    if isinstance(record, ReadRecord):
        own.place, own.oai, own.repairs = record.place, record.oai, record.repairs
        own.holdings = record.holdings
    return checker.check(own)


def _warn(entry: Unreadable) -> None:
    warnings.warn(f"{entry.place}: {entry.reason.en}", UnreadableRecordWarning, stacklevel=3)


def read(
    path: str | PathLike[str], *, encoding: str = "auto", on_unreadable: Callable[[Unreadable], object] = _warn
) -> Iterator[pymarc.Record]:
    """The records of an export in any shape that area0 reads, as a stream.

    What cannot be recovered goes to `on_unreadable`, with its `place`, `reason` and `data`; by default it is a warning.
    An OAI-PMH deletion comes as a record with only Leader/05 `d` and an 001.
    """
    for entry in entries(fspath(path), InputSettings(encoding=encoding)):
        if isinstance(entry, Unreadable):
            on_unreadable(entry)
        elif isinstance(entry, Deletion):
            yield _remembering(Record(_DELETED_LEADER, [Field("001", data=entry.id)], place=entry.place))
        else:
            yield _remembering(entry)


def _remembering(record: Record) -> ReadRecord:
    plain, result = to_pymarc(record), ReadRecord()
    result.leader, result.fields = plain.leader, plain.fields
    result.place, result.oai, result.repairs = record.place, record.oai, record.repairs
    result.holdings = record.holdings
    return result
