"""Which Solr a run may publish to.

Naming another Solr asks for a move. Leaving a setting out never does: that is how an unreadable Airflow connection, or
a command typed in another shell, looks from here.
"""

import os
from collections.abc import Iterator

from msgspec.structs import replace

from qa.caution import Caution
from qa.errors import Area0Error
from qa.language import Text, series
from qa.settings.load import variable_name
from qa.settings.model import Settings
from qa.solr import destination
from qa.solr.connection import local_solr
from qa.solr.destination import Destination
from qa.solr.publish import Held
from qa.store.manifest import write
from qa.store.store import Store

_VARIABLES = frozenset(variable_name(("solr", key)) for key in ("url", "name"))

_REMEMBERED = Text(
    "The settings did not say where to publish, so the run went where this store always publishes: {known}. "
    "Set solr.url and solr.name, or check Airflow's connection area0_solr. To change it, use `area0 solr move`."
)
_MOVED = Text(
    "As the settings ask, this store now publishes to {wanted}. Whoever still searches {known} sees no more changes."
)
_NEW_PORT = Text(
    "The local Solr has moved from port {before} to {after}. A catalogue that searches the old port sees no more "
    "changes. Set solr.port to keep one port."
)
_FOREIGN = Text(
    "The index {wanted} held run {label}, which this store does not know. Unless you have just restored a backup, "
    "two data folders are publishing to it."
)
_TO_MOVE = Text("To publish somewhere else from now on, use `area0 solr move`.")


class Placement:
    """`solr` are the settings to publish with. Making one raises Area0Error if they would move the store unasked.

    `asked` takes the settings as they stand, whatever went before.
    """

    def __init__(self, settings: Settings, store: Store, *, asked: bool = False) -> None:
        self._data, self._store = settings.data, store
        self._local = local_solr(settings.solr, settings.data)
        self._folder = str(settings.data.resolve())
        self._known = None if asked else destination.recall(settings.data)
        self.solr = settings.solr if asked else destination.completed(settings.solr, settings.data)
        self._wanted = Destination.named_by(self.solr)
        self._filled_in = self.solr != settings.solr
        # A store of area0 0.1 has published, but does not know where. Its local Solr must show that it was there.
        self._unproven = not (asked or self._known or self.solr.url) and bool(self._published())
        if self._unproven and not self._local.has_index:
            raise self._published_elsewhere()
        if self._known:
            self._refuse_omissions(self._known, given_url=bool(settings.solr.url))

    def _refuse_omissions(self, known: Destination, *, given_url: bool) -> None:
        address_left_out = bool(known.url) and not given_url
        missing = sorted(name for name in known.variables if not os.environ.get(name))
        if self._wanted.place != known.place and (address_left_out or missing):
            variables = Text("{variables} (or Airflow's connection area0_solr)")
            left_out = variables.format(variables=series(Text("and"), *missing)) if missing else "solr.url"
            raise Area0Error(
                Text(
                    "This store publishes to {in_words}, and without {left_out} the settings name another "
                    "index. {to_move}"
                ).format(in_words=known.in_words, left_out=left_out, to_move=_TO_MOVE)
            )
        if address_left_out and known.folder != self._folder:
            raise Area0Error(
                Text(
                    "This store was copied or moved from {folder}, which published to {in_words}. To go on "
                    "publishing there, set solr.url or give --solr. {to_move}"
                ).format(folder=known.folder, in_words=known.in_words, to_move=_TO_MOVE)
            )

    def _published_elsewhere(self) -> Area0Error:
        return Area0Error(
            Text(
                "Run {published} was published, but the local Solr of {data} does not hold it. If it went to "
                "your own Solr, set solr.url or give --solr. To publish to the local Solr from now on, run "
                "`area0 solr move --local`."
            ).format(published=self._published()[0].partition("-")[0], data=self._data)
        )

    def _published(self) -> list[str]:
        """The labels that the live index may bear: the last published run's, and those of any runs after it."""
        runs = self._store.runs()
        last = max((run.number for run in runs if run.published and run.outcome == "committed"), default=None)
        return [run.label for run in runs if last is not None and run.number >= last]

    def moves(self, live: Held | None) -> bool:
        """Whether this is another index. The same one may have been given a new address."""
        if live and live.run in self._published():
            return False
        return self._known is not None and self._wanted.place != self._known.place

    def confirm(self, live: Held | None) -> list[Caution]:
        """Given what the index there holds, say what is unusual about publishing to it."""
        if self._unproven and not (live and live.run in self._published()):
            raise self._published_elsewhere()
        return list(self._cautions(live))

    def _cautions(self, live: Held | None) -> Iterator[Caution]:
        known, wanted = self._known, self._wanted.in_words
        if known and self._filled_in:
            yield Caution("solr-remembered", _REMEMBERED.format(known=known.in_words))
        if known and self.moves(live):
            yield Caution("solr-moved", _MOVED.format(known=known.in_words, wanted=wanted))
        if known and not (known.url or self.solr.url or self.solr.port) and known.port != self._local.port:
            yield Caution("solr-port-changed", _NEW_PORT.format(before=known.port, after=self._local.port))
        if live and self._published() and live.run not in {run.label for run in self._store.runs()}:
            yield Caution("index-foreign", _FOREIGN.format(wanted=wanted, label=live.run))

    def explained(self, error: Area0Error) -> Area0Error:
        """Trouble with a Solr that no setting names would be a puzzle."""
        if not self._filled_in:
            return error
        return Area0Error(
            Text("{error} No setting names that index, but this store publishes there. {to_move}").format(
                error=error, to_move=_TO_MOVE
            )
        )

    def remember(self) -> None:
        variables = frozenset(name for name in _VARIABLES if os.environ.get(name))
        if self._known and self._known.place == self._wanted.place:
            variables |= self._known.variables
        port = 0 if self.solr.url else self._local.port
        now = replace(self._wanted, port=port, variables=variables, folder=self._folder)
        if now != self._known:
            write(self._data / destination.FILE, now)
