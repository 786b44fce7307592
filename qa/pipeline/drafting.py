"""A new index, filled by a thread of its own: Solr makes it during the first batch, and commits during the merge."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from threading import Condition

_BATCHES_AHEAD = 2


class Draft:
    """`fill` indexes the documents that it is given, and tells of each number that Solr has taken.

    `begun` says that it has come as far as asking for them.
    """

    def __init__(self, fill: Callable[[Iterable[bytes], Callable[[int], None]], object]) -> None:
        self.begun = False
        self._batches: deque[list[bytes] | None] = deque()
        self._untaken = 0
        self._abandoned = False
        self._changed = Condition()
        self._thread = ThreadPoolExecutor(1)
        self._filling = self._thread.submit(fill, self._documents(), self._taken)
        self._filling.add_done_callback(lambda _: self._tell())

    def add(self, documents: list[bytes]) -> None:
        """Waits while Solr is behind. This, `end` and `wait` raise what `fill` has raised."""
        with self._changed:
            self._await(lambda: self.begun and len(self._batches) < _BATCHES_AHEAD)
            self._untaken += len(documents)
            self._batches.append(documents)
            self._tell()

    def end(self) -> None:
        """Waits until Solr has taken every document. Its commit leaves a core free for other work."""
        with self._changed:
            self._batches.append(None)
            self._tell()
            self._await(lambda: not self._untaken)

    def wait(self) -> None:
        """Until all is committed."""
        self._filling.result()

    def close(self) -> None:
        """Give up what has not been sent. Nothing is written to Solr once this returns."""
        self._abandoned = True
        self._tell()
        self._thread.shutdown()

    def _await(self, ready: Callable[[], bool]) -> None:
        self._changed.wait_for(lambda: self._filling.done() or ready())
        if self._filling.done():
            self._filling.result()

    def _taken(self, documents: int) -> None:
        with self._changed:
            self._untaken -= documents
            self._tell()

    def _tell(self) -> None:
        with self._changed:
            self._changed.notify_all()

    def _documents(self) -> Iterator[bytes]:
        self.begun = True
        while True:
            with self._changed:
                self._tell()
                self._changed.wait_for(lambda: self._batches or self._abandoned)
                if self._abandoned:
                    raise CancelledError
                batch = self._batches.popleft()
                self._tell()
            if batch is None:
                return
            yield from batch
