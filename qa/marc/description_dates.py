"""When a resource was published and its record made, in the common era."""

import re
from datetime import UTC, datetime

from qa.marc.record import Record

THIS_YEAR = datetime.now(UTC).year
_LATEST = THIS_YEAR + 5  # a publisher's record may come years before the book
_FIRST_PRINTING = 1450
_FIRST_RECORDING = 1850
_RECORDED = "gijm"  # Leader/06: film, sound and computer files
_WITH_OWN_ERA = ("heb", "yid", "tha", "lao", "khm")  # in another language, 2545 in the 008 is a slip
_OTHER_CALENDAR = 500  # years; the Islamic calendars are further behind than any span that an imprint gives

_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)", re.ASCII)
_CORRECTED = re.compile(r"(?:i\. ?e\.,?|that is,?|d\. ?h\.|\d{4}\.? ?\[) ?((?:1\d|20)\d\d)(?!\d)", re.ASCII)
_DECADE = re.compile(r"(?<!\d)(1\d\d|20\d)[-_?ux.](?!\d)", re.ASCII | re.IGNORECASE)
_CENTURY = re.compile(r"(?<!\d)(1\d|20)[-_?ux.]{2}(?!\d)|\[(1\d|20)[—–]", re.ASCII | re.IGNORECASE)
_ROMAN = re.compile(r"\bM[. ]*[DCM][MDCLXVI. ]*\b")
_NUMERALS = {"M": 1000, "D": 500, "C": 100, "L": 50, "X": 10, "V": 5, "I": 1}
_LUNAR = 0.970224
# How a year of another calendar is known, the length of its year, and the common year before its first.
_CALENDARS = [
    (re.compile(pattern, re.IGNORECASE), length, epoch)
    for pattern, length, epoch in (
        (r"(?:meiji|明治) ?(\d\d?)\b", 1, 1867),
        (r"(?:taish[oō]|大正) ?(\d\d?)\b", 1, 1911),
        (r"(?:sh[oō]wa|昭和) ?(\d\d?)\b", 1, 1925),
        (r"(?:heisei|平成) ?(\d\d?)\b", 1, 1988),
        (r"(?:reiwa|令和) ?(\d\d?)\b", 1, 2018),
        (r"(?:min[ -]?[gk]uo|民[國国]?) ?(\d{1,3})\b", 1, 1911),
        (r"\b(1[234]\d\d) ?(?:h\.? ?)?(?:sh\b|ش|هـ?\.? ?ش)", 1, 621),
        (r"\b(1[0-4]\d\d) ?(?:a\.? ?h\b|h\b|q\b|ه|ق)", _LUNAR, 622),
        (r"\b(2[45]\d\d)\b", 1, -543),  # Buddhist
        (r"\b(5[2-7]\d\d)\b", 1, -3760),  # Hebrew
    )
]


def year(record: Record) -> int | None:
    """The year of publication, or the first one. `198u` counts as 1980; of `19uu` only the `century` is known."""
    if (coded := _coded(record)) is None:
        return None
    stated = int(coded) if coded.isascii() and coded.isdigit() and 1000 <= int(coded) <= _LATEST else None
    recorded = record.leader[6:7] in _RECORDED
    if stated and (_FIRST_RECORDING if recorded else _FIRST_PRINTING) <= stated <= THIS_YEAR:
        return stated
    imprints = _imprints(record)
    printed = next(filter(None, map(_printed_year, imprints)), None)
    if stated and stated > THIS_YEAR:  # forthcoming, unless the imprint says otherwise
        return printed or stated
    if stated:  # too early, unless it is a manuscript or the imprint agrees
        return printed if printed and (recorded or printed >= stated + _OTHER_CALENDAR) else stated
    decades = (int(found[1]) * 10 for text in (coded, *imprints) if (found := _DECADE.search(text)))
    in_own_era = _converted(coded) if record.control("008")[35:38] in _WITH_OWN_ERA else None
    return printed or next((decade for decade in decades if decade <= _LATEST), in_own_era)


def century(record: Record) -> int | None:
    """The first year of the century, for a record that gives no more than that: `19uu` or `[19--]`."""
    if (coded := _coded(record)) is None:
        return None
    found = next(filter(None, map(_CENTURY.search, (coded, *_imprints(record)))), None)
    return int(found[1] or found[2]) * 100 if found else None


def year_entered(record: Record) -> int | None:
    """The year in which the record was made. MARC 21 gives two digits, and no record is older than 1966."""
    if record.format == "unimarc":
        digits = _general_data(record)[:4]
        return int(digits) if _YEAR.fullmatch(digits) else None
    digits = record.control("008")[:6]
    if not (digits.isascii() and digits.isdigit() and "01" <= digits[2:4] <= "12"):
        return None
    return int(digits[:2]) + (1900 if digits >= "66" else 2000)


def _general_data(record: Record) -> str:
    return record.text("100").partition("\x1fa")[2].partition("\x1f")[0]


def _coded(record: Record) -> str | None:
    """Date 1, with u for each unknown digit. None if it is before the common era."""
    if record.format == "unimarc":
        return _general_data(record)[9:13].replace(" ", "u")
    fixed = record.control("008")
    return None if fixed[6:7] == "b" else fixed[7:11].replace(" ", "u")


def _imprints(record: Record) -> list[str]:
    if record.format == "unimarc":
        return [field.first("d") for field in record.fields("210", "214")]
    return [field.first("c") for field in record.fields("260", "264")]


def _printed_year(text: str) -> int | None:
    """The cataloguer's correction or conversion, if there is one: `1390 [2011]`, `1949 [i.e. 1950]`, `1432/2011`."""
    years = [int(digits) for digits in (*_CORRECTED.findall(text), *_YEAR.findall(text)) if int(digits) <= _LATEST]
    if not years:
        return _converted(text) or _roman(text)
    if years[0] >= _FIRST_PRINTING:
        return years[0]
    return next((later for later in years if later >= years[0] + _OTHER_CALENDAR), _converted(text) or years[0])


def _converted(text: str) -> int | None:
    """It may be out by one, since the years begin on other days."""
    for pattern, length, epoch in _CALENDARS:
        if found := pattern.search(text.replace("年", " ")):
            converted = int(int(found[1]) * length) + epoch
            return converted if converted <= _LATEST else None
    return None


def _roman(text: str) -> int | None:
    values = [_NUMERALS[letter] for letter in found[0] if letter.isalpha()] if (found := _ROMAN.search(text)) else []
    total = sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=False))
    return total if _FIRST_PRINTING <= total <= _LATEST else None
