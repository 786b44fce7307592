"""Files of corrected records made from the run store, for the nightly run and the dashboard."""

import logging
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from qa.enrich.facet_field import check_tag, facet_edits
from qa.enrich.mender import Mender, Recipe
from qa.enrich.result import Result
from qa.language import Text, spoken
from qa.marc.apply import apply
from qa.marc.record import Record
from qa.pipeline.mend import today
from qa.pipeline.mend_files import RecordFile, fitted
from qa.rules.finding import Finding
from qa.rules.profile import load_profile
from qa.settings.model import Settings

Stored = Iterable[tuple[Record, Result]]

log = logging.getLogger(__name__)


def write_safe_fixes(
    stored: Stored, path: Path, settings: Settings, wanted: Callable[[Result, Finding], bool] | None = None
) -> int:
    """Write the records that safe fixes change, and count them. `wanted` picks among each record's findings."""
    recipe = Recipe(mark_date=today() if settings.enrich.mark else "", agency=settings.enrich.agency)
    mender = Mender(load_profile(settings.check.profile, settings.check.packs), settings.input, recipe)
    mended = (mender.mend(record, wanted and partial(wanted, result)) for record, result in stored)
    return _write((done.record for done in mended if done.changes), path)


def write_facet_export(stored: Stored, path: Path, settings: Settings) -> int:
    """Write every record as it was exported, with the facets that the run gave it in the local field."""
    tag = check_tag(settings.enrich.facet_field)
    return _write((apply(record, facet_edits(record, tag, result.verdict.facets)) for record, result in stored), path)


def _write(records: Iterable[Record], path: Path) -> int:
    with RecordFile(path) as file:
        for record in records:
            file.write(fitted(record, path))
    if file.overflow.count:
        log.warning(
            spoken(
                Text("Too long for {name}, and written to {path} instead: {count}").format(
                    name=path.name, path=file.overflow.path, count=file.overflow.count
                )
            )
        )
    return file.main.count + file.overflow.count
