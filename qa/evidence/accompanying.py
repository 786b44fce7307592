"""Material that comes with a resource, such as the CD in a score. It is searchable, but never sets the main facets."""

from collections.abc import Iterator, Sequence

from qa.evidence.model import Claim, Component
from qa.evidence.tables import carried_by
from qa.vocab.marc_codes import media_of_carrier

_MUSIC = ("c", "d", "j")


def set_apart(claims: Sequence[Claim]) -> tuple[Claim, ...]:
    """The claims, with each 006 and 007 that describes what is in 300 $e marked as accompanying."""
    claims = _further_extents(claims)
    added = {m for claim in claims if claim.accompanying and claim.media[:1] != ("n",) for m in claim.media}
    if not added:
        return tuple(claims)
    if any(claim.accompanying and claim.carrier[:1] == ("sd",) for claim in claims):  # an MP3 disc is coded `co`
        added |= {"c"} & {claim.media[0] for claim in claims if claim.witness == "007" and claim.carrier == ("cd",)}
    own = [claim for claim in claims if claim.media and not claim.accompanying]
    added -= {claim.media[0] for claim in own if claim.witness in ("leader", "008", "extent")}
    contents = {content for media in added - {"c"} for content in carried_by(media)}

    def belongs(claim: Claim) -> bool:
        if claim.witness == "006" and claim.topic == "type" and claim.content:
            return claim.content[0] in contents
        return claim.witness in ("006", "007") and bool(claim.media) and claim.media[0] in added

    fields = {claim.spot[:2] for claim in claims if belongs(claim)}
    return tuple(claim._replace(accompanying=True) if claim.spot[:2] in fields else claim for claim in claims)


def _further_extents(claims: Sequence[Claim]) -> Sequence[Claim]:
    """A second 300 on another medium does the work of $e."""
    extents = [claim for claim in claims if claim.witness == "extent" and claim.media and not claim.accompanying]
    if len(extents) < 2:
        return claims
    own = {claim.media[0] for claim in (extents[0], *claims) if claim is extents[0] or claim[:2] == ("008", "form")}
    further = {claim.spot for claim in extents if claim.media[0] not in own and claim.spot != extents[0].spot}
    return [claim._replace(accompanying=True) if claim.spot in further else claim for claim in claims]


def components(claims: Sequence[Claim], kind: str) -> Iterator[Component]:
    """One for each disc, tape or microform that comes with the resource, where its medium can be told."""
    coded = [claim for claim in claims if claim.accompanying and claim.witness != "extent"]
    for claim in claims:
        if not (claim.accompanying and claim.witness == "extent" and claim.media) or claim.media[0] == "n":
            continue
        media = [m for m in claim.media if len(claim.media) == 1 or any(m in other.media[:1] for other in coded)]
        if not media and (claim.content or (claim.value == "cd" and kind in _MUSIC) or claim.value == "dvd"):
            media = [claim.media[0]]
        if media:
            carriers = [carrier for carrier in claim.carrier if media_of_carrier(carrier) == media[0]]
            yield Component(_content(media[0], coded, kind), media[0], tuple(carriers[:1]), accompanying=True)


def _content(media: str, coded: list[Claim], kind: str) -> str:
    """The recording that comes with music is music. With a book it may be anything, unless a 006 says."""
    if media == "v":
        return "tdi"
    if media != "s":
        return ""
    stated = (claim.content[0] for claim in coded if claim.content and claim.content[0] in carried_by("s"))
    return next(stated, "prm" if kind in _MUSIC else "")
