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
FAMILY = Family[Subject](
    "identity", Text("Unreadable records and ids", "Registros ilegibles e identificadores"), concerns="export"
)


@FAMILY.rule(
    "record-unreadable",
    "error",
    title=Text("Unreadable record", "Registro ilegible"),
    reason=Text(
        "Nothing could be made of these bytes, so the record is neither checked nor indexed.",
        "No se ha podido interpretar estos bytes, por lo que el registro ni se comprueba ni se indiza.",
    ),
    clause="ISO 2709",
)
def record_unreadable(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject, Unreadable):
        remedy = Text("Export the record again.", "Exporte de nuevo el registro.")
        if subject.truncated:
            remedy = Text("Export or transfer the file again.", "Exporte o transfiera de nuevo el archivo.")
        yield Fault("LDR", subject.reason, remedy)


@FAMILY.rule(
    "id-missing",
    "warning",
    title=Text("Record without an id", "Registro sin identificador"),
    reason=Text(
        "Without its id, a record cannot be followed from night to night, updated, deleted or found in the ILS.",
        "Sin identificador, un registro no puede seguirse de una noche a otra, ni actualizarse, borrarse o localizarse "
        "en el sistema de gestión.",
    ),
    clause="MARC 21 001",
)
def id_missing(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject, MissingId):
        message = Text("The record has no id in {field}.", "El registro no tiene identificador en {field}.")
        remedy = Text(
            "Give it one, or set id_field under [input] to the field where your system keeps ids.",
            "Asígnele uno, o indique en id_field, dentro de [input], el campo en que su sistema los guarda.",
        )
        yield Fault(subject.field[:3], message.format(field=subject.field), remedy)


@FAMILY.rule(
    "id-duplicate",
    "warning",
    title=Text("Id used twice", "Identificador repetido"),
    reason=Text(
        "An index holds one record for each id, so of two records that share one, only the last can be found.",
        "El índice guarda un registro por identificador, así que de dos que lo comparten solo se encuentra el último.",
    ),
    clause="MARC 21 001",
)
def id_duplicate(subject: Subject) -> Iterator[Fault]:
    if isinstance(subject, DuplicateId):
        message = Text(
            "Another record of the export has the same id in {field}.",
            "Otro registro de la exportación tiene el mismo identificador en {field}.",
        )
        remedy = Text(
            "If they are different records, give one a new id; if not, export it once.",
            "Si son registros distintos, cambie el identificador de uno; si no, expórtelo una sola vez.",
        )
        yield Fault(subject.field[:3], message.format(field=subject.field), remedy)
