"""How the Biblioteca Nacional de España records Area 0 in 336 and 337. A record in RDA's terms is not held to it."""

import re
from collections.abc import Iterator

from qa.language import Text
from qa.marc.edits import Edit, RemoveField
from qa.rules.case import Case
from qa.rules.families.statement import multiple_for_fewer_than_three
from qa.rules.finding import Citation
from qa.rules.phrases import listed, quoted
from qa.rules.proposals import shown
from qa.rules.rule import Family, Fault
from qa.rules.type_field import TypeField
from qa.vocab.fields import statement_from_fields
from qa.vocab.materials import joined
from qa.vocab.sources import source_code
from qa.vocab.terms import fold, says_nothing

FAMILY = Family[Case]("bne", Text("BNE policy"), applies=lambda case: case.fields)
_POLICY = "BNE Área 0 (2016)"
_TWO_MEDIA = r"""
    =336  \\$3Impreso$aTexto (visual)$2isbdcontent
    =336  \\$3En línea$aTexto (visual)$2isbdcontent
    =337  \\$3Impreso$asin mediación$2isbdmedia
    =337  \\$3En línea$aelectrónico$2isbdmedia"""
_ONLINE_RESOURCE = re.compile(r"\b(r)ecursos? (?:electr[oó]nicos? )?en l[ií]nea", re.IGNORECASE)


def _sides(case: Case) -> tuple[list[TypeField], list[TypeField]]:
    """The 336s and the 337s, if all are understood and in ISBD's terms."""
    forms, media = case.tagged("336"), case.tagged("337")
    sound = all(field.vocabulary == "isbd" and not field.defect for field in (*forms, *media))
    return (forms, media) if sound and forms and media else ([], [])


def _terms(field: TypeField) -> tuple[str, ...]:
    return tuple(term.parsed.statement.write() for term in field.terms if term.parsed)


def _media(fields: list[TypeField]) -> set[str]:
    return {medium for field in fields for term in field.terms if term.parsed for medium in term.parsed.statement.media}


def _cited(fields: list[TypeField]) -> tuple[Citation, ...]:
    return tuple(field.cite("3" if field.part else "a") for field in fields)


def _is_unpaired(forms: list[TypeField], media: list[TypeField]) -> bool:
    if len(_media(media)) < 2:
        return False
    if any(len(_media([field])) > 1 for field in media):
        return True
    if all(field.part for field in (*forms, *media)):
        return {field.part for field in forms} != {field.part for field in media}
    in_order = sorted((*forms, *media), key=lambda field: field.tag)
    return len(forms) < len(media) or not statement_from_fields((f.tag, f.field.subfields) for f in in_order).paired


@FAMILY.rule(
    "bne-source",
    "warning",
    title=Text("Source other than isbdcontent and isbdmedia"),
    reason=Text(
        "An Area 0 statement takes both its halves from ISBD's lists. A record wholly in RDA's terms is accepted, "
        "since the BNE's catalogue holds both."
    ),
    clause=f"{_POLICY}, Área 0 en formato MARC 21",
    profile="bne",
    fails=r"""
        =336  \\$aTexto (visual)$2isbdcontent
        =337  \\$asin mediación$bn$2rdamedia""",
    passes=r"""
        =336  \\$aTexto (visual)$2isbdcontent
        =337  \\$asin mediación$2isbdmedia""",
)
def bne_source(case: Case) -> Iterator[Fault]:
    for tag in ("336", "337"):
        fields = case.tagged(tag)
        all_rda = not case.area0_fields and any(field.vocabulary == "rda" for field in fields)
        if (
            fields
            and not all_rda
            and not any(field.vocabulary == "isbd" for field in fields)
            and fields[0].field.first("2")
        ):
            values = {"tag": tag, "found": quoted(fields[0].field.first("2")), "right": source_code(tag, "isbd")}
            message = Text("{tag} has $2 {found}, where the BNE's Area 0 takes {right}.")
            remedy = Text("Give ISBD's term with $2 {right}; `area0 enrich --to bne` converts RDA's.")
            yield Fault(tag, message.format(**values), remedy.format(**values), (fields[0].cite("2"),))


