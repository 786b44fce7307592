"""Harvest the result of an SRU search, page by page.

A server searches anew for each page, so a record added or withdrawn meanwhile moves all those after it. Each page is
therefore asked to begin with the last record of the page before: if another stands there, the list has moved.
"""

import html
import logging
import re
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, urlencode

from qa.caution import Caution
from qa.errors import Area0Error
from qa.language import Text, figure, joined, spoken
from qa.sources.harvest import Harvest
from qa.sources.http import Client
from qa.sources.location import Address
from qa.sources.replies import PREFIX, around_records, text_of, whole_reply
from qa.sources.retries import Outage, patiently
from qa.sources.settings import SourceSettings

log = logging.getLogger(__name__)

_DEFAULTS = {"version": "1.2", "query": "cql.allRecords=1", "recordSchema": "marcxml", "maximumRecords": "100"}
_NOT_SRU = Text("the answer is not an SRU search result. Does the address name a database?")
_RECORD_START = re.compile(rf"<{PREFIX}record[\s>]")
_RECORD_END = re.compile(rf"(?:</{PREFIX}recordData\s*>|<{PREFIX}recordData\s*/>).*?</{PREFIX}record\s*>", re.DOTALL)
_DIAGNOSTIC = re.compile(rf"<{PREFIX}diagnostic[\s>].*?</{PREFIX}diagnostic\s*>", re.DOTALL)
_CONTROL_NUMBER = re.compile(r"""tag=["']001["'][^>]*>([^<]+)""")

# Numbers in SRU's list of diagnostics.
_MAY_PASS = {"1", "2", "58", "59"}  # a system error, a system that is unavailable, and partial results
_LIST_IS_GONE = {"51", "52", "61"}  # the result set has expired, or is now shorter than the position asked for
_TO_CHECK = {"5": "version", "66": "recordSchema", "67": "recordSchema"} | {str(n): "query" for n in range(10, 50)}

_NO_DELETIONS = Text(
    "{address}: SRU reports no deletions, so withdrawn records stay in the catalogue until the next full run."
)
_REMARK = Text("{address} sent its records with a diagnostic: {diagnostic}.")
_WITHHELD = Text("{address} withheld {count} of its records: {diagnostic}.")


class _Moved(Area0Error):
    """The result is no longer the one whose first pages were read."""


class _Diagnostic(NamedTuple):
    number: str
    words: str

    @property
    def text(self) -> Text:
        return joined(" ", filter(None, (self.words, Text("(SRU diagnostic {number})").format(number=self.number))))

    def __str__(self) -> str:
        return self.text.en

    @property
    def advice(self) -> Text | str:
        return (
            Text(" Check {to_check} in the address.").format(to_check=_TO_CHECK[self.number])
            if self.number in _TO_CHECK
            else ""
        )


class _Reply(NamedTuple):
    text: str
    total: int
    records: list[str]
    diagnostics: list[_Diagnostic]


def harvest(address: Address, into: Path, settings: SourceSettings, mark: Any, delta: bool) -> Harvest:
    """SRU cannot be asked for changes. A search that has once given the whole catalogue does so on a delta's night too.

    Any other search that is run as a delta only adds and replaces records.
    """
    whole = not delta or bool(mark and mark["whole"])
    with Client(address, settings) as client:
        try:
            pages, warnings = _Search(client, settings).pages(into)
        except _Moved as move:
            log.warning(spoken(Text("{move} Starting the harvest again.").format(move=move)))
            for page in into.glob("page-*.xml"):
                page.unlink()
            pages, warnings = _Search(client, settings).pages(into)
    if whole and not pages:
        raise Area0Error(
            Text("{address}: the search finds no records. Check query in the address.").format(address=address)
        )
    if not whole:
        warnings.append(Caution("sru-no-deletions", _NO_DELETIONS.format(address=address)))
    return Harvest(pages, {"whole": whole}, whole, warnings)


