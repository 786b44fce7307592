"""Does a patron who knows what they want get it first? `python -m benchmarks.known_items [FILE...]`

The exports are published, and a sample of their records is then looked for through /api/search: by the title, and by
the author's surname with two title words. Each search is made as catalogued, and as typed in a hurry, without capitals,
accents or punctuation. Give `--command` another version's area0 to make the same searches of it.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from typing import NamedTuple
from urllib.parse import urlencode

from benchmarks.serving import AREA0, served
from qa.marc.description import bare, printable
from qa.marc.identity import BIBLIOGRAPHIC, Identity
from qa.marc.reader import entries
from qa.marc.record import Record

_SHARED = Path(__file__).resolve().parents[2] / "shared"
_GOAL = 0.98
_UNTYPED = re.compile("['’ʹ-ʿ·\u0300-\u036f\u05b0-\u05bd\u064b-\u065f\ufe20-\ufe2f]")
_ON_THE_KEYBOARD = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"})


class Item(NamedTuple):
    id: str
    title: str
    surname: str


class Outcome(NamedTuple):
    """`place` is from 1, and 0 outside the top five. `unique` says that no other record has the item's title."""

    kind: str
    text: str
    item: Item
    unique: bool
    place: int


def items(files: Sequence[Path]) -> list[Item]:
    """The title is the title proper, with its parts. Of records with one id the last counts, as in a run."""
    identity, found = Identity(), {}
    for record in entries(files):
        if isinstance(record, Record) and record.format == "marc21":
            found.pop(id := identity.id(record), None)
            if identity.disposition(record) is BIBLIOGRAPHIC and (fields := record.fields("245")):
                title = bare(printable(" ".join(fields[0].values("anp"))))
                names = (printable(field.first("a")).partition(",")[0] for field in record.fields("100"))
                found[id] = Item(id, title, next(names, ""))
    return [item for item in found.values() if hurried(item.title)]


def hurried(text: str) -> str:
    """An apostrophe is left out, and so are the stops in U.S. or 20,000. Other marks become spaces."""
    text = _UNTYPED.sub("", unicodedata.normalize("NFD", text.casefold())).translate(_ON_THE_KEYBOARD)
    text = re.sub(r"(?<=\b[a-z])\.(?=[a-z]\b)|(?<=\d),(?=\d{3}\b)", "", text)
    kept = (letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in text)
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())


def searches(item: Item) -> Iterator[tuple[str, str]]:
    typed = {"title": item.title}
    if item.surname:
        words = item.title.split()
        longest = sorted(words, key=lambda word: -len(hurried(word)))[:2]
        typed["author and words"] = " ".join((item.surname, *sorted(longest, key=words.index)))
    for kind, text in typed.items():
        yield kind, text
        yield f"{kind}, hurried", hurried(text)


def measure(port: int, catalogue: list[Item], size: int, seed: int) -> Iterator[Outcome]:
    titles = Counter(hurried(item.title) for item in catalogue)
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        for item in Random(seed).sample(catalogue, min(size, len(catalogue))):
            for kind, text in searches(item):
                connection.request("GET", "/api/search?" + urlencode({"q": text, "size": 5}))
                ids = [record["id"] for record in json.load(connection.getresponse())["records"]]
                place = ids.index(item.id) + 1 if item.id in ids else 0
                yield Outcome(kind, text, item, titles[hurried(item.title)] == 1, place)


def report(outcomes: list[Outcome]) -> float:
    """Prints the table, and gives the share of searches for a unique title that have it in the top five."""
    by_kind = defaultdict(list)
    for outcome in outcomes:
        by_kind[outcome.kind].append(outcome)
    print(f"{'':27}{'all titles':>27}{'unique titles':>27}\n{'':27}" + f"{'searches':>9}{'first':>9}{'top 5':>9}" * 2)
    for kind, of_kind in (*by_kind.items(), ("all", outcomes)):
        print(f"{kind:27}", end="")
        for group in (of_kind, [outcome for outcome in of_kind if outcome.unique]):
            places, size = Counter(outcome.place for outcome in group), len(group) or 1
            top_five = (len(group) - places[0]) / size
            print(f"{len(group):9}{places[1] / size:9.1%}{top_five:9.1%}", end="")
        print()
    return top_five


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="*", help="by default, the catalogues beside the checkout")
    parser.add_argument("--command", type=shlex.split, default=AREA0, help="the area0 to measure")
    parser.add_argument("--data", type=Path, help="a data folder in which that command has published the files")
    parser.add_argument("--items", type=int, default=2000, help="how many records to look for")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--misses", action="store_true", help="list the unique titles that are not in the top five")
    options = parser.parse_args()
    if not (files := options.files or sorted(_SHARED.glob("*/catalogues/*"))):
        parser.error("name the exports to search")

    catalogue = items(files)
    with tempfile.TemporaryDirectory() as scratch:
        variables = {"AREA0_DATA": str(options.data or scratch)}

        def area0(*arguments: str | Path) -> None:
            subprocess.run([*options.command, *arguments], env=os.environ | variables, check=True)

        try:
            area0(*(("solr", "start") if options.data else ("run", *files)))
            with served(options.command, variables) as port:
                outcomes = list(measure(port, catalogue, options.items, options.seed))
        finally:
            area0("solr", "stop")
    for outcome in outcomes:
        if options.misses and outcome.unique and not outcome.place:
            print(f"{outcome.item.id}\t{outcome.kind}\t{outcome.text}")
    print(f"{len(catalogue):,} records")
    if report(outcomes) < _GOAL:
        raise SystemExit(f"The top five fall short of {_GOAL:.0%} of the searches for a unique title.")


if __name__ == "__main__":
    main()
