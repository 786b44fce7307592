"""Areas 3 and 4: place, publisher and date."""

from collections.abc import Iterator

from qa.language import Text, verbatim
from qa.marc.record import Record
from qa.rules.finding import Citation
from qa.rules.packs.isbd_a.book import PACK, example, uses_abbreviations
from qa.rules.packs.isbd_a.dates import coded_span, has_arabic_year, roman_years, stated_spans
from qa.rules.packs.isbd_a.punctuation import in_brackets, is_balanced
from qa.rules.packs.practice import Element, conventions, imprint, text_of
from qa.rules.packs.wording import pattern, says, unaccented
from qa.rules.rule import Fault

# The subfields that can hold each element: an early printer ranks as a publisher.
_ELEMENTS = (
    ("ae", Text("place"), Text("[S.l.]")),
    ("bf", Text("publisher or printer"), Text("[s.n.]")),
    ("cg", Text("date"), Text("an estimate such as [ca. 1690]")),
)


def _is_bracketed(record: Record, element: Element, position: int) -> bool:
    """The bracket may have been opened in an earlier subfield. Unpaired brackets are another rule's matter."""
    whole = unaccented(text_of(record.fields(element.tag)[element.occurrence]))
    return not is_balanced(whole, "[]") or in_brackets(whole, whole.find(unaccented(element.text)) + position)


@PACK.rule(
    "a-area-3-present",
    "warning",
    title=Text("A book has a material-specific area"),
    reason=Text("Area 3 is not used for older books, unless the content is also that of an atlas or of printed music."),
    clause="ISBD(A) 3",
    fails=example("=245  00$aSermones", r"=362  0\$aAño 1, n. 1"),
    passes=example("=245  00$aAtlas abreviado", r"=255  \\$aEscalas varias"),
)
def area_3_present(record: Record) -> Iterator[Fault]:
    described = " ".join(map(text_of, record.fields("245", "300", "336", "655")))
    may_have = says(described, "a.cartographic_or_music") or any(f.data[:1] in "cdef" for f in record.fields("006"))
    for tag in ("256", "362") if may_have else ("254", "255", "256", "362"):
        for field in record.fields(tag)[:1]:
            yield Fault(
                tag,
                Text("{tag} is area 3, which older books do not have.").format(tag=tag),
                Text("Move it to a note, or correct Leader/06-07."),
                (Citation(tag, verbatim(text_of(field))),),
            )


@PACK.rule(
    "a-imprint-incomplete",
    "warning",
    title=Text("The imprint lacks an element"),
    reason=Text(
        "Place, publisher and date are always given. Where one is unknown, the description says so or estimates it."
    ),
    clause="ISBD(A) 4.1.11, 4.2.9, 4.4.6",
    fails=example(r"=260  \\$aEn Toledo,$c1691"),
    passes=example(r"=260  \\$aEn Toledo :$b[s.n.],$c1691"),
)
def imprint_incomplete(record: Record) -> Iterator[Fault]:
    given = imprint(record, "abcefg")
    if not given:
        if not record.fields("773"):
            yield Fault(
                "260",
                Text("The record has no imprint."),
                Text("Add 260 with place, publisher or printer, and date."),
            )
        return
    for codes, name, stand_in in _ELEMENTS if uses_abbreviations(record) else ():
        if not any(element.code in codes for element in given):
            yield Fault(
                given[0].tag,
                Text("The imprint has no {name}.").format(name=name),
                Text("Add ${code}; if it is unknown, give {it}.").format(code=codes[0], it=stand_in),
                given[0].cited,
            )


