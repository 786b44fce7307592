"""Which content is on which medium. A book with a music CD has text and audio, but no text on audio."""

from collections.abc import Sequence
from functools import lru_cache

from qa.evidence.model import Component, Recorded
from qa.evidence.tables import carried_by
from qa.vocab.crosswalk import content_to_isbd, content_to_rda, media_to_rda
from qa.vocab.fields import statement_from_fields
from qa.vocab.marc_codes import media_of_carrier
from qa.vocab.statement import Content
from qa.vocab.terms import code_of, keys

_Pair = tuple[str, str]
_Codes = tuple[str, ...]


def pair(
    recorded: Sequence[Recorded],
    contents: Sequence[str],
    media: Sequence[str],
    carriers: Sequence[str],
    lead: str = "",
    main: str = "",
) -> list[Component]:
    """The components, the `lead` content on the `main` medium first. The record's own pairing is followed."""
    return list(_paired(tuple(recorded), tuple(contents), tuple(media), tuple(carriers), lead, main))


@lru_cache(maxsize=1024)
def _paired(
    recorded: tuple[Recorded, ...], contents: _Codes, media: _Codes, carriers: _Codes, lead: str, main: str
) -> list[Component]:
    pairs = [p for p in _stated_pairs(recorded) if p[0] in contents and p[1] in media] if len(media) > 1 else []
    loose = [content for content in contents if all(content != paired for paired, _ in pairs)]
    free = [medium for medium in media if all(medium != paired for _, paired in pairs)]
    pairs += _natural_pairs(loose, free or media, (lead, main))
    for medium in media:
        if all(medium != paired for _, paired in pairs):
            pairs += [(content, medium) for content in contents if content in carried_by(medium)] or [("", medium)]
    pairs.sort(key=lambda p: (p[0] != lead, p[1] != main) if (lead, main) in pairs else (p[1] != main, p[0] != lead))
    forms = _own_forms(recorded, contents)
    multiple = any("multiple media" in field.media_types for field in recorded)
    found = [
        Component(
            content,
            medium,
            tuple(carrier for carrier in carriers if media_of_carrier(carrier) == medium or len(media) < 2),
            form=form,
            media_type="multiple media" if multiple and medium == "x" else "",
        )
        for content, medium in dict.fromkeys(pairs)
        for form in forms.get(content) or [None]
    ]
    stray = tuple(carrier for carrier in carriers if all(carrier not in part.carrier for part in found))
    return [*found, Component("", "", stray)] if stray else found


def _stated_pairs(recorded: Sequence[Recorded]) -> list[_Pair]:
    """By $3, $8 or $6; Area 0's 336 and 337 also by their order."""
    sides = [field for field in recorded if field.aspect != "carrier"]
    if all(field.vocabulary == "isbd" and field.field.tag in ("336", "337") for field in sides):
        statement, paired = statement_from_fields((field.field.tag, field.field.subfields) for field in sides)
        groups = statement.groups if paired else ()
        return [(content_to_rda(c).value, media_to_rda(group.media).value) for group in groups for c in group.contents]
    pairs = []
    for group in dict.fromkeys(field.group for field in sides if field.group):
        contents, media = (
            [code for field in sides if (field.group, field.aspect) == (group, aspect) for code in field.codes]
            for aspect in ("content", "media")
        )
        pairs += _natural_pairs(list(dict.fromkeys(contents)), list(dict.fromkeys(media))) if media else []
    return pairs


def _natural_pairs(contents: Sequence[str], media: Sequence[str], first: _Pair = ("", "")) -> list[_Pair]:
    """Each content on the media that can carry it, leaving a medium to the contents that have no other."""
    able = {content: [medium for medium in media if content in carried_by(medium)] for content in contents}
    needed = {choices[0] for choices in able.values() if len(choices) == 1}
    pairs = []
    for content, choices in able.items():
        kept = [m for m in choices if m not in needed or (content, m) == first or m == first[1] == "n"]
        if "n" in choices:  # a printed picture is not also a video
            kept = [medium for medium in kept if medium != "v"]
        if "s" in choices:  # nor is recorded sound
            kept = [medium for medium in kept if medium not in ("v", "g")] or ["s"]
        pairs += [(content, medium) for medium in kept or choices[:1] or (media[:1] if len(media) == 1 else ()) or [""]]
    return pairs


def codes_of_form(form: str) -> list[str]:
    """The RDA content types that Area 0 gives this form."""
    crossed = ((code, content_to_isbd(code).value) for code in keys("content") if code_of("content", code))
    return [code for code, content in crossed if content and content.form == form]


def _own_forms(recorded: Sequence[Recorded], contents: Sequence[str]) -> dict[str, list[Content | None]]:
    """The Area 0 forms that the record has for each content."""
    forms: dict[str, list[Content | None]] = {}
    for form in dict.fromkeys(form for field in recorded for form in field.forms):
        key = content_to_rda(form).value or next((c for c in codes_of_form(form.form) if c in contents), "")
        forms.setdefault(key and (code_of("content", key) or "xxx"), []).append(form)
    return forms
