"""What a harvest gives, by OAI-PMH or by SRU."""

from pathlib import Path
from typing import Any, NamedTuple

from qa.caution import Caution


class Harvest(NamedTuple):
    """`mark` goes into the watermark. `whole` says that the pages are all that the source holds, not its changes."""

    pages: list[Path]
    mark: Any
    whole: bool
    warnings: list[Caution]
