"""How a witness is declared: the fields that it reads, and what it makes of them."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from qa.evidence.inference import infer
from qa.evidence.model import Claim, Flaw, Outcome, Testimony
from qa.marc.record import Field, Format, Record
from qa.marc.settings import DEFAULTS, InputSettings


@dataclass(frozen=True, eq=False)
class Local:
    """What one library adds. Make it once: what has been read is remembered for each.

    `knowledge` is the profile's, on item types and habits. `witnesses` are entry points, and `words` pairs a mark of
    the library's own with a phrase for it. `unheard` names witnesses whose fields need not be read.
    """

    settings: InputSettings = DEFAULTS
    knowledge: Any = None
    witnesses: tuple[str, ...] = ()
    words: tuple[tuple[str, str], ...] = ()
    unheard: tuple[str, ...] = ()


PLAIN = Local()


class Reading(NamedTuple):
    """How one tag is read. `clue` reduces a field to the least that matters, or gives None if it says nothing.

    The rest narrow the field before `clue` gets it. Fields that are alike once narrowed are decoded only once.

    `subfields` are the codes to keep, and `present` those to keep emptied. An `alone` subfield is kept where it is the
    field's only lettered one. `positions` is the stretch of a control field to keep; the rest become blanks.
    With `roughly`, every number above 4 reads as 9.

    Of a repeated field's clues, `once` keeps the distinct ones. Of all the witness's clues that are so marked, `least`
    keeps the one that sorts first.
    """

    clue: Callable[[Field], Any]
    subfields: str = ""
    present: str = ""
    alone: str = ""
    positions: tuple[int, int] | None = None
    roughly: bool = False
    once: bool = False
    least: bool = False


Found = tuple[tuple[str, int, Any], ...]


class Hearing(NamedTuple):
    """What a witness is given. `kind` is MARC 21's Leader/06, `letter` Leader/06 as it stands, `level` Leader/07.

    `found` has the tag, occurrence and clue of each field that gave it one. `claims` are those heard before it.
    """

    found: Found
    kind: str
    letter: str
    level: str
    format: Format
    local: Local
    claims: tuple[Claim, ...]

    def inferred(self) -> Outcome:
        return infer(self.claims, self.kind)


def silent(hearing: Hearing) -> Testimony:
    return Testimony()


@dataclass(frozen=True, eq=False)
class Witness:
    """`reads` gives the reading of each tag, for a format and a MARC 21 Leader/06.

    Those that found a clue, or speak `always`, are heard in their `order`. A `late` one always speaks, after
    accompanying material has been set apart. `of_record` gives a clue from a record that has holdings, tagged `HLD`.
    """

    name: str
    reads: Callable[[Format, str, Local], Mapping[str, Reading]] = lambda format, kind, local: {}
    testify: Callable[[Hearing], Testimony] = silent
    order: int = 50
    late: bool = False
    always: bool = False
    of_record: Callable[[Record, Local], Hashable | None] | None = None


def together(testimonies: Iterable[Testimony]) -> Testimony:
    claims: tuple[Claim, ...] = ()
    flaws: tuple[Flaw, ...] = ()
    for testimony in testimonies:
        claims, flaws = claims + testimony.claims, flaws + testimony.flaws
    return Testimony(claims, flaws)
