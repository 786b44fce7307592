"""The words that area0 says to its users: written in English, and worded in any language that has a catalogue."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeAlias

from qa.locale import catalogues, conventions
from qa.locale.catalogues import languages as languages
from qa.locale.recipes import COUNT, WAYS, Recipe, word

Lang: TypeAlias = str
# Those that a Text, the store's columns and Solr's fields hold ready. `languages()` gives all that can be spoken.
LANGUAGES: tuple[Lang, ...] = ("en", "es")

_COUNTED = re.compile(r"(\d+(?:[.,]\d+)*)(\D*)")
_ENDING = re.compile(r"\(([sn])\)")
_AS_THEY_ARE = (str, int, float)

_spoken: Lang = "en"


class _Ready(NamedTuple):
    en: str
    es: str


class Text(_Ready):
    """`Text("No 336.")` is a message of the catalogues; `context` tells apart two that read the same in English.

    `Text(en, es)` brings its own Spanish. `en` and `es` are always area0's own wording, so texts compare and are stored
    alike everywhere. `say` follows the library's wording too.
    """

    def __new__(cls, en: str, es: str | None = None, *, context: str = "") -> Self:
        if es is not None:
            return tuple.__new__(cls, (en, es))
        return cls.made(en, catalogues.shipped("es").find(context, en) or en, ("message", context, en))

    @classmethod
    def plural(cls, one: str, more: str, *, context: str = "") -> Self:
        """`format(count=n)` chooses the form, and writes `{count}` as a figure."""
        return cls.made(more, catalogues.shipped("es").find(context, one, 0) or more, ("plural", context, one, more))

    @classmethod
    def made(cls, en: str, es: str, recipe: Recipe) -> Self:
        text = cls(en, es)
        text.recipe = recipe
        return text

    @cached_property
    def recipe(self) -> Recipe:
        return self.en if self.en == self.es else ("pair", self.en, self.es)

    def say(self, lang: Lang) -> str:
        if lang not in LANGUAGES or catalogues.is_reworded(lang):
            # A pack's template, or a recipe stored by another release, may not suit the values that were kept.
            with suppress(LookupError, ValueError, TypeError, AttributeError):
                return str(word(self.recipe, lang))
        return self.es if catalogues.base(lang) == "es" else self.en

    def format(self, /, **values: object) -> "Text":
        """Fill the {placeholders}. A Text, or an error or a place that has one, goes in in the same language."""
        en, es, kept = values, values.copy(), values.copy()
        for key, value in values.items():
            if type(value) in _AS_THEY_ARE:
                continue
            if text := value if isinstance(value, Text) else _own_text(value):
                en[key], es[key], kept[key] = text.en, text.es, text.recipe
            else:
                kept[key] = str(value)
        english, spanish = self
        if isinstance(recipe := self.recipe, tuple) and recipe[0] == "plural":
            count: Any = kept[COUNT]
            english = recipe[2] if count == 1 else english
            spanish = catalogues.shipped("es").find(recipe[1], recipe[2], count) or english
            en[COUNT], es[COUNT] = figure(count)
        return Text.made(english.format_map(en), spanish.format_map(es), ("filled", recipe, kept))

    def __str__(self) -> str:
        return self.en


def worded(name: str) -> Callable[[Callable[..., str]], Callable[..., Text]]:
    """Turn `way(lang, *parts) -> str` into a function of the parts that gives a Text. The store keeps the `name`.

    A part is a string, a number, or a Text, which reaches `way` as a string in the language.
    """

    def declare(way: Callable[..., str]) -> Callable[..., Text]:
        WAYS[name] = way

        def text(*parts: Text | str | float) -> Text:
            each = [(*part, part.recipe) if isinstance(part, Text) else (part, part, part) for part in parts]
            en, es, recipes = zip(*each, strict=True) if each else ((), (), ())
            return Text.made(way("en", *en), way("es", *es), (name, *recipes))

        text.__doc__ = way.__doc__
        return text

    return declare


def verbatim(words: object) -> Text:
    """Words that are the same in every language, such as a field."""
    return words if isinstance(words, Text) else Text(str(words), str(words))


def text_of(error: BaseException) -> Text:
    """What an error says. Another program's words stay as they are."""
    return _own_text(error) or verbatim(error)


def _own_text(value: object) -> Text | None:
    given = (getattr(value, "text", None), *(value.args[:1] if isinstance(value, BaseException) else ()))
    return next((text for text in given if isinstance(text, Text) and text.en == str(value)), None)


@worded("figure")
def _figure(lang: Lang, number: float) -> str:
    return conventions.number(number, lang)


def figure(number: float) -> Text:
    """As each language writes it: 12,345.6 and 12.345,6."""
    return _figure(number)


@worded("percent")
def _percent(lang: Lang, tenths: int) -> str:
    if lang in LANGUAGES:
        return f"{tenths // 10},{tenths % 10} %" if lang == "es" else f"{tenths / 10}%"
    return conventions.percent(tenths / 1000, lang)


def percent(part: int, whole: int) -> Text:
    """Rounded down, so that 100% means all."""
    return _percent(1000 * part // whole)


@worded("joined")
def _joined(lang: Lang, between: str, *parts: str) -> str:
    return between.join(parts)


def joined(between: Text | str, parts: Iterable[Text | str]) -> Text:
    return _joined(between, *parts)


@worded("series")
def series(lang: Lang, conjunction: str, *items: str) -> str:
    """`series(Text("and"), a, b, c)` is `a, b and c`."""
    *rest, last = items
    return f"{', '.join(rest)} {conventions.conjunction(conjunction, last, lang)} {last}" if rest else last


@worded("given")
def _given(lang: Lang, *tagged: str) -> str:
    words = dict(zip(tagged[::2], tagged[1::2], strict=True))
    if own := words.get(lang) or words.get(catalogues.base(lang)):
        return own
    english = words.get("en", tagged[1])
    return english if lang in LANGUAGES else catalogues.translation(lang, "", english)[0] or english


def in_languages(words: Mapping[Lang, str]) -> Text:
    """A library's own words, in as many languages as it gives. The others take the English, or else the first."""
    return _given(*(each for pair in words.items() for each in pair))


@worded("capital")
def with_capital(lang: Lang, words: str) -> str:
    return words[:1].upper() + words[1:]


@worded("lower")
def in_lower_case(lang: Lang, words: str) -> str:
    return words.lower()


@worded("replaced")
def replaced(lang: Lang, words: str, old: str, new: str) -> str:
    return words.replace(old, new)


@worded("agreeing")
def _agreeing(lang: Lang, words: str) -> str:
    return _COUNTED.sub(lambda found: found[1] + _ENDING.sub("" if found[1] == "1" else r"\1", found[2]), words)


def agreeing(text: Text) -> Text:
    """For packs: an ending in parentheses, as in `3 record(s)`, is kept unless the number before it is 1."""
    return _agreeing(text)


def speak(lang: Lang) -> None:
    """Choose the language of this process's terminal and log."""
    global _spoken
    _spoken = lang


def spoken_language() -> Lang:
    return _spoken


def spoken(words: Text | BaseException) -> str:
    """For the terminal or the log."""
    return (words if isinstance(words, Text) else text_of(words)).say(_spoken)
