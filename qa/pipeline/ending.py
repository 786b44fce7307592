"""How a run ends, well or badly: it is recorded, old files are pruned, and someone is told."""

import logging
from collections.abc import Iterable

from msgspec.structs import replace

from qa.errors import Area0Error, failure_of, system_reason
from qa.language import Text, joined, spoken, text_of, verbatim
from qa.pipeline import notices
from qa.pipeline.gates import Refused
from qa.pipeline.outputs import REPORT
from qa.pipeline.summary import details, headline
from qa.settings.model import Settings
from qa.store.layout import Layout
from qa.store.ledger import Ledger
from qa.store.retention import prune
from qa.store.runs import Outcome, Run

log = logging.getLogger(__name__)

_STOPPED = Text("The run was stopped by hand or by the system.")
_NOT_BEGUN = Text("The run could not begin")


def cause_of(error: BaseException) -> Text:
    match error:
        case Refused():
            return error.cause
        case KeyboardInterrupt():
            return _STOPPED
        case OSError() if error.strerror:
            cause = joined("", (failure_of(error) if error.filename else system_reason(error), "."))
        case Area0Error() | OSError():
            cause = text_of(error)
        case _:
            cause = Text("area0 met an error of its own: {error}").format(error=repr(error))
    storable = cause.en.encode(errors="replace").decode()  # it may quote a file name that is not text
    return cause if storable == cause.en else verbatim(storable)


def abandon(ledger: Ledger, run: Run, error: BaseException) -> Run:
    outcome: Outcome = "refused" if isinstance(error, Refused) else "failed"
    try:
        return ledger.abandon(run.number, outcome, cause_of(error))
    except (OSError, Area0Error) as unrecorded:  # on a full disk, the notice matters all the more
        log.warning(spoken(Text("The failure could not be recorded. {cause_of}").format(cause_of=cause_of(unrecorded))))
        return replace(run, outcome=outcome if run.outcome == "running" else run.outcome, cause=cause_of(error))


def tidy(settings: Settings, ledger: Ledger) -> None:
    try:
        prune(ledger, settings.store.keep)
    except (OSError, Area0Error) as error:
        log.warning(spoken(Text("Old runs were not pruned. {cause_of}").format(cause_of=cause_of(error))))


def tell(settings: Settings, layout: Layout, run: Run) -> None:
    lang, report = settings.lang, layout.reports(run.number) / REPORT
    body = "\n\n".join(filter(None, [run.cause and run.cause.say(lang), details(run, layout, lang)]))
    subject, attachment = f"area0: {headline(run, lang)}", report if report.exists() else None
    failure = bool(run.cause or run.rejected or run.warnings)
    _warn(notices.send(settings.notify, subject, body, run.to_dict(), attachment, failure=failure))


def tell_of_killed(settings: Settings, layout: Layout, runs: Iterable[Run]) -> None:
    """A killed run can tell nobody, so the next one does."""
    for run in runs:
        log.warning("%s. %s", headline(run, settings.lang), run.cause and run.cause.say(settings.lang))
        tell(settings, layout, run)


def tell_not_begun(settings: Settings, cause: Text) -> None:
    subject, payload = f"area0: {_NOT_BEGUN.say(settings.lang)}", {"outcome": "failed", "cause": cause.en}
    _warn(notices.send(settings.notify, subject, cause.say(settings.lang), payload, failure=True))


def exit_status(run: Run) -> int:
    return 1 if run.outcome == "refused" else 2 if run.cause else 0


def _warn(problems: Iterable[str]) -> None:
    for problem in problems:
        log.warning("%s", problem)
