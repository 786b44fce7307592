"""A library's habits: what its cataloguers record where the other witnesses leave a value in doubt."""

from collections.abc import Iterator, Sequence

from qa.evidence.deference import ruled_out
from qa.evidence.knowledge import Fact, Habit
from qa.evidence.model import ASPECTS, LOCAL_WITNESSES, Aspect, Claim, Outcome, Spot, Testimony
from qa.evidence.votes import stance
from qa.evidence.witness import Hearing, Witness
from qa.language import Text, figure
from qa.vocab.marc_codes import media_of_carrier

NAME = "habit"
_DECISIVE = 50  # it is heard only where nothing firm stands against it, and there it settles the matter
_BY_HAND = Text("habit {number} of the profile, for {facts}")
_LEARNT = Text("habit {number} of the profile, for {facts}: so recorded in {records} of {of} records")
_EXAMPLES = Text("{habit}, such as {examples}")


def fact(claim: Claim) -> Fact:
    return str(claim.spot), claim.value.replace(" ", "#") if not claim.value.strip() else claim.value.strip()


def facts(claims: Sequence[Claim]) -> frozenset[Fact]:
    """What a habit may depend on. Accompanying material is no part of it."""
    return frozenset(fact(claim) for claim in claims if claim.value and not claim.accompanying)


def leaning(inferred: Outcome, aspect: Aspect) -> str:
    return next(iter(inferred.codes(aspect)), "")


def is_open(aspect: Aspect, code: str, claims: Sequence[Claim], inferred: Outcome) -> bool:
    """Whether a habit may choose this code. What the library says of this very item comes before its habits."""
    if inferred.confidence_in(aspect) == "high" or ruled_out(aspect, code, claims, inferred):
        return False
    of_item = {stance(claim, aspect, code) for claim in claims if claim.witness in LOCAL_WITNESSES and claim.weight}
    return True in of_item or False not in of_item


def _claim(number: int, habit: Habit) -> Claim:
    records, of, examples = habit.tally
    shown = ", ".join(f"{place} {value}" for place, value in habit.when)
    says = (_LEARNT if records else _BY_HAND).format(number=number, facts=shown, records=figure(records), of=figure(of))
    if examples:
        says = _EXAMPLES.format(habit=says, examples=", ".join(examples))
    claim = Claim(NAME, habit.aspect, Spot("habit"), str(number), says, firm=False, weight=_DECISIVE)
    if habit.aspect == "carrier":
        return claim._replace(media=(media_of_carrier(habit.code),), carrier=(habit.code,))
    return claim._replace(content=(habit.code,)) if habit.aspect == "content" else claim._replace(media=(habit.code,))


def _claims(habits: Sequence[Habit], heard: Hearing) -> Iterator[Claim]:
    shown, inferred = facts(heard.claims), heard.inferred()
    for aspect in ASPECTS:
        for number, habit in enumerate(habits, 1):
            fits = habit.aspect == aspect and habit.instead_of in (None, leaning(inferred, aspect))
            if fits and shown.issuperset(habit.when) and is_open(aspect, habit.code, heard.claims, inferred):
                yield _claim(number, habit)
                break


def _testify(heard: Hearing) -> Testimony:
    knowledge = heard.local.knowledge
    return Testimony(tuple(_claims(knowledge.habits, heard))) if knowledge and knowledge.habits else Testimony()


WITNESS = Witness(NAME, testify=_testify, order=79, late=True)
