"""What each item type means, going by the 336-338 of the records that have it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from qa.evidence.clues import Clues
from qa.evidence.evidence import Evidence
from qa.evidence.gather import evidence_from
from qa.evidence.knowledge import ItemType, Knowledge, Tally
from qa.evidence.learning.sample import UNSPECIFIED, Alike, Sample
from qa.evidence.marks import known_marks
from qa.evidence.model import ASPECTS, Aspect
from qa.evidence.tables import Meaning
from qa.evidence.votes import COPIES
from qa.evidence.witness import Local
from qa.evidence.witnesses import item_types
from qa.evidence.witnesses.item_types import Code, presumed
from qa.language import verbatim
from qa.vocab.marc_codes import media_of_carrier

FEWEST = 5  # records, for a meaning
_AGREEING = 0.9
_NO_SLIP = 0.02  # a share of records so large is another use of the code, and no mistake
_MOST_USES = 2


class Material(NamedTuple):
    """What a record is beyond doubt: by its own 336-338 if it is `recorded`, and otherwise by sure inference."""

    recorded: bool
    content: tuple[str, ...]
    media: tuple[str, ...]
    carrier: tuple[str, ...]
    marks: frozenset[str]

    def codes(self, aspect: Aspect) -> tuple[str, ...]:
        return self.content if aspect == "content" else self.media if aspect == "media" else self.carrier


_Seen = Mapping[Material, Alike]


class Study(NamedTuple):
    """`records` have the code. `exceptions` are ids of records that its meaning does not suit.

    A meaning is `learnt` from 336-338, or only `suggested` by inference where too few records have those fields.
    A `mixed` code is used for all kinds of material, and an `unclear` one has too few such records to tell.
    """

    code: Code
    records: int
    result: Literal["learnt", "mixed", "suggested", "unclear"]
    meaning: ItemType = ItemType()
    exceptions: tuple[str, ...] = ()

    @property
    def is_adopted(self) -> bool:
        """Whether the profile defines the code. The rest is left to the cataloguer."""
        return self.result in ("learnt", "mixed")


def studies(sample: Sample, aliases: Mapping[str, str], local: Local) -> list[Study]:
    """One for each code that the profile does not yet define, the commonest first."""
    typed = {clues: codes_of(clues, local) for clues in sample}
    unheard = replace(local, knowledge=_meaningless({code for codes in typed.values() for code in codes}))
    totals: Counter[Code] = Counter()
    seen: dict[Code, dict[Material, Alike]] = defaultdict(lambda: defaultdict(Alike))
    for clues, codes in typed.items():
        totals.update(dict.fromkeys(codes, sample[clues].records))
        # Of a book with a disc, each with its own type, the record does not say which is which.
        if alone := [code for code in codes if sum(other.place == code.place for other in codes) == 1]:
            material = _material(evidence_from(clues, aliases, unheard))
            for code in alone if any(map(material.codes, ASPECTS)) else ():
                seen[code][material].add(sample[clues])
    ranked = sorted(totals, key=lambda code: (code.place, -totals[code], code.code))
    return [_study(code, totals[code], seen[code]) for code in ranked if not local.knowledge.item_type(*code)]


def codes_of(clues: Clues, local: Local) -> list[Code]:
    return item_types.codes_in(clues.by_witness().get(item_types.NAME, ()), local)


def _meaningless(codes: set[Code]) -> Knowledge:
    """So that no item type is evidence for its own meaning."""
    places: dict[str, dict[str, ItemType]] = defaultdict(dict)
    for place, code in codes:
        places[place][code] = ItemType()
    return Knowledge(places)


def _material(evidence: Evidence) -> Material:
    values = [evidence.outcome.values(aspect) for aspect in ASPECTS]
    content, media, carrier = (
        tuple(v.code for v in each if (v.origin == "recorded" or v.confidence == "high") and v.code not in UNSPECIFIED)
        for each in values
    )
    recorded = any(value.origin == "recorded" for each in values for value in each)
    return Material(recorded, content, media, carrier, evidence.marks.intersection(known_marks()))


def _count(seen: _Seen, counted: Callable[[Material], object] = lambda _: True) -> int:
    return sum(alike.records for material, alike in seen.items() if counted(material))


def _study(code: Code, records: int, seen: _Seen) -> Study:
    recorded = {material: alike for material, alike in seen.items() if material.recorded}
    taught = _count(recorded) >= FEWEST
    teachers = recorded if taught else seen
    if _count(teachers) < FEWEST:
        return Study(code, records, "unclear")
    usual = presumed(code)
    expected = usual[0] if usual else Meaning(verbatim(""), (), (), (), 0)
    media = _usual(teachers, seen, "media", expected.media)
    if "n" in media and expected.media and set(expected.media) <= set(COPIES).intersection(media):
        media = expected.media  # the rest are copies that hang on the record of the print
    content, carrier = _usual(teachers, seen, "content", expected.content), _usual(teachers, seen, "carrier", ())
    if media and not _is_whole(content, {m: alike for m, alike in seen.items() if _suits(m.media, media)}):
        content = ()
    if not media or set(map(media_of_carrier, carrier)) != set(media):
        carrier = ()
    meant = dict(zip(ASPECTS, (content, media, carrier), strict=True))
    suited, unsuited = Alike(), Alike()
    for material, alike in teachers.items():
        (suited if all(_suits(material.codes(aspect), meant[aspect]) for aspect in ASPECTS) else unsuited).add(alike)
    if not (content or media):
        return Study(code, records, "mixed" if taught else "unclear")
    tally = Tally(suited.records, _count(teachers), tuple(suited.examples))
    meaning = ItemType(content, media, carrier, _marks(seen), tally)
    return Study(code, records, "learnt" if taught else "suggested", meaning, tuple(unsuited.examples))


def _suits(found: Sequence[str], meant: Sequence[str]) -> bool:
    return not (found and meant) or any(code in meant for code in found)


def _is_whole(content: Sequence[str], seen: _Seen) -> bool:
    """Not if the type is for a medium, whatever is on it: most ONLINE items are text, but a dataset is no slip."""
    others = _count(seen, lambda material: not _suits(material.content, content))
    return others < max(2, _NO_SLIP * _count(seen))


def _usual(teachers: _Seen, seen: _Seen, aspect: Aspect, expected: Sequence[str]) -> tuple[str, ...]:
    """The one or two codes that account for the teachers, if they account for the older records too.

    Where the name of the type says what is `expected`, and most records agree, the others are taken for slips.
    """
    total = _count(teachers, lambda material: material.codes(aspect))
    codes: list[str] = []
    while True:
        left: Counter[str] = Counter()
        for material, alike in teachers.items():
            if set(codes).isdisjoint(material.codes(aspect)):
                left.update(dict.fromkeys(material.codes(aspect), alike.records))
        code, count = next(iter(left.most_common(1)), ("", 0))
        if count < max(FEWEST, _NO_SLIP * total):
            break
        codes.append(code)
    for choice in ([code for code in codes if code in expected], codes):
        if 0 < len(choice) <= _MOST_USES and all(_account_for(choice, each, aspect) for each in (teachers, seen)):
            return tuple(choice)
    return ()


def _account_for(codes: Sequence[str], seen: _Seen, aspect: Aspect) -> bool:
    stated = _count(seen, lambda material: material.codes(aspect))
    return _count(seen, lambda material: set(codes) & set(material.codes(aspect))) >= _AGREEING * stated


def _marks(seen: _Seen) -> tuple[str, ...]:
    """A mark goes to every record with the code, so it takes near unanimity."""
    counts: Counter[str] = Counter()
    for material, alike in seen.items():
        counts.update(dict.fromkeys(material.marks, alike.records))
    return tuple(sorted(mark for mark, count in counts.items() if count >= (1 - _NO_SLIP) * _count(seen)))
