"""What a library installs beside area0 under an entry point: a rule pack or a witness."""

from typing import TYPE_CHECKING, TypeVar

from qa.errors import Area0Error
from qa.language import Text

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

Loaded = TypeVar("Loaded")


def installed(group: str) -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points  # it would slow every start

    return {entry.name: entry for entry in entry_points(group=group)}


def load(entry: "EntryPoint", kind: type[Loaded]) -> Loaded:
    named = {"name": entry.name, "value": entry.value}
    try:
        loaded = entry.load()
    except Exception as error:
        said = Text('The plug-in "{name}" ({value}) could not be loaded: {error}')
        raise Area0Error(said.format(**named, error=repr(error))) from error
    if not isinstance(loaded, kind):
        said = Text('The plug-in "{name}" ({value}) must be a {kind}.')
        raise Area0Error(said.format(**named, kind=f"{kind.__module__}.{kind.__name__}"))
    return loaded
