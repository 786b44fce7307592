"""A run's work, cut into numbered batches in the order in which they apply."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, islice
from typing import TypeVar

from msgspec import Struct

from qa.marc.batch import Batch
from qa.marc.reader import batches
from qa.marc.settings import InputSettings
from qa.sources.fetch import Fetched
from qa.sources.id_lists import read_ids

BATCH = 1000
_ENOUGH_BYTES = 4 << 20

Item = TypeVar("Item")


class Read(Struct, tag=True):
    """Pieces of an export, each with its folder. That is left out of places, which should suit any machine."""

    batches: list[tuple[Batch, str]]


class Delete(Struct, tag=True):
    """Part of a list of ids, after its first `passed` ones."""

    ids: list[str]
    file: str
    passed: int


class Carry(Struct, tag=True):
    """Stored records to judge again. `survivors` have just won over another record with their id."""

    keys: list[int]
    survivors: bool = False


Task = Read | Delete | Carry


def in_batches(items: Iterable[Item], size: int = 0) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size or BATCH)):
        yield batch


def split(
    fetched: Fetched, settings: InputSettings, *, allow_empty: bool, progress: Callable[[int], object]
) -> Iterator[Task]:
    """`progress` is told each number of bytes that is read."""
    for listed, files in groupby(fetched.files, set(fetched.deletion_lists).__contains__):
        if listed:
            for file in files:
                for number, ids in enumerate(in_batches(read_ids(file))):
                    yield Delete(ids, shown(file.name), number * BATCH)
        else:
            yield from _gathered(
                (batch, f"{file.parent}{os.sep}")
                for file in files
                for batch in batches(file, settings, BATCH, allow_empty=allow_empty, progress=progress)
            )


def _gathered(pieces: Iterable[tuple[Batch, str]]) -> Iterator[Read]:
    """A harvest comes as thousands of small pages, which should not become as many files in the store."""
    task, entries, size = Read([]), 0, 0
    for batch, folder in pieces:
        task.batches.append((batch, folder))
        entries += len(batch.pieces)
        size += sum(len(piece.data) for piece in batch.pieces)
        if entries >= BATCH or size >= _ENOUGH_BYTES:
            yield task
            task, entries, size = Read([]), 0, 0
    if task.batches:
        yield task


def shown(name: str) -> str:
    """A file's name may be any bytes, and the store holds only text."""
    return name.encode(errors="replace").decode()
