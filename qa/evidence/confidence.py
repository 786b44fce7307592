"""How sure an inferred value is."""

from collections.abc import Iterable, Sequence

from qa.evidence.model import LOCAL_WITNESSES, Allowed, Aspect, Claim, Confidence, Value
from qa.evidence.votes import carriers_on, stance
from qa.vocab.marc_codes import media_of_carrier

SOLID = 2  # the least weight of a claim whose dissent counts
_SURE = 2.5  # the weight of firm claims that must name a value, and not merely allow it
_LIKELY = 1.5
_DECISIVE = 3  # how many times a sure value outweighs the dissent

_OTHER_CONTENT = ("picture", "map", "score", "slide", "filmstrip", "object", "kit", "book-club-kit", "wordless")
# Claims that have no vote, but are a reason for doubt.
WARNING_WORDS = ("not-understood", "loose", "kit", "book-club-kit", "wordless", "score")
_MARKS = ("mark", "mention")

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
    dissent = _weight(claim for claim in against if claim.weight >= SOLID)
    confidence: Confidence = "low"
    if _is_sure(claims, aspect, code, support, dissent):
        confidence = "high"
    elif (assent := _weight(support)) >= _LIKELY and dissent < assent:
        confidence = "medium"
    return Value(code, "inferred", confidence, support, against)


def _is_sure(claims: Sequence[Claim], aspect: Aspect, code: str, support: _Claims, dissent: float) -> bool:
    """The one way to `high`: some witness names this very value, and nothing casts doubt on it."""
    own = [claim for claim in support if claim.witness not in LOCAL_WITNESSES]
    led = any(claim.witness == "leader" and claim.weight >= SOLID for claim in own)
    # A note or heading may say which of the leader's contents it is.
    heard = (c for c in own if c.firm or c.witness == "leader" or (aspect == "content" and led and c.witness == "hint"))
    naming = [claim for claim in heard if _names(claim, aspect, code)]
    if naming and aspect != "carrier":  # the leader and a blank form of item bear a value out, though they name none
        naming += (claim for claim in own if claim.witness in ("leader", "008"))
    if _weight(naming) < _SURE or dissent * _DECISIVE > _weight(own):
        return False
    if any(_doubts(claim, aspect, code) for claim in claims) or _is_obscure(claims):
        return False
    return aspect != "carrier" or judged(claims, "media", media_of_carrier(code)).confidence == "high"


def _doubts(claim: Claim, aspect: Aspect, code: str) -> bool:
    """A reproduction on another medium, a word such as Playaway or braille, or a sign that it is no text."""
    if claim.topic in ("reproduction", "doubt") or (claim.topic in _MARKS and claim.weight >= _SURE):
        return stance(claim, aspect, code) is False
    if claim.topic == "other":
        return aspect == "carrier" and media_of_carrier(code) in claim.media and code not in claim.carrier
    if code == "txt" and claim.topic == "category":  # the 007 of a recording, which 300 $e does not account for
        return claim.media in (("s",), ("v",))
    return code == "txt" and claim.value in _OTHER_CONTENT and (bool(claim.content) or claim.topic in _MARKS)


def _is_obscure(claims: Sequence[Claim]) -> bool:
    """An extent is not understood, and no two other witnesses say what the medium is."""
    if not any(claim.witness == "extent" and claim.value in ("not-understood", "loose") for claim in claims):
        return False
    return len({claim.witness for claim in claims if claim.firm and claim.media and claim.witness != "extent"}) < 2


def _weight(claims: Iterable[Claim]) -> float:
    """Each witness counts once, by its weightiest claim."""
    weights: dict[str, float] = {}
    for claim in claims:
        if claim.weight > weights.get(claim.witness, 0):
            weights[claim.witness] = claim.weight
    return sum(weights.values())


def _names(claim: Claim, aspect: Aspect, code: str) -> bool:
    codes = claim.codes(aspect)
    if isinstance(codes, Allowed):
        return False
    if aspect == "carrier":
        return carriers_on(codes, media_of_carrier(code))[:1] == (code,)
    return codes[0] in (code, "tct")  # braille names the tactile kind of any content
