"""A field cut down to what a witness reads: plainly, and as a shortcut on its bytes. No other file reads bytes."""

import re
from collections.abc import Callable, Collection
from functools import partial

from qa.evidence.witness import Reading
from qa.marc.record import Field

Essence = Callable[[bytes], object]

_ABOVE_FOUR = "[0-9]{2,}|[05-8]"
_roughly = partial(re.compile(_ABOVE_FOUR).sub, "9")
_bytes_roughly = re.compile(_ABOVE_FOUR.encode()).sub


def narrowed(field: Field, reading: Reading) -> Field:
    if reading.positions:
        start, end = reading.positions
        return Field(field.tag, data=field.data[start:end].rjust(min(end, len(field.data))).ljust(len(field.data)))
    if not (reading.subfields or reading.present):
        return field
    kept, present, subfields = reading.subfields, reading.present, field.subfields
    if reading.alone and all("0" <= code <= "9" for code, _ in subfields[1:]):
        kept += reading.alone
    found = [
        (code, "" if code not in kept else _roughly(text) if reading.roughly else text)
        for code, text in subfields
        if code in kept or code in present
    ]
    return Field(field.tag, field.indicators, tuple(found))


def essence(readings: Collection[Reading]) -> Essence | None:
    """A function of a field's UTF-8 bytes, equal only for fields that every reading narrows alike.

    None where one of them reads the whole field.
    """
    if all(reading.positions for reading in readings):
        starts, ends = zip(*(reading.positions for reading in readings if reading.positions), strict=True)
        start, end = min(starts), max(ends)
        return lambda body: (body[start:end], len(body)) if body.isascii() and 0x1F not in body else body
    if not all(reading.subfields or reading.present for reading in readings):
        return None
    kept, present, alone = (re.escape("".join(codes)) for codes in zip(*(r[1:4] for r in readings), strict=True))
    wanted = [f"[{kept}][^\x1f]*" * bool(kept), f"[{present}]" * bool(present)]
    find = re.compile(f"\x1f(?:{'|'.join(filter(None, wanted))})".encode()).findall
    is_alone = re.compile(f"..\x1f[{alone or '-'}][^\x1f]*(?:\x1f[0-9][^\x1f]*)*".encode(), re.DOTALL).fullmatch
    roughly = all(reading.roughly for reading in readings) and (kept + present).isalpha()

    def essence_of(body: bytes) -> object:
        if body[2:3] != b"\x1f" or (alone and is_alone(body)):  # loose text before the first subfield is read as a $a
            return body
        found = b"".join(find(body))
        return body[:2], _bytes_roughly(b"9", found) if roughly and found else found

    return essence_of
