"""The rest of 007 and 008, and their UNIMARC counterparts: a disc's system and speed, a thesis, a newspaper."""

import re
from functools import partial
from typing import NamedTuple

from qa.evidence.marks import known_marks, mark_for
from qa.evidence.model import Claim, Spot, Testimony
from qa.evidence.tables import table
from qa.evidence.witness import Hearing, Local, Reading, Witness
from qa.marc.record import Field, Format

_Found = tuple[tuple[str, int, str], ...]


class Position(NamedTuple):
    """`kinds` and `levels` are the Leader/06 and 07 values, and `after` the start of a 007, for which it holds."""

    topic: str
    at: range
    kinds: str = ""
    levels: str = ""
    after: tuple[str, ...] = ("",)


POSITIONS = {
    "007": (
        Position("video-format", range(4, 5), after=("vd ", "vf ", "vd|", "vf|", "vd-", "vf-", "vdu", "vfu")),
        Position("speed", range(3, 4), after=("sd ", "sd|", "sd-", "sdu", "sdr", "sdo")),
        Position("diameter", range(6, 7), after=("sd ", "sd|", "sd-", "sdu", "sdr", "sdo")),
    ),
    "008": (
        Position("serial-type", range(21, 22), "a", "bis"),
        Position("nature", range(24, 28), "at"),
        Position("literary-text", range(30, 32), "i"),
        Position("literary-form", range(33, 34), "at", "acdm"),
    ),
    "105": (Position("105-nature", range(4, 8)),),
    "110": (Position("110-type", range(1)),),
    "115": (Position("115-format", range(16, 17), after=("c",)),),
    "126": (Position("126-speed", range(1, 2), after=("a",)),),
}
_UNSHIFTED = re.compile(r".{35}([a-z]{3}|[ |]{3})..")  # the language code is in its place
_LIKE_007 = ("007", "115", "126")


def _clue(kind: str, field: Field) -> _Found | None:
    """The topic, position and code of each that says something. Every 007 gives a clue, to keep its number."""
    data = field.data or field.first("a")
    found = []
    for topic, span, kinds, _, after in (
        POSITIONS[field.tag] if field.tag != "008" or _UNSHIFTED.fullmatch(data) else ()
    ):
        if kind in (kinds or kind) and data.startswith(after):
            for at in span:
                code = data[at : at + 1]
                if mark_for(topic, code) or (topic == "literary-text" and code in table(topic)):
                    found.append((topic, at, code))
    return tuple(found) if found or field.tag == "007" else None


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    clue = partial(_clue, kind)
    if format == "marc21":
        return {"007": Reading(clue), "008": Reading(clue, positions=(21, 38))}
    return {tag: Reading(clue) for tag in POSITIONS if tag > "100"}


def _heard(hearing: Hearing) -> Testimony:
    claims = []
    for tag, occurrence, found in hearing.found:
        levels = {position.topic: position.levels for position in POSITIONS[tag]}
        witness = "007" if tag in _LIKE_007 else "008"
        for topic, at, code in found:
            spot = Spot(tag, occurrence, "a" if tag > "100" else "", at)
            if topic == "literary-text":
                claims.append(table(topic)[code].claim(witness, topic, spot, code))
            elif hearing.level in (levels[topic] or hearing.level):
                says = known_marks()[mark_for(topic, code)].says
                claims.append(Claim(witness, topic, spot, code, says))
    return Testimony(tuple(claims))


WITNESS = Witness("coded-particulars", _reads, _heard, order=23)
