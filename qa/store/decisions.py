"""What cataloguers have decided about patterns. Nothing is erased: a decision is superseded, or marked as undone."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from msgspec import Struct, field
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.language import Text
from qa.store.layout import Layout
from qa.store.manifest import Versioned, editing, read

Choice = Literal["fix", "always", "practice", "leave-out"]
FILE = "decisions.json"
LONGEST_NAME, LONGEST_NOTE = 100, 1000
_FOR_EVER = 2**31 - 1


class Signature(Struct, frozen=True):
    by: str
    when: datetime


def signed(by: str, when: datetime | None = None) -> Signature:
    if not 0 < len(name := " ".join(by.split())) <= LONGEST_NAME:
        raise Area0Error(
            Text("Give your name, in at most {longest_name} characters.").format(longest_name=LONGEST_NAME)
        )
    return Signature(name, (when or datetime.now(UTC)).replace(microsecond=0))


class Ruling(NamedTuple):
    """`side` counts from 0 among the sides that a finding offers."""

    choice: Choice
    side: int = 0


class Subject(Struct, frozen=True, kw_only=True):
    """A pattern as the cataloguer saw it in `run`. It keeps its words, since the pattern goes once it is mended.

    `aliases` are the keys that the pattern has had under later rules, which worded it differently.
    """

    pattern: str
    rule: str
    message: Text
    remedies: tuple[Text, ...]
    run: int
    aliases: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[str, ...]:
        return self.pattern, *self.aliases

    def check(self, rulings: Iterable[Ruling]) -> None:
        """Refuse a fix that is not on offer."""
        for side in (side for choice, side in rulings if choice in ("fix", "always")):
            if not self.remedies:
                raise Area0Error(
                    Text("Pattern {pattern} has no fix that area0 can make: edit its records in the ILS.").format(
                        pattern=self.pattern
                    )
                )
            if not 0 <= side < len(self.remedies):
                raise Area0Error(
                    Text("Pattern {pattern} has no side {side}: it offers {remedies}.").format(
                        pattern=self.pattern, side=side + 1, remedies=len(self.remedies)
                    )
                )


class Decision(Struct, frozen=True, kw_only=True):
    """With an `id` it is about that record alone, and overrides the decision on the pattern."""

    number: int
    subject: Subject
    choice: Choice
    side: int = 0
    id: str = ""
    note: str = ""
    made: Signature
    undone: Signature | None = None

    @property
    def ruling(self) -> Ruling:
        return Ruling(self.choice, self.side)

    @property
    def remedy(self) -> Text | None:
        """The fix to be made, if any."""
        return self.subject.remedies[self.side] if self.choice in ("fix", "always") else None

    @property
    def until(self) -> int | None:
        """The last run whose new findings it fixes. A fix decided once is for the records that had the finding then."""
        return {"fix": self.subject.run, "always": _FOR_EVER}.get(self.choice)


class Decisions(Versioned, kw_only=True):
    decisions: list[Decision] = field(default_factory=list)


class InForce:
    """The latest decision that has not been undone, for each pattern and for each record singled out."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        self.latest = {(key, each.id): each for each in decisions if not each.undone for key in each.subject.keys}
        self.practices = sorted(key for (key, _), each in self.latest.items() if each.choice == "practice")

    def __contains__(self, decision: Decision) -> bool:
        return self.on(decision.subject.keys[-1], decision.id) == decision

    def on(self, pattern: str, id: str = "") -> Decision | None:
        return self.latest.get((pattern, id))

    def governing(self, pattern: str, id: str) -> Decision | None:
        """A practice leaves no finding to decide on."""
        general = self.on(pattern)
        return general if general and general.choice == "practice" else self.on(pattern, id) or general

    def spares(self, pattern: str, id: str) -> bool:
        """Whether the record is to stay as it is, though the fix be safe."""
        decision = self.governing(pattern, id)
        return decision is not None and decision.remedy is None


class Overtaken(Area0Error):
    """Somebody else decided otherwise while this decision was being made."""

    def __init__(self, rival: Decision) -> None:
        super().__init__(
            Text("{by} has decided otherwise meanwhile (decision {number}).").format(
                by=rival.made.by, number=rival.number
            )
        )
        self.rival = rival


def path_of(layout: Layout, run: int | None = None) -> Path:
    """Today's decisions, or those that were in force for a run."""
    return (layout.root if run is None else layout.run(run)) / FILE


def history(layout: Layout, run: int | None = None) -> list[Decision]:
    return read(path_of(layout, run), Decisions).decisions


def decide(
    layout: Layout,
    subject: Subject,
    rulings: Mapping[str, Ruling],
    made: Signature,
    note: str = "",
    seen: int | None = None,
) -> list[Decision]:
    """Record all the rulings or none. They are by record id, with "" for the whole pattern.

    `seen` is the number of the last decision that their author could know of: a later one is never overruled unawares.
    """
    if len(note) > LONGEST_NOTE:
        raise Area0Error(Text("A note has at most {longest_note} characters.").format(longest_note=LONGEST_NOTE))
    subject.check(rulings.values())
    with editing(layout, path_of(layout), Decisions) as document:
        standing, first = InForce(document.decisions), len(document.decisions)
        for id, ruling in rulings.items():
            rival = standing.on(subject.pattern, id)
            if rival and seen is not None and rival.number > seen and rival.ruling != ruling:
                raise Overtaken(rival)
            number = len(document.decisions) + 1
            document.decisions.append(
                Decision(number=number, subject=subject, id=id, note=note.strip(), made=made, **ruling._asdict())
            )
        return document.decisions[first:]


def undo(layout: Layout, number: int, by: Signature) -> Decision:
    """The decision that it superseded, if any, is in force again."""
    if not 0 < number <= len(history(layout)):
        raise Area0Error(Text("There is no decision {number}.").format(number=number))
    with editing(layout, path_of(layout), Decisions) as document:
        decision = document.decisions[number - 1]
        document.decisions[number - 1] = replace(decision, undone=decision.undone or by)
        return document.decisions[number - 1]
