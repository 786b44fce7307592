"""How a known term is written: its spelling, its language, and whether its code stands beside it."""

from collections.abc import Iterator

from qa.language import Text
from qa.rules.case import Case
from qa.rules.families.field_form import bare, has_undefined_subfield, mend, mend_all
from qa.rules.phrases import listed, quoted
from qa.rules.proposals import NO_TERMS
from qa.rules.rule import Family, Fault
from qa.rules.type_field import Term, TypeField, keys_of
from qa.vocab.terms import code_of, fold, has_label, label

FAMILY = Family[Case]("wording", Text("Wording of terms"), applies=lambda case: case.has_fields_to_judge)


@FAMILY.rule(
    "term-spelling",
    "info",
    title=Text("Case or accents of a term"),
    reason=Text(
        "area0 knows the term whatever its case, accents and spacing, but a catalogue shows each variant apart."
    ),
    clause="MARC 21 336-338 $a, $b",
    fails=r"=337  \\$asin mediacion$2isbdmedia",
    passes=r"=337  \\$asin mediación$2isbdmedia",
)
def term_spelling(case: Case) -> Iterator[Fault]:
    for field in case.fields:
        language = (field.source and field.source.language) or case.language
        for term in (*field.terms, *field.codes):
            if term.known and not term.alias and (right := _spelling(term, language)) != bare(term.text):
                if case.profile.vocabulary == "bne" and term.code == "a" and bare(term.text) == right.capitalize():
                    continue  # the BNE writes RDA's terms as it does Area 0's
                message = Text("{tag} ${code} {found} is written {right}.").format(
                    tag=field.tag, code=term.code, found=quoted(term.text), right=quoted(right)
                )
                yield mend(field, message, term.code, field.with_values({term.at: right}))


def _spelling(term: Term, language: str) -> str:
    if term.parsed:
        # Where the punctuation is wrong too, its rule mends both.
        kinds = {fault.kind for fault in term.parsed.faults}
        return term.parsed.corrected if kinds == {"spelling"} else bare(term.text)
    return bare(term.match.spelling(bare(term.text), language)) if term.match else term.key


@FAMILY.rule(
    "term-language",
    "info",
    title=Text("Term in another language"),
    reason=Text(
        "Terms are given in the language of cataloguing, which 040 $b states. Copied records often keep their own."
    ),
    clause="ISBD 0.1, 0.2",
    fails=r"""
        =040  \\$bspa
        =338  \\$avolume$bnc$2rdacarrier""",
    passes=r"""
        =040  \\$bspa
        =338  \\$avolumen$bnc$2rdacarrier""",
)
def term_language(case: Case) -> Iterator[Fault]:
    mends, language = [], case.cataloguing_language
    for field in case.fields if language else ():
        if field.defect or (field.source and field.source.language):
            continue
        translated = {term.at: words for term in field.terms if (words := _translation(field, term, language))}
        # A bilingual agency gives each term in both its languages.
        present = {fold(term.text) for other in case.tagged(field.tag) for term in other.terms}
        if translated and not present.issuperset(map(fold, translated.values())):
            mends.append((field, "a", field.with_values(translated)))
    message = Text("The terms in {tags} are not in the language of cataloguing that 040 $b gives.")
    return (fault._replace(safe=False) for fault in mend_all(mends, message, message))


def _translation(field: TypeField, term: Term, language: str) -> str:
    if term.alias or not (known := term.parsed or term.match) or language in known.languages:
        return ""
    if term.parsed:
        return term.parsed.statement.write(language) if has_label("form", "text", language) else ""
    return label(field.list_name, term.key, language) if has_label(field.list_name, term.key, language) else ""


@FAMILY.rule(
    "term-missing",
    "info",
    title=Text("Code without its term"),
    reason=Text("A code alone is valid, but catalogues display $a."),
    clause="MARC 21 336-338 $a",
    fails=r"=336  \\$btxt$2rdacontent",
    passes=r"=336  \\$atext$btxt$2rdacontent",
)
def term_missing(case: Case) -> Iterator[Fault]:
    mends, wordless = [], []
    for field in case.fields:
        named = keys_of(field.terms)
        lacking = {term.key: term for term in (*field.links, *field.codes) if term.key not in named}
        if lacking and not field.defect:
            language = (field.source and field.source.language) or case.known_language
            if not all(has_label(field.list_name, key, language) for key in lacking):
                wordless.append(field)
                continue
            subfields = [each for each in field.field.subfields if each[0] != "a" or fold(each[1])]
            for key, beside in lacking.items():
                at = subfields.index((beside.code, beside.text))
                subfields.insert(at, ("a", label(field.list_name, key, language)))
            mends.append((field, beside.code, field.with_subfields(subfields)))
    one = Text("{tags} has a code without its term in $a.")
    several = Text("{tags} have codes without their terms in $a.")
    yield from mend_all(mends, one, several)
    if tags := list(dict.fromkeys(field.tag for field in wordless)):
        message = (several if tags[1:] else one).format(tags=listed(tags))
        yield Fault(tags[0], message, NO_TERMS, tuple(field.cite("b") for field in wordless))


@FAMILY.rule(
    "code-missing",
    "info",
    title=Text("Term without its code"),
    reason=Text("A term alone is valid, but the code is the same in every language, and many systems index only $b."),
    clause="MARC 21 336-338 $b",
    fails=r"=336  \\$atext$2rdacontent",
    passes=r"=336  \\$atext$btxt$2rdacontent",
)
def code_missing(case: Case) -> Iterator[Fault]:
    mends = []
    for field in case.fields:
        coded = keys_of(field.codes)
        # "other" is the label of one carrier for each media type, so its code cannot be told from the term.
        lacking = {
            term.key: term
            for term in field.terms
            if term.key not in coded
            and code_of(field.list_name, term.key)
            and (field.tag, term.key[1:]) != ("338", "z")
        }
        if lacking and not field.defect and not has_undefined_subfield(field):
            subfields = [each for each in field.field.subfields if each[0] != "b" or fold(each[1])]
            for key, term in lacking.items():
                subfields.insert(subfields.index(("a", term.text)) + 1, ("b", key))
            mends.append((field, "a", field.with_subfields(subfields)))
    return mend_all(
        mends,
        Text("{tags} has a term without its code in $b."),
        Text("{tags} have terms without their codes in $b."),
    )
