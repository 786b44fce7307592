"""Gather the settings: area0.toml, then AREA0_* variables, then flags."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

import msgspec

from qa.errors import Area0Error, nearest_choice
from qa.language import Text, joined, languages, series, text_of, verbatim
from qa.locale import catalogues
from qa.section import Secret, Section
from qa.settings.model import Settings
from qa.tomlfile import read_toml

FILE_VARIABLE = "AREA0_CONFIG"
DEFAULT_FILE = Path("area0.toml")

_IN_QUOTES = Text("expected text in quotes")
_KINDS = {
    "int": Text("a whole number"),
    "float": Text("a number"),
    "str": Text("text", context="kind of value"),
    "bool": Text("true or false"),
    "array": Text("a list"),
}

Key = tuple[str, ...]
Given = tuple[Key, Any, str]  # a key, its value, and where it was given


def load_settings(**flags: Any) -> Settings:
    """The settings in force. Flags that are None were not given: `load_settings(data=None, solr={"url": url})`."""
    kinds = _kinds()
    tables: dict[str, Any] = {}
    places: dict[Key, str] = {}
    for key, value, place in (*_from_file(kinds), *_from_environment(kinds), *_from_flags(flags)):
        table = tables.setdefault(key[0], {}) if len(key) == 2 else tables
        table[key[-1]], places[key] = _convert(key, value, place), place
    try:
        settings = msgspec.convert(tables, Settings, dec_hook=_decode)
    except msgspec.ValidationError as error:
        said, _, table = str(error).partition(" - at `$.")
        problem = text_of(error.__cause__) if error.__cause__ else verbatim(said)
        problem = problem if problem.en.endswith(".") else joined("", (problem, "."))
        where = Text("the settings under [{table}]").format(table=table.rstrip("`")) if table else Text("the settings")
        raise Area0Error(Text("{place}: {problem}").format(place=where, problem=problem)) from None
    if not settings.translations and catalogues.installed():
        catalogues.install({})
    if not (lang := catalogues.known(settings.lang)):
        raise _not_allowed(places["lang",], settings.lang, languages())
    return msgspec.structs.replace(settings, lang=lang)


def _not_allowed(place: str, value: object, choices: Iterable[object]) -> Area0Error:
    advice = nearest_choice(str(value), map(str, choices))
    return Area0Error(
        Text('{place}: "{value}" is not allowed. {advice}').format(place=place, value=value, advice=advice)
    )


def to_environment(settings: Settings) -> dict[str, str]:
    """Variables that give a child process these very settings, secrets included, wherever it starts."""
    variables = {FILE_VARIABLE: ""}
    for key in _kinds():
        value: Any = settings
        for name in key:
            value = getattr(value, name)
        plain = msgspec.to_builtins(value, enc_hook=_encode)
        variables[variable_name(key)] = plain if isinstance(plain, str) else "" if plain is None else json.dumps(plain)
    return variables


def variable_name(key: Key) -> str:
    return "_".join(("AREA0", *key)).upper()


def _kinds() -> dict[Key, Any]:
    """The type of every key, such as ("solr", "url"), without its description."""
    kinds: dict[Key, Any] = {}
    for name, kind in get_type_hints(Settings).items():
        if isinstance(kind, type) and issubclass(kind, Section):
            kinds |= {(name, inner): inner_kind for inner, inner_kind in get_type_hints(kind).items()}
        else:
            kinds[name,] = kind
    return kinds


def _from_file(kinds: dict[Key, Any]) -> Iterator[Given]:
    named = os.environ.get(FILE_VARIABLE)
    path = Path(named) if named else DEFAULT_FILE
    if named == "" or (named is None and not path.exists()):
        return
    tables = {key[0] for key in kinds if len(key) == 2}
    for name, entry in read_toml(path).items():
        if isinstance(entry, dict) and name not in tables and (name,) not in kinds:
            raise Area0Error(
                Text("{path}: there is no table [{name}]. {advice}").format(
                    path=path, name=name, advice=nearest_choice(name, tables)
                )
            )
        if name in tables and not isinstance(entry, dict):
            raise Area0Error(
                Text('{path}: "{name}" is a table: write [{name}] on a line above its keys.').format(
                    path=path, name=name
                )
            )
        for key, value in ({(name, k): v for k, v in entry.items()} if name in tables else {(name,): entry}).items():
            if key not in kinds:
                raise Area0Error(
                    Text('{path}: there is no setting "{key}". {advice}').format(
                        path=path, key=".".join(key), advice=_nearest(key, kinds)
                    )
                )
            yield key, _anchored(key, kinds[key], value, path.parent), f"{path}: {'.'.join(key)}"


def _anchored(key: Key, kind: Any, value: Any, folder: Path) -> Any:
    """A path in the file is relative to the file, since a nightly run starts in some other folder."""
    if isinstance(value, list):
        return [_anchored(key, kind, item, folder) for item in value]
    if not value or not isinstance(value, str):
        return value
    is_path = (
        Path in (kind, *get_args(kind))
        or (key in (("source", "locations"), ("source", "deltas")) and "://" not in value and value != "-")
        or (key == ("check", "profile") and value.endswith(".toml"))
    )
    return str(folder / Path(value).expanduser()) if is_path else value


def _nearest(key: Key, kinds: dict[Key, Any]) -> Text:
    # A right key under the wrong heading is the commonest slip in TOML.
    if homes := [
        Text("under [{known}]").format(known=known[0]) if len(known) == 2 else Text("at the top")
        for known in kinds
        if known[-1] == key[-1]
    ]:
        return Text('"{key}" belongs {places}.').format(key=key[-1], places=series(Text("or"), *homes))
    return nearest_choice(key[-1], (known[-1] for known in kinds if known[:-1] == key[:-1]))


def _from_environment(kinds: dict[Key, Any]) -> Iterator[Given]:
    keys = {variable_name(key): key for key in kinds}
    for name, text in os.environ.items():
        if not name.startswith("AREA0_") or name == FILE_VARIABLE:
            continue
        if name not in keys:
            raise Area0Error(
                Text("the variable {name} is no setting. {advice}").format(
                    name=name, advice=nearest_choice(name, (*keys, FILE_VARIABLE))
                )
            )
        yield keys[name], _from_text(text, kinds[keys[name]], name), name


def _from_text(text: str, kind: Any, name: str) -> Any:
    if not text and type(None) in get_args(kind):
        return None
    if get_origin(kind) not in (tuple, dict):
        return text
    if not text.startswith(("[", "{")):
        return [item.strip() for item in text.split(",") if item.strip()]
    try:
        return json.loads(text)
    except ValueError as error:
        raise Area0Error(
            Text("{name}: give a list as a,b or as JSON ({error}).").format(name=name, error=error)
        ) from None


def _from_flags(flags: dict[str, Any]) -> Iterator[Given]:
    for name, entry in flags.items():
        given = {(name, k): v for k, v in entry.items()} if isinstance(entry, dict) else {(name,): entry}
        yield from ((key, value, f"--{key[-1].replace('_', '-')}") for key, value in given.items() if value is not None)


def _convert(key: Key, value: Any, place: str) -> Any:
    """Checked one by one, so that the error can name the file, variable or flag."""
    owner = Settings if len(key) == 1 else get_type_hints(Settings)[key[0]]
    kind = get_type_hints(owner)[key[-1]]
    if get_origin(kind) is tuple and isinstance(value, str):
        value = [value]
    if get_origin(kind) is Literal and value not in get_args(kind):
        raise _not_allowed(place, value, get_args(kind))
    try:
        described = get_type_hints(owner, include_extras=True)[key[-1]]
        return msgspec.convert(value, described, strict=False, dec_hook=_decode)
    except msgspec.ValidationError as error:
        raise Area0Error(
            Text("{place}: {in_plain_words}.").format(place=place, in_plain_words=_in_plain_words(str(error)))
        ) from None


def _in_plain_words(problem: str) -> Text:
    """msgspec says such things as "Expected `int`, got `str`" and "Expected `int` >= 0"."""
    if not (found := re.fullmatch(r"Expected `(.+?)`(?:, got `(.+?)`)?( [<>]=? \S+)?( - at .*)?", problem)):
        return _IN_QUOTES if problem == _IN_QUOTES.en else verbatim(problem.replace("Expected", "expected"))
    wanted, given = (_KINDS.get(kind, f"`{kind}`") for kind in found.group(1, 2))
    words = Text("expected {wanted}, got {given}") if found[2] else Text("expected {wanted}")
    return joined("", (words.format(wanted=wanted, given=given), found[3] or "", found[4] or ""))


def _decode(kind: type, value: Any) -> Any:
    if isinstance(value, kind):
        return value
    if not isinstance(value, str):
        raise TypeError(_IN_QUOTES.en)
    return Path(value).expanduser() if kind is Path else kind(value)


def _encode(value: Path | Secret) -> str:
    return value.reveal() if isinstance(value, Secret) else str(value.absolute())
