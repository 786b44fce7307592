"""A file against thresholds, as Airflow's check operator asks for it."""

import json

import pytest

from qa.errors import Area0Error
from qa.pipeline.thresholds import Thresholds, inspect
from qa.section import Secret
from qa.store.store import Store
from tests.fixtures.library import book, books, iso2709

EXPORT = [*books(6), *books(2, "wrong-media", first=6)]


def inspected(library, records, *, delta=False, **limits):
    report, limits = library.folder / "report.html", Thresholds.parse(json.dumps(limits))
    files = [str(library.export(records))]
    return inspect(library.settings, files, limits, report, list_warnings, delta=delta)


def list_warnings(settings, path):
    path.write_text(" ".join(warning.code for warning in Store(settings.data).runs()[-1].warnings))


def test_a_file_at_its_limits_passes_and_leaves_only_the_report(library, inbox):
    library.set("notify", webhook=Secret(inbox.url))
    counts = inspected(library, EXPORT, min_records="8", max_error_percent="25", max_unreadable_percent=0)
    assert (counts["records"], counts["by_status"]["error"], counts["breaches"], counts["warnings"]) == (8, 2, [], [])
    assert sorted(path.name for path in library.folder.iterdir()) == ["export-0.mrc", "report.html"]
    assert not inbox.notices


def test_all_of_a_folder_is_checked_whatever_the_nightly_run_would_take(library):
    library.set("source", pattern="*-1.mrc", full_export="newest")
    library.export(books(3)), library.export(books(2, first=3))
    report = library.folder / "report.html"
    counts = inspect(library.settings, [str(library.folder)], Thresholds(), report, list_warnings, delta=False)
    assert (counts["files"], counts["records"]) == (["export-0.mrc", "export-1.mrc"], 5)


def test_each_limit_that_is_passed_is_named(library):
    rule = next(iter(inspected(library, [book("odd", "wrong-media")])["by_rule"]))
    damaged = b"00040nam a22xxxxx i 4500not a record at\x1d"
    limits = {"min_records": 9, "min_findable_percent": 76, "max_error_percent": 24.9, "max_unreadable_percent": 0}
    counts = inspected(library, [damaged, *EXPORT], max_by_rule={rule: 1}, **limits)
    assert len(counts["breaches"]) == 5
    assert all(name in breach for name, breach in zip([*limits, rule], counts["breaches"], strict=True))


@pytest.mark.parametrize("delta", [False, True])
def test_a_truncated_file_never_passes(library, delta):
    counts = inspected(library, [iso2709(EXPORT)[:-30]], delta=delta)
    assert "truncated" in counts["breaches"][0]
    assert "--force" not in counts["breaches"][0]


def test_only_a_delta_may_have_nothing_to_index(library):
    deletions = books(2, status="d")
    assert "empty" in inspected(library, deletions)["breaches"][0]
    counts = inspected(library, deletions, delta=True, max_error_percent=0)
    assert (counts["deleted"], counts["breaches"], counts["warnings"]) == (2, [], [])
    assert (library.folder / "report.html").read_text() == ""


@pytest.mark.parametrize(
    ("limits", "said"),
    [({"max_by_rule": {"id-duplicat": 0}}, 'Did you mean "id-duplicate"'), ({"max_error_percent": "few"}, "max_error")],
)
def test_a_limit_that_could_never_be_passed_is_an_error(library, limits, said):
    with pytest.raises(Area0Error, match=said):
        inspected(library, EXPORT, **limits)
