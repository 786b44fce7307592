"""The names of encodings, as settings spell them and as findings do."""

import codecs

from qa.language import Text

UTF8 = "utf-8"
MARC8 = "marc-8"
ISO5426 = "iso-5426"
LATIN1 = "latin-1"  # read as Windows-1252, which adds printable characters only

_SPELLINGS = {"auto": "auto", "marc8": MARC8, "ansel": MARC8, "iso5426": ISO5426}
# UTF-16 and UTF-32 are known by their first bytes, and are UTF-8 by the time that records are cut from them.
_CODECS = {"iso8859-1": LATIN1, "cp1252": LATIN1, "utf-8-sig": UTF8} | {
    f"utf-{bits}{order}": UTF8 for bits in (16, 32) for order in ("", "-le", "-be")
}
_PRINTABLE = bytes(range(0x1D, 0x7F))


def canonical(name: str) -> str:
    if known := _SPELLINGS.get(name.lower().replace("-", "").replace("_", "").replace(" ", "")):
        return known
    try:
        codec = codecs.lookup(name).name
        if codec in _CODECS or _PRINTABLE.decode(codec, "replace") == _PRINTABLE.decode():
            return _CODECS.get(codec, codec)
    except (LookupError, ValueError):
        pass
    raise ValueError(
        Text(
            '"{name}" is not an encoding that area0 reads. Choose auto, utf-8, marc-8, latin-1, iso-5426, or a '
            "code page such as cp1251"
        ).format(name=name)
    )


def display(encoding: str) -> str:
    return {LATIN1: "Latin-1", ISO5426: "ISO 5426"}.get(encoding, encoding.upper())
