"""Nights as libraries really have them: each ends in the right catalogue, or says why it may not have."""

import json

import openpyxl
import pytest

from qa.pipeline import summary
from tests.fixtures import exports
from tests.fixtures.library import book, iso2709
from tests.fixtures.nights import Drop, dated, edited, passed_over, shelf, warned


def test_two_full_dumps_in_a_folder_are_refused_naming_them_and_the_setting(drop):
    drop.put(f"out/all-{dated(0)}.mrc", shelf(30), 0)
    drop.put(f"out/all-{dated(1)}.mrc", shelf(29), 1)
    run = drop.night(1, "out")
    assert run.outcome == "refused"
    assert all(words in run.cause.en for words in (dated(0), dated(1), "source.full_export"))
    assert "--force" not in run.cause.en
    drop.set("source", full_export="newest")
    run = drop.quiet(1, "out")
    assert (run.figures.size, passed_over(run)) == (29, {f"all-{dated(0)}.mrc": "older"})


@pytest.mark.parametrize(("name", "stamped"), [(dated, True), (dated, False), (str, True), (str, False)])
def test_a_delta_older_than_the_full_export_is_passed_over_and_a_newer_one_applied(drop, name, stamped):
    def version(id, day, title):
        return edited(id, day if stamped else None, title)

    drop.put(f"deltas/d{name(6)}.mrc", [version("kept", 6, "Saturday"), version("withdrawn", 6, "Gone")], 6)
    drop.put(f"all{name(7)}.mrc", [*shelf(30), version("kept", 7, "Sunday")], 7)
    drop.quiet(7, f"all{name(7)}.mrc")
    drop.put(f"deltas/d{name(8)}.mrc", [version("new", 8, "Monday")], 8)
    run = drop.quiet(8, "deltas", delta=True)
    assert (run.files, passed_over(run)) == ((f"d{name(8)}.mrc",), {f"d{name(6)}.mrc": "older"})
    assert {id: title for id, title in drop.titles().items() if id[0] != "b"} == {"kept": "Sunday", "new": "Monday"}


def test_a_delta_that_is_touched_or_whose_folder_is_renamed_is_not_replayed(drop):
    drop.put("all.mrc", shelf(30), 0)
    drop.quiet(0, "all.mrc")
    drop.put("deltas/a.mrc", [book("x", title="Old"), book("y")], 1)
    drop.put("deltas/b.mrc", [book("x", title="New"), book("y", status="d")], 2)
    drop.quiet(2, "deltas", delta=True)
    expected = drop.titles()
    drop.touch("deltas/a.mrc", 3)
    assert passed_over(drop.quiet(3, "deltas", delta=True)) == {"a.mrc": "applied"}
    (drop.folder / "deltas").rename(drop.folder / "changes")
    assert passed_over(drop.quiet(4, "changes", delta=True)) == {"a.mrc": "applied", "b.mrc": "applied"}
    assert (drop.titles(), expected["x"]) == (expected, "New")


@pytest.mark.parametrize(("name", "stamped"), [(dated, False), (dated, True), (lambda day: "changes", False)])
def test_an_edit_that_may_have_been_made_again_is_not_passed_over_in_silence(drop, name, stamped):
    drop.put("all.mrc", shelf(30), 0)
    drop.quiet(0, "all.mrc")
    for day, edit in ((1, 1), (2, 2), (3, 1)):
        drop.put(f"deltas/{name(day)}.mrc", [edited("x", edit if stamped else None, f"Edit {edit}")], day)
        run = drop.night(day, "deltas", delta=True)
        assert list(warned(run)) == ["delta-repeated"] * (day == 3 and not stamped)
    assert drop.titles()["x"] == "Edit 2"
    drop.quiet(3, "deltas", delta=True)


def test_an_export_that_has_only_lost_a_file_is_refused_for_that(drop):
    for number, name in enumerate("abcdefghijkl"):
        drop.put(f"out/bib_a{name}.mrc", shelf(10, first=10 * number), 0)
    drop.quiet(0, "out")
    (drop.folder / "out/bib_ae.mrc").unlink()
    run = drop.night(1, "out")
    assert (run.outcome, list(warned(run))) == ("refused", ["file-absent"])
    assert "bib_ae.mrc" in run.cause.en
    assert drop.night(1, "out", force=True).figures.size == 110


