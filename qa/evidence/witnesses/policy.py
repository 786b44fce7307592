"""040 (UNIMARC 100 and 801): the language and the rules in which a record was made. It makes no claim."""

from collections.abc import Iterable
from typing import NamedTuple

from qa.evidence.witness import Reading, Witness

_CONVENTIONS = ("rda",)  # those that a rule asks about


class Policy(NamedTuple):
    """The language of cataloguing and the description conventions."""

    language: str
    conventions: tuple[str, ...]


def _policy(language: str, conventions: list[str]) -> Policy:
    named = {name.strip(" .").lower() for name in conventions}
    return Policy(language.strip().lower(), tuple(name for name in _CONVENTIONS if name in named))


def stated(found: Iterable[tuple[str, int, Policy]]) -> Policy:
    """What the fields say together. Only 801 may be repeated."""
    policies = [policy for tag, at, policy in sorted(found) if tag == "801" or not at]
    conventions = tuple(dict.fromkeys(name for policy in policies for name in policy.conventions))
    return Policy(policies[0].language if policies else "", conventions)


READS = {
    "marc21": {"040": Reading(lambda field: _policy(field.first("b"), field.values("e")), "be")},
    "unimarc": {
        "100": Reading(lambda field: _policy(field.first("a")[22:25], [])),
        "801": Reading(lambda field: _policy("", field.values("g"))),
    },
}

WITNESS = Witness("policy", lambda format, kind, local: READS[format])
