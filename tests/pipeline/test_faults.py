"""Whatever goes wrong, patrons search a whole catalogue, someone is told why, and the next run needs no clean-up."""

import json
import os
import resource
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import psutil
import pytest
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.section import Secret
from qa.settings.load import to_environment
from qa.solr.connection import client
from qa.solr.server import SolrDown
from qa.solr.settings import SolrSettings
from qa.store import ledger
from tests.fixtures.library import Library, books, iso2709

pytestmark = pytest.mark.solr

SIZE = 60

# The real command, with small batches, that stops itself after a given call so that the test can act just there.
PAUSING = """
import os, pkgutil, signal, sys
from qa.cli.main import main
from qa.pipeline import tasks
from qa.solr import sending

tasks.BATCH = sending._BATCH_DOCUMENTS = 10
place, _, name = sys.argv.pop(1).rpartition(".")
owner = pkgutil.resolve_name(place)
original = getattr(owner, name)

def pausing(*arguments, **options):
    setattr(owner, name, original)
    result = original(*arguments, **options)
    os.kill(os.getpid(), signal.SIGSTOP)
    return result

setattr(owner, name, pausing)
main()
"""


def edition(word):
    return books(SIZE, title=word)


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Night:
    """A library that has published "Old", and a patron who searches it all the while."""

    def __init__(self, library, inbox):
        self.library, self.notices = library, inbox.notices
        library.set("notify", webhook=Secret(inbox.url), when="failure")
        library.run(edition("Old"))
        self.seen = []

    @contextmanager
    def searched(self, downtime=False):
        over = threading.Event()

        def search():
            solr = client(self.library.settings.solr, self.library.settings.data)
            while not over.wait(0.03):
                try:
                    titles = [each["title"] for each in solr.search("*:*", rows=1000, fl="title").docs]
                    self.seen.append((len(titles), *set(titles)))
                except Area0Error as error:
                    if not (downtime and (isinstance(error, SolrDown) or error.status == 404)):
                        self.seen.append(error)

        patron = threading.Thread(target=search)
        patron.start()
        try:
            yield self
        finally:
            over.set()
            patron.join()

    def patrons_have_seen(self):
        searches = len(self.seen)
        eventually(lambda: len(self.seen) > searches + 1)
        return set(self.seen)

    def command(self, *arguments, program=("-m", "qa"), **options):
        return subprocess.Popen(
            [sys.executable, *program, "run", "--json", *map(str, arguments)],
            cwd=self.library.folder,
            env=os.environ | to_environment(self.library.settings),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )

    @contextmanager
    def paused_after(self, call, *arguments):
        with self.command(self.library.export(edition("New")), *arguments, program=("-c", PAUSING, call)) as process:
            try:
                watched = psutil.Process(process.pid)
                eventually(lambda: process.poll() is not None or watched.status() == psutil.STATUS_STOPPED)
                assert process.poll() is None, process.stderr.read()
                yield process
            finally:
                process.kill()

    def failed(self, process, status, *causes):
        printed, logged = process.communicate(timeout=120)
        assert process.returncode == status, logged
        assert "Traceback" not in logged
        assert not json.loads(printed)["published"]
        for told in (logged.splitlines()[-1], self.notices[-1]["text"], self.library.store.runs()[-1].cause.en):
            assert any(cause in told for cause in causes), told
        assert self.patrons_have_seen() == {(SIZE, "Old")}

    def recovers(self):
        assert self.library.run(edition("Next")).published
        assert self.patrons_have_seen() <= {(SIZE, "Old"), (SIZE, "New"), (SIZE, "Next")}
        assert self.seen[-1] == (SIZE, "Next")
        assert self.library.indexed_titles() == self.library.titles()
        assert not list(self.library.settings.data.glob("work/*"))


@pytest.fixture
def night(indexed_library, inbox):
    with Night(indexed_library, inbox).searched() as night:
        yield night


