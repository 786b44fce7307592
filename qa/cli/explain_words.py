"""Explanations that need no record: of a rule, a term or a statement. Each says whether the words were of its kind."""

from collections.abc import Iterator
from difflib import get_close_matches

from qa.cli.explain_page import Page, Words
from qa.evidence.gather import gather
from qa.language import LANGUAGES, Text, verbatim
from qa.locale import conventions
from qa.marc.record import Field, Record
from qa.rules import registry
from qa.rules.blame import field_007
from qa.rules.finding import SEVERITY_NAMES
from qa.rules.judge import Judge
from qa.rules.phrases import LISTS, either, listed, quoted, sentences
from qa.rules.profile import Profile
from qa.rules.proposals import TAGS, printed
from qa.rules.reference import CLAUSE, FAILS, PASSES, profile_note
from qa.vocab import crosswalk, marc_codes, terms
from qa.vocab.fields import fields_from_statement, rda_subfields
from qa.vocab.parsing import Parsed, parse_statement
from qa.vocab.sources import read_source
from qa.vocab.statement import Content, Statement, kind_of
from qa.vocab.terms import ISBD_LISTS, RDA_LISTS, ListName, name
from qa.vocab.unimarc_codes import write_181, write_182

Row = tuple[Words, Words]
_AREA0 = Text("Area 0")
_LEADER = Text("Leader/06")
_KINDS = {
    "type": Text("type"),
    "motion": Text("motion; only with image"),
    "dimensionality": Text("dimensionality; only with image"),
    "sense": Text("sense"),
}
_OF_STATEMENTS = ("statement", "qualification", "content")
_KIT = "00000nom a2200000 i 4500"  # a kit may hold any content, so only the statement itself is judged


def describe_rule(page: Page, words: str, profile: Profile) -> bool:
    if not (rule := registry.find_rule(words.lower().strip("[]"))):
        return False
    level = SEVERITY_NAMES[profile.severity(rule) or rule.severity]
    if not profile.runs(rule):
        level = Text("off under the profile {name}").format(name=profile.name)
    page.heading(f"{rule.id}: {rule.title.say(page.lang)}")
    page.paragraph(rule.reason)
    if note := profile_note(rule):
        page.paragraph(note)
    page.table([(Text("Severity"), level), (CLAUSE, rule.clause)])
    for title, example in ((FAILS, rule.fails), (PASSES, rule.passes)):
        if example:
            page.heading(title)
            page.verbatim(example.splitlines())
    return True


def describe_term(page: Page, words: str, profile: Profile) -> bool:
    if source := read_source(words):
        page.heading(f"$2 {source.code}: {LISTS[source.list].say(page.lang)} ({source.tag})")
        page.table((terms.code_of(source.list, key), name(source.list, key)) for key in terms.keys(source.list))
        return True
    words = next((term for word, term in profile.aliases.items() if terms.fold(word) == terms.fold(words)), words)
    found = [uri] if (uri := terms.find_uri(words)) else []
    if not set(words) & set(":+"):
        found += ((each, match.key) for each in RDA_LISTS + ISBD_LISTS for match in terms.matches(each, words))
        found += ((each, key) for each in RDA_LISTS if (key := terms.find_code(each, words)))
    for list_name, key in dict.fromkeys(found):
        page.heading(f"{name(list_name, key).say(page.lang)}: {LISTS[list_name].say(page.lang)}")
        labels = (
            f"{terms.label(list_name, key, tag)} ({tag})"
            for tag in ("en", "es", "ca", "fr", "de", "it", "pt")
            if terms.has_label(list_name, key, tag)
        )
        rows = [*_correspondences(list_name, key, page.lang), *(("URI", uri) for uri in terms.uris(list_name, key))]
        page.table([*rows, (Text("Labels"), "; ".join(labels))])
    return bool(found)


def _field(tag: str, *subfields: tuple[str, str]) -> str:
    return printed(Field(tag, "  ", subfields))


def _coded(content: Content) -> str:
    return _field("181", *zip("ab", write_181(content), strict=True))


def _noting(words: Text, loss: Text | None) -> Text:
    return sentences(words, verbatim("—"), loss) if loss else words


