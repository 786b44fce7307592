"""Coded data that is malformed, or lacks what the material needs."""

from collections.abc import Iterator
from functools import lru_cache

from qa.evidence.model import Flaw
from qa.language import Text
from qa.marc.edits import AddField, SetPosition
from qa.marc.record import Field
from qa.rules.blame import field_007, form_of_item
from qa.rules.case import Case, term_name
from qa.rules.dispute import settle
from qa.rules.families.agreement import is_at_odds
from qa.rules.finding import Citation
from qa.rules.phrases import cite, quoted
from qa.rules.proposals import shown
from qa.rules.rule import Family, Fault
from qa.vocab.marc_codes import media_of_carrier

FAMILY = Family[Case]("fixed-fields", Text("Leader, 006, 007 and 008"))
_ONLINE = r"""
    =337  \\$acomputer$bc$2rdamedia
    =338  \\$aonline resource$bcr$2rdacarrier"""
_BOOK_008 = r"=008  200101s2020\\\\xx\\\\\\\\\\\\000\0\eng\d"
_ONLINE_008 = r"=008  200101s2020\\\\xx\\\\\\o\\\\\000\0\eng\d"


def _malformed(flaw: Flaw) -> Fault:
    spot = flaw.spot
    place = Citation.at(spot, quoted(flaw.value)).place
    remedy = Text("Correct {place}.")
    if flaw.kind == "missing":
        message = Text("The record has no {place}.")
        remedy = Text("Add {place}.")
    elif flaw.kind == "length":
        message = Text("{place} has a length of {found} instead of {expected}, so its positions cannot be trusted.")
    else:
        message = Text("{place} holds {code}, which is not a code defined there.")
    message = message.format(
        place=place, found=flaw.value, expected=flaw.expected, code=quoted(flaw.value.replace(" ", "#"))
    )
    fault = Fault(spot.tag, message, remedy.format(place=place), (Citation.at(spot, message),))
    # Older systems left 007/01 blank where the fill character belongs; nothing is shifted or lost by it.
    return fault._replace(severity="info") if (spot.tag, spot.position, flaw.value) == ("007", 1, " ") else fault


@FAMILY.rule(
    "leader-malformed",
    "warning",
    title=Text("Malformed leader"),
    reason=Text(
        "Leader/06 and /07 decide how the rest of the record is read. A code that MARC does not define is not trusted."
    ),
    clause="MARC 21 Leader/06-07",
    fails="=LDR  00000n9m a2200000 i 4500",
    passes="=LDR  00000nam a2200000 i 4500",
)
def leader_malformed(case: Case) -> Iterator[Fault]:
    if not any(repair.kind == "leader-length" for repair in case.evidence.repairs):
        yield from [_malformed(flaw) for flaw in case.evidence.flaws if flaw.spot.tag == "LDR"][:1]


@FAMILY.rule(
    "fixed-field-malformed",
    "warning",
    title=Text("Malformed or missing 006, 007 or 008"),
    reason=Text(
        "A fixed field is read by position. If it has the wrong length or an undefined code, its positions may have "
        "shifted, so nothing in it is held against another field."
    ),
    clause="MARC 21 006, 007, 008",
    fails=r"=008  200101s2020\xx\o\000\0\eng\d",
    passes=_BOOK_008,
)
def fixed_field_malformed(case: Case) -> Iterator[Fault]:
    first_of_each = {flaw.spot[:2]: flaw for flaw in reversed(case.evidence.flaws) if flaw.spot.tag != "LDR"}
    return map(_malformed, reversed(first_of_each.values()))


@lru_cache(maxsize=2)
def _sole_medium(case: Case) -> tuple[str, str] | None:
    """The undisputed medium and carrier of a whole MARC 21 resource that has just one."""
    media = set(case.media)
    if "c" in media:
        media -= {"s", "v"} - set(map(media_of_carrier, case.codes["carrier"]))
    if len(media) != 1 or not case.is_marc21 or case.evidence.kind in ("o", "p") or settle(case):
        return None
    medium = media.pop()
    carriers = (*case.codes["carrier"], *case.evidence.outcome.codes("carrier"))
    return medium, next((carrier for carrier in carriers if media_of_carrier(carrier) == medium), "")


@FAMILY.rule(
    "007-missing",
    "warning",
    title=Text("No 007 for the material"),
    reason=Text(
        "Maps, recordings, films, microforms and electronic resources take a 007, from which many catalogues draw "
        "their format filter. A component part needs none."
    ),
    clause="MARC 21 007",
    fails=_ONLINE_008 + _ONLINE,
    passes=r"=007  cr\|||||||||||" + "\n" + _ONLINE_008 + _ONLINE,
)
def field_007_missing(case: Case) -> Iterator[Fault]:
    evidence = case.evidence
    if evidence.level in ("a", "b") or any(flaw.spot.tag == "007" for flaw in evidence.flaws):
        return
    if not (sole := _sole_medium(case if case.media else case.as_inferred)):
        return
    media, carrier = sole
    if any(claim.witness == "007" and media in claim.media for claim in evidence.claims) or is_at_odds(case):
        return
    stated = next(iter([*case.stated["media"], *case.stated["carrier"]]), None)
    cited = stated.citation if stated else case.grounds_for("media", media)
    field, says = field_007(media, carrier), term_name("media", media, stated.vocabulary if stated else "rda")
    content = (case.codes["content"] or evidence.outcome.codes("content"))[:1]
    if cited and media == "n" and evidence.kind in ("e", "f") and content in (("cri",), ("crf",)):
        cited = case.grounds_for("content", content[0])
        field, says = Field("007", data="d| |||" if "crf" in content else "a| |||||"), cited.says if cited else says
    if field and cited:
        message = Text("{tag} says {says}, but there is no 007 for it.").format(tag=cited.tag, says=says)
        yield Fault("007", message, shown([AddField(field)]), (cited,), (AddField(field),))


@FAMILY.rule(
    "form-of-item-blank",
    "info",
    title=Text("Form of item left blank"),
    reason=Text(
        "A blank form of item means neither electronic nor microform, so systems that read 008 take the resource for "
        "print."
    ),
    clause="MARC 21 008/23, 008/29",
    fails=_BOOK_008 + _ONLINE,
    passes=_ONLINE_008 + _ONLINE,
)
def form_of_item_blank(case: Case) -> Iterator[Fault]:
    if any(flaw.spot.tag in ("008", "LDR") for flaw in case.evidence.flaws) or not (sole := _sole_medium(case)):
        return
    for claim in case.evidence.claims:
        blank = (claim.witness, claim.topic, claim.value) == ("008", "form", " ")
        if blank and claim.spot.position and (letter := form_of_item(*sole).strip()):
            stated = [*case.stated["carrier"], *case.stated["media"]][0]
            message = Text("{tag} says {says}, but {place} is blank.").format(
                tag=stated.field.tag, says=stated.says, place=claim.spot
            )
            remedy = Text("Set {place} to {code}.").format(place=claim.spot, code=letter)
            edit = SetPosition("008", 0, claim.spot.position, letter)
            yield Fault("008", message, remedy, (*cite([claim]), stated.citation), (edit,))
