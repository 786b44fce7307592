"""Two indexes behind one public name: the live one that patrons search, and the standby that is written."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from qa.errors import Area0Error
from qa.language import Text
from qa.solr.server import Server, SolrDown
from qa.solr.settings import SolrSettings


class Pair(ABC):
    """Each method may be cut short and called again, but for `switch`, which undoes itself."""

    def __init__(self, server: Server, settings: SolrSettings) -> None:
        self.server = server
        self.settings = settings
        self.name = settings.name

    @abstractmethod
    def names(self) -> tuple[str | None, str | None]:
        """The live index and the standby; None for one that does not exist."""

    @abstractmethod
    def renew_standby(self) -> str:
        """Replace the standby with an empty index, and give its name."""

    @abstractmethod
    def copy_live(self) -> None:
        """Copy the live index's files into the empty standby, inside Solr."""

    @abstractmethod
    def switch(self) -> None:
        """Make the standby live, and the live index the standby, in one step."""

    @abstractmethod
    def drop(self) -> None:
        """Delete both."""

    def _foreign(self, what: Text | str) -> Area0Error:
        return Area0Error(
            Text(
                "Solr at {url} already has {what}, which area0 did not make and will not replace. Choose "
                "another solr.name."
            ).format(url=self.server.url, what=what)
        )

    def _await(self, done: Callable[[], bool], what: Text | str) -> None:
        started = time.monotonic()
        while not done():
            if (waited := time.monotonic() - started) > self.settings.timeout:
                raise SolrDown(
                    Text("Solr at {url} did not finish {what} in {timeout:g} s.").format(
                        url=self.server.url, what=what, timeout=self.settings.timeout
                    )
                )
            time.sleep(min(0.01 + waited / 10, 0.25))