def test_an_old_full_dump_among_the_deltas_brings_nothing_back(drop):
    drop.put("all.mrc", [*shelf(29), edited("x", 7, "New")], 7)
    drop.quiet(7, "all.mrc")
    drop.put("deltas/backup.mrc", [*shelf(30), edited("x", 0, "Old")], 8)
    run = drop.night(8, "deltas", delta=True)
    assert (passed_over(run), list(warned(run))) == ({"backup.mrc": "older"}, ["delta-older"])
    assert (run.figures.size, drop.titles()["x"]) == (30, "New")


@pytest.mark.parametrize("witness", ["005", "name", "time"])
def test_mondays_delta_after_tuesdays_leaves_the_newer_version(drop, witness):
    def deliver(day, arrives, records):
        name = f"deltas/{dated(day) if witness == 'name' else ('mon', 'tue')[day - 1]}.mrc"
        stamp = day if witness == "005" else None
        drop.put(name, [edited(id, stamp, title, status=status) for id, title, status in records], arrives)
        drop.touch(name, day if witness == "time" else arrives)
        return drop.night(arrives, "deltas", delta=True)

    drop.put("all.mrc", shelf(30), 0)
    drop.quiet(0, "all.mrc")
    deliver(2, 2, [("x", "Tuesday", "c"), ("gone", "Gone", "d")])
    run = deliver(1, 3, [("x", "Monday", "c"), ("gone", "Gone", "n"), ("y", "Only Monday", "n")])
    assert {id: title for id, title in drop.titles().items() if id[0] != "b"} == {"x": "Tuesday", "y": "Only Monday"}
    assert (run.warnings, run.counts.accepted, run.counts.skipped) == ((), 1, 2)


def test_a_full_export_that_was_just_copied_does_not_hide_the_dated_deltas_since(drop):
    drop.put("all.mrc", shelf(30, None), 9, 2.5)
    drop.quiet(9, "all.mrc")
    drop.put(f"deltas/{dated(3)}.mrc", [book("x", title="Wednesday")], 9, 2.6)
    drop.put(f"deltas/{dated(8)}.mrc", [book("y")], 9, 2.6)
    assert list(warned(drop.night(9, "deltas", delta=True))) == ["delta-replayed"]
    drop.put(f"deltas/{dated(2)}.mrc", [book("x", title="Tuesday"), book("z")], 9, 2.7)
    drop.night(9, "deltas", delta=True)
    assert (len(drop.titles()), drop.titles()["x"]) == (33, "Wednesday")


def test_a_date_that_is_still_to_come_does_not_hide_undated_changes(drop):
    drop.put(f"all-{dated(7)}.mrc", shelf(30, None), 0)
    drop.put(f"deltas/{dated(8)}.mrc", [book("x")], 0)
    drop.quiet(0, f"all-{dated(7)}.mrc")
    drop.quiet(0, "deltas", delta=True)
    drop.put("deltas/gone.del", b"x\nb00001", 1)
    assert drop.quiet(1, "deltas", delta=True).changes.removed == 2


def test_named_files_apply_in_the_order_given_and_say_if_they_look_old(drop):
    drop.put("all.mrc", [*shelf(30), edited("x", 2, "New")], 2)
    drop.quiet(2, "all.mrc")
    drop.put("undo.mrc", [edited("x", 1, "Old")], 1)
    run = drop.night(3, "undo.mrc", delta=True)
    assert (drop.titles()["x"], list(warned(run))) == ("Old", ["delta-replayed"])


def test_a_missing_part_refuses_the_set_until_it_comes(drop):
    drop.set("source", full_export="new")
    for name, day in (("mon", 1), ("tue", 2)):
        for part in range(1, 13):
            if (name, part) != ("tue", 7):
                drop.put(f"out/{name}-{part:02}of12.mrc", shelf(3, day, first=3 * part), day)
        run = drop.night(day, "out")
    assert (run.outcome, "tue-07of12.mrc" in run.cause.en) == ("refused", True)
    drop.put("out/tue-07of12.mrc", shelf(3, 2, first=21), 3)
    run = drop.quiet(3, "out")
    assert (len(run.files), run.figures.size, run.changes.updated) == (12, 36, 36)


@pytest.mark.parametrize("copied_again", [False, True])
def test_an_export_that_has_stopped_is_warned_of(drop, copied_again):
    drop.put("out/all.mrc", shelf(5), 0)
    drop.quiet(0, "out")
    drop.quiet(2, "out")
    if copied_again:
        drop.touch("out/all.mrc", 30)
    run = drop.night(30, "out")
    assert (run.outcome, "30 days ago" in warned(run)["export-old"]) == ("committed", True)


def test_empty_deltas_show_that_the_ils_still_exports(drop):
    drop.weekly()
    drop.put("full/all.mrc", shelf(5), 0)
    for day in (0, 6, 12):
        drop.put("deltas/changes.xml", exports.collection([]), day, 2)
        drop.quiet(day)
    assert list(warned(drop.night(24))) == ["export-old"]


