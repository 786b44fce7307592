"""Whether the OAI-PMH and SRU replies that somebody saved are, together, the whole of their lists.

Each is a well-formed file, so the reader finds nothing amiss in a page whose fellows were never saved.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import blake2b
from html import unescape
from itertools import chain, pairwise
from pathlib import Path
from urllib.parse import unquote
from zipfile import is_zipfile

from qa.errors import Area0Error
from qa.language import Text, figure
from qa.marc.containers import BrokenArchive, Chunks, export_files, peek, streams
from qa.marc.recognition import as_utf8, wide_encoding
from qa.marc.settings import InputSettings

_HEAD = 4096
_LONGEST_TAG = 1 << 14
_REPLY = re.compile(rb"\s*(?:\xef\xbb\xbf)?\s*<.*?(?<=[<:])(?:OAI-PMH|searchRetrieveResponse)[\s>]", re.DOTALL)
_TELLING = re.compile(
    rb"<(?:[\w.-]++:)?+(OAI-PMH|request|ListRecords|header|resumptionToken"
    rb"|searchRetrieveResponse|numberOfRecords|recordData|recordPosition|nextRecordPosition|query)"
    rb"(?=[\s>/])([^<>]*+)>\s*+(?:<!\[CDATA\[([^<]*?)\]\]>|([^<]*+))"
)

_PARTIAL = Text("{file}: the saved SRU replies hold {held} of {total} records")
_NO_NEXT = Text("{file} ends in an OAI-PMH resumption token, and the next page is missing")
_NO_PREVIOUS = Text("{file} continues an OAI-PMH list, and the page before it is missing")


@dataclass
class _Page:
    """What the envelope of one reply says. `digest` tells a page from a second copy of itself."""

    file: str
    protocol: str
    digest: blake2b = field(default_factory=blake2b)
    records: int = 0
    said: dict[str, str] = field(default_factory=dict)

    def number(self, name: str) -> int | None:
        return int(text) if (text := self.said.get(name, "")).isdecimal() and len(text) < 20 else None


def missing_pages(files: Iterable[Path], settings: InputSettings) -> Text | None:
    """Where pages are missing, as words for the middle of a sentence. Files of other kinds cost one read each."""
    found = (page for file in export_files(files) for page in _pages_in(file, settings))
    pages = list({page.digest.digest(): page for page in found}.values())
    oai = [page for page in pages if "ListRecords" in page.said]
    searches = defaultdict(list)
    for page in pages:
        if page.records < (page.number("numberOfRecords") or 0) and page.protocol != "OAI-PMH":
            searches[page.said.get("query")].append(page)
    return next(chain(_gaps_in_list(oai), *map(_gaps_in_search, searches.values())), None)


def _gaps_in_list(pages: list[_Page]) -> Iterator[Text]:
    unfinished = [page for page in pages if page.said.get("resumptionToken")]
    if asked := {page.said.get("asked") for page in pages} - {None}:
        given = {page.said["resumptionToken"] for page in unfinished}
        yield from (_NO_NEXT.format(file=page.file) for page in unfinished if page.said["resumptionToken"] not in asked)
        resumed = (page for page in pages if "asked" in page.said)
        yield from (_NO_PREVIOUS.format(file=page.file) for page in resumed if page.said["asked"] not in given)
    else:  # the server does not echo its tokens
        placed = sorted((page for page in pages if page.number("cursor") is not None), key=_cursor)
        for page, following in pairwise(placed):
            # Servers count records before a page, records after it, or pages.
            if _cursor(following) - _cursor(page) > max(page.records, following.records, 1):
                yield _NO_NEXT.format(file=page.file)
    if unfinished and len(unfinished) == len(pages):
        yield _NO_NEXT.format(file=unfinished[-1].file)


def _cursor(page: _Page) -> int:
    return page.number("cursor") or 0


def _gaps_in_search(pages: list[_Page]) -> Iterator[Text]:
    """Where the query is not echoed, totals that differ are either two searches, or one whose result grew."""
    by_total = defaultdict(list)
    for page in pages:
        by_total[page.number("numberOfRecords") or 0].append(page)
    short = {total: group for total, group in by_total.items() if _held(group) < total}
    rest = list(chain(*short.values()))
    if short and (held := _held(rest)) < (total := max(short)):
        yield _PARTIAL.format(file=rest[0].file, held=figure(held), total=figure(total))


def _held(pages: list[_Page]) -> int:
    """Pages that overlap hold their common records once."""
    spans, held, reached = [], 0, 0
    for page in pages:
        if (first := page.number("recordPosition")) is None and (following := page.number("nextRecordPosition")):
            first = following - page.records
        if first is None:
            held += page.records
        else:
            spans.append((first, first + page.records))
    if len({first for first, _ in spans}) == 1 and len({page.said.get("nextRecordPosition") for page in pages}) > 1:
        return sum(page.records for page in pages)  # some servers number each page's records from 1
    for first, end in sorted(spans):
        held += max(end - max(first, reached), 0)
        reached = max(reached, end)
    return held


def _pages_in(file: Path, settings: InputSettings) -> Iterator[_Page]:
    if not file.is_file():  # a pipe can be read only once
        return
    with suppress(Area0Error, BrokenArchive):  # the reader reports these, each in its place
        for name, chunks in streams(file, settings):
            head, chunks = peek(chunks, _HEAD)
            if wide := wide_encoding(head):
                head, chunks = peek(as_utf8(chunks, wide), _HEAD)
            if _REPLY.match(head, 0, _HEAD):
                yield from _pages(name.removeprefix(str(file.parent)).lstrip("/"), chunks)
            elif not is_zipfile(file):
                return  # to reach a tar's next member would be to unpack a whole export twice


def _pages(name: str, chunks: Chunks) -> list[_Page]:
    """Replies may have been joined end to end."""
    pages: list[_Page] = []
    for block in _blocks(chunks):
        at = 0
        for tag in _TELLING.finditer(block):
            if pages:
                pages[-1].digest.update(block[at : tag.start()])
            at = tag.start()
            if (element := tag[1].decode()) in ("OAI-PMH", "searchRetrieveResponse"):
                pages.append(_Page(name, element))
            elif pages:
                _note(pages[-1], element, tag)
        if pages:
            pages[-1].digest.update(block[at:])
    return pages


def _note(page: _Page, element: str, tag: re.Match[bytes]) -> None:
    if element == ("header" if page.protocol == "OAI-PMH" else "recordData"):
        page.records += 1
    elif element == "request":
        if token := _attribute("resumptionToken", tag[2]):
            page.said["asked"] = _plain(token)
    elif element not in page.said and element != "recordData":
        page.said[element] = "" if tag[2].endswith(b"/") else _plain(tag[3] or tag[4] or b"")
        if element == "resumptionToken":
            page.said["cursor"] = _attribute("cursor", tag[2]).decode(errors="replace")


def _attribute(name: str, attributes: bytes) -> bytes:
    found = re.search(name.encode() + rb"""\s*=\s*(["'])(.*?)\1""", attributes)
    return found[2] if found else b""


def _plain(text: bytes) -> str:
    return unquote(unescape(text.decode(errors="replace"))).strip()


def _blocks(chunks: Chunks) -> Iterator[bytes]:
    """The stream, cut only before end tags, so that no start tag is parted from its text."""
    rest = b""
    for chunk in chunks:
        rest += chunk
        cut = rest.rfind(b"</") if b"</" in rest[1:] else len(rest) - _LONGEST_TAG
        if cut > 0:
            yield rest[:cut]
            rest = rest[cut:]
    yield rest
