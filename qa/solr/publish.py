"""Publishing: bring the standby index to a run, compare the counts, then switch.

The live index is never written. Each index holds a marker that names its run; the marker is blanked, and that
committed, before anything else is written, so an index that a crash left half done is never taken for a whole one.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from importlib.metadata import version
from typing import Literal

import msgspec

from qa.caution import Caution
from qa.errors import Area0Error
from qa.language import Text, figure, spoken
from qa.solr import configset
from qa.solr.cloud import Collections
from qa.solr.cores import Cores
from qa.solr.pair import Pair
from qa.solr.sending import Document, Rejected, Sender, id_of, marker_of
from qa.solr.server import Client, Server, SolrRefused
from qa.solr.settings import SolrSettings

log = logging.getLogger(__name__)

Method = Literal["kept", "changes", "copy", "full"]


class Held(msgspec.Struct, frozen=True):
    """The marker of a whole index."""

    run: str
    count: int
    rejected: tuple[Rejected, ...]
    layout: str
    """What made the documents and the schema. Changes are applied only to an index of today's layout."""
    serial: int
    """Tells a rebuilt index from the older one of the same run."""
    version: Literal[1] = 1
    edition: int = 1
    """Of the configset. The search pages read it, to ask an older index only for what it has."""
    icu: bool = False

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return (configset.WITHOUT_ICU,) if self.edition > 1 and not self.icu else ()


class Changes(msgspec.Struct, frozen=True):
    documents: Iterable[Document]
    deleted: Iterable[str]


NO_CHANGES = Changes((), ())


class Staged(msgspec.Struct, frozen=True):
    count: int
    sent: int
    rejected: tuple[Rejected, ...]
    method: Method
    cautions: tuple[Caution, ...] = ()


class CountsDiffer(Area0Error):
    pass


