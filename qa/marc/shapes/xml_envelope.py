"""Cutting records out of an XML file: a collection, or a reply from OAI-PMH, SRU or Alma's API.

This works on bytes and not with a parser, so that a malformed record costs no other and workers can parse in parallel.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from html import unescape

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.batch import Piece, cut_short
from qa.marc.encodings.names import canonical
from qa.marc.refusals import NotAnExport
from qa.marc.window import Window

_TAG = re.compile(rb"""<(/?)((?:[\w.-]++:)?+([\w.-]++))((?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+)>""")
_FIRST_CHILD = re.compile(rb"(?:\s++|<!--.*?-->)*+<(?:[\w.-]++:)?+([\w.-]++)", re.DOTALL)
_IN_RECORD = re.compile(
    rb"<!--|<!\[CDATA\[|<(?:[\w.-]++:)?+record[\s>/]|</(?:[\w.-]++:)?+(record|collection|metadata|recordData)\s*+>"
)
_END_OR_ANOTHER = {
    opening: re.compile(re.escape(end) + b"|" + re.escape(opening)).search
    for opening, end in ((b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>"))
}
_DELETED = re.compile(rb"""status\s*=\s*["']deleted""")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CODE = re.compile(rb"""code\s*=\s*["'](\w+)""")
_ESCAPED = re.compile(rb"&(?:lt|gt|amp|quot|apos|#\d{1,7}|#x[0-9A-Fa-f]{1,6});")

_FIELDS = frozenset((b"leader", b"controlfield", b"datafield"))
# The first child of OAI-PMH's and SRU's own <record>.
_WRAPPER_PARTS = frozenset(
    b"header metadata recordSchema recordPacking recordXMLEscaping recordData recordIdentifier recordPosition".split()
)
_MAY_BE_EMPTY = frozenset((b"collection", b"records", b"OAI-PMH", b"searchRetrieveResponse"))
_LOOKAHEAD = 4096
_OTHER_XML = Text("{name} is XML (<{root}>), but holds no MARC records.")
_NO_MARC = Text("In place of a MARC record, the server sent an error or another kind of metadata.")


def split(window: Window) -> Iterator[Piece]:
    return _Envelope(window).pieces()


class _Envelope:
    def __init__(self, window: Window) -> None:
        self._window = window
        self._open: list[bytes] = []
        self._root = b""
        self._encoding = ""
        self._count = 0
        # The OAI-PMH or SRU <record> that is open: where it began, its header, and its bytes until MARC is found.
        self._wrapper: int | None = None
        self._oai = ""
        self._deleted = False
        self._seen: bytearray | None = None
        # Alma's <bib> says beside the record, before or after it, whether the public may see it.
        self._in_bib: list[Piece] = []
        self._suppressed = False

    def pieces(self) -> Iterator[Piece]:
        window = self._window
        while (distance := window.find(b"<")) >= 0:
            self._take(distance)
            if len(window.data) - window.at < _LOOKAHEAD:
                window.peek(_LOOKAHEAD)
            tag = _TAG.match(window.data, window.at)
            for piece in self._element(tag) if tag else self._other_markup():
                self._count += 1
                if b"bib" in self._open and not piece.truncated and not self._in_bib:
                    self._in_bib.append(piece)
                    continue
                if self._in_bib:
                    yield from self._out_of_bib()
                piece.suppressed = self._suppressed
                yield piece
                if piece.truncated:
                    return
            if tag and tag[3] == b"bib":
                yield from self._out_of_bib()
                self._suppressed = False
        yield from self._out_of_bib()
        if self._open or not self._root:
            yield cut_short(window.offset, window.take_rest())
        elif not self._count and self._root not in _MAY_BE_EMPTY:
            raise NotAnExport(_OTHER_XML.format(name=window.name, root=self._root.decode()))

    def _out_of_bib(self) -> list[Piece]:
        held, self._in_bib = self._in_bib, []
        for piece in held:
            piece.suppressed = self._suppressed
        return held

    def _take(self, size: int) -> bytes:
        data = self._window.take(size)
        if self._seen is not None:
            self._seen += data
            if len(self._seen) >> 20 >= self._window.settings.max_record_megabytes:
                raise self._window.too_large(self._wrapper or 0)
        return data

    def _other_markup(self) -> Iterator[Piece]:
        window = self._window
        start = window.peek(_LOOKAHEAD)
        if start.startswith(b"<!ENTITY"):
            raise Area0Error(
                Text("{name} declares XML entities, which area0 never expands. Export it without a DTD.").format(
                    name=window.name
                )
            )
        if declared := _ENCODING.match(start):
            with suppress(ValueError):  # the bytes will tell
                self._encoding = canonical(declared[1].decode())
        opening = next((mark for mark in _END_OR_ANOTHER if start.startswith(mark)), b"")
        if not opening and window.find(b">") < 0:
            yield cut_short(window.offset, window.take_rest())
        else:
            self._take(self._past(opening, len(opening)) if opening else 1)

    def _element(self, tag: re.Match[bytes]) -> Iterator[Piece]:
        closing, qualified, name, attributes = tag.groups()
        window = self._window
        self._root = self._root or name
        if closing:
            self._take(len(tag[0]))
            if name in self._open:
                while self._open.pop() != name:
                    pass
            if name == b"record":
                yield from self._close_wrapper()
            return
        empty = attributes.endswith(b"/")
        if name == b"record":
            child = _FIRST_CHILD.match(window.data, tag.end(), tag.end() + _LOOKAHEAD)
            if empty or not child or child[1] not in _WRAPPER_PARTS:
                yield self._record(qualified, len(tag[0]), empty)
                return
            yield from self._close_wrapper()
            self._wrapper, self._seen = window.offset, bytearray()
        elif name in _FIELDS:
            yield self._record(b"record", len(tag[0]), False)
            return
        self._take(len(tag[0]))
        if not empty:
            self._open.append(name)
        if len(self._open) > window.settings.max_xml_depth:
            raise Area0Error(
                Text(
                    "{name}, byte {offset}: the XML is nested more than {max_xml_depth} levels deep "
                    "(max_xml_depth under [input])."
                ).format(name=window.name, offset=window.offset, max_xml_depth=window.settings.max_xml_depth)
            )
        if name == b"header":
            self._deleted = bool(_DELETED.search(attributes))
        elif name == b"identifier" and self._open[-2:-1] == [b"header"]:
            self._oai = self._text()
        elif name == b"suppress_from_publishing" and self._open[-2:] == [b"bib", name]:
            self._suppressed = self._text().lower() in ("true", "1")
        elif name == b"recordData" and not empty:
            yield from self._packed_as_string()
        elif name == b"error" and self._root == b"OAI-PMH":
            code = found[1].decode() if (found := _CODE.search(attributes)) else "error"
            if code != "noRecordsMatch":
                raise Area0Error(
                    Text("{name} is an OAI-PMH error reply: {code} {text}.").format(
                        name=window.name, code=code, text=repr(self._text()[:200])
                    )
                )
        elif name == b"diagnostic" and self._wrapper is None and not self._count:
            words = re.sub(rb"<[^<>]*>", b" ", window.peek(_LOOKAHEAD)).decode(errors="replace").split()
            raise Area0Error(
                Text("{name} is an SRU error reply: {words}.").format(
                    name=window.name, words=repr(" ".join(words)[:200])
                )
            )

    def _content(self) -> bytes:
        """The character data that comes next, unescaped."""
        window = self._window
        text = self._take(max(window.find(b"<"), 0))
        if window.peek(9) == b"<![CDATA[" and (end := window.find(b"]]>")) >= 0:
            return self._take(end + 3)[9:-3]
        return _ESCAPED.sub(lambda entity: unescape(entity[0].decode()).encode(), text)

    def _text(self) -> str:
        return self._content().decode(errors="replace").strip()

    def _packed_as_string(self) -> Iterator[Piece]:
        offset = self._window.offset
        if start := re.search(rb"<(?:[\w.-]+:)?record[\s>].*record\s*>", self._content(), re.DOTALL):
            yield self._piece(offset, start[0])

    def _close_wrapper(self) -> Iterator[Piece]:
        if self._seen is not None:
            if self._deleted and self._oai:
                yield Piece(self._wrapper, b"", oai=self._oai, deleted=True)
            else:
                yield Piece(self._wrapper, bytes(self._seen), fault=_NO_MARC)
        self._wrapper, self._seen, self._oai, self._deleted = None, None, "", False

    def _piece(self, offset: int, data: bytes) -> Piece:
        self._seen = None
        deleted = self._deleted and bool(self._oai)
        return Piece(offset, data, oai=self._oai, deleted=deleted, declared_encoding=self._encoding)

    def _record(self, name: bytes, start: int, empty: bool) -> Piece:
        window = self._window
        size = start if empty else self._plain_extent(name, start) or self._extent(start)
        if not size:
            return cut_short(window.offset, window.take_rest())
        return self._piece(window.offset, window.take(size))

    def _plain_extent(self, name: bytes, start: int) -> int:
        """The usual case, found without a regular expression: the end tag is in sight and nothing odd comes first."""
        data, at = self._window.data, self._window.at
        end = data.find(b"record", at + start) + len(b"record>")
        if end > at + start and data.endswith(b"</%b>" % name, at, end):
            return end - at if data.find(b"!", at, end) < 0 or data.find(b"<!", at, end) < 0 else 0
        return 0

    def _extent(self, skip: int) -> int:
        """Up to the record's end tag, or to whatever shows that it lacks one; 0 if the file ends first."""
        window = self._window
        while True:
            if not (found := _IN_RECORD.search(window.data, window.at + skip)):
                if not window.more():
                    return 0
            elif found[0] in _END_OR_ANOTHER:
                skip = self._past(found[0], found.end() - window.at)
            else:
                return (found.end() if found[1] == b"record" else found.start()) - window.at

    def _past(self, opening: bytes, skip: int) -> int:
        """Past a comment or CDATA section. One that is never closed must not swallow the records after it."""
        window = self._window
        while not (found := _END_OR_ANOTHER[opening](window.data, window.at + skip)):
            if window.full or not window.more():
                return skip
        return skip if found[0] == opening else found.start() - window.at
