"""Keeps a record's facets from contradicting its own errors."""

from dataclasses import replace

from qa.evidence.evidence import Evidence
from qa.evidence.model import ASPECTS, Aspect, Recorded, Value
from qa.evidence.weighing import weigh
from qa.evidence.witnesses.leader import as_marc21
from qa.rules.case import Case
from qa.rules.dispute import Dispute, settle
from qa.rules.families.content import outvoted_content
from qa.vocab.marc_codes import media_of_carrier


def upheld(case: Case) -> Evidence:
    """The evidence, with no value in its outcome that an error says to replace, whichever rules the profile runs."""
    evidence = case.evidence
    right = {
        (aspect, wrong): code
        for (aspect, wrong), code in _outvoted(case).items()
        if wrong in evidence.outcome.codes(aspect) and wrong != code
    }
    if not right:
        return evidence
    recorded = [_restated(field, right) for field in evidence.recorded]
    kind = as_marc21(evidence.kind, evidence.format)
    outcome = weigh(recorded, evidence.claims, evidence.inferred, kind)

    def marked(aspect: Aspect) -> tuple[Value, ...]:
        before = {value.code: value for value in evidence.outcome.values(aspect)}
        return tuple(
            before.get(value.code)
            or replace(
                value,
                origin="corrected" if case.codes[aspect] else "inferred",
                confidence="medium" if value.confidence == "high" else value.confidence,
                support=tuple(claim for claim in value.support if claim.witness != "recorded"),
            )
            for value in outcome.values(aspect)
        )

    content, media, carrier = map(marked, ASPECTS)
    return replace(evidence, outcome=replace(outcome, content=content, media=media, carrier=carrier))


def _outvoted(case: Case) -> dict[tuple[Aspect, str], str]:
    """For each recorded code that is certainly wrong, the right one, or "" where that is left open."""
    found: dict[tuple[Aspect, str], str] = {}
    if pair := outvoted_content(case):
        found["content", pair[0]] = pair[1]
    if (dispute := settle(case)) and dispute.certain and dispute.blamed != "code" and _is_decided(case, dispute):
        found |= {("media", code): dispute.media for code in case.codes["media"] if code in dispute.wrong}
        for code in case.codes["carrier"]:
            if code in dispute.wrong or media_of_carrier(code) in dispute.wrong:
                found["carrier", code] = dispute.carrier
    return found


def _is_decided(case: Case, dispute: Dispute) -> bool:
    """Where the finding offers two sides, the fields stand, unless a note of a reproduction takes the other."""
    copied = (claim for claim in case.evidence.claims if claim.topic == "reproduction")
    return not dispute.is_close or any(dispute.media in claim.media for claim in copied)


def _restated(field: Recorded, right: dict[tuple[Aspect, str], str]) -> Recorded:
    codes = tuple(filter(None, (right.get((field.aspect, code), code) for code in field.codes)))
    return field if codes == field.codes else field._replace(codes=codes, rivals=(), forms=(), media_types=())
