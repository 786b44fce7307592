"""What a record is by every witness but 336-338: its medium, a content that this can carry, and its carrier."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from qa.evidence import accompanying
from qa.evidence.confidence import WARNING_WORDS, judged, sides
from qa.evidence.model import ASPECTS, LOCAL_WITNESSES, Allowed, Aspect, Claim, Component, Outcome, Value
from qa.evidence.tables import carried_by, table
from qa.evidence.votes import COPIES, carriers_on, of_original, stance, tally

_CAN_CARRY = 1.5  # for a medium that can carry the content which the leader names
# No code tells an image from a dataset in a digital map, nor data from text on a disc.
_UNSURE_ON_COMPUTER = ("cri", "crd", "cod")
_PLAYED = ("s", "v", "g")
_READ_ALONG = (Component("txt", "n", ("nc",)), Component("spw", "s", ("sz",)))


def _winner(votes: dict[str, float]) -> str:
    return max(votes, key=votes.__getitem__, default="")


def choose_media(claims: Sequence[Claim]) -> str:
    voters = [claim for claim in claims if claim.media]
    usual = next((claim.media for claim in voters if claim.witness == "leader"), ())
    usual = (*(claim.media[0] for claim in voters if claim.witness == "gmd" and claim.media[0] in _PLAYED), *usual)
    stated = (claim for claim in voters if claim.witness == "gmd" or (claim.witness == "008" and claim.firm))
    copied = any(claim.media[0] in COPIES for claim in stated)
    computer = any(claim.media[0] == "c" and claim.topic != "link" for claim in voters)
    streamed = any(claim.witness == "007" and claim.carrier == ("cr",) for claim in voters)
    played = any(c.witness == "extent" and c.firm and c.content and c.media[0] in _PLAYED for c in voters)
    carried = {claim.spot.occurrence for claim in voters if claim.spot.tag == "007" and claim.topic == "carrier"}

    def choices(claim: Claim) -> tuple[str, ...]:
        if claim.spot.tag == "007" and claim.topic in ("carrier", "other"):  # its first position has voted
            return ()
        if played and claim.witness == "008" and claim.media == ("n",):  # it was coded as the leader directs
            return ()
        if of_original(claim):
            return () if copied else ("n",)
        if claim.spot.tag == "007" and streamed and claim.spot.occurrence not in carried:  # what the stream plays
            return ()
        if claim.topic == "link":  # an 856 alone does not make a resource online
            return claim.media if computer else ()
        if claim.witness == "extent" and not claim.content:  # the leader says what "1 CD" or "3 reels" are
            return tuple(sorted(claim.media, key=lambda medium: (*usual, medium).index(medium)))
        return claim.media

    votes = tally(voters, choices)
    for claim in claims:
        if claim.witness == "leader" and claim.content:
            for medium in votes:
                votes[medium] += _CAN_CARRY * any(content in carried_by(medium) for content in claim.content)
    return _winner(votes)


def choose_content(claims: Sequence[Claim], media: Sequence[str]) -> str:
    votes = tally(claims, lambda claim: claim.content)
    carried = {code: votes[code] for medium in media for code in votes if code in carried_by(medium)}
    return _winner(carried or votes)


def choose_carrier(claims: Sequence[Claim], media: str, content: str) -> str:
    voters = [claim for claim in claims if claim.carrier and (media == "n" or not of_original(claim))]
    if any(claim.carrier == ("cr",) for claim in voters):  # then a 007's "other" only stands for "no carrier"
        voters = [claim for claim in voters if claim.topic != "other"]
    votes = tally(voters, lambda claim: carriers_on(claim.carrier, media))
    if any(claim.spot.tag == "007" and claim.value == "t" for claim in claims):
        content = "txt"  # a book of pictures
    if not votes and media == "n" and (usual := table("usual-carrier").get(content)):
        return usual.carrier[0]
    return _winner(votes)


def heeded(claims: Sequence[Claim], kind: str) -> tuple[Claim, ...]:
    """The claims that have a say in content, media and carrier.

    What the library knows has none against a value that the record makes sure, nor a habit against a firm claim.
    """
    voters = tuple([c for c in claims if (c.weight and (c.content or c.media or c.carrier)) or _warns(c)])
    if not (local := [claim for claim in voters if claim.witness in LOCAL_WITNESSES and claim.topic != "doubt"]):
        return voters
    own = tuple(claim for claim in voters if claim not in local)
    alone = _inferred(own, kind)

    def overreaches(claim: Claim) -> bool:
        for aspect in ASPECTS:
            for value in alone.values(aspect)[:1]:
                if stance(claim, aspect, value.code) is False:
                    wanted = claim.codes(aspect)
                    ruled_out = claim.witness == "habit" and wanted and sides(own, aspect, wanted)[1]
                    if value.confidence == "high" or (ruled_out and set(ruled_out) & set(value.support)):
                        return True
        return False

    return tuple(claim for claim in voters if claim not in local or not overreaches(claim))


def _warns(claim: Claim) -> bool:
    return claim.topic == "doubt" or claim.value in WARNING_WORDS


def infer(claims: tuple[Claim, ...], kind: str) -> Outcome:
    """`kind` is MARC 21's Leader/06."""
    return _inferred(heeded(claims, kind), kind)


