"""What a run leaves for the morning: its report, news of the batches, the safe fixes and the OPAC's export."""

from collections.abc import Callable
from itertools import chain
from pathlib import Path

from qa.pipeline.following import follow
from qa.settings.model import Settings
from qa.store.batches import Shelf
from qa.store.ledger import Ledger
from qa.store.runs import Run
from qa.store.store import Store

Report = Callable[[Settings, Path], object]
"""Writes the HTML report of the current catalogue. The dashboards do that, and stand above the pipeline."""

REPORT = "report.html"
QUARANTINE = "quarantine.dat"


def check_settings(settings: Settings) -> None:
    """A wrong tag should stop the run at its start, not at its end."""
    if settings.enrich.facet_field:
        from qa.enrich.facet_field import check_tag

        check_tag(settings.enrich.facet_field)


def write(settings: Settings, store: Store, run: Run, write_report: Report | None) -> None:
    _follow_batches(settings, store, run)
    write_exports(settings, store)
    if write_report:
        folder = store.layout.reports(run.number)
        folder.mkdir(parents=True, exist_ok=True)
        write_report(settings, folder / REPORT)


def _follow_batches(settings: Settings, store: Store, run: Run) -> None:
    if Shelf(store.layout).followed() and (snapshot := store.snapshot(run.number)):
        Ledger(store.layout).amend(run.number, batches=follow(store.layout, snapshot, settings.store.keep))


def write_exports(settings: Settings, store: Store) -> None:
    """These keep their names from night to night, for the jobs that load them."""
    enrich, folder = settings.enrich, store.layout.exports
    if not (enrich.safe_fixes or enrich.facet_field) or (snapshot := store.snapshot()) is None:
        return
    from qa.pipeline.mend_stored import write_facet_export, write_safe_fixes

    folder.mkdir(exist_ok=True)
    for unfinished in chain(folder.glob(".safe-fixes.*"), folder.glob(".opac-export.*")):  # left by a killed run
        unfinished.unlink()
    if enrich.safe_fixes:
        write_safe_fixes(
            snapshot.stored("SELECT key FROM findings WHERE safe AND NOT waived"),
            folder / f"safe-fixes.{enrich.format}",
            settings,
            snapshot.allows,
        )
    if enrich.facet_field:
        write_facet_export(snapshot.stored(), folder / f"opac-export.{enrich.format}", settings)
