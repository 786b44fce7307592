"""How claims are counted."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from qa.evidence.model import Aspect, Claim
from qa.vocab.marc_codes import media_of_carrier

# The share of a claim's weight that goes to a code which suits it, but is not its likeliest.
_ALSO = 0.8
_ALSO_BY_007 = 0.5  # it has a code for each carrier, so the one it gives is meant
COPIES = ("c", "h")


def tally(claims: Iterable[Claim], choices: Callable[[Claim], tuple[str, ...]]) -> dict[str, float]:
    """The votes for each code. A witness votes once on a topic, however often its field is repeated."""
    ballots: dict[tuple[str, str, str], float] = {}
    for claim in claims:
        weight = claim.weight
        for code in choices(claim):
            key = (code, claim.witness, claim.topic)
            if weight > ballots.get(key, 0):
                ballots[key] = weight
            weight = claim.weight * (_ALSO_BY_007 if claim.topic == "carrier" else _ALSO)
    votes: dict[str, float] = {}
    for (code, _, _), weight in ballots.items():
        votes[code] = votes.get(code, 0) + weight
    return votes


def of_original(claim: Claim) -> bool:
    """Whether the claim is about something printed or drawn, which a microform or a file may reproduce."""
    physical = claim.media[:1] == ("n",) and claim.witness in ("leader", "007", "gmd", "extent")
    return physical and claim.value != "equipment"


def stance(claim: Claim, aspect: Aspect, code: str) -> bool | None:
    """True if the claim suits the code, False if it rules it out, None if it has nothing to say."""
    if aspect == "content":
        return code in claim.content if claim.content else None
    media = code if aspect == "media" else media_of_carrier(code)
    if media in COPIES and of_original(claim):
        return None
    if aspect == "carrier" and claim.carrier:
        return code in claim.carrier
    return media in claim.media if claim.media else None


@lru_cache(maxsize=1024)
def carriers_on(carriers: tuple[str, ...], media: str) -> tuple[str, ...]:
    return tuple(carrier for carrier in carriers if media_of_carrier(carrier) == media)
