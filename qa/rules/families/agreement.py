"""Leader, 007, 008 and description against one another. These rules need no 336, 337 or 338."""

from collections.abc import Iterator
from functools import lru_cache

from qa.evidence.marks import clashes, code_for, coded_as, known_marks, mark_of
from qa.evidence.model import Claim
from qa.language import Text
from qa.marc.edits import Edit, ReplaceField, SetPosition
from qa.marc.record import Field
from qa.rules.blame import recode
from qa.rules.case import Case, term_name
from qa.rules.dispute import Dispute, extents_of, settle, unsuited_aspect
from qa.rules.families.content import leader_is_disputed
from qa.rules.phrases import cite, listed, places, say
from qa.rules.rule import Family, Fault
from qa.vocab.marc_codes import leader_types, media_of_carrier

FAMILY = Family[Case](
    "agreement",
    Text("Coded data and description against one another"),
    concerns="patrons",
)
_BUT = Text("{one}, but {other}.")
_CHECK = Text("Check the item, and correct {one} or {other}.")
_SET = Text("Set {place} to {code}.")
_ANY_TYPE = ("m", "o", "p")
_VIEWED = {"e", "p"}  # a stereograph or a microscope slide goes with any type of record
_MUSIC_CD = r"""
    =LDR  00000njm a2200000 a 4500
    =007  sd\fsngnnmmned
    """
_DVD = r"""
    =LDR  00000ngm a2200000 a 4500
    =007  vd\cvaizq
    """
_BOOK_008 = r"""
    =008  200101s2020\\\\xx\\\\\\{}\\\\\000\0\eng\d
    """


def is_at_odds(case: Case) -> bool:
    """Whether the witnesses disagree about what the thing is, so that no field can safely be written from them."""
    return bool(_against_leader(case) or _outvoted_code(case) or _outvoted_words(case))


@lru_cache(maxsize=1)
def _against_leader(case: Case) -> tuple[Claim, ...]:
    """Leader/06 and the claims that rule it out, unless the extent bears it out or 336-338 have a finding for it."""
    evidence = case.evidence
    said = {claim.topic: claim for claim in evidence.claims if claim.witness == "leader"}
    leader, usual = said.get("type"), said.get("medium")
    if not (leader and leader.firm and leader.content and usual) or usual.media == ("c",):
        return ()
    found = set(evidence.inferred.codes("media")[:1])
    media = {*usual.media, *_VIEWED, *("g" if "cri" in leader.content or "ntm" in leader.content else "")}

    def rules_out(claim: Claim) -> bool:
        if claim.content and set(claim.content).isdisjoint(leader.content):
            return claim.witness != "007"  # a 007 may be for the maps in a book
        return bool(found - media) and found <= set(claim.media) and media.isdisjoint(claim.media[:1])

    heard = [c for c in evidence.claims if c.firm and not c.accompanying and c.witness in ("extent", "gmd", "007")]
    dissent = [claim for claim in heard if rules_out(claim)]
    if not dissent or not evidence.marks.isdisjoint(("read-along", "dvd-audio", "braille")):
        return ()
    extents = {claim.spot for claim in heard if claim.witness == "extent" and (claim.content or claim.media)}
    if extents - {claim.spot for claim in dissent} or leader_is_disputed(case) or settle(case):
        return ()
    if unsuited_aspect(case, extents_of(case)) or unsuited_aspect(case, evidence.said_by("gmd")):
        return ()
    return (leader, *sorted(dissent, key=lambda claim: claim.witness != "extent"))


