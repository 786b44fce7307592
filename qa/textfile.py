"""Read a text file that a person saved, whatever their editor or spreadsheet did to it."""

import codecs
import re
from pathlib import Path

from qa.errors import Area0Error

_WIDE = (
    (re.compile(rb"\xff\xfe\0\0|\0\0\xfe\xff"), "utf-32"),
    (re.compile(rb"\xff\xfe|\xfe\xff"), "utf-16"),
    (re.compile(rb"(?:[^\0]\0){2}"), "utf-16-le"),
    (re.compile(rb"(?:\0[^\0]){2}"), "utf-16-be"),
)
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x19\x1b-\x1f]")


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 or Windows-1252. Every line ends in a line feed alone."""
    try:
        text = decoded(path.read_bytes())
    except OSError as error:
        raise Area0Error(f"{path}: {error.strerror}") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if found := _NOT_TEXT.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise Area0Error(f"{path}, line {line}: the text is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.")
    return text


def decoded(data: bytes) -> str:
    """Never fails: what cannot be decoded becomes U+FFFD."""
    if wide := next((name for start, name in _WIDE if start.match(data)), ""):
        return data.decode(wide, "replace")
    # Line by line, since a line added in an old editor leaves the others as they were.
    return "".join(map(_line, data.splitlines(keepends=True)))


def _line(data: bytes) -> str:
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
