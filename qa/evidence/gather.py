"""Hears every witness of a record."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from qa.evidence.accompanying import set_apart
from qa.evidence.circumstances import circumstances
from qa.evidence.clues import Clues, clues_of
from qa.evidence.evidence import Evidence
from qa.evidence.inference import infer
from qa.evidence.marks import settled
from qa.evidence.materials import material_of
from qa.evidence.model import Claim, Flaw, Outcome
from qa.evidence.panel import panel
from qa.evidence.weighing import weigh
from qa.evidence.witness import PLAIN, Found, Hearing, Local, Witness, silent
from qa.evidence.witnesses import gmd, leader, links, policy, recorded, unimarc_recorded, wording
from qa.marc.record import Format, Record
from qa.vocab.terms import language_of


def gather(record: Record, aliases: Mapping[str, str] | None = None, local: Local = PLAIN) -> Evidence:
    """`aliases` turn a library's own words in 336-338 into standard terms or codes."""
    return evidence_from(clues_of(record, local), aliases, local)


class _Heard(NamedTuple):
    claims: tuple[Claim, ...]
    flaws: tuple[Flaw, ...]
    inferred: Outcome
    marks: frozenset[str]


@lru_cache(maxsize=2048)
def _heard(format: Format, letter: str, level: str, local: Local, found: tuple[tuple[Witness, Found], ...]) -> _Heard:
    """Records that differ only in what makes no claim, such as their 336-338, share one hearing."""
    kind, own = leader.as_marc21(letter, format), dict(found)
    claims: tuple[Claim, ...] = ()
    flaws: tuple[Flaw, ...] = ()
    for late in (False, True):
        for witness in panel(local.witnesses):
            if witness.late == late and (late or witness.always or witness in own):
                testimony = witness.testify(Hearing(own.get(witness, ()), kind, letter, level, format, local, claims))
                claims, flaws = claims + testimony.claims, flaws + testimony.flaws
        if not late:
            claims = set_apart(claims)
            claims += tuple(circumstances(claims, kind))
    return _Heard(claims, flaws, infer(claims, kind), settled(claims))


def evidence_from(clues: Clues, aliases: Mapping[str, str] | None = None, local: Local = PLAIN) -> Evidence:
    return evidence_from_condensed(clues.condensed(), aliases, local)


def evidence_from_condensed(clues: Clues, aliases: Mapping[str, str] | None, local: Local) -> Evidence:
    found = clues.by_witness()
    kind = leader.as_marc21(clues.kind, clues.format)
    voiced = [(w, tuple(found[w.name])) for w in panel(local.witnesses) if w.name in found and w.testify is not silent]
    claims, flaws, inferred, marks = _heard(clues.format, clues.kind, clues.level, local, tuple(voiced))
    fields, coded, designations, addresses, languages = (
        tuple([clue for _, _, clue in found.get(each.WITNESS.name, ())])
        for each in (recorded, unimarc_recorded, gmd, links, wording)
    )
    language, conventions = policy.stated(found.get(policy.WITNESS.name, ()))
    understood = recorded.understood(fields, language_of(language), tuple(aliases.items()) if aliases else ())
    understood += unimarc_recorded.understood(coded, language_of(language))
    return Evidence(
        format=clues.format,
        kind=clues.kind,
        level=clues.level,
        material=material_of(kind, clues.level),
        language=language,
        conventions=conventions,
        gmd=next(iter(designations), None),
        linked=bool(addresses) or any(claim.topic == "link" for claim in claims),
        fields=fields + coded,
        recorded=understood,
        claims=claims,
        flaws=flaws,
        repairs=clues.repairs,
        inferred=inferred,
        outcome=weigh(understood, claims, inferred, kind),
        marks=marks,
        worded_in=languages[0].language if languages else "",
    )
