"""245 $h (UNIMARC 200 $b): the general material designation that Area 0 and 336-338 replaced."""

from functools import lru_cache

from qa.evidence.counting import counted_in
from qa.evidence.model import Spot, Testimony
from qa.evidence.witness import Local, Reading, Witness
from qa.marc.record import Field, Format

_WEIGHT = 4
_LONGEST = 60  # a mistyped delimiter can put the rest of the title here


def clue(title: Field, subfield: str) -> str | None:
    for code, value in title.subfields:
        if code == subfield:
            return value.partition("]")[0].strip(" [()/:;=.,")[:_LONGEST]
    return None


@lru_cache(maxsize=512)
def testify(text: str, kind: str, spot: Spot) -> Testimony:
    """A GMD names a class of material, never one printed carrier."""
    claims = []
    for unit in dict.fromkeys(counted_in(text, kind)[:2]):
        if not unit.meaning.weight:
            continue
        meaning = unit.meaning._replace(weight=min(unit.meaning.weight, _WEIGHT))
        if unit.strength != "named":
            meaning = meaning._replace(carrier=())
        claims.append(meaning.claim("gmd", "gmd", spot, text))
    return Testimony(tuple(claims))


_PLACES = {"marc21": Spot("245", subfield="h"), "unimarc": Spot("200", subfield="b")}


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    tag, _, code, _, _ = _PLACES[format]
    return {tag: Reading(lambda field: clue(field, code), code)}


WITNESS = Witness("gmd", _reads, lambda heard: testify(heard.found[0][2], heard.kind, _PLACES[heard.format]), order=30)
