"""A run's dealings with Solr. Where none is wanted or none can be had, each of them does nothing."""

import logging
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import cached_property, partial

from qa.errors import Area0Error
from qa.language import Text, spoken
from qa.pipeline.checking import Checked
from qa.pipeline.drafting import Draft
from qa.pipeline.indexing import Indexer
from qa.pipeline.journal import Journal

log = logging.getLogger(__name__)

_NO_SOLR = Text("The records were checked, but not indexed. {error}")


class Publisher:
    def __init__(self, journal: Journal) -> None:
        self._journal, self._plan = journal, journal.plan
        self._draft: Draft | None = None

    def indexed(self) -> int:
        """How many records patrons now search."""
        return self._indexer.live.count if self._indexer and self._indexer.live else 0

    def wants_draft(self) -> bool:
        """Whether a whole new index is due, which Solr can then fill while the records are being checked."""
        return bool(self._indexer and self._plan.base and not self._indexer.can_update(self._journal.run))

    def draft(self, check: Callable[[int], Generator[Checked, None, None]]) -> None:
        """`check` is given the number of workers that Solr leaves room for."""
        self._plan.drafted = True
        self._draft = draft = Draft(partial(self._solr.draft, self._journal.run))
        try:
            with closing(check(self._solr.jobs)) as checked:
                for batch in checked:
                    if not self._plan.no_solr:
                        self._offer(draft, batch.documents)
            if not self._plan.no_solr:
                draft.end()
        except BaseException:
            draft.close()
            raise

    def _offer(self, draft: Draft, documents: list[bytes]) -> None:
        try:
            draft.add(documents)
        except Area0Error as error:
            if draft.begun:
                raise
            self._do_without(error)  # it answers, but cannot make an index: it may lack the configset

    def stage(self, meanwhile: Callable[[], object]) -> None:
        """Bring the standby index to this run. `meanwhile` is called if there is a draft to wait for."""
        if indexer := self._indexer:
            journal = self._journal
            if self._draft:
                meanwhile()
            anew = journal.run.kind == "rebuild" and not self._draft
            staged = indexer.stage(journal.run, journal.has_done, anew=anew, draft=self._draft)
            journal.note(rejected=len(staged.rejected))
            journal.warn([*indexer.cautions, *staged.cautions])

    def switch(self, *, provide_standby: bool) -> None:
        if self._plan.index and not self._plan.no_solr:
            self._solr.switch(self._journal.run, provide_standby=provide_standby)
            self._journal.note(published=True)

    @contextmanager
    def providing_standby(self) -> Iterator[None]:
        """Solr does that by itself, so other work can go on."""
        with ThreadPoolExecutor(1) as thread:
            provided = thread.submit(self._solr.provide_standby) if self._journal.run.published else None
            yield
            if provided:
                provided.result()

    def close(self) -> None:
        """Stop what is still being sent."""
        if self._draft:
            self._draft.close()

    @cached_property
    def _solr(self) -> Indexer:
        return Indexer(self._journal.settings, self._journal.store)

    @property
    def _indexer(self) -> Indexer | None:
        if self._plan.index and not self._plan.no_solr:
            try:
                return self._solr
            except Area0Error as error:
                self._do_without(error)
        return None

    def _do_without(self, error: Area0Error) -> None:
        self._plan.drafted, self._plan.no_solr = False, _NO_SOLR.format(error=error)
        log.warning(spoken(Text("No Solr can be had, so this run will only check and report.")))
