"""How sure an inferred value is."""

from collections.abc import Iterable, Sequence

from qa.evidence.model import Aspect, Claim, Confidence, Value
from qa.evidence.votes import carriers_on, stance
from qa.vocab.marc_codes import media_of_carrier

SOLID = 2  # the least weight of a claim whose dissent counts
_SURE = 2.5  # the weight of firm claims that must name a value, and not merely allow it
_LIKELY = 1.5
_DECISIVE = 3  # how many times a sure value outweighs the dissent

_OTHER_CONTENT = ("picture", "map", "score", "slide", "filmstrip")

_Claims = tuple[Claim, ...]


def sides(claims: Sequence[Claim], aspect: Aspect, codes: Sequence[str]) -> tuple[_Claims, _Claims]:
    """The claims that suit one of the codes, and the firm claims that rule them all out."""
    support, against = [], []
    for claim in claims:
        rules_out = claim.firm
        for code in codes:
            if suits := stance(claim, aspect, code):
                support.append(claim)
                break
            rules_out &= suits is False
        else:
            if rules_out:
                against.append(claim)
    if not against:
        return tuple(support), ()
    # Where one 007 or 300 agrees, another that does not is about something else.
    agreeing = {tag for tag, _ in {claim.spot[:2] for claim in support} - {claim.spot[:2] for claim in against}}
    return tuple(support), tuple(claim for claim in against if claim.spot.tag not in agreeing)


def judged(claims: Sequence[Claim], aspect: Aspect, code: str) -> Value:
    """An inferred value with the claims for and against it, and the confidence that they give."""
    support, against = sides(claims, aspect, (code,))
    assent, dissent = _weight(support), _weight(claim for claim in against if claim.weight >= SOLID)
    named = _weight(claim for claim in support if (claim.firm or aspect == "media") and _names(claim, aspect, code))
    confidence: Confidence = "low"
    if named >= _SURE and dissent * _DECISIVE <= assent and not any(_doubts(c, aspect, code) for c in claims):
        confidence = "high"
    elif assent >= _LIKELY and dissent < assent:
        confidence = "medium"
    return Value(code, "inferred", confidence, support, against)


def _doubts(claim: Claim, aspect: Aspect, code: str) -> bool:
    """A note of a reproduction on another medium, or an extent that names no text, such as a poster."""
    if claim.topic == "reproduction":
        return stance(claim, aspect, code) is False
    return code == "txt" and claim.value in _OTHER_CONTENT and bool(claim.content)


def _weight(claims: Iterable[Claim]) -> float:
    """Each witness counts once, by its weightiest claim."""
    weights: dict[str, float] = {}
    for claim in claims:
        if claim.weight > weights.get(claim.witness, 0):
            weights[claim.witness] = claim.weight
    return sum(weights.values())


def _names(claim: Claim, aspect: Aspect, code: str) -> bool:
    if aspect == "carrier":
        return carriers_on(claim.carrier, media_of_carrier(code))[:1] == (code,)
    if aspect == "content" and claim.content[0] == "tct":  # braille names the tactile kind of any content
        return True
    return aspect == "media" or claim.content[0] == code
