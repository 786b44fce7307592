"""The small pieces that messages are put together from."""

from collections.abc import Iterable

from qa.evidence.model import Aspect, Claim
from qa.language import Text, joined, series, verbatim
from qa.rules.finding import Citation
from qa.vocab.terms import ListName

LISTS: dict[ListName, Text] = {
    "content": Text("RDA content type"),
    "media": Text("RDA media type"),
    "carrier": Text("RDA carrier type"),
    "form": Text("ISBD content form"),
    "qualification": Text("ISBD content qualification"),
    "media_type": Text("ISBD media type"),
}
ASPECT_NAMES: dict[Aspect, Text] = {
    "content": Text("content"),
    "media": Text("media type"),
    "carrier": Text("carrier"),
}
_LONGEST_QUOTE = 80
_AND, _OR = Text("and"), Text("or")
_CODE = Text("{code}", context="a code of one letter, in quotation marks if it could be taken for a word")


def plain(words: object) -> Text:
    """Words that are the same in every language, such as a field."""
    return verbatim(words)


def quoted(words: str) -> Text:
    words = words if len(words) <= _LONGEST_QUOTE else f"{words[:_LONGEST_QUOTE]}…"
    return Text('"{words}"').format(words=words)


def in_a_sentence(code: str) -> Text:
    return _CODE.format(code=code)


def listed(items: Iterable[Text | str]) -> Text:
    """`a, b and c`."""
    return _series(_AND, items)


def either(items: Iterable[Text | str]) -> Text:
    """`a, b or c`."""
    return _series(_OR, items)


def _series(conjunction: Text, items: Iterable[Text | str]) -> Text:
    *rest, last = dict.fromkeys(map(verbatim, items))
    return series(conjunction, *rest, last) if rest else last


def sentences(*parts: Text) -> Text:
    return joined(" ", parts)


def say(subjects: Iterable[Text | str], what: Text) -> Text:
    """`007/00 s and 338 say audio`."""
    subjects = list(dict.fromkeys(subjects))
    verb = Text.plural("{places} says {what}", "{places} say {what}")
    return verb.format(count=len(subjects), places=listed(subjects), what=what)


def place(claim: Claim) -> Text:
    """A claim's place, with the code that stands there: `008/23 o`. Words are not repeated: `300 $a`."""
    spot = Citation.at(claim.spot, claim.says).place
    code = claim.value.replace(" ", "#")
    return spot if claim.spot.position is None else sentences(spot, in_a_sentence(code))


def places(claims: Iterable[Claim]) -> list[Text]:
    """One place for each field, which is enough for a message; the citations keep them all."""
    first: dict[str, Claim] = {}
    for claim in claims:
        first.setdefault(claim.spot.tag, claim)
    return [place(claim) for claim in first.values()]


def cite(claims: Iterable[Claim]) -> tuple[Citation, ...]:
    return tuple(dict.fromkeys(Citation.at(claim.spot, claim.says) for claim in claims))
