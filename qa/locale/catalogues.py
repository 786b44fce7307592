"""Which languages there are, and where a message's translation is found: in the library's files, then in ours."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache, lru_cache
from gettext import c2py
from pathlib import Path

from qa.locale.po import Entry, entries

FOLDER = Path(__file__).parent
ENGLISH = "en"
_NOT_ONE = "n != 1"


class Catalogue:
    def __init__(self, lang: str, translated: Iterable[Entry]) -> None:
        self.lang = lang
        self.forms = {(entry.context, entry.english, bool(entry.plural)): entry.forms for entry in translated}
        header = self.forms.pop(("", "", False), ("",))[0]
        self.header = {name.lower(): value.strip() for name, value in re.findall(r"(?m)^([\w-]+):(.*)", header)}

    def plural(self, count: int) -> int:
        """Which form the number takes. Raises ValueError if the header's rule cannot be read."""
        return _rule(self.header.get("plural-forms", ""))(count)

    def find(self, context: str, english: str, count: float | None = None) -> str | None:
        """An entry without a context serves in every context."""
        counted = count is not None
        if not (forms := self.forms.get((context, english, counted)) or self.forms.get(("", english, counted))):
            return None
        if count is None:
            return forms[0]
        return forms[min(self.plural(int(count)), len(forms) - 1) if count == int(count) else -1]


@cache
def _rule(header: str) -> Callable[[int], int]:
    stated = re.search(r"\bplural\s*=([^;]+)", header)
    return c2py(stated[1] if stated else _NOT_ONE)


_own: dict[str, Catalogue] = {}


def install(own: Mapping[str, Catalogue]) -> None:
    """Put a library's own catalogues before ours, in this process."""
    global _own
    _own = dict(own)
    chain.cache_clear()


def installed() -> dict[str, Catalogue]:
    return dict(_own)


def is_reworded(lang: str) -> bool:
    return lang in _own


@cache
def shipped_languages() -> tuple[str, ...]:
    return ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po"))


def languages() -> tuple[str, ...]:
    return tuple(dict.fromkeys((*shipped_languages(), *_own)))


def known(wish: str) -> str | None:
    """The language that serves this tag: `pt-br` finds `pt_BR`, or else `pt`."""
    codes = {lang.lower(): lang for lang in languages()}
    tag = wish.lower().replace("-", "_")
    return codes.get(tag) or codes.get(base(tag))


@lru_cache(64)
def base(lang: str) -> str:
    return re.split("[_@]", lang)[0]


@cache
def shipped(lang: str) -> Catalogue:
    path = FOLDER / f"{lang}.po"
    return Catalogue(lang, entries(path.read_text("utf-8")) if lang in shipped_languages()[1:] else ())


@cache
def chain(lang: str) -> tuple[Catalogue, ...]:
    """The language itself, that of which it is a variety, the one that its header names, and then English."""
    named = _own[lang].header.get("x-fallback", "") if lang in _own else ""
    order = dict.fromkeys(filter(None, (lang, base(lang), named, ENGLISH)))
    return tuple(catalogue for each in order for catalogue in (_own.get(each), shipped(each)) if catalogue)


def translation(lang: str, context: str, english: str, count: float | None = None) -> tuple[str | None, str]:
    """The words, if there are any, and the language that they are in."""
    for catalogue in chain(lang):
        if (words := catalogue.find(context, english, count)) is not None:
            return words, lang if catalogue.lang == base(lang) else catalogue.lang
    return None, ENGLISH


def speaks(lang: str, context: str, english: str, plural: bool = False) -> bool:
    """Whether this message can be had in the language itself."""
    return base(lang) == ENGLISH or translation(lang, context, english, 1 if plural else None)[1] == lang
