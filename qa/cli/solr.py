"""`area0 solr`: the local server, and the published index on any server."""

from typing import TYPE_CHECKING, Annotated

import typer

from qa.cli.options import Data, SolrUrl
from qa.language import Text

if TYPE_CHECKING:
    from qa.solr.publish import Held

app = typer.Typer()
solr = typer.Typer(
    no_args_is_help=True, help="Start and stop the local Solr; inspect, roll back, rebuild or move the index."
)
app.add_typer(solr, name="solr")

_LIVE_AGAIN = Text("Run {number} is live again.", "La ejecución {number} vuelve a estar publicada.")
_CURRENT_AGAIN = Text(
    "Run {number} is the store's current run again.", "La ejecución {number} vuelve a ser la vigente en el almacén."
)
_SOLR_UNCHANGED = Text(
    "Solr was left alone. The next run brings it into line, and so does `area0 solr rebuild`.",
    "Solr no se ha tocado. La próxima ejecución lo pondrá al día, y también `area0 solr rebuild`.",
)
_MOVED = Text(
    "Run {number} is live as {there}, where this store now publishes.",
    "La ejecución {number} está publicada como {there}, donde este almacén publica desde ahora.",
)
_NOT_LOCAL = Text(
    "This store publishes to {url}, so runs and searches will not use the local Solr.",
    "Este almacén publica en {url}, así que ni las ejecuciones ni las búsquedas usarán el Solr local.",
)
_SETTINGS_DIFFER = Text(
    'Make the settings agree: under [solr], url = "{url}" and name = "{name}".',
    'Ajuste la configuración: en [solr], url = "{url}" y name = "{name}".',
)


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
        typer.echo("solr.url is set, so runs and searches will not use the local Solr.", err=True)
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
    print(f"The local Solr of {settings.data} {'has stopped' if stopped else 'was not running'}.")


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
    kind = "SolrCloud" if about["mode"] == "solrcloud" else "standalone"
    print(f"Solr {about['lucene']['solr-spec-version']} ({kind}) is running at {server.url}")
    index = Index(server, settings.solr)
    live = index.live()
    print(f"Search:  {server.url}/{settings.solr.name}/select")
    print(f"Live:    {_holding(live)}")
    print(f"Standby: {_holding(index.standby())}")
    for rejected in live.rejected if live else ():
        print(f"Rejected {rejected.id!r}: {rejected.reason!r}")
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
        raise Area0Error("Say where to publish: give either the address of your own Solr, or --local.")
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


def _holding(held: "Held | None") -> str:
    return f"run {held.run}, {held.count:,} records" if held else "no whole run"