class Index:
    """The catalogue in Solr, under its public name."""

    def __init__(self, server: Server, settings: SolrSettings) -> None:
        self._server = server
        self._settings = settings
        self._layout = f"{version('area0')}/{configset.versioned_name()}"

    def live(self) -> Held | None:
        """None if nothing is published, or documents have been added or lost since."""
        return self._server.patiently(lambda: self._held(self._pair.names()[0]))

    def standby(self) -> Held | None:
        """None if there is none, or it is half written."""
        return self._server.patiently(lambda: self._held(self._pair.names()[1]))

    def stage(
        self,
        run: str,
        expected: int | None,
        everything: Callable[[], Iterable[Document]],
        changes: Callable[[str], Changes | None] | None = None,
        progress: Callable[[int], None] = lambda documents: None,
    ) -> Staged:
        """Make `run` ready for `switch`, by the cheapest way. Without `changes`, it is built anew.

        `changes(other_run)` gives what turns that run into this one, or None if that is not known.
        With no `expected` count the index is a draft, for later changes to complete.
        `progress` is told the size of each batch that is done.
        """
        live, standby = self.live(), self.standby()
        serial = 1 + max((held.serial for held in (live, standby) if held), default=0)
        goal = Held(run, 0, (), self._layout, serial, edition=configset.EDITION)
        if changes:
            usable = [held for held in (standby, live) if held and held.layout == self._layout]
            usable = [held for held in usable if held.icu == usable[-1].icu]  # or the two would search differently
            for held in usable:
                if held.run == run and held.count + len(held.rejected) == expected:
                    return Staged(held.count, 0, held.rejected, "kept", held.cautions)
            for held in usable:
                if (delta := changes(held.run)) and (held is standby or self._seed()):
                    method: Method = "changes" if held is standby else "copy"
                    try:
                        return self._write(goal, expected, delta, held, method, progress)
                    except CountsDiffer as error:
                        log.warning(spoken(Text("{error} Building the index anew.").format(error=error)))
                        break
        self._server.patiently(self._pair.renew_standby)
        return self._write(goal, expected, Changes(everything(), ()), None, "full", progress)

    def switch(self, run: str, *, provide_standby: bool = True) -> None:
        """Let patrons search `run`, which `stage` made ready. Calling it again changes nothing."""

        def attempt() -> None:
            # Looked up on every attempt: a swap whose answer was lost must not be swapped back.
            names = self._pair.names()
            live, standby = map(self._held, names)
            is_live = live is not None and live.run == run
            if standby and standby.run == run and not (live and is_live and live.serial >= standby.serial):
                with suppress(SolrRefused):  # a library may have taken the handler out
                    self._server.ask(f"{names[1]}/warm")
                self._pair.switch()
            elif not is_live:
                raise Area0Error(
                    Text("Run {run} cannot be published: no whole index at {url} holds it.").format(
                        run=run, url=self._server.url
                    )
                )

        self._server.patiently(attempt)
        if provide_standby:
            self.provide_standby()

    def provide_standby(self) -> None:
        """After the first switch there is none. A copy of the live index gives the first delta one to change."""
        try:
            if not self._pair.names()[1]:
                self._seed()
        except Area0Error as error:
            log.warning(spoken(Text("The run is published, but has no standby yet. {error}").format(error=error)))

    def drop(self) -> None:
        """Delete the live index and the standby."""
        self._pair.drop()

    @cached_property
    def _pair(self) -> Pair:
        kind = Collections if self._server.about()["mode"] == "solrcloud" else Cores
        return kind(self._server, self._settings)

    def _count(self, index: str) -> int:
        return int(Client(self._server, index).search("*:*", rows=0).hits)

    def _held(self, index: str | None) -> Held | None:
        if not index:
            return None
        try:
            held = msgspec.json.decode(marker_of(self._server, index), type=Held)
        except msgspec.DecodeError:
            return None
        return held if held.count == self._count(index) else None

    def _seed(self) -> bool:
        """Make the standby a copy of the live index. A server may forbid that."""

        def attempt() -> bool:
            icu = configset.loaded(self._server, self._pair.renew_standby()).icu
            if not (live := self._held(self._pair.names()[0])) or live.icu != icu:
                return False
            self._pair.copy_live()
            live, standby = map(self._held, self._pair.names())
            return standby is not None and standby == live

        try:
            return self._server.patiently(attempt)
        except SolrRefused as error:
            log.warning(
                spoken(
                    Text("The live index was not copied, so the standby will be built anew. {error}").format(
                        error=error
                    )
                )
            )
            return False

    def _write(
        self,
        goal: Held,
        expected: int | None,
        changes: Changes,
        base: Held | None,
        method: Method,
        progress: Callable[[int], None],
    ) -> Staged:
        index = self._server.patiently(self._pair.names)[1]
        if not index:
            raise Area0Error(
                Text("The standby index at {url} was removed during the run.").format(url=self._server.url)
            )
        still_rejected = {each.id: each for each in base.rejected} if base else {}

        def documents() -> Iterator[Document]:
            for document in changes.documents:
                if still_rejected:
                    still_rejected.pop(id_of(document), None)
                yield document

        def deleted() -> Iterator[str]:
            for each in changes.deleted:
                still_rejected.pop(each, None)
                yield each

        sender = Sender(self._server, index, self._settings.max_rejected)
        if changes is not NO_CHANGES:
            sender.commit_marker("being written")
            sender.delete(deleted())
            sender.add(documents(), progress)
            # A full build would not hold the earlier version of a rejected record either.
            sender.delete(each.id for each in sender.rejected if base)
            sender.commit_marker("being counted")
        rejected = tuple(sorted({*still_rejected.values(), *sender.rejected}, key=lambda each: each.id))
        count = self._server.patiently(lambda: self._count(index))
        if expected not in (None, count + len(rejected)):
            raise CountsDiffer(
                Text(
                    "The new index holds {count} records and Solr rejected {rejected}, but the store has "
                    "{expected}. It was not published."
                ).format(count=figure(count), rejected=figure(len(rejected)), expected=figure(expected))
            )
        icu = self._server.patiently(lambda: configset.loaded(self._server, index)).icu
        whole = msgspec.structs.replace(goal, count=count, rejected=rejected, icu=icu)
        sender.commit_marker(msgspec.json.encode(whole).decode())
        return Staged(count, sender.sent, rejected, method, whole.cautions)
