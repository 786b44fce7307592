"""Parting an export's unchanged records from those that must be read, before either is sent to a worker."""

from collections.abc import Iterator
from hashlib import sha256
from itertools import groupby, pairwise

import msgspec
from msgspec.structs import replace

from qa.marc.batch import Batch
from qa.store.parts import Unchanged
from qa.store.unchanged import Known


def digests(batch: Batch, reading: str) -> list[int]:
    """One for each piece. `reading` stands for whatever else decides how bytes become a stored record."""
    wholes = (msgspec.msgpack.encode((reading, batch.shape, replace(piece, offset=None))) for piece in batch.pieces)
    return [int.from_bytes(sha256(whole).digest()[:8], signed=True) for whole in wholes]


def sifted(batch: Batch, reading: str, known: Known) -> Iterator[Batch | Unchanged]:
    """In their order. The piece before one that is not known is read too, as that one may be its holdings."""
    raws, start = digests(batch, reading), 0
    for unchanged, alike in groupby(map(all, pairwise([*map(known.__contains__, raws), True]))):
        end = start + len(list(alike))
        pieces, first = batch.pieces[start:end], batch.first + start
        if unchanged:
            yield Unchanged(batch.file, first, [piece.offset for piece in pieces], raws[start:end])
        else:
            yield replace(batch, first=first, pieces=pieces)
        start = end
