"""A run in a few lines, for the terminal and for the notice."""

from collections.abc import Iterator

import msgspec

from qa.caution import some
from qa.language import Lang, Text, figure
from qa.marc.description import printable
from qa.store.layout import Layout
from qa.store.runs import STAGE_NAMES, Run

_KINDS = {
    "full": Text("full"),
    "delta": Text("delta"),
    "rebuild": Text("rebuild"),
}
_HEADLINE = Text("Run {number} ({kind}) {state}")
_STATES = {
    "published": Text.plural("published {count} record", "published {count} records"),
    "committed": Text.plural("checked {count} record, without indexing", "checked {count} records, without indexing"),
    "running": Text("is in progress"),
    "refused": Text("was refused"),
    "failed": Text("failed in the {stage} stage"),
    "killed": Text("was killed"),
    "rolled-back": Text("was rolled back"),
}
_TROUBLE = Text("{headline}, but needs attention")
_WARNED = Text.plural("{headline}, with {count} warning", "{headline}, with {count} warnings")
_REHEARSAL = Text("Dry run ({kind}): {state}. Nothing was changed")
_WOULD = {
    "running": Text.plural("the catalogue would have {count} record", "the catalogue would have {count} records"),
    "refused": Text("the run would be refused"),
    "failed": Text("the run would fail"),
}
_WARNING = Text("Warning    {text} [{code}]")
_INPUT = Text("Input      {files}")
_NO_INPUT = Text("Input      nothing new")
_LEFT_OUT = Text("Left out   {files}: {reason}")
_UNCHANGED = Text("Patrons still search the previous catalogue.")
_READ = Text("Read       {read}: {accepted}, {deleted}, {skipped}, {unreadable}, {duplicates}")
_CATALOGUE = Text("Catalogue  {size}: {added}, {updated}, {removed}")
_QUALITY = Text("Quality    {ok}, {warning}, {error}")
_FINDABLE = Text("Findable   {findable} of {size} ({share}%) are under the right filters by their own fields")
_EXPORT_FAULT = Text.plural("Export     {count} record: {rule}", "Export     {count} records: {rule}")
_BATCHES = Text("Batches    {mended}, {waiting}, {overwritten}")
_FINDINGS = Text("Findings   {new}, {fixed}, {still_open}, {waived}")
_FILTERS = Text.plural(
    "Filters    {count} record would be missed or misfiled by their 33X alone",
    "Filters    {count} records would be missed or misfiled by their 33X alone",
)
_RULES = Text("Rules      changed since the last run, so every record was judged again")
_REJECTED = Text.plural(
    "Solr       rejected {count} record, which patrons cannot find",
    "Solr       rejected {count} records, which patrons cannot find",
)
_COUNTED = {
    "accepted": Text.plural("{count} accepted", "{count} accepted"),
    "deleted": Text.plural("{count} deleted", "{count} deleted"),
    "skipped": Text.plural("{count} skipped", "{count} skipped"),
    "unreadable": Text.plural("{count} unreadable", "{count} unreadable"),
    "duplicates": Text.plural("{count} duplicate", "{count} duplicates"),
    "added": Text.plural("{count} added", "{count} added"),
    "updated": Text.plural("{count} changed", "{count} changed"),
    "removed": Text.plural("{count} removed", "{count} removed"),
    "ok": Text.plural("{count} sound", "{count} sound"),
    "warning": Text.plural("{count} with warnings", "{count} with warnings"),
    "error": Text.plural("{count} with errors", "{count} with errors"),
    "mended": Text.plural("{count} record mended", "{count} records mended"),
    "waiting": Text.plural("{count} waiting", "{count} waiting"),
    "overwritten": Text.plural("{count} overwritten", "{count} overwritten"),
    "new": Text.plural("{count} new", "{count} new", context="findings"),
    "fixed": Text.plural("{count} fixed", "{count} fixed", context="findings"),
    "still_open": Text.plural("{count} still open", "{count} still open", context="findings"),
    "waived": Text.plural("{count} waived", "{count} waived", context="findings"),
}
_FILE = Text("File       {path}")
_TIME = Text("Time       {seconds} s")


