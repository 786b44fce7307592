"""Which records describe hand-press books."""

from qa.language import Text
from qa.marc.record import Record
from qa.rules.packs.isbd_a.dates import Span, coded_span, stated_spans
from qa.rules.packs.practice import conventions, elements, imprint
from qa.rules.packs.wording import says
from qa.rules.rule import Pack

_FIRST_PRINTING, _LAST_HAND_PRESS = 1400, 1830  # 1400, since an undated incunable is coded 14uu
_LATEST_HIJRI_YEAR = 1460


def printed(record: Record) -> Span | None:
    """By 008, or by the imprint where 008 has no date or a later one."""
    coded = coded_span(record)
    if coded and coded.last <= _LAST_HAND_PRESS:
        return coded
    stated = [span for element in imprint(record, "c") for span in stated_spans(element.text)]
    if stated and min(span.first for span in stated) > _LATEST_HIJRI_YEAR:
        return Span(min(span.first for span in stated), max(span.last for span in stated))
    return coded


def is_hand_press(record: Record) -> bool:
    """A printed monograph, or a microform of one. The record of an online copy describes the file."""
    if record.format != "marc21" or record.leader[6] != "a" or record.leader[7] in "abis":
        return False
    if record.control("008")[23:24] in ("o", "q", "s"):
        return False
    if any(says(element.text, "conventions.hand_press") for element in elements(record, "040", "e")):
        return True
    span = printed(record)
    return span is not None and span.first >= _FIRST_PRINTING and span.last <= _LAST_HAND_PRESS


def uses_abbreviations(record: Record) -> bool:
    """AACR 2 took its abbreviations and brackets from ISBD. RDA and DCRM have their own."""
    return conventions(record) in ("isbd", "aacr")


PACK = Pack("isbd-a", Text("Hand-press books"), applies=is_hand_press)


def example(*lines: str, year: int = 1691, illustrations: str = "") -> str:
    """A record for a rule's examples."""
    coded = f"200101s{year}    sp {illustrations:4}       000 0 spa d".replace(" ", "\\")
    return "\n".join(("=LDR  00000nam a2200000 i 4500", f"=008  {coded}", *lines))
