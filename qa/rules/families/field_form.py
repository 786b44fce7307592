"""The form of 336, 337 and 338, whatever they say."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.edits import RemoveField, ReplaceField
from qa.marc.record import Field
from qa.rules.case import Case
from qa.rules.finding import Citation
from qa.rules.phrases import listed, plain, quoted
from qa.rules.proposals import shown
from qa.rules.rule import Family, Fault
from qa.rules.type_field import TypeField
from qa.vocab.sources import read_source, source_code
from qa.vocab.terms import find_code, fold

FAMILY = Family[Case]("field-form", Text("Field form"), applies=lambda case: case.has_fields_to_judge)
_CLAUSE = "MARC 21 336-338"
# $9 is left to local use throughout MARC 21.
_DEFINED = frozenset("ab01236789")
_NOT_REPEATABLE = frozenset("236")
_NO_SOURCE = Text("{tags} has no $2 to name its list.")
_NO_SOURCES = Text("{tags} have no $2 to name their lists.")
_STRAY = Text("There is stray punctuation or spacing in {tags}.")


def mend(field: TypeField, message: Text, code: str, edit: ReplaceField, *, safe: bool = True) -> Fault:
    """A fault in one subfield, with the field as it should be."""
    return Fault(field.tag, message, shown([edit]), (field.cite(code),), (edit,), safe)


def mend_all(mends: list[tuple[TypeField, str, ReplaceField]], one: Text, several: Text) -> Iterator[Fault]:
    """A habit of the library or its system shows in all three fields at once, and is one fault.

    Each mend is a field, the subfield to cite and the edit. The messages name the {tags}.
    """
    if mends:
        tags = list(dict.fromkeys(field.tag for field, _, _ in mends))
        edits = tuple(edit for _, _, edit in mends)
        message = (several if tags[1:] else one).format(tags=listed(tags))
        yield Fault(tags[0], message, shown(edits), tuple(field.cite(code) for field, code, _ in mends), edits, True)


def duplicate(field: Field, occurrence: int) -> Fault:
    message = Text("{field} is given twice.").format(field=field)
    remedy = Text("Delete the second {tag}.").format(tag=field.tag)
    cited = Citation(field.tag, plain(field), occurrence)
    return Fault(field.tag, message, remedy, (cited,), (RemoveField(field.tag, occurrence),), safe=True)


def empty(field: Field, occurrence: int, message: Text) -> Fault:
    remedy = Text("Fill in the field, or delete it.")
    cited = Citation(field.tag, plain(field), occurrence)
    return Fault(field.tag, message, remedy, (cited,), (RemoveField(field.tag, occurrence),))


def _right_source(field: TypeField) -> str:
    return source_code(field.tag, field.vocabulary or "rda")


def _with_source(field: TypeField, source: str) -> ReplaceField:
    subfields = list(field.field.subfields)
    if (at := next((at for at, (code, _) in enumerate(subfields) if code == "2"), None)) is not None:
        return field.with_values({at: source})
    subfields.insert(1 + max(at for at, (code, _) in enumerate(subfields) if code in "ab01"), ("2", source))
    return field.with_subfields(subfields)


@FAMILY.rule(
    "indicator-not-blank",
    "warning",
    title=Text("Indicator not blank"),
    reason=Text("Both indicators of 336, 337 and 338 are undefined, so they are left blank."),
    clause=_CLAUSE,
    fails=r"=336  1\$atext$btxt$2rdacontent",
    passes=r"=336  \\$atext$btxt$2rdacontent",
)
def indicator_not_blank(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if field.field.indicators.strip(" #\\|"):
            found = quoted(field.field.indicators.replace(" ", "#"))
            message = Text("{tag} has the indicators {found}; both should be blank.").format(tag=field.tag, found=found)
            edits = (ReplaceField(field.tag, field.occurrence, field.field._replace(indicators="  ")),)
            yield Fault(field.tag, message, shown(edits), (Citation(field.tag, found, field.occurrence),), edits)


@FAMILY.rule(
    "subfield-undefined",
    "warning",
    title=Text("Undefined subfield"),
    reason=Text(
        "336, 337 and 338 take $a, $b, $0, $1, $2, $3, $6, $7 and $8, and a local $9. Systems ignore anything else."
    ),
    clause=_CLAUSE,
    fails=r"=338  \\$avolume$nc$2rdacarrier",
    passes=r"=338  \\$avolume$bnc$2rdacarrier$3booklet",
)
def subfield_undefined(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if undefined := [code for code, _ in field.field.subfields if code not in _DEFINED]:
            message = Text("{tag} does not define {codes}.")
            edit = field.with_subfields(filter(None, (_defined(field, *each) for each in field.field.subfields)))
            codes = listed(f"${code}" for code in undefined)
            yield mend(field, message.format(tag=field.tag, codes=codes), undefined[0], edit, safe=False)


def _defined(field: TypeField, code: str, value: str) -> tuple[str, str] | None:
    """A code under the wrong letter, or with no letter before it (`$nc`), goes to $b."""
    if code in _DEFINED:
        return code, value
    if code.lower() in _DEFINED:
        return code.lower(), value
    key = find_code(field.list_name, code + value) or find_code(field.list_name, value)
    return ("b", key) if key and not field.codes else None


def has_undefined_subfield(field: TypeField) -> bool:
    return any(code not in _DEFINED for code, _ in field.field.subfields)


@FAMILY.rule(
    "subfield-repeated",
    "warning",
    title=Text("Subfield repeated"),
    reason=Text("$2, $3 and $6 are not repeatable, and a term or code needs giving only once in a field."),
    clause=_CLAUSE,
    fails=r"=336  \\$atext$btxt$2rdacontent$btxt$2rdacontent",
    passes=r"=336  \\$atext$btxt$astill image$bsti$2rdacontent",
)
def subfield_repeated(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        subfields = field.field.subfields
        if len({code for code, _ in subfields}) == len(subfields):
            continue
        kept: dict[tuple[str, str], tuple[str, str]] = {}
        repeated, alike = [], True
        for code, value in subfields:
            key = (code, "" if code in _NOT_REPEATABLE else fold(value))
            if key in kept:
                repeated.append(code)
                alike = alike and fold(kept[key][1]) == fold(value)
            kept.setdefault(key, (code, value))
        if repeated:
            message = Text("{tag} repeats {codes}.")
            message = message.format(tag=field.tag, codes=listed(f"${code}" for code in repeated))
            yield mend(field, message, repeated[0], field.with_subfields(kept.values()), safe=alike)


@FAMILY.rule(
    "field-empty",
    "error",
    concerns="patrons",
    title=Text("Neither term nor code"),
    reason=Text("A 336, 337 or 338 with neither $a nor $b says nothing. It is usually left over from a template."),
    clause=_CLAUSE,
    fails=r"=337  \\$2rdamedia",
    passes=r"=337  \\$bn$2rdamedia",
)
def field_empty(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if field.defect == "empty":
            message = Text("{tag} has neither a term in $a nor a code in $b.")
            yield empty(field.field, field.occurrence, message.format(tag=field.tag))


@FAMILY.rule(
    "source-missing",
    "warning",
    title=Text("No source in $2"),
    reason=Text("$2 names the list that a term or code comes from. Without it, a system cannot tell RDA from ISBD."),
    clause=f"{_CLAUSE} $2",
    fails=r"=336  \\$atext$btxt",
    passes=r"=336  \\$atext$btxt$2rdacontent",
)
def source_missing(case: Case) -> Iterator[Fault]:
    mends = [
        (field, "a" if field.terms else "b", _with_source(field, _right_source(field)))
        for field in case.fields
        if not field.defect and (field.terms or field.codes) and not fold(field.field.first("2"))
    ]
    return mend_all(mends, _NO_SOURCE, _NO_SOURCES)


@FAMILY.rule(
    "source-of-another-field",
    "error",
    title=Text("The $2 of another field"),
    reason=Text("Each field has its own list: content types in 336, media types in 337, carrier types in 338."),
    clause=f"{_CLAUSE} $2",
    fails=r"=337  \\$aunmediated$bn$2rdacontent",
    passes=r"=337  \\$aunmediated$bn$2rdamedia",
)
def source_of_another_field(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if field.source and field.source.tag != field.tag and field.defect not in ("empty", "another-list"):
            right = _right_source(field)
            message = Text("{tag} has $2 {found}, which belongs in {other}; its own source is {right}.").format(
                tag=field.tag, found=field.source.code, other=field.source.tag, right=right
            )
            yield mend(field, message, "2", _with_source(field, right), safe=not field.defect)


@FAMILY.rule(
    "source-misspelt",
    "warning",
    title=Text("Misspelt source in $2"),
    reason=Text("Systems match $2 letter for letter, and pass over a field whose source they do not know."),
    clause=f"{_CLAUSE} $2",
    fails=r"=338  \\$avolume$bnc$2rdacarier",
    passes=r"=338  \\$avolume$bnc$2rdacarrier",
)
def source_misspelt(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        written = field.field.first("2")
        if not fold(written) or not field.vocabulary or (field.source and field.source.tag != field.tag):
            continue
        right = source.spelling if (source := read_source(written)) else _right_source(field)
        if bare(written) != right:
            message = Text("{tag} $2 {found} should be {right}.")
            message = message.format(tag=field.tag, found=quoted(written), right=quoted(right))
            yield mend(field, message, "2", _with_source(field, right), safe=not field.defect)


def bare(value: str) -> str:
    return value.strip(" \t\u00a0.,;:/[]")


@FAMILY.rule(
    "stray-punctuation",
    "info",
    title=Text("Stray punctuation"),
    reason=Text(
        "Terms, codes and sources stand bare. With a full stop after it, a term becomes a second value in a facet."
    ),
    clause=_CLAUSE,
    fails=r"=336  \\$atext$btxt$2rdacontent.",
    passes=r"=336  \\$atext$btxt$2rdacontent",
)
def stray_punctuation(case: Case) -> Iterator[Fault]:
    mends = []
    for field in case.fields:
        judged = {"rda": "ab2", "isbd": "2", None: ""}[field.vocabulary]
        subfields = field.field.subfields
        stray = {at: bare(text) for at, (code, text) in enumerate(subfields) if code in judged and bare(text) != text}
        if stray and field.defect != "empty":
            mends.append((field, subfields[min(stray)][0], field.with_values(stray)))
    return mend_all(mends, _STRAY, _STRAY)


@FAMILY.rule(
    "field-duplicated",
    "warning",
    title=Text("Field duplicated"),
    reason=Text(
        "A field that repeats another, for the same part, adds nothing. Area 0 fields may repeat to form pairs."
    ),
    clause=_CLAUSE,
    fails=r"""
        =336  \\$atext$btxt$2rdacontent
        =336  \\$atext$btxt$2rdacontent""",
    passes=r"""
        =338  \\$avideodisc$bvd$2rdacarrier$3DVD
        =338  \\$avideodisc$bvd$2rdacarrier$3Blu-ray""",
)
def field_duplicated(case: Case) -> Iterator[Fault]:
    seen = set()
    for field in case.fields:
        # A $8 of type p only says where the field came from.
        telling = [each for each in field.field.subfields if not (each[0] == "8" and each[1].endswith("\\p"))]
        key = (field.tag, *sorted((code, fold(value)) for code, value in telling))
        if key in seen and field.defect != "empty" and not _keeps_a_pair(case, field):
            yield duplicate(field.field, field.occurrence)
        seen.add(key)


def _keeps_a_pair(case: Case, field: TypeField) -> bool:
    """With several media, the order of Area 0's fields tells which form is on which."""
    media = {tuple(map(fold, other.field.values("a"))) for other in case.tagged("337")}
    return field.vocabulary == "isbd" and len(media) > 1
