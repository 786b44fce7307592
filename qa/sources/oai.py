"""Harvest an OAI-PMH repository. Pages are kept as they came, for the reader to judge record by record."""

import logging
import re
from collections.abc import Collection
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from qa.caution import Caution
from qa.errors import Area0Error
from qa.language import Text, spoken
from qa.sources.harvest import Harvest
from qa.sources.http import Client
from qa.sources.location import Address
from qa.sources.replies import PREFIX, around_records, text_of, whole_reply
from qa.sources.retries import Outage, patiently
from qa.sources.settings import SourceSettings

log = logging.getLogger(__name__)

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken")
_NOT_OAI = Text("the answer is not OAI-PMH. Is this the repository's base URL?")
# FOLIO reports its own failures as noRecordsMatch, with the exception for a text.
_FAILURE = re.compile(
    r"exception|\b(?:java|javax|io|org)\.[a-z]+\.|time[d ]*out|\bconnection\b|\bfail(?:ed|ure)|\bnull\b|unavailable"
    r"|internal (?:server )?error|error (?:occurred|while|response)|\b(?:status|code|http)\W+[45]\d\d\b|cannot invoke",
    re.IGNORECASE,
)
_NO_DELETIONS = Text(
    '{address} may never report a deletion (its deletedRecord is "{policy}"), so withdrawn records can stay in the '
    "catalogue until the next full run. Run a full harvest regularly."
)
_CHANGED = {
    "set": Text('{address}: the set was "{before}" and is now "{now}", so it was harvested whole.'),
    "metadataPrefix": Text(
        '{address}: the metadataPrefix was "{before}" and is now "{now}", so every record was harvested again.'
    ),
}
_CODES = {"set": "oai-set-changed", "metadataPrefix": "oai-prefix-changed"}


class _Expired(Area0Error):
    """The repository no longer knows its own resumption token."""


def harvest(address: Address, into: Path, settings: SourceSettings, mark: Any, delta: bool) -> Harvest:
    """The mark has the set, the prefix, and the repository's own time at the start, from which the next delta asks."""
    query = dict(parse_qsl(address.url.query))
    selection = _selection(address.url.query, settings)
    last = _as_mark(mark, selection)
    changed = [name for name in selection if last[name] != selection[name]]
    warnings = [
        Caution(_CODES[name], _CHANGED[name].format(address=address, before=last[name], now=selection[name]))
        for name in changed
    ]
    start = (last["from"] or query.get("from", "")) if delta and not changed else ""
    with Client(address, settings) as client:
        repository = _Repository(client, settings)
        identity = repository.ask(into / "identify.xml", verb="Identify")
        precision = None if "hh" in text_of("granularity", identity) else len("YYYY-MM-DD")
        until = query.get("until", "")
        if until and "T" not in until:  # both ends must be alike
            precision = len(until)
        arguments = selection | {"from": start[:precision], "until": until[:precision]}
        pages = repository.list_records(into, {name: value for name, value in arguments.items() if value})
    if not pages and (changed or not delta):
        raise Area0Error(
            Text("{address}: the repository has no records to give (noRecordsMatch). Check source.oai_set.").format(
                address=address
            )
        )
    if start and (policy := text_of("deletedRecord", identity).lower()) in ("no", "transient"):
        warnings.append(Caution("oai-no-deletions", _NO_DELETIONS.format(address=address, policy=policy)))
    # An empty answer may be a failure in disguise, and asking from the same time again costs nothing.
    reached = min(filter(None, (_in_utc(text_of("responseDate", identity)), until)), default="") if pages else ""
    return Harvest(pages, selection | {"from": reached or start}, bool(pages) and not start, warnings)


def take(address: Address, into: Path, settings: SourceSettings, since: str, delta: bool) -> tuple[list[Path], str]:
    """The pages, and the time from which the next delta asks."""
    pages, mark, _, _ = harvest(address, into, settings, since, delta)
    return pages, mark["from"] if pages else since


