"""The rule pack of the manual of 0.1.0."""

from qa.language import Text
from qa.rules.rule import Fault, Pack

PACK = Pack("shelf", Text("Shelving", "Ordenación"), applies=lambda record: record.leader[6] == "a")


@PACK.rule(
    "shelf-mark-missing",
    "warning",
    title=Text("No shelf mark", "Sin signatura"),
    reason=Text("Books are shelved by 090.", "Los libros se ordenan por el 090."),
    clause="Local manual 4",
)
def shelf_mark_missing(record):
    if not record.fields("090"):
        yield Fault("090", Text("No 090.", "Falta el 090."), Text("Add it.", "Añádalo."))
