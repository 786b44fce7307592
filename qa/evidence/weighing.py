"""The recorded values against the other witnesses: kept, corrected where outvoted, inferred where absent."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from qa.evidence.confidence import SOLID, judged, sides
from qa.evidence.inference import choose_carrier, choose_content, choose_media, heeded
from qa.evidence.model import ASPECTS, LOCAL_WITNESSES, Aspect, Claim, Confidence, Outcome, Recorded, Spot, Value
from qa.evidence.pairing import codes_of_form, pair
from qa.evidence.tables import carried_by
from qa.evidence.votes import COPIES, stance
from qa.vocab.crosswalk import content_to_rda
from qa.vocab.marc_codes import carriers_of, media_of_carrier
from qa.vocab.terms import name, says_nothing

_RECORDED_WEIGHT = 4
_OUTVOTING = 2  # witnesses
_COUNTS_AS = {"006": 0.5, "recorded": 1.5}  # between a 337 and a 338 at odds, a hint decides
_UNSPECIFIED = ("zzz", "z", "zu")
_ANY_CONTENT = ("o", "p")

_Stated = dict[str, Recorded]


def weigh(recorded: Sequence[Recorded], claims: Sequence[Claim], inferred: Outcome, kind: str) -> Outcome:
    """`inferred` is what the claims alone give, and `kind` is MARC 21's Leader/06."""
    if not any(field.codes or field.forms for field in recorded):
        return inferred
    likely = {aspect: inferred.codes(aspect) for aspect in ASPECTS}
    stated = {aspect: _stated(recorded, aspect, likely[aspect]) for aspect in ASPECTS}
    claims = heeded(claims, kind)
    own = [claim for claim in claims if not claim.accompanying]
    if all(len(codes) == 1 and codes == tuple(stated[aspect]) for aspect, codes in likely.items()):
        content, media, carrier = (_confirmed(stated[aspect], inferred.values(aspect)[0]) for aspect in ASPECTS)
    elif only_accompanying(stated["carrier"], claims, inferred):
        content = _settle(stated["content"], "content", own, _leading(inferred.content, ()))
        content += tuple(_added(value) for value in inferred.content if value.code not in _codes(content))
        media, carrier = (
            (*map(_added, inferred.values(aspect)), *_settle(stated[aspect], aspect, [], "")) for aspect in ASPECTS[1:]
        )
    else:
        heard = own + _claims_of(stated["carrier"], "carrier")
        media = _settle(stated["media"], "media", heard, choose_media(heard))
        main = _leading(media, likely["media"])
        upheld = {code: field for code, field in stated["media"].items() if code in _codes(media)}
        heard = own + _claims_of(upheld, "media")
        as_inferred = main in likely["media"]
        guess = _leading(inferred.content, ()) if as_inferred else choose_content(own, _codes(media))
        content = inferred.content
        if stated["content"] or not as_inferred:
            content = _settle(stated["content"], "content", heard, guess, final=kind in _ANY_CONTENT)
        carrier = _settle(stated["carrier"], "carrier", heard, choose_carrier(own, main, guess))
        if as_inferred and not stated["carrier"]:  # one recording on several carriers
            media += () if stated["media"] else _further(inferred.media, media)
            carrier += tuple(
                v for v in _further(inferred.carrier, carrier) if media_of_carrier(v.code) in _codes(media)
            )
        content += _unread(recorded, inferred.content, content, "content")
        carrier += _unread(recorded, inferred.carrier, carrier, "carrier")
        carrier, media = _reconciled(carrier, media, claims)

    by_leader = [code for claim in own if claim.witness == "leader" for code in claim.content]
    lead, main = _leading(content, [*likely["content"], *by_leader]), _leading(media, likely["media"])
    carriers = sorted(_codes(carrier), key=lambda code: code not in likely["carrier"])
    found = pair(recorded, _codes(content), _codes(media), carriers, lead, main)
    found += [c for c in inferred.components if c.accompanying and all(c.media != other.media for other in found)]
    return Outcome(content, media, carrier, tuple(found))


