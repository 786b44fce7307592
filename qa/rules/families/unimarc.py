"""UNIMARC's 181, 182, 183 and 203 in themselves. The other families hold them against the leader and coded fields."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.edits import ReplaceField
from qa.rules.case import Case, Stated
from qa.rules.families.field_form import duplicate, empty
from qa.rules.finding import Citation
from qa.rules.phrases import LISTS, listed, quoted, sentences
from qa.rules.proposals import TAGS, restated, shown
from qa.rules.rule import Family, Fault
from qa.rules.type_field import intended_source
from qa.rules.unimarc_field import ASPECT_OF, Said, UnimarcField, disagreements
from qa.vocab.sources import source_code
from qa.vocab.terms import fold, nearest

FAMILY = Family[Case]("unimarc", Text("UNIMARC"), format="unimarc", applies=lambda case: case.unimarc)
_CLAUSE = "UNIMARC 181-183, 203"
_TEXT = r"=181  \0$6z01$ai $bxxxe  "


@FAMILY.rule(
    "unimarc-code-unknown",
    "error",
    concerns="patrons",
    title=Text("Unknown code or term"),
    reason=Text(
        "181 and 182 take Area 0's codes in $a and $b and RDA's in $c, 183 takes a carrier code, and 203 takes "
        "Area 0's terms. The letters of $a are not those of $c."
    ),
    clause=_CLAUSE,
    fails=r"=182  \0$av",
    passes=r"=182  \0$an",
)
def unimarc_code_unknown(case: Case) -> Iterator[Fault]:
    for coded in case.unimarc:
        tag = coded.field.tag
        for subfield, text, list_name, position in coded.unknown[:1]:
            cited = Citation(tag, quoted(text), coded.occurrence, subfield, position)
            message = Text("{place} {text} stands for no {list}.")
            message = message.format(place=cited.source, text=quoted(text), list=LISTS[list_name])
            remedy = Text("Choose from the list.")
            if tag == "203" and (close := nearest(list_name, text, case.language)):
                hint = Text("The nearest term is {term}.")
                remedy = sentences(remedy, hint.format(term=quoted(close.spelling("", case.language))))
            # Agencies word 203 in their own translations, which IFLA does not always publish.
            national = tag == "203" and case.cataloguing_language not in ("en", "es")
            yield Fault(tag, message, remedy, (cited,), severity="warning" if national else None)


@FAMILY.rule(
    "unimarc-field-empty",
    "error",
    concerns="patrons",
    title=Text("Field without a code"),
    reason=Text("A 181, 182, 183 or 203 with neither $a nor $c says nothing."),
    clause=_CLAUSE,
    fails=r"=182  \\$6z01$2rdamedia",
    passes=r"=182  \\$6z01$cn$2rdamedia",
)
def unimarc_field_empty(case: Case) -> Iterator[Fault]:
    for field, occurrence, *_ in case.unimarc:
        if not any(map(fold, field.values("ac"))):
            message = Text("{tag} has neither $a nor $c.")
            yield empty(field, occurrence, message.format(tag=field.tag))


@FAMILY.rule(
    "unimarc-source",
    "error",
    title=Text("Wrong or missing $2"),
    reason=Text(
        "An RDA code names its list in $2: rdacontent in 181, rdamedia in 182, rdacarrier in 183. A missing $2 is a "
        "warning."
    ),
    clause=f"{_CLAUSE} $2",
    fails=r"=183  \\$anc$2rdamedia",
    passes=r"=183  \\$anc$2rdacarrier",
)
def unimarc_source(case: Case) -> Iterator[Fault]:
    for field, occurrence, _, said, unknown in case.unimarc:
        if not any(each.vocabulary == "rda" for each in said):
            continue
        tag, found = TAGS[ASPECT_OF[field.tag]], field.first("2")
        source, right = intended_source(found), source_code(tag, "rda")
        if source and (source.tag, source.vocabulary) == (tag, "rda"):
            continue
        kept = tuple(subfield for subfield in field.subfields if subfield[0] != "2")
        edit = ReplaceField(field.tag, occurrence, field._replace(subfields=(*kept, ("2", right))))
        message = Text("{tag} has no $2; its source is {right}.")
        if source:
            message = Text("{tag} has $2 {found}; its own source is {right}.")
        yield Fault(
            field.tag,
            message.format(tag=field.tag, found=found, right=right),
            shown([edit]),
            (Citation(field.tag, quoted(found), occurrence, "2" if source else ""),),
            (edit,),
            safe=not unknown,
            severity=None if source else "warning",
        )


def _stated(coded: UnimarcField, said: Said) -> Stated:
    return Stated(coded.field, coded.occurrence, said.subfield, said.vocabulary, said.aspect, said.codes, said.contents)


@FAMILY.rule(
    "unimarc-fields-disagree",
    "error",
    concerns="patrons",
    title=Text("181, 182 and 203 disagree"),
    reason=Text(
        "Area 0's codes, RDA's codes and the words of 203 say the same thing three ways. Fields are compared within "
        "their $6 group where both sides use the same groups, and as a whole otherwise."
    ),
    clause=_CLAUSE,
    fails=_TEXT + "\n" + r"=181  \\$6z01$cprm$2rdacontent",
    passes=_TEXT + "\n" + r"=181  \\$6z01$ctxt$2rdacontent",
)
def unimarc_fields_disagree(case: Case) -> Iterator[Fault]:
    for aspect, first, second in disagreements(tuple(case.unimarc)):
        inferred = set(case.evidence.inferred.codes(aspect))
        right, wrong = sorted((_stated(*first), _stated(*second)), key=lambda side: not inferred & set(side.codes))
        message = Text("{one} says {first}, but {other} says {second}.")
        message = message.format(
            one=wrong.citation.source, first=wrong.says, other=right.citation.source, second=right.says
        )
        edits = (restated(case, wrong, right.codes),)
        yield Fault(wrong.field.tag, message, shown(edits), (wrong.citation, right.citation), edits)


@FAMILY.rule(
    "unimarc-link-unpaired",
    "warning",
    title=Text("A $6 group without its 181 or 182"),
    reason=Text("$6 ties each content form to its media type, so every group needs both a 181 and a 182."),
    clause=f"{_CLAUSE} $6",
    fails=_TEXT + "\n" + r"=182  \0$6z02$an",
    passes=_TEXT + "\n" + r"=182  \0$6z01$an",
)
def unimarc_link_unpaired(case: Case) -> Iterator[Fault]:
    links = {
        tag: {link for coded in case.unimarc if coded.field.tag == tag for link in coded.links or ("",)}
        for tag in ("181", "182")
    }
    if not all(links.values()) or any("" in each for each in links.values()):
        return
    if lone := [coded for coded in case.unimarc if not links["181"] & links["182"] >= set(coded.links)]:
        message = Text("Not every $6 group has both a 181 and a 182: see {links}.").format(
            links=listed(coded.field.first("6").strip() for coded in lone)
        )
        remedy = Text("Give the fields of one part the same $6, or add the field that is missing.")
        cited = tuple(Citation(c.field.tag, quoted(c.field.first("6")), c.occurrence, "6") for c in lone)
        yield Fault(lone[0].field.tag, message, remedy, cited)


@FAMILY.rule(
    "unimarc-field-duplicated",
    "warning",
    title=Text("Field duplicated"),
    reason=Text("A field that repeats another in the same $6 group adds nothing."),
    clause=_CLAUSE,
    fails=f"{_TEXT}\n{_TEXT}",
    passes=_TEXT,
)
def unimarc_field_duplicated(case: Case) -> Iterator[Fault]:
    for at, (field, occurrence, *_) in enumerate(case.unimarc):
        if any(earlier.field == field for earlier in case.unimarc[:at]):
            yield duplicate(field, occurrence)
