"""A record reduced to the little that the witnesses read. Records with equal clues have equal evidence."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from qa.evidence.witnesses import (
    added_data,
    extent,
    fixed_data,
    gmd,
    hints,
    leader,
    physical_data,
    recorded,
    unimarc_coded,
    unimarc_recorded,
)
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord, decode_field
from qa.marc.record import Field, Format, Record, Repair

_MOST_REMEMBERED = 4096
_CONVENTIONS = ("rda",)  # those that a rule asks about


class Policy(NamedTuple):
    """The language of cataloguing and the description conventions."""

    language: str
    conventions: tuple[str, ...]


class Clues(NamedTuple):
    """`found` has a tag and its clue for each field that gives one, in record order."""

    format: Format
    kind: str
    level: str
    repairs: tuple[Repair, ...]
    found: tuple[tuple[str, Any], ...]

    def condensed(self) -> "Clues":
        """With only the closest link, and each note once: the same evidence, for more records to share."""
        notes = dict.fromkeys(item for item in self.found if item[0] in hints.NOTES)
        links = sorted(item for item in self.found if item[0] == "856")
        rest = [item for item in self.found if item[0] != "856" and item[0] not in hints.NOTES]
        return self._replace(found=(*rest, *notes, *links[:1]))


class _Reader(NamedTuple):
    """`clue` takes a field and Leader/06, and gives None for a field that says nothing.

    `essence` takes the field's bytes, and is equal only for fields with equal clues: it spares decoding them.
    """

    clue: Callable[[Field, str], Any]
    essence: Callable[[bytes], Any] | None = None


def _subfields(codes: str) -> Callable[[bytes], bytes]:
    find = re.compile(f"\x1f[{codes}][^\x1f]*".encode()).findall
    return lru_cache(maxsize=1024)(lambda body: b"".join(find(body)))


_EXTENT_PARTS = re.compile(b"\x1f(?:[afe][^\x1f]*|[cd])").findall
_ALIKE_DIGITS = bytes.maketrans(b"023456789", b"9" * 9)


def _positions(body: bytes) -> object:
    return body[23:34] if len(body) == 40 and body.isascii() else (body,)


@lru_cache(maxsize=1024)
def _units(body: bytes) -> bytes:
    """Of a number, all that matters is whether it is 1."""
    text = b"".join(_EXTENT_PARTS(body)).translate(_ALIKE_DIGITS)
    return text.replace(b"19", b"9").replace(b"91", b"9").replace(b"99", b"9")


def _from_gmd(body: bytes) -> object:
    _, mark, rest = body.partition(b"\x1fh")
    return mark and (rest.partition(b"\x1f")[0],)


def _policy(language: str, conventions: list[str]) -> Policy:
    named = {name.strip(" .").lower() for name in conventions}
    return Policy(language.strip().lower(), tuple(name for name in _CONVENTIONS if name in named))


_EXTENT = _Reader(extent.clue, _units)
_WHOLE = _Reader(lambda field, _: field)
_LINK = _Reader(
    lambda field, _: hints.link_clue(field) or None,
    lambda body: (body[:2], body.find(b"\x1f3") < 0) if body.find(b"\x1fu") > 0 else body,
)
_MARC21 = {
    "006": _Reader(lambda field, _: added_data.clue(field.data)),
    "007": _Reader(lambda field, _: physical_data.clue(field.data)),
    "008": _Reader(lambda field, kind: fixed_data.clue(field.data, kind), _positions),
    "040": _Reader(lambda field, _: _policy(field.first("b"), field.values("e")), _subfields("be")),
    "245": _Reader(lambda field, _: gmd.clue(field, "h"), _from_gmd),
    "300": _EXTENT,
    "856": _LINK,
    **dict.fromkeys(recorded.TAGS, _WHOLE),
    **dict.fromkeys(hints.NOTES, _Reader(hints.note_clue, _subfields("ae"))),
}
_UNIMARC = {
    "100": _Reader(lambda field, _: _policy(field.first("a")[22:25], [])),
    "200": _Reader(lambda field, _: gmd.clue(field, "b")),
    "215": _EXTENT,
    "801": _Reader(lambda field, _: _policy("", field.values("g"))),
    "856": _LINK,
    **dict.fromkeys(unimarc_coded.TAGS, _Reader(lambda field, _: unimarc_coded.clue(field))),
    **dict.fromkeys(unimarc_recorded.TAGS, _WHOLE),
}


def _readers(format: Format, kind: str) -> dict[str, _Reader]:
    if format == "unimarc":
        return _UNIMARC
    readers = {tag: reader for tag, reader in _MARC21.items() if hints.is_read(tag, kind)}
    return readers | {"300": _Reader(extent.clue)} if kind in fixed_data.PLAYED else readers  # all of it is read


def clues_in_fields(record: Record) -> Clues:
    """The clues, from the decoded fields."""
    kind = leader.as_marc21(record.leader[6:7], record.format)
    readers = _readers(record.format, kind)
    items = ((field.tag, readers[field.tag].clue(field, kind)) for field in record.fields(*readers))
    found = tuple(item for item in items if item[1] is not None)
    return Clues(record.format, record.leader[6:7], record.leader[7:8], record.repairs, found)


class _Memory:
    """For each tag: how to take the essence of a field, and the item found for each essence."""

    def __init__(self, kind: str, encoding: str) -> None:
        self._kind, self._readers = kind, _readers("marc21", kind)
        # In other encodings a byte's meaning can depend on those before it.
        self.tags: dict[str, tuple[Callable[[bytes], Any] | None, dict[Any, Any]]] = {
            tag: (reader.essence if encoding == UTF8 else None, {}) for tag, reader in self._readers.items()
        }

    def learn(self, record: LazyRecord, tag: str, body: bytes, essence: object) -> tuple[str, Any] | tuple[()]:
        seen = self.tags[tag][1]
        if len(seen) >= _MOST_REMEMBERED:
            seen.clear()
        field = record.first(tag) if record.tags.count(tag) == 1 else None  # the quicker way to decode it
        clue = self._readers[tag].clue(field or decode_field(tag, body, record.encoding, "marc21"), self._kind)
        item = seen[essence] = () if clue is None else (tag, clue)
        return item


_memory = lru_cache(maxsize=64)(_Memory)
_new = tuple.__new__  # Clues(...) costs a Python call


def clues_of(record: Record) -> Clues:
    """The same clues, without decoding a field whose like has been seen."""
    if not (isinstance(record, LazyRecord) and record.regular):
        return clues_in_fields(record)
    leader, tags = record.leader, record.tags
    memory = _memory(leader[6], record.encoding)
    found = []
    wanted = memory.tags
    for tag, body in zip(tags, record.bodies):  # noqa: B905
        if tag in wanted:
            essence, seen = wanted[tag]
            key = essence(body) if essence else body
            if (item := seen.get(key)) is None:
                item = memory.learn(record, tag, body, key)
            if item:
                found.append(item)
    return _new(Clues, ("marc21", leader[6], leader[7], record.repairs, tuple(found)))