@FAMILY.rule(
    "bne-forms-share-field",
    "warning",
    title=Text("Forms on one medium in several 336s"),
    reason=Text("Forms that share a medium repeat $a in one 336, so that the ISBD punctuation can be generated."),
    clause=f"{_POLICY}, Campo 336",
    profile="bne",
    fails=r"""
        =336  \\$aTexto (táctil)$2isbdcontent
        =336  \\$aTexto (visual)$2isbdcontent
        =337  \\$asin mediación$2isbdmedia""",
    passes=r"""
        =336  \\$aTexto (táctil)$aTexto (visual)$2isbdcontent
        =337  \\$asin mediación$2isbdmedia""",
)
def bne_forms_share_field(case: Case) -> Iterator[Fault]:
    forms, media = _sides(case)
    by_part: dict[str, list[TypeField]] = {}
    for field in forms:
        if field.part or len(_media(media)) == 1:
            by_part.setdefault(field.part, []).append(field)
    for first, *others in by_part.values():
        if any(_terms(other) != _terms(first) for other in others):
            terms = sorted({term.text for field in (first, *others) for term in field.terms}, key=fold)
            kept = [subfield for subfield in first.field.subfields if subfield[0] != "a"]
            at = first.terms[0].at
            edits: tuple[Edit, ...] = (
                first.with_subfields((*kept[:at], *(("a", term) for term in terms), *kept[at:])),
                *(RemoveField("336", other.occurrence) for other in others),
            )
            message = Text("Content forms on the same medium stand in several 336s; the BNE repeats $a in one.")
            yield Fault("336", message, shown(edits), _cited([first, *others]), edits)


@FAMILY.rule(
    "bne-media-unpaired",
    "warning",
    title=Text("Media not paired with their forms"),
    reason=Text(
        "With several media, the content form of each is always stated: one 336 and one 337 for each medium, paired "
        "by order or by $3."
    ),
    clause=f"{_POLICY}, Una o varias formas de contenido y varios medios",
    profile="bne",
    fails=r"""
        =336  \\$aTexto (visual)$2isbdcontent
        =337  \\$asin mediación$aelectrónico$2isbdmedia""",
    passes=_TWO_MEDIA,
)
def bne_media_unpaired(case: Case) -> Iterator[Fault]:
    forms, media = _sides(case)
    if _is_unpaired(forms, media):
        message = Text("There are several media, but 336 and 337 do not pair each with its content form.")
        remedy = Text("Give one 336 and one 337 for each medium, with the same $3.")
        yield Fault("337", message, remedy, _cited([*forms, *media]))


@FAMILY.rule(
    "bne-materials-missing",
    "warning",
    title=Text("Repeated fields without $3"),
    reason=Text(
        "When 336 and 337 repeat, the BNE names the material of each in $3, so that the area displays rightly."
    ),
    clause=f"{_POLICY}, Una o varias formas de contenido y varios medios",
    profile="bne",
    fails=re.sub(r"\$3[^$]+", "", _TWO_MEDIA),
    passes=_TWO_MEDIA,
)
def bne_materials_missing(case: Case) -> Iterator[Fault]:
    forms, media = _sides(case)
    unnamed = [field for field in (*forms, *media) if not field.part]
    if unnamed and len(_media(media)) > 1 and not _is_unpaired(forms, media):
        message = Text("336 and 337 repeat, but not all have a $3 to name their material.")
        remedy = Text("Begin each field with $3 and its material, such as Impreso, CD-ROM or En línea.")
        yield Fault(unnamed[0].tag, message, remedy, _cited(unnamed))


