"""area0 batches: files of corrected records to load, and what became of them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qa.cli.desk import AsJson, By, print_json, print_table, signature_of, snapshot_of, store_of
from qa.cli.options import Data, Encoding, Language
from qa.language import Lang, Text, figure
from qa.settings.load import load_settings

if TYPE_CHECKING:
    from qa.store.batches import Batch
    from qa.store.store import Store

app = typer.Typer()
batches = typer.Typer(no_args_is_help=True, help="Make files of corrected records, and follow what became of them.")
app.add_typer(batches, name="batches")

Number = Annotated[int, typer.Argument(metavar="NUMBER", help="The batch's, from `area0 batches list`.")]

_HEADINGS = Text("Batch|Made by|Records|Mended|Waiting|Overwritten|Other")
_NONE = Text("No batch has been made yet.")
_GONE = Text("withdrawn")
_WITHDRAWN = Text("Batch {number} is withdrawn. Its undo file stays.")
_STATES = {
    "mended": Text("Mended: {count}"),
    "waiting": Text("Waiting: {count}"),
    "edited": Text("Edited since, not mended: {count}"),
    "overwritten": Text("Overwritten: {count}"),
    "gone": Text("Left the catalogue: {count}"),
    "held": Text("Held back, as the note explains: {count}"),
}
_OVERWRITER = Text("Overwritten by {source} in run {run} ({file}): {count}")
_NO_SOURCE = Text("an unnamed source")
_FILES = {
    "load": Text("File to load: {path}"),
    "undo": Text("Undo file: {path}"),
    "note": Text("Note: {path}"),
    "ids": Text("List of ids: {path}"),
}
_NO_LOAD = Text("There is no file to load. {why}")


@batches.command()
def make(
    cosmetic: Annotated[
        bool, typer.Option("--cosmetic", help="Take in records whose only change is cosmetic.")
    ] = False,
    limit: Annotated[int | None, typer.Option(help="The most records to hold.", show_default="5000")] = None,
    by: By = "",
    as_json: AsJson = False,
    data: Data = None,
    lang: Language = None,
) -> None:
    """Make the next batch from what was decided and the safe fixes."""
    from qa.pipeline.batching import Bench
    from qa.store.batches import USUAL_SIZE

    settings = load_settings(data=data, lang=lang)
    store, limit = store_of(settings), USUAL_SIZE if limit is None else limit
    batch = Bench(settings, store, settings.lang).make(signature_of(by), cosmetic=cosmetic, limit=limit)
    _tell(store, batch, settings.lang, as_json=as_json)


@batches.command()
def remake(
    number: Number,
    exports: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...", help="A fresh export of its records.", show_default="the last run's records"
        ),
    ] = None,
    encoding: Encoding = None,
    by: By = "",
    as_json: AsJson = False,
    data: Data = None,
    lang: Language = None,
) -> None:
    """Make a batch again, keeping later edits and holding back records whose evidence has changed."""
    from qa.pipeline.batching import Bench

    settings = load_settings(data=data, lang=lang, input={"encoding": encoding})
    store = store_of(settings)
    batch = Bench(settings, store, settings.lang).remake(number, signature_of(by), exports or ())
    _tell(store, batch, settings.lang, as_json=as_json)


@batches.command()
def show(number: Number, as_json: AsJson = False, data: Data = None, lang: Language = None) -> None:
    """Print a batch's files, and what has become of its records."""
    from qa.store.batches import Shelf

    settings = load_settings(data=data, lang=lang)
    store = store_of(settings)
    _tell(store, Shelf(store.layout).get(number), settings.lang, as_json=as_json)


@batches.command()
def withdraw(number: Number, by: By = "", data: Data = None, lang: Language = None) -> None:
    """Stop following a batch that will not be loaded, or was undone, and free its records for another."""
    from qa.store.batches import Shelf

    settings = load_settings(data=data, lang=lang)
    Shelf(store_of(settings).layout).withdraw(number, signature_of(by))
    print(_WITHDRAWN.format(number=number).say(settings.lang))


@batches.command("list")
def list_batches(as_json: AsJson = False, data: Data = None, lang: Language = None) -> None:
    """List the batches, with how many of their records are mended, waiting and overwritten."""
    from qa.pipeline.batch_note import signature
    from qa.store.batches import Shelf

    settings = load_settings(data=data, lang=lang)
    store = store_of(settings)
    shelf = Shelf(store.layout)
    made = shelf.all()
    if as_json:
        print_json([_account(store, batch) for batch in made])
    elif made:
        progress, rows = shelf.progress(snapshot_of(store), made), []
        for batch in made:
            n = progress[batch.number]
            fates = (n["mended"], n["waiting"], n["overwritten"], n["edited"] + n["held"] + n["gone"])
            first = (batch.number, signature(batch.latest.made), sum(n.values()))
            rows.append((*first, *((_GONE, "", "", "") if batch.withdrawn else fates)))
        print_table(_HEADINGS, rows, settings.lang)
    else:
        print(_NONE.say(settings.lang))


def _account(store: "Store", batch: "Batch") -> dict[str, Any]:
    """A file that must not be loaded is not named."""
    from qa.store.batches import Shelf

    shelf, snapshot, edition = Shelf(store.layout), snapshot_of(store), batch.latest
    obstacle = shelf.obstacle(snapshot, batch)
    return {
        "number": batch.number,
        "made": edition.made,
        "withdrawn": batch.withdrawn,
        "records": edition.records,
        "become_findable": edition.gain,
        "by_rule": edition.rules,
        "decisions": edition.decisions,
        "progress": {} if batch.withdrawn else shelf.progress(snapshot, [batch])[batch.number],
        "overwritten_by": [] if batch.withdrawn else [each._asdict() for each in shelf.overwriters(snapshot, batch)],
        "obstacle": obstacle,
        "files": {
            kind: [] if kind == "load" and obstacle else list(map(str, shelf.files(batch, kind))) for kind in _FILES
        },
    }


def _tell(store: "Store", batch: "Batch", lang: Lang, *, as_json: bool) -> None:
    from qa.marc.description import printable
    from qa.pipeline.batch_note import OBSTACLES, heading

    account = _account(store, batch)
    if as_json:
        print_json(account)
        return
    lines = [_STATES[state].format(count=figure(count)) for state, count in account["progress"].items() if count]
    lines += (
        _OVERWRITER.format(
            source=row["source"] or _NO_SOURCE, run=row["run"], file=row["file"], count=figure(row["records"])
        )
        for row in account["overwritten_by"]
    )
    if account["obstacle"]:
        lines.append(_NO_LOAD.format(why=OBSTACLES[account["obstacle"]]))
    lines += (_FILES[kind].format(path=path) for kind, paths in account["files"].items() for path in paths)
    print(*heading(batch, lang), *(printable(line.say(lang)) for line in lines), sep="\n")
