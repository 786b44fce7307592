"""A translation must have the {placeholders} of its message, and no others."""

from collections.abc import Sequence
from string import Formatter

from qa.language import Text

_COUNT = "{count}"


def placeholders(template: str) -> set[str]:
    """Each as it is written. Raises ValueError at a stray brace."""
    return {
        "{" + name + (f"!{conversion}" if conversion else "") + (f":{shape}" if shape else "") + "}"
        for _, name, shape, conversion in (Formatter().parse(template) if "{" in template or "}" in template else ())
        if name is not None
    }


def mismatch(english: str, plural: str, forms: Sequence[str]) -> Text | None:
    """A plural form may do without `{count}`, as in "one record"."""
    try:
        offered = placeholders(english) | placeholders(plural)
    except ValueError:  # it is never filled in, so its braces are only text
        return None
    optional = {_COUNT} if plural else set()
    for form in forms:
        try:
            used = placeholders(form)
        except ValueError:
            return Text("It has a brace without its partner.")
        if unknown := used - offered - optional:
            return Text("The English has no {placeholder}.").format(placeholder=min(unknown))
        if lacking := offered - used - optional:
            return Text("It lacks {placeholder}.").format(placeholder=min(lacking))
    return None
