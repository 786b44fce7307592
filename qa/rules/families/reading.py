"""Damage that the reader read past. It lies in the bytes of an export, so these rules have no examples in lines."""

from collections.abc import Iterator

from qa.language import Text
from qa.rules.case import Case
from qa.rules.finding import Severity
from qa.rules.rule import Family, Fault

FAMILY = Family[Case](
    "reading",
    Text("Damage and encodings", "Daños y codificación"),
    applies=lambda case: case.evidence.repairs,
    concerns="export",
)
_EXPORT_AGAIN = Text(
    "Save the record again in the ILS, or export it as MARCXML.",
    "Vuelva a guardar el registro en el sistema de gestión, o expórtelo en MARCXML.",
)
_CHECK_EXPORT = Text(
    "Check the settings of the export, and that the file is transferred as binary.",
    "Revise los ajustes de la exportación y que el archivo se transfiera en modo binario.",
)
_RETYPE = Text("Correct the field in the ILS.", "Corrija el campo en el sistema de gestión.")


def _repair(kind: str, id: str, severity: Severity, clause: str, title: Text, reason: Text, remedy: Text) -> None:
    """Declare the rule for one kind of repair. The reader's own account of it is the message."""

    @FAMILY.rule(id, severity, title=title, reason=reason, clause=clause)
    def reported(case: Case) -> Iterator[Fault]:
        return (Fault(repair.tag, repair.detail, remedy) for repair in case.evidence.repairs if repair.kind == kind)


