"""Facets as patrons meet them: labelled, in a useful order, and with their choices marked."""

from collections import Counter
from functools import lru_cache
from pathlib import Path

import msgspec
from babel import Locale
from babel.core import get_global

from qa.enrich.format_labels import UNDER
from qa.enrich.opac_labels import HEADINGS, labels
from qa.language import LANGUAGES, Lang
from qa.marc.description_languages import current_code
from qa.solr.search import Found
from qa.solr.search_facets import NESTED
from qa.solr.search_request import FACETS, HEADING_FACETS, Search, Years
from qa.vocab.statement import capitalised
from qa.web.language import Words
from qa.web.search.address import is_chosen_under

WORDS = {lang: Words(Path(__file__).with_name("words"), lang) for lang in LANGUAGES}


class FacetValue(msgspec.Struct):
    """`count` is the number of results with this as the facet's only choice, and the other facets as they are.

    An author or subject is added to those already chosen.
    """

    value: str
    label: str
    count: int
    selected: bool


def facet_values(found: Found, search: Search, lang: Lang) -> dict[str, list[FacetValue]]:
    """The commonest values first, but the latest years first. A choice that finds nothing is listed with 0."""
    listed = {}
    for facet in FACETS:
        chosen = search.chosen.get(facet, ())
        counts = found.counts[facet]
        if facet == "year":  # a span that the patron typed has no count of its own
            ordered = sorted(counts.items(), reverse=True)
        else:
            ordered = sorted(Counter(dict.fromkeys(chosen, 0) | counts).items(), key=lambda row: (-row[1], row[0]))
        listed[facet] = [FacetValue(value, label(facet, value, lang), n, value in chosen) for value, n in ordered]
    return listed


def subformats(found: Found, search: Search, lang: Lang) -> dict[str, list[FacetValue]]:
    """For each format, the subformats that stand under it. A library's own stand under any that they occur with."""
    listed: dict[str, list[FacetValue]] = {}
    for pair, count in sorted(found.counts[NESTED].items(), key=lambda row: (-row[1], row[0])):
        format, subformat = pair.split()
        if format in UNDER.get(subformat, (format,)):
            selected = is_chosen_under(search, format, subformat)
            option = FacetValue(subformat, label("subformat", subformat, lang), count, selected)
            listed.setdefault(format, []).append(option)
    return listed


def heading(facet: str, lang: Lang) -> str:
    return HEADINGS[facet].say(lang) if facet in HEADINGS else WORDS[lang](f"facet.{facet}")


@lru_cache(maxsize=8192)
def plain_label(facet: str, value: str, lang: Lang) -> str:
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
    names = Locale(lang).languages
    name = names.get(tag) or names.get(tag.partition("_")[0]) or Locale("en").languages.get(tag)
    return capitalised(name) if name else code
