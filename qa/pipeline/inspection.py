"""Check one small file and correct it, in this process and without a store: for a file that is not yet loaded."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from qa.enrich.checker import Checker
from qa.enrich.mender import Recipe
from qa.enrich.result import Result
from qa.marc.reader import batches, entries
from qa.pipeline.mend import Handled, Job, Written, mend_export, today
from qa.rules.finding import Finding
from qa.rules.profile import load_profile
from qa.settings.model import Settings

# Aleph's and Symphony's shapes are read but not written.
_EXTENSIONS = {"marcxml": ".xml", "marcjson": ".json", "mrk": ".mrk"}


class Inspected(NamedTuple):
    """A record as it was sent, and what became of it in the corrected file."""

    result: Result
    handled: Handled

    def corrects(self, finding: Finding) -> bool:
        held = any(note.kind == "held" and note.rule == finding.rule for note in self.handled.notes)
        return finding.safe and not held and any(change.rule == finding.rule for change in self.handled.changes)


class Inspection(NamedTuple):
    """`files` are the corrected file, then one of any records that are too long for its format."""

    records: list[Inspected]
    files: list[Written]


def results(path: Path, settings: Settings) -> Iterator[Result]:
    """As `area0 check` gives them. Places name the file without its folder."""
    checker = Checker(load_profile(settings.check.profile, settings.check.packs), settings.input)
    seen = set()
    for entry in entries(path, settings.input):
        result = checker.check(entry)
        if result.status in ("ok", "warning", "error"):
            result = checker.duplicate(result) if result.id in seen else result
            seen.add(result.id)
        place = entry.place and entry.place._replace(file=entry.place.file.removeprefix(f"{path.parent}{os.sep}"))
        yield result._replace(place=place)


def inspect(path: Path, settings: Settings) -> Inspection:
    """The corrected file is what `area0 enrich` writes, in the shape that was sent. It is put beside `path`."""
    first = next(batches(path, settings.input, 1), None)
    stem = Path(path.name.removesuffix(".gz")).stem
    output = path.with_name(f"{stem}.corrected{_EXTENSIONS.get(first.shape if first else '', '.mrc')}")
    recipe = Recipe(mark_date=today() if settings.enrich.mark else "", agency=settings.enrich.agency)
    profile = load_profile(settings.check.profile, settings.check.packs)
    handled: list[Handled] = []
    job = Job((str(path),), output, recipe, profile, settings.input, jobs=1)
    files = mend_export(job, lambda each: handled.append(each._replace(output=None)))
    records = [Inspected(*pair) for pair in zip(results(path, settings), handled, strict=True)]
    return Inspection(records, [file for file in files if file.role in ("output", "too-long")])
