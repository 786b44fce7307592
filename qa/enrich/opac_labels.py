"""What patrons read for each facet and its values, on our search page and in a library's own OPAC."""

from functools import cache

from qa.enrich.format_labels import LABELS
from qa.language import Text
from qa.vocab import terms
from qa.vocab.marc_codes import media_of_carrier
from qa.vocab.statement import capitalised

HEADINGS = {
    "format": Text("Format", "Formato"),
    "content_form": Text("Content form", "Forma del contenido"),
    "qualification": Text("Qualification", "Calificación"),
    "media_type": Text("Media type", "Tipo de medio"),
    "content": Text("Content type (RDA)", "Tipo de contenido (RDA)"),
    "media": Text("Media type (RDA)", "Tipo de medio (RDA)"),
    "carrier": Text("Carrier", "Soporte"),
    "subformat": Text("Specific format", "Formato específico"),
    "platform": Text("Game platform", "Plataforma de juego"),
    "access": Text("Availability", "Disponibilidad"),
}

_LISTS: dict[str, terms.ListName] = {
    "content_form": "form",
    "qualification": "qualification",
    "media_type": "media_type",
    "content": "content",
    "media": "media",
    "carrier": "carrier",
}
_OTHER_CARRIER = Text("other ({media})", "otro ({media})")


@cache
def labels(facet: str) -> dict[str, Text]:
    """Every value of one of the facets in HEADINGS, with its label."""
    if facet in LABELS:
        return LABELS[facet]
    names = {key: terms.name(_LISTS[facet], key) for key in terms.keys(_LISTS[facet])}
    if facet == "carrier":  # each medium has a carrier called "other"
        for key in [key for key in names if key.endswith("z")]:
            names[key] = _OTHER_CARRIER.format(media=terms.name("media", media_of_carrier(key)))
    return {key: Text(*map(capitalised, name)) for key, name in names.items()}
