"""Links, notes and genre terms. They tip a close vote, and never contradict another field."""

from functools import lru_cache
from typing import NamedTuple

from qa.evidence.model import Claim, Spot, Testimony
from qa.evidence.votes import COPIES
from qa.evidence.witness import Hearing, Local, Reading, Witness
from qa.evidence.words import Phrases, Unit, named_in, units
from qa.language import Text
from qa.marc.record import Field, Format

_LINK = Spot("856")
_ITSELF = Claim("hint", "link", _LINK, "0", Text("a link to the resource"), firm=False)
_ITSELF = _ITSELF._replace(media=("c",), carrier=("cr",), weight=0.5)
_VERSION = Claim("hint", "link", _LINK, "1", Text("a link to another version"), firm=False)
_VERSION = _VERSION._replace(media=("n", "h", "s", "v", "g"), carrier=("cr",), weight=1.5)


class Note(NamedTuple):
    """A field whose $a is read for units: `weight` is its vote, and `kinds` the Leader/06 values it is read for."""

    topic: str
    weight: float
    kinds: str = ""


NOTES = {
    "500": Note("remark", 2, "k"),
    "511": Note("performer", 2.5, "amo"),
    "533": Note("reproduction", 3.5),
    "538": Note("system", 1, "gijm"),
    "256": Note("file", 2, "efm"),
    "347": Note("file", 2, "efm"),
    "516": Note("file", 2, "efm"),
    "655": Note("genre", 2.5, "m"),
}
_SOUGHT = {"remark": "electronic", "performer": "spoken"}
_OF_CONTENT = ("file", "genre")
_MACHINES = ("device", "audio-player", "video-player")  # in a note, what the resource needs
_NO_CONTENT = ("spoken", "equipment")
_DESCRIBED = 5  # the weight of a reproduction whose own extent is given


def is_read(tag: str, kind: str) -> bool:
    """False for a note that tells nothing about this type of record."""
    return tag not in NOTES or kind in (NOTES[tag].kinds or kind)


def link_clue(field: Field) -> str:
    """The second indicator of an 856 that has an address: 0 the resource, 1 a version of it, 2 something related."""
    if not any(code in "uadfg" for code, _ in field.subfields):
        return ""
    relation = field.indicators[1:]
    return relation if relation in ("0", "1", "2") else "2" if field.values("3") else "0"


def note_clue(field: Field, kind: str, phrases: Phrases | None = None) -> tuple[str, str] | None:
    """The first unit in a note that such a note can vouch for, and its subfield. 533 $e is a reproduction's extent."""
    topic = NOTES[field.tag].topic
    for subfield in "ea" if topic == "reproduction" else "a":
        found = named_in(field.first(subfield), kind, phrases)
        for unit in sorted(found, key=lambda unit: unit.strength != "subject"):  # "map data" is a map before it is data
            if _vouches(topic, unit):
                return unit.name, subfield
    return None


def _vouches(topic: str, unit: Unit) -> bool:
    if topic in _SOUGHT:
        return unit.name == _SOUGHT[topic]
    if topic in _OF_CONTENT:
        return bool(unit.meaning.content) and unit.strength in ("quality", "subject") and unit.name not in _NO_CONTENT
    if topic == "reproduction":
        return unit.strength == "named" and unit.meaning.media[0] in COPIES and unit.name not in _MACHINES
    return unit.strength == "named" and bool(unit.meaning.carrier) and unit.name not in _MACHINES


@lru_cache(maxsize=512)
def testify(link: str, notes: tuple[tuple[str, str, str], ...]) -> Testimony:
    """Each note is a tag, a unit and a subfield."""
    claims = [claim for claim in (_ITSELF, _VERSION) if claim.value == link]
    for tag, name, subfield in notes:
        topic, weight, _ = NOTES[tag]
        meaning = units()[name].meaning._replace(weight=_DESCRIBED if subfield == "e" else weight)
        if topic in _OF_CONTENT:
            meaning = meaning._replace(media=(), carrier=())
        claims.append(meaning.claim("hint", topic, Spot(tag, subfield=subfield), name, firm=False))
    return Testimony(tuple(claims))


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    reading = Reading(lambda field: note_clue(field, kind), "ae", roughly=True, once=True)
    return {tag: reading for tag in NOTES if format == "marc21" and is_read(tag, kind)}


def _heard(hearing: Hearing) -> Testimony:
    return testify("", tuple((tag, *note) for tag in NOTES for found, _, note in hearing.found if found == tag))


WITNESS = Witness("notes", _reads, _heard, order=41)
