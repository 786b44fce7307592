"""Full runs, deltas and their accounting, without Solr."""

import csv
import gzip
import json
import os
from datetime import UTC, datetime

import pytest

from qa.pipeline import summary, tasks
from qa.store.runs import Changes, Counts
from tests.fixtures.library import book, books, iso2709
from tests.quarantine import read_quarantine

DAMAGED = b"00050nam a2200037 i 4500\x00\x01\x02 not a directory\x1d"


def oai(*items):
    records = ""
    for identifier, id in items:
        header = f"<identifier>{identifier}</identifier>"
        if id is None:
            records += f'<record><header status="deleted">{header}</header></record>'
        else:
            records += f"""<record><header>{header}</header><metadata><record xmlns="http://www.loc.gov/MARC21/slim">
                <leader>00000nam a2200000 i 4500</leader><controlfield tag="001">{id}</controlfield>
                </record></metadata></record>"""
    return (
        f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{records}</ListRecords></OAI-PMH>'.encode()
    )


def test_every_entry_is_accounted_for(library):
    library.set("input", suppressed_when=("942$n=1",))
    export = [
        book("a", title="First version"),
        book("b"),
        DAMAGED,
        book("b", kind="x"),
        book("c", status="d"),
        book("d", "sound", r"=942  \\$n1"),
        book("a", title="Last version"),
    ]
    run = library.run(export)
    assert run.counts == Counts(read=7, accepted=2, deleted=1, skipped=2, unreadable=1, duplicates=1)
    assert library.titles() == {"a": "Last version", "b": "Title b"}
    assert library.column("SELECT id FROM findings WHERE rule = 'id-duplicate'") == ["a"]
    aside = library.store.snapshot().query("SELECT kind, file, number FROM set_aside ORDER BY number")
    assert [tuple(row.values()) for row in aside] == [
        (kind, "export-0.mrc", number)
        for kind, number in [("duplicate", 1), ("unreadable", 3), ("skipped", 4), ("deleted", 5), ("skipped", 6)]
    ]
    (kept,) = read_quarantine(library.store.layout.reports(1) / "quarantine.dat")
    assert (kept.data, kept.place.number) == (DAMAGED, 3)


def test_a_full_export_removes_what_has_gone_and_history_follows_the_findings(library):
    wrong = [book(id, "wrong-media") for id in ("mended", "left", "gone")]
    first = library.run([*wrong, book("spoilt")])
    each = first.changes.new // 3
    assert each
    second = library.run([book("mended"), wrong[1], book("spoilt", "wrong-media"), book("added")])
    assert second.changes == Changes(added=1, updated=2, removed=1, new=each, fixed=each, closed=each, still_open=each)
    assert set(library.column("SELECT id FROM fixed JOIN patterns USING (pattern)")) == {"mended"}
    assert set(library.column("SELECT (id, first_seen) FROM findings")) == {("left", 1), ("spoilt", 2)}


def test_a_fixed_finding_keeps_its_words_when_no_record_has_it_any_more(library):
    library.run([book("a", "wrong-media")])
    library.run([book("a")])
    assert library.column("SELECT message_en FROM fixed JOIN patterns USING (pattern)")


@pytest.mark.parametrize("delta", [False, True])
def test_the_same_file_twice_changes_nothing(library, delta):
    library.run(books(4))
    export = library.export([*books(4, "wrong-media"), book("b00001", "legacy")])
    first, second = (library.run(export, delta=delta, force=True) for _ in range(2))
    assert second.figures == first.figures
    assert second.changes == Changes(still_open=first.figures.findings)


@pytest.mark.parametrize(
    "content",
    [b"", gzip.compress(b""), b'<collection xmlns="http://www.loc.gov/MARC21/slim"/>'],
    ids=["no bytes", "gzip", "xml"],
)
def test_an_empty_delta_succeeds(library, content):
    before = library.run(books(3, "legacy"))
    after = library.run([content], delta=True)
    assert (after.counts, after.figures) == (Counts(), before.figures)


