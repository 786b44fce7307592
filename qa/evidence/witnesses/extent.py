"""300 (UNIMARC 215): the extent of the resource in $a, and what accompanies it in $e."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from qa.evidence.counting import counted_in
from qa.evidence.model import Allowed, Claim, Spot, Testimony
from qa.evidence.witness import Hearing, Local, Reading, Witness, together
from qa.evidence.witnesses.fixed_data import PLAYED
from qa.evidence.words import Unit, units
from qa.marc.record import Field, Format

_NEXT_ITEM = re.compile(r"\+|,(?![^(]*\))")
_LOOSE = 1  # the weight of an everyday word, such as reel or card, among unknown ones


class Extent(NamedTuple):
    """The units that name the carrier, the content, its qualities and the accompanying material."""

    carrier: str
    content: str
    qualities: tuple[str, ...]
    accompanying: tuple[str, ...]


def clue(field: Field, kind: str) -> Extent:
    if kind == "g" and any(unit.meaning.media == ("s",) for unit in counted_in(" ".join(field.values("bc")), kind)):
        # The tape that goes with a filmstrip, in a record from before $e.
        field = field._replace(subfields=tuple(each for each in field.subfields if each[0] not in "bc"))
    return described(field, kind, counted_in)


@lru_cache(maxsize=4096)
def described(field: Field, kind: str, units_in: Callable[[str, str], Sequence[Unit]]) -> Extent:
    """`units_in` finds the units in a text, given Leader/06."""
    own, _, added = " ".join(field.values("af")).partition("+")
    found = units_in(own, kind)
    if kind in PLAYED and not any(unit.strength == "named" for unit in found):  # 2 s. : 33 1/3 rpm
        found = [unit for unit in units_in(" ".join(field.values("bc")), kind) if unit.strength == "named"] or found
    carrier, content, others = _main_units([unit for unit in found if unit.strength != "quality"])
    for item in _NEXT_ITEM.split(" + ".join((added, *field.values("e")))):
        if item.strip():
            others.append(_main_units([unit for unit in units_in(item, kind) if unit.strength == "named"])[0])
    qualities = [unit.name for unit in found if unit.strength == "quality"]
    if carrier and carrier.name == "picture" and not field.values("cd"):
        qualities.append("unmeasured")
    return Extent(
        carrier.name if carrier else "",
        content.name if content else "",
        tuple(dict.fromkeys(qualities)),
        tuple(dict.fromkeys(unit.name for unit in others if unit)),
    )


def _main_units(found: list[Unit]) -> tuple[Unit | None, Unit | None, list[Unit | None]]:
    """The carrier, the content, and other carriers in the same subfield. Plates after the pages are neither."""
    if not found:
        return None, None, []
    carrier = content = found[0]
    if len(found) > 1 and (not content.meaning.content or (found[1].name == "score" and content.strength == "implied")):
        content = found[1]  # 1 online resource (1 map); 24 p. of music
    others: list[Unit | None] = []
    for unit in found[1:]:
        if _narrows(unit, carrier):
            carrier = unit
        elif unit.strength == "named" and not set(unit.meaning.media) & set(carrier.meaning.media[:1]):
            others.append(unit)
    if not content.meaning.content or content.strength == carrier.strength == "implied":
        content = carrier
    return carrier, content, others


def _narrows(unit: Unit, before: Unit) -> bool:
    """1 map on 2 sheets; 300 p. on 4 microfiches; 1 disc (CD-ROM)."""
    if before.name == "leaf" and unit.strength == "implied":  # 1 leaf, 450 pages
        return True
    if unit.strength != "named":
        made_of_parts = before.name == "object"  # 1 game (54 cards)
        return before.strength == "subject" != unit.strength and unit.name != "leaves" and not made_of_parts
    if before.strength != "named":
        return before.strength == "subject" or unit.meaning.media == ("h",) or unit.name == "online"
    narrower = set(unit.meaning.media) < set(before.meaning.media)
    return bool(unit.meaning.carrier) and (narrower or not before.meaning.carrier)


@lru_cache(maxsize=2048)
def testify(extent: Extent, tag: str, occurrence: int) -> Testimony:
    def claim(name: str, subfield: str = "a") -> Claim:
        meaning = units()[name].meaning
        loose = subfield == "a" and ("loose" in extent.qualities or name == "fiche")
        if loose and (isinstance(meaning.media, Allowed) or units()[name].strength == "printed"):
            meaning = meaning._replace(weight=min(meaning.weight, _LOOSE))
        return meaning.claim("extent", "extent", Spot(tag, occurrence, subfield), name, firm=not loose)

    claims = []
    if extent.content != extent.carrier:
        claims += [claim(extent.carrier)._replace(content=()), claim(extent.content)._replace(media=(), carrier=())]
    elif extent.carrier:
        claims.append(claim(extent.carrier))
    claims += (claim(name)._replace(firm=name == "braille") for name in extent.qualities)
    claims += (claim(name, "e")._replace(accompanying=True) for name in extent.accompanying)
    return Testimony(tuple(claims))


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    """A recording may name its carrier only by its speed, in $b."""
    reading = Reading(lambda field: clue(field, kind), "afe", "cd", roughly=True)
    return {"300" if format == "marc21" else "215": Reading(reading.clue) if kind in PLAYED else reading}


def _heard(hearing: Hearing) -> Testimony:
    return together(testify(extent, tag, at) for tag, at, extent in hearing.found)


WITNESS = Witness("extent", _reads, _heard, order=31)
