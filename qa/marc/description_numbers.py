"""The numbers by which a resource is known, each in one form however it was written."""

import re

from qa.marc.record import Record

_ISBN = re.compile(r"(?<![\dX])(?:97[89][- ]?)?(?:\d[- ]?){9}[\dX](?![\dX])", re.ASCII | re.IGNORECASE)
_ISSN = re.compile(r"(?<![\d-])(\d{4})[- ]?(\d{3}[\dX])(?![\dX-])", re.ASCII | re.IGNORECASE)
_OCLC = re.compile(r"\s*(?:\(OCoLC\)\s*(?:ocm|ocn|on|ocl7)?|ocm|ocn|on|ocl7)\s*0*([1-9][0-9]*)", re.IGNORECASE)
_LCCN = re.compile(r"([A-Za-z]{0,3}(?:[0-9]{2}|[0-9]{4}))-([0-9]{1,6})")
_LABEL = re.compile(
    r"\s*(?:(?:IS[BSM]N(?:-(?:1[03]|L))?|[ep]-?ISSN|LCCN|OCLC|EAN|UPC|DOI|https?://(?:dx\.)?doi\.org/|D\.? ?L\b"
    r"|(?:dep[oó]sito|dip[oò]sit|dep\.|d[eé]p[oô]t) l[eé]gal|n[oº°]\b|number)[\s.:#]*)*",
    re.IGNORECASE,
)
_QUALIFIER = re.compile(r"(?<=[0-9])\s*\([^()]*[^()0-9][^()]*\)[\s.:;]*$")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_OLD_ISMN = re.compile(r"M[0-9]{9}")
_LONGEST = 80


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


def oclc(text: str) -> str:
    """Without its prefix and zeros. Empty for another system's number."""
    found = _OCLC.match(text)
    return found[1][:_LONGEST] if found else ""


def lccn(text: str) -> str:
    """As the Library of Congress normalises it: `85-2 //r90` is 85000002."""
    text = text.partition("/")[0].replace(" ", "")
    found = _LCCN.fullmatch(text)
    return plain(found[1] + found[2].zfill(6) if found else text)


def plain(text: str) -> str:
    """Any other number: its letters and digits, without a label, a qualifier or leading zeros.

    An ISMN takes its thirteen-digit form. Dropping the zeros also makes a UPC equal to its EAN.
    """
    if not (text.isascii() and text.isdigit()):
        text = _NOT_ALPHANUMERIC.sub("", _QUALIFIER.sub("", unlabelled(text))).upper()
    return "9790" + text[1:] if _OLD_ISMN.fullmatch(text) else text.lstrip("0")[:_LONGEST]


def unlabelled(text: str) -> str:
    """Without words such as `ISSN` or `Depósito legal:` before the number."""
    return _LABEL.sub("", text, count=1)
