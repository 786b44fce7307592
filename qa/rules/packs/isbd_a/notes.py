"""Areas 7 and 8: references, signatures and the fingerprint."""

import re
from collections.abc import Iterator

from qa.language import Text, verbatim
from qa.marc.record import Record
from qa.rules.finding import Citation
from qa.rules.packs.isbd_a.book import PACK, example, printed
from qa.rules.packs.isbd_a.collation import Collation, formula_in, read_collation
from qa.rules.packs.isbd_a.extent import leaves_in
from qa.rules.packs.practice import Element, elements, notes, text_of
from qa.rules.packs.wording import pattern, unaccented, words_of
from qa.rules.rule import Fault

_LAST_INCUNABLE = 1500
_BLANKS = 2  # final blank leaves, which are in the formula but often not in the extent
_CITATION = re.compile(rf"\b(?:{'|'.join(map(re.escape, words_of('a.repertories')))})\b[^;]{{0,20}}\d")
# Four groups of four characters, then where the third was taken: page 13, page 17, counted, or the last pages.
_FINGERPRINT = re.compile(r"(\S{4}\s*){4}\(?[37CS]\)?(\s|$|\d{4})")


@PACK.rule(
    "a-reference-missing",
    "warning",
    title=Text("An incunable has no bibliographic reference"),
    reason=Text("A book printed before 1501 is identified by its entry in a standard bibliography."),
    clause="ISBD(A) 7.0",
    fails=example("=245  00$aBreviarium", year=1495),
    passes=example("=245  00$aBreviarium", r"=510  4\$aGW$c5101", year=1495),
)
def reference_missing(record: Record) -> Iterator[Fault]:
    span = printed(record)
    if not span or span.last > _LAST_INCUNABLE or record.fields("510"):
        return
    texts = [text_of(note) for note in notes(record)]
    if not any(_CITATION.search(text) or pattern("a.references").match(unaccented(text)) for text in texts):
        yield Fault(
            "510",
            Text("The book is an incunable, but no note cites a bibliography."),
            Text("Add 510 4# $a with GW, ISTC, Goff or IBE, and $c with the number."),
        )


def _collations(record: Record) -> list[tuple[Element, Collation]]:
    """From any note, since libraries keep signatures in local fields too (597 at the BNE)."""
    given = [
        element for tag in dict.fromkeys(note.tag for note in notes(record)) for element in elements(record, tag, "a")
    ]
    return [(element, read_collation(formula)) for element in given if (formula := formula_in(element.text))]


@PACK.rule(
    "a-signatures-form",
    "info",
    title=Text("The signatures cannot be read as a formula"),
    reason=Text("Each run of gatherings goes forward through the alphabet, and ends with its number of leaves."),
    clause="ISBD(A) 7.5",
    fails=example(r"=500  \\$aSign.: ¶⁴, M-A⁸"),
    passes=example(r"=500  \\$aSign.: ¶⁴, A-M⁸"),
)
def signatures_form(record: Record) -> Iterator[Fault]:
    for element, collation in _collations(record):
        if misstated := collation.misstated:
            message = (
                Text("In the signatures, {run} runs backwards.")
                if misstated.backwards
                else Text("In the signatures, {run} has no number of leaves.")
            )
            remedy = Text("Write each run as in A-2M⁸.")
            yield Fault(element.tag, message.format(run=misstated.run), remedy, element.cited)


@PACK.rule(
    "a-signatures-contradict-extent",
    "info",
    title=Text("The signatures and the extent count different leaves"),
    reason=Text(
        "Both count every leaf but the plates. A difference points to a slip, or to misnumbering that needs an [i.e.]."
    ),
    clause="ISBD(A) 5.1.2.6, 7.5",
    fails=example(r"=300  \\$a[8], 216 p. ;$c8º", r"=500  \\$aSign.: ¶⁴, A-M⁸"),
    passes=example(r"=300  \\$a[8], 192 p. ;$c8º", r"=500  \\$aSign.: ¶⁴, A-M⁸"),
)
def signatures_contradict_extent(record: Record) -> Iterator[Fault]:
    collations, extents = _collations(record), list(elements(record, "300", "a"))
    if len(collations) != 1 or len(extents) != 1:  # several are volumes or variants
        return
    (element, collation), counted = collations[0], leaves_in(extents[0].text)
    if counted and collation.leaves and not any(0 <= signed - counted <= _BLANKS for signed in collation.leaves):
        yield Fault(
            element.tag,
            Text("The signatures make {signed} leaves, but 300 $a makes {counted}.").format(
                signed=min(collation.leaves), counted=counted
            ),
            Text("Collate the book again, and correct one of them."),
            (*element.cited, *extents[0].cited),
        )


@PACK.rule(
    "a-fingerprint-form",
    "warning",
    title=Text("The fingerprint is malformed"),
    reason=Text(
        "It is optional, but matches other copies only if whole: four groups of four characters and a source mark. "
        "Other systems, such as the STCN's, are accepted as they are."
    ),
    clause="ISBD(A) 8.1",
    fails=example(r"=026  \\$aa-os ueda$bo,en (3)$c1691 (A)$2fei"),
    passes=example(r"=026  \\$aa-os ueda$bo,en Dequ (3)$c1691 (A)$2fei"),
)
def fingerprint_form(record: Record) -> Iterator[Fault]:
    for occurrence, field in enumerate(record.fields("026")):
        text = " ".join(value.strip() for value in field.values("abce"))
        is_fei = field.first("2").strip(" .") == "fei" or not (field.first("2") or re.match(r"\d{6}", text))
        if is_fei and not _FINGERPRINT.match(text):
            yield Fault(
                "026",
                Text("026 is not four groups of four characters followed by (3), (7), (C) or (S)."),
                Text("Take the fingerprint again, or name its system in $2."),
                (Citation("026", verbatim(text), occurrence),),
            )
