"""A catalogue reduced to its distinct sets of clues, each with a count and a few ids."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from zlib import crc32

from qa.evidence.clues import Clues, clues_of
from qa.evidence.witness import Local
from qa.marc.identity import BIBLIOGRAPHIC, Identity
from qa.marc.record import Entry, Record, Unreadable

EXAMPLES = 3
FOLDS = 5  # the parts into which records are dealt, so that one can be held out from learning
UNSPECIFIED = ("zzz", "z", "zu")


@dataclass
class Alike:
    """Records that say the same."""

    records: int = 0
    examples: list[str] = field(default_factory=list)

    def add(self, other: "Alike") -> None:
        self.records += other.records
        self.examples = list(dict.fromkeys(self.examples + other.examples))[:EXAMPLES]


Sample = dict[Clues, Alike]


@dataclass
class Survey:
    """`entries` counts what was read, as `bibliographic`, `set_aside` or `unreadable`."""

    folds: list[Sample] = field(default_factory=lambda: [{} for _ in range(FOLDS)])
    entries: Counter[str] = field(default_factory=Counter)

    def joined(self, without: Sample | None = None) -> Sample:
        joined: Sample = {}
        for fold in self.folds:
            for clues, alike in () if fold is without else fold.items():
                joined.setdefault(clues, Alike()).add(alike)
        return joined


def surveyed(entries: Iterable[Entry], local: Local) -> Survey:
    """A record's id decides its fold, so one that comes twice is never tested against itself."""
    survey, identity = Survey(), Identity(local.settings)
    for entry in entries:
        if not isinstance(entry, Record) or identity.disposition(entry) is not BIBLIOGRAPHIC:
            survey.entries["unreadable" if isinstance(entry, Unreadable) else "set_aside"] += 1
            continue
        survey.entries["bibliographic"] += 1
        id = identity.id(entry)
        sample = survey.folds[crc32(id.encode()) % FOLDS]
        sample.setdefault(clues_of(entry, local).condensed(), Alike()).add(Alike(1, [id]))
    return survey
