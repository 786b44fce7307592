"""Files that should have come: parts of a numbered set, and deltas of a series."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple, get_args

from qa.delivery import DAY, HOUR, Delivery
from qa.sources.names import Name, read_name
from qa.sources.settings import Weekday
from qa.store.applied import Applied

_LOOK_BACK = 28  # days over which a series shows its rhythm
_WORTH_WAITING = 7  # days after which a delta is given up
_LONGEST_GAP = 10
_TUESDAY_TO_FRIDAY = range(1, 5)


class Gap(NamedTuple):
    """`missing` are named after `beside`, a file that did come. A gap is `certain` if the names say what there is."""

    beside: str
    missing: list[str]
    certain: bool = False


def missing_parts(deliveries: Iterable[Delivery], applied: Applied) -> Iterator[Gap]:
    usual = {(name.series, name.part) for name in map(_name, applied.full.files if applied.full else ())}
    had = {series for series, _ in usual}
    for (family, night, total), parts in _sets(deliveries).items():
        first = parts[min(parts)]
        series, numbers = _name(first).series, set(parts)
        if first.role != "full":  # its other parts may have been forced in
            earlier = _sets(each for each in applied.deliveries if night or abs(each.made - first.made) < 3 * DAY)
            numbers |= set(earlier.get((family, night, total), ()))
        start = min(*numbers, 1)
        missing = [number for number in range(start, start + total if total else max(numbers)) if number not in numbers]
        if not total:
            dense = first.role == "full" and len(missing) <= len(numbers) / 3
            # Numbers may be those of branches, some of which there never are.
            missing = [number for number in missing if (series, number) in usual or series not in had] if dense else []
        if missing:
            certain = bool(total) or _name(first).marked or series in had
            yield Gap(first.name, [_renumbered(first, number) for number in missing], certain)


def left_over(deliveries: Iterable[Delivery], applied: Applied) -> list[str]:
    """Parts that are still the last export's, in a set whose names stay the same and whose other parts are new."""
    before = {each.digest: each for each in (applied.full.files if applied.full else ())}
    stale = []
    for (_, night, total), parts in _sets(each for each in deliveries if each.role == "full").items():
        new = [each.modified for each in parts.values() if each.digest not in before]
        if total and not night and new:
            stale += [
                each.name for each in parts.values() if each.digest in before and each.modified < min(new) - 12 * HOUR
            ]
    return stale


def absent_files(deliveries: Iterable[Delivery], applied: Applied) -> list[str]:
    """The files of the last full export that have no counterpart tonight, if others have one."""
    tonight = {(name.series, name.part) for name in map(_name, deliveries)}
    before = applied.full.files if applied.full else ()
    absent = [
        each.name for each in before if ((name := _name(each)).series, name.part) not in tonight and not name.parts
    ]
    return absent if len(absent) < len(before) else []


def missing_deltas(applied: Applied, due: Collection[Weekday] | None, now: float) -> Iterator[Gap]:
    """Those that a later delta has overtaken, since the last full export."""
    since = max(applied.full.made if applied.full else 0, now - (_WORTH_WAITING + 1) * DAY)
    series: dict[str, list[Delivery]] = defaultdict(list)
    for each in applied.deliveries:
        if each.role != "full":
            series[_name(each).family].append(each)
    days = {each: day for files in series.values() for each in files if each.dated and (day := _name(each).day)}
    fulls = {day for each in applied.deliveries if each.role == "full" and (day := _name(each).day)}
    first, last = date.fromtimestamp(since) + timedelta(1), max(days.values(), default=date.min)  # noqa: DTZ012
    for family, files in series.items():
        if came := {days[each] for each in files if each in days}:
            span = [
                day
                for day in _days(max(first, min(came) if due is None else first), last + timedelta(1))
                if day not in came
            ]
            if due is None:
                missing = [day for day in span if _is_usual(day, came, fulls)]
            else:
                missing = [day for day in span if get_args(Weekday)[day.weekday()] in due and files[-1].role == "delta"]
            if missing and max(came) > last - timedelta(_LOOK_BACK):
                yield Gap(files[-1].name, [day.isoformat() for day in missing])
        elif skipped := _skipped_numbers(files, since) + _behind_its_list(family, series, since):
            yield Gap(files[-1].name, [_renumbered(files[-1], number) for number in skipped])


