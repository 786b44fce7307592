"""Try a server again after a failure that may pass."""

import logging
from collections.abc import Callable
from typing import TypeVar

from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from qa.errors import Area0Error
from qa.language import Text, spoken
from qa.sources.settings import SourceSettings

T = TypeVar("T")
log = logging.getLogger(__name__)
_back_off = wait_exponential(max=60)


class Outage(Area0Error):
    """The server did not deliver this time. `retry_after` is the pause that it asked for, in seconds."""

    def __init__(self, message: Text | str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after


def patiently(action: Callable[[], T], settings: SourceSettings) -> T:
    retrying = Retrying(
        retry=retry_if_exception_type(Outage),
        stop=stop_after_attempt(settings.attempts),
        wait=_pause,
        before_sleep=_tell,
        reraise=True,
    )
    try:
        return retrying(action)
    except Outage as outage:
        raise Area0Error(
            Text("{outage}. Gave up at attempt {attempts}.").format(outage=outage, attempts=settings.attempts)
        ) from None


def _outage(state: RetryCallState) -> BaseException | None:
    return state.outcome.exception() if state.outcome else None


def _pause(state: RetryCallState) -> float:
    outage = _outage(state)
    return outage.retry_after if isinstance(outage, Outage) and outage.retry_after is not None else _back_off(state)


def _tell(state: RetryCallState) -> None:
    log.warning(
        spoken(
            Text("{outage}. Trying again in {upcoming_sleep:.0f} s.").format(
                outage=_outage(state), upcoming_sleep=state.upcoming_sleep
            )
        )
    )
