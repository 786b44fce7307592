"""What two witnesses suggest together, though neither says it. These are hints: they never contradict a field."""

from collections.abc import Iterator, Sequence

from qa.evidence.marks import RIVAL_FAMILIES, family_of, mark_of
from qa.evidence.model import Allowed, Claim
from qa.language import Text

_PICTURE_ONLINE = Text("a picture without dimensions, whose link is to the resource itself")
_READ_ALOUD = Text("fiction on an audio carrier")
_MAP_DATA = Text("cartographic material coded as electronic, whose extent counts discs and no maps")
_PLAYABLE = Text("named as something to play on a device")
_PLAYABLE_MARKS = (*RIVAL_FAMILIES, "console", "video-game", "player", "audiobook")
_PLAYED_CONTENT = ("cop", "tdi", "prm", "spw", "snd")


def circumstances(claims: Sequence[Claim], kind: str) -> Iterator[Claim]:
    """`kind` is MARC 21's Leader/06."""
    own = [claim for claim in claims if not claim.accompanying]
    if kind == "a" and any((claim.topic, claim.value) == ("literary-form", "1") for claim in claims):
        heard = (c for c in own if c.witness == "extent" and c.content and c.media[0:1] == ("s",))
        if extent := next(heard, None):
            yield Claim("hint", "read-aloud", extent.spot, "", _READ_ALOUD, ("spw",), firm=False, weight=1.5)
    yield from _miscoded(own, kind)
    yield from _left_from_a_template(own, kind)
    if kind not in ("e", "k"):
        return
    said = {(claim.topic, claim.value): claim for claim in own if claim.witness != "006"}
    if (extent := said.get(("extent", "unmeasured"))) and ("link", "0") in said:
        yield Claim("hint", "unmeasured", extent.spot, "", _PICTURE_ONLINE, (), ("c",), ("cr",), False, weight=5)
    electronic = ("form", "q") in said or ("form", "s") in said
    counts_maps = any(claim.witness == "extent" and claim.content for claim in said.values())
    if kind == "e" and electronic and not counts_maps and (extent := said.get(("extent", "computer-disc"))):
        yield Claim("hint", "map-data", extent.spot, "", _MAP_DATA, ("crd",), firm=False, weight=2.5)


def _miscoded(own: Sequence[Claim], kind: str) -> Iterator[Claim]:
    """A vendor's brief record for a disc or a game often has the leader of a book, an object or a film."""
    marked = {family_of(mark) or mark: claim for claim in own if (mark := mark_of(claim))}
    named = next((claim for mark, claim in marked.items() if mark in _PLAYABLE_MARKS), None)
    if not named or kind in ("i", "j", "m") or not marked.keys().isdisjoint(("equipment", "tabletop-game", "jigsaw")):
        return
    doubt = Claim("hint", "doubt", named.spot, "", _PLAYABLE, firm=False, weight=0)
    if {"video-game", "console"} <= marked.keys() and not any(claim.value == "pages" for claim in own):
        yield doubt._replace(content=("cop", "tdi"), media=("c",))
    elif kind != "g" and not any(map(_says_what_it_is, own)):
        yield doubt._replace(content=_PLAYED_CONTENT, media=("c", "v", "s"))


def _left_from_a_template(own: Sequence[Claim], kind: str) -> Iterator[Claim]:
    """A record that was copied from another edition's may have had only its words changed."""
    counted = any(claim.witness == "extent" and claim.carrier for claim in own)
    for claim in own:
        if claim.topic == "mark" and claim.value == "ebook" and kind == "a":
            yield claim._replace(topic="doubt", media=("c",), weight=0)
        elif claim.topic == "mark" and claim.carrier and not counted:
            yield claim._replace(topic="doubt", content=(), weight=0)
        elif claim.topic in ("mark", "mention") and claim.value == "audiobook" and kind == "j":
            yield claim._replace(topic="doubt", content=("spw",), weight=0)


def _says_what_it_is(claim: Claim) -> bool:
    """An extent of pages or maps, say, beside which a disc is only what comes with them."""
    vague = claim.value in ("object", "card", "portfolio") or isinstance(claim.media, Allowed)
    return claim.witness == "extent" and bool(claim.media) and not vague
