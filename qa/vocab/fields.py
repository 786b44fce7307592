"""From MARC 21's 336 and 337 to an Area 0 statement, and back. A field is a tag and its (code, value) subfields."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from qa.vocab.crosswalk import content_to_isbd, media_to_isbd
from qa.vocab.parsing import parse_contents, parse_media
from qa.vocab.sources import Vocabulary, list_of, read_source, source_code
from qa.vocab.statement import Content, Edition, Group, Statement
from qa.vocab.terms import code_of, find, find_code, find_uri, fold, label

Subfields = tuple[tuple[str, str], ...]
PlainField = tuple[str, Subfields]


class Pairing(NamedTuple):
    """`paired` is False where several media leave it open which content is on which; each then gets them all."""

    statement: Statement
    paired: bool


class _Side(NamedTuple):
    """What one 336 or 337 says."""

    tag: str
    contents: tuple[Content, ...]
    media: tuple[str, ...]
    materials: str
    link: str


def _values(subfields: Subfields, codes: str) -> list[str]:
    return [value for code, value in subfields if code and code in codes]


def is_provenance_link(code: str, value: str) -> bool:
    """A $8 of type p links to the 883 that says who made the field, not to a partner."""
    return code == "8" and value.strip().endswith("\\p")


def vocabulary_of(tag: str, subfields: Subfields) -> Vocabulary | None:
    """The vocabulary that $2 names or, without $2, that the terms belong to. None for a local or unknown one."""
    if sources := _values(subfields, "2"):
        source = read_source(sources[0])
        return source.vocabulary if source else None
    if rda_keys(tag, subfields):
        return "rda"
    parse = parse_contents if tag == "336" else parse_media
    return "isbd" if any(parse(term).statement.groups for term in _values(subfields, "a")) else None


def rda_keys(tag: str, subfields: Subfields, language: str = "") -> tuple[str, ...]:
    """The RDA terms that a field names: by $a, failing that by $b, failing that by URI."""
    name = list_of(tag, "rda")
    codes = [code for value in _values(subfields, "b") if (code := find_code(name, value))]
    terms = [match.key for value in _values(subfields, "a") if (match := find(name, value, language, codes))]
    linked = [found[1] for value in _values(subfields, "01") if (found := find_uri(value)) and found[0] == name]
    return tuple(dict.fromkeys(terms or codes or linked))


def _side(tag: str, subfields: Subfields, leader_type: str) -> _Side:
    contents: list[Content] = []
    media: list[str] = []
    vocabulary = vocabulary_of(tag, subfields)
    if vocabulary == "isbd":
        for term in _values(subfields, "a"):
            statement = (parse_contents if tag == "336" else parse_media)(term).statement
            contents += statement.contents
            media += statement.media
    elif vocabulary == "rda" and tag == "336":
        contents += filter(None, (content_to_isbd(key, leader_type).value for key in rda_keys(tag, subfields)))
    elif vocabulary == "rda":
        media += filter(None, (media_to_isbd(key).value for key in rda_keys(tag, subfields)))
    materials = next(iter(_values(subfields, "3")), "").strip()
    links = (value.strip() for value in _values(subfields, "8") if not is_provenance_link("8", value))
    link = next((re.split(r"[.\\]", value)[0] for value in links), "")
    return _Side(tag, tuple(contents), tuple(media), materials, link)


def _groups(sides: Iterable[_Side]) -> list[Group]:
    """Every content of these fields on every medium of theirs."""
    sides = list(sides)
    contents = tuple(dict.fromkeys(content for side in sides for content in side.contents))
    materials = {fold(side.materials): side.materials for side in reversed(sides)}
    shared = next(iter(materials.values())) if len(materials) == 1 else ""
    media = dict.fromkeys(medium for side in sides for medium in side.media)
    return [Group(contents, medium, shared) for medium in media or [""] if contents or medium]


def _pair_by(key: Callable[[_Side], str], sides: list[_Side]) -> tuple[list[list[_Side]], list[_Side]]:
    """The sets of fields that share a key and hold both a 336 and a 337, and the fields left over."""
    sets: dict[str, list[_Side]] = {}
    for side in sides:
        sets.setdefault(key(side), []).append(side)
    whole = {name: members for name, members in sets.items() if name and len({s.tag for s in members}) == 2}
    return list(whole.values()), [side for side in sides if key(side) not in whole]


def _pair_by_order(sides: list[_Side]) -> tuple[list[list[_Side]], bool]:
    runs = [list(run) for _, run in groupby(sides, key=lambda side: side.tag)]
    if len(runs) > 2 and len(runs) % 2 == 0 and runs[0][0].tag == "336":
        return [runs[index] + runs[index + 1] for index in range(0, len(runs), 2)], True
    forms, media = ([side for side in sides if side.tag == tag] for tag in ("336", "337"))
    if len({medium for side in media for medium in side.media}) < 2:
        return [sides], True
    if len(forms) == len(media) and all(len(side.media) < 2 for side in media):
        return [list(pair) for pair in zip(forms, media, strict=True)], True
    return [sides], len({content for side in forms for content in side.contents}) < 2


def statement_from_fields(fields: Iterable[PlainField], leader_type: str = "") -> Pairing:
    """The statement that 336s and 337s make, in either vocabulary. They are paired by $8, then $3, then order."""
    sides = [_side(tag, subfields, leader_type) for tag, subfields in fields if tag in ("336", "337")]
    by_link, rest = _pair_by(lambda side: side.link, sides)
    by_materials, rest = _pair_by(lambda side: fold(side.materials), rest)
    sets, paired = by_link + by_materials, True
    if rest:
        by_order, paired = _pair_by_order(rest)
        if sets and len({side.tag for side in rest}) == 1:
            # A 336 or 337 left without a partner goes with all the fields of the other tag.
            partners = [side for side in sides if side.tag != rest[0].tag]
            by_order = [rest + partners]
            paired = len({side.contents or side.media for side in partners}) < 2
        sets += by_order
    sets.sort(key=lambda members: min(sides.index(side) for side in members))
    return Pairing(Statement(tuple(dict.fromkeys(group for members in sets for group in _groups(members)))), paired)


def fields_from_statement(statement: Statement, language: str = "en", edition: Edition = 2011) -> list[PlainField]:
    """One 336 and one 337 for each medium, in tag order: forms that share a medium repeat $a, and $3 names the part.

    Beside other media, an unmediated part gets its 337 in either edition, or the fields could not be paired.
    """
    forms: list[PlainField] = []
    media: list[PlainField] = []
    for group in statement.groups:
        part = (("3", group.materials),) if group.materials else ()
        if group.contents:
            terms = (("a", content.write(language, edition)) for content in group.contents)
            forms.append(("336", (*part, *terms, ("2", source_code("336", "isbd")))))
        if medium := group.media or ("unmediated" if edition == 2009 and len(statement.groups) > 1 else ""):
            term = label("media_type", medium, language)
            media.append(("337", (*part, ("a", term), ("2", source_code("337", "isbd")))))
    return forms + media


@lru_cache(maxsize=1024)
def rda_subfields(tag: str, key: str, language: str = "en") -> Subfields:
    """$a, $b and $2 for an RDA term."""
    name = list_of(tag, "rda")
    code = code_of(name, key)
    return (("a", label(name, key, language)), *((("b", code),) if code else ()), ("2", source_code(tag, "rda")))
