"""The fields that a fix proposes, in the record's own vocabulary and language."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import count

from qa.evidence.model import Aspect, Component
from qa.language import Text
from qa.marc.edits import AddField, Edit, ReplaceField
from qa.marc.record import Field
from qa.rules.case import Case, Stated
from qa.rules.phrases import plain
from qa.vocab.crosswalk import content_to_isbd, content_to_rda, media_to_isbd, statement_of
from qa.vocab.fields import Subfields, fields_from_statement, rda_subfields
from qa.vocab.materials import materials_of
from qa.vocab.sources import source_code
from qa.vocab.statement import Content, Edition, Group, Statement, qualifier_label
from qa.vocab.terms import code_of, label
from qa.vocab.unimarc_codes import write_181, write_182

TAGS: dict[Aspect, str] = {"content": "336", "media": "337", "carrier": "338"}
UNIMARC_TAGS: dict[Aspect, str] = {"content": "181", "media": "182", "carrier": "183"}
NO_TERMS = Text(
    "The language of cataloguing is not known, or area0 has no terms in it. Give it in 040 $b or in the profile."
)
_BLANK = "  "


def tag_of(case: Case, aspect: Aspect) -> str:
    return (TAGS if case.is_marc21 else UNIMARC_TAGS)[aspect]


def shown(edits: Iterable[Edit]) -> Text:
    """The fields that the edits write, as a remedy."""
    fields = (edit.field for edit in edits if isinstance(edit, AddField | ReplaceField))
    return plain("; ".join(dict.fromkeys(map(printed, fields))))


@lru_cache(maxsize=1024)
def printed(field: Field) -> str:
    """With # for the blanks in UNIMARC's coded subfields, where they count."""
    if field.tag == "181":
        field = field._replace(subfields=tuple((code, text.replace(" ", "#")) for code, text in field.subfields))
    return str(field)


def edition(case: Case) -> Edition:
    return 2009 if case.profile.edition == "2009" else 2011


def _rda_subfields(case: Case, aspect: Aspect, code: str) -> Subfields:
    """A code alone is valid, and better than a term in a language that the catalogue does not use."""
    subfields = rda_subfields(TAGS[aspect], code, case.language)
    return subfields if case.can_word(aspect, code) or not code_of(aspect, code) else subfields[1:]


def rda_field(case: Case, aspect: Aspect, code: str) -> Field:
    if case.is_marc21:
        return Field(TAGS[aspect], _BLANK, _rda_subfields(case, aspect, code))
    subfield = "a" if aspect == "carrier" else "c"
    return Field(UNIMARC_TAGS[aspect], _BLANK, ((subfield, code), ("2", source_code(TAGS[aspect], "rda"))))


def new_fields(case: Case, aspect: Aspect) -> list[Field]:
    """The fields for an aspect that the record does not state, from what the other witnesses add up to."""
    outcome = case.evidence.outcome
    if case.vocabulary == "rda" or aspect == "carrier":
        return [rda_field(case, aspect, code) for code in outcome.codes(aspect) if code_of(aspect, code)]
    parts: list[Component] = [part for part in outcome.components if not part.accompanying]
    statement = statement_of(((part.content, part.media) for part in parts), case.evidence.kind).sorted(case.language)
    if case.is_marc21:
        if case.profile.vocabulary == "bne" and statement.groups[1:] and not case.fields:
            carriers, kind = outcome.codes("carrier"), case.evidence.kind
            named = (
                g._replace(materials=materials_of(g.media, carriers, kind, case.language)) for g in statement.groups
            )
            statement = Statement(tuple(named))
        written = fields_from_statement(statement, case.language, edition(case))
        return [Field(tag, _BLANK, subfields) for tag, subfields in written if tag == TAGS[aspect]]
    return [
        Field(UNIMARC_TAGS[aspect], _BLANK, (*((("6", f"z{number:02}"),) if statement.groups[1:] else ()), *subfields))
        for number, group in zip(count(1), statement.groups)
        for subfields in _coded(group, aspect)
    ]


def _coded(group: Group, aspect: Aspect) -> list[Subfields]:
    if aspect == "content":
        return [tuple(zip("ab", write_181(content), strict=True)) for content in group.contents]
    return [(("a", write_182(group.media)),)] if group.media else []


def replacing(case: Case, aspect: Aspect, wrong: Collection[str], right: str) -> tuple[Edit, ...]:
    """Put one code in place of others, in every field that states them."""
    return tuple(
        restated(case, stated, list(dict.fromkeys(right if code in wrong else code for code in stated.codes)))
        for stated in case.stated[aspect]
        if any(code in wrong for code in stated.codes)
    )


def restated(case: Case, stated: Stated, codes: Sequence[str]) -> ReplaceField:
    """The field with other terms. Its $2, $3 and links stay where they are."""
    field = stated.field
    if case.is_marc21:
        old = "ab01"
    else:
        old = "ab" if stated.vocabulary == "isbd" and stated.aspect == "content" else stated.subfield
    new = [subfield for code in codes for subfield in _subfields(case, stated, code)]
    start = next((at for at, (code, _) in enumerate(field.subfields) if code in old), 0)
    kept = [subfield for subfield in field.subfields if subfield[0] not in old]
    return ReplaceField(field.tag, stated.occurrence, field._replace(subfields=(*kept[:start], *new, *kept[start:])))


def _subfields(case: Case, stated: Stated, code: str) -> Subfields:
    tag, language = stated.field.tag, case.language
    if stated.vocabulary == "rda":
        return _rda_subfields(case, stated.aspect, code)[:-1] if case.is_marc21 else ((stated.subfield, code),)
    if stated.aspect == "media":
        term = media_to_isbd(code).value
        return ((stated.subfield or "a", write_182(term) if tag == "182" else label("media_type", term, language)),)
    kept = next((content for content in stated.contents if content_to_rda(content).value == code), None)
    content = kept or content_to_isbd(code, case.evidence.kind).value or Content("other content form")
    if tag == "181":
        return tuple(zip("ab", write_181(content), strict=True))
    if tag == "203":
        qualifiers = (("b", qualifier_label(qualifier, content.form, language)) for qualifier in content.qualifiers)
        return (("a", Content(content.form).write(language)), *qualifiers)
    return (("a", content.write(language, edition(case))),)
