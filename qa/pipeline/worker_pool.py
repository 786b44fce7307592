"""The processes behind `qa.pipeline.workers.ordered_map`. They end when their parent does, even if it is killed."""

import mmap
import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import cache, partial
from itertools import cycle
from pathlib import Path
from typing import Any

from qa.errors import Area0Error
from qa.language import Text
from qa.locale import catalogues

_TASKS_AHEAD = 3  # for each worker
_TRAY_BYTES = 6 << 20

_Work = Callable[[Any], Any]
_prepared: Callable[[], _Work]
_trays: Sequence["_Tray"]


class _Tray:
    """Carries one task to a worker and its result back.

    Forked workers share its memory, which spares the pipe the megabytes. What does not fit takes the pipe after all.
    """

    def __init__(self, shared: bool) -> None:
        self._memory = mmap.mmap(-1, _TRAY_BYTES) if shared else None

    def put(self, load: Any) -> tuple[Any, ...]:
        """Returns what must go through the pipe for `take`."""
        if self._memory is not None:
            with suppress(ValueError):
                self._memory.seek(0)
                pickle.dump(load, self._memory, pickle.HIGHEST_PROTOCOL)
                return ()
        return (load,)

    def take(self, piped: tuple[Any, ...]) -> Any:
        return piped[0] if self._memory is None or piped else pickle.loads(self._memory)


def in_pool(
    prepare: Callable[..., _Work], arguments: tuple[Any, ...], tasks: Iterator[Any], jobs: int
) -> Iterator[Any]:
    method = _start_method()
    trays = [_Tray(shared=method == "fork") for _ in range(jobs * _TASKS_AHEAD)]
    pool = ProcessPoolExecutor(
        jobs, multiprocessing.get_context(method), _start, (prepare, arguments, trays, catalogues.installed())
    )
    try:
        yield from _in_order(pool, tasks, trays)
    except BrokenProcessPool:
        raise Area0Error(
            Text("A worker process died, perhaps for want of memory. Try again with fewer --jobs.")
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _in_order(pool: ProcessPoolExecutor, tasks: Iterator[Any], trays: Sequence[_Tray]) -> Iterator[Any]:
    pending: deque[tuple[_Tray, Future[tuple[Any, ...]]]] = deque()

    def oldest() -> Any:
        tray, done = pending.popleft()
        return tray.take(done.result())

    for number, tray in cycle(enumerate(trays)):
        try:
            task = next(tasks)
        except Exception as end:
            while pending:
                yield oldest()
            if isinstance(end, StopIteration):
                return
            raise
        pending.append((tray, pool.submit(_do, number, tray.put(task))))
        if len(pending) == len(trays):
            yield oldest()


def _start_method() -> str:
    """Forking saves each worker its imports, but is safe only while no other thread can hold a lock."""
    return "fork" if len(list(Path("/proc/self/task").glob("*"))) == 1 else "spawn"


def _start(
    prepare: Callable[..., _Work],
    arguments: tuple[Any, ...],
    trays: Sequence[_Tray],
    own: Mapping[str, catalogues.Catalogue],
) -> None:
    global _prepared, _trays
    catalogues.install(own)
    _trays = trays
    _prepared = cache(partial(prepare, *arguments))  # not called here: the parent would never see its error
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _do(number: int, piped: tuple[Any, ...]) -> tuple[Any, ...]:
    tray = _trays[number]
    return tray.put(_prepared()(tray.take(piped)))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
