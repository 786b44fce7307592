"""What is asked of a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from qa.errors import Area0Error
from qa.language import Text
from qa.store.runs import Kind


@dataclass(frozen=True)
class Request:
    """With `source.deltas` set and nothing named, what the night brings decides the run's kind."""

    sources: Sequence[str] = ()
    deletions: Sequence[Path] = ()
    delta: bool = False
    rebuild: bool = False
    force: bool = False
    index: bool = True

    def __post_init__(self) -> None:
        if self.rebuild and (self.sources or self.deletions or self.delta):
            raise Area0Error(Text("A rebuild reads only the store: it takes no export, --delta or --delete."))

    @property
    def kind(self) -> Kind:
        return "rebuild" if self.rebuild else "delta" if self.delta else "full"
