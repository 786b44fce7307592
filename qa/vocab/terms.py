"""The six closed lists: RDA's content, media and carrier types, and Area 0's forms, qualifications and media types.

A term's key is its MARC code in RDA and IFLA's English term in Area 0. Languages are two-letter tags.
"""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from qa.language import LANGUAGES, Lang, Text, worded
from qa.locale import catalogues
from qa.vocab.tables import table

ListName = Literal["content", "media", "carrier", "form", "qualification", "media_type"]
RDA_LISTS: tuple[ListName, ...] = ("content", "media", "carrier")
ISBD_LISTS: tuple[ListName, ...] = ("form", "qualification", "media_type")
TERM = "term"  # the context of a term in a catalogue

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_LOC_PATHS = {"content": "contentTypes", "media": "mediaTypes", "carrier": "carriers"}
_REGISTRY_PATHS = {
    "content": "rdaregistry.info/termList/RDAContentType",
    "media": "rdaregistry.info/termList/RDAMediaType",
    "carrier": "rdaregistry.info/termList/RDACarrierType",
    "form": "iflastandards.info/ns/isbd/terms/contentform",
    "qualification": "iflastandards.info/ns/isbd/terms/contentqualification",
    "media_type": "iflastandards.info/ns/isbd/terms/mediatype",
}
_URI = re.compile(r"(?:\(uri\)\s*)?https?://(?:www\.)?(\S+?)(?:\.html|\.json|\.rdf)?[/.\s]*")


class Match(NamedTuple):
    """A term, with the (language, label) pairs that read as the text that was looked up."""

    key: str
    labels: tuple[tuple[str, str], ...]

    @property
    def languages(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(language for language, _ in self.labels))

    def spelling(self, written: str = "", language: str = "") -> str:
        """How to spell what was written: itself when it is right, in whichever Unicode form or apostrophe it came."""
        choices = [text for tag, text in self.labels if tag == language] or [text for _, text in self.labels]
        composed = unicodedata.normalize("NFC", written).replace("’", "'")
        if composed in choices:
            return written
        return next((text for text in choices if text.casefold() == composed.strip(" .,;:").casefold()), choices[0])


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """The letters and digits alone, without case or accents."""
    return _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKD", text.casefold()))


def language_of(marc_code: str) -> str:
    """The tag for a MARC language code, as in 040 $b; "" for a language in which no list has labels."""
    return str(table("languages").get(fold(marc_code), ""))


@cache
def _labels(list_name: ListName) -> dict[str, dict[str, list[str]]]:
    """Each term's labels by language, the one to write first.

    The publishers' labels are joined by those of practice.json, where `|` parts labels, `!` marks one that is written
    in preference to the publisher's, and the key `*z` stands for every "other" carrier.
    """
    labels = {
        key: {language: list(texts) for language, texts in term["labels"].items()}
        for key, term in table(list_name).items()
    }

    def add(key: str, language: str, text: str) -> None:
        known = labels[key].setdefault(language, [])
        if text.startswith("!"):
            known.insert(0, text[1:])
        elif text not in known:
            known.append(text)

    for language, terms in table("practice")[list_name].items():
        for pattern, texts in terms.items():
            for key in [key for key in labels if key.endswith("z")] if pattern == "*z" else [pattern]:
                for text in texts.split("|"):
                    add(key, language, text)
    if list_name == "qualification":
        for language, genders in table("gender").items():
            for gender in genders:
                for key, text in gender["qualifiers"].items():
                    add(key, language, text)
    return labels


@cache
def _index(list_name: ListName) -> dict[str, dict[str, list[tuple[str, str]]]]:
    index: dict[str, dict[str, list[tuple[str, str]]]] = {}
    for key, languages in _labels(list_name).items():
        for language, texts in languages.items():
            for text in texts:
                index.setdefault(fold(text), {}).setdefault(key, []).append((language, text))
    return index


def keys(list_name: ListName) -> tuple[str, ...]:
    return tuple(table(list_name))


