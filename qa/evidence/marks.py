"""Marks: what a record says more finely than RDA's codes can, such as Blu-ray, large print or PlayStation 5.

A mark is a claim of its own, or follows from another claim's code. data/marks.tsv lists them.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from qa.evidence.model import Claim, Spot, Witness
from qa.evidence.tables import DATA, rows
from qa.evidence.words import units
from qa.language import Text, verbatim

STATED = 2  # the weight of a field that describes this very item; a heading or a stray note only mentions it
RIVAL_FAMILIES = ("video-disc", "video-tape", "audio-disc")
# 007 has one code for all of these.
_CODED_AS = {"uhd-blu-ray": "blu-ray", "blu-ray-3d": "blu-ray", "sacd": "cd", "dvd-audio": "cd", "minidisc": "cd"}
_MAKERS = ("playstation", "xbox")  # the name of the first console is that of the whole line too


class Mark(NamedTuple):
    """One carrier cannot bear two marks of a rival `family`. `suggests` gives a unit for some values of Leader/06."""

    says: Text
    family: str = ""
    suggests: tuple[tuple[str, str], ...] = ()
    weight: float = 0


class Clash(NamedTuple):
    """Codes and words that name different marks of one family."""

    coded: tuple[Claim, ...]
    stated: tuple[Claim, ...]


@cache
def _rows() -> list[dict[str, str]]:
    return rows(DATA / "marks.tsv")


@cache
def known_marks() -> dict[str, Mark]:
    return {
        row["mark"]: Mark(
            Text(row["en"], context="marks"),
            row["family"],
            tuple(pair.partition(":")[::2] for pair in row["suggests"].split()),
            float(row["weight"] or 0),
        )
        for row in _rows()
    }


@cache
def _coded() -> dict[tuple[str, str], str]:
    return {key.partition(":")[::2]: row["mark"] for row in _rows() for key in row["coded"].split()}


def mark_for(topic: str, code: str) -> str:
    """The mark that a code stands for under a claim's topic or tag, or ""."""
    return _coded().get((topic, code), "")


def code_for(topic: str, mark: str) -> str:
    """The code for a mark under a topic, or "" unless there is just one."""
    codes = [code for (under, code), marked in _coded().items() if (under, marked) == (topic, mark)]
    return codes[0] if len(codes) == 1 else ""


def mark_claim(witness: Witness, spot: Spot, mark: str, weight: float = 1, kind: str = "") -> Claim:
    """Given Leader/06 as `kind`, the claim also hints at the carrier or content that the mark suggests."""
    known = known_marks().get(mark) or Mark(verbatim(mark))
    claim = Claim(witness, "mark" if weight >= STATED else "mention", spot, mark, known.says, firm=False, weight=weight)
    for kinds, unit in known.suggests:
        if kind and kind in kinds:
            _, content, media, carrier, _ = units()[unit].meaning
            return claim._replace(content=content, media=media, carrier=carrier, weight=known.weight)
    return claim


def mark_of(claim: Claim) -> str:
    """A malformed field's codes may have shifted, and so mark nothing."""
    if claim.topic in ("mark", "mention"):
        return claim.value if claim.weight else ""
    if claim.witness == "006" or (claim.witness in ("007", "008") and not claim.firm):
        return ""
    return mark_for(claim.topic, claim.value) or mark_for(claim.spot.tag, claim.value)


def family_of(mark: str) -> str:
    return known.family if (known := known_marks().get(mark)) else ""


def _marked(claims: Iterable[Claim]) -> list[tuple[str, Claim]]:
    """A second disc of the same family is the same work again, though it stands in 300 $e."""
    marked = [(mark, claim) for claim in claims if (mark := mark_of(claim))]
    return [(mark, claim) for mark, claim in marked if not claim.accompanying or family_of(mark) in RIVAL_FAMILIES]


def clashes(claims: Sequence[Claim]) -> list[Clash]:
    """Where no code suits any of the words. One that does is enough: the others may be for a second disc."""
    if not any(claim.topic == "mark" for claim in claims):
        return []
    found = []
    marked = _marked(claims)
    if not any(mark == "large-disc" and claim.topic == "mark" for mark, claim in marked):
        marked = [("cd" if (mark, c.topic) == ("small-disc", "mark") else mark, c) for mark, c in marked]
    marked = [(mark, claim) for mark, claim in marked if family_of(mark) in RIVAL_FAMILIES]
    for family in dict.fromkeys(family_of(mark) for mark, _ in marked):
        coded = {claim: mark for mark, claim in marked if family_of(mark) == family and claim.witness == "007"}
        stated = {claim: mark for mark, claim in marked if family_of(mark) == family and claim.topic == "mark"}
        own = [claim for claim in stated if not claim.accompanying]
        if coded and own and {coded_as(mark) for mark in stated.values()}.isdisjoint(coded.values()):
            found.append(Clash(tuple(coded), tuple(own)))
    return found


def coded_as(mark: str) -> str:
    return "cd" if mark == "small-disc" else _CODED_AS.get(mark, mark)


def settled(claims: Sequence[Claim]) -> frozenset[str]:
    """The marks to believe, and their families. Among rivals, words outrank codes, and codes a mere mention."""
    if not (marked := _marked(claims)):
        return frozenset()
    fields = {claim.spot[:2] for clash in clashes(claims) for claim in clash.coded}
    outvoted = {claim for _, claim in marked if claim.spot[:2] in fields}
    stated = {mark for mark, claim in marked if claim.topic == "mark"}
    refined = {coded_as(mark) for mark, _ in marked if mark in _CODED_AS}
    sure = stated | {mark for mark, c in marked if c.topic != "mention" and c not in outvoted and mark not in refined}
    spoken_for = {family_of(mark) for mark, claim in marked if claim.topic != "mention" and not claim.accompanying}
    coded = {mark for mark, claim in marked if claim.witness == "007" and claim not in outvoted}
    marks = sure | {
        mark
        for mark, claim in marked
        if claim.topic == "mention"
        and mark not in refined
        and (
            not family_of(mark) or family_of(mark) not in spoken_for or (mark in _CODED_AS and coded_as(mark) in coded)
        )
    }
    marks -= {maker for maker in _MAKERS if any(mark.startswith(f"{maker}-") for mark in marks)}
    return frozenset(marks | {family_of(mark) for mark in marks} - {""})