def _is_usual(day: date, came: set[date], fulls: set[date]) -> bool:
    """A series that leaves out quiet days has no rhythm to break."""
    past = [
        each for each in _days(max(min(came), day - timedelta(_LOOK_BACK)), day) if each not in fulls or each in came
    ]
    weekdays = {each.weekday() for each in past if each in came}
    if len(past) < 6:
        return len(past) >= 2 and came.issuperset(past) and day.weekday() in _TUESDAY_TO_FRIDAY
    absences = sum(each.weekday() in weekdays and each not in came for each in past)
    return day.weekday() in weekdays and len(weekdays) >= 4 and absences <= len(past) / 10


def _skipped_numbers(files: Sequence[Delivery], since: float) -> list[int]:
    numbered = {name.part: each for each in files if (name := _name(each)).part is not None and not name.marked}
    numbers = sorted(numbered)
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    if files[-1].role == "list" and steps.count(1) < max(0.8 * len(steps), 5):  # a day without deletions may have none
        return []
    # The numbers of jobs need not follow one another. A counter shows itself by its steps, or by its leading zeros.
    padded = all(re.search(rf"00{number}\D*$", each.name) for number, each in numbered.items())
    if not padded and steps.count(1) < max(len(steps) / 2, 1):
        return []
    if not padded and all(number in _days_of_the_month(each) for number, each in numbered.items()):
        return []
    return [
        number
        for earlier, later in pairwise(numbers)
        if later - earlier <= _LONGEST_GAP and numbered[earlier].made >= since
        for number in range(earlier + 1, later)
    ]


def _days_of_the_month(delivery: Delivery) -> set[int]:
    """A delta may be named after the day on which it was made, or after the day that it covers."""
    return {date.fromtimestamp(delivery.made - back).day for back in (0, DAY)}  # noqa: DTZ012


def _behind_its_list(family: str, series: Mapping[str, list[Delivery]], since: float) -> list[int]:
    """`changes-7.del` has come, and `changes-7.mrc` has not."""
    numbers = [_name(each).part or 0 for each in series[family] if each.role == "delta"]
    alike = (files for other, files in series.items() if other.partition(".")[0] == family.partition(".")[0])
    lists = (_name(each).part or 0 for files in alike for each in files if each.role == "list" and each.made >= since)
    return [number for number in lists if 0 < max(numbers, default=0) < number]


def _days(first: date, end: date) -> list[date]:
    return [first + timedelta(number) for number in range((end - first).days)]


def _name(delivery: Delivery) -> Name:
    return read_name(delivery.name, delivery.modified)


def _sets(deliveries: Iterable[Delivery]) -> dict[tuple[str, date | None, int | None], dict[int, Delivery]]:
    sets: dict[tuple[str, date | None, int | None], dict[int, Delivery]] = defaultdict(dict)
    for each in deliveries:
        if each.origin != "harvested" and (name := _name(each)).part is not None:
            sets[name.family, name.night, name.parts][name.part] = each
    return sets


def _renumbered(delivery: Delivery, number: int) -> str:
    """The name that the file with this number would have."""
    for found in reversed(list(re.finditer(r"\d+", delivery.name))):
        width = len(found[0]) if found[0].startswith("0") else 1
        name = f"{delivery.name[: found.start()]}{number:0{width}}{delivery.name[found.end() :]}"
        if read_name(name, delivery.modified) == _name(delivery)._replace(part=number):
            return name
    return str(number)
