"""Terms and codes against their closed lists."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.edits import AddField, Edit, RemoveField
from qa.rules.case import Case, Stated
from qa.rules.finding import Severity, Side
from qa.rules.phrases import LISTS, listed, quoted, sentences
from qa.rules.proposals import restated, shown
from qa.rules.rule import Family, Fault, two_sided
from qa.rules.type_field import ASPECT_OF, Term, TypeField, is_typo, keys_of
from qa.vocab.crosswalk import content_to_rda, media_to_rda
from qa.vocab.parsing import parse_contents
from qa.vocab.terms import ListName, has_label, label, language_of, name, says_nothing

FAMILY = Family[Case]("vocabulary", Text("Vocabulary"), applies=lambda case: case.has_fields_to_judge)
_CLAUSE = "MARC 21 336-338 $a, $b; ISBD 0.1, 0.2"
_HOME = {"content": "336", "form": "336", "qualification": "336", "media": "337", "media_type": "337", "carrier": "338"}
_CHOOSE = Text("Choose a term from the list.")


def _restating(case: Case, field: TypeField, keys: tuple[str, ...]) -> tuple[Edit, ...]:
    """The field with these RDA terms, or with what the other witnesses say if there are none."""
    aspect = ASPECT_OF[field.tag]
    if not keys and len(case.tagged(field.tag)) == 1:
        keys = case.evidence.outcome.codes(aspect)[:1]
    if field.vocabulary == "isbd":  # Area 0 has no "unspecified"
        keys = tuple(key for key in keys if key not in ("z", "zzz"))
    stated = Stated(field.field, field.occurrence, "a", field.vocabulary or "rda", aspect, ())
    return (restated(case, stated, keys),) if keys else ()


@FAMILY.rule(
    "term-unknown",
    "error",
    concerns="patrons",
    title=Text("Unknown term"),
    reason=Text(
        "The lists are closed. A term outside them files the record under no filter, or under one of its own. "
        "Beside a good code in a language other than English or Spanish it may be a national label, and is a warning."
    ),
    clause=_CLAUSE,
    fails=r"=338  \\$avolme$bnc$2rdacarrier",
    passes=r"=338  \\$avolume$bnc$2rdacarrier",
)
def term_unknown(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if field.defect == "unknown-term":
            term = next(term for term in field.terms if not term.known)
            yield from (_unknown_in_area0 if term.parsed else _unknown_in_rda)(case, field, term)


def _not_in(field: TypeField, word: str, list_name: ListName, nearest: str) -> Text:
    message = Text("{tag} $a {word} is not an {list}.")
    message = message.format(tag=field.tag, word=quoted(word), list=LISTS[list_name])
    hint = Text("The nearest term is {term}.").format(term=quoted(nearest))
    return sentences(message, hint) if nearest else message


def _unknown_in_rda(case: Case, field: TypeField, term: Term) -> Iterator[Fault]:
    coded = keys_of((*field.codes, *field.links))
    language = case.evidence.language.strip().lower()
    foreign = len(language) == 3 and language_of(language) not in ("en", "es")
    translated = all(has_label(field.list_name, key, case.cataloguing_language) for key in coded)
    if foreign and coded and not translated:
        return
    spare = [key for key in coded if key not in {other.key for other in field.terms}]
    key = term.meant or (spare[0] if len(spare) == 1 else "")
    nearest = term.match.spelling("", case.language) if term.match and key in ("", term.match.key) else ""
    edits = _restating(case, field, ()) if len(field.terms) == 1 else ()
    if key:
        edits = (field.with_values({term.at: label(field.list_name, key, case.language)}),)
    # In a language without published labels, a record with no code or known term at all may be quite right.
    unreadable = foreign and not case.cataloguing_language and not any(other.keys for other in case.fields)
    yield Fault(
        field.tag,
        _not_in(field, term.text, field.list_name, nearest),
        shown(edits) if edits else _CHOOSE,
        (field.cite("a"),),
        edits,
        safe=bool(term.meant) and not foreign,
        severity="warning" if (foreign and coded) or unreadable else None,
    )


def _unknown_in_area0(case: Case, field: TypeField, term: Term) -> Iterator[Fault]:
    faults = (
        [fault for fault in term.parsed.faults if fault.kind not in ("spelling", "punctuation")] if term.parsed else []
    )
    word, nearest = (faults[0].found, faults[0].expected) if faults else (term.text, "")
    in_parentheses = word in term.text.partition("(")[2] and field.tag == "336"
    edits: tuple[Edit, ...] = _restating(case, field, ()) if len(field.terms) == 1 else ()
    if nearest:
        edits = (field.with_values({term.at: term.text.replace(word, nearest, 1)}),)
    yield Fault(
        field.tag,
        _not_in(field, word, "qualification" if in_parentheses else field.list_name, nearest),
        shown(edits) if edits else _CHOOSE,
        (field.cite("a"),),
        edits,
        safe=is_typo(word, nearest),
    )


@FAMILY.rule(
    "code-unknown",
    "error",
    concerns="patrons",
    title=Text("Unknown code"),
    reason=Text("$b takes a code of the field's own list: three letters in 336, one in 337, two in 338."),
    clause="MARC 21 336-338 $b",
    fails=r"=337  \\$aaudio$bbs$2rdamedia",
    passes=r"=337  \\$aaudio$bs$2rdamedia",
)
def code_unknown(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if field.defect == "unknown-code":
            code = next(code for code in field.codes if not code.known)
            message = Text("{tag} $b {code} is not the code of an {list}.").format(
                tag=field.tag, code=quoted(code.text), list=LISTS[field.list_name]
            )
            edits = _restating(case, field, field.keys)
            yield Fault(field.tag, message, shown(edits) if edits else _CHOOSE, (field.cite("b"),), edits)


@FAMILY.rule(
    "term-contradicts-code",
    "error",
    concerns="patrons",
    title=Text("Term and code disagree"),
    reason=Text(
        "$a, $b and $0 name the same thing. Where they differ, systems that read one file the record differently from "
        'those that read the other. Against "other" or "unspecified" it is a warning.'
    ),
    clause="MARC 21 336-338 $a, $b, $0",
    fails=r"=336  \\$atext$bprm$2rdacontent",
    passes=r"=336  \\$atext$btxt$0http://id.loc.gov/vocabulary/contentTypes/txt$2rdacontent",
)
def term_contradicts_code(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        if field.defect != "conflict":
            continue
        sides = [side for side in (field.terms, field.codes, field.links) if side]
        one, other = next((a, b) for a in sides for b in sides if set(keys_of(a)) - set(keys_of(b)) and a is not b)
        message = Text("In {tag}, ${one} says {first}, but ${other} says {second}.").format(
            tag=field.tag,
            one=one[0].code,
            other=other[0].code,
            first=listed(name(field.list_name, key) for key in keys_of(one)),
            second=listed(name(field.list_name, key) for key in keys_of(other)),
        )
        vague = [side for side in sides if all(says_nothing(field.list_name, key) for key in keys_of(side))]
        aspect, evidence = ASPECT_OF[field.tag], case.evidence
        attested = (*evidence.outcome.codes(aspect), *evidence.inferred.codes(aspect))
        # What another field already states was hardly meant twice.
        elsewhere = {key for each in case.tagged(field.tag) if not each.defect for key in each.keys}
        best, *others = sorted(
            sides,
            key=lambda s: (s in vague, elsewhere.issuperset(keys_of(s)), -sum(map(attested.count, keys_of(s)))),
        )
        edits = _restating(case, field, keys_of(best))
        rival = next(side for side in others if set(keys_of(side)) != set(keys_of(best)))
        otherwise = () if elsewhere.issuperset(keys_of(rival)) else _restating(case, field, keys_of(rival))
        witnesses = tuple(field.cite(side[0].code) for side in sides)
        fault = Fault(field.tag, message, shown(edits), witnesses, edits, severity="warning" if vague else None)
        yield fault if vague else two_sided(fault, fault.remedy, Side(shown(otherwise), otherwise))


@FAMILY.rule(
    "term-of-another-list",
    "error",
    concerns="patrons",
    title=Text("Term of another list"),
    reason=Text("The tag and $2 choose the list. A carrier in 337, or an ISBD term under an RDA source, is not in it."),
    clause=_CLAUSE,
    fails=r"=337  \\$aelectronic$2rdamedia",
    passes=r"=337  \\$aelectronic$2isbdmedia",
)
def term_of_another_list(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        for term in (*field.terms, *field.links) if field.defect == "another-list" else ():
            if term.elsewhere:
                yield _of_another_list(case, field, term, *term.elsewhere)
                break


def _of_another_list(case: Case, field: TypeField, term: Term, home: ListName, key: str) -> Fault:
    message = Text("{tag} ${code} {word} is an {home}, not an {list}.").format(
        tag=field.tag, code=term.code, word=quoted(term.text), home=LISTS[home], list=LISTS[field.list_name]
    )
    same_field, edits = _HOME[home] == field.tag, tuple[Edit, ...]()
    if home == "form":
        key = content_to_rda(parse_contents(term.text).contents[0]).value if term.code == "a" else ""
    elif home == "media_type":
        key = media_to_rda(key).value
    if field.source and field.source.tag == _HOME[home] != field.tag and not case.tagged(_HOME[home]):
        edits = (RemoveField(field.tag, field.occurrence), AddField(field.field._replace(tag=_HOME[home])))
    elif len(field.terms) <= 1:
        edits = _restating(case, field, field.keys or ((key,) if same_field and key else ()))
    # Beside its own code, the other vocabulary's word for the same thing may be a national label.
    severity: Severity | None = "warning" if same_field and field.keys == (key,) else None
    return Fault(
        field.tag, message, shown(edits) if edits else _CHOOSE, (field.cite(term.code),), edits, False, severity
    )
