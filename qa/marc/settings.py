"""The [input] table of area0.toml."""

import re
from typing import Annotated, Literal

from msgspec import Meta

from qa.language import Text
from qa.marc.encodings.names import canonical
from qa.marc.markers import Marker
from qa.section import Section


class InputSettings(Section, frozen=True, kw_only=True):
    """How exports are read."""

    encoding: Annotated[
        str,
        Meta(
            description='"auto" tells the encoding from the bytes of each record. To override it: "utf-8", "marc-8", '
            '"latin-1", "iso-5426", or a code page such as "cp1251".'
        ),
    ] = "auto"
    format: Annotated[
        Literal["auto", "marc21", "unimarc"],
        Meta(description='"auto" tells MARC 21 from UNIMARC by the fields of each record.'),
    ] = "auto"
    id_field: Annotated[
        str, Meta(description='Where a record\'s id stands: a control field ("001") or a subfield ("999$c").')
    ] = "001"
    id_qualifier: Annotated[
        str,
        Meta(
            pattern=r"^$|^00[1-9]$|^[0-9A-Za-z]{3}\$[0-9a-z]$",
            description='Where sources share numbers, the field that tells them apart, such as "003". '
            "An id is then written (OCoLC)12345.",
        ),
    ] = ""
    deleted_when: Annotated[
        tuple[str, ...],
        Meta(
            description='Marks of a deleted record, besides Leader/05 "d" and OAI-PMH headers: a value '
            '("STA$a=DELETED", '
            '"LDR/05=x"), or a field or subfield that need only be present ("DEL").'
        ),
    ] = ()
    suppressed_when: Annotated[
        tuple[str, ...],
        Meta(description='Marks of a record that is hidden from the public, written the same way: "942$n=1".'),
    ] = ()
    item_types: Annotated[
        tuple[str, ...],
        Meta(description='Where item or material types stand, in a record or its holdings: "942$c", "952$y".'),
    ] = ()
    online_when: Annotated[
        tuple[str, ...],
        Meta(description='Marks of a record that is held online, such as a portfolio: "AVE$e=Available".'),
    ] = ()
    oai_id_pattern: Annotated[
        str,
        Meta(
            description="A regular expression whose first group finds the record's id in an OAI-PMH identifier. "
            "It lets a harvested deletion reach a record that came from a file."
        ),
    ] = "([^:/]+)$"
    local_tags: Annotated[
        tuple[str, ...], Meta(description="Non-numeric tags that your system writes on purpose. Others are reported.")
    ] = ("AVA", "AVD", "AVE", "CAT", "DEL", "FMT", "LKR", "OWN", "STA", "SYS")
    max_record_megabytes: Annotated[int, Meta(ge=1, description="An export with a larger record is refused.")] = 16
    max_xml_depth: Annotated[int, Meta(ge=8, description="XML that is nested deeper is refused.")] = 64
    max_expansion: Annotated[
        int, Meta(ge=1, description="An archive that unpacks to more than this many times its size is refused.")
    ] = 500

    def __post_init__(self) -> None:
        canonical(self.encoding)
        place = Marker.parse(self.id_field)
        if place.value is not None or place.position is not None or place.tag == "LDR":
            raise ValueError(
                Text('id_field "{id_field}" must name a field or subfield, such as "001" or "999$c"').format(
                    id_field=self.id_field
                )
            )
        if place.tag.isdigit() and place.tag.startswith("00") == bool(place.code):
            example = place.tag if place.code else f"{place.tag}$a"
            raise ValueError(
                Text('id_field "{id_field}" cannot hold an id. Did you mean "{example}"?').format(
                    id_field=self.id_field, example=example
                )
            )
        for marker in (*self.deleted_when, *self.suppressed_when, *self.online_when):
            Marker.parse(marker)
        for subfield in self.item_types:
            Marker.parse_subfield(subfield)
        try:
            groups = re.compile(self.oai_id_pattern).groups
        except re.error as error:
            raise ValueError(Text("oai_id_pattern is not a regular expression: {error}").format(error=error)) from None
        if not groups:
            raise ValueError(Text("oai_id_pattern needs a group in parentheses around the id"))


DEFAULTS = InputSettings()
