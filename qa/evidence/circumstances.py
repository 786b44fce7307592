"""What two witnesses suggest together, though neither says it. These are hints: they never contradict a field."""

from collections.abc import Iterator, Sequence

from qa.evidence.model import Claim
from qa.language import Text

_PICTURE_ONLINE = Text("a picture without dimensions, whose link is to the resource itself")
_READ_ALOUD = Text("fiction on an audio carrier")
_MAP_DATA = Text("cartographic material coded as electronic, whose extent counts discs and no maps")


def circumstances(claims: Sequence[Claim], kind: str) -> Iterator[Claim]:
    """`kind` is MARC 21's Leader/06."""
    if kind == "a" and any((claim.topic, claim.value) == ("literary-form", "1") for claim in claims):
        heard = (c for c in claims if c.witness == "extent" and c.content and c.media[0:1] == ("s",))
        if extent := next((claim for claim in heard if not claim.accompanying), None):
            yield Claim("hint", "read-aloud", extent.spot, "", _READ_ALOUD, ("spw",), firm=False, weight=1.5)
    if kind not in ("e", "k"):
        return
    said = {(claim.topic, claim.value): claim for claim in claims if not claim.accompanying and claim.witness != "006"}
    if (extent := said.get(("extent", "unmeasured"))) and ("link", "0") in said:
        yield Claim("hint", "unmeasured", extent.spot, "", _PICTURE_ONLINE, (), ("c",), ("cr",), False, weight=5)
    electronic = ("form", "q") in said or ("form", "s") in said
    counts_maps = any(claim.witness == "extent" and claim.content for claim in said.values())
    if kind == "e" and electronic and not counts_maps and (extent := said.get(("extent", "computer-disc"))):
        yield Claim("hint", "map-data", extent.spot, "", _MAP_DATA, ("crd",), firm=False, weight=2.5)
