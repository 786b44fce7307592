"""Area 8: standard numbers."""

import re
from collections.abc import Callable, Iterator

from stdnum import isbn, issn

from qa.language import Text
from qa.marc.edits import ReplaceField
from qa.marc.record import Record
from qa.rules.packs.isbd_er.resource import PACK, example
from qa.rules.packs.practice import Element
from qa.rules.rule import Fault

# A space may part the groups of a number, but also the number from "2 vols."; so try with and without.
_NUMBERS = (re.compile(r"\d[\dXx\-‐–]+"), re.compile(r"\d[\dXx\-‐– ]+"))
_REASON = Text(
    "The last digit is computed from the others. A number that fails the sum was mistyped or misprinted, "
    "and finds nothing."
)


def _invalid(record: Record, tag: str, name: str, is_valid: Callable[[str], bool], other: str) -> Iterator[Fault]:
    for occurrence, field in enumerate(record.fields(tag)):
        text = field.first("a")
        readings = [found[0].strip() for pattern in _NUMBERS if (found := pattern.search(text))]
        if readings and not any(map(is_valid, readings)):
            moved = tuple((other if code == "a" else code, value) for code, value in field.subfields)
            yield Fault(
                tag,
                Text("The {name} in {tag} $a has a wrong check digit or length.").format(name=name, tag=tag),
                Text("Compare it with the resource. If it is printed so, move it to ${other}.").format(other=other),
                Element(tag, occurrence, "a", text).cited,
                (ReplaceField(tag, occurrence, field._replace(subfields=moved)),),
            )


@PACK.rule(
    "er-isbn-invalid",
    "error",
    title=Text("The ISBN is invalid"),
    reason=_REASON,
    clause="ISBD(ER) area 8; RC 11.8",
    fails=example(r"=020  \\$a978-0-00-000001-0"),
    passes=example(r"=020  \\$a978-0-00-000001-9"),
)
def isbn_invalid(record: Record) -> Iterator[Fault]:
    return _invalid(record, "020", "ISBN", isbn.is_valid, "z")


@PACK.rule(
    "er-issn-invalid",
    "error",
    title=Text("The ISSN is invalid"),
    reason=_REASON,
    clause="ISBD(ER) area 8; RC 11.8",
    fails=example(r"=022  \\$a0000-0018"),
    passes=example(r"=022  \\$a0000-0019"),
)
def issn_invalid(record: Record) -> Iterator[Fault]:
    return _invalid(record, "022", "ISSN", issn.is_valid, "y")
