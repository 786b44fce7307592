"""Finds the units that a description names, such as `videodisc` or `pages`, in any language of data/words/."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from qa.evidence.tables import DATA, Meaning, meaning_in, rows, table
from qa.vocab.marc_codes import carriers_of

_REPRODUCED_ON = ("h", "c")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_ENDING = re.compile(r"(\w+)\((\w+)\)")
_ACCENT = re.compile("[\u0300-\u036f]")
_SINGLE = {"pages": "leaf", "leaves": "leaf"}


class Unit(NamedTuple):
    """A `named` carrier is the resource's own. The others may be those of an original that was filmed or scanned:
    a `printed` one is stated, an `implied` one follows from pages, and a `subject`, such as a map, has its usual one.
    A `quality`, such as braille, has none, and a `filler` is only a word known to change nothing.
    """

    name: str
    strength: str
    meaning: Meaning


@cache
def units() -> dict[str, Unit]:
    found = {}
    for row in rows(DATA / "units.tsv"):
        meaning = meaning_in(row, "units")
        if meaning.media == ("n",) and row["unit"] != "equipment":
            copies = tuple(carrier for media in _REPRODUCED_ON for carrier in carriers_of(media))
            carriers = type(meaning.carrier)(meaning.carrier + copies)
            meaning = meaning._replace(media=("n", *_REPRODUCED_ON), carrier=carriers)
        found[row["unit"]] = Unit(row["unit"], row["strength"], meaning)
    return found


def folded(text: str) -> str:
    return text.lower() if text.isascii() else _ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold()))


def _spellings(word: str) -> tuple[str, ...]:
    """`disc(s)` is `disc` and `discs`."""
    parts = _ENDING.fullmatch(word) if word[-1] == ")" else None
    return (parts[1], parts[1] + parts[2]) if parts else (word,)


class _Branch(dict[str, "_Branch"]):
    """The words that may come next in a phrase, and the `names` of a phrase that ends here."""

    names: Sequence[str] = ()


class Phrases:
    """The names that each phrase may stand for. A list of phrases has commas between them."""

    def __init__(self, lists: Iterable[tuple[str, str]]) -> None:
        self._first = _Branch()
        for name, phrases in lists:
            for phrase in folded(phrases).split(","):
                for words in product(*map(_spellings, phrase.split())) if "(" in phrase else [phrase.split()]:
                    branch = self._first
                    for word in words:
                        branch = branch.setdefault(word, _Branch())
                    branch.names = [*branch.names, name]

    def found_in(self, words: Sequence[str]) -> list[tuple[int, int, Sequence[str]]]:
        """The start, end and names of each phrase, taking the longest at each word."""
        found, end = [], 0
        for start, word in enumerate(words):
            if word in self._first and start >= end:
                branch, names = self._first, None
                for at in range(start, len(words)):
                    if words[at] not in branch:
                        break
                    branch = branch[words[at]]
                    if branch.names:
                        end, names = at + 1, branch.names
                if names:
                    found.append((start, end, names))
        return found


def word_lists(folder: str) -> list[tuple[str, str, str]]:
    """The language, name and phrases of each row in a folder of data/."""
    paths = sorted((DATA / folder).glob("*.tsv"))
    lines = ((path.stem, line) for path in paths for line in path.read_text(encoding="utf-8").splitlines()[1:])
    return [(language, *line.partition("\t")[::2]) for language, line in lines if line]


@cache
def _phrases() -> Phrases:
    return Phrases((name, phrases) for _, name, phrases in word_lists("words"))


class Mention(NamedTuple):
    """A unit in a text, from the word at `start` to that before `end`."""

    unit: Unit
    start: int
    end: int


def _likeliest(names: Sequence[str], kind: str) -> str:
    """The type of record settles false friends: `carte` are maps in French and leaves in Italian."""
    usual = meaning.content[:1] if (meaning := table("type").get(kind)) else ()
    names = [name for name in names if name != "filler"] or names
    return next((name for name in names if units()[name].meaning.content[:1] == usual), names[0])


def words_of(text: str) -> list[str]:
    return _WORD.findall(folded(text))


def mentions(words: Sequence[str], kind: str, phrases: Phrases | None = None) -> list[Mention]:
    """The units among some words, and the fillers, in order. `kind` is Leader/06."""
    timed = "min" in words  # then `h` and `s` are hours and seconds
    found, counted_from = [], 0
    for start, end, names in (phrases or _phrases()).found_in(words):
        name = names[0] if len(names) == 1 else _likeliest(names, kind)
        if timed and len(words[start]) == end - start == 1:
            name = "filler"
        if name != "filler":
            if name in _SINGLE and "".join(filter(str.isdigit, words[counted_from:start])) == "1":
                name = _SINGLE[name]
            counted_from = end
        found.append(Mention(units()[name], start, end))
    return found


def named_in(text: str, kind: str, phrases: Phrases | None = None) -> list[Unit]:
    """The units in a text, in order. `kind` is Leader/06."""
    return [unit for unit, _, _ in mentions(words_of(text), kind, phrases) if unit.name != "filler"]
