"""`area0 status`: for the operator in the morning, and for a monitor."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from qa.cli.options import Data, Language, SolrUrl
from qa.language import Lang, Text

if TYPE_CHECKING:
    from datetime import datetime

    from qa.pipeline.status import Status

app = typer.Typer()

_LEVELS = {
    "ok": Text("OK: all is well."),
    "warning": Text("WARNING: {problem}"),
    "critical": Text("CRITICAL: {problem}"),
}
_LAST = Text("Last run   {time}  {headline}")
_RUNNING = Text("Running    run {number}, since {time}, in the {stage} stage")
_CATALOGUE = Text.plural(
    "Catalogue  {count} record, from run {number}", "Catalogue  {count} records, from run {number}"
)
_DATA = Text.plural("Data       as of {time}, {count} hour ago", "Data       as of {time}, {count} hours ago")
_NO_AGE = Text("Data       of unknown age")
_SEARCHED = Text.plural("Solr       {count} record in {index}", "Solr       {count} records in {index}")
_NOT_SEARCHED = Text("Solr       no answer from {index}")
_NO_SOLR = Text("Solr       nothing has been published")
_DISK = Text("Disk       {used} MB used, {free} MB free")


@app.command()
def status(
    data: Data = None,
    solr: SolrUrl = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    lang: Language = None,
) -> None:
    """Show the last run, the age of the data, Solr and the disk. Exit status 1: a warning; 2: something is wrong."""
    from qa.marc.description import printable
    from qa.pipeline import status as standing
    from qa.settings.load import load_settings

    settings = load_settings(data=data, lang=lang, solr={"url": solr})
    found = standing.status(settings)
    if as_json:
        print(json.dumps(found.to_dict()))
    else:
        print(*(printable(line.say(settings.lang)) for line in _lines(found, settings.lang)), sep="\n")
    raise typer.Exit(standing.LEVELS.index(found.level))


def _lines(found: "Status", lang: Lang) -> Iterator[Text]:
    """The worst comes first, since a monitor shows only the first line."""
    from qa.pipeline.status import hours, megabytes
    from qa.pipeline.summary import headline
    from qa.store.runs import STAGE_NAMES

    for problem in sorted(found.problems, key=lambda problem: problem.level != "critical"):
        yield _LEVELS[problem.level].format(problem=problem.text)
    if not found.problems:
        yield _LEVELS["ok"]
    if run := found.last:
        yield _LAST.format(time=_local(run.started), headline=headline(run, lang))
    if run := found.running:
        yield _RUNNING.format(number=run.number, time=_local(run.started), stage=STAGE_NAMES[run.stage])
    if run := found.current:
        yield _CATALOGUE.format(count=run.figures.size, number=run.number)
        if run.as_of:
            yield _DATA.format(time=_local(run.as_of), count=round(hours(found.now - run.as_of)))
        else:
            yield _NO_AGE
    if not found.index:
        yield _NO_SOLR
    elif found.search:
        yield _SEARCHED.format(count=found.search.records, index=found.index.in_words)
    else:
        yield _NOT_SEARCHED.format(index=found.index.in_words)
    yield _DISK.format(used=megabytes(found.disk.used), free=megabytes(found.disk.free))


def _local(time: "datetime") -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M}"
