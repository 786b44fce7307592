"""From the store to Solr. Documents are made of the stored verdicts, so the index always says what the store says."""

import csv
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import chain
from pathlib import Path
from urllib.parse import urlsplit

from qa.errors import Area0Error
from qa.pipeline.drafting import Draft
from qa.pipeline.placement import Placement
from qa.pipeline.rendering import Render
from qa.pipeline.tasks import in_batches
from qa.pipeline.workers import job_count, ordered_map
from qa.settings.model import Settings
from qa.solr.connection import connect
from qa.solr.documents import document_id
from qa.solr.publish import NO_CHANGES, Changes, Index, Staged
from qa.solr.sending import Rejected
from qa.spreadsheet import inert
from qa.store.database import with_room
from qa.store.difference import Difference
from qa.store.layout import replacing
from qa.store.ledger import Ledger
from qa.store.runs import Run
from qa.store.store import Store

REJECTED = "rejected.csv"
_WORTH_A_POOL = 4000  # documents; fewer are made sooner than workers start


class Indexer:
    """Making one reaches Solr, starting the local one if need be, or raises Area0Error. For `asked`, see Placement."""

    def __init__(self, settings: Settings, store: Store, *, asked: bool = False) -> None:
        self._store = store
        self._placement = placement = Placement(settings, store, asked=asked)
        try:
            server = connect(placement.solr, settings.data)
            self._index = Index(server, placement.solr)
            self.live = self._index.live()
        except Area0Error as error:
            raise placement.explained(error) from None
        self.cautions = placement.confirm(self.live)
        self.moves = placement.moves(self.live)
        self.jobs = settings.jobs or _jobs_beside(server.url)

    def can_update(self, run: Run) -> bool:
        """Whether the live index can be brought to this run by sending only what changed."""
        return bool(self.live and run.kind != "rebuild" and self._comparable(self.live.run, run))

    def draft(self, run: Run, documents: Iterable[bytes], progress: Callable[[int], None] = lambda sent: None) -> None:
        """Fill the standby while the records are still being checked."""
        self._index.stage(_draft_label(run), None, lambda: documents, progress=progress)

    def stage(
        self, run: Run, progress: Callable[[int], None], *, anew: bool = False, draft: Draft | None = None
    ) -> Staged:
        """Make the standby hold exactly this run's catalogue. A `draft` that Solr is still committing is awaited."""
        size = run.figures.size

        def everything() -> Iterator[bytes]:
            return self._documents(self._store.snapshot_of(run).keys(), size)

        @cache
        def changes(held: str) -> Changes | None:
            since = self._comparable(held, run)
            if not since and held != _draft_label(run):
                return None
            difference = with_room(partial(Difference, self._store.layout, run, since))
            if not difference.size:
                return NO_CHANGES
            if since and difference.size > max(size * 0.7, _WORTH_A_POOL):
                return None
            return Changes(self._documents(difference.keys(), difference.size), map(document_id, difference.deleted()))

        if draft:
            changes(_draft_label(run))  # worked out while Solr is busy
            draft.wait()
        staged = self._index.stage(run.label, size, everything, None if anew else changes, progress)
        _write_rejected(staged.rejected, self._store.layout.reports(run.number) / REJECTED)
        return staged

    def switch(self, run: Run, *, provide_standby: bool = True) -> None:
        self._index.switch(run.label, provide_standby=False)
        self._placement.remember()
        if provide_standby:
            self.provide_standby()

    def provide_standby(self) -> None:
        self._index.provide_standby()

    def _comparable(self, label: str, run: Run) -> Run | None:
        """The run with this label, if its records are kept and were judged by the same rules."""
        for other in Ledger(self._store.layout).read().runs.values():
            if other.label == label and other.fingerprint == run.fingerprint and self._store.intact(other):
                return other
        return None

    def _documents(self, keys: Iterable[int], about: int) -> Iterator[bytes]:
        jobs = self.jobs if about >= _WORTH_A_POOL else 1
        return chain.from_iterable(ordered_map(Render, (self._store.layout,), in_batches(keys), jobs))


def _jobs_beside(solr: str) -> int:
    """Solr needs about twice our time for a record, so on a shared machine more workers would only take its cores."""
    shared = urlsplit(solr).hostname in ("127.0.0.1", "::1", "localhost")
    return max(job_count(0) // 2, 1) if shared else job_count(0)


def _draft_label(run: Run) -> str:
    return f"{run.label}.draft"


def _write_rejected(rejected: tuple[Rejected, ...], path: Path) -> None:
    if rejected:
        with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as lines:
            csv.writer(lines).writerows(
                [("id", "reason"), *((inert(each.id), inert(each.reason)) for each in rejected)]
            )
