import os
import subprocess
import sys
import time
from functools import partial
from itertools import count, islice
from operator import methodcaller

import psutil
import pytest

from qa.errors import Area0Error
from qa.pipeline.workers import job_count, ordered_map

# Workers may be spawned, so what they run comes from the standard library.
UPPER = (methodcaller, ("upper",))


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_order_and_come_before_a_failure_of_the_input(jobs):
    def tasks():
        yield from "abcdefghij"
        raise Area0Error("the next file is a PDF")

    done = []
    with pytest.raises(Area0Error, match="PDF"):
        done.extend(ordered_map(*UPPER, tasks(), jobs))
    assert "".join(done) == "ABCDEFGHIJ"


def test_by_default_there_is_a_job_for_each_core_that_may_be_used():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert (job_count(0), job_count(3)) == (1, 3)
    finally:
        os.sched_setaffinity(0, allowed)


def test_only_a_few_tasks_are_taken_ahead():
    taken = count()
    results = ordered_map(*UPPER, map(str, taken), 2)
    assert list(islice(results, 3)) == ["0", "1", "2"]
    results.close()
    assert next(taken) < 12


def test_a_worker_that_dies_is_a_clear_error():
    with pytest.raises(Area0Error, match="worker process died"):
        list(ordered_map(partial, (os._exit,), [1, 1, 1], 2))


def test_forked_workers_carry_tasks_and_results_of_any_size():
    # A process of its own, since this one has threads and so would not fork.
    program = (
        "import operator; from qa.pipeline.workers import ordered_map\n"
        "tasks = [bytes([n]) * size for n, size in enumerate([0, 9, 4 << 20, 7 << 20, 1 << 20] * 4)]\n"
        "done = ordered_map(operator.methodcaller, ('hex',), tasks, 2)\n"
        "print(list(done) == [task.hex() for task in tasks])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout == b"True\n"


def test_a_killed_parent_leaves_no_workers():
    program = (
        "import functools, time; from qa.pipeline.workers import ordered_map\n"
        "for _ in ordered_map(functools.partial, (time.sleep,), [0, 600, 600], 2): print(flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    assert len(workers) >= 2

    def alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 60
    while any(map(alive, workers)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(alive, workers))