@FAMILY.rule(
    "bne-materials-not-grouped",
    "warning",
    title=Text("Like carriers in separate $3"),
    reason=Text("Carriers with the same content form and media type are grouped in one $3."),
    clause=f"{_POLICY}, Una o varias formas de contenido y varios medios, Nota",
    profile="bne",
    fails=_TWO_MEDIA.replace("Impreso", "CD-ROM").replace("sin mediación", "electrónico"),
    passes=r"""
        =336  \\$3CD-ROM y en línea$aTexto (visual)$2isbdcontent
        =337  \\$3CD-ROM y en línea$aelectrónico$2isbdmedia""",
)
def bne_materials_not_grouped(case: Case) -> Iterator[Fault]:
    forms, media = _sides(case)
    alike: dict[object, dict[str, tuple[TypeField, TypeField]]] = {}
    for form in forms:
        for medium in media:
            if form.part and form.part == medium.part:
                alike.setdefault((_terms(form), _terms(medium)), {})[form.part] = (form, medium)
    for first, *others in (list(parts.values()) for parts in alike.values()):
        if others:
            names = [form.field.first("3").strip() for form, _ in (first, *others)]
            grouped = joined(names, case.language)
            edits: tuple[Edit, ...] = (
                *(f.with_subfields((c, grouped if c == "3" else v) for c, v in f.field.subfields) for f in first),
                *(RemoveField(field.tag, field.occurrence) for pair in others for field in pair),
            )
            message = Text("{names} have the same content form and media type; the BNE groups them in one $3.").format(
                names=listed(map(quoted, names))
            )
            yield Fault("336", message, shown(edits), _cited([f for pair in (first, *others) for f in pair]), edits)


@FAMILY.rule(
    "bne-online-wording",
    "warning",
    title=Text('"Recurso en línea" in $3'),
    reason=Text('For online material $3 says only "En línea", without "Recurso".'),
    clause=f"{_POLICY}, Una o varias formas de contenido y varios medios",
    profile="bne",
    fails=_TWO_MEDIA.replace("En línea", "Recurso en línea"),
    passes=_TWO_MEDIA,
)
def bne_online_wording(case: Case) -> Iterator[Fault]:
    def reworded(text: str) -> str:
        return _ONLINE_RESOURCE.sub(lambda found: "en línea" if found.start() else "En línea", text)

    if fields := [field for field in case.area0_fields if _ONLINE_RESOURCE.search(field.field.first("3"))]:
        edits = tuple(
            f.with_subfields((c, reworded(v) if c == "3" else v) for c, v in f.field.subfields) for f in fields
        )
        message = Text('$3 says "Recurso en línea"; the BNE writes "En línea".')
        yield Fault(fields[0].tag, message, shown(edits), _cited(fields), edits)


@FAMILY.rule(
    "bne-exceptional-term",
    "info",
    title=Text('"Multiple" or "other"'),
    reason=Text(
        'The BNE uses "multiple" and "other" only exceptionally: a multimedia resource takes every form and medium '
        "that it has."
    ),
    clause=f"{_POLICY}, 0.1, 0.2",
    profile="bne",
    fails=r"=336  \\$aOtras formas del contenido$2isbdcontent",
    passes=r"=336  \\$aTexto (visual)$2isbdcontent",
)
def bne_exceptional_term(case: Case) -> Iterator[Fault]:
    vague = [
        field
        for field in case.area0_fields
        if any(says_nothing("media_type", medium) for medium in _media([field]))
        or any(says_nothing("form", c.form) for term in field.terms if term.parsed for c in term.parsed.contents)
    ]
    if vague and not any(multiple_for_fewer_than_three(case)):
        message = Text("{tag} says {words}, which the BNE uses only exceptionally.").format(
            tag=vague[0].tag, words=quoted(vague[0].field.first("a"))
        )
        remedy = Text("Name each form and medium, if the resource allows.")
        yield Fault(vague[0].tag, message, remedy, _cited(vague))
