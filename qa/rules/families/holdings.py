"""The record against what the library says of its items."""

from collections.abc import Iterator
from typing import NamedTuple

from qa.evidence.deference import at_odds
from qa.evidence.evidence import Evidence
from qa.evidence.knowledge import ItemType
from qa.evidence.marks import known_marks, mark_of
from qa.evidence.model import Claim
from qa.evidence.tables import Meaning
from qa.evidence.votes import COPIES
from qa.evidence.witnesses import item_types
from qa.evidence.witnesses.item_types import Code
from qa.language import Text
from qa.rules.case import Case
from qa.rules.phrases import cite, either, listed, quoted
from qa.rules.rule import Family, Fault
from qa.vocab.terms import fold, name

_MOST_NAMED = 2
_WELL_LEARNT = 20  # records. A meaning learnt from fewer may have missed another use of the code
_LOOSELY_USED = ("dvd", "cd")  # many libraries type every disc so
_DEFINED = Text("The item type {code} in {place} means {means}, but the record says {says}.")
_PRESUMED = Text("The item type {code} in {place} usually means {means}, but the record says {says}.")
_PLAIN = Text("The item type in {place} is {code}, but the record says {says}.")
_CORRECT = Text(
    "Check the item, and correct its type or the record. If {code} means something else in your library, say so under "
    "[item_types] in your profile."
)
_DESCRIBE = Text(
    "Check the item. If it accompanies the resource, describe it in 300 $e; if not, correct its type or move it to "
    "its own record."
)


class _Conflict(NamedTuple):
    """What an item type `means` and the record `says`. It is `of_kind` if RDA's own terms tell the two apart."""

    means: Text
    says: Text
    witnesses: list[Claim]
    of_kind: bool


def _typed(evidence: Evidence) -> list[Claim]:
    """The item types that say something of the material."""
    return [c for c in evidence.claims if c.witness == item_types.NAME and (c.content or c.media)]


FAMILY = Family[Case](
    "holdings",
    Text("Against the items"),
    applies=lambda case: case.evidence.material not in ("kit", "archive") and _typed(case.evidence),
)


def _accounted_for(claim: Claim, evidence: Evidence, beside_others: bool) -> bool:
    """An item may be what accompanies the resource, or a microform or online copy that shares its record."""
    if any(part.accompanying and part.media in claim.media for part in evidence.outcome.components):
        return True
    if claim.content and not set(claim.content) & set(evidence.outcome.codes("content")):
        return False
    online = claim.carrier == ("cr",) and evidence.linked
    return online or (
        beside_others and bool(claim.media) and set(claim.media) <= set(COPIES) and "cd" not in claim.carrier
    )


def _definition(claim: Claim, case: Case) -> ItemType | None:
    knowledge = case.profile.knowledge
    places = (place for place in knowledge.item_types if Code(place, "").spot == claim.spot)
    return next(filter(None, (knowledge.item_type(place, claim.value) for place in places)), None)


def _usual(claim: Claim) -> tuple[Meaning, str] | None:
    return item_types.presumed(Code(f"{claim.spot.tag}${claim.spot.subfield}", claim.value))


def _is_for_copies(claim: Claim, evidence: Evidence) -> bool:
    """A file or a microform may hold anything, whatever those with this type have held so far."""
    return set(claim.media) <= set(COPIES) and not set(claim.media).isdisjoint(evidence.outcome.codes("media"))


def _conflict(claim: Claim, case: Case) -> _Conflict | None:
    evidence, defined = case.evidence, _definition(claim, case)
    usual = None if defined else _usual(claim)
    if aspect := at_odds(claim, evidence.claims, evidence.outcome):
        if aspect == "content" and defined and defined.tally.of and _is_for_copies(claim, evidence):
            return None
        values = evidence.outcome.values(aspect)
        means = usual[0].says if usual else either(name(aspect, code) for code in claim.codes(aspect)[:_MOST_NAMED])
        says = listed([name(aspect, value.code) for value in values] or [Text("otherwise")])
        return _Conflict(means, says, [c for value in values for c in value.support if c.firm], of_kind=True)
    marks = defined.marks if defined else [usual[1]] if usual and usual[1] not in _LOOSELY_USED else []
    if rivals := item_types.rivals(marks, evidence.marks):
        known = known_marks()
        means, says = either(known[m].says for m in marks if m in known), listed([known[m].says for m in rivals])
        return _Conflict(means, says, [c for c in evidence.claims if mark_of(c) in rivals], of_kind=False)
    return None


def _fault(claim: Claim, conflict: _Conflict, defined: ItemType | None, beside_others: bool) -> Fault:
    code = quoted(claim.value)
    wording = _PLAIN if fold(claim.value) in map(fold, conflict.means) else _DEFINED if defined else _PRESUMED
    message = wording.format(code=code, place=claim.spot, means=conflict.means, says=conflict.says)
    remedy = _DESCRIBE if beside_others else _CORRECT.format(code=code)
    trusted = defined and not 0 < defined.tally.of < _WELL_LEARNT and not beside_others
    return Fault(
        claim.spot.tag, message, remedy, cite([claim, *conflict.witnesses]), severity=None if trusted else "info"
    )


@FAMILY.rule(
    "item-type-contradicts-record",
    "warning",
    title=Text("Item type against the record"),
    reason=Text(
        "The item has the wrong type, or hangs on the record of another format. Item types are read where item_types "
        "under [input] or the profile says, here in 942 $c. It is a suggestion only where the profile does not define "
        "the code or has learnt it from few records, or where another item suits the record."
    ),
    clause="MARC 21 Leader/06, 336-338",
    fails=r"""
    =300  \\$a212 pages ;$c24 cm
    =942  \\$cDVD""",
    passes=r"""
    =300  \\$a212 pages ;$c24 cm
    =942  \\$cBK""",
)
def item_type_contradicts_record(case: Case) -> Iterator[Fault]:
    conflicts = {claim: _conflict(claim, case) for claim in _typed(case.evidence)}
    beside_others = None in conflicts.values()
    reported = set()
    for claim, conflict in conflicts.items():
        if not conflict or claim.value in reported:
            continue
        if not (conflict.of_kind and _accounted_for(claim, case.evidence, beside_others)):
            reported.add(claim.value)  # Koha repeats the record's type in each item
            yield _fault(claim, conflict, _definition(claim, case), beside_others)
