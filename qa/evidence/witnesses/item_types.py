"""Item types, where the settings or the profile say that they stand: Koha's 942 $c, Symphony's 949 $t and the like.

A code means what the profile says. Failing that, a system's stock code or a plain word such as `DVD` is presumed to
mean what it usually does, and the claim says that it is presumed.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

from qa.evidence.deference import at_odds, deferring
from qa.evidence.knowledge import ItemType
from qa.evidence.marks import RIVAL_FAMILIES, coded_as, family_of, mark_claim, settled
from qa.evidence.model import Claim, Outcome, Spot, Testimony
from qa.evidence.tables import DATA, Meaning, meaning_in, rows
from qa.evidence.witness import Hearing, Local, Reading, Witness
from qa.language import Text, figure
from qa.marc.markers import Marker
from qa.marc.record import Field, Format, Record
from qa.vocab.terms import fold

NAME = "item-type"
_DEFINED = 3  # the weight of a code that the profile defines
_DELIBERATE = 2  # "book" weighs less: it is what an item gets when nobody chooses
_LONGEST = 40
_UNKNOWN = Text('item type "{code}", whose meaning is not known: area0 learn can find it')
_PRESUMED = Text('item type "{code}", presumed to mean {meaning}, as the profile does not define it')
_BY_HAND = Text('item type "{code}", as the profile defines it')
_LEARNT = Text('item type "{code}", as the profile has learnt it from {records} of {of} records')


class Code(NamedTuple):
    """An item type, in upper case, and the place where it stands."""

    place: str
    code: str

    @property
    def spot(self) -> Spot:
        marker = Marker.parse(self.place)
        return Spot(marker.tag, subfield=marker.code)


@lru_cache(maxsize=64)
def places(local: Local) -> tuple[Marker, ...]:
    named = (*local.settings.item_types, *(local.knowledge.item_types if local.knowledge else ()))
    return tuple(dict.fromkeys(map(Marker.parse, named)))


def codes_in(found: Iterable[tuple[str, int, Any]], local: Local) -> list[Code]:
    """The distinct item types among this witness's clues, in the library's places: the learner looks in others too."""
    own = set(map(str, places(local)))
    return sorted({code for _, _, clue in found for code in clue if code.place in own})


@cache
def _usual() -> dict[tuple[str, str], tuple[Meaning, str]]:
    return {
        (place, fold(code)): (meaning_in(row, "item_types"), row["mark"])
        for row in rows(DATA / "item_types.tsv")
        for place in row["place"].split() or [""]
        for code in row["codes"].split()
    }


def presumed(code: Code) -> tuple[Meaning, str] | None:
    """The usual meaning, and its mark. Only a whole code counts: `DVD-PLAYER` is no DVD."""
    word = fold(code.code)
    return _usual().get((code.place, word)) or _usual().get(("", word))


def _clue(markers: Sequence[Marker], field: Field) -> tuple[Code, ...] | None:
    mine = (marker for marker in markers if marker.tag == field.tag)
    return tuple(Code(str(m), text[:_LONGEST].strip().upper()) for m in mine for text in m.texts_in(field)) or None


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    markers = places(local)
    return {
        tag: Reading(partial(_clue, markers), "".join(m.code for m in markers if m.tag == tag), once=True)
        for tag in {marker.tag for marker in markers}
    }


def _in_holdings(record: Record, local: Local) -> tuple[Code, ...] | None:
    markers = places(local)
    fields = (field for holdings in record.holdings for m in markers for field in holdings.fields(m.tag))
    return tuple(sorted({code for field in fields for code in _clue(markers, field) or ()})) or None


def _defined(code: str, item_type: ItemType) -> Meaning:
    content, media, carrier, _, (records, of, _) = item_type
    says = (_LEARNT if records else _BY_HAND).format(code=code, records=figure(records), of=figure(of))
    return Meaning(says, content, media, carrier, _DEFINED if content or media else 0)


def _meaning(code: Code, local: Local) -> tuple[Meaning, Sequence[str], str]:
    """With its marks, and how it is known."""
    if local.knowledge and (item_type := local.knowledge.item_type(*code)):
        return _defined(code.code, item_type), item_type.marks, "defined"
    if usual := presumed(code):
        meaning, mark = usual
        return meaning._replace(says=_PRESUMED.format(code=code.code, meaning=meaning.says)), mark.split(), "presumed"
    return Meaning(_UNKNOWN.format(code=code.code), (), (), (), 0), (), "unknown"


def _mark(mark: str, spot: Spot, own: frozenset[str]) -> Claim:
    """It has no vote where the record has settled on a rival, or on a finer kind of it."""
    family = family_of(mark)
    return mark_claim(NAME, spot, mark, weight=0 if family and family in own and mark not in own else 1)


def rivals(marks: Sequence[str], own: frozenset[str]) -> list[str]:
    """The record's marks that leave room for none of an item type's: a DVD, where the item is typed as a Blu-ray."""
    families = set(map(family_of, marks)).intersection(RIVAL_FAMILIES)
    found = sorted(mark for mark in own if family_of(mark) in families)
    return found if set(map(coded_as, found)).isdisjoint(map(coded_as, marks)) else []


def _claims(codes: Sequence[Code], heard: Hearing, inferred: Outcome) -> Iterator[Claim]:
    said = []
    for code in codes:
        meaning, marks, known = _meaning(code, heard.local)
        claim = meaning.claim(NAME, known, code.spot, code.code, firm=False)
        said.append((claim, marks, at_odds(claim, heard.claims, inferred)))
    # Beside an item that suits the record, an odd one is likely to be what accompanies it, or another version.
    suited = any(claim.weight and not odd for claim, _, odd in said)
    for claim, marks, odd in said:
        if not odd:
            yield deferring(claim, heard.claims, inferred)
            yield from (_mark(mark, claim.spot, settled(heard.claims)) for mark in marks)
        elif claim.weight >= _DELIBERATE and not suited:
            yield claim._replace(topic="doubt", weight=0)
        else:
            yield claim._replace(weight=0)


def _testify(heard: Hearing) -> Testimony:
    if not heard.found:
        return Testimony()
    return Testimony(tuple(_claims(codes_in(heard.found, heard.local), heard, heard.inferred())))


WITNESS = Witness(NAME, _reads, _testify, order=70, late=True, of_record=_in_holdings)