def claim_mark(address: Address, marks: dict[str, Any], in_use: Collection[str], settings: SourceSettings) -> Any:
    """Take this repository's mark out of `marks`, though the query of its address may have been edited since.

    `in_use` are the keys of all of tonight's addresses: a second set of the same repository keeps its own mark.
    """
    if address.key in marks:
        return marks.pop(address.key)
    base = str(address).partition("?")[0]
    for key in reversed(marks):
        if key.partition("?")[0] == base and key not in in_use:
            return _as_mark(marks.pop(key), _selection(urlsplit(key).query, settings))
    return None


def _selection(query: str, settings: SourceSettings) -> dict[str, str]:
    given = dict(parse_qsl(query))
    return {
        "metadataPrefix": given.get("metadataPrefix", settings.oai_prefix),
        "set": given.get("set", settings.oai_set),
    }


def _as_mark(mark: Any, selection: dict[str, str]) -> dict[str, str]:
    """A store of format 1 has the time alone."""
    return mark if isinstance(mark, dict) else selection | {"from": mark or ""}


def _in_utc(stamp: str) -> str:
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        return ""
    return f"{moment.astimezone(UTC) if moment.tzinfo else moment:%Y-%m-%dT%H:%M:%SZ}"


class _Repository:
    def __init__(self, client: Client, settings: SourceSettings) -> None:
        self._client, self._address, self._settings = client, client.address, settings

    def list_records(self, into: Path, arguments: dict[str, str]) -> list[Path]:
        try:
            return self._pages(into, arguments)
        except _Expired as expiry:
            log.warning(spoken(Text("{expiry}. Starting the harvest again.").format(expiry=str(expiry).rstrip("."))))
        for page in into.glob("page-*.xml"):
            page.unlink()
        return self._pages(into, arguments)

    def _pages(self, into: Path, arguments: dict[str, str]) -> list[Path]:
        pages: list[Path] = []
        positions = set()
        listed = False
        for number in count(1):
            pages.append(into / f"page-{number:06}.xml")
            reply = self.ask(pages[-1], verb="ListRecords", **arguments)
            first, envelope = text_of("identifier", reply), around_records(reply)
            listed |= envelope != reply
            if not (token := text_of("resumptionToken", envelope)):
                break
            # Some repositories keep one token and move its cursor; the same records again is a loop.
            if (token, first) in positions:
                raise Area0Error(
                    Text("{address}: page {number} repeats an earlier one, so the list would never end.").format(
                        address=self._address, number=number
                    )
                )
            positions.add((token, first))
            arguments = {"resumptionToken": token}
        return pages if listed else []

    def ask(self, page: Path, **arguments: str) -> str:
        return patiently(lambda: self._answer(page, arguments), self._settings)

    def _answer(self, page: Path, arguments: dict[str, str]) -> str:
        url = self._address.url
        kept = [(name, value) for name, value in parse_qsl(url.query) if name not in _ARGUMENTS]
        url = url._replace(scheme=url.scheme.removeprefix("oai+"), query=urlencode([*kept, *arguments.items()]))
        reply = whole_reply(self._client, url.geturl(), page, "OAI-PMH", _NOT_OAI)
        envelope, resumed = around_records(reply), "resumptionToken" in arguments
        codes = re.findall(rf"""<{PREFIX}error\b[^>]*\bcode\s*=\s*["'](\w+)""", envelope)
        if not codes:
            if not re.search(rf"<{PREFIX}{arguments['verb']}\b", envelope):
                raise Outage(
                    Text("{address}: {page} holds neither an answer nor an error").format(
                        address=self._address, page=page.stem
                    )
                )
            return reply
        code = next((code for code in codes if code != "noRecordsMatch"), codes[0])
        said = " ".join(text_of("error", envelope).split())[:200]
        answered = Text("{address}: the repository answered {answer}")
        answer = f"{code}: {said}" if said else code
        problem, unended = (
            answered.format(address=self._address, answer=each) for each in (answer, answer.rstrip("."))
        )
        if code == "badResumptionToken" and resumed:
            raise _Expired(problem)
        if code != "noRecordsMatch":
            raise Area0Error(problem)
        if resumed or envelope != reply:
            raise Outage(
                Text("{problem} (at {page}, in the middle of the list)").format(problem=unended, page=page.stem)
            )
        if arguments["verb"] == "Identify" or _FAILURE.search(said):
            raise Outage(Text("{problem} (a failure of its own, not an empty list)").format(problem=unended))
        return reply
