"""The languages that area0 speaks to its users."""

from typing import Literal, NamedTuple

Lang = Literal["en", "es"]
LANGUAGES: tuple[Lang, ...] = ("en", "es")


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
