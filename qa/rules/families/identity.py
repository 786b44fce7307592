"""Entries of an export that cannot be read, or cannot be told from one another."""

from collections.abc import Iterator
from typing import NamedTuple

from qa.language import Text
from qa.marc.record import Unreadable
from qa.rules.rule import Family, Fault


class MissingId(NamedTuple):
    """`field` is where the id is looked for, such as `001` or `999$c`."""

    field: str


class DuplicateId(NamedTuple):
    field: str


Subject = Unreadable | MissingId | DuplicateId
FAMILY = Family[Subject]("identity", Text("Unreadable records and ids"), concerns="export")


@FAMILY.rule(
    "record-unreadable",
    "error",
    title=Text("Unreadable record"),
    reason=Text("Nothing could be made of these bytes, so the record is neither checked nor indexed."),
    clause="ISO 2709",
)
def record_unreadable(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject, Unreadable):
        remedy = Text("Export the record again.")
        if subject.truncated:
            remedy = Text("Export or transfer the file again.")
        yield Fault("LDR", subject.reason, remedy)


@FAMILY.rule(
    "id-missing",
    "warning",
    title=Text("Record without an id"),
    reason=Text(
        "Without its id, a record cannot be followed from night to night, updated, deleted or found in the ILS."
    ),
    clause="MARC 21 001",
)
def id_missing(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject, MissingId):
        message = Text("The record has no id in {field}.")
        remedy = Text("Give it one, or set id_field under [input] to the field where your system keeps ids.")
        yield Fault(subject.field[:3], message.format(field=subject.field), remedy)


@FAMILY.rule(
    "id-duplicate",
    "warning",
    title=Text("Id used twice"),
    reason=Text("An index holds one record for each id, so of two records that share one, only the last can be found."),
    clause="MARC 21 001",
)
def id_duplicate(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject, DuplicateId):
        message = Text("Another record of the export has the same id in {field}.")
        remedy = Text("If they are different records, give one a new id; if not, export it once.")
        yield Fault(subject.field[:3], message.format(field=subject.field), remedy)