class _Search:
    def __init__(self, client: Client, settings: SourceSettings) -> None:
        self._client, self._address, self._settings = client, client.address, settings
        self._total = self._read = 0
        self._first = self._last = ""
        self._overlap = False
        self._remarks: list[_Diagnostic] = []
        self._withheld: list[_Diagnostic] = []

    def pages(self, into: Path) -> tuple[list[Path], list[Caution]]:
        pages = []
        for number in count(1):
            page = into / f"page-{number:06}.xml"
            if patiently(partial(self._next, page), self._settings):
                pages.append(page)
            if self._read >= self._total:
                break
        return pages, self._warnings()

    def _next(self, page: Path) -> bool:
        """Save the records that follow those read. False if there are none to save."""
        start = self._read + 1 - self._overlap
        reply = self._ask(page, start)
        if not reply.records and not reply.total and not self._read:
            return False
        if reply.total < self._total:
            raise _Moved(
                Text("{address}: the result shrank from {total} to {now} records midway.").format(
                    address=self._address, total=self._total, now=reply.total
                )
            )
        if not reply.records:
            raise Outage(
                Text("{address}: the list ends after {read} of {total} records").format(
                    address=self._address, read=self._read, total=reply.total
                )
            )
        self._require_place(reply.records[0], start)
        new = reply.records[self._overlap :]
        if self._overlap:
            page.write_bytes(reply.text.replace(reply.records[0], "", 1).encode(errors="surrogateescape"))
        withheld = [found[0] for record in new if (found := _diagnostics(record))]
        if passing := next((diagnostic for diagnostic in withheld if diagnostic.number in _MAY_PASS), None):
            raise Outage(
                Text("{address}: in place of a record, the server answered {passing}").format(
                    address=self._address, passing=passing.text
                )
            )
        if not self._read and len(withheld) == len(new) > 1:
            raise Area0Error(
                Text("{address}: the server answered {withheld}.{advice}").format(
                    address=self._address, withheld=withheld[0].text, advice=withheld[0].advice
                )
            )
        self._withheld += withheld
        self._remarks += reply.diagnostics
        self._total, self._read = reply.total, self._read + len(new)
        self._first, self._last = self._first or _name(reply.records[0]), _name(reply.records[-1])
        self._overlap = len(reply.records) > 1  # or the harvest would stand still
        return bool(new)

    def _require_place(self, record: str, start: int) -> None:
        position, name = text_of("recordPosition", record), _name(record)
        if start > 1 and name == self._first and position in ("", "1"):
            raise Area0Error(
                Text("{address}: the server ignores startRecord, so only one page can be had.").format(
                    address=self._address
                )
            )
        if self._read and (name == self._last) != self._overlap:
            raise _Moved(
                Text("{address}: the result changed while it was being read, near record {start}.").format(
                    address=self._address, start=start
                )
            )

    def _ask(self, page: Path, start: int) -> _Reply:
        url = self._address.url
        arguments = _DEFAULTS | dict(parse_qsl(url.query)) | {"operation": "searchRetrieve", "startRecord": str(start)}
        url = url._replace(scheme=url.scheme.removeprefix("sru+"), query=urlencode(arguments, quote_via=quote))
        text = whole_reply(self._client, url.geturl(), page, "(?:searchRetrieveResponse|diagnostics)", _NOT_SRU)
        envelope, records = around_records(text), _records(text)
        diagnostics = _diagnostics(envelope)
        for diagnostic in diagnostics:
            problem = Text("{address}: the server answered {diagnostic}").format(
                address=self._address, diagnostic=diagnostic.text
            )
            if self._read:
                problem = Text("{problem} after {read} of {total} records").format(
                    problem=problem, read=self._read, total=self._total
                )
            if diagnostic.number in _MAY_PASS:
                raise Outage(problem)
            if not records and diagnostic.number in _LIST_IS_GONE and self._read:
                raise _Moved(Text("{problem}.").format(problem=problem))
            if not records and diagnostic.number != "61":  # record 1 of none is out of range, to some servers
                raise Area0Error(Text("{problem}.{advice}").format(problem=problem, advice=diagnostic.advice))
        if not (total := text_of("numberOfRecords", envelope)).isdecimal():
            raise Outage(
                Text("{address}: {page} does not say how many records there are").format(
                    address=self._address, page=page.stem
                )
            )
        if records and int(total) < start + len(records) - 1 and int(total) >= self._total:
            raise Outage(
                Text("{address}: {page} holds more records than its numberOfRecords, {total}").format(
                    address=self._address, page=page.stem, total=total
                )
            )
        return _Reply(text, int(total), records, diagnostics)

    def _warnings(self) -> list[Caution]:
        remarks = (_REMARK.format(address=self._address, diagnostic=each) for each in self._remarks[:1])
        warnings = [Caution("sru-diagnostic", remark) for remark in remarks]
        if self._withheld:
            lost = figure(len(self._withheld))
            text = _WITHHELD.format(address=self._address, count=lost, diagnostic=self._withheld[0])
            warnings.append(Caution("sru-records-withheld", text))
        return warnings


def _records(reply: str) -> list[str]:
    """SRU's own <record> elements, each of which holds a MARC <record> or a diagnostic."""
    records, at = [], 0
    while (start := _RECORD_START.search(reply, at)) and (end := _RECORD_END.search(reply, start.end())):
        records.append(reply[start.start() : end.end()])
        at = end.end()
    return records


def _name(record: str) -> str:
    """What tells a record from its neighbours, wherever it stands."""
    found = _CONTROL_NUMBER.search(html.unescape(record))
    return found[1] if found else re.sub(r"""recordPosition>\d+|tag=["']005["'][^>]*>[^<]*""", "", record)


def _diagnostics(xml: str) -> list[_Diagnostic]:
    if "diagnostic" not in xml:
        return []
    found = []
    for element in _DIAGNOSTIC.findall(xml) or _DIAGNOSTIC.findall(html.unescape(xml)):
        words = ": ".join(filter(None, (text_of("message", element), text_of("details", element))))
        found.append(_Diagnostic(text_of("uri", element).rpartition("/")[2], " ".join(words.split())[:200]))
    return found
