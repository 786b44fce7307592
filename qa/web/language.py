"""The language of a page: how it is chosen, and its words, numbers and dates."""

from collections.abc import Collection, Iterator
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from starlette.requests import Request
from starlette.responses import Response

from qa.language import LANGUAGES, Lang, Text, languages
from qa.locale import catalogues, conventions
from qa.locale.pages import wording_in

_COOKIE = "area0_lang"
_YEAR = 365 * 24 * 3600


class Offer(NamedTuple):
    code: Lang
    tag: str
    name: str


def page_language(request: Request, default: Lang, offered: Collection[Lang] | None = None) -> Lang:
    """`?lang=`, then the visitor's earlier choice, then the browser's preference, then the library's own.

    The earlier choice and the browser's count only among the `offered`: a reader of Catalan may prefer Spanish to a
    page that is in English all the same.
    """
    if asked := catalogues.known(request.query_params.get("lang", "")):
        return asked
    accepted = (part.split(";")[0].strip() for part in request.headers.get("accept-language", "").split(","))
    wishes = map(catalogues.known, (request.cookies.get(_COOKIE, ""), *accepted))
    return next((lang for lang in wishes if lang and (offered is None or lang in (*offered, default))), default)


def refusal_in_words(text: Text, request: Request) -> str:
    """For a guard, which knows no settings: in the visitor's language, or else in both English and Spanish."""
    lang = page_language(request, "en")
    return "\n".join(text.say(each) for each in (LANGUAGES if lang in LANGUAGES else [lang]))


def remember_language(request: Request, response: Response) -> None:
    if lang := catalogues.known(request.query_params.get("lang", "")):
        response.set_cookie(_COOKIE, lang, max_age=_YEAR, samesite="lax", httponly=True)


def languages_of(folder: Path) -> list[Lang]:
    """Those in which most of these pages' words can be had."""
    return [lang for lang in languages() if _has_most(folder, lang, catalogues.chain(lang))]


@lru_cache(256)
def _has_most(folder: Path, lang: Lang, chain: object) -> bool:
    entries = wording_in(folder / "en.toml").items()
    return 2 * sum(catalogues.speaks(lang, key, one, bool(more)) for key, (one, more) in entries) > len(entries)


class Words:
    """The English in `<folder>/en.toml`, translated. `words("results.found", count=3)` fills {placeholders}.

    An entry that is a table of `one` and `other` is chosen by `count`. Whole numbers get the language's grouping.
    """

    def __init__(self, folder: Path, lang: Lang) -> None:
        self.lang, self.tag = lang, conventions.tag(lang)
        self._folder = folder
        own = folder / f"{lang}.toml"  # pages that are not area0's may keep a file for each language
        self._entries = wording_in(own if own.exists() else folder / "en.toml")

    def __call__(self, key: str, /, **values: object) -> str:
        count = values.get("count")
        if key not in self._entries and key.endswith((".one", ".other")):
            key, count = key.rpartition(".")[0], 1 if key.endswith(".one") else 2
        one, more = self._entries[key]
        number = (count if isinstance(count, int | float) else 2) if more else None
        words = catalogues.translation(self.lang, key, one, number)[0] or (more if more and number != 1 else one)
        return words.format_map({name: self._shown(value) for name, value in values.items()})

    def _shown(self, value: object) -> object:
        if isinstance(value, Text):
            return value.say(self.lang)
        return self.number(value) if isinstance(value, int) else value

    def __contains__(self, key: str) -> bool:
        return key in self._entries or (key.endswith((".one", ".other")) and key.rpartition(".")[0] in self._entries)

    def keys(self) -> set[str]:
        return {
            key + form for key, (_, more) in self._entries.items() for form in ((".one", ".other") if more else [""])
        }

    def others(self) -> Iterator[Offer]:
        """The other languages that these pages can be read in."""
        for lang in languages_of(self._folder):
            if lang != self.lang:
                yield Offer(lang, conventions.tag(lang), conventions.own_name(lang))

    @property
    def direction(self) -> str:
        return conventions.locale(self.lang).text_direction

    def number(self, value: float) -> str:
        return conventions.number(round(value, 3), self.lang)

    def percent(self, share: float, digits: int = 1) -> str:
        return conventions.percent(share, self.lang, digits)

    def date(self, day: date, pattern: str = "medium") -> str:
        return conventions.day(day, self.lang, pattern)


class WordsByLanguage(dict[Lang, Words]):
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __missing__(self, lang: Lang) -> Words:
        return self.setdefault(lang, Words(self._folder, lang))
