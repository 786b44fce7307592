import json
import signal
import subprocess
import sys
from collections import Counter

import pytest
import requests

from qa.demo.catalogue import NIGHTS, VENDOR_LOAD, export
from qa.demo.editions import edition, titles
from qa.demo.faults import with_fault
from qa.demo.nights import prepare, run_nights
from qa.demo.story import FIRST_BATCH, RELOADED, VENDOR_BATCH, VENDOR_RELOAD
from qa.enrich.checker import Checker
from qa.marc.settings import InputSettings
from qa.pipeline import nightly
from qa.rules.profile import load_profile
from qa.settings.load import FILE_VARIABLE, load_settings

CHECKER = Checker(load_profile("auto", []), InputSettings())
NO_FAULT = ("", "added", "withdrawn", "converted", "with-disc")


def test_sample_records_are_sound_until_a_fault_is_put_in():
    for title in titles():
        event = title.story.partition(" ")[0]
        record = edition(title) if event != "with-disc" else with_fault(edition(title), title, event)
        sound = CHECKER.check(record)
        assert sound.status == "ok", (title, sound.findings)
        if event not in NO_FAULT:
            assert CHECKER.check(with_fault(record, title, event)).findings != sound.findings, title


def test_the_nights_show_progress_and_one_setback():
    errors = [Counter(CHECKER.check(record).status for record in export(n))["error"] for n in range(1, NIGHTS + 1)]
    assert errors[VENDOR_LOAD - 1] > errors[VENDOR_LOAD - 2]
    assert errors[-1] < errors[0]


def test_the_nights_tell_of_batches_confirmed_and_of_a_vendor_who_undoes_some(tmp_path, monkeypatch):
    monkeypatch.setenv(FILE_VARIABLE, str(prepare(tmp_path / "demo")))
    settings = load_settings()
    runs = list(run_nights(settings, None, lambda path: nightly.run(settings, [path], index=False)))
    assert [(run.outcome, run.cause, run.warnings) for run in runs] == [("committed", None, ())] * NIGHTS
    share = [None, *(run.figures.findable / run.figures.size for run in runs)]
    assert all(share[night] > share[night - 1] + 0.05 for night in (FIRST_BATCH, VENDOR_BATCH))
    assert share[VENDOR_LOAD] < share[VENDOR_LOAD - 1]
    assert [run.batches["overwritten"] for run in runs[VENDOR_RELOAD - 2 :]] == [0, RELOADED, RELOADED]
    assert {source for run in runs for source in run.origins.get("source", ())} == {"SAMPLE-VENDOR"}


def test_the_demo_leaves_another_folder_alone(area0, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "export.mrc").write_text("kept")
    done = area0("demo", "--data", "mine")
    assert (done.returncode, "is not a demo folder" in done.stderr) == (2, True)
    assert (tmp_path / "mine" / "export.mrc").read_text() == "kept"


@pytest.mark.solr
def test_the_demo_serves_both_sites_and_stops_its_solr(area0, tmp_path):
    (tmp_path / "area0.toml").write_text("the library's own settings are not read")
    command = [sys.executable, "-m", "qa", "demo", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as demo:
        try:
            site = next(line.split()[-1] for line in demo.stdout if line.startswith("Search:"))
            found = requests.get(f"{site}api/search?content_form=spoken word&media_type=audio", timeout=60)
            dashboard = requests.get(f"{site}dashboard", timeout=60)
        finally:
            demo.send_signal(signal.SIGINT)
    assert demo.returncode == 0
    tonight = [CHECKER.check(record) for record in export(NIGHTS)]
    audiobooks = [r for r in tonight if (r.content_form, r.media_type) == (("spoken word",), ("audio",))]
    assert json.loads(found.text)["total"] == len(audiobooks) > 10
    assert "sample data" in dashboard.text.lower()
    assert area0("--config", "area0-demo/area0.toml", "solr", "status").returncode == 2
