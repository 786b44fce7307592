"""The content type against the coded data, and against the media that must carry it."""

from collections.abc import Iterator
from functools import lru_cache

from qa.evidence.model import Claim
from qa.evidence.tables import table
from qa.language import Text
from qa.marc.edits import AddField, Edit, SetPosition
from qa.rules.case import Case, Stated, term_name
from qa.rules.dispute import can_carry, settle
from qa.rules.finding import Citation, Side
from qa.rules.phrases import cite, listed, place, places, say, sentences
from qa.rules.proposals import rda_field, replacing, shown
from qa.rules.rule import Family, Fault, two_sided
from qa.vocab.crosswalk import content_to_isbd, content_to_rda, media_to_rda
from qa.vocab.fields import statement_from_fields
from qa.vocab.marc_codes import leader_types
from qa.vocab.statement import Content

FAMILY = Family[Case](
    "content",
    Text("Content against coded data"),
    applies=lambda case: case.codes["content"],
)
_TACTILE = {"txt": "tct", "ntm": "tcm", "ntv": "tcn", "sti": "tci", "tdf": "tcf", "cri": "crt", "crf": "crn"}
_TYPES = ("file-type", "map-type", "visual-type")
# Software, multimedia and services stay m whatever 336 says. Where 008/26 rules the content out, that is the finding.
_STILL_M = ("b", "f", "g", "i", "j")
_OR_THE_LEADER = Text("— or, if the item shows otherwise, correct Leader/06.")
_FIELD_SAYS = Text("{tag} says {content}, but {others}.")


def _suits(case: Case, claim: Claim) -> bool:
    """Whether any recorded content suits the claim. An Area 0 form suits every code that it leaves possible."""
    if set(claim.content) & set(case.codes["content"]):
        return True
    suitable = [content for code in claim.content if (content := content_to_isbd(code, case.evidence.kind).value)]
    return any(
        _may_be(ours, theirs) for stated in case.stated["content"] for ours in stated.contents for theirs in suitable
    )


def _may_be(ours: Content, theirs: Content) -> bool:
    # A relief map is an image for the BNE and an object for RDA; a stereograph is a picture, though 3-dimensional.
    told = set(ours.qualifiers) - {"2-dimensional", "3-dimensional", "visual", "aural"}
    return ours.form == theirs.form and told <= set(theirs.qualifiers)


@lru_cache(maxsize=1)
def _leader(case: Case) -> Claim | None:
    """Leader/06, if no recorded content suits it."""
    unsuited = (claim for claim in case.evidence.said_by("leader", "type") if claim.content and not _suits(case, claim))
    leader = next(unsuited, None)
    on_transparencies = case.evidence.kind == "g" and case.media == ("g",) and "txt" in case.codes["content"]
    return None if on_transparencies else leader


def _is_old_coding(case: Case) -> bool:
    """Until 1997 everything electronic was a computer file."""
    return case.is_marc21 and case.evidence.kind == "m"


def _is_picture_book(case: Case) -> bool:
    """Many agencies code a book of pictures as language material, and record only still image."""
    bound = any(claim.witness == "extent" and claim.carrier[:1] == ("nc",) for claim in case.on_medium)
    marked = not case.evidence.marks.isdisjoint(("comic", "picture-book", "wordless", "board-book"))
    return case.evidence.kind == "a" and case.codes["content"] == ("sti",) and (bound or marked)


def _recorded(case: Case) -> tuple[Stated, Text, tuple[Citation, ...]]:
    stated = case.stated["content"]
    alike = [field for field in stated if field.vocabulary == stated[0].vocabulary]
    return stated[0], listed(field.says for field in alike), tuple(field.citation for field in stated)


def _others(case: Case) -> list[Claim]:
    claims = case.evidence.claims
    return [
        c for c in claims if c.firm and c.content and not c.accompanying and c.witness not in ("leader", "recorded")
    ]


def _likeliest(case: Case, claim: Claim) -> str:
    return next((code for code in case.evidence.inferred.codes("content") if code in claim.content), claim.content[0])


