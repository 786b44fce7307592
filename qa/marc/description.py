"""The few facts by which people know a record, from MARC 21 or UNIMARC. Each is empty where the record is silent."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple
from unicodedata import bidirectional

from qa.marc.description_dates import year as year
from qa.marc.description_dates import year_entered as year_entered
from qa.marc.description_languages import languages as languages
from qa.marc.description_numbers import isbn13 as isbn13
from qa.marc.description_numbers import isbns as isbns
from qa.marc.description_numbers import issn as issn
from qa.marc.record import Field, Record, subfields_in

_WORDS = tomllib.loads(Path(__file__).with_name("description_words.toml").read_text("utf-8"))
_ABBREVIATIONS = frozenset(_WORDS["abbreviations"])
# Words ignored in filing stand between control characters or, in German systems, between << and >> or ¬ signs.
_NON_SORT = re.compile(r"[\x88\x98][^\x89\x9c]*[\x89\x9c]|<<[^<>]*>>|¬[^¬]*¬")
_UNPRINTED = re.compile(r"[\x00-\x1f\x7f-\x9f¬]|<<|>>")
_WEB_ADDRESS = re.compile(r"https?://[^\s/\\?#\x00-\x1f][^\x00-\x1f\x7f]*", re.IGNORECASE)
_NON_FILING = {str(count): count for count in range(10)}
_DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_PLACEHOLDERS = " <>[].-"  # OCLC writes <> in a romanised field that has only its 880
_MAIN_ENTRIES = {"marc21": ("100", "110", "111"), "unimarc": ("700", "710", "720")}
_TITLE_TAGS = {"marc21": "245", "unimarc": "200"}
_TITLE_MARKS = {
    "245": {"a": " ", "b": " : ", "n": ". ", "p": ". ", "k": " : ", "f": ", "},
    "200": {"a": " ; ", "e": " : ", "h": ". ", "i": ". "},
}
_TITLE_CODES = "".join(code for marks in _TITLE_MARKS.values() for code in marks)
_TITLE_PARTS = re.compile(f"\x1f([h{_TITLE_CODES}])([^\x1f]*)").findall
_TOPIC_PARTS = [re.compile(f"\x1f[{codes}]([^\x1f]*)").findall for codes in ("abcdqt", "abcft")]  # MARC 21, UNIMARC

Direction = Literal["ltr", "rtl"]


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
    """The title proper with its parts and other title information. Failing that, the title in its own script."""
    tag = _TITLE_TAGS[record.format]
    shown = printable(_marked_title(tag, record.text(tag)))
    return shown if shown.strip(_PLACEHOLDERS) else original_title(record) or shown


def original_title(record: Record) -> str:
    """The title in its own script, where the record's main one is romanised."""
    tag = _TITLE_TAGS[record.format]
    if tag == "245" and not record.has("880"):
        return ""
    return printable(_marked_title(tag, _in_other_script(record, (tag,))[1]))


def original_author(record: Record) -> str:
    """The main entry in its own script."""
    tag, body = _in_other_script(record, _MAIN_ENTRIES[record.format])
    return name_in(tag, body, record.format == "unimarc") if body else ""


def _in_other_script(record: Record, tags: tuple[str, ...]) -> tuple[str, str]:
    """The tag and text of one of these fields: from an 880, or in UNIMARC from the field's repetition."""
    if record.format == "unimarc":
        found = [(tag, body) for tag, body in record.texts(tags) if "\x1f6" in body or "\x1f7" in body][1:]
    else:
        found = [(linked_tag(body), body) for _, body in record.texts(("880",))] if record.has("880") else []
    return next(((tag, _DIRECTION_MARKS.sub("", body)) for tag, body in found if tag in tags), ("", ""))


def linked_tag(body: str) -> str:
    """The tag of the field for which an 880 stands."""
    return body.partition("\x1f6")[2].lstrip(" \u200e\u200f")[:3]


def direction(text: str) -> Direction:
    """That of most of its letters. A browser goes by the first, and an Arabic title may begin with a Latin name."""
    classes = [] if text.isascii() else list(map(bidirectional, text))
    return "rtl" if classes.count("R") + classes.count("AL") > classes.count("L") else "ltr"


def titles(record: Record, shown: str = "") -> tuple[str, str]:
    """The title, and the title as it files: without an initial article or other non-sort words.

    Give the title as `shown`, if it is at hand.
    """
    shown = shown if shown.strip(_PLACEHOLDERS) else title(record)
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
    for tag in _MAIN_ENTRIES[record.format]:
        if record.has(tag):
            heading = name_in(tag, record.text(tag), record.format == "unimarc")
            return heading if heading.strip(_PLACEHOLDERS) else original_author(record)
    return ""


@lru_cache(maxsize=4096)
def name_in(tag: str, body: str, unimarc: bool) -> str:
    """As `name`, from a field's text."""
    return name(Field(tag, subfields=tuple(subfields_in(body))), unimarc)


@lru_cache(maxsize=8192)
def topic_in(body: str, unimarc: bool) -> str:
    """A subject heading without its subdivisions, from its field's text."""
    return bare(printable(" ".join(map(str.strip, _TOPIC_PARTS[unimarc](body)))))


def cataloguing_source(record: Record) -> str:
    """The agency that made the record: 040 $a, or UNIMARC 801 $b."""
    if record.format == "unimarc":
        fields = sorted(record.fields("801"), key=lambda field: field.indicators[1:] != "0")
        return printable(fields[0].first("b")).strip() if fields else ""
    return printable(record.text("040").partition("\x1fa")[2].partition("\x1f")[0]).strip()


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
