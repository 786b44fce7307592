"""How each language writes numbers, dates, lists and its own name. Babel is slow to import, so that is done late."""

from contextlib import suppress
from datetime import UTC, date, datetime
from functools import cache
from typing import TYPE_CHECKING, Literal

from qa.locale.catalogues import ENGLISH, base, chain

if TYPE_CHECKING:
    from babel import Locale

# A conjunction that changes before its own sound, which CLDR's lists do not know.
_EUPHONY = {("es", "y"): ("e", ("i", "hi")), ("es", "o"): ("u", ("o", "ho"))}
_SPANISH_MARKS = str.maketrans(",.", ".,")


@cache
def _in_cldr(lang: str) -> "Locale | None":
    from babel import Locale, UnknownLocaleError

    with suppress(UnknownLocaleError, ValueError):
        return Locale.parse(lang)
    return None


def locale(lang: str) -> "Locale":
    """A language that CLDR does not have follows the one that it falls back to."""
    return next(filter(None, map(_in_cldr, (lang, *(each.lang for each in chain(lang)), ENGLISH))))


def own_name(lang: str) -> str:
    """As its speakers call it: `Français`. A catalogue's header may give it as X-Language-Name."""
    stated = next((each.header.get("x-language-name") for each in chain(lang) if each.lang == lang), None)
    name = stated or ((found := _in_cldr(lang)) and found.display_name) or lang
    return name[:1].upper() + name[1:]


def tag(lang: str) -> str:
    """As HTML and HTTP write it: `pt-BR`."""
    return lang.replace("_", "-").replace("@", "-")


def number(value: float, lang: str) -> str:
    if lang in ("en", "es"):  # every stored message is worded in these two, so they do without Babel
        english = f"{value:,}".removesuffix(".0")
        return english if lang == "en" else english.translate(_SPANISH_MARKS)
    from babel.numbers import format_decimal

    return format_decimal(value, locale=locale(lang), decimal_quantization=False)


def percent(share: float, lang: str, digits: int = 1) -> str:
    from babel.numbers import format_percent

    pattern = locale(lang).percent_formats[None].pattern
    return format_percent(share, pattern.replace("0", "0." + "0" * digits) if digits else pattern, locale=locale(lang))


def day(when: date, lang: str, pattern: str = "medium") -> str:
    from babel.dates import format_date

    return format_date(when, pattern, locale=locale(lang))


def day_with(when: date, lang: str, pattern: str) -> str:
    """With the parts that the pattern has, in the language's own order and punctuation."""
    from babel.dates import format_skeleton

    skeleton = "".join(sorted(pattern.replace(" ", ""), key="yMd".find))
    return format_skeleton(skeleton, datetime(when.year, when.month, when.day, tzinfo=UTC), locale=locale(lang))


def series(items: list[str], lang: str, style: Literal["or", "standard"] = "standard") -> str:
    from babel.lists import format_list

    return format_list(items, style, locale(lang))


def conjunction(word: str, before: str, lang: str) -> str:
    other, sounds = _EUPHONY.get((base(lang), word), (word, ()))
    return other if before.lower().startswith(sounds) else word
