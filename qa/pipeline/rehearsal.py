"""A dry run: the night as far as the gates, on a copy of the store's manifest."""

import shutil
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from qa.errors import Area0Error
from qa.pipeline import ending
from qa.pipeline.request import Request
from qa.pipeline.steps import Plan, Progress, Steps
from qa.settings.model import Settings
from qa.store.layout import Layout
from qa.store.ledger import Ledger
from qa.store.runs import Run


def rehearse(settings: Settings, request: Request, progress: Progress | None = None) -> Run:
    """The run as it would stand before it is indexed. Its outcome stays `running` if nothing would stop it."""
    with TemporaryDirectory(prefix="area0-dry-run-") as scratch:
        ledger = Ledger(_stand_in(Layout(settings.data.absolute()), Layout(Path(scratch))))
        with ledger.alone():
            begun = ledger.begin(request.kind, datetime.now(UTC), forced=request.force, launch="")
            with closing(Steps(replace(settings, data=Path(scratch)), begun, Plan(index=False), progress)) as steps:
                try:
                    steps.check_all(steps.fetch(request))
                    steps.merge()
                except (Area0Error, OSError) as error:
                    return ending.abandon(ledger, steps.run, error)
                return steps.run


def _stand_in(store: Layout, copy: Layout) -> Layout:
    """Committed layers never change, so links to them will do."""
    for path in store.root.glob("*.json"):
        shutil.copy(path, copy.root)
    with suppress(FileNotFoundError):
        shutil.copytree(store.history, copy.history)
    for number in {layer for run in Ledger(copy).read().ancestry() for layer in run.layers}:
        copy.run(number).parent.mkdir(exist_ok=True)
        copy.run(number).symlink_to(store.run(number), target_is_directory=True)
    return copy
