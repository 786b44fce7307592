"""The whole run, in one process and its workers."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path

from qa.errors import Area0Error
from qa.pipeline import ending
from qa.pipeline.outputs import Report
from qa.pipeline.steps import Plan, Progress, Request, Steps
from qa.settings.model import Settings
from qa.store.layout import Layout
from qa.store.ledger import Ledger
from qa.store.runs import Run


def run(
    settings: Settings,
    sources: Sequence[str | Path] = (),
    *,
    delta: bool = False,
    force: bool = False,
    index: bool = True,
    rebuild: bool = False,
    deletions: Sequence[Path] = (),
    date: datetime | None = None,
    report: Report | None = None,
    prepare_report: Callable[[], object] = lambda: None,
    progress: Progress | None = None,
) -> Run:
    """Return the run however it went: see its `outcome` and `cause`. Raises only if no run could begin.

    `date` records the run as having started then, for laying down past nights.
    `prepare_report` may be called before `report`, while the run waits for Solr.
    """
    request = Request([str(source) for source in sources], deletions, delta, rebuild, force, index)
    ledger = Ledger(Layout(settings.data.absolute()))
    with ExitStack() as held:
        try:
            killed = held.enter_context(ledger.alone())
            begun = ledger.begin(request.kind, (date or datetime.now(UTC)).astimezone(UTC), forced=force, launch="")
        except (Area0Error, OSError) as error:
            ending.tell_not_begun(settings, ending.cause_of(error))
            raise
        steps = held.enter_context(closing(Steps(settings, begun, Plan(index), progress)))
        try:
            ending.tell_of_killed(settings, ledger.layout, killed)
            steps.check_all(steps.fetch(request))
            steps.merge()
            if index:
                steps.index(meanwhile=prepare_report)
            steps.publish(provide_standby=False)
            with steps.providing_standby():
                steps.report(report)
        except BaseException as error:
            steps.run = ending.abandon(ledger, steps.run, error)
            if not isinstance(error, Area0Error | OSError | KeyboardInterrupt):
                raise
        finally:
            ending.tidy(settings, ledger)
            ending.tell(settings, ledger.layout, steps.run)
        return steps.run
