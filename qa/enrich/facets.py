"""Facets in both vocabularies, whichever the record uses."""

from collections.abc import Iterable
from functools import lru_cache

from qa.enrich.formats import Filing, filing_of
from qa.enrich.result import Facets, Part
from qa.evidence.evidence import Evidence
from qa.evidence.model import ASPECTS, Component
from qa.evidence.pairing import pair
from qa.evidence.witnesses.leader import as_marc21
from qa.rules.format_rows import FormatRow
from qa.vocab.crosswalk import content_to_isbd, media_to_isbd
from qa.vocab.statement import Content, Group, Statement

_Codes = tuple[str, ...]
_worded = lru_cache(maxsize=512)(Statement.text)


def facets_of(evidence: Evidence, own: tuple[FormatRow, ...] = ()) -> Facets:
    """`own` are the rows that a library adds to the formats table."""
    outcome = evidence.outcome
    codes = tuple(outcome.codes(aspect) for aspect in ASPECTS)
    return _facets(codes, outcome.components, as_marc21(evidence.kind, evidence.format), filing_of(evidence, own))


def recorded_facets(evidence: Evidence) -> Facets:
    """What an indexer that trusts 336-338 would give."""
    codes = content, media, carrier = tuple(evidence.recorded_codes(aspect) for aspect in ASPECTS)
    components = tuple(pair(evidence.recorded, content, media, carrier))
    return _facets(codes, components, as_marc21(evidence.kind, evidence.format), Filing())


def _distinct(values: Iterable[str]) -> _Codes:
    return tuple(dict.fromkeys(filter(None, values)))


@lru_cache(maxsize=2048)
def _facets(codes: tuple[_Codes, ...], components: tuple[Component, ...], kind: str, filing: Filing) -> Facets:
    parts, own = [], []
    groups: dict[str, dict[Content, None]] = {}
    for component in components:
        form = component.form or content_to_isbd(component.content, kind).value
        media_type = component.media_type or media_to_isbd(component.media).value
        name, qualifiers = form.ordered() if form else ("", ())
        parts.append(Part(component.content, component.media, component.carrier, name, qualifiers, media_type))
        if not component.accompanying:
            own.append(parts[-1])
            if form:
                groups.setdefault(media_type, {})[Content(name, qualifiers)] = None
    return Facets(
        content=codes[0],
        media=codes[1],
        carrier=codes[2],
        content_form=_distinct(part.content_form for part in own),
        qualification=_distinct(qualifier for part in own for qualifier in part.qualification),
        media_type=_distinct(part.media_type for part in own),
        parts=tuple(dict.fromkeys(parts)),
        statement=_worded(Statement(tuple(Group(tuple(forms), media) for media, forms in groups.items()))),
        **filing._asdict(),
    )
