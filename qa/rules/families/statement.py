"""The Area 0 statement: its punctuation, and the choice and order of its terms."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.edits import AddField, Edit
from qa.marc.record import Field
from qa.rules.case import Case
from qa.rules.families.field_form import mend
from qa.rules.phrases import quoted
from qa.rules.proposals import shown
from qa.rules.rule import Family, Fault
from qa.vocab.fields import fields_from_statement
from qa.vocab.statement import Statement
from qa.vocab.terms import fold

FAMILY = Family[Case](
    "statement",
    Text("Area 0 statement"),
    applies=lambda case: case.area0_fields,
)


@FAMILY.rule(
    "statement-punctuation",
    "warning",
    title=Text("Punctuation of the statement"),
    reason=Text(
        "Qualifiers follow their form in parentheses, parted by a space, a semicolon and a space. The marks between "
        "forms and before the media type are not keyed: the catalogue supplies them."
    ),
    clause="ISBD Area 0 (2009), punctuation A-E",
    fails=r"=336  \\$aTexto(visual, táctil)$2isbdcontent",
    passes=r"=336  \\$aTexto (visual ; táctil)$2isbdcontent",
)
def statement_punctuation(case: Case) -> Iterator[Fault]:
    for field in case.area0_fields:
        for term in field.terms:
            if (
                term.parsed
                and term.known
                and not term.alias
                and any(f.kind == "punctuation" for f in term.parsed.faults)
            ):
                message = Text("{tag} $a {found} is punctuated {right}.").format(
                    tag=field.tag, found=quoted(term.text), right=quoted(term.parsed.corrected)
                )
                fault = mend(field, message, "a", field.with_values({term.at: term.parsed.corrected}))
                only_stray = term.text.strip(" .,;:") == term.parsed.corrected
                yield fault._replace(severity="info") if only_stray else fault


@FAMILY.rule(
    "statement-in-one-subfield",
    "warning",
    title=Text("A whole statement in 336"),
    reason=Text(
        "336 holds the content form and 337 the media type. A filter on 337 misses a medium that is keyed into 336."
    ),
    clause="BNE Área 0 (2016), Campo 336, Campo 337",
    fails=r"=336  \\$aTexto (visual) : sin mediación$2isbdcontent",
    passes=r"""
        =336  \\$aTexto (visual)$2isbdcontent
        =337  \\$asin mediación$2isbdmedia""",
)
def statement_in_one_subfield(case: Case) -> Iterator[Fault]:
    for field in case.tagged("336"):
        parsed = [term.parsed for term in field.terms if term.parsed]
        if not field.defect and any(each.statement.media for each in parsed):
            statement = Statement(tuple(group for each in parsed for group in each.statement.groups))
            (_, first), *others = fields_from_statement(statement, case.language)
            kept = [subfield for subfield in field.field.subfields if subfield[0] not in "a2"]
            added = (Field(tag, "  ", subfields) for tag, subfields in others if tag == "336" or not case.tagged("337"))
            edits: tuple[Edit, ...] = (field.with_subfields((*kept, *first)), *map(AddField, added))
            message = Text("336 $a holds the media type too, which belongs in 337.")
            yield Fault("336", message, shown(edits), (field.cite("a"),), edits)


@FAMILY.rule(
    "form-order",
    "info",
    title=Text("Order of the content forms"),
    reason=Text("Forms that share a medium are given in alphabetical order. The order of the media is free."),
    clause="ISBD 0.1",
    fails=r"=336  \\$aTexto (visual)$aImagen (fija ; bidimensional ; visual)$2isbdcontent",
    passes=r"=336  \\$aImagen (fija ; bidimensional ; visual)$aTexto (visual)$2isbdcontent",
)
def form_order(case: Case) -> Iterator[Fault]:
    for field in case.area0_fields:
        texts = [term.text for term in field.terms]
        ordered = sorted(texts, key=lambda text: fold(text.partition("(")[0]))
        if field.tag == "336" and not field.defect and ordered != texts:
            message = Text("The content forms in 336 are not in alphabetical order.")
            edit = field.with_values({term.at: text for term, text in zip(field.terms, ordered, strict=True)})
            yield mend(field, message, "a", edit, safe=False)


@FAMILY.rule(
    "multiple-for-fewer-than-three",
    "warning",
    title=Text('"Multiple" for fewer than three'),
    reason=Text(
        '"Multiple content forms" and "multiple media" stand for three or more, in place of naming them. One or two '
        "are named. The rule is silent on kits, archives and computer files, whose parts the record need not list."
    ),
    clause="ISBD 0.1, 0.2",
    fails=r"""
        =300  \\$a120 p. ;$c24 cm +$e1 CD-ROM
        =336  \\$aText (visual)$2isbdcontent
        =337  \\$amultiple media$2isbdmedia""",
    passes=r"""
        =LDR  00000nom a2200000 i 4500
        =336  \\$aMultiple content forms$2isbdcontent
        =337  \\$amultiple media$2isbdmedia""",
)
def multiple_for_fewer_than_three(case: Case) -> Iterator[Fault]:
    if case.evidence.kind in ("o", "p", "m"):
        return
    parts = case.evidence.inferred.components
    for field in case.area0_fields:
        statements = [term.parsed.statement for term in field.terms if term.parsed]
        terms = {term for each in statements for term in (*each.media, *(content.form for content in each.contents))}
        shown_parts = {part.content if field.tag == "336" else part.media for part in parts}
        if terms & {"multiple content forms", "multiple media"} and len(shown_parts) < 3:
            message = Text('{tag} says "multiple", which is for three or more, but the record shows fewer.').format(
                tag=field.tag
            )
            remedy = Text("Name each of them instead.")
            yield Fault(field.tag, message, remedy, (field.cite("a"),))