def _correspondences(list_name: ListName, key: str, lang: str) -> Iterator[Row]:
    if list_name in ("content", "media", "carrier"):
        yield "MARC 21", _field(TAGS[list_name], *rda_subfields(TAGS[list_name], key, lang))
    match list_name:
        case "content":
            content, loss = crosswalk.content_to_isbd(key)
            yield _AREA0, _noting(content.text() if content else verbatim(""), loss)
            if kinds := marc_codes.leader_types(key):
                yield _LEADER, either(kinds)
        case "media":
            term, loss = crosswalk.media_to_isbd(key)
            yield _AREA0, _noting(name("media_type", term) if term else verbatim(""), loss)
            if categories := marc_codes.categories(key):
                yield "007/00", either(categories)
            if carriers := marc_codes.carriers_of(key):
                yield Text("Carriers"), listed(name("carrier", carrier) for carrier in carriers)
        case "carrier":
            media = marc_codes.media_of_carrier(key)
            yield Text("Media type"), name("media", media)
            if (field := field_007(media, key)) and field.data[1] != "|":
                yield "007/00-01", field.data[:2]
        case "form":
            yield "MARC 21", _field("336", ("a", Content(key).write(lang)), ("2", "isbdcontent"))
            yield "UNIMARC", _coded(Content(key))
            crossed = {code: crosswalk.content_to_isbd(code).value for code in terms.keys("content")}
            if codes := [code for code, content in crossed.items() if content and content.form == key]:
                yield "RDA", either(name("content", code) for code in codes)
            if kinds := marc_codes.form_leader_types(key):
                yield _LEADER, either(kinds)
        case "media_type":
            code, loss = crosswalk.media_to_rda(key)
            yield "MARC 21", _field("337", ("a", terms.label(list_name, key, lang)), ("2", "isbdmedia"))
            yield "UNIMARC", _field("182", ("a", write_182(key)))
            yield "RDA", _noting(name("media", code), loss)
        case "qualification":
            yield Text("Specifies"), _KINDS[kind_of(key)]


def describe_statement(page: Page, words: str, profile: Profile) -> bool:
    parsed = parse_statement(words, page.lang)
    if not parsed.contents:
        return False
    statement = parsed.statement
    page.heading(words)
    written: list[Row] = [("English", statement.write("en")), ("Español", statement.write("es"))]
    if page.lang not in LANGUAGES:
        written.append((conventions.own_name(page.lang), statement.text()))
    page.table([*written, *_slips(parsed)])
    language = page.lang if page.lang in parsed.languages or not parsed.languages else parsed.languages[0]
    fields = [Field(tag, "  ", subfields) for tag, subfields in fields_from_statement(statement, language)]
    page.heading("MARC 21, ISBD")
    page.verbatim(map(str, fields))
    page.heading("MARC 21, RDA")
    page.verbatim(_in_rda(statement, page.lang))
    page.heading("UNIMARC")
    page.verbatim(map(_coded, statement.contents))
    page.verbatim(_field("182", ("a", write_182(term))) for term in statement.media)
    if parsed.understood:
        findings = Judge(profile).on_evidence(gather(Record(_KIT, fields)))
        # A statement has no $3, no carrier and no coded data to be judged on.
        own = {rule.id for family in registry.families() if family.name in _OF_STATEMENTS for rule in family.rules}
        if profile.edition == "2011" and not statement.media:
            own.add("field-missing")
        page.findings([finding for finding in findings if finding.rule in own])
    return True


def _slips(parsed: Parsed) -> Iterator[Row]:
    for kind, found, expected in parsed.faults:
        if kind in ("punctuation", "spelling"):
            title = Text("Punctuation") if kind == "punctuation" else Text("Spelling")
            words = Text("{found} should be {expected}.")
        elif kind == "misplaced":
            title = Text("Misplaced")
            words = Text("{found} is a term of another list.")
        else:
            title = Text("Unknown")
            words = Text("{found} is not in the list.")
            if expected:
                words = sentences(words, Text("The nearest term is {expected}."))
        yield title, words.format(found=quoted(found), expected=quoted(expected))


def _in_rda(statement: Statement, lang: str) -> Iterator[Words]:
    crossings = [
        *(("336", crosswalk.content_to_rda(content)) for content in statement.contents),
        *(("337", crosswalk.media_to_rda(term)) for term in statement.media),
    ]
    yield from dict.fromkeys(_field(tag, *rda_subfields(tag, code, lang)) for tag, (code, _) in crossings if code)
    yield from (loss for _, (_, loss) in crossings if loss)


def suggestion(words: str) -> Text:
    labels = (label for each in RDA_LISTS + ISBD_LISTS for key in terms.keys(each) for label in name(each, key))
    known = [*registry.rules(registry.BUILT_IN_PACKS), *labels]
    nearest = get_close_matches(words.lower()[:100], known, n=1, cutoff=0.7)
    return (
        Text('Did you mean "{nearest}"?').format(nearest=nearest[0])
        if nearest
        else Text("`area0 rules` lists the rules.")
    )