def only_accompanying(carriers: Collection[str], claims: Sequence[Claim], inferred: Outcome) -> bool:
    """Whether the recorded carriers are just those of the disc that comes with a printed book."""
    if not carriers or inferred.codes("media") != ("n",) or not (added := [c for c in claims if c.accompanying]):
        return False
    printed = any(c.witness == "extent" and c.firm and c.media[:1] == ("n",) for c in claims if not c.accompanying)
    beside = {code for claim in added if claim.media[:1] != ("n",) for code in claim.carrier}
    return printed and beside.issuperset(carriers)


def _added(value: Value) -> Value:
    return replace(value, origin="corrected", confidence="medium")


def _further(inferred: tuple[Value, ...], kept: tuple[Value, ...]) -> tuple[Value, ...]:
    return tuple(value for value in inferred[1:] if value.code not in _codes(kept))


def _unread(
    recorded: Sequence[Recorded], inferred: tuple[Value, ...], kept: tuple[Value, ...], aspect: Aspect
) -> tuple[Value, ...]:
    """A mistyped field beside sound ones presumably meant what the other witnesses miss."""
    mistyped = any(field.aspect == aspect and not (field.codes or field.forms) for field in recorded)
    return tuple(v for v in inferred if mistyped and v.confidence == "high" and v.code not in _codes(kept))


def _codes(values: Sequence[Value]) -> list[str]:
    return [value.code for value in values]


def _leading(values: Sequence[Value], preferred: Sequence[str]) -> str:
    """The main one of several values."""
    codes = _codes(values)
    return next((code for code in (*preferred, *codes) if code in codes), "")


def _confirmed(stated: _Stated, inferred: Value) -> tuple[Value, ...]:
    """A recorded value that the other witnesses would have chosen too."""
    support = (_claim(stated[inferred.code], inferred.code), *inferred.support)
    return (Value(inferred.code, "recorded", "high", support, inferred.against),)


def _stated(recorded: Sequence[Recorded], aspect: Aspect, likely: Sequence[str]) -> _Stated:
    """Each recorded code and its field. Where a field's term and code disagree, the other witnesses choose."""
    stated: _Stated = {}
    for field in recorded:
        if field.aspect == aspect:
            undecided = _undecided(field, recorded, likely) if field.forms else ()
            for code in (*_meant(field, recorded, likely), *undecided):
                if code not in _UNSPECIFIED:
                    stated.setdefault(code, field)
    return stated


def _meant(field: Recorded, recorded: Sequence[Recorded], likely: Sequence[str]) -> Sequence[str]:
    if field.rivals:
        # What another field already states was hardly meant twice.
        elsewhere = {code for other in recorded if other is not field and not other.rivals for code in other.codes}
        term, code = (
            (not elsewhere.issuperset(side), any(c in likely for c in side)) for side in (field.codes, field.rivals)
        )
        return field.rivals if code > term else field.codes
    if (
        field.codes == ("nz",) and field.field.tag == "338" and not field.field.values("b01")
    ):  # "other", of which medium?
        media = [code for other in recorded if other.aspect == "media" for code in other.codes]
        others = [
            code for medium in media or map(media_of_carrier, likely) for code in carriers_of(medium) if code[1] == "z"
        ]
        return sorted(others, key=lambda code: code not in likely)[:1] or field.codes
    return field.codes


def _undecided(field: Recorded, recorded: Sequence[Recorded], likely: Sequence[str]) -> Iterator[str]:
    """Codes for Area 0 forms that lack the qualifier which decides, such as "music" alone: its medium does."""
    media = [code for other in recorded if other.aspect == "media" for code in other.codes]
    for form in field.forms if field.aspect == "content" else ():
        if not content_to_rda(form).value:
            choices = codes_of_form(form.form)
            yield from sorted(choices, key=lambda c: (not any(c in carried_by(m) for m in media), c not in likely))[:1]


def _claim(field: Recorded, code: str) -> Claim:
    return _claim_at(field.field.tag, field.occurrence, field.aspect, code)


