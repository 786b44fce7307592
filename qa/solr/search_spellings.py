"""The words that were typed, and the ways in which the index may hold each.

Solr's analysers fold letters, and index Spider-Man both whole and in parts. What depends on a word's neighbours, or
would blur other words if it were done to them all, is done here.
"""

import re
import tomllib
import unicodedata
from importlib.resources import files
from itertools import takewhile
from typing import NamedTuple

from qa.solr.documents_keys import respelt, title_key

_WORDS = tomllib.loads(files(__package__).joinpath("search_words.toml").read_text("utf-8"))
_OPTIONAL = frozenset((*_WORDS["optional"], "&"))
_AND = frozenset(_WORDS["and"])
_SIGN_OF = {word: sign for sign, words in _WORDS["accidentals"].items() for word in (sign, *words)}
_OTHER_NAMES = {title_key(name): names for names in _WORDS["same"] for name in names}
_MOST_TERMS = 32
_MOST_POSSESSIVES = 3

_APOSTROPHES = re.compile('[`´ʹ-ʿˈ‘’‛′″׳״ꞌ]|(?<=[א-ת])"(?=[א-ת])')
_INVISIBLE = re.compile("[\u00ad\u061c\u200d-\u200f\u202a-\u202e\u2060-\u2069\ufeff·•‧∙]")
_HYPHENS = re.compile("[־\u200b\u200c‐-–−]")
_PHRASE = re.compile(r'["“”„«»]([^"“”„«»]*)["“”„«»]')
_BETWEEN_WORDS = re.compile(r"(?<!\d),|,(?!\d)|--+|\.\.+")
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,-])\d{1,3}(?: 000)+\b")
_WORD = re.compile(r"(?:[^\s&+#-]+-)*(?:[A-Za-z]\+\+|[A-GJa-gj]#)|&|[^\s&+#]+")
_KEY = re.compile(
    rf"(?<![\w'.])({'|'.join(_WORDS['notes'])})"
    rf"(?:[ -]?([♭♯♮])|[ -]({'|'.join(_SIGN_OF)})\b|(#)|(b)(?=[ -](?:{'|'.join(_WORDS['modes'])})\b))",
    re.IGNORECASE,
)
_NOTE = re.compile(r"\b(\w+)([♭♯♮])")
_UNSPACED = re.compile("[\u0e00-\u109f\u1780-\u17ff\u2e80-\U000323af]")  # held letter by letter
_TO_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_TO_HIRAGANA = {katakana: hiragana for hiragana, katakana in _TO_KATAKANA.items()}
_JOINERS = re.compile(r"['.,_-]")
_AFFIXES = re.compile(rf"^(?:{'|'.join(_WORDS['elided'])})'(?=[aeiouyhà-ÿœ])|'s$", re.IGNORECASE)


class Term(NamedTuple):
    """A word or a quoted phrase. A record needs one of its `spellings`, unless the term is `optional`."""

    text: str
    quoted: bool
    optional: bool
    spellings: tuple[str, ...]


def tidied(text: str) -> str:
    """With one kind of apostrophe and of hyphen, and nothing invisible."""
    text = unicodedata.normalize("NFKC", _APOSTROPHES.sub("'", text))
    return _HYPHENS.sub("-", _INVISIBLE.sub("", text)).strip()


def terms(text: str) -> list[Term]:
    """Of `tidied` text. A quote that is never closed counts as a space."""
    found: list[Term] = []
    for place, piece in enumerate(_PHRASE.split(text)):
        words = _words(piece)
        if place % 2 and words:
            found.append(Term(" ".join(words), True, False, readings(words)))
        else:
            found += (_term(words, at) for at in range(len(words)))
    return found[:_MOST_TERMS]


def readings(words: list[str]) -> tuple[str, ...]:
    """The ways in which a run of words may be held."""
    phrase = " ".join(words)
    found = [phrase, respelt(phrase), _JOINERS.sub("", phrase), phrase.replace("'", " ")]
    found.append(" ".join(_AFFIXES.sub("", word) for word in words))
    found += (phrase.translate(kana) for kana in (_TO_KATAKANA, _TO_HIRAGANA))
    if "&" in words:
        found += (phrase.replace("&", word) for word in _WORDS["and"])
    found.append(" ".join("&" if _is_and(words, at) else word for at, word in enumerate(words)))
    plurals = [at for at, word in enumerate(words[:-1]) if len(word) > 3 and word.isalpha() and word[-1] in "sS"]
    found += (" ".join((*words[:at], words[at][:-1] + "'s", *words[at + 1 :])) for at in plurals[:_MOST_POSSESSIVES])
    if note := _NOTE.search(phrase):
        short = {"♭": "b", "♯": "#"}.get(note[2], note[2])
        for ending in (*(f" {name}" for name in _WORDS["accidentals"][note[2]]), *[short] * (len(note[1]) == 1)):
            found.append(phrase.replace(note[2], ending))
    return tuple(dict.fromkeys(filter(None, found)))


def _words(text: str) -> list[str]:
    """Only letters, digits and the signs that belong to a word are kept. B flat, Bb and B♭ all become B♭."""
    kept = "".join(c if c in "'.,-_&+#♭♯♮" or unicodedata.category(c)[0] in "LMN" else " " for c in text)
    kept = _SPACED_THOUSANDS.sub(lambda number: number[0].replace(" ", ","), _BETWEEN_WORDS.sub(" ", kept))
    words = (word.strip("'.-_") for word in _WORD.findall(_KEY.sub(_signed, " ".join(kept.split()))))
    return [word for word in words if word == "&" or title_key(word)]


def _signed(key: re.Match[str]) -> str:
    return key[1] + ("♯" if key[4] else "♭" if key[5] else _SIGN_OF[(key[2] or key[3]).casefold()]) + " "


def _is_and(words: list[str], at: int) -> bool:
    return 0 < at < len(words) - 1 and words[at].lower() in _AND


def _term(words: list[str], at: int) -> Term:
    word = words[at]
    wholes = [*_compounds(words, at), *_initials(words, at)]
    names = (name for each in (word, *wholes) for name in _OTHER_NAMES.get(title_key(each), ()))
    spellings = (*readings([word]), *["&"] * _is_and(words, at), *wholes, *names)
    return Term(word, False, word.lower() in _OPTIONAL, tuple(dict.fromkeys(spellings)))


def _initials(words: list[str], at: int) -> list[str]:
    """The whole row of single letters in which the word stands: U. S. S. R."""
    before, after = ("".join(takewhile(_is_initial, side)) for side in (words[at::-1], words[at + 1 :]))
    return [before[::-1] + after] if before and len(before + after) > 2 else []


def _is_initial(word: str) -> bool:
    return len(word) == 1 and word.isalpha() and not _UNSPACED.match(word)


def _compounds(words: list[str], at: int) -> list[str]:
    """The word run together with a neighbour, or with two around a single letter: spider man, rock n roll."""
    runs = (words[start : start + size] for size in (2, 3) for start in range(max(0, at - size + 1), at + 1))
    return list(
        dict.fromkeys(
            whole
            for run in runs
            if len(run) == 2 or (len(run) == 3 and len(run[1]) == 1)
            if run[-1].lower() != "e"  # the stemmer would take it off again: vitamin E
            if run[0].lower() not in _OPTIONAL and (whole := "".join(run)).isalnum() and not _UNSPACED.search(whole)
        )
    )
