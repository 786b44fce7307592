"""Which files a night takes, before any record is read."""

import gzip
from zipfile import ZipFile

import pytest

from qa.delivery import Delivery
from qa.errors import Area0Error
from qa.pipeline import gaps, scrutiny
from qa.pipeline.intake import Reception
from qa.pipeline.request import Request
from qa.store.applied import Applied, Full
from tests.fixtures.library import iso2709
from tests.fixtures.nights import dated, moment, passed_over, shelf


def received(drop, applied=None, watermark=None, **options):
    now = moment(9).timestamp()
    reception = Reception(drop.settings.source, applied or Applied(), watermark or {}, drop.folder / "work", now)
    return reception.receive(Request([str(drop.folder / "out")], **options))


def names(intake):
    return [each.name for each in intake.deliveries]


def delivery(name, role, day):
    return Delivery(name=name, role=role, made=moment(day).timestamp(), modified=moment(day).timestamp())


def test_a_delta_that_has_been_compressed_since_is_known(drop):
    plain = drop.put("out/a.mrc", shelf(2), 1)
    applied = Applied(deliveries=received(drop, delta=True).deliveries)
    drop.put("out/a.mrc.gz", gzip.compress(plain.read_bytes()), 5)
    plain.unlink()
    assert passed_over(received(drop, applied, delta=True)) == {"a.mrc.gz": "applied"}


def test_two_quiet_days_are_no_copies_of_each_other(drop):
    for day in (1, 2):
        drop.put(f"out/{dated(day)}.xml", b'<collection xmlns="http://www.loc.gov/MARC21/slim"/>', day)
    assert len(names(received(drop, delta=True))) == 2


def test_a_part_is_missed_inside_an_archive(drop):
    with ZipFile(drop.put("out/all.zip", b"", 0), "w") as archive:
        for part in (1, 3):
            archive.writestr(f"tue-{part}of3.mrc", iso2709(shelf(1, first=part)))
    (found,) = scrutiny.of_parts(list(received(drop).parts), Applied())
    assert (found.grave, "tue-2of3.mrc" in found.caution.text.en) == (True, True)


@pytest.mark.parametrize("choice", ["new", "newest"])
@pytest.mark.parametrize(("first", "second"), [("tue", "wed"), (dated(2), dated(3))])
def test_a_set_that_stayed_incomplete_gives_way_to_the_next(drop, choice, first, second):
    drop.set("source", full_export=choice)
    whole = [f"{second}-{part}of3.mrc" for part in (1, 2, 3)]
    for name, day in [(f"{first}-1of3.mrc", 2), (f"{first}-3of3.mrc", 2), *((name, 3) for name in whole)]:
        drop.put(f"out/{name}", name.encode(), day)
    assert names(received(drop)) == whole
    drop.put(f"out/{first}-2of3.mrc", b"late", 4)
    assert names(received(drop)) == whole


def test_parts_on_either_side_of_midnight_are_one_new_export(drop):
    drop.set("source", full_export="new")
    for day in (1, 2):
        drop.put(f"out/all-{dated(day)}-{day}.mrc", shelf(1, first=day), day)
    assert len(names(received(drop))) == 2


def test_a_file_named_after_the_weekday_is_not_missed_the_next_day():
    monday = (delivery("books-mon.mrc", "full", 1), delivery("local.mrc", "full", 1))
    applied = Applied(full=Full(made=0, applied=0, files=monday))
    assert gaps.absent_files([delivery("books-tue.mrc", "full", 2), monday[1]], applied) == []
    assert gaps.absent_files([monday[1]], applied) == ["books-mon.mrc"]


@pytest.mark.parametrize(("suffix", "role", "missed"), [("mrc", "delta", 1), ("del", "list", 0)])
def test_a_day_without_deletions_needs_no_numbered_list(suffix, role, missed):
    applied = Applied(deliveries=[delivery(f"changes-{day:03}.{suffix}", role, day) for day in (1, 2, 4)])
    assert len(list(gaps.missing_deltas(applied, None, moment(4, 3).timestamp()))) == missed


def test_days_of_the_month_are_no_counter_to_miss_the_weekend_by():
    applied = Applied(deliveries=[delivery(f"changes-{moment(day).day}.mrc", "delta", day) for day in (3, 4, 5, 8)])
    assert not list(gaps.missing_deltas(applied, None, moment(8, 3).timestamp()))


def test_a_delta_in_the_full_exports_folder_is_not_also_said_to_be_left_out(drop):
    drop.weekly("out/full-*.mrc", "out")
    drop.put("out/full-a.mrc", shelf(2), 1)
    drop.put("out/changes.mrc", shelf(1), 2)
    intake = Reception(drop.settings.source, Applied(), {}, drop.folder, moment(3).timestamp()).receive(Request())
    assert (names(intake), passed_over(intake)) == (["full-a.mrc", "changes.mrc"], {})


def test_a_delta_that_format_1_applied_is_known_when_copied_or_renamed(drop):
    path = drop.put("out/a.mrc", shelf(2), 1)
    size, modified = path.stat().st_size, path.stat().st_mtime
    inherited = Delivery(name="a.mrc", role="delta", size=size, made=modified, modified=modified)
    store = Applied(deliveries=[inherited], layers={1: 0}), {str(path.parent.resolve()): [f"a.mrc|{size}|{modified}"]}
    copy = drop.put("out/again.mrc", path.read_bytes(), 5)
    other = drop.put("out/b.mrc", shelf(2, first=5), 1)  # of the same size and time
    assert names(received(drop, *store, delta=True)) == ["b.mrc"]
    copy.unlink()
    other.unlink()
    path.rename(path.with_name("done.mrc"))
    assert passed_over(received(drop, *store, delta=True)) == {"done.mrc": "applied"}


def test_a_spreadsheet_that_is_not_named_as_a_list_is_explained(drop):
    drop.put("out/withdrawn.csv", b"id\nb1\n", 1)
    with pytest.raises(Area0Error, match=r"withdrawn\.csv .* source\.deletion_lists"):
        received(drop, delta=True)
