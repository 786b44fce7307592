"""Area 5: extent, illustrations, format and dimensions."""

import re
from collections.abc import Iterator

from qa.language import Text, verbatim
from qa.marc.record import Record
from qa.rules.finding import Citation
from qa.rules.packs.isbd_a.book import PACK, example, uses_abbreviations
from qa.rules.packs.isbd_a.extent import is_in_units, sequences
from qa.rules.packs.practice import conventions, elements
from qa.rules.packs.wording import pattern, says, unaccented
from qa.rules.rule import Fault

_FORMAT = re.compile(rf"(?<![\d.,])(\d+)\.?\s?(?:[º°⁰]|-?o\b|to\b|vo\b|mo\b)|{pattern('a.format_names').pattern}")
_SIZE = re.compile(r"\d[\d.,'’ x×-]*\s*[cmс][mм]\b")
_FOLDS = {1, 2, 4, 6, 8, 12, 16, 18, 20, 24, 32, 36, 48, 64, 72, 96, 128}


def _is_unfinished(record: Record) -> bool:
    """A set still open, or one whose volumes have records of their own, has no extent yet."""
    return record.control("008")[11:15] == "9999" or record.leader[19] == "a"


@PACK.rule(
    "a-extent-missing",
    "warning",
    title=Text("There is no extent"),
    reason=Text("The count of pages or leaves tells editions apart, and a complete copy from a defective one."),
    clause="ISBD(A) 5.1",
    fails=example(r"=300  \\$c4º"),
    passes=example(r"=300  \\$a[8], 216 p. ;$c4º"),
)
def extent_missing(record: Record) -> Iterator[Fault]:
    if not _is_unfinished(record) and not any(elements(record, "300", "a")):
        yield Fault(
            "300",
            Text("The record does not give the book's extent."),
            Text("Give every sequence in 300 $a, such as [8], 216 p."),
        )


@PACK.rule(
    "a-extent-form",
    "warning",
    title=Text("A sequence in the extent is misstated"),
    reason=Text(
        "Each sequence is of pages, leaves or columns. Unnumbered ones are counted in arabic figures, in "
        "square brackets."
    ),
    clause="ISBD(A) 5.1.2",
    fails=example(r"=300  \\$a[viii], 216 p. ;$c4º"),
    passes=example(r"=300  \\$a[8], 216 p. ;$c4º"),
)
def extent_form(record: Record) -> Iterator[Fault]:
    for element in elements(record, "300", "a") if uses_abbreviations(record) else ():
        extent = re.split(r"\s[:;]\s", element.text)[0]
        if not is_in_units(extent) and (problem := _extent_problem(extent)):
            yield Fault("300", *problem, element.cited)


def _extent_problem(extent: str) -> tuple[Text, Text] | None:
    if re.search(r"(^|,)\s*\(\d+\)", extent):
        message = Text("Unnumbered pages are counted in parentheses.")
        return message, Text("Use square brackets: [8].")
    for sequence in sequences(extent):
        if sequence.bracketed_roman:
            message = Text("Unnumbered pages are counted in roman numerals.")
            return message, Text("Write [{count}].").format(count=sequence.last)
        if sequence.first and sequence.first > sequence.last:
            message = Text("A range of pages runs backwards.")
            return message, Text("Give its first and last number in full.")
        if sequence.unit is None and not re.search(r"[^\W\dmdclxvij]", sequence.text):
            message = Text("A sequence does not say what it counts.")
            return message, Text("Add p., leaves or columns after it.")
    return None


