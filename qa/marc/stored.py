"""A record as the run store keeps it: the fields' own bytes, and what the reader found."""

import msgspec

from qa.errors import Area0Error
from qa.marc.batch import Shape
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord
from qa.marc.record import Format, Place, Record, Repair, body_of

_VERSION = b"\x01"


class _Stored(msgspec.Struct, array_like=True, gc=False):
    """The arguments of `LazyRecord`, then the OAI-PMH identifier."""

    written_leader: str
    leader: str
    tags: tuple[str, ...]
    bodies: list[bytes]
    encoding: str
    format: Format
    shape: Shape | None
    regular: bool
    repairs: tuple[Repair, ...]
    oai: str


_encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(_Stored).decode


def pack(record: Record) -> bytes:
    """The place is left out, so a record that has not changed packs to the same bytes night after night."""
    if isinstance(record, LazyRecord):
        written, bodies, encoding = record.written_leader, record.bodies, record.encoding
        shape, regular = record.shape, record.regular
    else:
        written, bodies, encoding = record.leader, [body_of(field).encode() for field in record.all_fields()], UTF8
        shape, regular = None, False
    return _VERSION + _encode(
        (
            written,
            record.leader,
            record.tags,
            bodies,
            encoding,
            record.format,
            shape,
            regular,
            record.repairs,
            record.oai,
        )
    )


def unpack(data: bytes, place: Place | None = None) -> Record:
    if data[:1] != _VERSION:
        raise Area0Error("A stored record was written by a newer version of area0. Upgrade area0 to read it.")
    try:
        *arguments, oai = msgspec.structs.astuple(_decode(memoryview(data)[1:]))
    except msgspec.DecodeError as error:
        raise Area0Error(f"A stored record is damaged: {error}") from None
    record = LazyRecord(*arguments)
    record.place, record.oai = place, oai
    return record
