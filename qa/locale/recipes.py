"""What a message says, in a form that can be stored and then worded in any language.

A recipe is a string or a number, which stands for itself, or a list that begins with the name of a way of wording:

    ["message", context, English]        ["plural", context, English for one, English for more]
    ["pair", English, Spanish]           ["filled", one of those three, {placeholder: recipe}]
    [another way, recipe, ...]

Recipes are kept in the store, so a way keeps its name and its arguments for good.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from qa.locale import conventions
from qa.locale.catalogues import ENGLISH, base, chain, translation

Recipe: TypeAlias = str | float | Sequence[Any]
COUNT = "count"
WAYS: dict[str, Callable[..., str]] = {}

_PLACEHOLDER = re.compile(r"\{[^{}]*\}")


def word(recipe: Recipe, lang: str) -> Any:
    if not isinstance(recipe, tuple | list):
        return recipe
    way, *parts = recipe
    if way == "filled":
        return _filled(lang, *parts)
    if way in ("message", "plural", "pair"):
        return _template(recipe, lang)[0]
    return WAYS[way](lang, *(word(part, lang) for part in parts))


def has_words(template: str) -> bool:
    """`{place}: {cause}` has none of its own."""
    return any(map(str.isalpha, _PLACEHOLDER.sub("", template)))


def _template(recipe: Recipe, lang: str, count: float = 0) -> tuple[str, str]:
    """With the language that it could be had in."""
    match recipe:
        case ["message", context, english]:
            words, found_in = translation(lang, context, english)
            return words or english, found_in
        case ["plural", context, one, more]:
            words, found_in = translation(lang, context, one, count)
            return words or (one if count == 1 else more), found_in
        case ["pair", english, spanish]:
            words, found_in = translation(lang, "", english)
            if found_in == ENGLISH and any(each.lang == "es" for each in chain(lang)):
                return spanish, lang if base(lang) == "es" else "es"
            return words or english, found_in
    return word(recipe, lang), lang


def _filled(lang: str, recipe: Recipe, values: Mapping[str, Any]) -> str:
    counted = isinstance(recipe, tuple | list) and recipe[0] == "plural"
    template, found_in = _template(recipe, lang, values[COUNT] if counted else 0)
    if found_in != lang and base(lang) != ENGLISH and has_words(template):
        lang = found_in  # a sentence falls back whole
    worded = {name: word(value, lang) for name, value in values.items()}
    if counted:
        worded[COUNT] = conventions.number(values[COUNT], lang)
    return template.format_map(worded)
