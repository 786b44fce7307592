"""Publish a run that the store already holds: the previous one again, or the current one somewhere else."""

from qa.errors import Area0Error
from qa.language import Text
from qa.pipeline import ending, outputs
from qa.pipeline.indexing import Indexer
from qa.settings.model import Settings
from qa.solr.connection import local_solr
from qa.store.ledger import Ledger
from qa.store.manifest import Manifest
from qa.store.runs import Run
from qa.store.store import Store

_WITHOUT_SOLR = Text("To roll back the store alone, add --no-index.")


def rollback(settings: Settings, *, index: bool = True) -> Run:
    """Return the run that is current again. Its watermark is too, so what came after it is fetched again.

    Solr is left alone without `index`, and by a store that has published none of the runs that it keeps.
    """
    store = Store(settings.data)
    ledger = Ledger(store.layout)
    if not ledger.read().head:
        raise Area0Error(
            Text("{folder} holds no run, so there is nothing to roll back.").format(folder=store.layout.root)
        )
    with ledger.alone() as killed:
        ending.tell_of_killed(settings, store.layout, killed)
        if index and any(run.published for run in ledger.read().runs.values()):
            indexer = _usual_indexer(settings, store)
            target = _published_before(ledger.read(), indexer.live.run if indexer.live else None)
            indexer.stage(target, lambda documents: None)
            _make_current(ledger, target)
            target = _switch(indexer, ledger, target)
        else:
            target = _committed_before(ledger.read(), store)
            _make_current(ledger, target)
        outputs.write_exports(settings, store)
        return target


def move(settings: Settings) -> Run:
    """Publish the current run to the Solr that the settings name, and from now on. The old index is left as it is."""
    store = Store(settings.data)
    ledger = Ledger(store.layout)
    if not ledger.read().head:
        raise Area0Error(
            Text("{folder} holds no run to move. Its first run publishes where solr.url says.").format(
                folder=store.layout.root
            )
        )
    with ledger.alone() as killed:
        ending.tell_of_killed(settings, store.layout, killed)
        if not settings.solr.url:
            local_solr(settings.solr, settings.data).part_from_original()
        indexer, current = Indexer(settings, store, asked=True), next(ledger.read().ancestry())
        indexer.stage(current, lambda documents: None)
        return _switch(indexer, ledger, current)


def _usual_indexer(settings: Settings, store: Store) -> Indexer:
    try:
        indexer = Indexer(settings, store)
    except Area0Error as error:
        raise Area0Error(Text("{error} {without_solr}").format(error=error, without_solr=_WITHOUT_SOLR)) from None
    if indexer.moves:
        raise Area0Error(
            Text(
                "The settings name another index than this store publishes to, so patrons would see no "
                "rollback. `area0 status` says which it is."
            )
        )
    return indexer


def _switch(indexer: Indexer, ledger: Ledger, run: Run) -> Run:
    indexer.switch(run)
    with ledger.editing() as manifest:
        return manifest.amend(run.number, published=True)


def _make_current(ledger: Ledger, target: Run) -> None:
    with ledger.editing() as manifest:
        for run in list(manifest.ancestry()):
            if run.number > target.number:
                manifest.amend(run.number, outcome="rolled-back")
        manifest.current = target.number


def _published_before(manifest: Manifest, live: str | None) -> Run:
    line = [run for run in manifest.ancestry() if run.layers]
    published = [run for run in line if run.published or run.label == live]
    # A rollback that reached the store but not Solr is finished, not taken a step further.
    if undone := [run for run in manifest.runs.values() if run.label == live and run.outcome == "rolled-back"]:
        targets = [run for run in line if run.number < undone[0].number]
    else:
        targets = published[1:]
    if not targets:
        raise Area0Error(
            Text("No earlier published run is kept, so there is nothing to roll back to. {without_solr}").format(
                without_solr=_WITHOUT_SOLR
            )
        )
    return targets[0]


def _committed_before(manifest: Manifest, store: Store) -> Run:
    if target := next(filter(store.intact, list(manifest.ancestry())[1:]), None):
        return target
    raise Area0Error(Text("No earlier run is kept, so there is nothing to roll back to."))
