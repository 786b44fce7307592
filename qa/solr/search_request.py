"""What a patron asks for."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from qa.solr.documents_parts import COMBINED

Scope = Literal["keyword", "title", "author", "subject", "isbn"]
Order = Literal["relevance", "newest", "oldest", "title", "author"]
Spelling = Literal["exact", "similar"]

HEADING_FACETS = ("author", "subject")
FACETS = (*COMBINED, "language", "year", *HEADING_FACETS)
LONGEST_TEXT = 500
DEEPEST_RESULT = 10_000  # Solr sorts every hit up to the page asked for


class Years(NamedTuple):
    """A span of years, either end of which may be open. Written `1984`, `1980-1989`, `1980-` or `-1989`."""

    first: int | None
    last: int | None

    @classmethod
    def read(cls, text: str) -> "Years":
        first, dash, last = text.partition("-")
        ends = (first.strip(), last.strip() if dash else first.strip())
        if not any(ends) or not all(end.isascii() and end.isdigit() and len(end) <= 4 for end in ends if end):
            raise ValueError(text)
        years = [int(end) if end else None for end in ends]
        if years[0] is not None and years[1] is not None and years[0] > years[1]:
            years.reverse()
        return cls(*years)

    def __str__(self) -> str:
        first, last = ("" if end is None else str(end) for end in self)
        return first if first == last else f"{first}-{last}"


@dataclass(frozen=True)
class Search:
    """`chosen` holds the values picked in each facet: a record needs one of them from every facet that has any.

    Of the authors and subjects it needs all.
    """

    text: str = ""
    scope: Scope = "keyword"
    spelling: Spelling = "exact"
    chosen: dict[str, tuple[str, ...]] = field(default_factory=dict)
    order: Order = "relevance"
    page: int = 1
    size: int = 20

    @property
    def start(self) -> int:
        return (self.page - 1) * self.size

    @property
    def deepest_page(self) -> int:
        return DEEPEST_RESULT // self.size
