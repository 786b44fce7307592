"""Rewrites a record's 336 and 337 in another vocabulary. A 338 stays, since Area 0 has no terms for carriers."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from qa.enrich.changes import Note
from qa.evidence.evidence import Evidence
from qa.language import Text
from qa.marc.edits import AddField, Edit, RemoveField
from qa.marc.record import Field
from qa.rules.case import Case
from qa.rules.dispute import can_carry
from qa.rules.profile import Profile
from qa.rules.proposals import edition
from qa.rules.type_field import TypeField
from qa.vocab.crosswalk import Crossing, content_to_isbd, content_to_rda, media_to_isbd, media_to_rda, statement_of
from qa.vocab.fields import PlainField, fields_from_statement, is_provenance_link, rda_subfields, statement_from_fields
from qa.vocab.marc_codes import leader_types
from qa.vocab.materials import joined, materials_of
from qa.vocab.sources import source_code
from qa.vocab.statement import Content, Group, Statement
from qa.vocab.terms import fold, label

Target = Literal["rda", "isbd", "bne"]

_UNIMARC = Text("Only MARC 21 records are converted.")
_UNCLEAR = Text("Not converted, because a {tag} is not understood. Mend it first.")
_DROPPED = Text("{tag} ${code} was dropped.")
_PAIRS_INFERRED = Text("The fields did not say which content is on which medium; the pairs were inferred.")
_PAIRS_UNKNOWN = Text("Not converted, because nothing says which content is on which medium. Add $3 to the fields.")
_PAIRS_LOST = Text("The RDA fields no longer say which content is on which medium.")


class _Held(Exception):
    def __init__(self, why: Text) -> None:
        self.why = why


class Conversion(NamedTuple):
    edits: tuple[Edit, ...]
    notes: tuple[Note, ...]


def conversion(evidence: Evidence, target: Target, profile: Profile) -> Conversion:
    """All of a record's fields are converted or none is. Those with a local $2 are not touched."""
    rule, case = f"to-{target}", Case(evidence, profile)
    fields = [field for field in case.fields if field.tag != "338" and field.vocabulary]
    losses: list[Text] = []
    try:
        if not case.is_marc21:
            raise _Held(_UNIMARC)
        old, new = _to_rda(case, fields, losses) if target == "rda" else _to_isbd(case, fields, target, losses)
    except _Held as held:
        return Conversion((), (Note("held", rule, held.why),))
    edits: list[Edit] = []
    for tag in ("336", "337"):
        had = [field for field in old if field.tag == tag]
        written = [Field(tag, "  ", subfields) for other, subfields in new if other == tag]
        if written != [field.field for field in had]:
            edits += (*(RemoveField(tag, field.occurrence) for field in had), *map(AddField, written))
    return Conversion(tuple(edits), tuple(Note("lost", rule, loss) for loss in dict.fromkeys(losses)))


def _require_understood(fields: Iterable[TypeField]) -> None:
    for field in fields:
        if field.defect or not (field.keys or field.terms):
            raise _Held(_UNCLEAR.format(tag=field.tag))


def _dropped(fields: Iterable[TypeField], kept: str) -> Iterator[Text]:
    for field in fields:
        for code, value in field.field.subfields:
            if code not in kept and not is_provenance_link(code, value):
                yield _DROPPED.format(tag=field.tag, code=code)


def _statements(field: TypeField) -> list[Statement]:
    return [term.parsed.statement for term in field.terms if term.parsed]


def _statement(case: Case, fields: Iterable[TypeField]) -> tuple[Statement, bool]:
    """From the terms as the rules understood them, so that a library's own aliases count."""

    def standard(field: TypeField) -> PlainField:
        if field.vocabulary == "isbd":
            terms = [statement.write() for statement in _statements(field)]
        else:
            terms = [label(field.list_name, key) for key in field.keys]
        links = (subfield for subfield in field.field.subfields if subfield[0] in "38")
        source = source_code(field.tag, field.vocabulary or "rda")
        return field.tag, (*(("a", term) for term in terms), *links, ("2", source))

    return statement_from_fields(map(standard, fields), case.evidence.kind)


def _to_rda(case: Case, fields: list[TypeField], losses: list[Text]) -> tuple[list[TypeField], list[PlainField]]:
    old = [field for field in fields if field.vocabulary == "isbd"]
    _require_understood(old)
    present = {(f.tag, key, f.part) for f in fields if f.vocabulary == "rda" for key in f.keys}
    new: list[PlainField] = []
    for field in old:
        kept = tuple(subfield for subfield in field.field.subfields if subfield[0] not in "ab012")
        for statement in _statements(field):
            crossings = [("336", c) for content in statement.contents for c in _rda_contents(content, case.evidence)]
            for tag, (key, loss) in [*crossings, *(("337", media_to_rda(term)) for term in statement.media)]:
                if loss and not key:
                    raise _Held(loss)
                losses += [loss] if loss else []
                if (tag, key, field.part) not in present:
                    present.add((tag, key, field.part))
                    links, rest = ([s for s in kept if (s[0] in "68") == first] for first in (True, False))
                    new.append((tag, (*links, *rda_subfields(tag, key, case.language), *rest)))
    losses += (_DROPPED.format(tag=f.tag, code=code) for f in old for code in "01" if f.field.values(code))
    groups = _statement(case, old)[0].groups
    if len({frozenset(g.contents) for g in groups}) > 1 and len({g.media for g in groups}) > 1:
        losses += [] if all(group.materials for group in groups) else [_PAIRS_LOST]
    return old, new


