"""A run's warnings: reasons to doubt that the catalogue is the one that the ILS holds."""

from collections.abc import Iterable

from msgspec import Struct

from qa.language import Text

_NAMED = 6


class Caution(Struct, frozen=True):
    """Programs may rely on the `code`. The text says what was seen and what to do."""

    code: str
    text: Text

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.text.en}


class PassedOver(Struct, frozen=True):
    """A file that lay among the exports and was not applied."""

    name: str
    code: str
    reason: Text

    def to_dict(self) -> dict[str, str]:
        return {"file": self.name, "code": self.code, "reason": self.reason.en}


def some(names: Iterable[str]) -> str:
    """The first few, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_NAMED]) + (f" (+{len(distinct) - _NAMED})" if distinct[_NAMED:] else "")