def _against(case: Case, claims: list[Claim], wrong: tuple[str, ...], right: str = "") -> Fault:
    """The recorded content is outvoted by these claims."""
    first, says, cited = _recorded(case)
    right = right or _likeliest(case, claims[0])
    edits = replacing(case, "content", wrong, right)
    if not wrong and first.vocabulary == "rda":
        edits = (AddField(rda_field(case, "content", right)),)
    others = say(places(claims), claims[0].says)
    message = _FIELD_SAYS.format(tag=first.field.tag, content=says, others=others)
    add = Text("Add {term} to {tag}.")
    remedy = shown(edits) if edits else add.format(term=term_name("content", right), tag=first.field.tag)
    return Fault(first.field.tag, message, remedy, (*cited, *cite(claims)), edits)


def _against_leader(case: Case, leader: Claim, backers: list[Claim]) -> Fault:
    first, says, cited = _recorded(case)
    message = Text("{leader}, but {others}.").format(
        leader=say([place(leader)], leader.says), others=say([first.field.tag, *places(backers)], says)
    )
    right = leader_types(first.codes[0])[:1] if case.is_marc21 else ""
    edits: tuple[Edit, ...] = (SetPosition("LDR", 0, 6, right),) if right else ()
    remedy = Text("Correct Leader/06.")
    if right:
        remedy = Text("Set Leader/06 to {code}, and recode 008/18-34 for that material.").format(code=right)
    return Fault("LDR", message, remedy, (*cite([leader]), *cited, *cite(backers)), edits)


@lru_cache(maxsize=1)
def _sides_on_leader(case: Case) -> tuple[Claim, list[Claim], list[Claim]] | None:
    """Where no content suits Leader/06: its claim, those for the content, and any that outvote the content."""
    if not case.codes["content"] or not (leader := _leader(case)) or _is_old_coding(case) or _is_picture_book(case):
        return None
    # 008 is read as the leader directs, so it is no second opinion.
    others = [claim for claim in _others(case) if claim.witness != "008"]
    backers = [c for c in others if _suits(case, c) and not set(c.content) & set(leader.content)]
    rivals = [c for c in others if set(c.content) & set(leader.content) and not _suits(case, c)]
    outvoted = len({c.witness for c in backers}) > len({c.witness for c in rivals})
    return (
        leader,
        backers,
        [] if outvoted and case.evidence.outcome.origin("content") != "corrected" else [leader, *rivals],
    )


def leader_is_disputed(case: Case) -> bool:
    return _sides_on_leader(case) is not None


def outvoted_content(case: Case) -> tuple[str, str] | None:
    """The recorded content that Leader/06 and another witness outvote, and the content to put in its place."""
    sides = _sides_on_leader(case)
    wrong = _unattested(case)
    return (wrong[0], _likeliest(case, sides[0])) if sides and sides[2][1:] and wrong else None


def _unattested(case: Case) -> tuple[str, ...]:
    """The first recorded content, unless the other witnesses bear it out, as they do the voice of a read-along."""
    return tuple(code for code in case.codes["content"][:1] if code not in case.evidence.inferred.codes("content")[1:])


@FAMILY.rule(
    "content-contradicts-leader",
    "error",
    concerns="patrons",
    title=Text("Content type against Leader/06"),
    reason=Text(
        "Leader/06 codes the main content, so at least one 336 must suit it; others may stand beside it. Kits and "
        "archives may hold anything. Where the other witnesses side with 336, the leader is blamed. A book "
        "of pictures coded as language material passes."
    ),
    clause="MARC 21 Leader/06, 336",
    fails=r"""
        =LDR  00000ncm a2200000 i 4500
        =336  \\$atext$btxt$2rdacontent""",
    passes=r"""
        =LDR  00000ncm a2200000 i 4500
        =336  \\$anotated music$bntm$2rdacontent
        =336  \\$atext$btxt$2rdacontent""",
)
def content_contradicts_leader(case: Case) -> Iterator[Fault]:
    if not (sides := _sides_on_leader(case)):
        return
    leader, backers, rivals = sides
    if rivals:
        fault = _against(case, rivals, _unattested(case))
        other = _against_leader(case, leader, backers)
        either = fault._replace(remedy=sentences(fault.remedy, _OR_THE_LEADER))
        yield fault if rivals[1:] else two_sided(either, fault.remedy, Side(other.remedy, other.edits))
    else:
        yield _against_leader(case, leader, backers)


