"""A record as bytes in a chosen shape, changing no more of what was read than it must."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from typing import Literal

from qa.marc.encodings.codec import encode
from qa.marc.encodings.labels import declare_unicode, declared_encoding
from qa.marc.encodings.names import ISO5426, MARC8, UTF8
from qa.marc.lazy import LazyRecord, is_control
from qa.marc.record import Field, Record, body_of
from qa.marc.shapes import iso2709, marcjson, marcxml, mrk
from qa.marc.shapes.text import Layout

Writable = Literal["iso2709", "marcxml", "marcjson", "mrk"]

_WRITE: dict[Writable, Callable[[str, Sequence[str], Sequence[bytes]], bytes]] = {
    "iso2709": iso2709.write,
    "marcxml": marcxml.write,
    "marcjson": marcjson.write,
    "mrk": mrk.write,
}
_LAYOUT: dict[Writable, Callable[[bytes], Layout | None]] = {"marcxml": marcxml.layout, "mrk": mrk.layout}
# Damage that other programs would trip over, and so is never written out again.
_MENDED = frozenset(("record-length", "directory", "leader-junk", "leader-length", "encoding-label", "syntax"))
_DATA_FIELD = re.compile(rb"[ -~]{2}(?:\x1f|\Z)").match
_TERMINATOR = re.compile(rb"[\x1d\x1e]").search
_NEEDS_A_LABEL = re.compile(rb"[\x1b\x80-\xff]").search


def needs_mending(record: Record) -> bool:
    return bool(record.repairs) and any(repair.kind in _MENDED for repair in record.repairs)


def transcribe(record: Record, shape: Writable, one_line: bool = False) -> bytes:
    read = record.original or record
    original = read if isinstance(read, LazyRecord) else None
    same_shape = original is not None and original.shape == shape
    source = original.source if original and same_shape and not (one_line and b"\n" in original.source) else b""
    if source and not needs_mending(record):
        if record is read:
            return source
        if shape == "iso2709" and isinstance(record, LazyRecord) and record.regular:  # edited without being decoded
            return iso2709.write(record.leader, record.tags, record.bodies, record.directory)
        if record.leader == read.leader and record.all_fields() == read.all_fields():
            return source

    fields, tags = record.all_fields(), record.tags
    leader = original.written_leader if original and record.leader == original.leader else record.leader
    kept = _places_in(original, fields) if original else [None] * len(fields)
    as_read = [None if at is None or not original else original.bodies[at] for at in kept]
    if original and same_shape and shape == "iso2709" and (bodies := _in_legacy_encoding(record, original, as_read)):
        return iso2709.write(leader, tags, bodies)

    in_unicode = original is not None and original.encoding == UTF8
    bodies = [
        body if body is not None and in_unicode and _reusable(field.tag, body) else body_of(field).encode()
        for field, body in zip(fields, as_read, strict=True)
    ]
    if not same_shape:
        leader = f"{leader[:10]}22{leader[12:20]}450{'0' if record.format == 'marc21' else ' '}"
    beyond_ascii = not b"".join(bodies).isascii()
    declared = declared_encoding(record.format, record.leader, tags, bodies)
    if declared not in (None, UTF8) and (beyond_ascii or (not same_shape and record.format == "marc21")):
        leader = declare_unicode(record.format, leader, tags, bodies)
        kept = [None if record.format == "unimarc" and tag == "100" else at for tag, at in zip(tags, kept, strict=True)]

    layout = _LAYOUT[shape](source) if source and in_unicode and shape in _LAYOUT else None
    if original and layout and len(layout.parts) == 1 + len(original.tags):
        same_leader = leader == original.written_leader and not needs_mending(record)
        parts = [layout.parts[0] if same_leader else layout.write_leader(leader)]
        for tag, body, at in zip(tags, bodies, kept, strict=True):
            parts.append(layout.write_field(tag, body) if at is None else layout.parts[1 + at])
        return b"".join((layout.opening, *parts, layout.closing))
    return _WRITE[shape](leader, tags, bodies)


def _places_in(original: Record, fields: Sequence[Field]) -> list[int | None]:
    """Where each field stood in the original; None for one that is new or changed."""
    places: defaultdict[Field, deque[int]] = defaultdict(deque)
    for at, field in enumerate(original.all_fields()):
        places[field].append(at)
    return [places[field].popleft() if places[field] else None for field in fields]


def _reusable(tag: str, body: bytes) -> bool:
    well_formed = _DATA_FIELD(body) if not is_control(tag, body) else 0x1F not in body
    return bool(well_formed) and not _TERMINATOR(body) and body.decode(errors="replace").encode() == body


def _in_legacy_encoding(record: Record, original: LazyRecord, as_read: Sequence[bytes | None]) -> list[bytes] | None:
    """The fields in MARC-8 or ISO 5426, if the record rightly declares that and its new fields can be spelt in it."""
    declared = declared_encoding(record.format, record.leader, original.tags, original.bodies)
    if declared not in (MARC8, ISO5426):
        return None
    if original.encoding != declared and any(map(_NEEDS_A_LABEL, original.bodies)):
        return None
    bodies = []
    for field, body in zip(record.all_fields(), as_read, strict=True):
        if (body is None or _TERMINATOR(body)) and (body := encode(body_of(field), declared)) is None:
            return None
        bodies.append(body)
    return bodies
