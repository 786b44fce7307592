import os
import threading
import time

import pytest

from qa.errors import Area0Error
from qa.marc.containers import export_files
from qa.sources.fetch import fetch
from qa.sources.settings import SourceSettings


@pytest.fixture
def drop(tmp_path):
    (tmp_path / "drop").mkdir()
    return tmp_path / "drop"


def put(folder, name, hours_old, data=b"record\x1e\x1d"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)
    os.utime(path, (time.time() - hours_old * 3600,) * 2)
    return path


def take(drop, watermark=None, delta=False, **settings):
    return fetch([str(drop)], drop.parent / "work", SourceSettings(**settings), watermark or {}, delta=delta)


def names(fetched):
    return [file.name for file in fetched.files]


def test_files_come_oldest_first_without_litter(drop):
    for age, name in enumerate(["a.mrc", "more/b.mrc", ".c.mrc.x7", "Thumbs.db", "a.mrc.md5", "dead.mrc.part"], 1):
        put(drop, name, age)
    assert names(take(drop)) == ["b.mrc", "a.mrc"]


def test_a_run_passes_over_what_check_passes_over(drop):
    for name in ("export.mrc", "README.txt", "LEEME", "export.mrc.sha512", "desktop.ini"):
        put(drop, name, 1)
    assert take(drop).files == export_files(drop) == [drop / "export.mrc"]


def test_a_delta_takes_only_what_is_new_since_the_watermark(drop):
    monday = put(drop, "monday.mrc", 30)
    first = take(drop, delta=True)
    (drop / "done").mkdir()
    monday.rename(drop / "done" / "monday.mrc")
    put(drop, "tuesday.mrc", 6)
    second = take(drop, first.watermark, delta=True)
    assert names(second) == ["tuesday.mrc"]
    assert names(take(drop, first.watermark, delta=True)) == ["tuesday.mrc"], "an uncommitted run moves nothing"
    assert names(take(drop, second.watermark, delta=True)) == []


@pytest.mark.parametrize(
    ("choice", "expected"),
    [("all", ["1.mrc", "2a.mrc", "2b.mrc"]), ("new", ["2a.mrc", "2b.mrc"]), ("newest", ["2b.mrc"])],
)
def test_which_files_make_a_full_export(drop, choice, expected):
    put(drop, "1.mrc", 30)
    watermark = take(drop).watermark
    put(drop, "2a.mrc", 3)
    put(drop, "2b.mrc", 2)
    assert names(take(drop, watermark, full_export=choice)) == expected


def test_a_folder_with_no_export_is_refused_for_a_full_run(drop):
    put(drop, "notes.txt", 1)
    with pytest.raises(Area0Error, match=r"holds no export that matches \*\.mrc"):
        take(drop, pattern="*.mrc")


def test_a_stalled_writer_is_waited_for(drop):
    file = put(drop, "full.mrc", 1).open("ab")

    def finish():
        with file:
            file.write(b"the rest")

    threading.Timer(0.6, finish).start()
    assert take(drop, settle_seconds=0).files[0].read_bytes().endswith(b"the rest")


def test_an_upload_in_progress_is_waited_for(drop):
    put(drop, "a.mrc", 1)
    threading.Timer(0.5, put(drop, "b.mrc.filepart", 0).rename, [drop / "b.mrc"]).start()
    assert names(take(drop, settle_seconds=0.1)) == ["a.mrc", "b.mrc"]


def test_a_writer_that_never_ends_fails_the_fetch(drop):
    with put(drop, "full.mrc", 1).open("ab"), pytest.raises(Area0Error, match=r"full\.mrc is still being written"):
        take(drop, settle_seconds=0, wait_seconds=0.2)


def test_last_nights_marker_does_not_vouch_for_tonights_file(drop):
    put(drop, "full.mrc.ok", 25)
    put(drop, "full.mrc", 1)
    quick = {"done_marker": ".ok", "settle_seconds": 0, "wait_seconds": 0}
    with pytest.raises(Area0Error, match=r"has no full\.mrc\.ok"):
        take(drop, **quick)
    put(drop, "full.mrc.ok", 0)
    assert names(take(drop, **quick)) == ["full.mrc"]


def test_lists_of_ids_are_told_from_deleted_records(drop):
    ids = put(drop, "deletes.txt", 2, b"b1\nb2\n")
    put(drop, "records.del", 1)
    fetched = take(drop, delta=True)
    assert (names(fetched), fetched.deletion_lists) == (["deletes.txt", "records.del"], [ids])


@pytest.mark.parametrize(
    ("locations", "cause"),
    [([], "no export was named"), (["absent.mrc"], "absent.mrc: there is no such"), (["ftp://127.0.0.1/x"], "sftp://")],
)
def test_a_bad_location_is_named(tmp_path, locations, cause):
    with pytest.raises(Area0Error, match=cause):
        fetch(locations, tmp_path, SourceSettings(), {}, delta=False)
