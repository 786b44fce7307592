"""From settings to a server: the library's own, or the local one of the data folder."""

from functools import lru_cache
from pathlib import Path

from qa.language import Text
from qa.solr.destination import completed
from qa.solr.local import LocalSolr
from qa.solr.server import Client, Server, SolrDown
from qa.solr.settings import SolrSettings

_SEARCH_SECONDS = 15
_NO_INDEX = Text(
    "It has no index. If you use your own Solr, set solr.url or give --solr; if not, see `area0 solr rebuild`."
)


def local_solr(settings: SolrSettings, data: Path) -> LocalSolr:
    return LocalSolr(data / "solr", settings)


def connect(settings: SolrSettings, data: Path) -> Server:
    """The server to index into. The local one is started if need be."""
    return Server(settings.url, settings) if settings.url else local_solr(settings, data).start()


def find(settings: SolrSettings, data: Path) -> Server:
    """The server to read from: the one named, or else the one that the folder publishes to. Nothing is started."""
    return _running(completed(settings, data), data)


def _running(settings: SolrSettings, data: Path) -> Server:
    if settings.url:
        return _kept(settings.url, settings)
    local = local_solr(settings, data)
    if not local.process():
        advice = Text("Start it with `area0 solr start`.") if local.has_index else _NO_INDEX
        raise SolrDown(Text("The local Solr of {data} is not running. {advice}").format(data=data, advice=advice))
    return _kept(local.url, settings)


def client(settings: SolrSettings, data: Path) -> Client:
    """pysolr on the public name. Ask again for each search: the local server may come back on another port."""
    settings = completed(settings, data)
    return Client(_running(settings, data), settings.name, _SEARCH_SECONDS)


def revive(settings: SolrSettings, data: Path) -> None:
    """Start the local Solr if it is the one that is searched, and has an index to serve."""
    local = local_solr(settings, data)
    if not completed(settings, data).url and local.has_index and not local.process():
        local.start()


@lru_cache(maxsize=16)
def _kept(url: str, settings: SolrSettings) -> Server:
    """One pool of connections for all searches."""
    return Server(url, settings)
