"""What a file's name says: when it was made, and which part of its export it is."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import PurePosixPath
from typing import NamedTuple

_TIME = (
    r"(?:[t_ .-]?(?P<hour>[01]\d|2[0-3])[:h_.-]?(?P<minute>[0-5]\d)(?:[:m_.-]?(?P<second>[0-5]\d))?z?|[01]\d|2[0-3])?"
)
_YEAR_FIRST = re.compile(rf"(?<!\d)(?P<year>20\d\d)(?P<mark>[_.-]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d){_TIME}(?!\d)")
_YEAR_LAST = re.compile(rf"(?<!\d)(?P<one>\d\d)(?P<mark>[_.-]?)(?P<other>\d\d)(?P=mark)(?P<year>20\d\d){_TIME}(?!\d)")
_SIX_DIGITS = re.compile(r"(?<!\d)(\d\d)(\d\d)(\d\d)(?!\d)")
_WORD = r"(?:part[ei]?|pt|chunk)[_. -]?"
_ONE_OF = re.compile(rf"(?:{_WORD}|(?<![a-z\d]))(\d{{1,5}})[_. -]?(?:of|de|di|sur|von)[_. -]?(\d{{1,5}})(?![a-z\d])")
_PART = re.compile(rf"(?<![a-z]){_WORD}(\d{{1,5}})(?!\d)")
_LAST_NUMBER = re.compile(r"[_. -](\d{1,5})(?=(?:\.[a-z]\w*)*$)")
_WEEKDAY = re.compile(
    r"(?<![a-z])(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche)(?![a-z])"
)
_AHEAD = timedelta(days=366)
_RECENT = timedelta(days=60)


class Name(NamedTuple):
    """`family` is the name without its date and part, which is the same night after night.

    `part` may be any number at the end of the name, unless it is `marked`, as in `part7` and `07of12`.
    """

    family: str
    day: date | None = None
    clock: time | None = None
    part: int | None = None
    parts: int | None = None
    marked: bool = False

    def made(self, modified: float) -> float:
        """The file's own time tells the hour, if the name gives only the day."""
        if self.day is None:
            return modified
        if self.clock:
            return datetime.combine(self.day, self.clock).timestamp()
        start, end = (datetime.combine(self.day, hour).timestamp() for hour in (time.min, time.max))
        return min(max(modified, start), end)

    @property
    def series(self) -> str:
        """The family without a day of the week. Tuesday's files are no part of Monday's set, but take its place."""
        return _WEEKDAY.sub("#", self.family)

    @property
    def night(self) -> date | None:
        """The same for parts that were written on either side of midnight."""
        return self.day - timedelta(days=self.clock.hour < 12) if self.day and self.clock else self.day


def read_name(path: str | PurePosixPath, modified: float) -> Name:
    """The date may also be that of a folder. The file's own time settles 05-12-2026 and 261205."""
    *folders, name = str(path).lower().split("/")
    near = datetime.fromtimestamp(modified).astimezone().date()
    day, clock, name = _without_dates(name, near)
    while day is None and folders:
        day, clock, _ = _without_dates(folders.pop(), near)
    name = re.sub(r"\d{6,}", "#", name)  # the number of the job
    for pattern in (_ONE_OF, _PART, _LAST_NUMBER):
        if found := pattern.search(name):
            part, parts = int(found[1]), int(found[2]) if pattern is _ONE_OF else None
            if parts is None or part <= parts:
                family = name[: found.start()] + name[found.end() :]
                return Name(family, day, clock, part, parts, pattern is not _LAST_NUMBER)
    return Name(name, day, clock)


def _without_dates(name: str, near: date) -> tuple[date | None, time | None, str]:
    """The later date of a span is the one that counts."""
    for pattern in (_YEAR_FIRST, _YEAR_LAST, _SIX_DIGITS):
        dates = [(day, found) for found in pattern.finditer(name) if (day := _day(found, near))]
        if dates:
            day, found = max(dates, key=lambda each: each[0])
            said = found.groupdict()
            clock = time(int(said["hour"]), int(said["minute"]), int(said["second"] or 0)) if said.get("hour") else None
            return day, clock, pattern.sub("#", name)
    return None, None, name


def _day(found: re.Match[str], near: date) -> date | None:
    days = [day for day in _readings(found) if day <= near + _AHEAD]
    if found.re is _SIX_DIGITS:  # as likely a job's number, unless it fits the file's time
        days = [day for day in days if near - _RECENT <= day <= near]
    return min(days, key=lambda day: (day > near + timedelta(days=1), abs(near - day)), default=None)


def _readings(found: re.Match[str]) -> Iterator[date]:
    if found.re is _YEAR_FIRST:
        orders = [found.group("year", "month", "day")]
    elif found.re is _YEAR_LAST:
        orders = [found.group("year", "one", "other"), found.group("year", "other", "one")]
    else:
        orders = [(f"20{found[1]}", found[2], found[3]), (f"20{found[3]}", found[2], found[1])]
    for numbers in orders:
        with suppress(ValueError):
            yield date(*map(int, numbers))
