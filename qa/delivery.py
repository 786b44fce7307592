"""What is known of a file that a run is handed: what it holds, and when it was made."""

from typing import Literal

from msgspec import Struct

HOUR = 3600.0
DAY = 24 * HOUR

Role = Literal["full", "delta", "list"]
Origin = Literal["named", "found", "harvested"]


class Delivery(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A part of a full export, a delta, or a list of ids to delete. The pages of a harvest are one delivery.

    Times are seconds since 1970. `made` is the date in its name if it is `dated`, and otherwise the file's own time,
    `modified`. `arrived` is when it turned up here, where that can be told.
    """

    name: str
    role: Role
    origin: Origin = "found"
    digest: str = ""
    size: int = 0
    made: float
    dated: bool = False
    modified: float
    arrived: float = 0

    @property
    def order(self) -> tuple[float, float]:
        return self.made, self.modified
