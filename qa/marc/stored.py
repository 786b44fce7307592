"""A record as the run store keeps it: the fields' own bytes, and what the reader found."""

from typing import Annotated

import msgspec

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.batch import Shape
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord
from qa.marc.record import Format, Place, Record, Repair, body_of

# The first byte is the version. Version 2 is a list of records in version 1: one, and then its holdings.
_ALONE = b"\x01"
_WITH_HOLDINGS = b"\x02"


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
_decode_several = msgspec.msgpack.Decoder(Annotated[list[bytes], msgspec.Meta(min_length=1)]).decode


def pack(record: Record) -> bytes:
    """The place is left out, so a record that has not changed packs to the same bytes night after night."""
    if record.holdings:
        return _WITH_HOLDINGS + _encode([_packed(each) for each in (record, *record.holdings)])
    return _packed(record)


def _packed(record: Record) -> bytes:
    if isinstance(record, LazyRecord):
        written, bodies, encoding = record.written_leader, record.bodies, record.encoding
        shape, regular = record.shape, record.regular
    else:
        written, bodies, encoding = record.leader, [body_of(field).encode() for field in record.all_fields()], UTF8
        shape, regular = None, False
    return _ALONE + _encode(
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
    try:
        if data[:1] == _WITH_HOLDINGS:
            record, *holdings = map(_unpacked, _decode_several(memoryview(data)[1:]))
            record.holdings = tuple(holdings)
        else:
            record = _unpacked(data)
    except msgspec.DecodeError as error:
        raise Area0Error(Text("A stored record is damaged: {error}").format(error=error)) from None
    record.place = place
    return record


def _unpacked(data: bytes) -> Record:
    if data[:1] != _ALONE:
        raise Area0Error(Text("A stored record was written by a newer version of area0. Upgrade area0 to read it."))
    *arguments, oai = msgspec.structs.astuple(_decode(memoryview(data)[1:]))
    record = LazyRecord(*arguments)
    record.oai = oai
    return record
