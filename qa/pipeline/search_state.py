"""Whether patrons can search, asked cheaply enough for every page of the dashboards."""

import time
from functools import lru_cache
from pathlib import Path

import msgspec

from qa.errors import Area0Error
from qa.settings.model import Settings
from qa.solr import destination
from qa.solr.connection import find
from qa.solr.publish import Held
from qa.solr.server import SolrRefused
from qa.solr.settings import SolrSettings
from qa.store.layout import Layout
from qa.store.ledger import Ledger

_REMEMBERED_SECONDS = 10
_PAGE_SECONDS = 2


class Searched(msgspec.Struct, frozen=True):
    """What a patron's search reaches. `run` is the label of the run that the index says it holds."""

    records: int
    run: str | None
    whole: bool


def searched(solr: SolrSettings, data: Path, seconds: float) -> Searched:
    """Needs only the permission to search. It starts nothing, and does not wait out an outage."""
    server, name = find(solr, data), destination.completed(solr, data).name
    records = int(server.ask(f"{name}/select", q="*:*", rows=0, timeout=seconds)["response"]["numFound"])
    markers = server.ask(f"{name}/marker", timeout=seconds)["response"]["docs"]
    try:
        held = msgspec.json.decode(markers[0]["index_state"], type=Held)
    except (LookupError, msgspec.DecodeError):
        return Searched(records, None, whole=False)
    return Searched(records, held.run, whole=held.count == records)


def has_published(data: Path) -> bool:
    """A library that only checks its records has no search to lose."""
    return (data / destination.FILE).exists() or any(run.published for run in Ledger(Layout(data)).read().runs.values())


def search_is_down(settings: Settings) -> bool:
    """False also when it cannot be told from here, as without Solr's password."""
    return _is_down(settings.solr, settings.data, int(time.monotonic() / _REMEMBERED_SECONDS))


@lru_cache(maxsize=8)
def _is_down(solr: SolrSettings, data: Path, period: int) -> bool:
    try:
        if not has_published(data) or not (destination.recall(data) or solr.url or (data / "solr").is_dir()):
            return False
    except (Area0Error, OSError):
        return False
    try:
        searched(solr, data, _PAGE_SECONDS)
    except Area0Error as error:
        return not (isinstance(error, SolrRefused) and error.status in (401, 403))
    return False
