"""Typed text as a ranked Lucene query.

Only letters, digits and the marks that belong to a word are kept, and always between quotes of our own,
so nothing that is typed can act as syntax.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from qa.marc.description_numbers import isbn13, issn, lccn, oclc, plain, unlabelled
from qa.solr.configset import EDITION
from qa.solr.documents_keys import LONGEST_KEY, filing_key, title_key
from qa.solr.search_request import LONGEST_TEXT, Search
from qa.solr.search_spellings import Term, readings, terms, tidied

EVERYTHING = "*:*"
NOTHING = "-*:*"

_MOST_SIMILAR_TERMS = 6
# A patron in a hurry leaves the signs off. Such a match adds no score, so that C itself comes first.
_WITH_SIGNS = {"c": ("c++", "c#"), "f": ("f#",)}
_NUMBER = re.compile(r"[0-9][0-9 -]{6,15}[0-9X]", re.IGNORECASE)
_ID = re.compile(r"[A-Za-z._-]*[0-9][A-Za-z0-9._-]*")
_DIGIT = re.compile("[0-9]")

# For each scope: the field that must match, and the weight of a word, then of the whole phrase, found elsewhere.
_SCOPES: dict[str, tuple[str, dict[str, int], dict[str, int]]] = {
    "keyword": ("text", {"title": 2, "author": 1, "subjects": 1}, {"title": 2, "subjects": 1}),
    "title": ("titles", {"title": 2}, {"title": 2}),
    "author": ("names", {"author": 1}, {"names": 2}),
    "subject": ("subjects", {}, {"subjects": 2}),
}
_EXACT_TITLE = 12
_OWN_NUMBER = 100
_OTHER_NUMBER = 10  # below an exact title: "1984" is also somebody's plate number


class Query(NamedTuple):
    """`match` finds and roughly ranks the records. `boost` refines the order of the best of them."""

    match: str
    boost: str = ""


def query(search: Search, edition: int = EDITION) -> Query:
    """`edition` is that of the index which is asked."""
    if not (text := tidied(search.text)[:LONGEST_TEXT]):
        return Query(EVERYTHING)
    if search.scope == "isbn":
        return Query(" OR ".join(_numbers(text, edition, among_words=True)) or NOTHING)
    words = _words(terms(text), search, edition)
    clauses = [words.match]
    if search.scope == "keyword":
        clauses += _numbers(text, edition)
        if _ID.fullmatch(text):
            clauses.append(f'id:"{text}"^={_OWN_NUMBER}')
    return Query(" OR ".join(f"({clause})" for clause in clauses if clause) or NOTHING, words.boost)


def _any(field: str, values: Iterable[str]) -> str:
    return "(" + " ".join(f'{field}:"{value}"' for value in values) + ")"


def _numbers(text: str, edition: int, *, among_words: bool = False) -> list[str]:
    """Clauses for each kind of number that the text could be."""
    if not _DIGIT.search(text):
        return []
    text = unlabelled(text.strip('"'))
    if whole := _NUMBER.fullmatch(text):
        digits = text.replace(" ", "").replace("-", "")
    standard = isbn13(digits) or issn(digits) if whole else among_words and (isbn13(text) or issn(text))
    clauses = [f'number:"{standard}"^={_OWN_NUMBER}'] if standard else []
    if edition > 1 and (others := sorted({plain(text), plain(standard or ""), lccn(text), oclc(text)} - {""})):
        clauses.append(f"{_any('other_number', others)}^={_OTHER_NUMBER}")
    return clauses


def _words(typed: list[Term], search: Search, edition: int) -> Query:
    if not typed:
        return Query("")
    field, word_weights, phrase_weights = _SCOPES[search.scope]
    needed = [term for term in typed if not term.optional] or typed
    clauses = []
    boosts: list[str] = []
    for place, term in enumerate(needed):
        either = _any(field, term.spellings)
        if not term.quoted and (signed := _WITH_SIGNS.get(term.text.lower())):
            either = f"({either} {_any(field, signed)}^=0)"
        similar = search.spelling == "similar" and not term.quoted and place < _MOST_SIMILAR_TERMS
        if similar and _may_be_misspelt(key := filing_key(term.text)):
            either = f"({either} {field}:{key}~{1 if len(key) < 6 else 2})"
        clauses.append(f"+{either}")
        boosts += (f'{name}:"{term.text}"^{weight}' for name, weight in word_weights.items())
    whole = " ".join(term.text for term in typed)
    if len(typed) > 1:
        boosts += (f'{name}:"{whole}"~2^{weight}' for name, weight in phrase_weights.items())
    match = " ".join(clauses)
    if "title" in word_weights:
        keys = set(map(title_key, readings(whole.split()))) - {""} if edition > 1 else {filing_key(whole)}
        exact = f"{_any('title_exact', sorted(keys))}^={_EXACT_TITLE * len(needed)}" if keys else ""
        # The whole title is enough by itself, unless its key was cut short.
        enough = edition > 1 and all(len(key) < LONGEST_KEY for key in keys)
        match = f"({match}) {exact}" if enough else f"{match} {exact}"
    return Query(match, " ".join(boosts))


def _may_be_misspelt(key: str) -> bool:
    return key.isalpha() and key.islower() and 3 <= len(key) <= 30