_repair(
    "filler",
    "filler-between-records",
    "info",
    "ISO 2709",
    Text("Bytes between records", "Bytes entre registros"),
    Text(
        "Line breaks or padding between records make many programs stop reading without a word.",
        "Los saltos de línea o el relleno entre registros hacen que muchos programas dejen de leer sin avisar.",
    ),
    _CHECK_EXPORT,
)
_repair(
    "record-length",
    "record-length-wrong",
    "warning",
    "MARC 21 Leader/00-04",
    Text("Wrong record length", "Longitud de registro errónea"),
    Text(
        "Programs that trust the stated length lose this record, and often all that follow it.",
        "Los programas que se fían de la longitud declarada pierden este registro y, a menudo, los siguientes.",
    ),
    _CHECK_EXPORT,
)
_repair(
    "directory",
    "directory-wrong",
    "warning",
    "ISO 2709",
    Text("Wrong directory", "Directorio erróneo"),
    Text(
        "The directory does not match the fields, as happens when a file is converted to another encoding as plain "
        "text.",
        "El directorio no coincide con los campos, como ocurre al cambiar la codificación de un archivo como si "
        "fuera texto.",
    ),
    _CHECK_EXPORT,
)
_repair(
    "oversize",
    "record-oversize",
    "warning",
    "ISO 2709",
    Text("Record or field too long", "Registro o campo demasiado largo"),
    Text(
        "ISO 2709 cannot state a record of over 99,999 bytes or a field of over 9,999.",
        "ISO 2709 no admite registros de más de 99 999 bytes ni campos de más de 9999.",
    ),
    Text("Export as MARCXML, or without item fields.", "Exporte en MARCXML, o sin los campos de ejemplar."),
)
_repair(
    "leader-junk",
    "leader-junk",
    "warning",
    "MARC 21 Leader",
    Text("Junk in the leader", "Caracteres extraños en la cabecera"),
    Text(
        "The leader holds only printable ASCII; strict programs refuse a record with anything else.",
        "La cabecera solo admite ASCII imprimible; los programas estrictos rechazan el registro si lleva otra cosa.",
    ),
    _EXPORT_AGAIN,
)
_repair(
    "leader-length",
    "leader-length-wrong",
    "warning",
    "MARC 21 Leader",
    Text("Leader of the wrong length", "Cabecera de longitud errónea"),
    Text(
        "The leader is read by position, and has 24 characters.",
        "La cabecera se lee por posiciones y tiene 24 caracteres.",
    ),
    _EXPORT_AGAIN,
)
_repair(
    "blank-marks",
    "blanks-as-marks",
    "info",
    "MARC 21 Leader, 008",
    Text("Marks in place of blanks", "Signos en lugar de blancos"),
    Text(
        "Manuals and editors show a blank as #, ^ or a backslash, but the record itself should hold a space.",
        "Los manuales y los editores muestran el blanco como #, ^ o barra inversa, pero el registro debe llevar un "
        "espacio.",
    ),
    Text("Have the export write spaces.", "Haga que la exportación escriba espacios."),
)
_repair(
    "non-numeric-tag",
    "tag-not-numeric",
    "info",
    "ISO 2709",
    Text("Tag that is not a number", "Etiqueta no numérica"),
    Text(
        "Some systems export fields of their own, such as FMT or CAT, which others refuse.",
        "Algunos sistemas exportan campos propios, como FMT o CAT, que otros rechazan.",
    ),
    Text(
        "Leave such fields out of exports for other systems.",
        "Excluya esos campos de las exportaciones para otros sistemas.",
    ),
)
_repair(
    "field-structure",
    "field-malformed",
    "warning",
    "ISO 2709",
    Text("Malformed field", "Campo mal formado"),
    Text(
        "A data field has two indicators, and each of its subfields a code.",
        "Un campo de datos lleva dos indicadores, y cada uno de sus subcampos un código.",
    ),
    _RETYPE,
)
_repair(
    "control-character",
    "control-character",
    "warning",
    "ISO 2709",
    Text("Control character in the text", "Carácter de control en el texto"),
    Text(
        "Control characters come in with pasted text. They cannot be seen, and XML cannot hold them.",
        "Los caracteres de control llegan con el texto pegado. No se ven, y XML no los admite.",
    ),
    _RETYPE,
)
_repair(
    "encoding-label",
    "encoding-mislabelled",
    "warning",
    "MARC 21 Leader/09; UNIMARC 100 $a/26-29",
    Text("Wrong encoding declared", "Codificación mal declarada"),
    Text(
        "area0 tells the encoding from the bytes, but programs that trust the label garble every accented letter.",
        "area0 deduce la codificación de los bytes, pero los programas que se fían de lo declarado estropean los "
        "acentos.",
    ),
    Text("Export as UTF-8, and have the record say so.", "Exporte en UTF-8 y haga que el registro lo declare."),
)
_repair(
    "invalid-bytes",
    "encoding-invalid",
    "warning",
    "MARC 21 Leader/09",
    Text("Bytes that are not text", "Bytes que no son texto"),
    Text(
        "Some bytes mean nothing in the record's encoding, so letters are lost from the display and the index.",
        "Algunos bytes no significan nada en la codificación del registro, y se pierden letras en pantalla y en el "
        "índice.",
    ),
    _RETYPE,
)
_repair(
    "double-encoding",
    "encoding-doubled",
    "warning",
    "MARC 21 Leader/09",
    Text("Text encoded twice", "Texto codificado dos veces"),
    Text(
        "UTF-8 was once read as Latin-1 and saved again, so é shows as Ã© and searches miss the word.",
        "En algún momento se leyó UTF-8 como Latin-1 y se volvió a guardar: é aparece como Ã© y las búsquedas fallan.",
    ),
    Text(
        "Reload the record from its source with the right encoding.",
        "Vuelva a cargar el registro desde su origen con la codificación correcta.",
    ),
)
_repair(
    "syntax",
    "export-syntax",
    "warning",
    "MARCXML",
    Text("Broken syntax in the export", "Sintaxis incorrecta en la exportación"),
    Text(
        "Part of the record's XML or text was malformed and was read past, so something may be missing from it.",
        "Parte del XML o del texto del registro estaba mal formada y se ha saltado, por lo que puede faltar algo.",
    ),
    _EXPORT_AGAIN,
)
