"""Every witness there is: the files of `witnesses/`, and a library's own."""

from functools import cache, lru_cache
from importlib import import_module
from pkgutil import iter_modules

from qa.errors import Area0Error, did_you_mean
from qa.evidence import witnesses
from qa.evidence.witness import Local, Reading, Witness
from qa.marc.record import Format

ENTRY_POINT_GROUP = "area0.witnesses"


@cache
def panel(own: tuple[str, ...] = ()) -> tuple[Witness, ...]:
    """The built-in witnesses and these entry points, in the order in which they are heard."""
    modules = (import_module(f"{witnesses.__name__}.{found.name}") for found in iter_modules(witnesses.__path__))
    seated = {module.WITNESS.name: module.WITNESS for module in modules if hasattr(module, "WITNESS")}
    for name in own:
        witness = plug_in(name)
        if seated.setdefault(witness.name, witness) is not witness:
            raise Area0Error(f'The plug-in "{name}" declares the witness "{witness.name}", but that name is taken.')
    return tuple(sorted(seated.values(), key=lambda witness: (witness.late, witness.order)))


@cache
def plug_in(name: str) -> Witness:
    """Plug-ins are looked for only when a profile names one: it would slow every start."""
    from importlib.metadata import entry_points

    known = {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
    if not (entry := known.get(name)):
        raise Area0Error(f'There is no witness "{name}" among the plug-ins. {did_you_mean(name, known) * bool(known)}')
    try:
        loaded = entry.load()
    except Exception as error:
        raise Area0Error(f'The plug-in "{name}" ({entry.value}) could not be loaded: {error!r}') from error
    if not isinstance(loaded, Witness):
        raise Area0Error(f'The plug-in "{name}" ({entry.value}) must be a qa.evidence.witness.Witness.')
    return loaded


@lru_cache(maxsize=256)
def readings(format: Format, kind: str, local: Local) -> dict[str, dict[str, Reading]]:
    """For each tag, the witnesses that read it, and how."""
    found: dict[str, dict[str, Reading]] = {}
    for witness in panel(local.witnesses):
        if witness.name not in local.unheard:
            for tag, reading in witness.reads(format, kind, local).items():
                found.setdefault(tag, {})[witness.name] = reading
    return found
