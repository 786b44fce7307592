"""`area0 solr`: the local server, and the published index on any server."""

from typing import TYPE_CHECKING, Annotated

import typer

from qa.cli.options import Data, SolrUrl
from qa.language import Text, spoken

if TYPE_CHECKING:
    from qa.solr.publish import Held

app = typer.Typer()
solr = typer.Typer(
    no_args_is_help=True, help="Start and stop the local Solr; inspect, roll back, rebuild or move the index."
)
app.add_typer(solr, name="solr")

_LIVE_AGAIN = Text("Run {number} is live again.")
_CURRENT_AGAIN = Text("Run {number} is the store's current run again.")
_SOLR_UNCHANGED = Text("Solr was left alone. The next run brings it into line, and so does `area0 solr rebuild`.")
_MOVED = Text("Run {number} is live as {there}, where this store now publishes.")
_NOT_LOCAL = Text("This store publishes to {url}, so runs and searches will not use the local Solr.")
_SETTINGS_DIFFER = Text('Make the settings agree: under [solr], url = "{url}" and name = "{name}".')


@solr.command()
def start(
    data: Data = None,
    port: Annotated[int | None, typer.Option(help="The port.", show_default="8983, or a free one")] = None,
) -> None:
    """Start the data folder's own Solr on 127.0.0.1, and print its address."""
    from qa.cli.progress import show_warnings
    from qa.settings.load import load_settings
    from qa.solr.connection import local_solr
    from qa.solr.destination import completed

    show_warnings()
    settings = load_settings(data=data, solr={"port": port})
    if settings.solr.url:
        typer.echo(spoken(Text("solr.url is set, so runs and searches will not use the local Solr.")), err=True)
    elif elsewhere := completed(settings.solr, settings.data).url:
        typer.echo(_NOT_LOCAL.format(url=elsewhere).say(settings.lang), err=True)
    print(local_solr(settings.solr, settings.data).start().url)


@solr.command()
def stop(data: Data = None) -> None:
    """Stop the data folder's own Solr. The index stays on disk."""
    from qa.settings.load import load_settings
    from qa.solr.connection import local_solr

    settings = load_settings(data=data)
    stopped = local_solr(settings.solr, settings.data).stop()
    said = (
        Text("The local Solr of {data} has stopped.") if stopped else Text("The local Solr of {data} was not running.")
    )
    print(spoken(said.format(data=settings.data)))


@solr.command()
def status(data: Data = None, url: SolrUrl = None) -> None:
    """Show the server, and the run that each index holds. Exits 2 if Solr does not answer."""
    from msgspec.structs import replace

    from qa.settings.load import load_settings
    from qa.solr.connection import find
    from qa.solr.destination import completed
    from qa.solr.publish import Index

    settings = load_settings(data=data, solr={"url": url, "retry_seconds": 0})
    settings = replace(settings, solr=completed(settings.solr, settings.data))
    server = find(replace(settings.solr, timeout=30), settings.data)
    about = server.about()
    kind = "SolrCloud" if about["mode"] == "solrcloud" else Text("standalone")
    print(
        spoken(
            Text("Solr {solr_spec_version} ({kind}) is running at {url}").format(
                solr_spec_version=about["lucene"]["solr-spec-version"], kind=kind, url=server.url
            )
        )
    )
    index = Index(server, settings.solr)
    live = index.live()
    print(spoken(Text("Search:  {url}/{name}/select").format(url=server.url, name=settings.solr.name)))
    print(spoken(Text("Live:    {holding}").format(holding=_holding(live))))
    print(spoken(Text("Standby: {holding}").format(holding=_holding(index.standby()))))
    for rejected in live.rejected if live else ():
        print(spoken(Text("Rejected {id}: {reason}").format(id=repr(rejected.id), reason=repr(rejected.reason))))
    for caution in live.cautions if live else ():
        print(caution.text.say(settings.lang))


@solr.command()
def rollback(
    data: Data = None,
    url: SolrUrl = None,
    no_index: Annotated[bool, typer.Option("--no-index", help="Roll back the store, and leave Solr alone.")] = False,
) -> None:
    """Put the previous run back, in Solr and in the store."""
    from qa.cli.progress import show_warnings
    from qa.pipeline import restore
    from qa.pipeline.search_state import has_published
    from qa.settings.load import load_settings

    show_warnings()
    settings = load_settings(data=data, solr={"url": url})
    run = restore.rollback(settings, index=not no_index)
    indexed = run.published and not no_index
    print((_LIVE_AGAIN if indexed else _CURRENT_AGAIN).format(number=run.number).say(settings.lang))
    if not indexed and has_published(settings.data):
        print(_SOLR_UNCHANGED.say(settings.lang))


@solr.command()
def move(
    url: Annotated[str | None, typer.Argument(metavar="[URL]", help="Your own Solr.")] = None,
    local: Annotated[bool, typer.Option("--local", help="The data folder's own Solr.")] = False,
    name: Annotated[str | None, typer.Option(help="The core or alias.", show_default="solr.name")] = None,
    data: Data = None,
) -> None:
    """Publish the current catalogue to another Solr, now and from now on."""
    from qa.cli.progress import show_warnings
    from qa.errors import Area0Error
    from qa.pipeline import restore
    from qa.settings.load import load_settings
    from qa.solr.destination import Destination

    if local == bool(url):
        raise Area0Error(Text("Say where to publish: give either the address of your own Solr, or --local."))
    show_warnings()
    settings = load_settings(data=data, solr={"url": url or "", "name": name})
    run, there = restore.move(settings), Destination.named_by(settings.solr)
    print(_MOVED.format(number=run.number, there=there.in_words).say(settings.lang))
    if Destination.named_by(load_settings(data=data).solr) != there:
        print(_SETTINGS_DIFFER.format(url=there.url, name=there.name).say(settings.lang))


@solr.command()
def rebuild(data: Data = None, url: SolrUrl = None) -> None:
    """Build a new index from the store, as `area0 run --rebuild` does."""
    from qa.cli.run import run

    run(data=data, solr=url, rebuild=True)


def _holding(held: "Held | None") -> Text:
    return (
        Text.plural("run {run}, {count} record", "run {run}, {count} records").format(run=held.run, count=held.count)
        if held
        else Text("no whole run")
    )