def test_a_delta_applies_changes_markers_and_lists_in_order(library, tmp_path):
    library.set("input", suppressed_when=("942$n=1",))
    library.run([book(id) for id in "abcdef"])
    (listed := tmp_path / "monday.del").write_text("c\nd\nunknown\n")
    (given := tmp_path / "more.csv").write_text("e\n")
    changes = [book("a", title="Changed"), book("b", status="d"), book("f", "sound", r"=942  \\$n1")]
    run = library.run(changes, listed, [book("d", title="Back")], deletions=[given], delta=True, force=True)
    assert library.titles() == {"a": "Changed", "d": "Back"}
    assert run.counts == Counts(read=8, accepted=2, deleted=5, skipped=1)
    assert run.layers == (1, 2)


@pytest.mark.parametrize("compact", [False, True])
def test_an_oai_deletion_finds_its_record_by_the_header(library, compact):
    library.set("store", compact_after=1 if compact else 30)
    library.run([oai(("oai:x:1", "2"), ("oai:x:2", "b"))], delta=True)
    library.run([oai(("oai:x:3", "c"), ("oai:x:4", "d"), ("oai:x:4", None))], delta=True)
    library.run([oai(("oai:x:2", None))], delta=True)
    assert set(library.titles()) == {"2", "c"}


def test_changed_rules_judge_every_record_again_under_a_delta(library):
    library.run([*books(3, "legacy"), book("twice"), book("twice")])
    library.set("check", profile="rda")
    run = library.run([book("new")], delta=True)
    assert run.rules_changed
    assert (run.layers, run.counts.read, run.figures.size) == ((2,), 1, 5)
    assert library.column("SELECT first_seen FROM findings WHERE rule = 'id-duplicate'") == [1]
    again = library.run([*books(3, "legacy"), book("twice"), book("twice"), book("new")])
    assert again.figures == run.figures != library.store.runs()[0].figures
    assert not again.rules_changed


def test_a_new_group_field_is_filled_for_old_records_too(library):
    library.run([book("a", "sound", r"=952  \\$bx$aNorth"), book("b")])
    library.set("store", group_field="952$a")
    run = library.run([], delta=True)
    assert library.column("SELECT (local_group, source, year_entered) FROM records ORDER BY id") == [
        ("North", "XxU", 2020),
        ("", "XxU", 2020),
    ]
    assert not run.rules_changed


def test_records_that_patrons_would_miss_are_counted(library):
    figures = library.run([book("a"), book("b", "legacy"), book("c", "wrong-media")]).figures
    assert (figures.missed, figures.wrong_filter, figures.misfiled) == (2, 1, 2)
    assert library.column("SELECT id FROM records WHERE wrong_filter") == ["c"]


def test_the_watermark_moves_only_when_the_run_commits(library, tmp_path):
    library.set("source", settle_seconds=0)
    (drop := tmp_path / "drop").mkdir()
    (drop / "1.mrc").write_bytes(iso2709(books(20)))
    assert library.run(drop, delta=True).counts.read == 20
    (drop / "2.mrc").write_bytes(iso2709(books(10, status="d")))
    assert library.attempt(drop, delta=True).outcome == "refused"
    assert library.run(drop, delta=True, force=True).counts.read == 10
    assert library.run(drop, delta=True).counts.read == 0


def test_workers_give_the_same_catalogue_as_one_process(library, monkeypatch):
    from msgspec.structs import replace

    monkeypatch.setattr(tasks, "BATCH", 4)
    export = library.export([*books(15), *books(10, "wrong-media", first=10)])
    alone = library.run(export)
    library.settings = replace(library.settings, jobs=2)
    pooled = library.run(export)
    assert (pooled.counts, pooled.figures, pooled.changes.updated) == (alone.counts, alone.figures, 0)


def test_a_past_date_is_recorded(library):
    night = datetime(2024, 3, 1, 2, tzinfo=UTC)
    run = library.run(books(1), date=night)
    assert (run.started, run.finished.date()) == (night, night.date())


