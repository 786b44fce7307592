"""Check an export against fixed limits, for a pipeline that is not ours. Nothing is kept but the report."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import msgspec
from msgspec import Meta
from msgspec.structs import replace

from qa.caution import Caution
from qa.errors import Area0Error, nearest_choice
from qa.language import Lang, Text, figure, worded
from qa.pipeline import nightly
from qa.pipeline.outputs import REPORT, Report
from qa.rules import registry
from qa.rules.profile import load_profile
from qa.settings.gates import GateSettings
from qa.settings.model import Settings
from qa.settings.notify import NotifySettings
from qa.store.layout import Layout, replacing
from qa.store.ledger import Ledger
from qa.store.runs import Run

Percent = Annotated[float, Meta(ge=0, le=100)]
Count = Annotated[int, Meta(ge=0)]

_FORCING = re.compile(r"\s[^.]*--force[^.]*\.")  # a refusal's advice, which an operator has no way to follow

_TOO_FEW = Text("Records: {count}, and min_records is {limit}.")
_SHARE = Text("{what}: {count} of {whole} ({share}%), and {name} is {limit}.")
_TOO_MANY = Text("Records with {rule}: {count}, and max_by_rule allows {limit}.")
_ERRORS = Text("Records with errors")
_UNREADABLE = Text("Unreadable records")
_FINDABLE = Text("Findable records")


class Thresholds(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    min_records: Count | None = None
    min_findable_percent: Percent | None = None
    max_error_percent: Percent | None = None
    max_unreadable_percent: Percent | None = None
    max_by_rule: dict[str, Count] | None = None

    @classmethod
    def parse(cls, given: str) -> "Thresholds":
        """From JSON. A number may be in quotes, since that is what a template gives."""
        try:
            return msgspec.json.decode(given, type=cls, strict=False)
        except msgspec.DecodeError as error:
            raise Area0Error(Text("The thresholds cannot be read: {error}.").format(error=error)) from None


def inspect(
    settings: Settings, files: Sequence[str], limits: Thresholds, report: Path, write_report: Report, *, delta: bool
) -> dict[str, Any]:
    """The counts, with `breaches`: why the export should go no further. A truncated or empty one never should."""
    _refuse_idle_rules(settings, limits)
    with TemporaryDirectory(prefix="area0-check-") as scratch:
        alone = _leaving_no_trace(settings, Path(scratch))
        run = nightly.run(alone, files, delta=delta, index=False, report=partial(_write_for_a_file, write_report))
        if run.cause and run.outcome != "refused":
            raise Area0Error(run.cause)
        if written := run.outcome == "committed":
            with replacing(report) as draft:
                copyfile(Layout(alone.data).reports(run.number) / REPORT, draft)
    breaches = [_unforced(run.cause)] if run.cause else _breaches(run, limits)
    return {
        **msgspec.structs.asdict(run.counts),
        "files": list(run.files),
        "records": run.figures.size,
        "by_status": run.figures.by_status,
        "by_rule": run.figures.by_rule,
        "findable": run.figures.findable,
        "misfiled": run.figures.misfiled,
        "warnings": [warning.to_dict() for warning in _about_the_file(run)],
        "breaches": [breach.say(settings.lang) for breach in breaches],
        "report": str(report) if written else None,
    }


def _about_the_file(run: Run) -> tuple[Caution, ...]:
    """The store is a scratch one, so a delta is bound to find it empty."""
    return tuple(warning for warning in run.warnings if warning.code != "no-full-export")


def _write_for_a_file(write_report: Report, settings: Settings, path: Path) -> None:
    with Ledger(Layout(settings.data)).editing() as manifest:
        manifest.amend(manifest.latest, warnings=_about_the_file(manifest.runs[manifest.latest]))
    write_report(settings, path)


def _leaving_no_trace(settings: Settings, data: Path) -> Settings:
    """The library's own reading of records and its own rules, but not its store, its notices or its exports."""
    return replace(
        settings,
        data=data,
        # All of a folder is checked, since all of it goes on to the indexer.
        source=replace(settings.source, locations=(), deltas=(), pattern="*", full_export="all", settle_seconds=0),
        gates=GateSettings(),
        notify=NotifySettings(),
        enrich=replace(settings.enrich, safe_fixes=False, facet_field=""),
        web=replace(settings.web, dashboard_url=""),
    )


def _refuse_idle_rules(settings: Settings, limits: Thresholds) -> None:
    """A limit on a rule that is misspelt, or switched off, could never be passed."""
    profile = load_profile(settings.check.profile, settings.check.packs)
    running = [name for name, rule in registry.rules(profile.packs).items() if profile.runs(rule)]
    for name in limits.max_by_rule or ():
        if name not in running:
            raise Area0Error(
                Text('max_by_rule: the profile "{name}" runs no rule "{rule}". {advice}').format(
                    name=profile.name, rule=name, advice=nearest_choice(name, running)
                )
            )


def _breaches(run: Run, limits: Thresholds) -> Iterator[Text]:
    counts, figures = run.counts, run.figures
    if limits.min_records is not None and figures.size < limits.min_records:
        yield _TOO_FEW.format(count=figure(figures.size), limit=figure(limits.min_records))
    findable, least = figures.findable or 0, limits.min_findable_percent
    if least is not None and 100 * findable < least * figures.size:
        yield _share(_FINDABLE, findable, figures.size, "min_findable_percent", least)
    for name, what, count, whole in (
        ("max_error_percent", _ERRORS, figures.by_status["error"], figures.size),
        ("max_unreadable_percent", _UNREADABLE, counts.unreadable, counts.read),
    ):
        if (limit := getattr(limits, name)) is not None and 100 * count > limit * whole:
            yield _share(what, count, whole, name, limit)
    for rule, most in (limits.max_by_rule or {}).items():
        if (count := figures.by_rule.get(rule, 0)) > most:
            yield _TOO_MANY.format(rule=rule, count=figure(count), limit=figure(most))


def _share(what: Text, count: int, whole: int, name: str, limit: float) -> Text:
    share = figure(round(100 * count / whole, 2))
    return _SHARE.format(
        what=what, count=figure(count), whole=figure(whole), share=share, name=name, limit=figure(limit)
    )


@worded("unforced")
def _unforced(lang: Lang, refusal: str) -> str:
    return _FORCING.sub("", refusal)
