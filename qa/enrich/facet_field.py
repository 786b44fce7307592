"""The facets as codes in a local MARC field, for the indexer of a library's own OPAC."""

from functools import lru_cache

from qa.enrich.result import Facets
from qa.errors import Area0Error
from qa.language import Text
from qa.marc.edits import AddField, Edit, RemoveField
from qa.marc.record import Field, Record

SOURCE = "area0"
SUBFIELDS = {
    "content_form": "a",
    "qualification": "b",
    "media_type": "c",
    "content": "d",
    "media": "e",
    "carrier": "f",
    "format": "g",
    "subformat": "h",
    "platform": "i",
    "access": "j",
    "pair": "p",
}
_TAKEN = ("950", "952", "999")  # stock VuFind, Blacklight and Koha read these


def check_tag(tag: str) -> str:
    if not (tag.isascii() and tag.isdigit() and len(tag) == 3 and tag > "900") or tag in _TAKEN:
        raise Area0Error(
            Text(
                '"{tag}" cannot be the facet field. Choose a tag from 901 to 998 that your catalogue does not '
                "use, other than 950 and 952."
            ).format(tag=tag)
        )
    return tag


def facet_code(value: str) -> str:
    """A facet value as one word, fit for a translation key: `spoken-word`."""
    return value.replace(" ", "-")


def pair_code(content_form: str, media_type: str) -> str:
    """One content form on one media type: `spoken-word_audio`."""
    return f"{facet_code(content_form)}_{facet_code(media_type)}"


@lru_cache(maxsize=4096)
def facet_field(tag: str, facets: Facets) -> Field | None:
    """None where nothing is known about the record."""
    pairs = [pair_code(p.content_form, p.media_type) for p in facets.parts if p.content_form and p.media_type]
    subfields = dict.fromkeys(
        (code, facet_code(value))
        for facet, code in SUBFIELDS.items()
        for value in (pairs if facet == "pair" else getattr(facets, facet))
    )
    return Field(tag, "  ", (*subfields, ("2", SOURCE))) if subfields else None


def facet_edits(record: Record, tag: str, facets: Facets) -> list[Edit]:
    """Puts today's field in place of any earlier one. A library's own fields with the tag are left alone."""
    ours = {number: field for number, field in enumerate(record.fields(tag)) if field.first("2") == SOURCE}
    wanted = facet_field(tag, facets)
    if list(ours.values()) == [wanted]:
        return []
    return [*(RemoveField(tag, number) for number in ours), *([AddField(wanted)] if wanted else [])]