def headline(run: Run, lang: Lang) -> str:
    return headline_text(run).say(lang)


def headline_text(run: Run) -> Text:
    state = _STATES["published" if run.published and run.outcome == "committed" else run.outcome]
    state = state.format(count=run.figures.size, stage=STAGE_NAMES[run.stage])
    headline = _HEADLINE.format(number=run.number, kind=_KINDS[run.kind], state=state)
    if run.outcome == "committed" and (run.cause or run.rejected):
        return _TROUBLE.format(headline=headline)
    if run.outcome == "committed" and run.warnings:
        return _WARNED.format(headline=headline, count=len(run.warnings))
    return headline


def details(run: Run, layout: Layout, lang: Lang) -> str:
    """The warnings and the figures, without the cause of a failure."""
    lines = [*_warnings(run), *_input(run), *_figures(run, whole=run.outcome == "committed")]
    lines += (_FILE.format(path=path) for path in sorted(layout.reports(run.number).glob("[!.]*")))
    if run.outcome in ("refused", "failed", "killed") and run.previous:
        lines.append(_UNCHANGED)
    return "\n".join(printable(line.say(lang)) for line in lines)


def rehearsal(run: Run, lang: Lang) -> str:
    """What a dry run found."""
    state = _WOULD[run.outcome].format(count=run.figures.size)
    lines = [*_warnings(run), *_input(run), *_figures(run, whole=bool(run.figures.by_status))]
    headline = _REHEARSAL.format(kind=_KINDS[run.kind], state=state).say(lang) + "."
    return "\n".join([headline, *(printable(line.say(lang)) for line in lines)])


def _warnings(run: Run) -> Iterator[Text]:
    said = run.cause.en if run.cause else ""
    return (_WARNING.format(text=each.text, code=each.code) for each in run.warnings if each.text.en not in said)


def _input(run: Run) -> Iterator[Text]:
    if run.files:
        yield _INPUT.format(files=some(run.files))
    elif run.kind == "delta" and run.figures.by_status:
        yield _NO_INPUT
    by_reason: dict[Text, list[str]] = {}
    for file in run.passed_over:
        by_reason.setdefault(file.reason, []).append(file.name)
    yield from (_LEFT_OUT.format(files=some(names), reason=reason) for reason, names in by_reason.items())


def _figures(run: Run, *, whole: bool) -> Iterator[Text]:
    numbers = {
        **msgspec.structs.asdict(run.counts),
        **msgspec.structs.asdict(run.changes),
        **run.figures.by_status,
        **{name: getattr(run.figures, name) for name in ("size", "waived", "misfiled", "findable")},
        "share": _share(run.figures.findable, run.figures.size),
        "mended": run.batches.get("mended", 0),
        "waiting": run.batches.get("waiting", 0) + run.batches.get("edited", 0),
        "overwritten": run.batches.get("overwritten", 0),
        "rejected": run.rejected,
        "seconds": round(run.duration.total_seconds(), 1),
    }
    figures = {name: _COUNTED[name].format(count=n) if name in _COUNTED else figure(n) for name, n in numbers.items()}
    lines = [_READ] if run.figures.by_status and run.kind != "rebuild" else []
    if whole:
        lines += _CATALOGUE, _FINDABLE, _QUALITY, _FINDINGS, _FILTERS
        notable = {_BATCHES: any(run.batches.values()), _RULES: run.rules_changed, _REJECTED: run.rejected}
        lines += (line for line, due in notable.items() if due)
    counts = {_FILTERS: run.figures.misfiled, _REJECTED: run.rejected}
    yield from (line.format(**figures, count=counts.get(line, 0)) for line in lines)
    if whole:
        for id, count in run.figures.export_faults().items():
            yield _EXPORT_FAULT.format(count=count, rule=id)
        yield _TIME.format(**figures)


def _share(part: int, whole: int) -> float:
    """Never rounded to none or to all when it is neither."""
    share = round(100 * part / max(whole, 1), 1)
    return min(max(share, 0.1), 99.9) if 0 < part < whole else share
