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
from qa.store.parts import Unchanged

BATCH = 1000
_ENOUGH_BYTES = 4 << 20
_ENOUGH_UNCHANGED = 30_000  # a key has room for 65,536 entries of a task

Item = TypeVar("Item")
Sieve = Callable[[Batch], Iterable[Batch | Unchanged]]


class Read(Struct, tag=True):
    """Pieces of an export, each with its folder. That is left out of places, which should suit any machine.

    `deliveries` numbers the delivery that each came in, and `unchanged` has the entries that stood before each.
    """

    batches: list[tuple[Batch, str]]
    deliveries: list[int] = []
    unchanged: dict[int, list[Unchanged]] = {}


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


def cut(
    inputs: Iterable[Input], settings: InputSettings, progress: Callable[[int], object], sieve: Sieve | None = None
) -> Iterator[Task]:
    """`progress` is told each number of bytes that is read."""
    for listed, files in groupby(inputs, lambda file: file.lists_ids):
        if listed:
            for file in files:
                for number, ids in enumerate(in_batches(read_ids(file.path))):
                    yield Delete(ids, shown(file.path.name), number * BATCH, file.delivery)
        else:
            yield from _gathered(
                (part, file)
                for file in files
                for batch in batches(file.path, settings, BATCH, allow_empty=file.may_be_empty, progress=progress)
                for part in (sieve(batch) if sieve else [batch])
            )


def _gathered(parts: Iterable[tuple[Batch | Unchanged, Input]]) -> Iterator[Read]:
    """A harvest comes as thousands of small pages, which should not become as many files in the store."""
    task, entries, size, unchanged = Read([]), 0, 0, 0
    for part, file in parts:
        folder = f"{file.path.parent}{os.sep}"
        if isinstance(part, Unchanged):
            placed = part._replace(file=shown(part.file.removeprefix(folder)), delivery=file.delivery)
            task.unchanged.setdefault(len(task.batches), []).append(placed)
            unchanged += len(part.raws)
        else:
            task.batches.append((part, folder))
            task.deliveries.append(file.delivery)
            entries += len(part.pieces)
            size += sum(len(piece.data) for piece in part.pieces)
        if entries >= BATCH or size >= _ENOUGH_BYTES or unchanged >= _ENOUGH_UNCHANGED:
            yield task
            task, entries, size, unchanged = Read([]), 0, 0, 0
    if task.batches or task.unchanged:
        yield task


def shown(name: str) -> str:
    """A file's name may be any bytes, and the store holds only text."""
    return name.encode(errors="replace").decode()