def test_last_weeks_export_is_not_taken_for_tonights(drop):
    drop.put("out/all.mrc", [*shelf(30), edited("x", 7, "New")], 7)
    drop.quiet(7, "out")
    drop.put("out/all.mrc", [*shelf(31), edited("x", 0, "Old")], 8)
    run = drop.night(8, "out")
    assert (run.outcome, list(warned(run)), drop.titles()["x"]) == ("refused", ["export-older"], "New")


def test_an_earlier_copy_of_a_record_in_each_export_does_not_make_it_look_old(drop):
    for day in (0, 1):
        drop.put("out/all.mrc", [edited("x", -9), *shelf(30 - day), edited("x", -1)], day)
        assert drop.quiet(day, "out").counts.duplicates == 1


def test_another_librarys_export_is_refused_and_force_is_not_suggested(drop):
    drop.put("out/all.mrc", shelf(60), 0)
    drop.quiet(0, "out")
    for other in (shelf(60, 1, first=100), shelf(20)):
        drop.put("out/all.mrc", other, 1)
        run = drop.night(1, "out")
        assert (run.outcome, "--force" in run.cause.en) == ("refused", False)
    assert "forced" in warned(drop.night(1, "out", force=True))


def test_mangled_ids_are_matched_where_that_is_certain_and_otherwise_shown(drop):
    ids = [".b1000001x", "000123", "991001234567890123", "991001234567890456"]
    drop.put("all.mrc", [*shelf(40), *map(book, ids)], 0)
    drop.quiet(0, "all.mrc")
    run = drop.night(1, delta=True, deletions=[drop.put("gone.txt", b"b1000001x\n123\n9.91001E+17\n", 1)])
    assert [id for id in ids if id in drop.titles()] == ids[2:]
    assert "1 of 3 ids match no record, such as 9.91001E+17" in warned(run)["deletions-unmatched"]


def test_a_list_that_also_names_a_record_never_exported_is_no_news(drop):
    drop.put("all.mrc", shelf(40), 0)
    drop.quiet(0, "all.mrc")
    run = drop.quiet(1, delta=True, deletions=[drop.put("gone.txt", b"b00001\nb00099\n", 1)])
    assert run.changes.removed == 1


def test_lists_saved_by_excel_and_files_in_capitals_are_read_and_others_listed(drop):
    drop.set("source", pattern="*.mrc")
    drop.put("all.mrc", shelf(40), 0)
    drop.quiet(0, "all.mrc")
    drop.put("in/D2.MRC", [book("x")], 1)
    drop.put("in/other.dat", [book("y")], 1)
    drop.put("in/Deletes.csv", "Nº de registro;Título\r\nb00001;Canción\r\n".encode("cp1252"), 1)
    sheet = openpyxl.Workbook()
    for row in (("Record id", "Title"), ("b00002", "Two")):
        sheet.active.append(row)
    sheet.save(drop.folder / "in/deletions.xlsx")
    drop.touch("in/deletions.xlsx", 1)
    run = drop.quiet(1, "in", delta=True)
    assert (run.changes.added, run.changes.removed, passed_over(run)) == (1, 2, {"other.dat": "unmatched"})
    said = summary.details(run, drop.store.layout, "en")
    assert all(name in said for name in ("D2.MRC", "Deletes.csv", "other.dat: It does not match *.mrc"))


def test_one_001_under_two_003_is_warned_of_and_a_setting_keeps_both(drop):
    for agency in ("AAA", "BBB"):
        drop.put(f"out/{agency}.mrc", [book(str(n), "sound", f"=003  {agency}", title=agency) for n in range(9)], 0)
    run = drop.night(0, "out")
    assert (list(warned(run)), "input.id_qualifier" in warned(run)["ids-shared"]) == (["ids-shared"], True)
    drop.set("input", id_qualifier="003")
    assert drop.quiet(1, "out").figures.size == 18
    run = drop.night(2, delta=True, deletions=[drop.put("either.del", b"5", 2)])
    assert (run.figures.size, list(warned(run))) == (18, ["deletions-unmatched"])


def test_deltas_without_a_full_export_are_warned_of_and_the_notice_says_so(drop, inbox):
    from qa.section import Secret

    drop.set("notify", webhook=Secret(inbox.url), when="failure")
    drop.put("changes.mrc", shelf(5), 0)
    assert list(warned(drop.night(0, "changes.mrc", delta=True))) == ["no-full-export"]
    (notice,) = inbox.notices
    assert ("with 1 warning" in notice["subject"], "never had a full export" in notice["text"]) == (True, True)
    assert notice["run"]["warnings"][0].keys() == {"code", "message"}