@lru_cache(maxsize=2048)
def _inferred(claims: tuple[Claim, ...], kind: str) -> Outcome:
    own = [claim for claim in claims if not claim.accompanying]
    voters = [claim for claim in own if claim.weight]
    media = choose_media(voters)
    content = choose_content(voters, [media])
    carrier = choose_carrier(voters, media, content)
    if carrier == "cr" and all(claim.weight < 1 for claim in voters if claim.content):
        content = ""  # Leader/06 m alone: on the web it is seldom software
    found = [Component(content, media, (carrier,) if carrier else ())] if content or media else []
    versions = _versions(claims, media, carrier) if media in _PLAYED and carrier and kind != "o" else {}
    if versions:
        found = [found[0]._replace(carrier=(carrier, *(code for code in versions if code != "cr")))]
        found += [Component(content, "c", ("cr",))] * ("cr" in versions)
    elif any(claim.witness == "extent" and claim.value == "read-along" for claim in own):
        found = list(_READ_ALONG[:: -1 if kind in ("i", "j") else 1])
    for part in accompanying.components(claims, kind):
        if part.media != media or part.content not in ("", content):
            found.append(part._replace(accompanying=kind != "o"))
    parts = [part for part in found if not part.accompanying]
    # A disc of sound or video that is coded as electronic may be one for a computer. Only a 007 would settle it.
    coded = [(claim.witness, claim.value) for claim in own if claim.witness in ("007", "008")]
    either = carrier in ("sd", "vd") and ("008", "q") in coded and all(witness != "007" for witness, _ in coded)
    either |= kind == "r" and media != "n"  # a blank disc or stick may be lent as a thing
    unsure = {
        "media": either,
        "content": kind in ("o", "p")
        or (media == "c" and content in _UNSURE_ON_COMPUTER)
        or (content, carrier) == ("txt", "cd"),
        "carrier": either
        or (kind == "t" and carrier == "nc" and any(c.value == "leaves" for c in own)),  # bound or loose
    }

    def values(aspect: Aspect, codes: list[str]) -> tuple[Value, ...]:
        judgements = [
            judged(versions.get("cr" if code == "c" else code) or (claims if kind == "o" else own), aspect, code)
            for code in dict.fromkeys(codes)
            if code
        ]
        if unsure.get(aspect):
            return tuple(replace(v, confidence="medium") if v.confidence == "high" else v for v in judgements)
        return tuple(judgements)

    return Outcome(
        values("content", [part.content for part in parts]),
        values("media", [part.media for part in parts]),
        values("carrier", [code for part in parts for code in part.carrier]),
        tuple(found),
    )


def _versions(claims: Sequence[Claim], media: str, carrier: str) -> dict[str, list[Claim]]:
    """The further carriers of one recording, each with its own claims: a disc with its tape, or with its stream."""
    found: dict[str, list[Claim]] = {}
    extents = [c for c in claims if c.witness == "extent" and c.firm and c.media[:1] == (media,) and c.carrier]
    if any(claim.carrier[0] == carrier for claim in extents):
        for claim in extents:
            if claim.carrier[0] != carrier and not isinstance(claim.media, Allowed):
                found.setdefault(claim.carrier[0], []).append(claim)
    online = [claim for claim in claims if claim.carrier == ("cr",) and not claim.accompanying]
    if any(c.witness == "007" for c in online) and any((c.topic, c.value) == ("link", "0") for c in online):
        found["cr"] = online
    return found
