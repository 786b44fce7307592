"""The steps of a run, in their order. `nightly` calls them in one process, and `stepwise` one to a process.

Each may be repeated after a failure. The store commits before Solr switches, so the live index always holds a committed
run; an index that is behind the store, for whatever reason, is brought up to it by the next run.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, closing
from functools import cached_property, partial

from qa.errors import Area0Error
from qa.language import Text
from qa.pipeline import fetching, merging, outputs
from qa.pipeline.checking import BatchCheck, Checked, Receipt
from qa.pipeline.journal import Journal
from qa.pipeline.journal import Plan as Plan
from qa.pipeline.journal import Progress as Progress
from qa.pipeline.publishing import Publisher
from qa.pipeline.request import Request as Request
from qa.pipeline.tasks import Delete, Task
from qa.pipeline.workers import ordered_map


class Steps(Journal):
    def fetch(self, request: Request) -> Iterator[Task]:
        """Get the export, and return the run's tasks."""
        with self.stage("fetch"):
            return fetching.fetch(self, request, self._check)

    def check_all(self, tasks: Iterable[Task]) -> None:
        """Check every batch here. If the whole index must be built, Solr works on it meanwhile, until `index`."""
        with self.stage("check"):
            if self._publisher.wants_draft():
                self._publisher.draft(partial(self._checked, self.numbered(tasks), documents=True))
            else:
                self.check(self.numbered(tasks))

    def merge(self) -> None:
        """Write the run's tables and figures, and raise Refused if a gate fails."""
        with self.stage("merge"):
            merging.merge(self, self._check, self._publisher.indexed)

    def index(self, meanwhile: Callable[[], object] = lambda: None) -> None:
        with self.stage("index"):
            self._publisher.stage(meanwhile)

    def publish(self, *, provide_standby: bool = True) -> None:
        with self.stage("publish"):
            self.run = self.ledger.commit(self.run.number)
            self._publisher.switch(provide_standby=provide_standby)

    def report(self, write_report: outputs.Report | None) -> None:
        with self.stage("report"):
            self.note(cause=self.plan.no_solr)
            outputs.write(self.settings, self.store, self.run, write_report)
        self.note(ended=True)

    def providing_standby(self) -> AbstractContextManager[None]:
        return self._publisher.providing_standby()

    def close(self) -> None:
        self._publisher.close()

    def numbered(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Task]]:
        for task in tasks:
            self.plan.batches += 1
            yield self.plan.batches - 1, task
        if not self.plan.batches:  # a merge needs a part to read, if only an empty one
            yield from self.numbered([Delete([], "", 0)])

    def check(self, tasks: Iterable[tuple[int, Task]]) -> int:
        """Check these batches, and return how many entries they have."""
        return sum(batch.entries for batch in self._checked(tasks, self.settings.jobs))

    def receipts(self) -> Iterator[Receipt]:
        return merging.receipts(self)

    def _checked(
        self, tasks: Iterable[tuple[int, Task]], jobs: int, *, documents: bool = False
    ) -> Generator[Checked, None, None]:
        if self._check.fingerprint != self.run.fingerprint:
            raise Area0Error(
                Text(
                    "The rules or settings here differ from those that run {number} began with. Every machine "
                    "needs the same area0, profile and area0.toml."
                ).format(number=self.run.number)
            )
        with closing(ordered_map(BatchCheck, (self.settings, self.run.number, documents), tasks, jobs)) as done:
            for checked in done:
                self.has_done(checked.entries)
                yield checked

    @cached_property
    def _check(self) -> BatchCheck:
        return BatchCheck(self.settings, self.run.number)

    @cached_property
    def _publisher(self) -> Publisher:
        return Publisher(self)
