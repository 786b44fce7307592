"""Facets as patrons meet them: labelled, in a useful order, and with their choices marked."""

import logging
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec
from babel import Locale
from babel.core import get_global

from qa.enrich.format_labels import UNDER, labels_for, under_for
from qa.enrich.opac_labels import HEADINGS, labels
from qa.errors import Area0Error
from qa.language import Lang, Text, spoken
from qa.locale import conventions
from qa.marc.description_languages import current_code
from qa.rules.profile import load_profile
from qa.settings.model import Settings
from qa.solr.search import Found
from qa.solr.search_facets import NESTED
from qa.solr.search_request import FACETS, HEADING_FACETS, Search, Years
from qa.vocab.statement import capitalised
from qa.web.language import WordsByLanguage
from qa.web.search.address import is_chosen_under

log = logging.getLogger(__name__)

WORDS = WordsByLanguage(Path(__file__).with_name("words"))


class FacetValue(msgspec.Struct):
    """`count` is the number of results with this as the facet's only choice, and the other facets as they are.

    An author or subject is added to those already chosen.
    """

    value: str
    label: str
    count: int
    selected: bool


class OwnFormats(NamedTuple):
    """The labels that a library's profile adds or changes, by facet and code, and what each subformat stands under."""

    labels: dict[tuple[str, str], Text]
    under: dict[str, tuple[str, ...]]

    def label(self, facet: str, value: str, lang: Lang) -> str:
        return own.say(lang) if (own := self.labels.get((facet, value))) else label(facet, value, lang)

    def plain_label(self, facet: str, value: str, lang: Lang) -> str:
        return own.say(lang) if (own := self.labels.get((facet, value))) else _plain_label(facet, value, lang)


NO_OWN_FORMATS = OwnFormats({}, UNDER)


def own_formats(settings: Settings) -> OwnFormats:
    """The profile's file may be on the machine that runs the job and not on this one. Patrons can search anyway."""
    try:
        profile = load_profile(settings.check.profile, settings.check.packs)
    except Area0Error as error:
        log.warning(
            spoken(Text("The search page shows the library's own formats by their codes. {error}").format(error=error))
        )
        return NO_OWN_FORMATS
    named = {(facet, code): name for facet, names in labels_for(profile).items() for code, name in names.items()}
    changed = {(facet, code): name for (facet, code), name in named.items() if name != labels(facet).get(code)}
    return OwnFormats(changed, under_for(profile))


def facet_values(
    found: Found, search: Search, lang: Lang, own: OwnFormats = NO_OWN_FORMATS
) -> dict[str, list[FacetValue]]:
    """The commonest values first, but the latest years first. A choice that finds nothing is listed with 0."""
    listed = {}
    for facet in FACETS:
        chosen = search.chosen.get(facet, ())
        counts = found.counts[facet]
        if facet == "year":  # a span that the patron typed has no count of its own
            ordered = sorted(counts.items(), reverse=True)
        else:
            ordered = sorted(Counter(dict.fromkeys(chosen, 0) | counts).items(), key=lambda row: (-row[1], row[0]))
        listed[facet] = [FacetValue(value, own.label(facet, value, lang), n, value in chosen) for value, n in ordered]
    return listed


def subformats(found: Found, search: Search, lang: Lang, own: OwnFormats) -> dict[str, list[FacetValue]]:
    """For each format, the subformats that stand under it. One with no set place stands wherever it occurs."""
    listed: dict[str, list[FacetValue]] = {}
    for pair, count in sorted(found.counts[NESTED].items(), key=lambda row: (-row[1], row[0])):
        format, subformat = pair.split()
        if format in own.under.get(subformat, (format,)):
            selected = is_chosen_under(search, format, subformat)
            option = FacetValue(subformat, own.label("subformat", subformat, lang), count, selected)
            listed.setdefault(format, []).append(option)
    return listed


def heading(facet: str, lang: Lang) -> str:
    return HEADINGS[facet].say(lang) if facet in HEADINGS else WORDS[lang](f"facet.{facet}")


@lru_cache(maxsize=8192)
def _plain_label(facet: str, value: str, lang: Lang) -> str:
    """On the page, a standard's term gives way to everyday words where patrons would not know it."""
    key = f"plainly.{facet}.{value}"
    return WORDS[lang](key) if key in WORDS[lang] else label(facet, value, lang)


@lru_cache(maxsize=8192)
def label(facet: str, value: str, lang: Lang) -> str:
    if facet in HEADING_FACETS:
        return value
    if facet == "language":
        return _language(current_code(value), lang)
    if facet == "year":
        first, last = Years.read(value)
        if first is None or last is None:
            return WORDS[lang]("year.until" if first is None else "year.since", year=value.strip("-"))
        return value.replace("-", "–")
    name = labels(facet).get(value)
    return name.say(lang) if name else value


def _language(code: str, lang: Lang) -> str:
    """CLDR knows MARC's bibliographic codes (ger, fre, chi) as aliases, but has no collective ones, or wrong ones."""
    if f"language.{code}" in WORDS[lang]:
        return WORDS[lang](f"language.{code}")
    tag = str(get_global("language_aliases").get(code, code))
    names = conventions.locale(lang).languages
    name = names.get(tag) or names.get(tag.partition("_")[0]) or Locale("en").languages.get(tag)
    return capitalised(name) if name else code
