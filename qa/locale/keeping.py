"""A Text is stored as its English and Spanish. The recipes of a stored value's texts go beside it, as its wording."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias, TypeVar
from zlib import crc32

import msgspec

from qa.language import Text
from qa.locale.recipes import Recipe

Wording: TypeAlias = Mapping[str, Recipe]
Value = TypeVar("Value")


def wording_of(value: object) -> dict[str, Recipe]:
    """The recipe of each Text in the value, however deep, that says more than its English and Spanish do."""
    return {_key(text): text.recipe for text in _texts(value) if text.recipe != Text(*text).recipe}


def with_wording(value: Value, wording: Wording | None) -> Value:
    """Give the texts of a value that has just been read their recipes. Format 1 kept none."""
    for text in _texts(value) if wording else ():
        if wording and (recipe := wording.get(_key(text))):
            text.recipe = recipe
    return value


def as_column(*texts: Text) -> str:
    """The wording of one row's texts."""
    return json_of(wording_of(texts)).decode()


def from_columns(en: str, es: str, column: str | None) -> Text:
    return with_wording(Text(en, es), msgspec.json.decode(column) if column else None)


def json_of(wording: Wording) -> bytes:
    try:
        return msgspec.json.encode(wording)
    except UnicodeEncodeError:  # a value may be a file name that is not text
        return b"{}"


def _key(text: Text) -> str:
    return f"{crc32(f'{text.en}|{text.es}'.encode(errors='replace')):x}"


def _texts(value: object) -> Iterator[Text]:
    pending = [value]
    while pending:
        match each := pending.pop():
            case str() | int() | None:
                pass
            case Text():
                yield each
            case tuple() | list():
                pending += each
            case dict():
                pending += each.values()
            case _:
                names = getattr(each, "__struct_fields__", None) or getattr(each, "__dataclass_fields__", ())
                pending += [getattr(each, name) for name in names]
