"""From a decision to a batch, and what later runs see of it."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from qa.enrich.changes import Mended
from qa.enrich.mender import Mender
from qa.marc.record import Record
from qa.pipeline.batching import Bench, NoBatch
from qa.store import decisions, patterns
from qa.store.batches import Shelf
from qa.store.decisions import Ruling, signed
from qa.store.ready import Ready
from tests.fixtures.library import book, iso2709
from tests.fixtures.library_system import disc, id_of, read

BY = signed("Cataloguing")
NOTE = r"=500  \\$aSigned by the singer."
WRONG, RIGHT = r"$avideo$bv", r"$aaudio$bs"


def decide(ils, choice="fix", side=0, on="d0", rule="", **records):
    subject = patterns.subject(ils.store.snapshot(), ils.pattern(on, rule), list(records))
    rulings = {"": Ruling(choice, side)} | {id: Ruling(own) for id, own in records.items()}
    return decisions.decide(ils.store.layout, subject, rulings, BY)


def bench(ils):
    return Bench(ils.settings, ils.store, "en")


def file(ils, batch, kind="load"):
    (path,) = Shelf(ils.store.layout).files(batch, kind)
    return path


def ids(ils, batch):
    return [id_of(each) for each in read(file(ils, batch))]


def states(ils, batch):
    rows = Shelf(ils.store.layout).members(ils.store.snapshot(), batch, "", 100, 0)
    return {row["id"]: row["held"] if row["state"] == "held" else row["state"] for row in rows}


def obstacle(ils, batch):
    return Shelf(ils.store.layout).obstacle(ils.store.snapshot(), batch)


def test_a_batch_holds_what_was_decided_and_the_safe_fixes_but_nothing_cosmetic(ils):
    decide(ils, d3="leave-out")
    batch = bench(ils).make(BY)
    assert ids(ils, batch) == ["d0", "d1", "d2", "old0", "old1"]
    assert read(file(ils, batch))[0].all_fields() == disc("d0", RIGHT).all_fields()
    note = file(ils, batch, "note").read_text()
    assert "Cataloguing" in note and "- 337 ## $a video" in note and "+ 337 ## $a audio" in note
    with pytest.raises(NoBatch):
        bench(ils).make(BY)
    assert ids(ils, bench(ils).make(BY, cosmetic=True)) == ["stop"]


def test_loading_raises_the_headline_by_what_was_promised_and_the_undo_file_takes_it_back(ils):
    first, originals = ils.store.snapshot().run, {id: each.all_fields() for id, each in ils.records.items()}
    decide(ils)
    batch = bench(ils).make(BY)
    assert ils.night().batches["waiting"] == 6
    ils.load(file(ils, batch))
    run = ils.night()
    assert run.figures.findable - first.figures.findable == batch.latest.gain == run.batches["mended"] == 6
    assert obstacle(ils, batch) == "done"
    ils.load(file(ils, batch, "undo"))
    assert {id: each.all_fields() for id, each in ils.records.items()} == originals
    assert ils.night().figures.findable == first.figures.findable


def test_runs_tell_mended_from_waiting_edited_gone_and_overwritten(ils):
    decide(ils)
    batch = bench(ils).make(BY)
    ils.save(*read(file(ils, batch))[:2], disc("d2", WRONG, NOTE), book("old1"))
    del ils.records["d3"]
    ils.night()
    assert obstacle(ils, batch) == "outdated"
    ils.save(disc("d1", source="RELOADER"))
    run = ils.night()
    expected = {"d0": "mended", "d1": "overwritten", "d2": "edited", "d3": "gone", "old0": "waiting", "old1": "mended"}
    assert states(ils, batch) == expected
    (by,) = Shelf(ils.store.layout).overwriters(ils.store.snapshot())
    assert (by.source, by.run, by.records, by.file) == ("RELOADER", run.number, 1, run.files[0])
    assert ils.store.snapshot().origins()["source"] == {"RELOADER": 1}
    decide(ils, on="d1")
    assert ids(ils, bench(ils).make(BY)) == ["d1", "d2"]
    assert ils.night().batches["overwritten"] == 1


def test_made_again_it_keeps_a_later_edit_and_holds_back_changed_evidence(ils):
    decide(ils)
    first = file(ils, bench(ils).make(BY))
    fresh = [disc("d0", WRONG, NOTE), disc("d1", r"$acomputer$bc"), disc("d2"), book("old0", "legacy"), disc("other")]
    batch = bench(ils).remake(1, BY, [ils.export(fresh)])
    assert ids(ils, batch) == ["d0", "d2", "old0"] and not first.exists()
    assert read(file(ils, batch))[0].all_fields() == disc("d0", RIGHT, NOTE).all_fields()
    assert read(file(ils, batch, "undo"))[0].all_fields() == fresh[0].all_fields()
    held = {id: state for id, state in states(ils, batch).items() if state != "waiting"}
    assert held == {"d1": "changed", "d3": "absent", "old1": "absent"}
    ils.save(fresh[0])
    ils.night()
    assert obstacle(ils, batch) is None


def test_an_export_of_other_records_leaves_the_batch_as_it_was(ils):
    batch = bench(ils).make(BY)
    with pytest.raises(NoBatch, match="none of the records"):
        bench(ils).remake(1, BY, [ils.export([disc("other")])])
    assert ids(ils, batch) == ["old0", "old1"]


@pytest.mark.parametrize(("choice", "later"), [("fix", []), ("always", ["d9"])])
def test_only_a_decision_from_now_on_covers_records_that_come_later(ils, choice, later):
    decide(ils, choice)
    ils.save(disc("d9"))
    ils.night()
    assert ids(ils, bench(ils).make(BY)) == ["d0", "d1", "d2", "d3", "old0", "old1", *later]


def test_undoing_a_decision_stops_its_batch_until_that_is_made_again(ils):
    (decision,) = decide(ils)
    batch = bench(ils).make(BY)
    decisions.undo(ils.store.layout, decision.number, BY)
    assert obstacle(ils, batch) == "reconsidered"
    batch = bench(ils).remake(1, BY)
    assert (ids(ils, batch), obstacle(ils, batch)) == (["old0", "old1"], None)


def test_a_practice_or_a_waiver_keeps_even_a_safe_fix_out_and_counts_as_no_fix(ils):
    before = ils.store.snapshot().run.figures
    decide(ils, "practice", on="stop", rule="stray-punctuation")
    ils.store.waive("old0", "field-not-recorded", "To be withdrawn")
    assert ids(ils, bench(ils).make(BY, cosmetic=True)) == ["old1"]
    run = ils.night()
    assert (run.changes.fixed, run.figures.findable, run.figures.waived) == (0, before.findable, 2)


@pytest.mark.parametrize(("side", "carrier", "coded"), [(0, "ss", "ss"), (1, "sd", "sd")])
def test_the_chosen_side_is_the_one_written(ils, side, carrier, coded):
    """007 says cassette, 338 says disc, and nothing else says either."""
    fields = [each for each in disc("torn", RIGHT).all_fields() if each.tag != "300"]
    fields = [each._replace(data="ss lsnjlcmpnce") if each.tag == "007" else each for each in fields]
    ils.save(Record(disc("torn").leader, fields))
    ils.night()
    decide(ils, side=side, on="torn", rule="carrier-contradicts-007")
    (mended,) = (each for each in read(file(ils, bench(ils).make(BY))) if id_of(each) == "torn")
    assert (mended.fields("338")[0].first("b"), mended.control("007")[:2]) == (carrier, coded)


def test_records_that_cannot_be_mended_take_no_room_and_are_not_offered_again(ils, monkeypatch):
    mend = Mender.mend
    monkeypatch.setattr(
        Mender, "mend", lambda self, r, *more: Mended(r) if id_of(r) == "old0" else mend(self, r, *more)
    )
    batch = bench(ils).make(BY, limit=1)
    assert states(ils, batch) == {"old0": "unfixable", "old1": "waiting"}
    ils.night()
    assert Ready(Shelf(ils.store.layout), ils.store.snapshot()).tally().records == 0


def test_a_record_without_an_id_of_its_own_is_in_no_batch(ils):
    old = book("x", "legacy")
    nameless = Record(old.leader, old.all_fields()[1:])
    ils.run([*ils.records.values(), nameless, book("old0", "legacy", title="Another book")], force=True)
    assert ids(ils, bench(ils).make(BY)) == ["old1"]


def test_a_withdrawn_batch_frees_its_records_and_two_made_at_once_share_none(ils):
    first = bench(ils).make(BY)
    shelf = Shelf(ils.store.layout)
    shelf.withdraw(1, BY)
    assert (shelf.files(first, "load"), file(ils, first, "undo").exists()) == ([], True)
    with ThreadPoolExecutor() as pool:
        made = list(pool.map(lambda each: each.make(BY, limit=1), [bench(ils), bench(ils)]))
    assert sorted((batch.number, *ids(ils, batch)) for batch in made) == [(2, "old0"), (3, "old1")]


def test_a_record_whose_letters_the_export_lost_is_held_until_a_whole_one_comes(ils):
    whole = book("old0", "legacy", title="Canción de otoño y baúl")
    ils.run([ils.records["old1"], iso2709([whole]).replace("ñ".encode(), b"\xff\xff")], force=True)
    assert states(ils, bench(ils).make(BY)) == {"old0": "damaged", "old1": "waiting"}
    assert ids(ils, bench(ils).remake(1, BY, [ils.export([whole])])) == ["old0"]


def test_a_reload_that_strips_the_33x_fixes_nothing_though_their_findings_go(ils):
    ils.save(book("stop", "legacy"), disc("d0", RIGHT))
    changes = ils.night().changes
    assert (changes.fixed, changes.retired, changes.new) == (1, 1, 1)
