"""006: what the resource is as well. It may describe accompanying material or another version, so it weighs little."""

from functools import lru_cache

from qa.evidence.model import Flaw, Spot, Testimony
from qa.evidence.witness import Local, Reading, Witness, together
from qa.evidence.witnesses import fixed_data, leader
from qa.marc.record import Format

_LENGTH = 18
_SHIFT = 17
_WEIGHT = 0.5
# For each 006/00: the position from which all may rightly be blank, and those that MARC leaves undefined.
_BLANK_FROM = {
    "m": (1, (1, 2, 3, 4, 7, 8, 10)),
    "p": (1, (1, 2, 3, 4, 5)),
    **dict.fromkeys("at", (15, (15,))),
    **dict.fromkeys("cdij", (4, (15,))),
    **dict.fromkeys("ef", (15, (7, 9, 10, 13))),
    **dict.fromkeys("gkor", (17, (4, 13, 14, 15))),
}


def clue(data: str) -> fixed_data.Codes:
    """Its type of file, map or visual material is left out: the leader and 008 always outweigh it."""
    return fixed_data.clue(data, data[:1], _SHIFT)._replace(type="")


@lru_cache(maxsize=1024)
def testify(codes: fixed_data.Codes, occurrence: int) -> Testimony:
    spot, serial = Spot("006", occurrence, position=0), codes.kind == "s"
    if not (meaning := leader.type_of_record("a" if serial else codes.kind)):
        return Testimony(flaws=(Flaw("code", spot, codes.kind),))
    claims, flaws = fixed_data.read(codes._replace(kind="a") if serial else codes, "006", occurrence, _LENGTH, _SHIFT)
    if codes.kind == "m":  # it says that the resource is electronic, not that it is software
        meaning = meaning._replace(content=(), media=("c",))
    if not serial:
        claims = (meaning.claim("006", "type", spot, codes.kind, firm=not flaws), *claims)
    return Testimony(tuple(claim._replace(weight=_WEIGHT) for claim in claims if claim.value != " "), flaws)


def _restored(data: str) -> str:
    """Many systems drop a field's trailing blanks. Where blanks were lost within it, codes stand where none belong."""
    last, undefined = _BLANK_FROM.get(data[:1], (_LENGTH, ()))
    whole = data.ljust(_LENGTH)
    return whole if len(data) >= last and all(whole[at] in " |" for at in undefined) else data


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    return {"006": Reading(lambda field: clue(_restored(field.data)))} if format == "marc21" else {}


WITNESS = Witness("006", _reads, lambda heard: together(testify(codes, at) for _, at, codes in heard.found), order=21)
