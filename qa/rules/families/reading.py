"""Damage that the reader read past. It lies in the bytes of an export, so these rules have no examples in lines."""

from collections.abc import Iterator

from qa.language import Text
from qa.rules.case import Case
from qa.rules.finding import Severity
from qa.rules.rule import Family, Fault

FAMILY = Family[Case](
    "reading",
    Text("Damage and encodings"),
    applies=lambda case: case.evidence.repairs,
    concerns="export",
)
_EXPORT_AGAIN = Text("Save the record again in the ILS, or export it as MARCXML.")
_CHECK_EXPORT = Text("Check the settings of the export, and that the file is transferred as binary.")
_RETYPE = Text("Correct the field in the ILS.")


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
    Text("Bytes between records"),
    Text("Line breaks or padding between records make many programs stop reading without a word."),
    _CHECK_EXPORT,
)
_repair(
    "record-length",
    "record-length-wrong",
    "warning",
    "MARC 21 Leader/00-04",
    Text("Wrong record length"),
    Text("Programs that trust the stated length lose this record, and often all that follow it."),
    _CHECK_EXPORT,
)
_repair(
    "directory",
    "directory-wrong",
    "warning",
    "ISO 2709",
    Text("Wrong directory"),
    Text(
        "The directory does not match the fields, as happens when a file is converted to another encoding as plain "
        "text."
    ),
    _CHECK_EXPORT,
)
_repair(
    "oversize",
    "record-oversize",
    "warning",
    "ISO 2709",
    Text("Record or field too long"),
    Text("ISO 2709 cannot state a record of over 99,999 bytes or a field of over 9,999."),
    Text("Export as MARCXML, or without item fields."),
)
_repair(
    "leader-junk",
    "leader-junk",
    "warning",
    "MARC 21 Leader",
    Text("Junk in the leader"),
    Text("The leader holds only printable ASCII; strict programs refuse a record with anything else."),
    _EXPORT_AGAIN,
)
_repair(
    "leader-length",
    "leader-length-wrong",
    "warning",
    "MARC 21 Leader",
    Text("Leader of the wrong length"),
    Text("The leader is read by position, and has 24 characters."),
    _EXPORT_AGAIN,
)
_repair(
    "blank-marks",
    "blanks-as-marks",
    "info",
    "MARC 21 Leader, 008",
    Text("Marks in place of blanks"),
    Text("Manuals and editors show a blank as #, ^ or a backslash, but the record itself should hold a space."),
    Text("Have the export write spaces."),
)
_repair(
    "non-numeric-tag",
    "tag-not-numeric",
    "info",
    "ISO 2709",
    Text("Tag that is not a number"),
    Text("Some systems export fields of their own, such as FMT or CAT, which others refuse."),
    Text("Leave such fields out of exports for other systems."),
)
_repair(
    "field-structure",
    "field-malformed",
    "warning",
    "ISO 2709",
    Text("Malformed field"),
    Text("A data field has two indicators, and each of its subfields a code."),
    _RETYPE,
)
_repair(
    "control-character",
    "control-character",
    "warning",
    "ISO 2709",
    Text("Control character in the text"),
    Text("Control characters come in with pasted text. They cannot be seen, and XML cannot hold them."),
    _RETYPE,
)
_repair(
    "encoding-label",
    "encoding-mislabelled",
    "warning",
    "MARC 21 Leader/09; UNIMARC 100 $a/26-29",
    Text("Wrong encoding declared"),
    Text("area0 tells the encoding from the bytes, but programs that trust the label garble every accented letter."),
    Text("Export as UTF-8, and have the record say so."),
)
_repair(
    "invalid-bytes",
    "encoding-invalid",
    "warning",
    "MARC 21 Leader/09",
    Text("Bytes that are not text"),
    Text("Some bytes mean nothing in the record's encoding, so letters are lost from the display and the index."),
    _RETYPE,
)
_repair(
    "double-encoding",
    "encoding-doubled",
    "warning",
    "MARC 21 Leader/09",
    Text("Text encoded twice"),
    Text("UTF-8 was once read as Latin-1 and saved again, so é shows as Ã© and searches miss the word."),
    Text("Reload the record from its source with the right encoding."),
)
_repair(
    "syntax",
    "export-syntax",
    "warning",
    "MARCXML",
    Text("Broken syntax in the export"),
    Text("Part of the record's XML or text was malformed and was read past, so something may be missing from it."),
    _EXPORT_AGAIN,
)
