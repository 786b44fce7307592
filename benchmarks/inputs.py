"""Large inputs from small ones: `python -m benchmarks.inputs [--growing] COUNT OUT.mrc [FILE...]`.

Every copy of a record gets an id and a title of its own, so that repeating the records makes no duplicates.
Copies bring nothing new to judge, though. With `--growing` they are also crossed with one another, so that variety
grows with the size, as it does when libraries join a union catalogue.
"""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from random import Random

from qa.marc.identity import BIBLIOGRAPHIC, Identity
from qa.marc.lazy import LazyRecord
from qa.marc.reader import entries
from qa.marc.refusals import Unwritable
from qa.marc.shapes import iso2709

_SHARED = Path(__file__).resolve().parents[2] / "shared"
_CATALOGUES = _SHARED / "records" / "catalogues"
_VARIED = (_SHARED / "cases" / "blind.mrc", _SHARED / "cases" / "clean.mrc")

# Each is a matter in which one library's practice may differ from another's.
_PRACTICES = (("006", "007"), ("008",), ("040",), ("300",), ("336", "337", "338"), ("250", "538", "655"), ("856",))
_BORROWED = 0.15  # how often a copy takes a practice from another record of its type
_NEW_SUBJECTS = 0.2  # how often a topical heading is one that no other record has
_NUMBER = re.compile(rb"(?<![\x1f\d])\d{2,}")
_SYLLABLES = [bytes((consonant, vowel)) for consonant in b"bdfglmnprstv" for vowel in b"aeiou"]

_Fields = list[tuple[str, bytes]]


def exports(given: Sequence[Path] = ()) -> list[Path]:
    """The files given, or else the GPO's catalogues beside the checkout."""
    if files := list(given) or sorted(_CATALOGUES.glob("gpo-*.zip")):
        return files
    raise SystemExit("Name the exports to measure on.")


def varied_exports(given: Sequence[Path] = ()) -> list[Path]:
    """The files given, or else the cases from many libraries beside the checkout."""
    if files := list(given) or [path for path in _VARIED if path.exists()]:
        return files
    raise SystemExit("Name the varied exports to measure on.")


def distinct_records(files: Sequence[Path], prefix: str = "b") -> Iterator[bytes]:
    """The bibliographic records as ISO 2709, round and round without end. The nth has the id `prefix` + n."""
    identity, numbers = Identity(), count(1)
    while True:
        found = False
        for record in entries(files):
            if isinstance(record, LazyRecord) and identity.disposition(record) is BIBLIOGRAPHIC:
                try:
                    yield _renamed(record, _fields(record), f"{prefix}{next(numbers):09}".encode())
                except Unwritable:
                    continue
                found = True
        if not found:
            raise SystemExit("The exports hold no bibliographic record.")


def growing_records(files: Sequence[Path], prefix: str = "b") -> Iterator[bytes]:
    """As `distinct_records`, but never ceasing to bring new extents, headings and combinations. It is seeded."""
    identity, chance = Identity(), Random(0)
    records = [
        record
        for record in entries(files)
        if isinstance(record, LazyRecord) and identity.disposition(record) is BIBLIOGRAPHIC
    ]
    if not records:
        raise SystemExit("The exports hold no bibliographic record.")
    alike = defaultdict(list)
    for record in records:
        alike[record.format, record.encoding, record.leader[6]].append(record)
    for number in count(1):
        record = chance.choice(records)
        fields = _crossed(_fields(record), alike[record.format, record.encoding, record.leader[6]], chance)
        fields = [(tag, _reworded(tag, body, chance)) for tag, body in fields]
        with suppress(Unwritable):
            yield _renamed(record, fields, f"{prefix}{number:09}".encode())


def _fields(record: LazyRecord) -> _Fields:
    return list(zip(record.tags, record.bodies, strict=True))


def _crossed(fields: _Fields, others: Sequence[LazyRecord], chance: Random) -> _Fields:
    for tags in _PRACTICES:
        if chance.random() < _BORROWED:
            borrowed = [field for field in _fields(chance.choice(others)) if field[0] in tags]
            fields = sorted([field for field in fields if field[0] not in tags] + borrowed, key=lambda field: field[0])
    return fields


def _reworded(tag: str, body: bytes, chance: Random) -> bytes:
    if tag == "300":
        extent, mark, rest = body.partition(b"\x1fb" if b"\x1fb" in body else b"\x1fc")
        return _NUMBER.sub(lambda _: b"%d" % chance.randrange(10, 900), extent) + mark + rest
    if tag == "650" and chance.random() < _NEW_SUBJECTS:
        return body.replace(b"\x1fa", b"\x1fa" + b"".join(chance.choices(_SYLLABLES, k=5)).title() + b" ", 1)
    return body


def _renamed(record: LazyRecord, fields: _Fields, name: bytes) -> bytes:
    title = "200" if record.format == "unimarc" else "245"
    tags, bodies = ["001"], [name]
    for tag, body in fields:
        if tag != "001":
            tags.append(tag)
            bodies.append(body.replace(b"\x1fa", b"\x1fa" + name + b" ", 1) if tag == title else body)
    return iso2709.write(record.leader, tags, bodies)


def write_records(files: Sequence[Path], total: int, path: Path, prefix: str = "b", *, growing: bool = False) -> Path:
    with path.open("wb") as output:
        output.writelines(islice((growing_records if growing else distinct_records)(files, prefix), total))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("output", type=Path)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--growing", action="store_true", help="let the variety grow with the size")
    arguments = parser.parse_args()
    files = (varied_exports if arguments.growing else exports)(arguments.files)
    write_records(files, arguments.count, arguments.output, growing=arguments.growing)


if __name__ == "__main__":
    main()
