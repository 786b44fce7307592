"""How a rule is declared. Its id, reason, clause and examples stand beside its test, and make its manual page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from qa.language import Text
from qa.marc.edits import Edit
from qa.marc.record import Format, Record
from qa.rules.finding import SEVERITY_NAMES, Citation, Finding, Severity, Side

Subject = TypeVar("Subject")

# Whom a fault concerns: it misleads patrons, it is the cataloguer's tidying, or the export made it.
Concern = Literal["patrons", "cataloguer", "export"]
CONCERN_NAMES: dict[Concern, Text] = {
    "patrons": Text("patrons"),
    "cataloguer": Text("cataloguer"),
    "export": Text("export"),
}


class Fault(NamedTuple):
    """What a rule's test yields. `severity` is given only where this case is less certain than the rule's usual one."""

    tag: str
    message: Text
    remedy: Text
    witnesses: tuple[Citation, ...] = ()
    edits: tuple[Edit, ...] = ()
    safe: bool = False
    severity: Severity | None = None


class _TwoSided(Fault):
    sides: tuple[Side, ...]


def two_sided(fault: Fault, remedy: Text, other: Side) -> Fault:
    """The fault, where `other` may be right instead. `remedy` words the fault's own edits alone."""
    if not (fault.edits and other.edits):
        return fault
    offered = _TwoSided(*fault._replace(safe=False))
    offered.sides = (Side(remedy, fault.edits), other)
    return offered


Test = Callable[[Subject], Iterable[Fault]]


@dataclass(frozen=True, slots=True)
class Rule(Generic[Subject]):
    """`fails` and `passes` are records in MarcEdit lines, judged under `profile`; without `=LDR` they are books."""

    id: str
    severity: Severity
    title: Text
    reason: Text
    clause: str
    fails: str
    passes: str
    profile: str
    test: Test[Subject]
    concerns: Concern = "cataloguer"

    def finding(self, fault: Fault, severity: Severity | None = None) -> Finding:
        """`severity` is the profile's, which overrides the fault's and the rule's."""
        if not (isinstance(fault.message, Text) and isinstance(fault.remedy, Text)):
            raise TypeError(f"{self.id}: a fault's message and remedy are Text(en, es)")
        return Finding(
            self.id,
            severity or fault.severity or self.severity,
            fault.tag,
            fault.message,
            fault.remedy,
            self.clause,
            fault.witnesses,
            fault.edits,
            fault.safe,
            fault.sides if isinstance(fault, _TwoSided) else (),
        )


@dataclass(frozen=True, eq=False)
class Family(Generic[Subject]):
    """Rules on one matter, run in order on whatever the family `applies` to. `format` is that of their examples.

    `concerns` holds for each rule that does not say otherwise.
    """

    name: str
    title: Text
    format: Format = field(default="marc21", kw_only=True)
    applies: Callable[[Subject], object] = field(default=lambda subject: True, kw_only=True)
    concerns: Concern = field(default="cataloguer", kw_only=True)
    rules: list[Rule[Subject]] = field(default_factory=list, init=False)

    def rule(
        self,
        id: str,
        severity: Severity,
        *,
        title: Text,
        reason: Text,
        clause: str,
        fails: str = "",
        passes: str = "",
        profile: str = "auto",
        concerns: Concern | None = None,
    ) -> Callable[[Test[Subject]], Test[Subject]]:
        if severity not in SEVERITY_NAMES or not (isinstance(title, Text) and isinstance(reason, Text)):
            raise ValueError(f"{id}: the severity is error, warning or info, and title and reason are Text(en, es)")
        if (whom := concerns or self.concerns) not in CONCERN_NAMES:
            raise ValueError(f"{id}: a rule concerns patrons, cataloguer or export")

        def declare(test: Test[Subject]) -> Test[Subject]:
            examples = _lines(fails), _lines(passes)
            self.rules.append(Rule(id, severity, title, reason, clause, *examples, profile, test, whom))
            return test

        return declare


class Pack(Family[Record]):
    """Rules that read the whole record. A pack runs when it is chosen, and only on the records that it `applies` to."""


def _lines(example: str) -> str:
    return "\n".join(line.strip() for line in example.strip().splitlines())
