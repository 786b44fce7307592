"""007: the category of material and its specific designation."""

from functools import lru_cache

from qa.evidence.model import Flaw, Spot, Testimony
from qa.evidence.tables import table
from qa.evidence.witness import Local, Reading, Witness, together
from qa.language import Text
from qa.marc.record import Format
from qa.vocab.marc_codes import carrier_of_007, media_of_carrier
from qa.vocab.terms import says_nothing

_OTHER = Text("none of the listed carriers")


def clue(data: str) -> str:
    return data[:2]


@lru_cache(maxsize=1024)
def testify(codes: str, occurrence: int) -> Testimony:
    first = Spot("007", occurrence, position=0)
    if codes[:1] == "|":
        return Testimony()
    if not (category := table("category").get(codes[:1])):
        return Testimony(flaws=(Flaw("code", first, codes[:1]),))
    designation = table("designation").get(codes)
    flaws: tuple[Flaw, ...] = ()
    if len(codes) < 2:
        flaws = (Flaw("length", Spot("007", occurrence), "1", "2"),)
    elif not designation and codes[1] != "|":
        flaws = (Flaw("code", Spot("007", occurrence, position=1), codes[1]),)
    if designation and designation.media:
        category = category._replace(media=designation.media)
    claims = [category.claim("007", "category", first, codes[0], firm=not flaws)]
    if designation:
        listed = carrier_of_007(codes)
        carriers = designation.carrier
        if listed and listed not in carriers and not says_nothing("carrier", listed):
            carriers = (*carriers, listed)
        elif len(carriers) > 1 and codes in carriers:  # `hj` is a roll before it is a reel
            carriers = tuple(sorted(carriers, key=lambda carrier: carrier != codes))
        if carriers:
            media = category.media or (media_of_carrier(carriers[0]),)
            meaning = designation._replace(media=media, carrier=carriers, weight=category.weight)
            claims.append(meaning.claim("007", "carrier", first._replace(length=2), codes))
        elif codes[1] == "z" and category.media and category.media != ("n",):
            other = category._replace(says=_OTHER, carrier=(codes,))
            claims.append(other.claim("007", "other", first._replace(length=2), codes, firm=False))
    return Testimony(tuple(claims), flaws)


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    return {"007": Reading(lambda field: clue(field.data))} if format == "marc21" else {}


WITNESS = Witness("007", _reads, lambda heard: together(testify(codes, at) for _, at, codes in heard.found), order=22)
