"""Profiles: what a library holds its records to. The built-in ones and a library's own are the same kind of TOML."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, get_args

from qa.errors import Area0Error, nearest_choice
from qa.evidence.knowledge import Knowledge
from qa.evidence.panel import panel
from qa.evidence.witness import PLAIN, Local
from qa.language import Text, joined
from qa.marc.settings import DEFAULTS, InputSettings
from qa.rules import registry
from qa.rules.finding import Severity
from qa.rules.format_rows import FormatRow, own_rows
from qa.rules.profile_knowledge import habits_in, item_types_in
from qa.rules.rule import Rule
from qa.tomlfile import read_toml
from qa.vocab.parsing import parse_statement
from qa.vocab.terms import RDA_LISTS, find, find_code, keys, label

BUILT_IN = ("auto", "rda", "isbd", "isbd-2009", "bne")
Level = Literal["error", "warning", "info", "on", "off"]
_FOLDER = Path(__file__).with_name("profiles")
_CHOICES = {"vocabulary": ("auto", "rda", "isbd", "bne"), "edition": ("either", "2011", "2009")}
_KEYS = (
    "extends",
    "vocabulary",
    "edition",
    "language",
    "required",
    "packs",
    "rules",
    "aliases",
    "witnesses",
    "formats",
    "item_types",
    "habits",
)


@dataclass(frozen=True)
class Profile:
    """`vocabulary` and `language` are those of new fields, where the record itself shows none.

    `edition` is Area 0's. `aliases` maps each of the library's own words to a standard term or code.
    `language_stated` tells a language that a profile names from the default.
    """

    name: str = "auto"
    vocabulary: Literal["auto", "rda", "isbd", "bne"] = "auto"
    edition: Literal["either", "2011", "2009"] = "either"
    language: str = "eng"
    required: tuple[str, ...] = ()
    packs: tuple[str, ...] = ()
    levels: Mapping[str, Level] = field(default_factory=dict, hash=False)
    aliases: Mapping[str, str] = field(default_factory=dict, hash=False)
    language_stated: bool = False
    knowledge: Knowledge = field(default_factory=Knowledge)
    witnesses: tuple[str, ...] = ()
    formats: tuple[FormatRow, ...] = ()

    def local(self, settings: InputSettings = DEFAULTS) -> Local:
        """What the witnesses are to know of this library."""
        words = tuple((row.code, phrase) for row in self.formats for phrase in row.words)
        if not (self.knowledge or self.witnesses or words) and settings == DEFAULTS:
            return PLAIN
        return Local(settings, self.knowledge, self.witnesses, words)

    def runs(self, rule: Rule[Any]) -> bool:
        return self.levels.get(rule.id) != "off"

    def severity(self, rule: Rule[Any]) -> Severity | None:
        """The severity that this profile puts in place of the rule's own."""
        level = self.levels.get(rule.id, "on")
        return None if level == "on" or level == "off" else level


def load_profile(name_or_path: str | Path = "auto", packs: Iterable[str] = ()) -> Profile:
    profile = _load(str(name_or_path), Path(), ())
    profile = replace(profile, packs=tuple(dict.fromkeys((*profile.packs, *packs))))
    registry.rules(profile.packs)  # an unknown pack or a clash of ids fails here, before any record is read
    return profile


def _load(name: str, folder: Path, children: tuple[Path, ...]) -> Profile:
    path = _FOLDER / f"{name}.toml" if name in BUILT_IN else folder / Path(name).expanduser()
    if not path.is_file():
        hint = "" if path.suffix or len(Path(name).parts) > 1 else joined(" ", ("", nearest_choice(name, BUILT_IN)))
        child = f"{children[-1]}: " if children else ""
        raise Area0Error(
            Text('{child}There is no profile "{name}": it is neither built in nor a file.{hint}').format(
                child=child, name=name, hint=hint
            )
        )
    if path.resolve() in children:
        raise Area0Error(Text("{path}: the profile extends itself.").format(path=path))
    table = read_toml(path)
    parent = table.get("extends", "auto")
    if not isinstance(parent, str):
        raise Area0Error(
            Text('{path}: "extends" must be the name or path of one profile, in quotes.').format(path=path)
        )
    base = Profile() if name == "auto" else _load(parent, path.parent, (*children, path.resolve()))
    try:
        return _extend(replace(base, name=path.stem), table)
    except Area0Error as error:
        raise Area0Error(Text("{path}: {error}").format(path=path, error=error)) from None


