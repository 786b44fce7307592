"""Leader/06, the type of record."""

from functools import lru_cache

from qa.evidence.model import Claim, Flaw, Spot, Testimony
from qa.evidence.tables import Meaning, table
from qa.evidence.witness import Witness
from qa.marc.record import Format
from qa.vocab.marc_codes import contents_of_leader

_TYPE, _LEVEL = Spot("LDR", position=6), Spot("LDR", position=7)
_LEVELS = {"marc21": "abcdims", "unimarc": "acims"}
_UNIMARC_AS_MARC21 = {"b": "t", "l": "m", "m": "o", "o": "?", "p": "?", "t": "?"}


def as_marc21(kind: str, format: Format) -> str:
    """The MARC 21 letter for a type of record."""
    return _UNIMARC_AS_MARC21.get(kind, kind) if format == "unimarc" else kind


def type_of_record(kind: str) -> Meaning | None:
    """What Leader/06 or 006/00 says: its usual content first, then every other that suits it."""
    if not (meaning := table("type").get(kind)) or not meaning.content:
        return meaning
    return meaning._replace(content=type(meaning.content)(dict.fromkeys(meaning.content + contents_of_leader(kind))))


@lru_cache(maxsize=256)
def testify(kind: str, level: str, format: Format) -> Testimony:
    letter = as_marc21(kind, format)
    meaning = type_of_record(letter)
    if format == "unimarc":
        meaning = table("unimarc-type").get(kind, meaning)
    if not meaning:
        return Testimony(flaws=(Flaw("code", _TYPE, kind),))
    flaws = () if level and level in _LEVELS[format] else (Flaw("code", _LEVEL, level),)
    claims: list[Claim] = [meaning.claim("leader", "type", _TYPE, kind, firm=not flaws)]
    if medium := table("medium").get(letter):
        claims.append(medium.claim("leader", "medium", _TYPE, kind, firm=False))
    return Testimony(tuple(claims), flaws)


WITNESS = Witness(
    "leader", testify=lambda heard: testify(heard.letter, heard.level, heard.format), order=10, always=True
)
