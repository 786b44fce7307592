"""Read a .po file as it stands, so that nobody has to compile it.

Babel writes and checks the catalogues, but its reader would add half again to a one-record check. A test holds the two
readers equal.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
_STRINGS = rf"(?:{_STRING}\s*)+"
_COMMENTS = r"\s*+(?:#.*\s*)*+"
_ENTRY = re.compile(
    rf"({_COMMENTS})(?:msgctxt\s*({_STRINGS}))?msgid\s*({_STRINGS})(?:msgid_plural\s*({_STRINGS}))?"
    rf"(?:msgstr\s*({_STRINGS})|((?:msgstr\[\d+\]\s*{_STRINGS})+))"
)
_FUZZY = re.compile(r"^#,.*\bfuzzy\b", re.MULTILINE)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class Entry(NamedTuple):
    """`forms` is the translation, or its plural forms. `start` is where the entry stands in the text."""

    context: str
    english: str
    plural: str
    forms: tuple[str, ...]
    start: int


class NotPo(ValueError):
    def __init__(self, start: int) -> None:
        super().__init__(start)
        self.start = start


def entries(text: str) -> Iterator[Entry]:
    """The header, whose `english` is empty, and each translation that is whole and not marked fuzzy."""
    at = 0
    while found := _ENTRY.match(text, at):
        at = found.end()
        comments, context, english, plural, single, several = found.groups("")
        forms = (_unquoted(single),) if single else tuple(map(_unquoted, re.findall(_STRINGS, several)))
        english = _unquoted(english)
        if all(forms) and not (english and "fuzzy" in comments and _FUZZY.search(comments)):
            yield Entry(_unquoted(context), english, _unquoted(plural), forms, found.end(1))
    if (rest := re.compile(_COMMENTS).match(text, at)) and rest.end() < len(text):
        raise NotPo(rest.end())


def _unquoted(strings: str) -> str:
    words = strings.rstrip()[1:-1]
    if '"' in words:
        words = "".join(string[1:-1] for string in re.findall(_STRING, strings))
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), words) if "\\" in words else words
