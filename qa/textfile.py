"""Read a text file that a person saved, whatever their editor or spreadsheet did to it."""

import re
from pathlib import Path

from qa.errors import Area0Error, system_reason
from qa.language import Text

_WIDE = (
    (re.compile(rb"\xff\xfe\0\0|\0\0\xfe\xff"), "utf-32"),
    (re.compile(rb"\xff\xfe|\xfe\xff"), "utf-16"),
    (re.compile(rb"(?:[^\0]\0){2}"), "utf-16-le"),
    (re.compile(rb"(?:\0[^\0]){2}"), "utf-16-be"),
)
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x19\x1b-\x1f]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile("[^\0-\x7f]+")
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "surrogateescape") for byte in range(0x80, 0x100)}
_MOST_ACCENTS_TOGETHER = 4  # more are a word in another script, and so in another code page


def read_text(path: Path, *, lenient: bool = False) -> str:
    """UTF-8, UTF-16 or Windows-1252, with line feeds. If `lenient`, other bytes become U+FFFD and are no error."""
    try:
        text = decoded(path.read_bytes())
    except OSError as error:
        raise Area0Error(Text("{path}: {reason}").format(path=path, reason=system_reason(error))) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if found := _NOT_TEXT.search(text) or (not lenient and _UNDECODED.search(text)):
        line = text.count("\n", 0, found.start()) + 1
        raise Area0Error(
            Text("{path}, line {line}: the text is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.").format(
                path=path, line=line
            )
        )
    return _UNDECODED.sub("\ufffd", text)


def decoded(data: bytes) -> str:
    """Bytes that cannot be decoded are left as `surrogateescape` leaves them."""
    if wide := next((name for start, name in _WIDE if start.match(data)), ""):
        return data.decode(wide, "replace")
    # Letter by letter, since a word added in an old editor leaves the others as they were.
    return _BEYOND_ASCII.sub(_western, data.decode("utf-8-sig", "surrogateescape"))


def _western(run: re.Match[str]) -> str:
    return run[0].translate(_WINDOWS) if len(run[0]) <= _MOST_ACCENTS_TOGETHER else run[0]