@lru_cache(maxsize=4096)
def matches(list_name: ListName, text: str) -> tuple[Match, ...]:
    """Every term with this label. There are several for the carrier "other", and for a few false friends."""
    return tuple(Match(key, tuple(labels)) for key, labels in _index(list_name).get(fold(text), {}).items())


def find(list_name: ListName, text: str, language: str = "", prefer: Collection[str] = ()) -> Match | None:
    """The term with this label. Where several share it, the keys in `prefer` and then the language decide."""
    return min(
        matches(list_name, text),
        key=lambda match: (
            match.key not in prefer,
            language not in match.languages,
            "en" not in match.languages,
            match.key != "nz",
        ),
        default=None,
    )


@lru_cache(maxsize=1024)
def nearest(list_name: ListName, text: str, language: str = "") -> Match | None:
    """The term that a mistyped label most likely meant, looked for first in the record's language and English."""
    index = _index(list_name)
    homely = [
        folded
        for folded, terms in index.items()
        if any(tag in (language, "en") for labels in terms.values() for tag, _ in labels)
    ]
    for candidates, cutoff in ((homely, 0.85), (list(index), 0.85), (homely, 0.65)):
        if close := get_close_matches(fold(text)[:80], candidates, n=1, cutoff=cutoff):
            return find(list_name, close[0], language)
    return None


def code_of(list_name: ListName, key: str) -> str:
    """The MARC code for $b. Area 0 terms have none, nor has RDA's "performed movement"."""
    return key if list_name in RDA_LISTS and " " not in key else ""


def find_code(list_name: ListName, text: str) -> str:
    """The key for a $b, whatever its case and stray punctuation; "" if the list has no such code."""
    code = fold(text)
    return code_of(list_name, code) if code in table(list_name) else ""


def uris(list_name: ListName, key: str) -> tuple[str, ...]:
    """The term's addresses: at id.loc.gov if it has a code, then in its publisher's registry if it is there."""
    found = []
    if code := code_of(list_name, key):
        found.append(f"http://id.loc.gov/vocabulary/{_LOC_PATHS[list_name]}/{code}")
    if number := table(list_name)[key]["id"]:
        found.append(f"http://{_REGISTRY_PATHS[list_name]}/{number}")
    return tuple(found)


@cache
def _by_uri() -> dict[str, tuple[ListName, str]]:
    return {
        uri.removeprefix("http://").lower(): (list_name, key)
        for list_name in RDA_LISTS + ISBD_LISTS
        for key in keys(list_name)
        for uri in uris(list_name, key)
    }


def find_uri(text: str) -> tuple[ListName, str] | None:
    """The list and key that a $0 or $1 points to."""
    address = _URI.fullmatch(text.strip().lower())
    return _by_uri().get(address[1]) if address else None


def has_label(list_name: ListName, key: str, language: str) -> bool:
    return language in _labels(list_name)[key]


def label(list_name: ListName, key: str, language: str = "en") -> str:
    """The label to write, in English where the language has none."""
    labels = _labels(list_name)[key]
    return labels.get(language, labels["en"])[0]


def shown(lang: Lang, list_name: ListName, key: str) -> str:
    """The label to show. Where none is published a library's catalogue may have one, which no record is given."""
    if has_label(list_name, key, language := catalogues.base(lang)) or lang in LANGUAGES:
        return label(list_name, key, language)
    english = label(list_name, key)
    return catalogues.translation(lang, TERM, english)[0] or english


def unpublished(lang: Lang) -> list[str]:
    """The English of each term that has no label in the language."""
    every = ((list_name, key) for list_name in ISBD_LISTS + RDA_LISTS for key in keys(list_name))
    return list(dict.fromkeys(label(*term) for term in every if not has_label(*term, catalogues.base(lang))))


_name = worded("term")(shown)


@cache
def name(list_name: ListName, key: str) -> Text:
    return _name(list_name, key)


def says_nothing(list_name: ListName, key: str) -> bool:
    """Whether this is an "other", "unspecified" or "multiple" term, which contradicts nothing."""
    if list_name in RDA_LISTS:
        return key in ("x", "xxx", "zu") or key.endswith("z")
    return key in ("multiple content forms", "other content form", "multiple media", "other media")
