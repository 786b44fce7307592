"""The English of a set of pages, in which templates find their words by key. The key is the message's context."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any


@cache
def wording_in(path: Path) -> dict[str, tuple[str, str]]:
    """Each key's words, and their plural if the entry is a table of `one` and `other`."""
    return _flattened(tomllib.loads(path.read_text(encoding="utf-8")))


def _flattened(table: dict[str, Any], prefix: str = "") -> dict[str, tuple[str, str]]:
    entries: dict[str, tuple[str, str]] = {}
    for name, value in table.items():
        if not isinstance(value, dict):
            entries[prefix + name] = value, ""
        elif value.keys() == {"one", "other"}:
            entries[prefix + name] = value["one"], value["other"]
        else:
            entries |= _flattened(value, f"{prefix}{name}.")
    return entries
