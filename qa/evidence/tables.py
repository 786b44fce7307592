"""The tables in data/, which say what each code and each word means in the neutral model."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from qa.evidence.model import Allowed, Claim, Spot, Witness
from qa.language import Text
from qa.vocab.terms import name

DATA = Path(__file__).parent / "data"


class Meaning(NamedTuple):
    says: Text
    content: tuple[str, ...]
    media: tuple[str, ...]
    carrier: tuple[str, ...]
    weight: float

    def claim(self, witness: Witness, topic: str, spot: Spot, value: str, firm: bool = True) -> Claim:
        """A meaning without words of its own is called by the name of its carrier."""
        says = name("carrier", self.carrier[0]) if self.carrier and not self.says.en else self.says
        return Claim(
            witness, topic, spot, value, says, self.content, self.media, self.carrier, firm, False, self.weight
        )


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines, delimiter="\t", restval=""))


@cache
def _groups() -> dict[str, list[str]]:
    return {row["group"]: row["codes"].split() for row in rows(DATA / "groups.tsv")}


@cache
def _codes(cell: str) -> tuple[str, ...]:
    """A cell that begins with `any` names none of its codes."""
    words = cell.removeprefix("any ").split()
    codes = tuple(dict.fromkeys(code for word in words for code in _groups().get(word, [word])))
    return Allowed(codes) if cell.startswith("any ") else codes


def meaning_in(row: dict[str, str], table: str = "codes") -> Meaning:
    """The name of the table's file is the context of its words in the catalogues."""
    says = Text(row["en"], context=table)
    return Meaning(says, _codes(row["content"]), _codes(row["media"]), _codes(row["carrier"]), float(row["weight"]))


@cache
def _tables() -> dict[str, dict[str, Meaning]]:
    tables: dict[str, dict[str, Meaning]] = {}
    for row in rows(DATA / "codes.tsv"):
        meaning = meaning_in(row)
        tables.setdefault(row["table"], {}).update((code.replace("#", " "), meaning) for code in row["code"].split())
    return tables


def table(title: str) -> dict[str, Meaning]:
    """The meaning of each code that is defined. One with no weight is defined, but says nothing."""
    return _tables()[title]


@cache
def carried_by(media: str) -> tuple[str, ...]:
    """The content types that a medium can bring to a user; none for "other" and "unspecified"."""
    meaning = table("carries").get(media)
    return meaning.content if meaning else ()
