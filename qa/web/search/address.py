"""A search as the query string of an address, and back."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, get_args
from urllib.parse import quote_plus, urlencode

from starlette.datastructures import QueryParams

from qa.language import Text
from qa.solr.documents_fields import LONGEST_HEADING
from qa.solr.search_request import (
    DEEPEST_RESULT,
    FACETS,
    HEADING_FACETS,
    LONGEST_TEXT,
    Order,
    Scope,
    Search,
    Spelling,
    Years,
)

LARGEST_PAGE = 100
MOST_VALUES = 30
_LONGEST_VALUE = 40

# Each parameter with a closed list of values, and the attribute of Search that it sets.
CHOICES = {
    "field": ("scope", get_args(Scope)),
    "sort": ("order", get_args(Order)),
    "spelling": ("spelling", get_args(Spelling)),
}
_DEFAULT = Search()
_quoted = lru_cache(maxsize=1024)(quote_plus)  # a page has a link for each of some hundred facet values


class Problem(NamedTuple):
    """A parameter that could not be used, and what it should have been."""

    parameter: str
    expected: Text


def read(parameters: QueryParams) -> tuple[Search, list[Problem]]:
    """The search, with the default in place of each unusable value. Parameters that are not ours are ignored."""
    problems: list[Problem] = []
    values: dict[str, Any] = {"text": " ".join(parameters.get("q", "")[:LONGEST_TEXT].split())}
    for name, (attribute, allowed) in CHOICES.items():
        if (given := parameters.get(name)) in allowed:
            values[attribute] = given
        elif given:
            problems.append(Problem(name, Text("one of {allowed}").format(allowed=", ".join(allowed))))
    size = _number(parameters, "size", LARGEST_PAGE, problems) or _DEFAULT.size
    page = _number(parameters, "page", DEEPEST_RESULT // size, problems) or 1
    return Search(**values, chosen=_chosen(parameters, problems), page=page, size=size), problems


def _number(parameters: QueryParams, name: str, largest: int, problems: list[Problem]) -> int:
    given = parameters.get(name, "")
    number = int(given[:9]) if given.isascii() and given.isdigit() else 0
    if given and not 1 <= number <= largest:
        problems.append(Problem(name, Text("a whole number from 1 to {largest}").format(largest=largest)))
    return min(number, largest)


def _chosen(parameters: QueryParams, problems: list[Problem]) -> dict[str, tuple[str, ...]]:
    given: dict[str, list[str]] = {name: [] for name in FACETS}
    for name, value in parameters.multi_items():
        if name in given and value.strip():
            is_heading = name in HEADING_FACETS
            given[name].append(value[:LONGEST_HEADING] if is_heading else value.strip().lower()[:_LONGEST_VALUE])
    spans, given["year"] = given["year"], []
    if (typed := f"{parameters.get('year_from', '').strip()}-{parameters.get('year_to', '').strip()}") != "-":
        spans.append(typed)
    for span in spans:
        try:
            given["year"].append(str(Years.read(span)))
        except ValueError:
            problems.append(Problem("year", Text("a year or a span, such as 1984, 1980-1989, 1980- or -1989")))
    chosen = {name: tuple(dict.fromkeys(values)) for name, values in given.items() if values}
    problems += (
        Problem(name, Text("given at most {most_values} times").format(most_values=MOST_VALUES))
        for name in chosen
        if chosen[name][MOST_VALUES:]
    )
    return {name: values[:MOST_VALUES] for name, values in chosen.items()}


def is_chosen_under(search: Search, format: str, subformat: str) -> bool:
    return subformat in search.chosen.get("subformat", ()) and format in search.chosen.get("format", (format,))


class Address:
    """Query strings for a search and its neighbours. `lang` is carried along once the visitor has put it there."""

    def __init__(self, search: Search, lang: str | None) -> None:
        self.search = search
        self._lang = lang

    def pairs(self, **changes: Any) -> list[tuple[str, str]]:
        """The parameters of the search with these attributes changed, on its first page unless one is named."""
        search = replace(self.search, **{"page": 1, **changes})
        pairs = [("q", search.text)] if search.text else []
        pairs += ((name, value) for name, values in search.chosen.items() for value in values)
        attributes = {name: attribute for name, (attribute, _) in CHOICES.items()} | {"size": "size", "page": "page"}
        for name, attribute in attributes.items():
            if (value := getattr(search, attribute)) != getattr(_DEFAULT, attribute):
                pairs.append((name, str(value)))
        return [*pairs, ("lang", self._lang)] if self._lang else pairs

    def changed(self, **changes: Any) -> str:
        return "?" + urlencode(self.pairs(**changes))

    def toggled(self, facet: str, value: str) -> str:
        values = self.search.chosen.get(facet, ())
        if value not in values:
            return f"{self._open_ended}{facet}={_quoted(value)}"
        chosen = self.search.chosen | {facet: tuple(kept for kept in values if kept != value)}
        if facet == "format":  # what stands under it goes with it
            chosen["subformat"] = ()
        return self.changed(chosen=chosen)

    def toggled_under(self, format: str, subformat: str) -> str:
        """Choosing a subformat makes its format the only one, so that CD under Audiobook finds no music."""
        chosen = self.search.chosen
        if is_chosen_under(self.search, format, subformat):
            return self.toggled("subformat", subformat)
        if "format" not in chosen and "subformat" not in chosen:
            return f"{self._open_ended}format={_quoted(format)}&subformat={_quoted(subformat)}"
        siblings = chosen.get("subformat", ()) if chosen.get("format", (format,)) == (format,) else ()
        return self.changed(chosen=chosen | {"format": (format,), "subformat": (*siblings, subformat)})

    def heading(self, facet: str, heading: str) -> str:
        """A new search, for all that has this author or subject."""
        return f"?{facet}={_quoted(heading[:LONGEST_HEADING])}" + (f"&lang={self._lang}" if self._lang else "")

    def fresh(self, text: str = "", scope: Scope = "keyword") -> str:
        return Address(Search(text, scope), self._lang).changed()

    def record(self, record_id: str) -> str:
        """The search goes along, so that the record's page can lead back to it."""
        return f"?id={quote_plus(record_id)}{self._this_page}"

    @cached_property
    def _open_ended(self) -> str:
        query = self.changed()
        return query if query == "?" else query + "&"

    @cached_property
    def _this_page(self) -> str:
        query = urlencode(self.pairs(page=self.search.page))
        return query and "&" + query
