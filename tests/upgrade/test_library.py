"""A library upgrades from 0.1.0 with its Solr still running, takes a delta, and rolls it back."""

import json
from types import SimpleNamespace

import pytest

import qa
from qa.solr.connection import client, local_solr
from qa.solr.settings import SolrSettings
from qa.store.store import Store
from tests.fixtures.solr import need_runtime
from tests.upgrade import release

pytestmark = pytest.mark.solr

SOLR = SolrSettings(name="biblio")
RULE = "media-contradicts-007"


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    need_runtime()
    folder = tmp_path_factory.mktemp("upgrade") / "library"
    code, data = folder.with_name("code"), folder / "area0-data"
    if not (live := release.unpack(code)):
        release.replay(folder)
    solr = release.start_its_solr(folder)
    try:
        if live:
            release.live_two_nights(folder, code)
        seen, last = (json.loads((folder / name).read_text()) for name in ("seen.json", "last-run.json"))
        yield SimpleNamespace(folder=folder, data=data, seen=seen, last_run=last, solr=solr.process())
    finally:
        local_solr(SOLR, data).kill()


def area0(library, *arguments):
    return release.python("-m", "qa", *arguments, folder=library.folder)


def state(library):
    snapshot = Store(library.data).snapshot()
    documents = client(SOLR, library.data).search("*:*", rows=1000, fl="*").docs
    return SimpleNamespace(
        records={result.id: list(record.all_fields()) for record, result in snapshot.stored()},
        findings={(row["id"], row["rule"]): row for row in snapshot.query("FROM findings")},
        waivers={(waiver.id, waiver.rule): standing for waiver, standing in snapshot.waivers()},
        documents={each["id"]: each | {"_version_": 0} for each in documents},
    )


def files(library):
    return {path: path.read_bytes() for path in library.data.glob("*.json")}


def keys(value, path=""):
    """Every key of a JSON value, at any depth."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in (f"{path}/{key}", *keys(inner, f"{path}/{key}"))}
    return {found for inner in value for found in keys(inner, path)} if isinstance(value, list) else set()


@pytest.fixture(scope="module")
def upgraded(library):
    """Before any new run."""
    before = files(library)
    seen = json.loads(release.python(release.RELEASED / "program.py", folder=library.folder))
    rehearsed = json.loads(area0(library, "run", "full.mrc", "--dry-run", "--json"))
    return SimpleNamespace(seen=seen, rehearsed=rehearsed, untouched=files(library) == before, state=state(library))


@pytest.fixture(scope="module")
def next_night(library, upgraded):
    """Of three films with a waiver, one is left alone, one is retitled, and one gets another wrong 337."""
    films = {each["001"].data: each for each in qa.read(library.folder / "full.mrc", on_unreadable=lambda entry: None)}
    films["film-2"]["245"]["a"] = "Retitled"
    for id, term, code in (("film-3", "microform", "h"), ("film-4", "video", "v")):
        films[id]["337"]["a"], films[id]["337"]["b"] = term, code
    (library.folder / "changes" / "tuesday.mrc").write_bytes(b"".join(films[f"film-{n}"].as_marc() for n in (2, 3, 4)))
    run = json.loads(area0(library, "run", "--delta", "--json"))
    return SimpleNamespace(run=run, state=state(library), solr=local_solr(SOLR, library.data).process())


def test_a_program_and_a_rule_pack_run_unchanged(library, upgraded):
    then, now = library.seen["checked"], upgraded.seen["checked"]
    assert any(then["shelf"].values())
    for part in ("shelf", "unreadable", "statement"):
        assert now[part] == then[part]
    assert now["csv"][: len(then["csv"])] == then["csv"]
    assert keys(now["film"]) >= keys(then["film"])
    for key in ("status", "content", "media", "carrier", "pairs", "area0", "origin"):
        assert now["film"][key] == then["film"][key]


def test_the_store_is_read_whole_and_left_as_it_is(library, upgraded):
    then, now = library.seen["stored"], upgraded.seen["stored"]
    for part in ("records", "findings", "by_status", "film"):
        assert now[part] == then[part]
    assert [new | old for new, old in zip(now["waivers"], then["waivers"], strict=True)] == now["waivers"]
    for table, columns in then["columns"].items():
        assert set(now["columns"][table]) >= set(columns)
    assert upgraded.untouched


def test_the_old_index_and_every_page_are_served(library, upgraded):
    then, now = library.seen["served"], upgraded.seen["served"]
    assert now["pages"] == then["pages"] == dict.fromkeys(then["pages"], 200)
    assert now["worklist"][: len(then["worklist"])] == then["worklist"]
    assert now["recordings"] == then["recordings"] > 0
    for query, answer in then["searches"].items():
        today = now["searches"][query]
        assert keys(today) >= keys(answer), query
        assert today["total"] == answer["total"] > 0, query
        assert {each["id"] for each in today["records"]} == {each["id"] for each in answer["records"]}, query


def test_a_full_export_can_be_tried_first(upgraded):
    run = upgraded.rehearsed
    assert (run["cause"], run["catalogue_size"], run["rules_changed"]) == (None, run["read"] - 1, True)
    assert (run["changes"]["added"], run["changes"]["removed"]) == (1, 1), "it is from before Monday's delta"


def test_a_delta_replays_nothing_and_loses_nothing(library, upgraded, next_night):
    run, before, after = next_night.run, upgraded.state, next_night.state
    assert (run["run"], run["files"], run["published"], run["warnings"]) == (3, ["tuesday.mrc"], True, [])
    assert keys(run | {"figures": run["figures"] | {"by_rule": library.last_run["figures"]["by_rule"]}}) >= keys(
        library.last_run
    )
    assert set(after.documents) == set(after.records) == set(before.records)
    assert {id for id, fields in after.records.items() if fields != before.records[id]} == {
        "film-2",
        "film-3",
        "film-4",
    }
    assert after.documents["film-2"]["title"] == "Retitled"


def test_only_what_the_cataloguers_did_counts_as_new_or_fixed(upgraded, next_night):
    changes, before, after = next_night.run["changes"], upgraded.state.findings, next_night.state.findings
    assert next_night.run["rules_changed"]
    assert (changes["added"], changes["removed"], changes["new"], changes["fixed"]) == (0, 0, 0, 1)
    assert all(row["first_seen"] == before[key]["first_seen"] for key, row in after.items() if key in before)


def test_a_waiver_lapses_only_if_its_record_says_something_else(upgraded, next_night):
    before, after = upgraded.state, next_night.state
    assert set(before.waivers.values()) == {"active"}
    still_found = {key: standing for key, standing in after.waivers.items() if key in after.findings}
    assert len(still_found) > 10
    assert still_found == dict.fromkeys(still_found, "active") | {("film-3", RULE): "lapsed"}
    assert {("film-1", RULE), ("film-2", RULE)} <= set(still_found)


def test_the_local_solr_is_started_again_with_todays_jars(library, next_night):
    assert next_night.solr != library.solr
    assert any("icu4j" in each.path for each in next_night.solr.open_files())


def test_a_rollback_brings_back_the_catalogue_of_the_release(library, upgraded, next_night):
    area0(library, "solr", "rollback")
    assert state(library) == upgraded.state
