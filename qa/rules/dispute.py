"""Settles a disagreement about media and carrier: which field is outvoted, and by whom.

337, 338, each 007 and the form of item all speak of the same thing, so one slip sets several pairs of them at odds.
The dispute is settled once, here, and each rule reports only the outcome that it names.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from qa.evidence.model import Claim
from qa.rules.case import Case
from qa.vocab.marc_codes import media_of_carrier

# The media that can carry a content. Any other content can be printed, filmed, projected or put in a file.
# This says what is impossible; the witnesses' table (`carried_by`), from which values are inferred, says what is usual.
_CAN_BE_ON = {
    **dict.fromkeys(("prm", "spw", "snd"), "scvg"),
    **dict.fromkeys(("tdi", "tdm", "crm"), "vgce"),
    **dict.fromkeys(("cod", "cop", "crd"), "c"),
}
_ANY_BUT_AUDIO = "nchgvep"
# Carriers that older codes did not tell apart, or that cataloguers reasonably take for one another.
_KIN = ("hb hc hd hh hj", "he hf", "cd ce", "ca cf ch", "mc mf mo mr", "gc gd gf mo", "vc vf", "sg ss")
_FLAT = ("sheet", "card")


class Dispute(NamedTuple):
    """`wrong` are the recorded codes in question, and `rivals` the claims against them, which say `media`, `carrier`.

    Where the fields win, `blamed` is "code", `rivals[0]` is the outvoted code, and `backers` voted with the fields.
    `internal` means that 337 and 338 disagree with each other. A dispute that is not `certain` is a warning.
    """

    blamed: Literal["media", "carrier", "code"]
    about: Literal["media", "carrier"]
    wrong: tuple[str, ...]
    media: str
    carrier: str
    rivals: tuple[Claim, ...]
    backers: tuple[Claim, ...] = ()
    internal: bool = False
    certain: bool = True

    @property
    def is_close(self) -> bool:
        """Whether the item might well show that the other side is right."""
        return not self.internal and len({claim.witness for claim in self.rivals}) <= 1 + len(self.backers)

    @property
    def against(self) -> Literal["007", "form", "field"]:
        """The witness that the finding is named after."""
        if self.blamed == "code":
            return "007" if self.rivals[0].witness == "007" else "form"
        if any(claim.witness == "007" for claim in self.rivals):
            return "007"
        return "field" if self.internal else "form"


def can_carry(media: str, content: str) -> bool:
    return media in _CAN_BE_ON.get(content, _ANY_BUT_AUDIO)


def are_kin(carrier: str, other: str) -> bool:
    return carrier == other or any(carrier in group and other in group for group in _KIN)


def carriers_without_media(case: Case) -> list[str]:
    media = case.codes["media"]
    return [carrier for carrier in case.codes["carrier"] if media and media_of_carrier(carrier) not in media]


def media_without_carrier(case: Case) -> list[str]:
    """Streamed or on a computer disc, video and audio need no carrier of their own."""
    housed = {media_of_carrier(carrier) for carrier in case.codes["carrier"]}
    if "c" in housed and "c" in case.codes["media"]:
        housed |= {"s", "v"}
    return [media for media in case.codes["media"] if housed and media not in housed]


def extents_of(case: Case) -> list[Claim]:
    return [claim for claim in case.on_medium if claim.witness == "extent" and not claim.accompanying]


def unsuited_aspect(case: Case, words: list[Claim]) -> Literal["media", "carrier", ""]:
    """Whether it is the media or only the carriers that none of these words suit. A dispute over codes comes first."""
    media = set(case.media)
    described = {code for claim in words for code in claim.media}
    if not (media and described) or settle(case):
        return ""
    if not media & described:
        # A reproduction or a stream is often described as its original was.
        printed = all(claim.media[0] == "n" for claim in words if claim.media)
        original = (media & {"c", "h", "g"} and printed) or ("c" in media and described & {"s", "v", "g"})
        return "" if original else "media"
    ours = [code for code in case.codes["carrier"] if media_of_carrier(code) in described]
    theirs = [code for claim in words for code in claim.carrier if media_of_carrier(code) in media]
    # Pages, maps and pictures come bound or loose. Only a counted sheet or card tells one such carrier from another.
    if "n" in media & described and (ours != ["nc"] or any(claim.value not in _FLAT for claim in words)):
        return ""
    return "carrier" if ours and theirs and not any(are_kin(a, b) for a in ours for b in theirs) else ""


@lru_cache(maxsize=2)
def settle(case: Case) -> Dispute | None:
    if not case.media:
        return None
    claims = case.on_medium
    # A 007 speaks of its media twice, in its category and in its carrier.
    categories = {claim.spot[:2] for claim in claims if claim.topic == "category"}
    of_media = [claim for claim in claims if claim.topic != "carrier" or claim.spot[:2] not in categories]
    return _between_fields(case, of_media) or _over_media(case, of_media) or _over_carrier(case, claims)


def _votes(claims: Iterable[Claim]) -> int:
    return len({claim.witness for claim in claims})


def _saying(claims: Iterable[Claim], media: Collection[str]) -> tuple[Claim, ...]:
    wanted = frozenset(media)
    return tuple([claim for claim in claims if not wanted.isdisjoint(claim.media)])


def _weightiest(claims: list[Claim]) -> Claim:
    """A 006 codes only a secondary aspect, so it comes last."""
    return min(claims, key=lambda claim: claim.witness == "006")


def _main(claims: Iterable[Claim]) -> list[Claim]:
    return [claim for claim in claims if not claim.accompanying]


def _carrier(case: Case, media: str) -> str:
    """The carrier of this media type that the witnesses point to, or "" if they leave it open."""
    inferred = [code for code in case.evidence.inferred.codes("carrier") if media_of_carrier(code) == media]
    claimed = [code for claim in case.on_medium for code in claim.carrier[:1] if media_of_carrier(code) == media]
    return next(iter(inferred or claimed), "")


def _between_fields(case: Case, claims: list[Claim]) -> Dispute | None:
    carriers, media = carriers_without_media(case), media_without_carrier(case)
    if not (carriers and media):
        return None
    housed = [media_of_carrier(carrier) for carrier in carriers]
    inferred = case.evidence.inferred.codes("media")
    for_media, for_carrier = _saying(_main(claims), media), _saying(_main(claims), housed)
    if (_votes(for_media), media[0] in inferred) > (_votes(for_carrier), housed[0] in inferred):
        carrier = _carrier(case, media[0])
        return Dispute("carrier", "media", tuple(carriers), media[0], carrier, for_media, internal=True)
    return Dispute("media", "media", tuple(media), housed[0], "", _saying(for_carrier, housed[:1]), internal=True)


def _over_media(case: Case, claims: list[Claim]) -> Dispute | None:
    declared = case.media
    backers = _saying(claims, declared)
    if len(backers) == len(claims):
        return None
    dissent = [claim for claim in _main(claims) if claim not in backers]
    opposed = [claim for claim in dissent if claim.witness == "008"]
    if case.evidence.kind not in ("o", "p") and not any(claim.witness == "007" for claim in backers):
        opposed += (
            claim
            for claim in dissent
            if claim.witness in ("007", "006") and not _describes_something_else(case, claim, backers, dissent)
        )
    if not opposed:
        return None
    first = _weightiest(opposed)
    # The extent of a reproduction is often its original's, and "print reproduction" is keyed for scans and films too.
    copy = first.media[0] == "n" and bool({"c", "h"}.intersection(declared))
    rivals = (first,) if copy else _saying([first, *(c for c in dissent if c is not first)], first.media[:1])
    backers = _unlike(backers, first)
    if first.media[0] == "h" or any(claim.topic == "reproduction" for claim in case.evidence.claims):
        backers = tuple(claim for claim in backers if (claim.witness, claim.media) != ("extent", ("n",)))
    certain = _is_certain(case, first, rivals, backers)
    backers += _leader_for(case, declared, first.media)
    rivals += _leader_for(case, first.media, declared)
    if copy or (_votes(backers) >= _votes(rivals) and case.evidence.outcome.origin("media") != "corrected"):
        return Dispute("code", "media", declared, first.media[0], "", rivals, backers, certain=certain)
    blamed: Literal["media", "carrier"] = "media" if case.codes["media"] else "carrier"
    carrier = _carrier(case, first.media[0])
    return Dispute(blamed, "media", declared, first.media[0], carrier, rivals, backers, certain=certain)


def _describes_something_else(case: Case, code: Claim, backers: tuple[Claim, ...], dissent: list[Claim]) -> bool:
    """Whether a 006 or 007 may be there for the original, or for an online version."""
    declared, media = set(case.media), code.media[0]
    if media == "n":
        return bool(declared - {"s", "v"})
    if media in ("s", "v", "g") and "c" in declared:
        return bool(backers) or "cd" in case.codes["carrier"] or not _carriers_of(case, code)
    if code.witness == "006" or (media == "c" and _carriers_of(case, code) in ((), ("cr",))):
        described = any(claim.witness in ("extent", "gmd") for claim in _saying(dissent, code.media))
        return (bool(_unlike(backers, code)) or "n" in declared) and not described
    return False


def _unlike(backers: tuple[Claim, ...], rival: Claim) -> tuple[Claim, ...]:
    """Without the claims that suit both sides, as the word "disc" suits audio and video."""
    return tuple(claim for claim in backers if rival.media[0] not in claim.media)


def _carriers_of(case: Case, code: Claim) -> tuple[str, ...]:
    """The carriers that the 007 of this claim names."""
    same_field = (claim for claim in case.evidence.claims if claim.spot[:2] == code.spot[:2] and claim.topic != "other")
    return tuple(carrier for claim in same_field for carrier in claim.carrier[:1])


def _is_certain(case: Case, first: Claim, rivals: tuple[Claim, ...], backers: tuple[Claim, ...]) -> bool:
    declared = set(case.media)
    if _votes(claim for claim in rivals if claim.witness != "006") > 1:
        return True
    if first.witness == "008":
        return first.media[0] != "n"  # large print or a print reproduction may have been filmed or scanned since
    # A lone 007 beside a well-attested book may be for a disc in a pocket, or for another version.
    return first.witness == "007" and not (backers and declared & {"n", "c"})


def _leader_for(case: Case, media: Collection[str], others: Collection[str]) -> tuple[Claim, ...]:
    """Leader/06 votes for the media that can carry its content, if the others cannot."""

    def suits(claim: Claim, candidates: Collection[str]) -> bool:
        return any(can_carry(code, content) for code in candidates for content in claim.content[:1])

    return tuple(c for c in case.evidence.said_by("leader") if suits(c, media) and not suits(c, others))


def _over_carrier(case: Case, claims: list[Claim]) -> Dispute | None:
    """The tables give an unmediated 007 one usual carrier, but a map may be bound and an atlas loose."""
    for media in dict.fromkeys(map(media_of_carrier, case.codes["carrier"])):
        if media == "n":
            continue
        ours = tuple(carrier for carrier in case.codes["carrier"] if media_of_carrier(carrier) == media)
        speaking = [claim for claim in claims if claim.carrier and media_of_carrier(claim.carrier[0]) == media]
        backers = tuple(claim for claim in speaking if set(claim.carrier) & set(ours))
        if len(backers) == len(speaking):
            continue
        dissent = [claim for claim in _main(speaking) if claim not in backers]
        opposed = [claim for claim in dissent if claim.witness == "008"]
        if not any(claim.witness == "007" for claim in backers):
            opposed += (
                claim
                for claim in dissent
                if claim.witness in ("007", "006") and not (claim.carrier == ("cr",) and _particular(backers))
            )
        if not opposed:
            continue
        first = _weightiest(opposed)
        backers = _particular(backers, first)
        rivals = tuple(c for c in dissent if c is first or set(c.carrier) & set(first.carrier))
        rivals = (first, *(claim for claim in rivals if claim is not first))
        carrier = min(rivals, key=lambda claim: len(claim.carrier)).carrier[0]
        kin = any(are_kin(carrier, code) for code in ours)
        certain = not kin and any(claim.witness in ("007", "008") for claim in rivals)
        outvoted = _votes(backers) >= _votes(rivals) and case.evidence.outcome.origin("carrier") != "corrected"
        blamed: Literal["code", "carrier"] = "code" if outvoted else "carrier"
        return Dispute(blamed, "carrier", ours, media, carrier, rivals, backers, certain=certain)
    return None


def _particular(backers: tuple[Claim, ...], rival: Claim | None = None) -> tuple[Claim, ...]:
    """Without the claims that suit both sides, as "electronic" suits a disc and an online resource."""
    other = set(rival.carrier) if rival else {"cr"}
    return tuple(claim for claim in backers if not other & set(claim.carrier))
