"""The commented area0.toml and the manual's page of settings, both made from the descriptions in the model.

`python -m qa.settings.template > docs/settings.md` renews the page.
"""

import json
import textwrap
from collections.abc import Iterator, Mapping
from inspect import getdoc
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

from msgspec import Meta

from qa.language import Lang, Text
from qa.section import Secret, Section
from qa.settings.load import variable_name
from qa.settings.model import Settings
from qa.settings.presets import Preset, presets

_WIDTH = 100
_INTRODUCTION = """\
# Settings

`area0 init` writes an `area0.toml` with every setting below, commented out at its default.
`--preset` fills in what [your library system](exports.md#presets) needs.

A value is taken from the last of these that gives it:

1. `area0.toml` in the current folder, or the file named by `area0 --config FILE` or `AREA0_CONFIG`. A path in the file
   is relative to the file.
2. A variable named after the table and the key: `AREA0_LANG`, `AREA0_SOLR_URL`. Write a list as `a,b` or as JSON.
   Variables are the place for passwords.
3. A flag.

A misspelt key is an error that names the nearest right one.
"""


class _Key(NamedTuple):
    name: str
    default: Any
    description: str
    more: list[Text]

    def meaning(self, lang: Lang) -> str:
        return " ".join(text.say(lang) for text in (Text(self.description), *self.more)).strip()


class _Table(NamedTuple):
    name: str
    purpose: str
    keys: list[_Key]


def _tables(section: Section | None = None, name: str = "") -> Iterator[_Table]:
    """The keys at the top first, as TOML requires."""
    section = section or Settings()
    keys, inner = [], {}
    for key, hint in get_type_hints(type(section), include_extras=True).items():
        if isinstance(default := getattr(section, key), Section):
            inner[key] = default
        else:
            keys.append(_Key(key, default, *_describe(hint, (name, key) if name else (key,))))
    yield _Table(name, " ".join((getdoc(section) or "").split()), keys)
    for key, table in inner.items():
        yield from _tables(table, key)


def _describe(hint: Any, key: tuple[str, ...]) -> tuple[str, list[Text]]:
    kind, *notes = get_args(hint) if hasattr(hint, "__metadata__") else (hint,)
    more = []
    if get_origin(kind) is Literal:
        more.append(Text("One of: {choices}.").format(choices=", ".join(map(str, get_args(kind)))))
    if kind is Secret:
        more.append(Text("Best given as {variable}.").format(variable=variable_name(key)))
    return " ".join(note.description for note in notes if isinstance(note, Meta) and note.description), more


def descriptions() -> Iterator[str]:
    """The English that the settings and the presets declare, for the catalogues."""
    for table in _tables():
        yield from filter(None, (table.name and table.purpose, *(key.description for key in table.keys)))
    yield from (preset.advice for preset in presets().values())


def advice_of(preset: Preset) -> Text:
    return Text("For {system}. {advice}").format(system=preset.system, advice=Text(preset.advice))


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, Path):
        return _toml(value.as_posix())
    return '""' if isinstance(value, Secret) else json.dumps(value, ensure_ascii=False)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def settings_file(preset: Preset | None = None, lang: Lang = "en") -> str:
    lines = _comment(
        Text("Settings for area0. To change one, remove the # before it. AREA0_* variables and flags override.").say(
            lang
        )
    )
    for table in _tables():
        if table.name:
            lines += ["", "", f"[{table.name}]", *_comment(Text(table.purpose).say(lang))]
        chosen = preset.input if preset and table.name == "input" else {}
        if preset and chosen:
            lines += ["#", *_comment(advice_of(preset).say(lang))]
        for key in table.keys:
            lines += ["", *_comment(key.meaning(lang))]
            if key.name in chosen:
                lines.append(f"{key.name} = {_toml(chosen[key.name])}")
            else:
                lines.append(f"#{key.name} = {'...' if key.default is None else _toml(key.default)}")
    return "\n".join(lines) + "\n"


def manual_page() -> str:
    lines = [_INTRODUCTION]
    for table in _tables():
        lines += [f"## [{table.name}]", "", table.purpose] if table.name else ["## At the top of the file"]
        lines += ["", "| key | default | meaning |", "| --- | --- | --- |"]
        for key in table.keys:
            default = "not set" if key.default is None else f"`{_toml(key.default)}`"
            meaning = "".join(f"\\{mark}" if mark in "*$<" else mark for mark in key.meaning("en"))
            lines.append(
                "| " + " | ".join(cell.replace("|", r"\|") for cell in (f"`{key.name}`", default, meaning)) + " |"
            )
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(manual_page(), end="")
