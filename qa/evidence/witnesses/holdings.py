"""The copies that a library holds: the 007 and 856 of its holdings records, and marks such as Alma's portfolios.

A library may hang a microfilm or an online copy on the record of the print, so these contradict nothing.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from qa.evidence.deference import deferring
from qa.evidence.model import Claim, Spot, Testimony
from qa.evidence.witness import Hearing, Local, Reading, Witness
from qa.evidence.witnesses import hints, item_types, physical_data
from qa.language import Text
from qa.marc.markers import Marker
from qa.marc.record import Field, Format, Record

NAME = "holdings"
_SHELF_TAGS = ("852", "AVA")  # where a bibliographic record tells of a copy on a shelf
_WEIGHT = 2
_IN_HOLDINGS = Text("{says}, in a holdings record")
_LINKED = Text("a link to an online copy, in a holdings record")
_HELD_ONLINE = Text("the library holds it online")
_ONLY_ONLINE = Text("no copy is held but an online one")


class Copy(NamedTuple):
    """`codes` begin each of its 007s. `online` is the tag of the field that gives access to it."""

    codes: tuple[str, ...] = ()
    online: str = ""


def _marked(markers: Sequence[Marker], field: Field) -> Copy | None:
    return Copy(online=field.tag) if any(m.tag == field.tag and m.matches_field(field) for m in markers) else None


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    if not (markers := [Marker.parse(text) for text in local.settings.online_when]):
        return {}
    readings = dict.fromkeys(_SHELF_TAGS, Reading(lambda _: Copy(), present="a", once=True))
    for tag in {marker.tag for marker in markers}:
        codes = [marker.code for marker in markers if marker.tag == tag]
        readings[tag] = Reading(partial(_marked, markers), "".join(codes) if all(codes) else "", once=True)
    return readings


def _copy(holdings: Record) -> Copy:
    coded = holdings.fields("007") if holdings.format == "marc21" else []
    linked = any(hints.link_clue(field) in ("0", "1") for field in holdings.fields("856"))
    return Copy(tuple(physical_data.clue(field.data) for field in coded), "856" if linked else "")


def _copies(record: Record, local: Local) -> tuple[Copy, ...]:
    return tuple(sorted(set(map(_copy, record.holdings))))


def _coded(codes: str, heard: Hearing) -> Iterator[Claim]:
    """What a sound 007 says. Its place is given as `HLD`, so that no one takes it for the record's own."""
    claims = [claim for claim in physical_data.testify(codes, 0).claims if claim.firm]
    for claim in claims[-1:]:
        says = _IN_HOLDINGS.format(says=claim.says)
        held = claim._replace(witness=NAME, topic="copy", spot=_spot("007"), says=says, firm=False, weight=_WEIGHT)
        yield deferring(held._replace(content=claims[0].content), heard.claims, heard.inferred())


def _testify(heard: Hearing) -> Testimony:
    copies = [copy for tag, _, clue in heard.found for copy in (clue if tag == "HLD" else [clue])]
    claims = [claim for codes in sorted({c for copy in copies for c in copy.codes}) for claim in _coded(codes, heard)]
    if tag := max((copy.online for copy in copies), default=""):
        link = Claim(NAME, "link", _spot(tag), "online", _LINKED if tag == "856" else _HELD_ONLINE, firm=False)
        claims.append(link)
        if all(copy.online for copy in copies) and not any(c.witness == item_types.NAME for c in heard.claims):
            online = link._replace(topic="copy", says=_ONLY_ONLINE, media=("c",), carrier=("cr",), weight=_WEIGHT)
            claims.append(deferring(online, heard.claims, heard.inferred()))
    else:
        claims += _typed_as_online(heard.claims)
    return Testimony(tuple(claims))


def _typed_as_online(claims: Sequence[Claim]) -> list[Claim]:
    """An 856 alone does not make a resource online, but it does beside an item that is typed so."""
    linked = any(claim.topic == "link" for claim in claims)
    items = [claim for claim in claims if linked and claim.witness == item_types.NAME and claim.carrier == ("cr",)]
    return [Claim(NAME, "link", item.spot, "online", _HELD_ONLINE, firm=False) for item in items[:1]]


def _spot(tag: str) -> Spot:
    return Spot(f"HLD {tag}" if tag in ("007", "856") else tag)


WITNESS = Witness(NAME, _reads, _testify, order=71, late=True, of_record=_copies)
