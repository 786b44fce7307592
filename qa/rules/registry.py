"""Every rule there is: the built-in families, the packs, and a library's own packs."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from qa.errors import Area0Error, nearest_choice
from qa.language import Text
from qa.plug_ins import installed, load
from qa.rules.rule import Concern, Family, Pack, Rule

ENTRY_POINT_GROUP = "area0.rules"
BUILT_IN_PACKS = {"isbd-er": "qa.rules.packs.isbd_er", "isbd-a": "qa.rules.packs.isbd_a"}
_FAMILIES = (
    "presence",
    "field_form",
    "vocabulary",
    "wording",
    "statement",
    "qualification",
    "content",
    "medium",
    "fixed_fields",
    "description",
    "agreement",
    "bne",
    "unimarc",
    "reading",
    "identity",
)


@cache
def families() -> tuple[Family[Any], ...]:
    """Each file of families/ that declares a FAMILY. One that is not listed above comes last."""
    found = (module.name for module in iter_modules(import_module("qa.rules.families").__path__))
    modules = (import_module(f"qa.rules.families.{name}") for name in dict.fromkeys((*_FAMILIES, *found)))
    return tuple(module.FAMILY for module in modules if hasattr(module, "FAMILY"))


def pack_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN_PACKS, *sorted(installed(ENTRY_POINT_GROUP))]))


@cache
def pack(name: str) -> Pack:
    """Packs are imported, and plug-ins looked for, only when asked for: both would slow every start."""
    if name in BUILT_IN_PACKS:
        built_in: Pack = import_module(BUILT_IN_PACKS[name]).PACK
        return built_in
    if not (entry := installed(ENTRY_POINT_GROUP).get(name)):
        raise Area0Error(
            Text('There is no rule pack "{name}". {advice}').format(
                name=name, advice=nearest_choice(name, pack_names())
            )
        )
    return load(entry, Pack)


def rules(packs: Iterable[str] = ()) -> dict[str, Rule[Any]]:
    """The rules of the families and of these packs, by id."""
    found: dict[str, Rule[Any]] = {}
    for family in (*families(), *map(pack, packs)):
        for rule in family.rules:
            if found.setdefault(rule.id, rule) is not rule:
                raise Area0Error(
                    Text('The pack "{name}" declares the rule "{id}", but that id is taken.').format(
                        name=family.name, id=rule.id
                    )
                )
    return found


@cache
def find_rule(id: str) -> Rule[Any] | None:
    """The rule behind a finding, in whichever family or pack. None if its plug-in is no longer installed."""
    return next((rule for rule in installed_rules() if rule.id == id), None)


def concern_of(id: str) -> Concern:
    """Whom a rule's findings concern. One whose plug-in is no longer installed is left to the cataloguer."""
    return rule.concerns if (rule := find_rule(id)) else "cataloguer"


def installed_rules() -> Iterator[Rule[Any]]:
    """Built-in rules come first. A plug-in that will not load is an error only for those who choose it."""
    yield from rules().values()
    for name in pack_names():
        with suppress(Area0Error):
            yield from pack(name).rules
