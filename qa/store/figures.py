"""The catalogue in numbers, and how a run changed it."""

from msgspec import Struct


class Changes(Struct, frozen=True, kw_only=True):
    """The difference from the run before: records, then findings. `closed` findings left with their record."""

    added: int = 0
    updated: int = 0
    removed: int = 0
    new: int = 0
    fixed: int = 0
    closed: int = 0
    still_open: int = 0


class Figures(Struct, frozen=True, kw_only=True):
    """The whole catalogue as the run left it, after the waivers of that day. `by_rule` counts records."""

    size: int = 0
    by_status: dict[str, int] = {}
    by_vocabulary: dict[str, int] = {}
    by_rule: dict[str, int] = {}
    findings: int = 0
    waived: int = 0
    missed: int = 0
    wrong_filter: int = 0
    misfiled: int = 0
