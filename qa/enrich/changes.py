"""What was done to a record, and what could not be done."""

from collections import Counter
from typing import Literal, NamedTuple

from qa.language import Text
from qa.marc.record import Field, Record


class Change(NamedTuple):
    """`rule` is a rule's id, or the option that asked for the change. The leader appears as a field tagged `LDR`.

    `authored` says that the added fields state something new, and do not merely tidy what a cataloguer wrote.
    """

    rule: str
    removed: tuple[Field, ...]
    added: tuple[Field, ...]
    authored: bool = False


class Note(NamedTuple):
    """`lost`: the change was made, at the cost of some detail. `held`: it was not made."""

    kind: Literal["lost", "held"]
    rule: str
    text: Text


class Mended(NamedTuple):
    """Without changes, `record` is the very record that was given."""

    record: Record
    changes: tuple[Change, ...] = ()
    notes: tuple[Note, ...] = ()

    def then(self, later: "Mended") -> "Mended":
        if not (self.changes or self.notes or later.notes):
            return later
        return Mended(later.record, self.changes + later.changes, tuple(dict.fromkeys(self.notes + later.notes)))


def step(rule: str, before: Record, after: Record, *, authored: bool = False) -> Mended:
    """One change, found by comparing the records."""
    if (before.leader, before.all_fields()) == (after.leader, after.all_fields()):
        return Mended(before)
    old, new = (Counter([Field("LDR", data=r.leader), *r.all_fields()]) for r in (before, after))
    removed, added = tuple((old - new).elements()), tuple((new - old).elements())
    return Mended(after, (Change(rule, removed, added, authored or not removed),))