@FAMILY.rule(
    "leader-contradicts-description",
    "warning",
    title=Text("Leader/06 against the description"),
    reason=Text(
        "Most catalogues draw their format filter from Leader/06, so a videocassette that is coded as a book is filed "
        "with the books. Kits, archives and computer files may be described as anything."
    ),
    clause="MARC 21 Leader/06, 007/00, 245 $h, 300",
    fails=r"=300  \\$a1 videocassette (16 min.)",
    passes=r"=300  \\$a212 p. ;$c23 cm. +$e1 videocassette",
)
def leader_contradicts_description(case: Case) -> Iterator[Fault]:
    if not (claims := _against_leader(case)):
        return
    leader, *dissent = claims
    message = _BUT.format(one=say(places([leader]), leader.says), other=say(places(dissent), dissent[0].says))
    content = [code for code in case.evidence.outcome.codes("content")[:1] if code not in leader.content]
    # A disc of sound may hold music or speech, and only its extent speaks here.
    if content not in ([], ["prm"]) and case.is_marc21 and (right := leader_types(content[0])[:1]):
        remedy = Text("Set Leader/06 to {code}, and recode 008/18-34 for that material.").format(code=right)
        yield Fault("LDR", message, remedy, cite(claims), (SetPosition("LDR", 0, 6, right),))
    else:
        yield Fault("LDR", message, _CHECK.format(one=places([leader])[0], other=dissent[0].spot), cite(claims))


@lru_cache(maxsize=1)
def _outvoted_code(case: Case) -> Dispute | None:
    if case.media or not (dispute := settle(case.as_inferred)) or dispute.internal or _against_leader(case):
        return None
    return dispute if dispute.backers else None


@FAMILY.rule(
    "code-contradicts-record",
    "warning",
    title=Text("007 or form of item against the other witnesses"),
    reason=Text(
        "In a record without 337 and 338, the 007, the form of item and the description should still name the same "
        "carrier. A 007 for the original, an online version or accompanying material passes."
    ),
    clause="MARC 21 007/00-01, 008/23, 008/29, 245 $h, 300",
    fails=_MUSIC_CD + r"=300  \\$a1 sound cassette",
    passes=_MUSIC_CD + r"=300  \\$a1 sound disc",
)
def code_contradicts_record(case: Case) -> Iterator[Fault]:
    if not (dispute := _outvoted_code(case)):
        return
    code, supposed = dispute.rivals[0], case.as_inferred
    media = dispute.media if dispute.about == "carrier" else dispute.wrong[0]
    carrier = next((each for each in supposed.codes["carrier"] if media_of_carrier(each) == media), "")
    theirs = term_name("carrier", code.carrier[0]) if code.topic == "carrier" else code.says
    message = _BUT.format(
        one=say(places([code]), theirs),
        other=say(places(dispute.backers), listed(term_name(dispute.about, each) for each in dispute.wrong)),
    )
    remedy, edits = recode(case, code, media, carrier)
    yield Fault(code.spot.tag, message, remedy, cite((*dispute.rivals, *dispute.backers)), edits)


@lru_cache(maxsize=1)
def _outvoted_words(case: Case) -> tuple[Claim, list[Claim]] | None:
    """The extent or designation that the other witnesses outvote, and those witnesses."""
    if case.media or _against_leader(case):
        return None
    for words in (extents_of(case), case.evidence.said_by("gmd")):
        if aspect := unsuited_aspect(case.as_inferred, words):
            support = (claim for value in case.evidence.outcome.values(aspect) for claim in value.support)
            if others := [claim for claim in support if claim.firm and claim.witness != words[0].witness]:
                return words[0], others
    return None


@FAMILY.rule(
    "description-contradicts-record",
    "warning",
    title=Text("Extent or 245 $h against the other witnesses"),
    reason=Text(
        "In a record without 337 and 338, the extent and the general material designation should still suit the "
        "coded data and each other. A reproduction may keep the extent of its original."
    ),
    clause="MARC 21 007/00-01, 245 $h, 300",
    fails=_MUSIC_CD + r"=245  00$aTides$h[videorecording]" + "\n" + r"=300  \\$a1 sound disc",
    passes=_MUSIC_CD + r"=245  00$aTides$h[sound recording]" + "\n" + r"=300  \\$a1 sound disc",
)
def description_contradicts_record(case: Case) -> Iterator[Fault]:
    if found := _outvoted_words(case):
        words, others = found
        message = _BUT.format(one=say(places([words]), words.says), other=say(places(others), others[0].says))
        remedy = _CHECK.format(one=words.spot, other=listed(claim.spot.tag for claim in others))
        yield Fault(words.spot.tag, message, remedy, cite((words, *others)))


