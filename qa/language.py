"""The languages that area0 speaks to its users."""

import re
from typing import Literal, NamedTuple

Lang = Literal["en", "es"]
LANGUAGES: tuple[Lang, ...] = ("en", "es")

_COUNTED = re.compile(r"(\d+(?:[.,]\d+)*)(\D*)")
_ENDING = re.compile(r"\(([sn])\)")


class Text(NamedTuple):
    """The same words in each language."""

    en: str
    es: str

    def say(self, lang: Lang) -> str:
        return self.es if lang == "es" else self.en

    def format(self, **values: object) -> "Text":
        """Fill the {placeholders}. A value that is itself a Text goes in in the matching language."""
        en, es = values, values.copy()
        for key, value in values.items():
            if isinstance(value, Text):
                en[key], es[key] = value
        return Text(self.en.format_map(en), self.es.format_map(es))


def figure(number: float) -> Text:
    """As each language writes it: 12,345.6 and 12.345,6."""
    english = f"{number:,}".removesuffix(".0")
    return Text(english, english.translate(str.maketrans(",.", ".,")))


def agreeing(text: Text) -> Text:
    """An ending in parentheses, as in `3 record(s)`, is kept unless the number before it is 1."""

    def agree(found: re.Match[str]) -> str:
        return found[1] + _ENDING.sub("" if found[1] == "1" else r"\1", found[2])

    return Text(*(_COUNTED.sub(agree, words) for words in text))
