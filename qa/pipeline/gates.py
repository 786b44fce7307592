"""The reasons to keep yesterday's catalogue."""

from collections.abc import Iterator, Sequence

from qa.errors import Area0Error
from qa.language import Text, figure, joined
from qa.settings.gates import GateSettings
from qa.store.runs import Counts, Run

_TRUNCATED = Text("The export is truncated ({place}), so it is not the whole catalogue. Export it again.")
_TRUNCATED_DELTA = Text("The delta is truncated ({place}), so changes would be lost.")
_EMPTY = Text("The export is empty: it has no record to index.")
_SHRANK = Text("The catalogue would shrink from {before} to {after} records ({share}%; gates.max_shrink is {limit}).")
_DELETED = Text("The delta would delete {removed} of {before} records ({share}%; gates.max_deleted is {limit}).")
_ERRORS = Text("Records with errors would rise from {before}% to {after}% (gates.max_error_rise is {limit}).")
_UNREADABLE = Text(
    "{lost} of {read} records are unreadable ({after}%, up from {before}%; gates.max_unreadable_rise is {limit})."
)
_FORCE = Text("If that is right, run again with --force.")
_NOT_ALL = Text(
    "If the export holds only changes, run it with --delta. Otherwise check that all of its files have come."
)
_NOT_MEANT = Text("Check that the list is one of records to delete, and not of those to keep.")


class Refused(Area0Error):
    """A gate failed. Trying again with the same export cannot help."""

    def __init__(self, *reasons: Text) -> None:
        self.cause = joined(" ", reasons)
        super().__init__(self.cause.en)


def enforce(
    run: Run,
    earlier: Sequence[Run],
    indexed: int,
    truncated: str | Text,
    limits: GateSettings,
    doubts: Sequence[Text] = (),
) -> list[Text]:
    """`earlier` are the committed runs, oldest first. Without any, the `indexed` records are the catalogue so far.

    `doubts` are other reasons to refuse. Returns the limits that a forced run has passed.
    """
    if run.kind == "full" and truncated:
        raise Refused(_TRUNCATED.format(place=truncated))
    if run.kind == "full" and not run.figures.size:
        raise Refused(_EMPTY)
    before = earlier[-1].figures.size if earlier else indexed
    reasons = [truncated_delta(truncated)] if truncated else []
    reasons += _losses(run, before, limits)
    if earlier:
        reasons += _more_errors(run, earlier[-1], limits)
        alike = (other.counts for other in reversed(earlier) if other.kind == run.kind and other.counts.read)
        reasons += _more_unreadable(run.counts, next(alike, Counts()), limits)
    if run.forced or not (reasons or doubts):
        return reasons
    raise Refused(*doubts, *reasons, *([] if doubts else [_advice(run, before)]))


def truncated_delta(place: str | Text) -> Text:
    return _TRUNCATED_DELTA.format(place=place)


def _advice(run: Run, before: int) -> Text:
    """Nobody is pointed to a way of losing most of the catalogue."""
    if max(run.changes.removed, before - run.figures.size) <= before / 2:
        return _FORCE
    return _NOT_ALL if run.kind == "full" else _NOT_MEANT


def _losses(run: Run, before: int, limits: GateSettings) -> Iterator[Text]:
    after, removed = run.figures.size, run.changes.removed
    if run.kind == "delta" and run.previous:
        share = _percent(removed, before)
        if (removed > limits.tolerance and share > limits.max_deleted) or (before and not after):
            yield _say(_DELETED, removed=removed, before=before, share=share, limit=limits.max_deleted)
    else:
        share = _percent(before - after, before)
        if (before - after > limits.tolerance and share > limits.max_shrink) or (before and not after):
            yield _say(_SHRANK, before=before, after=after, share=share, limit=limits.max_shrink)


def _more_errors(run: Run, previous: Run, limits: GateSettings) -> Iterator[Text]:
    if not run.rules_changed and previous.figures.size:  # under other rules, the figures cannot be compared
        had, has = previous.figures.by_status["error"], run.figures.by_status["error"]
        before, after = _percent(had, previous.figures.size), _percent(has, run.figures.size)
        if has - had > limits.tolerance and after - before > limits.max_error_rise:
            yield _say(_ERRORS, before=before, after=after, limit=limits.max_error_rise)


def _more_unreadable(counts: Counts, usual: Counts, limits: GateSettings) -> Iterator[Text]:
    unreadable, read = counts.unreadable, counts.read
    before, after = _percent(usual.unreadable, usual.read), _percent(unreadable, read)
    if unreadable > limits.tolerance and after - before > limits.max_unreadable_rise:
        limit = limits.max_unreadable_rise
        yield _say(_UNREADABLE, lost=unreadable, read=read, before=before, after=after, limit=limit)


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0


def _say(sentence: Text, **numbers: float) -> Text:
    return sentence.format(**{name: figure(round(number, 1)) for name, number in numbers.items()})
