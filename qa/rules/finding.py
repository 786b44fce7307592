"""What a rule tells the cataloguer."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from qa.evidence.model import Spot
from qa.language import Lang, Text, replaced
from qa.marc.edits import Edit

Severity = Literal["error", "warning", "info"]
SEVERITY_NAMES: dict[Severity, Text] = {
    "error": Text("error"),
    "warning": Text("warning"),
    "info": Text("info"),
}
_RANK = {severity: rank for rank, severity in enumerate(get_args(Severity))}


def severity_width(lang: Lang) -> int:
    """The width of a column of severities."""
    return max(len(name.say(lang)) for name in SEVERITY_NAMES.values())


class Citation(NamedTuple):
    """A place in the record that a finding rests on, and what it says there."""

    tag: str
    says: Text
    occurrence: int = 0
    subfield: str = ""
    position: int | None = None
    length: int = 1

    @classmethod
    def at(cls, spot: Spot, says: Text) -> "Citation":
        return cls(spot.tag, says, spot.occurrence, spot.subfield, spot.position, spot.length)

    @property
    def source(self) -> str:
        """As cataloguers name it: `Leader/06`, `007/00-01`, `336 $a`."""
        return str(Spot(self.tag, self.occurrence, self.subfield, self.position, self.length))

    @property
    def place(self) -> Text:
        """`source` in each language."""
        return replaced(self.source, "Leader", Text("Leader", context="before a position, as in Leader/06"))


class Side(NamedTuple):
    """One way to end a disagreement in which either field could be right."""

    remedy: Text
    edits: tuple[Edit, ...]


@dataclass(frozen=True, slots=True)
class Finding:
    """Findings that are equal have the same cause and fix, and form one pattern on the dashboard.

    `remedy` is the corrected field, or an instruction where no field can be proposed; `edits` carry it out.
    A `safe` finding's edits need no cataloguer's judgement. Where either of two fields could be right, `sides` has
    the fix for each, and the first has the finding's own edits.
    """

    rule: str
    severity: Severity
    tag: str
    text: Text
    remedy: Text
    clause: str = ""
    witnesses: tuple[Citation, ...] = ()
    edits: tuple[Edit, ...] = ()
    safe: bool = False
    sides: tuple[Side, ...] = ()

    @property
    def message(self) -> str:
        return self.text.en

    @property
    def fix(self) -> str:
        return self.remedy.en

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        return {
            "rule": self.rule,
            "severity": self.severity,
            "tag": self.tag,
            "message": self.text.say(lang),
            "fix": self.remedy.say(lang),
            "safe": self.safe,
            "clause": self.clause,
            "witnesses": [{"source": cited.source, "says": cited.says.say(lang)} for cited in self.witnesses],
        }


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: _RANK[finding.severity]))