@FAMILY.rule(
    "leader-computer-file-outdated",
    "warning",
    concerns="patrons",
    title=Text("Leader/06 m for text, images or sound"),
    reason=Text(
        "Since 1997 Leader/06 m is for software, numeric data, multimedia and online services. Anything else is coded "
        "by its content: an e-book is a."
    ),
    clause="MARC 21 Leader/06",
    fails=r"""
        =LDR  00000nmm a2200000 i 4500
        =336  \\$atext$btxt$2rdacontent""",
    passes=r"""
        =LDR  00000nmm a2200000 i 4500
        =336  \\$acomputer program$bcop$2rdacontent
        =336  \\$atext$btxt$2rdacontent""",
)
def leader_computer_file_outdated(case: Case) -> Iterator[Fault]:
    if _is_old_coding(case) and not {"cod", "cop"} & set(case.codes["content"]):
        still_m = any(claim.value in _STILL_M for claim in case.evidence.said_by("008", "file-type"))
        for leader in () if still_m else case.evidence.said_by("leader", "type"):
            fault = _against_leader(case, leader, [])
            otherwise = Text("If it is software or data, add that to 336 instead.")
            yield fault._replace(remedy=sentences(fault.remedy, otherwise))


def _retyped(case: Case, claim: Claim) -> Side:
    """The code that names the recorded content, or the fill character where several or none do."""
    naming = [code for code, meaning in table(claim.topic).items() if meaning.content[:1] == case.codes["content"][:1]]
    code = naming[0] if len(naming) == 1 else "|"
    remedy = Text("Set {place} to {code}.").format(place=claim.spot, code=code)
    return Side(remedy, (SetPosition("008", 0, claim.spot.position or 0, code),) if case.is_marc21 else ())


@FAMILY.rule(
    "content-contradicts-type",
    "warning",
    concerns="patrons",
    title=Text("Content type against the type of file, map or image"),
    reason=Text(
        "008/26 tells a program from data, 008/25 a globe from a map, and 008/33 a film from a slide. At least one 336 "
        "should suit the code."
    ),
    clause="MARC 21 008/25, 008/26, 008/33, 336",
    fails=r"""
        =LDR  00000nmm a2200000 i 4500
        =008  200101s2020\\\\xx\\\\\\o\\a\\\\\\\\eng\d
        =336  \\$acomputer program$bcop$2rdacontent""",
    passes=r"""
        =LDR  00000nmm a2200000 i 4500
        =008  200101s2020\\\\xx\\\\\\o\\a\\\\\\\\eng\d
        =336  \\$acomputer dataset$bcod$2rdacontent""",
)
def content_contradicts_type(case: Case) -> Iterator[Fault]:
    if any(content_contradicts_leader(case)) or any(leader_computer_file_outdated(case)):
        return
    for claim in case.evidence.said_by("008"):
        if claim.topic in _TYPES and claim.content and not _suits(case, claim):
            fault = _against(case, [claim], case.codes["content"][:1])
            leader = {code for each in case.evidence.said_by("leader") for code in each.content}
            if leader and not leader & set(claim.content) and not _is_old_coding(case):
                remedy = Text("Correct {place}, which Leader/06 rules out too.")
                yield fault._replace(tag=claim.spot.tag, remedy=remedy.format(place=claim.spot), edits=())
            else:
                other = Text("— or correct {place}.").format(place=claim.spot)
                either = fault._replace(remedy=sentences(fault.remedy, other))
                yield two_sided(either, fault.remedy, _retyped(case, claim))