def _extend(base: Profile, table: dict[str, Any]) -> Profile:
    changes: dict[str, Any] = {}
    for key, value in table.items():
        match _one_of(key, _KEYS, Text("key", context="is not a known …")):
            case "vocabulary" | "edition":
                changes[key] = _one_of(value, _CHOICES[key], key)
            case "language":
                if not (isinstance(value, str) and len(value) == 3 and value.isalpha()):
                    raise Area0Error(Text('"language" must be a MARC language code of three letters, such as "spa".'))
                changes[key], changes["language_stated"] = value.lower(), True
            case "required":
                changes[key] = tuple(
                    _one_of(tag, ("336", "337", "338"), Text("field", context="is not a known …"))
                    for tag in _list(key, value)
                )
            case "packs":
                changes[key] = (*base.packs, *_list(key, value))
                registry.rules(dict.fromkeys(changes[key]))
            case "witnesses":
                changes[key] = tuple(dict.fromkeys((*base.witnesses, *_list(key, value))))
                panel(changes[key])
            case "formats":
                changes[key] = own_rows(value, base.formats)
            case "rules":
                changes["levels"] = {**base.levels, **_levels(_table(key, value))}
            case "aliases":
                aliases = {word: _standard(word, term) for word, term in _table(key, value).items()}
                changes[key] = {**base.aliases, **aliases}
    own_marks = [row.code for row in changes.get("formats", base.formats)]
    item_types = item_types_in(_table("item_types", table.get("item_types", {})), own_marks)
    own = Knowledge(item_types, habits_in(table.get("habits", [])))
    return replace(base, knowledge=own.over(base.knowledge), **changes)


def _levels(table: dict[str, Any]) -> dict[str, str]:
    for id in table:
        if not registry.find_rule(id):
            _one_of(id, [rule.id for rule in registry.installed_rules()], Text("rule", context="is not a known …"))
    return {id: _one_of(level, get_args(Level), Text("level for {id}").format(id=id)) for id, level in table.items()}


def _standard(word: str, term: object) -> str:
    if not isinstance(term, str):
        raise Area0Error(Text('The alias "{word}" must stand for one term or code, in quotes.').format(word=word))
    if not (
        any(find(name, term) or find_code(name, term) for name in RDA_LISTS)
        or parse_statement(term).understood
        or find("media_type", term)
    ):
        labels = [label(name, key) for name in RDA_LISTS for key in keys(name)]
        raise Area0Error(
            Text('The alias "{word}" stands for "{term}", which is in no list. {advice}').format(
                word=word, term=term, advice=_nearest(term, labels)
            )
        )
    return term


def _nearest(word: str, known: Iterable[str]) -> Text:
    hint = nearest_choice(word, known)
    return hint if len(hint.en) < 200 else Text("See `area0 rules` and `area0 explain`.")


def _one_of(value: object, known: Iterable[str], what: Text | str) -> str:
    if str(value) not in known:
        raise Area0Error(
            Text('"{value}" is not a known {what}. {advice}').format(
                value=value, what=what, advice=_nearest(str(value), known)
            )
        )
    return str(value)


def _list(key: str, value: object) -> list[str]:
    if not isinstance(value, list):
        raise Area0Error(Text('"{key}" must be a list, such as {key} = ["{value}"].').format(key=key, value=value))
    return [str(item) for item in value]


def _table(key: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Area0Error(
            Text('"{key}" must be a table: write [{key}] on a line of its own, and its entries under it.').format(
                key=key
            )
        )
    return value