def _rda_contents(content: Content, evidence: Evidence) -> list[Crossing[str]]:
    if content.form == "music" and not content_to_rda(content).value:
        # Leader/06 tells a score from a recording.
        return [
            next((Crossing(c) for c in ("ntm", "prm") if evidence.kind in leader_types(c)), content_to_rda(content))
        ]
    if {"visual", "tactile"} <= set(content.qualifiers):
        # RDA has one term for each of these senses.
        alone = (tuple(q for q in content.qualifiers if q != other) for other in ("tactile", "visual"))
        return [content_to_rda(Content(content.form, qualifiers)) for qualifiers in alone]
    return [content_to_rda(content)]


def _to_isbd(
    case: Case, fields: list[TypeField], target: Target, losses: list[Text]
) -> tuple[list[TypeField], list[PlainField]]:
    in_rda = [field for field in fields if field.vocabulary == "rda"]
    # Fields in ISBD's terms are rearranged only for the BNE, and only if there are 336s and 337s to pair.
    if not in_rda and (target == "isbd" or len(fields) < 3 or len({field.tag for field in fields}) < 2):
        return [], []
    _require_understood(fields)
    for field in in_rda:
        for key in field.keys:
            value, loss = content_to_isbd(key, case.evidence.kind) if field.tag == "336" else media_to_isbd(key)
            if loss and not value:
                raise _Held(loss)
            losses += [loss] if loss else []
    statement, paired = _statement(case, fields)
    # RDA gives no meaning to the order of fields, so only $3 and $8 pair them.
    tied = all(field.part or _is_linked(field.field) for field in fields)
    named = any(group.materials for group in statement.groups)
    if len(statement.contents) > 1 and len(statement.media) > 1 and not (paired and (tied or named or not in_rda)):
        statement = _paired_by_evidence(statement, case.evidence)
        losses.append(_PAIRS_INFERRED)
    groups = _merged(statement.groups, case.language)
    if target == "bne" and len(groups) > 1 and statement.contents:
        groups = [group._replace(materials=group.materials or _materials(group, case)) for group in groups]
    new = fields_from_statement(Statement(tuple(groups)).sorted(case.language), case.language, edition(case))
    if not in_rda and _outline(new) == _outline((field.tag, field.field.subfields) for field in fields):
        return [], []
    losses += _dropped(fields, kept="ab23")
    losses += (
        _DROPPED.format(tag=field.tag, code="3")
        for field in fields
        if field.part and not any(field.part in fold(group.materials) for group in groups)
    )
    made_by = [(f.tag, s) for f in fields for s in f.field.subfields if is_provenance_link(*s)]
    return fields, [(tag, (*dict.fromkeys(s for t, s in made_by if t == tag), *subfields)) for tag, subfields in new]


def _is_linked(field: Field) -> bool:
    return any(not is_provenance_link("8", link) for link in field.values("8"))


def _outline(fields: Iterable[PlainField]) -> list[tuple[str, int, str]]:
    """The shape of the fields without their wording."""
    return sorted((tag, sum(code == "a" for code, _ in subs), dict(subs).get("3", "").strip()) for tag, subs in fields)


def _paired_by_evidence(statement: Statement, evidence: Evidence) -> Statement:
    pairs = ((part.content, part.media) for part in evidence.outcome.components if can_carry(part.media, part.content))
    found = statement_of(pairs, evidence.kind)
    groups = []
    for group in found.groups:
        codes = {content_to_rda(content).value for content in group.contents}
        contents = tuple(content for content in statement.contents if content_to_rda(content).value in codes)
        if contents and group.media in statement.media:
            groups.append(Group(contents, group.media))
    paired = Statement(tuple(groups))
    if (set(paired.contents), set(paired.media)) != (set(statement.contents), set(statement.media)):
        raise _Held(_PAIRS_UNKNOWN)
    return paired


def _merged(groups: Iterable[Group], language: str) -> list[Group]:
    """Forms of one part share a field, and so do parts that have the same forms and medium."""
    by_part: dict[tuple[str, str], dict[Content, None]] = {}
    for group in groups:
        by_part.setdefault((group.media, group.materials), {}).update(dict.fromkeys(group.contents))
    alike: dict[tuple[str, frozenset[Content]], list[Group]] = {}
    for (media, materials), contents in by_part.items():
        alike.setdefault((media, frozenset(contents)), []).append(Group(tuple(contents), media, materials))
    merged = []
    for parts in alike.values():
        names = [part.materials for part in parts if part.materials]
        merged.append(parts[0]._replace(materials=joined(names, language) if names[1:] else "".join(names)))
    return merged


def _materials(group: Group, case: Case) -> str:
    carriers = [code for part in case.evidence.outcome.components for code in part.carrier]
    return materials_of(group.media, dict.fromkeys(carriers), case.evidence.kind, case.language) if group.media else ""
