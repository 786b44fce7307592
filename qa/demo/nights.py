"""Run the nightly job on each night of the sample catalogue."""

import shutil
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from qa.demo.catalogue import NIGHTS
from qa.demo.story import Story
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.writer import Writer
from qa.pipeline import nightly
from qa.pipeline.outputs import Report
from qa.settings.model import Settings
from qa.solr.connection import local_solr
from qa.solr.settings import SolrSettings
from qa.store.runs import Run

_SINCE_THE_WORKING_DAY = timedelta(hours=12)
_HEADING = "# Written by `area0 demo`, which replaces this whole folder each time."
_SETTINGS = f"""{_HEADING}
data = "."
jobs = 1

[solr]
name = "area0-demo"
heap = "512m"

[store]
keep = {NIGHTS}
group_field = "952$a"
group_label = "Branch / Sucursal"

[enrich]
safe_fixes = true

[web]
sample = true
overdue_hours = 0
"""


def prepare(folder: Path) -> Path:
    """Make an empty demo folder, and return its settings file. A folder that holds anything else is left alone."""
    settings_file = folder / "area0.toml"
    if folder.exists() and any(folder.iterdir()):
        if not (settings_file.is_file() and settings_file.read_bytes().startswith(_HEADING.encode())):
            raise Area0Error(
                Text("{folder} is not a demo folder, and the demo would replace it. Name another with --data.").format(
                    folder=folder
                )
            )
        local_solr(SolrSettings(), folder).stop()
        shutil.rmtree(folder)
    (folder / "exports").mkdir(parents=True)
    settings_file.write_text(_SETTINGS, encoding="utf-8")
    return settings_file


def run_nights(settings: Settings, report: Report, last_night: Callable[[Path], Run] | None = None) -> Iterator[Run]:
    """The earlier nights only fill the store; the last is tonight's whole job, which `last_night` does if given."""
    now, story = datetime.now(UTC), Story(settings)
    for night in range(1, NIGHTS + 1):
        tonight, date = night == NIGHTS, now - timedelta(days=NIGHTS - night)
        story.day_before(night, date - _SINCE_THE_WORKING_DAY)
        path = settings.data / "exports" / f"night-{night:02}.mrc"
        with Writer(path) as writer:
            for record in story.export(night):
                writer.write(record)
        if tonight and last_night:
            yield last_night(path)
        else:
            yield nightly.run(settings, [path], index=tonight, date=date, report=report if tonight else None)
