"""What the exports of each library system need under [input]. docs/exports.md gives the sources."""

import tomllib
from importlib.resources import files
from typing import Any, NamedTuple

from qa.errors import Area0Error, nearest_choice
from qa.language import Text


class Preset(NamedTuple):
    system: str
    advice: str
    input: dict[str, Any]


def presets() -> dict[str, Preset]:
    tables = tomllib.loads(files("qa.settings").joinpath("presets.toml").read_text("utf-8"))
    return {name: Preset(**table) for name, table in tables.items()}


def find_preset(name: str) -> Preset:
    known = presets()
    if name.lower() not in known:
        raise Area0Error(
            Text('There is no preset "{name}". {advice}').format(name=name, advice=nearest_choice(name, known))
        )
    return known[name.lower()]