@FAMILY.rule(
    "tactile-contradicts-codes",
    "warning",
    concerns="patrons",
    title=Text("Tactile content against braille codes"),
    reason=Text(
        "Form of item f and 007/00 f say that the resource is read by touch, and so should 336. Readers who are blind "
        "depend on that filter."
    ),
    clause="MARC 21 007/00, 008/23, 336; ISBD 0.1.1.5",
    fails=r"""
        =008  200101s2020\\\\xx\\\\\\f\\\\\000\0\eng\d
        =336  \\$atext$btxt$2rdacontent""",
    passes=r"""
        =008  200101s2020\\\\xx\\\\\\f\\\\\000\0\eng\d
        =336  \\$atactile text$btct$2rdacontent""",
)
def tactile_contradicts_codes(case: Case) -> Iterator[Fault]:
    tactile, codes = set(_TACTILE.values()), case.codes["content"]
    braille = [c for c in _others(case) if c.witness in ("007", "008") and tactile.issuperset(c.content)]
    felt = tactile & set(codes) or any("tactile" in form.content.qualifiers for form in case.forms)
    if _leader(case):
        return
    if braille and not felt and (wrong := next((code for code in codes if code in _TACTILE), "")):
        yield _against(case, braille, (wrong,), _TACTILE[wrong])
    elif not braille and case.is_marc21 and {"tct", "tcm"}.issuperset(codes):
        for blank in (c for c in case.evidence.claims if (c.witness, c.topic, c.value) == ("008", "form", " ")):
            first, says, cited = _recorded(case)
            others = Text("neither {place} nor a 007 says braille")
            message = _FIELD_SAYS.format(tag=first.field.tag, content=says, others=others.format(place=blank.spot))
            remedy = Text("Set {place} to f.").format(place=blank.spot)
            edit = SetPosition("008", 0, blank.spot.position or 0, "f")
            yield Fault("008", message, remedy, (*cited, *cite([blank])), (edit,))


@FAMILY.rule(
    "content-not-on-media",
    "warning",
    concerns="patrons",
    title=Text("Content that the media cannot carry"),
    reason=Text(
        "A program needs a computer, and sound or moving images a player. It is an error where Area 0 pairs the form "
        "with the medium, or where no content is left for the medium. Otherwise it usually means that the 337 and 338 "
        "of a second part are missing."
    ),
    clause="ISBD 0.1, 0.2",
    fails=r"""
        =LDR  00000nom a2200000 i 4500
        =336  \\$aProgram$2isbdcontent
        =337  \\$aunmediated$2isbdmedia""",
    passes=r"""
        =LDR  00000nom a2200000 i 4500
        =336  \\$aProgram$2isbdcontent
        =337  \\$aelectronic$2isbdmedia""",
)
def content_not_on_media(case: Case) -> Iterator[Fault]:
    media = case.media
    if not case.codes["media"] or settle(case) or (_leader(case) and not _is_old_coding(case)):
        return
    pairs = [(code, media) for code in case.codes["content"]]
    paired = False
    if len(case.area0_fields) == len(case.tagged("336")) + len(case.tagged("337")) > 0:
        statement, paired = statement_from_fields((field.tag, field.field.subfields) for field in case.area0_fields)
        if paired:
            pairs = [
                (content_to_rda(content).value, (media_to_rda(group.media).value,))
                for group in statement.groups
                if group.media
                for content in group.contents
            ]
    # Tables of data are sometimes printed, and recorded as datasets.
    hopeless = not any(code in ("cod", "crd") or can_carry(m, code) for m in media for code in case.codes["content"])
    for code, candidates in pairs:
        if not any(can_carry(medium, code) for medium in candidates):
            content = next(stated for stated in case.stated["content"] if code in stated.codes)
            medium = case.stated["media"][0]
            message = Text("{tag} says {content}, which the media type in {other} ({media}) cannot carry.").format(
                tag=content.field.tag,
                other=medium.field.tag,
                content=content._replace(
                    codes=(code,), contents=tuple(c for c in content.contents if content_to_rda(c).value == code)
                ).says,
                media=listed(term_name("media", each, medium.vocabulary) for each in candidates),
            )
            remedy = Text("Record the medium that this content comes on, or correct the content.")
            cited = (content.citation, *(stated.citation for stated in case.stated["media"]))
            yield Fault(medium.field.tag, message, remedy, cited, severity="error" if paired or hopeless else None)
            return
