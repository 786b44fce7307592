"""Whether content, media and carrier are recorded at all."""

from collections.abc import Iterator
from functools import lru_cache

from qa.evidence.model import ASPECTS, Aspect
from qa.language import Text, series, verbatim
from qa.marc.edits import AddField
from qa.rules.case import Case
from qa.rules.dispute import can_carry, settle
from qa.rules.families.agreement import is_at_odds
from qa.rules.phrases import cite, listed, sentences
from qa.rules.proposals import NO_TERMS, TAGS, new_fields, shown, tag_of
from qa.rules.rule import Family, Fault
from qa.vocab.marc_codes import media_of_carrier
from qa.vocab.terms import ListName

FAMILY = Family[Case]("presence", Text("Fields required"))
_COMPONENT_PARTS = ("a", "b", "d")
_SAMPLE_TERM: dict[str, tuple[ListName, str]] = {"rda": ("content", "txt"), "isbd": ("form", "text")}
_NOR = Text("or", context="between the fields that a record lacks")


@lru_cache(maxsize=1)
def _absent(case: Case) -> list[Aspect]:
    """The aspects that the record should state, in its own vocabulary, and does not."""
    tags = {field.tag for field in case.evidence.fields}
    if "203" in tags:
        tags |= {"181", "182"}
    if any(term.parsed and term.parsed.statement.media for field in case.area0_fields for term in field.terms):
        tags.add("337")
    if case.profile.edition == "2009" and case.evidence.outcome.codes("media") in ((), ("n",)) and case.forms:
        tags |= {"337", "182"}
    wants_carrier = "338" in case.profile.required or (case.is_marc21 and case.vocabulary == "rda")
    if case.evidence.level in _COMPONENT_PARTS or not wants_carrier:
        tags |= {"338", "183"}
    return [aspect for aspect in ASPECTS if tag_of(case, aspect) not in tags]


def _demanded_by(case: Case, absent: list[Aspect]) -> Text | None:
    profile = case.profile
    mediated = (
        profile.edition == "2009" and "media" in absent and case.evidence.outcome.codes("media") not in ((), ("n",))
    )
    if mediated or any(TAGS[aspect] in profile.required for aspect in absent):
        return Text("The profile {name} requires").format(name=profile.name)
    if profile.vocabulary == "auto" and case.is_marc21 and "rda" in case.evidence.conventions:
        return Text("040 $e says RDA, which calls for")
    return None


def _supply(case: Case, absent: list[Aspect], message: Text) -> Fault:
    """What is sure is added first; the next check then proposes the rest for a cataloguer to confirm."""
    outcome = case.evidence.outcome
    proposed = {aspect: fields for aspect in absent if (fields := new_fields(case, aspect))}
    sure = [aspect for aspect in proposed if outcome.confidence_in(aspect) == "high"] if _is_coherent(case) else []
    if case.vocabulary == "isbd" and not {"content", "media"}.intersection(absent) <= set(sure):
        sure = []  # half a statement would mislead: a form alone reads as unmediated
    if case.vocabulary == "isbd" and case.is_marc21 and not case.can_word(*_SAMPLE_TERM["isbd"]):
        sure = []  # Area 0 has no codes to stand in for its terms
    edits = tuple(AddField(field) for aspect in sure or proposed for field in proposed[aspect])
    remedy = shown(AddField(field) for fields in proposed.values() for field in fields)
    if doubtful := [tag_of(case, aspect) for aspect in absent if aspect not in sure]:
        check = Text("Confirm {tags} from the item.")
        if not proposed:
            check = Text("Add {tags} from the item.")
        check = check.format(tags=listed(doubtful))
        remedy = sentences(remedy, verbatim("—"), check) if proposed else check
    if proposed and case.is_marc21 and not case.can_word(*_SAMPLE_TERM[case.vocabulary]):
        remedy = sentences(remedy, verbatim("—"), NO_TERMS)
    support = (claim for aspect in absent for value in outcome.values(aspect) for claim in value.support)
    return Fault(tag_of(case, absent[0]), message, remedy, cite(support), edits, safe=bool(sure))


def _is_coherent(case: Case) -> bool:
    """Whether new fields would agree with those that are there, and with every firm code."""
    evidence, outcome = case.evidence, case.evidence.outcome
    present = {recorded.aspect for recorded in evidence.recorded}
    if settle(case) or is_at_odds(case):
        return False
    if any(set(case.codes[aspect]) != set(outcome.codes(aspect)) for aspect in present):
        return False
    content, media = outcome.codes("content"), outcome.codes("media")
    if any(media_of_carrier(carrier) not in media for carrier in outcome.codes("carrier")):
        return False
    if media and not all(any(can_carry(medium, code) for medium in media) for code in content):
        return False
    coded = [*evidence.said_by("008"), *(evidence.said_by("leader") if evidence.kind != "m" else ())]
    if any(claim.content and not set(claim.content) & set(content) for claim in coded):
        return False
    return settle(case.as_inferred) is None


@FAMILY.rule(
    "field-missing",
    "warning",
    concerns="patrons",
    title=Text("Required field missing"),
    reason=Text(
        "The profile, or the record's own 040 $e, calls for the field. A component part needs no carrier, and nor "
        "does a record in Area 0's terms."
    ),
    clause="RDA 3.2, 6.9; ISBD 0.1, 0.2",
    fails=r"""
        =040  \\$beng$erda
        =300  \\$a212 pages
        =336  \\$atext$btxt$2rdacontent
        =337  \\$aunmediated$bn$2rdamedia""",
    passes=r"""
        =040  \\$beng$erda
        =336  \\$atext$btxt$2rdacontent
        =337  \\$aunmediated$bn$2rdamedia
        =338  \\$avolume$bnc$2rdacarrier""",
)
def field_missing(case: Case) -> Iterator[Fault]:
    if (absent := _absent(case)) and (demand := _demanded_by(case, absent)):
        tags = [tag_of(case, aspect) for aspect in absent]
        message = Text("{demand} {tags}, but the record lacks {them}.")
        them = Text("them") if tags[1:] else Text("it")
        yield _supply(case, absent, message.format(demand=demand, tags=listed(tags), them=them))


@FAMILY.rule(
    "field-not-recorded",
    "info",
    concerns="patrons",
    title=Text("Content, media or carrier not recorded"),
    reason=Text(
        "Records made before RDA and Area 0 lack these fields, and are not wrong. area0 infers their facets from the "
        "coded data and the description, and can write the fields where it is sure."
    ),
    clause="MARC 21 336-338",
    fails=r"=300  \\$a212 p. ;$c23 cm.",
    passes=r"""
        =336  \\$aText (visual)$2isbdcontent
        =337  \\$aunmediated$2isbdmedia""",
)
def field_not_recorded(case: Case) -> Iterator[Fault]:
    if (absent := _absent(case)) and not _demanded_by(case, absent):
        tags = [tag_of(case, aspect) for aspect in absent]
        message = Text("The record has no {fields}.").format(fields=series(_NOR, *tags))
        yield _supply(case, absent, message)