@PACK.rule(
    "a-illustration-statement",
    "warning",
    title=Text("The illustration statement is misplaced or misordered"),
    reason=Text(
        'It follows the extent, in $b, with "ill." ahead of particular kinds. Leaves of plates belong to the extent.'
    ),
    clause="ISBD(A) 5.1.2.9, 5.2",
    fails=example(r"=300  \\$a216 p., il. ;$c4º"),
    passes=example(r"=300  \\$a216 p., [2] h. de lám. :$bil., mapas ;$c4º"),
)
def illustration_statement(record: Record) -> Iterator[Fault]:
    for element in elements(record, "300", "abc") if uses_abbreviations(record) else ():
        parts = [part.strip() for part in re.split(r"[,:;]", re.sub(r"\(.*?\)", "", unaccented(element.text)))]
        general = [at for at, part in enumerate(parts) if pattern("a.illustrations").match(part)]
        if element.code != "b" and general:
            message = Text("The illustration statement is in 300 ${code}.")
            remedy = Text("Move it to $b.")
        elif element.code == "b" and any(s.plates and s.unit and s.last for s in sequences(element.text)):
            message = Text("Leaves of plates are counted in 300 $b.")
            remedy = Text("Move them to the end of $a.")
        elif (
            element.code == "b"
            and general
            and any(says(part, "a.kinds_of_illustration") for part in parts[: general[0]])
        ):
            message = Text('A particular kind of illustration comes before "ill."')
            remedy = Text('Put "ill." first.')
        else:
            continue
        yield Fault("300", message.format(code=element.code), remedy, element.cited)


@PACK.rule(
    "a-illustration-missing",
    "info",
    title=Text("An illustrated book has no illustration statement"),
    reason=Text("008/18-21 codes the illustrations that 300 $b states."),
    clause="ISBD(A) 5.2.1",
    fails=example(r"=300  \\$a216 p. ;$c4º", illustrations="a"),
    passes=example(r"=300  \\$a216 p. :$bil. ;$c4º", illustrations="a"),
)
def illustration_missing(record: Record) -> Iterator[Fault]:
    codes, described = record.control("008")[18:22], list(elements(record, "300", "abc"))
    stated = any(e.code == "b" or says(e.text, "a.illustrations", "a.plates") for e in described)
    if described and not stated and len(record.control("008")) == 40 and re.search(r"[a-eg-p]", codes):
        yield Fault(
            "300",
            Text("008/18-21 says illustrated, but 300 has no $b."),
            Text("Add $b ill., or clear 008/18-21."),
            (Citation("008", verbatim(codes), position=18, length=4), *described[0].cited),
        )


@PACK.rule(
    "a-format-and-size",
    "warning",
    title=Text("Format and dimensions are not as prescribed"),
    reason=Text(
        "The format comes first, then any height in whole centimetres, in parentheses. Without a format, the "
        "height stands "
        "alone. AACR 2 and DCRM reverse the order, and are left alone."
    ),
    clause="ISBD(A) 5.3",
    fails=example(r"=300  \\$a216 p. ;$c21 cm (4º)"),
    passes=example(r"=300  \\$a216 p. ;$c4º (21 cm)"),
)
def format_and_size(record: Record) -> Iterator[Fault]:
    if not uses_abbreviations(record) or record.control("008")[23:24] in ("a", "b", "c"):
        return
    remedy = Text("Write it as 4º (21 cm), 4º or 21 cm.")
    described = list(elements(record, "300", "abc"))
    if described and not any(e.code == "c" or _SIZE.search(e.text) or ";" in e.text[:-2] for e in described):
        message = Text("300 gives neither format nor dimensions.")
        yield Fault("300", message, remedy, described[-1].cited, severity="info")
    for element in described:
        if element.code == "c" and (problem := _size_problem(unaccented(element.text), record)):
            yield Fault("300", problem, remedy, element.cited)


def _size_problem(text: str, record: Record) -> Text | None:
    fold, size = _FORMAT.search(text), _SIZE.search(text)
    if fold and fold[1] and int(fold[1][:9]) not in _FOLDS:
        return Text("No sheet folds into that format.")
    if not size:
        return None
    enclosed = text.count("(", 0, size.start()) > text.count(")", 0, size.start())
    if fold and fold.start() < size.start():
        if not enclosed:
            return Text("The dimensions after the format are not in parentheses.")
    elif fold and conventions(record) == "isbd":
        return Text("The dimensions come before the format.")
    elif text.lstrip(" ;").startswith("(") and enclosed:
        return Text("Dimensions without a format are in parentheses.")
    if conventions(record) == "isbd" and re.search(r"\d[.,'’]\d", size[0]):
        return Text("The height is not rounded up to a whole centimetre.")
    return None
