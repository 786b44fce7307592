"""Which of two came later: by 005, then by a date in the file's name, then by the file's own time."""

from datetime import UTC, datetime
from typing import Literal, NamedTuple

from qa.delivery import DAY, HOUR, Delivery
from qa.store.applied import Full

State = Literal["live", "marked", "listed", "absent", "unknown"]
"""A record; one marked as deleted or hidden; or an id that was listed as deleted, left out of a full export, or
listed though never seen."""

_LATELY = 30 * DAY  # an older 005 says nothing of when its file was made
_ONE_CYCLE = 14 * DAY
_CLOCKS_DIFFER = 6 * HOUR


class Version(NamedTuple):
    """One claim on an id. The stored one has the `key` -1. An id without a record has the `stamp` of its last one."""

    key: int
    state: State
    stamp: float | None
    made: float
    dated: bool = False
    imposed: bool = False
    in_full: bool = False

    @property
    def bare(self) -> bool:
        return self.state not in ("live", "marked")

    def beside(self, old: "Version", now: float) -> "Version":
        """A delta that counts at all is no older than the full export, nor a file's time than a date still to come."""
        follows = old.in_full or (old.made > now and not self.dated)
        return self._replace(made=max(self.made, old.made)) if follows and not self.in_full else self


class Contents(NamedTuple):
    """A delivery's records against those of the full export, or what the store has had since.

    By 005, they are `older` than the full export's version, `behind` a delta's, or `newer` than either.
    """

    records: int = 0
    newest: float | None = None
    oldest: float | None = None
    older: int = 0
    behind: int = 0
    newer: int = 0
    added: int = 0
    returning: int = 0


class Placing(NamedTuple):
    """`doubtful` means that the file's date and its records tell different stories."""

    before: bool
    doubtful: bool = False


def supersedes(new: Version, old: Version) -> bool:
    """`new` is the one that was read later."""
    if new.imposed or (new.in_full and old.in_full):
        return True
    if not new.bare and new.stamp and old.stamp and new.stamp != old.stamp:
        if not old.bare or new.stamp < old.stamp:
            return new.stamp > old.stamp
        return _edited(new, old) >= old.made
    if new.bare and not old.bare:
        return new.made >= _edited(old, new)
    return new.made >= old.made


def _edited(record: Version, deletion: Version) -> float:
    """A deletion has no 005, so it is set against the time of the edit, lest a late file seem the later one."""
    together = min(record.key, deletion.key) >= 0 and abs(record.made - deletion.made) < HOUR
    return record.made if together or record.dated else made_by(record.stamp, record.made)


def made_by(stamp: float | None, made: float) -> float:
    """When a file was made, if its 005 is to be believed over its own time."""
    edited = datetime.fromtimestamp(stamp, UTC).replace(tzinfo=None).timestamp() if stamp else 0  # 005 is local time
    return edited if made - _LATELY < edited < made else made


def placing(delta: Delivery, contents: Contents, full: Full, size: int) -> Placing:
    """Whether a delta is older than the full export, and so already part of it. The catalogue has `size` records."""
    if contents.newer:
        return Placing(before=False)
    fresh = bool(contents.newest and full.newest and contents.newest > full.newest)
    made = full.made_beside(dated=delta.dated)
    if delta.order < (made, full.modified):
        if contents.older or (delta.dated and full.dated):
            return Placing(before=True)
        close = made - delta.made < _CLOCKS_DIFFER
        if close and delta.origin == "named":
            return Placing(before=False)
        slow_clock = close and delta.arrived > full.applied and not contents.newest
        doubtful = fresh or slow_clock or (full.modified - delta.made > DAY and may_follow(delta, contents, full, size))
        return Placing(before=not doubtful, doubtful=doubtful)
    before = not fresh and _old_by_its_records(delta, contents, full, size)
    return Placing(before, doubtful=before)


def may_follow(delta: Delivery, contents: Contents, full: Full, size: int) -> bool:
    """A full export without a date, if it was copied here just before its run, may be far older than its time says."""
    copied = not full.dated and (full.applied - full.modified < HOUR or not full.files)  # format 1 noted no time
    return copied and delta.dated and delta.modified >= full.modified and not _is_whole(contents, size)


def _is_whole(contents: Contents, size: int) -> bool:
    return contents.records - contents.added > max(size / 2, 5)


def _old_by_its_records(delta: Delivery, contents: Contents, full: Full, size: int) -> bool:
    if contents.newest and _is_whole(contents, size):  # an old full export
        return bool(contents.older or contents.returning)
    if delta.dated or not (contents.oldest and contents.newest and full.newest):
        return False
    # Records that were edited just before the full export, and are not in it, had been withdrawn by then.
    just_before = full.newest - _ONE_CYCLE < contents.oldest and contents.newest < full.newest
    return bool(contents.older or (just_before and contents.added))
