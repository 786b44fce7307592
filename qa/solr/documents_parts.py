"""How content and media stay paired in the index.

Each `part` value is one way in which a record's facet values belong together, such as
`music|performed|audio|prm|s|sd`. A filter on several of these facets must be met by a single value.
"""

from itertools import product
from typing import NamedTuple

from qa.enrich.result import Facets

PAIRED = ("content_form", "qualification", "media_type", "content", "media", "carrier")
FINER = ("subformat", "platform", "access")
COMBINED = ("format", *PAIRED, *FINER)

_MOST_PARTS = 250  # keeps `combination` under Lucene's limit of 32,766 bytes for a term


class Combination(NamedTuple):
    """A record's values for each facet of COMBINED, and its parts, each with a value for each facet of PAIRED."""

    values: tuple[tuple[str, ...], ...]
    parts: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, facets: Facets) -> "Combination":
        parts = {
            (part.content_form, qualification, part.media_type, part.content, part.media, carrier)
            for part in facets.parts
            for qualification, carrier in product(part.qualification or ("",), part.carrier or ("",))
        }
        values = tuple(tuple(sorted(set(getattr(facets, name)))) for name in COMBINED)
        return cls(values, tuple(sorted(parts)[:_MOST_PARTS]))

    @classmethod
    def read(cls, text: str) -> "Combination":
        values, *parts = text.split(";")
        values += "|" * (len(COMBINED) - 1 - values.count("|"))  # an index of the first edition has fewer facets
        return cls(
            tuple(tuple(listed.split(",")) if listed else () for listed in values.split("|")),
            tuple(tuple(part.split("|")) for part in parts),
        )

    def part_values(self) -> list[str]:
        return ["|".join(part) for part in self.parts]

    def __str__(self) -> str:
        return ";".join(("|".join(map(",".join, self.values)), *self.part_values()))
