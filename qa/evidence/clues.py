"""A record reduced to the little that the witnesses read. Records with equal clues have equal evidence."""

from functools import lru_cache
from typing import Any, NamedTuple

from qa.evidence.narrowing import Essence, essence, narrowed
from qa.evidence.panel import panel, readings
from qa.evidence.witness import PLAIN, Local, Reading
from qa.evidence.witnesses.leader import as_marc21
from qa.evidence.witnesses.policy import Policy as Policy
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord, decode_field
from qa.marc.record import Field, Format, Record, Repair

_MOST_REMEMBERED = 8192


class Clue(NamedTuple):
    """What one witness took from one field. `once` and `least` are its reading's."""

    witness: str
    value: Any
    once: bool = False
    least: bool = False


_Item = tuple[str, frozenset[Clue]]  # a frozenset remembers its hash, which every record's look-up needs


class Clues(NamedTuple):
    """`found` has a tag and its clues for each field that gives any, in record order."""

    format: Format
    kind: str
    level: str
    repairs: tuple[Repair, ...]
    found: tuple[_Item, ...]

    def condensed(self) -> "Clues":
        """Without what is repeated or outranked: the same evidence, for more records to share."""
        kept: list[_Item] = []
        seen: set[tuple[str, Clue]] = set()
        least: dict[str, tuple[Any, str, Clue]] = {}
        for item in self.found:
            tag, clues = item
            spare = []
            for clue in clues:
                if clue.least:
                    spare.append(clue)
                    if clue.witness not in least or (clue.value, tag) < least[clue.witness][:2]:
                        least[clue.witness] = (clue.value, tag, clue)
                elif clue.once:
                    if (tag, clue) in seen:
                        spare.append(clue)
                    seen.add((tag, clue))
            if len(spare) < len(clues):
                kept.append((tag, clues.difference(spare)) if spare else item)
        kept += ((tag, frozenset([clue])) for _, (_, tag, clue) in sorted(least.items()))
        return Clues(*self[:4], tuple(kept))

    def by_witness(self) -> dict[str, list[tuple[str, int, Any]]]:
        """The tag, occurrence and value of each witness's clues."""
        found: dict[str, list[tuple[str, int, Any]]] = {}
        for tag, clues in self.found:
            for clue in clues:
                if own := found.get(clue.witness):
                    own.append((tag, [each[0] for each in own].count(tag), clue.value))
                else:
                    found[clue.witness] = [(tag, 0, clue.value)]
        return found


def _read(field: Field, readers: dict[str, Reading]) -> frozenset[Clue]:
    return frozenset(
        [
            Clue(witness, value, reading.once, reading.least)
            for witness, reading in readers.items()
            if (value := reading.clue(narrowed(field, reading))) is not None
        ]
    )


def _of_holdings(record: Record, local: Local) -> list[_Item]:
    values = ((each.name, each.of_record(record, local)) for each in panel(local.witnesses) if each.of_record)
    return [("HLD", frozenset([Clue(name, value)])) for name, value in values if value is not None]


def clues_in_fields(record: Record, local: Local = PLAIN) -> Clues:
    """The clues, from the decoded fields."""
    readers = readings(record.format, as_marc21(record.leader[6:7], record.format), local)
    found = [(field.tag, clues) for field in record.fields(*readers) if (clues := _read(field, readers[field.tag]))]
    if record.holdings:
        found += _of_holdings(record, local)
    return Clues(record.format, record.leader[6:7], record.leader[7:8], record.repairs, tuple(found))


class _Memory:
    """For each tag: how to take the essence of a field, and the item found for each essence."""

    def __init__(self, kind: str, encoding: str, local: Local) -> None:
        self._readers = readings("marc21", kind, local)
        # In other encodings a byte's meaning can depend on those before it.
        self.tags: dict[str, tuple[Essence | None, dict[object, _Item | tuple[()]]]] = {
            tag: (essence(readers.values()) if encoding == UTF8 else None, {}) for tag, readers in self._readers.items()
        }

    def learn(self, record: LazyRecord, tag: str, body: bytes, key: object) -> _Item | tuple[()]:
        seen = self.tags[tag][1]
        if len(seen) >= _MOST_REMEMBERED:
            seen.clear()
        field = record.first(tag) if record.tags.count(tag) == 1 else None  # the quicker way to decode it
        clues = _read(field or decode_field(tag, body, record.encoding, "marc21"), self._readers[tag])
        seen[key] = (tag, clues) if clues else ()
        return seen[key]


_memory = lru_cache(maxsize=64)(_Memory)


def clues_of(record: Record, local: Local = PLAIN) -> Clues:
    """The same clues, without decoding a field whose like has been seen."""
    if not (isinstance(record, LazyRecord) and record.regular):
        return clues_in_fields(record, local)
    leader = record.leader
    memory = _memory(leader[6], record.encoding, local)
    found = []
    wanted = memory.tags
    for tag, body in zip(record.tags, record.bodies):  # noqa: B905
        if tag in wanted:
            shortcut, seen = wanted[tag]
            if (item := seen.get(body)) is None:
                key = shortcut(body) if shortcut else body
                if (item := seen.get(key)) is None:
                    item = memory.learn(record, tag, body, key)
                if len(seen) < _MOST_REMEMBERED // 4:  # the commonest fields come early, and are then known on sight
                    seen[body] = item
            if item:
                found.append(item)
    if record.holdings:
        found += _of_holdings(record, local)
    return Clues("marc21", leader[6], leader[7], record.repairs, tuple(found))