@lru_cache(maxsize=512)
def _claim_at(tag: str, occurrence: int, aspect: Aspect, code: str) -> Claim:
    return Claim("recorded", aspect, Spot(tag, occurrence), code, name(aspect, code), weight=_RECORDED_WEIGHT)


def _claims_of(stated: _Stated, aspect: Aspect) -> list[Claim]:
    """What the recorded media say of content and carrier, or the recorded carriers of media."""
    claims = []
    for code, field in stated.items():
        if aspect == "carrier":
            claims.append(_claim(field, code)._replace(media=(media_of_carrier(code),)))
        elif not says_nothing("media", code):
            claims.append(_claim(field, code)._replace(content=carried_by(code), media=(code,)))
    return claims


def _settle(stated: _Stated, aspect: Aspect, claims: list[Claim], guess: str, final: bool = False) -> tuple[Value, ...]:
    """`guess` is what the other witnesses would say. `final` values are never corrected, nor the carrier "other"."""
    codes = [code for code in stated if not says_nothing(aspect, code)]
    if not codes:
        value = judged(claims, aspect, guess) if guess else None
        if value and (not stated or (value.confidence == "high" and not final and aspect != "carrier")):
            return (value,)
        borne_out: Confidence = "high" if guess in stated else "medium"
        return tuple(Value(code, "recorded", borne_out, (_claim(field, code),)) for code, field in stated.items())
    support, against = sides(claims, aspect, codes)
    confidence: Confidence = "high"
    if guess not in stated and not final:
        backing, defence = _count(claims, aspect, [guess], codes), _count(claims, aspect, codes, [guess])
        if guess and backing >= _OUTVOTING and backing > defence:
            value = judged(claims, aspect, guess)
            outvoted = tuple(_claim(stated[code], code) for code in codes)
            confidence = "high" if value.confidence == "high" and not defence else "medium"
            return (replace(value, origin="corrected", confidence=confidence, against=value.against + outvoted),)
        if any(claim.weight >= SOLID for claim in against):
            confidence = "medium" if guess and defence >= backing else "low"
    return tuple(
        Value(
            code,
            "recorded",
            confidence,
            (_claim(field, code), *(c for c in support if stance(c, aspect, code))),
            against,
        )
        for code, field in stated.items()
    )


def _count(claims: list[Claim], aspect: Aspect, codes: list[str], others: list[str]) -> float:
    """The witnesses that suit these codes and rule out the others. One that is not firm counts as half."""
    votes: dict[str, float] = {}
    tolerant = {  # one of several 007s, media or carriers is enough
        claim.witness
        for claim in claims
        if claim.witness in ("007", "recorded")
        and claim.topic != "category"
        and any(stance(claim, aspect, code) for code in others)
    }
    for claim in claims:
        if claim.witness in (*tolerant, *LOCAL_WITNESSES) or not any(stance(claim, aspect, code) for code in codes):
            continue
        if all(stance(claim, aspect, code) is False for code in others):
            vote = _COUNTS_AS.get(claim.witness, 1) if claim.firm else 0.5
            votes[claim.witness] = max(votes.get(claim.witness, 0), vote)
    return sum(votes.values())


def _reconciled(
    carriers: tuple[Value, ...], media: tuple[Value, ...], claims: Sequence[Claim]
) -> tuple[tuple[Value, ...], tuple[Value, ...]]:
    """A further carrier brings its medium along, but for a printed one that no witness knows of: that is left over."""
    known = {value.code for value in media}
    if not any(media_of_carrier(value.code) in known for value in carriers):
        return carriers, media
    kept = []
    for value in carriers:
        medium = media_of_carrier(value.code)
        if medium in known:
            kept.append(value)
        elif medium != "n" or not known & set(COPIES) or any(c.firm and c.media[:1] == ("n",) for c in claims):
            kept.append(value)
            known.add(medium)
            media += (replace(value, code=medium, origin="inferred"),)
    if len(kept) < len(carriers):
        kept = [replace(value, origin="corrected") for value in kept]
    return tuple(kept), media
