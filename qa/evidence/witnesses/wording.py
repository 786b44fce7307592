"""The language in which a record is catalogued, where 040 $b is silent: new terms must be in it. It makes no claim."""

from functools import cache, lru_cache
from typing import NamedTuple

from qa.evidence.witness import Local, Reading, Witness
from qa.evidence.words import Phrases, word_lists, words_of
from qa.marc.record import Field, Format
from qa.vocab.terms import language_of


class Sign(NamedTuple):
    """The sign of the lowest `rank` is believed."""

    rank: int
    language: str


@cache
def _tellers() -> Phrases:
    return Phrases((language, phrases) for language, _, phrases in word_lists("wording"))


def _agency(field: Field) -> Sign | None:
    return Sign(0, language_of(code)) if (code := field.first("b").strip()) else None


@lru_cache(maxsize=2048)
def _described(text: str) -> Sign | None:
    """Words that several languages share leave it open, unless English is not among them."""
    spoken = [set(languages) for _, _, languages in _tellers().found_in(words_of(text))]
    shared = set.intersection(*spoken) if spoken else {"en", ""}
    return Sign(1, shared.pop()) if len(shared) == 1 else None if "en" in shared else Sign(1, "")


def _description(field: Field) -> Sign | None:
    return _described(" ".join(text for _, text in field.subfields))


def _item(field: Field) -> Sign | None:
    """Most records without 040 $b are from English-speaking agencies, which long left it out."""
    return Sign(2, "en") if field.data[35:38] == "eng" else None


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    if format != "marc21":
        return {}
    return {
        "008": Reading(_item, positions=(35, 38), least=True),
        "040": Reading(_agency, "b", least=True),
        "245": Reading(_description, "h", least=True),
        "300": Reading(_description, "ab", roughly=True, least=True),
    }


WITNESS = Witness("wording", _reads)
