"""Telling from its first bytes what a file is."""

import codecs
import re
from collections.abc import Iterator

from qa.language import Text
from qa.marc.batch import Shape
from qa.marc.refusals import EmptyExport, NotAnExport, not_marc
from qa.marc.shapes.iso2709 import RECORD_START

HEAD = 1 << 17  # longer than an ISO 2709 record, so that a ruined first record does not hide the second

_WIDE = (
    (re.compile(rb"\xff\xfe\0\0"), "utf-32"),
    (re.compile(rb"\0\0\xfe\xff"), "utf-32"),
    (re.compile(rb"\xff\xfe|\xfe\xff"), "utf-16"),
    (re.compile(rb"(?:[\t-~]\0){4}"), "utf-16-le"),
    (re.compile(rb"(?:\0[\t-~]){4}"), "utf-16-be"),
)
_OTHER_FILES = (
    (rb"%PDF-", Text("a PDF document")),
    (
        rb"\xd0\xcf\x11\xe0",
        Text("an Excel spreadsheet or another Office document"),
    ),
    (rb"\{\\rtf", Text("an RTF document")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", Text("an image")),
    (rb"SQLite format", Text("a SQLite database")),
    (rb"PAR1", Text("a Parquet file")),
    (
        rb"BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd",
        Text("an archive other than gzip, zip or tar"),
    ),
    (rb"(?is)(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html)\b", Text("a web page (HTML)")),
    (rb"(?s)<.{0,400}urn:schemas-microsoft-com:office:spreadsheet", Text("an Excel spreadsheet")),
)
_UNKNOWN = Text(
    "{name} is {kind}, not a MARC export. area0 reads ISO 2709, MARCXML, MARC-in-JSON, MarcEdit .mrk, "
    "Aleph sequential and Symphony flat files."
)
_SHAPES: tuple[tuple[Shape, bytes], ...] = (
    ("marcxml", rb"\A<[?!A-Za-z_]"),
    ("marcjson", rb'(?s)\A(?:[\[{].*"(?:leader|fields)"\s*:|\[\s*\]?\s*\Z|[\[\s]*\{\s*(?:"\w*)?\Z)'),
    ("iso2709", RECORD_START.pattern),
    ("mrk", rb"(?m)(?:^|\r)[ \t]*=(?:LDR|00\d)[ \t]"),
    ("aleph", rb"(?m)^\d{9} [\w ]{3}.. [A-Z] "),
    ("symphony", rb"(?m)^\*\*\* DOCUMENT BOUNDARY \*\*\*"),
    # The rest are for files that are damaged from the start.
    (
        "iso2709",
        rb"\A\d{5}[ -~]{19}[^\x1e]*\x1e|\A[^\n]{12,40}\d{20}[^\n]*\x1e|\A\d{5}[a-z]{2}[^\n]*\Z|\A\d{1,5}[a-z]?\Z",
    ),
    ("marcxml", rb"<(?:[\w.-]+:)?(?:leader>|controlfield )"),
    ("marcjson", rb'\{\s*"leader"\s*:'),
)


def wide_encoding(head: bytes) -> str:
    """The name of UTF-16 or UTF-32 if the text is in one of them."""
    return next((name for start, name in _WIDE if start.match(head)), "")


def as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))


def shape_of(name: str, head: bytes) -> Shape:
    start = head[:HEAD].removeprefix(codecs.BOM_UTF8).lstrip()
    if not start.strip(b"\x1a\r\n") and len(head) < HEAD:
        raise EmptyExport(Text("{name} is empty.").format(name=name))
    for signature, kind in _OTHER_FILES:
        if re.match(signature, start):
            raise not_marc(name, kind)
    for shape, signature in _SHAPES:
        if re.search(signature, start):
            return shape
    raise NotAnExport(_UNKNOWN.format(name=name, kind=_describe(start)))


def _describe(start: bytes) -> Text:
    if re.search(rb"[\0-\x08]", start):
        return Text("binary data")
    if start.startswith((b"{", b"[")):
        return Text('JSON without "leader" and "fields"')
    lines = start.splitlines()[:3]
    if lines and any(all(separator in line for line in lines) for separator in b",;\t"):
        return Text("a spreadsheet saved as text (CSV)")
    return Text("plain text")
