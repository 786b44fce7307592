"""A run's work, cut into numbered batches in the order in which they apply."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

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
    """Pieces of an export, each with its folder. That is left out of places, which should suit any machine.

    `deliveries` numbers the delivery that each came in.
    """

    batches: list[tuple[Batch, str]]
    deliveries: list[int] = []


class Delete(Struct, tag=True):
    """Part of a list of ids, after its first `passed` ones."""

    ids: list[str]
    file: str
    passed: int
    delivery: int = 0


class Carry(Struct, tag=True):
    """Stored records to judge again. `survivors` have just won over another record with their id."""

    keys: list[int]
    survivors: bool = False


Task = Read | Delete | Carry


def in_batches(items: Iterable[Item], size: int = 0) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size or BATCH)):
        yield batch


class Input(NamedTuple):
    path: Path
    delivery: int
    lists_ids: bool
    may_be_empty: bool


def split(
    fetched: Fetched, settings: InputSettings, *, allow_empty: bool, progress: Callable[[int], object]
) -> Iterator[Task]:
    """As `cut`, for files that are all one delivery."""
    return cut(
        (Input(file, 0, file in fetched.deletion_lists, allow_empty) for file in fetched.files), settings, progress
    )


def cut(inputs: Iterable[Input], settings: InputSettings, progress: Callable[[int], object]) -> Iterator[Task]:
    """`progress` is told each number of bytes that is read."""
    for listed, files in groupby(inputs, lambda file: file.lists_ids):
        if listed:
            for file in files:
                for number, ids in enumerate(in_batches(read_ids(file.path))):
                    yield Delete(ids, shown(file.path.name), number * BATCH, file.delivery)
        else:
            yield from _gathered(
                (batch, file)
                for file in files
                for batch in batches(file.path, settings, BATCH, allow_empty=file.may_be_empty, progress=progress)
            )


def _gathered(pieces: Iterable[tuple[Batch, Input]]) -> Iterator[Read]:
    """A harvest comes as thousands of small pages, which should not become as many files in the store."""
    task, entries, size = Read([]), 0, 0
    for batch, file in pieces:
        task.batches.append((batch, f"{file.path.parent}{os.sep}"))
        task.deliveries.append(file.delivery)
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
