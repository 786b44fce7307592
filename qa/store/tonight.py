"""What the store is told of a night's deliveries, and what it learns of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from time import time

from qa.delivery import Delivery
from qa.store import deletions
from qa.store.applied import Applied, Full
from qa.store.precedence import Contents, Placing

_UNDESCRIBED = (Delivery(name="", role="delta", origin="named", made=0, modified=0),)


@dataclass(frozen=True)
class Tonight:
    """`full` describes the full export among the `deliveries`, if there is one, as far as its files tell.

    Unless it `replaces_all`, the changes that the store has had since it was made are kept.
    """

    deliveries: Sequence[Delivery] = _UNDESCRIBED
    applied: Applied = field(default_factory=Applied)
    full: Full | None = None
    replaces_all: bool = True
    now: float = field(default_factory=time)

    def is_imposed(self, at: int) -> bool:
        """A harvest, and files that are named one by one, apply in their order whatever their age."""
        return (
            all(later.origin != "found" for later in self.deliveries[at:]) or self.deliveries[at].origin == "harvested"
        )


@dataclass
class Settled:
    """What was learnt on the way. Deliveries go by their place in the night's order.

    `set_back` are ids whose 005 is older than the catalogue's, in a delivery that is not; `revived` are ids that a list
    deleted and that are back without an edit. `kept` counts the later changes that the full export lacks.
    """

    full: Full | None = None
    contents: dict[int, Contents] = field(default_factory=dict)
    placings: dict[int, Placing] = field(default_factory=dict)
    unmatched: list[deletions.Unmatched] = field(default_factory=list)
    set_back: list[str] = field(default_factory=list)
    revived: list[str] = field(default_factory=list)
    kept: int = 0

    @property
    def passed_over(self) -> list[int]:
        return [at for at, placed in self.placings.items() if placed.before]


def listed(deliveries: Sequence[int]) -> str:
    """For `delivery IN …` in SQL."""
    return f"({', '.join(map(str, deliveries)) or -1})"
