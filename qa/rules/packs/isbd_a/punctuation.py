"""Brackets and corrections, in every area."""

import re
from collections.abc import Iterator

from qa.language import Text, verbatim
from qa.marc.record import Record
from qa.rules.finding import Citation
from qa.rules.packs.isbd_a.book import PACK, example, uses_abbreviations
from qa.rules.packs.practice import conventions, elements, imprint, text_of
from qa.rules.rule import Fault

_AREAS = ("245", "250", "260", "264", "300", "490")
_ANY_CORRECTION = re.compile(r"(?<![a-z])i\.? ?e\b\.?", re.IGNORECASE)


def is_balanced(text: str, pair: str) -> bool:
    depth = 0
    for character in text:
        depth += (character == pair[0]) - (character == pair[1])
        if depth < 0:
            return False
    return depth == 0


def in_brackets(text: str, position: int) -> bool:
    return text.count("[", 0, position) > text.count("]", 0, position)


@PACK.rule(
    "a-brackets-unbalanced",
    "warning",
    title=Text("A bracket is not closed, or not opened"),
    reason=Text("Square brackets tell the cataloguer's words from the book's. Each area has its own pairs."),
    clause="ISBD(A) 0.4.8",
    fails=example(r"=260  \\$a[Toledo :$bs.n.,$c1691"),
    passes=example(r"=260  \\$a[Toledo :$bs.n.],$c1691"),
)
def brackets_unbalanced(record: Record) -> Iterator[Fault]:
    areas = [(tag, at, text_of(field)) for tag in _AREAS for at, field in enumerate(record.fields(tag))]
    # Before ISBD, one pair could run on from the title into the imprint.
    if conventions(record) == "other" and is_balanced(" ".join(text for _, _, text in areas), "[]"):
        return
    for tag, occurrence, text in areas:
        # Elsewhere a parenthesis may be transcribed, or stand for the turned C of a roman numeral.
        pair = next((pair for pair in ("[]", "()")[: 2 if tag == "300" else 1] if not is_balanced(text, pair)), None)
        if pair:
            values = {"tag": tag, "open": pair[0], "close": pair[1]}
            yield Fault(
                tag,
                Text("In {tag}, {open} and {close} do not pair up.").format(**values),
                Text("Open and close each pair within the field."),
                (Citation(tag, verbatim(text), occurrence),),
            )


@PACK.rule(
    "a-correction-form",
    "warning",
    title=Text("A correction is not given as [i.e. …]"),
    reason=Text(
        "A wrong number is copied as printed. The right one follows in square brackets, since the book does not say it."
    ),
    clause="ISBD(A) 0.10, 4.4.3, 5.1.2.5",
    fails=example(r"=300  \\$a612 (i.e. 216) p. ;$c4º"),
    passes=example(r"=300  \\$a612 [i.e. 216] p. ;$c4º"),
)
def correction_form(record: Record) -> Iterator[Fault]:
    if not uses_abbreviations(record):
        return
    for element in (*imprint(record, "c"), *elements(record, "300", "a")):
        whole = text_of(record.fields(element.tag)[element.occurrence])
        start = whole.find(element.text)
        for found in _ANY_CORRECTION.finditer(element.text):
            right = re.match(r"[\s,]*([^\]\s]+)", element.text[found.end() :])
            repeats = right and re.search(rf"(?<!\w){re.escape(right[1])}\s*\[$", element.text[: found.start()])
            if not right or repeats:
                message = Text("In {tag}, [i.e.] corrects nothing.")
            elif not in_brackets(whole, start + found.start()) and is_balanced(whole, "[]"):
                message = Text("In {tag}, i.e. stands outside square brackets.")
            else:
                continue
            remedy = Text("Give the number as printed, then the right one: 612 [i.e. 216].")
            yield Fault(element.tag, message.format(tag=element.tag), remedy, element.cited)
            break
