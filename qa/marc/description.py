"""The few facts by which people know a record, from MARC 21 or UNIMARC. Each is empty where the record is silent."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from qa.marc.record import Field, Record, subfields_in

_WORDS = tomllib.loads(Path(__file__).with_name("description_words.toml").read_text("utf-8"))
_ABBREVIATIONS = frozenset(_WORDS["abbreviations"])
# Words ignored in filing stand between control characters or, in German systems, between << and >> or ¬ signs.
_NON_SORT = re.compile(r"[\x88\x98][^\x89\x9c]*[\x89\x9c]|<<[^<>]*>>|¬[^¬]*¬")
_UNPRINTED = re.compile(r"[\x00-\x1f\x7f-\x9f¬]|<<|>>")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")
_ISBN = re.compile(r"(?<![\dX])(?:97[89][- ]?)?(?:\d[- ]?){9}[\dX](?![\dX])", re.ASCII | re.IGNORECASE)
_ISSN = re.compile(r"(?<![\d-])(\d{4})[- ]?(\d{3}[\dX])(?![\dX-])", re.ASCII | re.IGNORECASE)
_WEB_ADDRESS = re.compile(r"https?://[^\s/\\?#\x00-\x1f][^\x00-\x1f\x7f]*", re.IGNORECASE)
_NO_LANGUAGE = frozenset(("und", "zxx", "xxx"))
_NON_FILING = {str(count): count for count in range(10)}
_TITLE_TAGS = {"marc21": "245", "unimarc": "200"}
_TITLE_MARKS = {
    "245": {"a": " ", "b": " : ", "n": ". ", "p": ". ", "k": " : ", "f": ", "},
    "200": {"a": " ; ", "e": " : ", "h": ". ", "i": ". "},
}
_TITLE_CODES = "".join(code for marks in _TITLE_MARKS.values() for code in marks)
_TITLE_PARTS = re.compile(f"\x1f([h{_TITLE_CODES}])([^\x1f]*)").findall


class Link(NamedTuple):
    """`whole` is a copy of the resource itself, and not its contents page, cover or review."""

    url: str
    label: str
    whole: bool


def printable(text: str) -> str:
    """Without control characters and non-sort marks."""
    if text.isprintable() and "<<" not in text and "¬" not in text:
        return text
    return _UNPRINTED.sub(lambda found: " " if found[0] in "\t\r\n" else "", text)


def bare(text: str) -> str:
    """Without the punctuation that led to the next element. The stop of an initial or abbreviation stays."""
    text = text.strip()
    if text[-1:] != ".":
        return text.rstrip(" /:;,=")
    word = text[:-1].rpartition(" ")[2].rpartition(".")[2].lstrip("([")
    if not word or word.lower() in _ABBREVIATIONS or (word[-1].isalpha() and word[-2:-1] in ("", "-")):
        return text
    return text[:-1].rstrip(" /:;,=")


def title(record: Record) -> str:
    """The title proper with its parts and other title information."""
    tag = _TITLE_TAGS[record.format]
    return printable(_marked_title(tag, record.text(tag)))


def titles(record: Record, shown: str = "") -> tuple[str, str]:
    """The title, and the title as it files: without an initial article or other non-sort words.

    Give the title as `shown`, if it is at hand.
    """
    shown = shown or title(record)
    tag = _TITLE_TAGS[record.format]
    body = record.text(tag)
    if not body.isascii() or "<<" in body:
        filed, marks = _NON_SORT.subn("", _marked_title(tag, body))
        if marks:
            return shown, printable(filed).lstrip()
    if tag == "245" and (skip := _NON_FILING.get(body[1:2])):
        # The count is often wrong, and a right one never ends inside a word. A diacritic counts as a character.
        for cut in (skip, skip - 1):
            if 0 < cut < len(shown) and not shown[cut - 1].isalnum():
                return shown, shown[cut:]
    return shown, shown


def _marked_title(tag: str, body: str) -> str:
    """The title with its non-sort marks."""
    marks, text = _TITLE_MARKS[tag], ""
    for code, value in _TITLE_PARTS(body):
        if code in marks:
            if not text:
                text = value.strip()
            elif value := value.strip():
                text += (" " if text[-1] in ":;=.," or value[0] in ":;=" else marks[code]) + value
        elif code == "h" and value.rstrip().endswith((":", ";", "=")):  # it carries the next element's mark
            text += " " + value.rstrip()[-1]
    return bare(text)


def name(field: Field, unimarc: bool = False) -> str:
    """The heading of a person, body or meeting, without its role or a title."""
    text = ""
    personal = field.tag[1] == "0"
    for code, value in field.subfields:
        if code == "t":
            break
        if (code in ("abcdf" if unimarc else "abcdqn")) and (value := value.strip().lstrip(", ")):
            if not text:
                text = value
            elif text[-1] in ",:;(" or value[0] == "(" or (personal and code == "b" and not unimarc):
                text += " " + value
            elif personal or (code != "b" and text[-1] != "."):
                text += ", " + value
            else:
                text = f"{text.removesuffix('.')}. {value}"
    return bare(printable(text))


def author(record: Record) -> str:
    """The main entry."""
    unimarc = record.format == "unimarc"
    for tag in ("700", "710", "720") if unimarc else ("100", "110", "111"):
        if record.has(tag):
            return _name_in(tag, record.text(tag), unimarc)
    return ""


@lru_cache(maxsize=1024)
def _name_in(tag: str, body: str, unimarc: bool) -> str:
    return name(Field(tag, subfields=tuple(subfields_in(body))), unimarc)


def _first_a(text: str) -> str:
    return text.partition("\x1fa")[2].partition("\x1f")[0]


def _general_data(record: Record) -> str:
    return _first_a(record.text("100"))


def year(record: Record) -> int | None:
    """The year of publication, or the first one. `198u` counts as 1980."""
    unimarc = record.format == "unimarc"
    coded = _general_data(record)[8:13] if unimarc else record.control("008")[6:11]
    if coded[:1] == "b" and not unimarc:  # before the common era
        return None
    if _YEAR.fullmatch(coded[1:]):
        return int(coded[1:])
    for field in record.fields("210", "214") if unimarc else record.fields("260", "264"):
        if found := _YEAR.search(field.first("d" if unimarc else "c")):
            return int(found[0])
    decade = coded[1:4] + "0"
    return int(decade) if _YEAR.fullmatch(decade) else None


def languages(record: Record) -> list[str]:
    """MARC codes of the languages of the content, the main one first."""
    if record.format == "unimarc":
        values = [value for field in record.fields("101") for value in field.values("a")]
    else:
        values = [record.control("008")[35:38]]
        for field in record.fields("041"):
            if field.indicators[1:] != "7":  # 7: codes from another list
                values += field.values("ad")
    return list(_language_codes(*values))


@lru_cache(maxsize=256)
def _language_codes(*values: str) -> list[str]:
    codes: list[str] = []
    for value in values:
        value = value.strip().lower()
        if value.isascii() and value.isalpha() and len(value) % 3 == 0:  # old records run codes together
            for start in range(0, len(value), 3):
                if (code := value[start : start + 3]) not in codes and code not in _NO_LANGUAGE:
                    codes.append(code)
    return codes


def cataloguing_source(record: Record) -> str:
    """The agency that made the record: 040 $a, or UNIMARC 801 $b."""
    if record.format == "unimarc":
        fields = sorted(record.fields("801"), key=lambda field: field.indicators[1:] != "0")
        return printable(fields[0].first("b")).strip() if fields else ""
    return printable(_first_a(record.text("040"))).strip()


def year_entered(record: Record) -> int | None:
    """The year in which the record was made. MARC 21 gives two digits, and no record is older than 1966."""
    if record.format == "unimarc":
        digits = _general_data(record)[:4]
        return int(digits) if _YEAR.fullmatch(digits) else None
    digits = record.control("008")[:6]
    if not (digits.isascii() and digits.isdigit() and "01" <= digits[2:4] <= "12"):
        return None
    return int(digits[:2]) + (1900 if digits >= "66" else 2000)


def isbn13(text: str) -> str:
    """The first ISBN in the text as thirteen digits, so that the two forms of one number are equal."""
    if not (found := _ISBN.search(text)):
        return ""
    digits = found[0].replace("-", "").replace(" ", "")
    if len(digits) == 13:
        return digits.upper()
    digits = "978" + digits[:9]
    return digits + str(-(sum(map(int, digits[::2])) + 3 * sum(map(int, digits[1::2]))) % 10)


def issn(text: str) -> str:
    """The first ISSN in the text, with its hyphen."""
    found = _ISSN.search(text)
    return f"{found[1]}-{found[2].upper()}" if found else ""


def isbns(record: Record) -> list[str]:
    fields = record.fields("010" if record.format == "unimarc" else "020")
    return list(dict.fromkeys(filter(None, (isbn13(field.first("a")) for field in fields))))


def links(record: Record) -> list[Link]:
    """The http and https addresses in 856, copies first. An address of any other kind is left out."""
    found: dict[str, Link] = {}
    for field in record.fields("856"):
        if record.format == "unimarc":
            label, whole = field.first("2") or field.first("z"), field.indicators[1:] not in ("1", "2")
        else:
            label = field.first("y") or field.first("3") or field.first("z")
            notes = " ".join(field.values("3yz")).lower()
            relation = field.indicators[1:]
            whole = relation in ("0", "1") or (relation != "2" and not field.first("3"))
            whole = whole and not any(words in notes for words in _WORDS["about_the_resource"])
        for url in map(str.strip, field.values("u")):
            if _WEB_ADDRESS.fullmatch(url):
                found.setdefault(url, Link(url, bare(printable(label)), whole))
    return sorted(found.values(), key=lambda link: not link.whole)
