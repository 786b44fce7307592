"""RDA's terms as Area 0's and back, after IFLA's mapping of May 2011, with a note wherever detail is lost."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from qa.language import Text, joined
from qa.vocab.statement import Content, Group, Statement
from qa.vocab.tables import table
from qa.vocab.terms import name

T = TypeVar("T")

_SOLID_IMAGE = Content("image", ("still", "3-dimensional", "visual"))
_GRAPHIC_LEADER_TYPES = ("g", "k")
_LOSSES = {
    "dimensions-assumed": Text(
        "RDA does not give the dimensions of a cartographic moving image; 2-dimensional is assumed."
    ),
    "object-or-image": Text(
        "RDA's three-dimensional form may be an object or a 3-dimensional image; Leader/06 decided."
    ),
    "image-as-form": Text("RDA does not tell a 3-dimensional image from an object."),
    "unspecified": Text('Area 0 has no term for "unspecified".'),
    "multiple": Text('RDA has no term for "{term}"; it becomes "other".'),
    "qualifiers": Text('RDA\'s "{term}" does not say: {lost}.'),
    "undecided": Text('"{term}" needs a qualifier before an RDA term can be chosen.'),
    "motion-assumed": Text("The image is not said to be still or moving; still is assumed."),
}


class Crossing(NamedTuple, Generic[T]):
    """The term on the other side, empty if there is none, and what was lost or assumed on the way."""

    value: T
    loss: Text | None = None


def _loss(kind: str, **values: object) -> Text:
    return _LOSSES[kind].format(**values)


@lru_cache(maxsize=1024)
def content_to_isbd(code: str, leader_type: str = "") -> Crossing[Content | None]:
    """`leader_type` is Leader/06, which decides whether a three-dimensional form is an object or an image."""
    if not (row := table("crosswalk")["content"].get(code)):
        return Crossing(None, _loss("unspecified"))
    if code == "tdf" and leader_type == "r":
        return Crossing(Content(row["form"], tuple(row["qualifiers"])))
    loss = _loss(row["loss"]) if "loss" in row else None
    if code == "tdf" and leader_type in _GRAPHIC_LEADER_TYPES:
        return Crossing(_SOLID_IMAGE, loss)
    return Crossing(Content(row["form"], tuple(row["qualifiers"])), loss)


@lru_cache(maxsize=1024)
def content_to_rda(content: Content) -> Crossing[str]:
    """The first row for the form whose qualifiers are all present gives the code."""
    crosswalk, stated = table("crosswalk"), set(content.qualifiers)
    code = next((row[-1] for row in crosswalk["forms"][content.form] if stated.issuperset(row[:-1])), "")
    if not code:
        return Crossing("", _loss("undecided", term=name("form", content.form)))
    if content.form == "multiple content forms":
        return Crossing(code, _loss("multiple", term=name("form", content.form)))
    kept = {*crosswalk["content"][code]["qualifiers"], *crosswalk["implied"].get(code, ())}
    if lost := [qualifier for qualifier in content.qualifiers if qualifier not in kept]:
        words = joined(", ", (name("qualification", qualifier) for qualifier in lost))
        return Crossing(code, _loss("qualifiers", term=name("content", code), lost=words))
    if content.form != crosswalk["content"][code]["form"]:
        return Crossing(code, _loss("image-as-form"))
    if code == "sti" and "still" not in stated:
        return Crossing(code, _loss("motion-assumed"))
    return Crossing(code)


def media_to_isbd(code: str) -> Crossing[str]:
    term = table("crosswalk")["media"].get(code, "")
    return Crossing(term, None if term else _loss("unspecified"))


def media_to_rda(term: str) -> Crossing[str]:
    if term == "multiple media":
        return Crossing("x", _loss("multiple", term=name("media_type", term)))
    return Crossing(next((code for code, known in table("crosswalk")["media"].items() if known == term), ""))


def statement_of(pairs: Iterable[tuple[str, str]], leader_type: str = "") -> Statement:
    """The statement for (content, media) pairs of RDA codes, with one group for each medium."""
    groups: dict[str, dict[Content, None]] = {}
    for code, media in pairs:
        if content := content_to_isbd(code, leader_type).value:
            groups.setdefault(media_to_isbd(media).value, {})[content] = None
    return Statement(tuple(Group(tuple(contents), media) for media, contents in groups.items()))
