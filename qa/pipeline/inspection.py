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
    """A record's `result` as it was sent, and the findings that it still has when the corrected file is read."""

    result: Result
    handled: Handled
    remaining: tuple[Finding, ...]

    def corrects(self, finding: Finding) -> bool:
        """A finding that is only worded otherwise has not gone."""
        had, has = (
            [each for each in found if each.rule == finding.rule] for found in (self.result.findings, self.remaining)
        )
        return finding not in has and len(has) < len(had)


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
    written = mend_export(job, handled.append)
    files = [file for file in written if file.role in ("output", "too-long")]
    again = {file.role == "too-long": results(file.path, settings) for file in files}
    records = [
        Inspected(result, each, (next(again[each.output.too_long], result) if each.output else result).findings)
        for result, each in zip(results(path, settings), handled, strict=True)
    ]
    return Inspection(records, files)