@pytest.mark.parametrize(
    ("call", "arguments", "stage", "live"),
    [
        ("qa.pipeline.fetching.fetch", (), "fetch", "Old"),
        ("qa.pipeline.journal:Journal.has_done", ("--jobs", 2), "check", "Old"),
        ("qa.solr.sending:Sender._add", ("--profile", "rda"), "check", "Old"),
        ("qa.store.merge:Merge._write_records", (), "merge", "Old"),
        ("qa.solr.sending:Sender._add", (), "index", "Old"),
        ("qa.store.ledger:Ledger.commit", (), "publish", "Old"),
        ("qa.pipeline.indexing:Indexer.switch", (), "publish", "New"),
        ("qa.pipeline.outputs.write_exports", (), "report", "New"),
    ],
    ids=["fetch", "check", "check-and-index", "merge", "index", "before-switch", "after-switch", "report"],
)
def test_sigkill(night, call, arguments, stage, live):
    with night.paused_after(call, *arguments) as process:
        process.kill()
        process.wait()
    assert night.patrons_have_seen() == {(SIZE, "Old"), (SIZE, live)}
    eventually(lambda: night.library.store.runs()[-1].cause)
    night.recovers()
    notice, *later = night.notices
    # The run that recovers changes every title, and rightly says so.
    assert [[warning["code"] for warning in each["run"]["warnings"]] for each in later] in ([], [["other-catalogue"]])
    assert f"killed, or its machine went down, in the {stage} stage" in notice["text"]


def test_a_kill_between_commit_and_switch_heals_with_an_empty_delta(night):
    with night.paused_after("qa.store.ledger:Ledger.commit"):
        pass
    night.library.run([], delta=True)
    assert set(night.library.indexed_titles().values()) == {"New"}


def test_a_second_run_is_turned_away_and_a_stopped_one_says_so(night, monkeypatch):
    monkeypatch.setattr(ledger, "PATIENCE", 0.2)
    with night.paused_after("qa.pipeline.journal:Journal.has_done") as process:
        with pytest.raises(Area0Error, match="Run 2 is still working"):
            night.library.attempt(edition("Second"))
        assert "still working" in night.notices[0]["text"]
        assert night.library.store.runs()[-1].outcome == "running"
        assert set(night.library.titles().values()) == {"Old"}
        process.terminate()
        process.send_signal(signal.SIGCONT)
        night.failed(process, 2, "stopped")
    night.recovers()


def test_solr_stopped_while_indexing(private_solr, tmp_path, inbox):
    library = Library(tmp_path, SolrSettings(url=private_solr.url, retry_seconds=1))
    with Night(library, inbox).searched(downtime=True) as night:
        with night.paused_after("qa.solr.sending:Sender._add") as process:
            private_solr.kill()
            process.send_signal(signal.SIGCONT)
            process.wait(120)
            private_solr.start()
            night.failed(process, 2, "Gave up after 1 s")
        assert library.store.snapshot().run.number == 1
        library.settings = replace(library.settings, solr=SolrSettings(url=private_solr.url))
        night.recovers()


@pytest.fixture
def small_disk(tmp_path):
    """A file system of 4 MB for the store, or None where this user cannot mount one."""
    (data := tmp_path / "data").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", data], capture_output=True).returncode:
        yield None
        return
    yield data
    subprocess.run(["umount", "--lazy", data], check=True)


@pytest.mark.parametrize("call", ["qa.pipeline.journal:Journal.has_done", "qa.store.settlement:Settlement.settle"])
def test_a_full_disk(small_disk, night, call):
    with night.paused_after(call) as process:
        if small_disk:
            with pytest.raises(OSError, match="No space"):
                (small_disk / "filler").write_bytes(bytes(5 << 20))
        else:
            size = night.library.store.layout.manifest.stat().st_size
            resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (size + 400, size + 400))
        process.send_signal(signal.SIGCONT)
        night.failed(process, 2, "No space left on device", "File too large")
    if small_disk:
        (small_disk / "filler").unlink()
    night.recovers()


@pytest.mark.parametrize(
    ("export", "status", "cause"),
    [
        (iso2709(edition("New"))[:-100], 1, "truncated (export-1.mrc, record 60"),
        (b"", 2, "export-1.mrc is empty"),
        (iso2709(edition("New")[:30]), 1, "shrink from 60 to 30"),
    ],
    ids=["truncated", "empty", "half"],
)
def test_a_bad_export(night, export, status, cause):
    night.failed(night.command(night.library.export([export])), status, cause)
    night.recovers()