def test_an_oai_deletion_spares_another_record_with_that_001(drop):
    drop.put("all.xml", exports.oai([exports.oai_record(f"oai:x:{n}", book(str(n + 2))) for n in range(5, 30)]), 0)
    drop.quiet(0, "all.xml")
    for day, removed in ((1, 1), (2, 0)):
        drop.put("page.xml", exports.oai([exports.oai_record("oai:x:7"), exports.oai_record(f"oai:x:9{day}")]), day)
        assert drop.quiet(day, "page.xml", delta=True).changes.removed == removed
    assert ("7" in drop.titles(), "9" in drop.titles()) == (True, False)


def test_a_saved_sru_reply_with_part_of_the_hits_is_truncated(drop):
    reply = exports.export("sru", shelf(10)).replace(
        b"<z:records>", b"<z:numberOfRecords>84</z:numberOfRecords><z:records>"
    )
    drop.put("reply.xml", reply, 0)
    run = drop.night(0, "reply.xml", force=True)
    assert (run.outcome, "truncated" in run.cause.en, "84" in run.cause.en) == ("refused", True, True)


@pytest.mark.parametrize(("full", "deltas"), [("full/all", "deltas/d"), ("out/all", "out/d")])
def test_a_weekly_full_with_nightly_deltas_needs_no_flags(drop, full, deltas):
    drop.weekly(*(f"{each}-*.mrc" if each.startswith("out") else each.partition("/")[0] for each in (full, deltas)))
    held, kinds = shelf(30), []
    for day in (0, 1, 2, 7):
        held.append(edited(f"n{day}", day))
        name, records = (deltas, held[-1:]) if day % 7 else (full, held)
        drop.put(f"{name}-{dated(day)}.mrc", records, day)
        run = drop.quiet(day)
        kinds.append(run.kind)
        assert (run.files, run.figures.size) == ((f"{name.rpartition('/')[2]}-{dated(day)}.mrc",), len(held))
    run = drop.quiet(8)
    assert (kinds, "nothing new" in summary.details(run, drop.store.layout, "en")) == (
        ["full", "delta", "delta", "full"],
        True,
    )


@pytest.mark.solr
def test_a_full_export_that_comes_late_keeps_the_later_changes_in_the_index_too(tmp_path, solr_settings):
    drop = Drop(tmp_path, solr_settings)
    drop.weekly()
    drop.put(f"full/all-{dated(0)}.mrc", shelf(30), 0)
    drop.quiet(0, index=False)
    drop.put(f"deltas/d-{dated(8)}.mrc", [edited("b00001", 8, "Monday"), edited("b00002", 8, status="d")], 8)
    drop.quiet(8, index=False)
    drop.put(f"full/all-{dated(7)}.mrc", shelf(31), 9)
    assert drop.quiet(9).kind == "full"
    titles = drop.indexed_titles()
    assert (titles, len(titles), titles["b00001"], "b00002" in titles) == (drop.titles(), 30, "Monday", False)


def test_a_delta_that_a_later_one_has_overtaken_is_missed_until_it_comes(drop):
    drop.weekly()
    drop.put(f"full/all-{dated(0)}.mrc", shelf(30), 0)
    for day in (1, 2, 4):
        drop.put(f"deltas/d-{dated(day)}.mrc", [edited(f"n{day}", day)], day)
    assert "2026-03-04" in warned(drop.night(4))["delta-missing"]
    drop.put(f"deltas/d-{dated(3)}.mrc", [edited("n3", 3)], 5)
    assert drop.quiet(5).figures.size == 34


def test_a_dry_run_says_what_would_happen_and_changes_nothing(area0, tmp_path):
    def state():
        return {path: path.read_bytes() for path in (tmp_path / "data").rglob("*") if path.is_file()}

    for name, count in (("all", 40), ("less", 39), ("half", 15)):
        (tmp_path / f"{name}.mrc").write_bytes(iso2709(shelf(count)))
    assert area0("run", "all.mrc", "--data", "data", "--no-index").returncode == 0
    before = state()
    said = json.loads(area0("run", "less.mrc", "--data", "data", "--dry-run", "--json").stdout)
    assert (said["outcome"], said["changes"]["removed"], said["warnings"]) == ("dry-run", 1, [])
    done = area0("run", "half.mrc", "--data", "data", "--dry-run")
    assert (done.returncode, "would be refused" in done.stdout, state()) == (1, True, before)
