"""What a library knows of its own catalogue, as its profile gives it: what its item types mean, and its habits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from qa.evidence.model import Aspect

Fact = tuple[str, str]
"""A place and what a witness reads there, such as `("008/25", "b")` or `("300 $a", "map")`."""


class Tally(NamedTuple):
    """Something holds for `records` out of `of`. Both are 0 where it was not counted but written by hand."""

    records: int = 0
    of: int = 0
    examples: tuple[str, ...] = ()


class ItemType(NamedTuple):
    """Each list holds the codes that suit it, the likeliest first. With none, it says nothing of the material."""

    content: tuple[str, ...] = ()
    media: tuple[str, ...] = ()
    carrier: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    tally: Tally = Tally()


class Habit(NamedTuple):
    """Where a record shows the facts in `when`, and inference leans to `instead_of`, the library records `code`.

    `instead_of` is None for whatever is inferred, and "" for nothing.
    """

    aspect: Aspect
    code: str
    when: tuple[Fact, ...]
    instead_of: str | None = None
    tally: Tally = Tally()


@dataclass(frozen=True)
class Knowledge:
    """`item_types` are by place (`942$c`) and then by code, in upper case. Of the habits, the first that fits holds."""

    item_types: Mapping[str, Mapping[str, ItemType]] = field(default_factory=dict, hash=False)
    habits: tuple[Habit, ...] = field(default=(), hash=False)

    def item_type(self, place: str, code: str) -> ItemType | None:
        return self.item_types.get(place, {}).get(code.upper())

    def over(self, base: "Knowledge") -> "Knowledge":
        """Both together, with this one prevailing."""
        places = {**base.item_types, **self.item_types}
        item_types = {place: {**base.item_types.get(place, {}), **places[place]} for place in places}
        return Knowledge(item_types, self.habits + base.habits)
