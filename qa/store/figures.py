"""The catalogue in numbers, and how a run changed it."""

from msgspec import Struct
from msgspec.structs import force_setattr


class Changes(Struct, frozen=True, kw_only=True):
    """The difference from the run before: records, then findings.

    A finding is `fixed` only by an edit to its record. `closed` findings left with their record, and `retired` ones
    went for another reason: the rules changed, or the export was put right.
    `findable_by_rules` is the part of the change in findable records that new rules, and no edit, account for.
    """

    added: int = 0
    updated: int = 0
    removed: int = 0
    new: int = 0
    fixed: int = 0
    closed: int = 0
    still_open: int = 0
    retired: int = 0
    findable_by_rules: int = 0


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
    findable: int = 0

    def __post_init__(self) -> None:
        force_setattr(self, "findable", self.size - self.misfiled)  # so that summaries of format 1 have it too

    @property
    def by_filing(self) -> dict[str, int]:
        """The records by how they are misfiled. One can be both `missed` and `wrong`."""
        return {"none": self.findable, "missed": self.missed, "wrong": self.wrong_filter}

    def export_faults(self) -> dict[str, int]:
        """The records under each rule that only the systems librarian can satisfy, the commonest first."""
        from qa.rules.registry import concern_of

        commonest = sorted(self.by_rule.items(), key=lambda item: -item[1])
        return {rule: records for rule, records in commonest if concern_of(rule) == "export"}
