"""008: the form of item, and the type of file, map or visual material. 006 repeats this layout."""

from functools import lru_cache
from typing import Literal, NamedTuple

from qa.evidence.model import Claim, Flaw, Spot, Testimony
from qa.evidence.tables import table
from qa.evidence.witness import Hearing, Local, Reading, Witness
from qa.marc.record import Format

_FILL = "|"
_LENGTH = 40
PLAYED = ("g", "i", "j")  # films, videos and sound recordings


class Layout(NamedTuple):
    """The 008 positions that matter for one type of record."""

    form: int
    type: int = 0
    topic: str = ""


_BOOKS = Layout(23)
_LAYOUTS = {
    "m": Layout(23, 26, "file-type"),
    "i": Layout(23, 30, "sound-type"),
    **dict.fromkeys("ef", Layout(29, 25, "map-type")),
    **dict.fromkeys("gkor", Layout(29, 33, "visual-type")),
}
_CARRIERS = {"map-type": "map-carrier", "visual-type": "visual-carrier"}


class Codes(NamedTuple):
    """All that matters of an 008 or a 006."""

    kind: str
    length: int
    form: str
    type: str


def clue(data: str, kind: str, shift: int = 0) -> Codes:
    """`shift` is how much earlier the positions stand than in an 008."""
    form, type_, topic = _LAYOUTS.get(kind, _BOOKS)
    code = data[type_ - shift : type_ - shift + 1] if topic else ""
    if topic == "sound-type" and code != "s":  # the other codes are kinds of literature
        code = ""
    return Codes(kind, len(data), data[form - shift : form - shift + 1], code)


@lru_cache(maxsize=1024)
def testify(codes: Codes | None) -> Testimony:
    if codes is None:
        return Testimony(flaws=(Flaw("missing", Spot("008")),))
    return read(codes, "008", 0, _LENGTH)


def read(codes: Codes, tag: Literal["006", "008"], occurrence: int, length: int, shift: int = 0) -> Testimony:
    layout = _LAYOUTS.get(codes.kind, _BOOKS)
    claims: list[Claim] = []
    flaws: list[Flaw] = []
    for topic, code, position in (("form", codes.form, layout.form), (layout.topic, codes.type, layout.type)):
        if code in ("", _FILL):
            continue
        spot = Spot(tag, occurrence, position=position - shift)
        meaning = table(topic).get(code)
        if topic == "form" and codes.kind in PLAYED:  # cataloguers code DVDs and CDs as direct electronic too
            meaning = table("played-form").get(code, meaning)
        if meaning is None:
            flaws.append(Flaw("code", spot, code))
        elif meaning.weight:
            claims.append(meaning.claim(tag, topic, spot, code, firm=code != " "))
            if topic in _CARRIERS and (usual := table(_CARRIERS[topic]).get(code)):
                claims.append(usual.claim(tag, "medium", spot, code, firm=False))
    if codes.length != length:
        flaws = [Flaw("length", Spot(tag, occurrence), str(codes.length), str(length))]
    if flaws or codes.kind not in table("type"):
        claims = [claim._replace(firm=False, weight=claim.weight / 2) for claim in claims]
    return Testimony(tuple(claims), tuple(flaws))


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    return {"008": Reading(lambda field: clue(field.data, kind), positions=(23, 34))} if format == "marc21" else {}


def _heard(hearing: Hearing) -> Testimony:
    return testify(hearing.found[0][2] if hearing.found else None) if hearing.format == "marc21" else Testimony()


WITNESS = Witness("008", _reads, _heard, order=20, always=True)
