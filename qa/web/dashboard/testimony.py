"""What each witness in a stored record says. The store keeps findings but not every claim, so these are read afresh."""

from typing import NamedTuple

from qa.enrich.checker import Checker
from qa.errors import Area0Error
from qa.evidence.model import ASPECTS, Claim, Spot
from qa.language import verbatim
from qa.marc.record import Record
from qa.rules.finding import Citation
from qa.rules.profile import load_profile
from qa.settings.model import Settings
from qa.store.runs import Run
from qa.store.verdicts import digest


class Testimony(NamedTuple):
    """`same_rules` says that the claims were read under the rules that judged the record."""

    claims: list[tuple[Citation, Claim]]
    same_rules: bool


def testimony(record: Record, run: Run, settings: Settings) -> Testimony | None:
    """None if the profile cannot be loaded: its file may be on the machine that runs the job, and not on this one."""
    try:
        checker = Checker(load_profile(settings.check.profile, settings.check.packs), settings.input)
    except Area0Error:
        return None
    evidence = checker.explain(record)
    claims = list(evidence.claims)
    for recorded in evidence.recorded:
        words = "; ".join(recorded.field.values("a") or recorded.field.values("bc"))
        spot = Spot(recorded.field.tag, recorded.occurrence)
        content, media, carrier = (recorded.codes if recorded.aspect == aspect else () for aspect in ASPECTS)
        claims.append(Claim("recorded", recorded.aspect, spot, words, verbatim(words), content, media, carrier))
    claims.sort(key=lambda claim: (claim.spot.tag != "LDR", claim.spot.tag, claim.spot.occurrence))
    cited = [(Citation.at(claim.spot, claim.says), claim) for claim in claims]
    return Testimony(cited, run.fingerprint.startswith(digest(checker.fingerprint)))
