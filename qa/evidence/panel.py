"""Every witness there is: the files of `witnesses/`, and a library's own."""

from functools import cache, lru_cache
from importlib import import_module
from pkgutil import iter_modules

from qa.errors import Area0Error, nearest_choice
from qa.evidence import witnesses
from qa.evidence.witness import Local, Reading, Witness
from qa.language import Text
from qa.marc.record import Format
from qa.plug_ins import installed, load

ENTRY_POINT_GROUP = "area0.witnesses"


@cache
def panel(own: tuple[str, ...] = ()) -> tuple[Witness, ...]:
    """The built-in witnesses and these entry points, in the order in which they are heard."""
    modules = (import_module(f"{witnesses.__name__}.{found.name}") for found in iter_modules(witnesses.__path__))
    seated = {module.WITNESS.name: module.WITNESS for module in modules if hasattr(module, "WITNESS")}
    for name in own:
        witness = plug_in(name)
        if seated.setdefault(witness.name, witness) is not witness:
            raise Area0Error(
                Text('The plug-in "{name}" declares the witness "{other}", but that name is taken.').format(
                    name=name, other=witness.name
                )
            )
    return tuple(sorted(seated.values(), key=lambda witness: (witness.late, witness.order)))


@cache
def plug_in(name: str) -> Witness:
    """Plug-ins are looked for only when a profile names one: it would slow every start."""
    known = installed(ENTRY_POINT_GROUP)
    if not (entry := known.get(name)):
        raise Area0Error(
            Text('There is no witness "{name}" among the plug-ins. {advice}').format(
                name=name, advice=nearest_choice(name, known) * bool(known)
            )
        )
    return load(entry, Witness)


@lru_cache(maxsize=256)
def readings(format: Format, kind: str, local: Local) -> dict[str, dict[str, Reading]]:
    """For each tag, the witnesses that read it, and how."""
    found: dict[str, dict[str, Reading]] = {}
    for witness in panel(local.witnesses):
        if witness.name not in local.unheard:
            for tag, reading in witness.reads(format, kind, local).items():
                found.setdefault(tag, {})[witness.name] = reading
    return found
