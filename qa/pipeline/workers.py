"""Work shared among processes, with the order of its tasks kept and only a few of them held at a time."""

from collections.abc import Callable, Generator, Iterable
from itertools import chain, islice
from typing import Any, TypeVar

from qa.machine import cores

Task = TypeVar("Task")
Done = TypeVar("Done")

_MOST_JOBS = 8  # one process reads the export, and cannot keep more than this busy


def job_count(jobs: int) -> int:
    """The number asked for; for 0, one for each core that this process may use."""
    return jobs or min(cores(), _MOST_JOBS)


def ordered_map(
    prepare: Callable[..., Callable[[Task], Done]], arguments: tuple[Any, ...], tasks: Iterable[Task], jobs: int
) -> Generator[Done, None, None]:
    """Yield `work(task)` for each task in order, where each process makes `work = prepare(*arguments)` once.

    `prepare` is a module-level function or class; its arguments, the tasks and the results must pickle.
    One job, or one task, is done in this process. If `tasks` raises, the results before it are yielded first.
    """
    jobs, waiting = job_count(jobs), iter(tasks)
    head: list[Task] = []
    try:
        head.extend(islice(waiting, 2 if jobs > 1 else 0))
    except Exception:
        yield from map(prepare(*arguments), head)
        raise
    if len(head) < 2:
        yield from map(prepare(*arguments), chain(head, waiting))
        return
    from qa.pipeline.worker_pool import in_pool  # multiprocessing is slow to import

    yield from in_pool(prepare, arguments, chain(head, waiting), jobs)
