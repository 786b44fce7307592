"""What patrons read for each facet and its values, on our search page and in a library's own OPAC."""

from functools import cache

from qa.enrich.format_labels import LABELS
from qa.language import Text, with_capital
from qa.vocab import terms
from qa.vocab.marc_codes import media_of_carrier

HEADINGS = {
    "format": Text("Format"),
    "content_form": Text("Content form"),
    "qualification": Text("Qualification"),
    "media_type": Text("Media type"),
    "content": Text("Content type (RDA)"),
    "media": Text("Media type (RDA)"),
    "carrier": Text("Carrier"),
    "subformat": Text("Specific format"),
    "platform": Text("Game platform"),
    "access": Text("Availability"),
}

_LISTS: dict[str, terms.ListName] = {
    "content_form": "form",
    "qualification": "qualification",
    "media_type": "media_type",
    "content": "content",
    "media": "media",
    "carrier": "carrier",
}
_OTHER_CARRIER = Text("other ({media})")


@cache
def labels(facet: str) -> dict[str, Text]:
    """Every value of one of the facets in HEADINGS, with its label."""
    if facet in LABELS:
        return LABELS[facet]
    names = {key: terms.name(_LISTS[facet], key) for key in terms.keys(_LISTS[facet])}
    if facet == "carrier":  # each medium has a carrier called "other"
        for key in [key for key in names if key.endswith("z")]:
            names[key] = _OTHER_CARRIER.format(media=terms.name("media", media_of_carrier(key)))
    return {key: with_capital(name) for key, name in names.items()}