def test_a_file_name_that_is_not_text_is_stored(library, tmp_path):
    (path := tmp_path / os.fsdecode(b"cat\xe1logo.mrc")).write_bytes(iso2709(books(1)))
    assert library.run(path).files == ("cat?logo.mrc",)


def test_the_exports_leave_out_waived_fixes(library):
    from qa.marc.reader import entries

    library.set("enrich", safe_fixes=True, facet_field="987")
    export = library.export([book("a", "no-source"), book("b", "no-source"), book("c")])
    library.run(export)
    (rule,) = library.column("SELECT rule FROM findings WHERE id = 'b'")
    library.store.waive("b", rule, "Left for the vendor")
    library.run(export)
    (mended,) = entries(library.store.layout.exports / "safe-fixes.mrc")
    assert (mended.control("001"), mended.fields("336")[0].first("2")) == ("a", "rdacontent")
    assert [bool(each.fields("987")) for each in entries(library.store.layout.exports / "opac-export.mrc")] == [
        True
    ] * 3


def test_the_command_prints_a_summary_and_sends_it(area0, library, inbox):
    export = library.export([*books(1200), book("x", "wrong-media")])
    done = area0("run", export, "--no-index", "--lang", "es", env={"AREA0_NOTIFY_WEBHOOK": inbox.url})
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Ejecución 1 (completa): 1.201 registros comprobados")
    assert "Comprobando" in done.stderr
    assert "<html" in (library.folder / "area0-data/reports/000001/report.html").read_text()
    (notice,) = inbox.notices
    assert (notice["failure"], notice["run"]["catalogue_size"]) == (False, 1201)


def test_the_summary_has_singulars_and_plurals(library):
    one, more = library.run(books(1, "legacy")), library.run(books(21, "legacy"))
    assert summary.headline(one, "en") == "Run 1 (full) checked 1 record, without indexing"
    said = [summary.details(run, library.store.layout, "es") for run in (one, more)]
    assert "1: 1 añadido, 0 modificados" in said[0]
    assert "1 registro no aparecería o iría" in said[0]
    assert "21 registros no aparecerían o irían" in said[1]


def test_a_mistyped_solr_flag_is_refused_before_anything_is_checked(area0, library):
    done = area0("run", library.export(books(3)), "--solr", "localhost:8983")
    assert (done.returncode, "not an address like" in done.stderr) == (2, True)
    assert not (library.folder / "area0-data").exists()


def test_without_solr_the_run_checks_and_reports_then_exits_2(area0, library):
    from qa.solr.ports import free_port

    address = f"http://127.0.0.1:{free_port()}/solr"
    done = area0("run", library.export(books(3)), "--solr", address, "--json", env={"AREA0_SOLR_RETRY_SECONDS": "0"})
    printed = json.loads(done.stdout)
    assert (done.returncode, printed["catalogue_size"], printed["published"]) == (2, 3, False)
    assert address in done.stderr.splitlines()[-1]
    assert (library.folder / "area0-data/reports/000001/report.html").exists()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((), "No export was named"),
        (("absent.mrc", "--no-index"), "absent.mrc"),
        (("--rebuild", "--no-index"), "no run to rebuild from"),
        (("--rebuild", "--delta"), "reads only the store"),
    ],
)
def test_a_run_that_cannot_be_done_says_why(area0, arguments, said):
    done = area0("run", *arguments)
    assert done.returncode == 2
    assert said in done.stderr


def test_other_libraries_catalogues_are_accounted_for(area0, shared):
    with (shared / "records/MANIFEST.tsv").open() as manifest:
        rows = [row for row in csv.DictReader(manifest, delimiter="\t") if row["file"].startswith("catalogues/")]
    summary = json.loads(
        area0("run", *(shared / "records" / row["file"] for row in rows), "--no-index", "--json").stdout
    )
    assert summary["read"] == sum(int(row["records"]) for row in rows)
    assert summary["catalogue_size"] == summary["accepted"]
    assert summary["skipped"] >= 172
    assert summary["unreadable"] == 0