@PACK.rule(
    "a-imprint-unknown-form",
    "warning",
    title=Text("An unknown place or publisher is not [S.l.] or [s.n.]"),
    reason=Text("These two abbreviations, in square brackets, are understood in every language."),
    clause="ISBD(A) 4.1.11, 4.2.9",
    fails=example(r"=260  \\$aS.l. :$b[s.n.],$c1691"),
    passes=example(r"=260  \\$a[S.l. :$bs.n.],$c1691"),
)
def imprint_unknown_form(record: Record) -> Iterator[Fault]:
    for element in imprint(record, "ab") if uses_abbreviations(record) else ():
        right, other, wanted = (
            ("a.unknown_place", "a.unknown_publisher", "[S.l.]")
            if element.code == "a"
            else ("a.unknown_publisher", "a.unknown_place", "[s.n.]")
        )
        text = unaccented(element.text)
        # Only when it is the whole element: "S. L. Vega" is a printer, and "N.P." may be a town's initials.
        core = text.strip(" []:;,.") + "."
        found = [
            name
            for name in (right, other, "a.other_unknown")
            if (m := pattern(name).match(core)) and len(core) - m.end() < 2
        ]
        if found and (found[0] != right or not _is_bracketed(record, element, text.find(core[0]))):
            values = {"given": element.text.strip(" :;,"), "wanted": wanted, "place": f"{element.tag} ${element.code}"}
            yield Fault(
                element.tag,
                Text("{place} says {given}, where ISBD has {wanted}.").format(**values),
                Text("Write {wanted}, in square brackets.").format(**values),
                element.cited,
            )


@PACK.rule(
    "a-date-form",
    "warning",
    title=Text("The date is not in a prescribed form"),
    reason=Text(
        "Years are given in arabic figures. An undated book gets an estimate, and every estimate goes in "
        "square brackets."
    ),
    clause="ISBD(A) 4.4.2, 4.4.6",
    fails=example(r"=260  \\$aEn Toledo :$b[s.n.],$cMDCXCI"),
    passes=example(r"=260  \\$aEn Toledo :$b[s.n.],$c[ca. 1691]"),
)
def date_form(record: Record) -> Iterator[Fault]:
    for element in imprint(record, "c") if uses_abbreviations(record) else ():
        text = unaccented(element.text)
        guess = pattern("a.conjecture").search(text)
        doubt = guess.start() if guess else text.find("?")
        if not has_arabic_year(text) and (years := roman_years(text)):
            message = Text("The year is in roman numerals only.")
            remedy = Text("Give it as {year}.").format(year=years[0])
        elif not has_arabic_year(text) and says(text, "a.undated"):
            message = Text("The imprint says that there is no date.")
            remedy = Text("Give an estimate, such as [ca. 1690], [between 1711 and 1715] or [16--].")
        elif doubt >= 0 and not _is_bracketed(record, element, doubt):
            message = Text("An estimated date stands outside square brackets.")
            remedy = Text("Put it in square brackets: [1690?].")
        else:
            continue
        yield Fault(element.tag, message, remedy, element.cited)


@PACK.rule(
    "a-date-contradicts-008",
    "warning",
    title=Text("The imprint date disagrees with 008"),
    reason=Text(
        "Searching and sorting by year use 008/07-10. It holds the true date: the corrected one, where there "
        "is an [i.e.]."
    ),
    clause="ISBD(A) 4.4",
    fails=example(r"=260  \\$aEn Toledo :$b[s.n.],$c1691 [i.e. 1619]"),
    passes=example(r"=260  \\$aEn Toledo :$b[s.n.],$c1619 [i.e. 1691]"),
)
def date_contradicts_008(record: Record) -> Iterator[Fault]:
    dates, data = imprint(record, "cg"), record.control("008")
    stated = [span for element in dates for span in stated_spans(element.text)]
    # A reproduction may be coded with its own date and described with its original's.
    if data[6:7] == "r" or (record.fields("533") and conventions(record) != "isbd"):
        return
    if stated and (coded := coded_span(record)) and not any(coded.overlaps(span) for span in stated):
        values = {"tag": dates[0].tag, "given": dates[0].text.strip(" ."), "coded": data[7:11]}
        yield Fault(
            "008",
            Text("008/07-10 says {coded}, but {tag} $c says {given}.").format(**values),
            Text("Correct whichever is wrong."),
            (Citation("008", verbatim(data[7:11]), position=7, length=4), *dates[0].cited),
        )
