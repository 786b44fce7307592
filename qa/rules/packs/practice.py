"""The rules under which a record was made, and so how much of ISBD it can fairly be held to."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from qa.evidence.evidence import Evidence
from qa.evidence.gather import gather
from qa.language import verbatim
from qa.marc.record import Field, Record
from qa.rules.finding import Citation
from qa.rules.packs.wording import says

Conventions = Literal["isbd", "aacr", "dcrm", "rda", "other"]
_NAMED: tuple[Conventions, ...] = ("rda", "dcrm", "isbd", "aacr")


class Element(NamedTuple):
    """One subfield, with what is needed to cite it."""

    tag: str
    occurrence: int
    code: str
    text: str

    @property
    def cited(self) -> tuple[Citation]:
        return (Citation(self.tag, verbatim(self.text), self.occurrence, self.code),)


def elements(record: Record, tag: str, codes: str) -> Iterator[Element]:
    for occurrence, field in enumerate(record.fields(tag)):
        yield from (
            Element(tag, occurrence, code, text) for code, text in field.subfields if code in codes and text.strip()
        )


def imprint(record: Record, codes: str) -> list[Element]:
    return [*elements(record, "260", codes), *elements(record, "264", codes)]


def notes(record: Record) -> list[Field]:
    return [field for field in record.all_fields() if field.tag.startswith("5")]


def text_of(field: Field) -> str:
    return " ".join(text for code, text in field.subfields if code.isalpha())


@lru_cache(maxsize=1)  # each rule of a pack asks about the same record in turn
def evidence_of(record: Record) -> Evidence:
    return gather(record)


@lru_cache(maxsize=1)
def conventions(record: Record) -> Conventions:
    """By 040 $e, then by the record's own wording, then by Leader/18."""
    named = " ".join(name for field in record.fields("040") for name in field.values("e"))
    found = next((name for name in _NAMED if says(named, f"conventions.{name}")), None)
    described = " ".join(map(text_of, record.fields("260", "264", "300")))
    if found != "dcrm" and says(described, "rda.wording"):
        return "rda"
    if found or named:
        return found or "other"
    if record.leader[18] in "ic":
        return "rda" if record.fields("264") and not record.fields("260") else "isbd"
    if record.leader[18] == "a":
        # Libraries that follow a national code based on ISBD often leave this at its AACR 2 default.
        return "aacr" if language(record) == "eng" else "isbd"
    return "other"


def language(record: Record) -> str:
    """Of cataloguing. Without 040 $b it is what the description's wording shows, and "und" if that is neither English
    nor Spanish and the item is in another language.
    """
    stated = next((field.first("b").strip().lower() for field in record.fields("040")), "")
    if len(stated) == 3:
        return stated
    described = " ".join(map(text_of, record.fields("300", "500", "538"))) + "".join(
        element.text for element in elements(record, "245", "h")
    )
    if says(described, "spanish.wording"):
        return "spa"
    if worded := evidence_of(record).worded_in:
        return {"en": "eng", "es": "spa"}.get(worded, "und")
    item = record.control("008")[35:38]
    foreign = item.isalpha() and item not in ("eng", "spa", "zxx", "und", "mul")
    return "und" if foreign and not says(described, "english.wording") else "eng"
