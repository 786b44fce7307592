"""What the reader says of the damage that it reads past.

The sentences hold no lengths or offsets, so that records with the same damage form one pattern.
"""

from qa.language import Text
from qa.marc.record import Format, Repair

KINDS = (
    "filler",
    "record-length",
    "directory",
    "oversize",
    "leader-junk",
    "leader-length",
    "blank-marks",
    "non-numeric-tag",
    "field-structure",
    "control-character",
    "encoding-label",
    "invalid-bytes",
    "double-encoding",
    "syntax",
)


def _repair(kind: str, detail: Text) -> Repair:
    return Repair(kind, "LDR", detail)


def at(repair: Repair, tag: str, **values: object) -> Repair:
    """The repair as it applies to one field."""
    tag = "".join(character if character.isprintable() else "?" for character in tag[:12])
    name = Text("The leader") if tag == "LDR" else Text("Field {tag}").format(tag=tag)
    return Repair(repair.kind, tag, repair.detail.format(field=name, tag=tag, **values))


FILLER = _repair("filler", Text("Line ends or other filler stand before the record; they were passed over."))
RECORD_LENGTH = _repair(
    "record-length", Text("Leader/00-04 is not the length of the record; it was read up to its terminator.")
)
NO_TERMINATOR = _repair("record-length", Text("The record has no terminator; it was read up to the next leader."))
DIRECTORY = _repair(
    "directory",
    Text("The directory's lengths or offsets do not match the field terminators; the fields were recovered."),
)
OVERSIZE = _repair(
    "oversize",
    Text("The record is longer than ISO 2709 allows (99,999 bytes, 9,999 in a field); it was read by its terminators."),
)
LEADER_JUNK = _repair("leader-junk", Text("Leader/{position} holds a byte that is no MARC code; it was left out."))
LEADER_LENGTH = _repair(
    "leader-length",
    Text("The leader is not 24 characters long; its codes were put back in place as far as they could be told."),
)
NO_LEADER = _repair("leader-length", Text("The record has no leader; it was read with a blank one."))
BLANK_MARKS = _repair("blank-marks", Text("Coded positions have {mark} in place of a blank; it was read as a blank."))
NON_NUMERIC_TAG = _repair("non-numeric-tag", Text("The tag {tag} is not three digits; the field was kept."))
FIELD_STRUCTURE = _repair(
    "field-structure",
    Text("{field} does not begin with two indicators and a subfield code; what was missing was read as blanks and $a."),
)
SUBFIELD_CODE = _repair("field-structure", Text("{field} has a subfield code that is not one ASCII character."))
CONTROL_CHARACTER = _repair("control-character", Text("{field} holds a control character; it was read as a space."))
INVALID_BYTES = _repair("invalid-bytes", Text("{field} holds bytes that are not valid {encoding}; they show as �."))
DOUBLE_ENCODING = _repair(
    "double-encoding", Text("{field} was converted to UTF-8 twice, so that a letter such as é shows as Ã©.")
)
XML_SYNTAX = _repair(
    "syntax", Text("The record is not well-formed XML; a bare & or < was read as text, or a missing end tag supplied.")
)
MARKUP = _repair("syntax", Text("{field} has XML elements inside a subfield; only their text was kept."))
LOOSE_LINE = _repair(
    "syntax", Text("{field} is followed by a line without a tag; it was read as the rest of the field.")
)
JSON_SYNTAX = _repair(
    "syntax",
    Text("The record is not valid JSON; control characters or half a surrogate pair in its strings were read past."),
)
FILE_ENCODING = _repair(
    "encoding-label", Text("The file should be in UTF-8, but this record is in {actual}; it was read as {actual}.")
)
_ENCODING_LABEL = _repair(
    "encoding-label", Text("{place} says {declared}, but the text is in {actual}; it was read as {actual}.")
)


def encoding_label(format: Format, declared: str, actual: str) -> Repair:
    tag, place = ("100", "100 $a/26-29") if format == "unimarc" else ("LDR", Text("Leader/09"))
    says = declared or Text("no known encoding")
    return at(_ENCODING_LABEL, tag, place=place, declared=says, actual=actual)
