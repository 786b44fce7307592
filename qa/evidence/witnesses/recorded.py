"""336, 337 and 338, in RDA's terms or in Area 0's."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache

from qa.evidence.model import Aspect, Recorded
from qa.evidence.witness import Local, Reading, Witness
from qa.marc.record import Field, Format
from qa.vocab.crosswalk import content_to_isbd, content_to_rda, media_to_rda
from qa.vocab.fields import rda_keys, vocabulary_of
from qa.vocab.parsing import parse_contents, parse_media
from qa.vocab.statement import Content
from qa.vocab.terms import code_of, find_code, fold, label

_ASPECTS: dict[str, Aspect] = {"336": "content", "337": "media", "338": "carrier"}
TAGS = tuple(_ASPECTS)


def unaliased(field: Field, aliases: Mapping[str, str]) -> Field:
    """The field with a library's own words replaced by the terms that they stand for."""
    standard = {fold(word): term for word, term in aliases.items()}
    aspect = _ASPECTS.get(field.tag)

    def term(text: str) -> str:
        text = standard.get(fold(text), text)
        return (
            label(aspect, code) if aspect and text in standard.values() and (code := find_code(aspect, text)) else text
        )

    return field._replace(subfields=tuple((c, term(text) if c == "a" else text) for c, text in field.subfields))


def in_area0(
    field: Field, occurrence: int, aspect: Aspect, group: str, forms: Iterable[Content], media_types: Iterable[str]
) -> Recorded:
    """A field in Area 0's terms, with the RDA codes that they stand for."""
    forms, media_types = tuple(forms), tuple(media_types)
    if aspect == "content":
        codes = [code_of("content", content_to_rda(form).value) for form in forms]
    else:
        codes = [media_to_rda(term).value for term in media_types]
    return Recorded(
        field, occurrence, aspect, "isbd", tuple(dict.fromkeys(filter(None, codes))), group, (), forms, media_types
    )


def in_rda(field: Field, occurrence: int, aspect: Aspect, group: str, keys: tuple[str, ...]) -> Recorded:
    """A field in RDA's terms. One that has no MARC code is "other", but keeps its Area 0 form."""
    uncoded = (content_to_isbd(key).value for key in keys if not code_of(aspect, key))
    codes = tuple(dict.fromkeys(code_of(aspect, key) or "xxx" for key in keys))
    return Recorded(field, occurrence, aspect, "rda", codes, group, forms=tuple(filter(None, uncoded)))


@lru_cache(maxsize=4096)
def understand(field: Field, occurrence: int, language: str) -> Recorded:
    """$2 picks the vocabulary; where the terms are not in it, the other is tried, so that the facets lose nothing."""
    aspect = _ASPECTS[field.tag]
    link = field.first("8").replace("\\", ".").partition(".")[0].strip()
    group = f"${link}" if link else fold(field.first("3"))
    vocabulary = vocabulary_of(field.tag, field.subfields)
    keys = rda_keys(field.tag, field.subfields, language)
    if aspect != "carrier" and (vocabulary == "isbd" or not keys):
        parse = parse_contents if aspect == "content" else parse_media
        parsed = [parse(term, language) for term in field.values("a")]
        statements = [each.statement for each in parsed if vocabulary == "isbd" or each.understood]
        forms = [form for statement in statements for form in statement.contents]
        media_types = [term for statement in statements for term in statement.media]
        if forms if aspect == "content" else media_types:
            return in_area0(field, occurrence, aspect, group, forms, media_types)
    coded = tuple(filter(None, (find_code(aspect, code) for code in field.values("b"))))
    rivals = () if set(coded) & set(keys) else coded
    return in_rda(field, occurrence, aspect, group, keys)._replace(vocabulary=vocabulary or "other", rivals=rivals)


@lru_cache(maxsize=1024)
def understood(fields: tuple[Field, ...], language: str, aliases: tuple[tuple[str, str], ...]) -> tuple[Recorded, ...]:
    found: list[Recorded] = []
    before: Counter[str] = Counter()
    for field in fields:
        standard = unaliased(field, dict(aliases)) if aliases else field
        found.append(understand(standard, before[field.tag], language)._replace(field=field))
        before[field.tag] += 1
    return tuple(found)


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    return dict.fromkeys(TAGS, Reading(lambda field: field)) if format == "marc21" else {}


# It makes no claim: the fields are weighed against the claims of all the others.
WITNESS = Witness("recorded", _reads)