@FAMILY.rule(
    "007-contradicts-system",
    "warning",
    title=Text("007 names another kind of disc or tape"),
    reason=Text(
        "007/04 tells DVD from Blu-ray, and 007/03 a CD from vinyl. A record copied from another edition keeps the old "
        "code, and sends patrons home with a disc that they cannot play. A set with both kinds passes."
    ),
    clause="MARC 21 007/03-04, 300, 344, 346, 347, 538",
    fails=_DVD + r"=538  \\$aBlu-ray disc, region A.",
    passes=_DVD + r"=538  \\$aDVD, region 1.",
)
def field_007_contradicts_system(case: Case) -> Iterator[Fault]:
    for coded, stated in clashes(case.evidence.claims):
        code, mark = coded[0], mark_of(stated[0])
        alike = [claim for claim in stated if mark_of(claim) == mark]
        if {mark, mark_of(code)} == {"vinyl", "shellac"} or settle(case) or is_at_odds(case):
            continue  # late 78s were pressed in vinyl
        message = _BUT.format(one=say(places([code]), code.says), other=say(places(alike), known_marks()[mark].says))
        remedy, edits = Text("Correct {place}.").format(place=code.spot), tuple[Edit, ...]()
        if letter := code_for(code.topic, coded_as(mark)):
            remedy = _SET.format(place=code.spot, code=letter)
            if case.is_marc21 and code.spot.position:
                edits = (SetPosition("007", code.spot.occurrence, code.spot.position, letter),)
        yield Fault(code.spot.tag, message, remedy, cite((code, *alike)), edits)


def _not_coded(case: Case, mark: str, letter: str) -> Iterator[Fault]:
    """The words give the mark, and the form of item says ordinary print. A lone heading may be another edition's."""
    evidence = case.evidence
    if mark not in evidence.marks or evidence.outcome.codes("media")[:1] != ("n",) or evidence.kind in _ANY_TYPE:
        return
    if any(flaw.spot.tag == "008" for flaw in evidence.flaws) or settle(case) or is_at_odds(case):
        return
    forms = [c for c in evidence.claims if (c.witness, c.topic) == ("008", "form")]
    words = [claim for claim in evidence.claims if mark_of(claim) == mark and not claim.accompanying]
    if not (words and forms) or any(form.value not in (" ", "r") for form in forms):
        return
    spot = forms[0].spot
    message = Text("{words}, but {place} does not.").format(
        words=say(places(words), known_marks()[mark].says), place=spot
    )
    edit: Edit = SetPosition("008", 0, spot.position or 0, letter)
    if not case.is_marc21:
        edit = ReplaceField(spot.tag, spot.occurrence, Field(spot.tag, "  ", (("a", letter),)))
    lone = len(words) == 1 and words[0].topic == "mention"
    remedy = _SET.format(place=spot, code=letter)
    yield Fault(spot.tag, message, remedy, cite((*words, forms[0])), (edit,), severity="info" if lone else None)


@FAMILY.rule(
    "large-print-not-coded",
    "warning",
    title=Text("Large print is not coded"),
    reason=Text(
        "The description says large print, but catalogues that filter by the form of item will not find it. Where "
        "only a heading or an ISBN says so, it is a suggestion."
    ),
    clause="MARC 21 008/23, 250, 300, 340 $n",
    fails=_BOOK_008.format("\\") + r"=250  \\$aLarge print edition.",
    passes=_BOOK_008.format("d") + r"=250  \\$aLarge print edition.",
)
def large_print_not_coded(case: Case) -> Iterator[Fault]:
    return _not_coded(case, "large-print", "d")


@FAMILY.rule(
    "braille-not-coded",
    "warning",
    title=Text("Braille is not coded"),
    reason=Text("The description says braille, but catalogues that filter by the form of item will not find it."),
    clause="MARC 21 008/23, 250, 300",
    fails=_BOOK_008.format("\\") + r"=300  \\$a3 v. of braille",
    passes=_BOOK_008.format("f") + r"=300  \\$a3 v. of braille",
)
def braille_not_coded(case: Case) -> Iterator[Fault]:
    if not (case.codes["content"] and {"tct", "tcm"}.issuperset(case.codes["content"])):  # 336 has its own finding
        yield from _not_coded(case, "braille", "f")
