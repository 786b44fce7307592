"""What a library knows of its items gives way to what the record itself says firmly."""

from collections.abc import Sequence

from qa.evidence.confidence import sides
from qa.evidence.model import ASPECTS, Aspect, Claim, Outcome
from qa.vocab.marc_codes import media_of_carrier

_ON_PAGES = {"txt", "sti", "ntm", "ntv", "cri"}  # a picture book, a score or an atlas is lent as a book
_FINER: tuple[Aspect, ...] = ("content", "carrier")


def ruled_out(aspect: Aspect, code: str, claims: Sequence[Claim], outcome: Outcome) -> bool:
    """Whether the code would displace a value that is recorded or sure, or go against a firm claim."""
    if code in outcome.codes(aspect):
        return False
    if any(value.origin != "inferred" or value.confidence == "high" for value in outcome.values(aspect)):
        return True
    if aspect == "carrier" and ruled_out("media", media_of_carrier(code), claims, outcome):
        return True
    return bool(sides([claim for claim in claims if not claim.accompanying], aspect, (code,))[1])


def at_odds(claim: Claim, claims: Sequence[Claim], outcome: Outcome) -> Aspect | None:
    """The first aspect in which the record rules out all that an item type allows.

    Libraries do not sort their items finely enough to tell one unmediated carrier from another, or text from pictures.
    """
    for aspect in ASPECTS:
        codes, found = set(claim.codes(aspect)), set(outcome.codes(aspect))
        if aspect == "carrier" and "n" in claim.media and "n" in outcome.codes("media"):
            continue
        if "txt" in codes and found & _ON_PAGES and _is_bound(outcome):
            continue
        if codes and all(ruled_out(aspect, code, claims, outcome) for code in codes):
            return aspect
    return None


def _is_bound(outcome: Outcome) -> bool:
    return "nc" in outcome.codes("carrier") or ("cri" not in outcome.codes("content") and "n" in outcome.codes("media"))


def deferring(claim: Claim, claims: Sequence[Claim], inferred: Outcome) -> Claim:
    """A claim that the record rules out is shown, but has no vote. One that is merely too coarse loses that aspect."""
    if at_odds(claim, claims, inferred):
        return claim._replace(weight=0)
    content, carrier = (
        () if all(ruled_out(aspect, code, claims, inferred) for code in claim.codes(aspect)) else claim.codes(aspect)
        for aspect in _FINER
    )
    return claim._replace(content=content, carrier=carrier)
