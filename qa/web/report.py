"""The report: one HTML file with its styles and charts inside, or a worklist."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from qa.errors import Area0Error, system_reason
from qa.language import Lang, Text
from qa.pipeline.search_state import search_is_down
from qa.resources import bundled
from qa.settings.model import Settings
from qa.store.store import Store
from qa.web.dashboard.catalogue import Catalogue
from qa.web.dashboard.page import Page, warm_up
from qa.web.dashboard.selection import EVERYTHING, Selection
from qa.web.dashboard.wording import Wording
from qa.web.dashboard.worklist import Worklist

_EXTENSIONS = (".html", ".xlsx", ".csv", ".txt")


def prepare(settings: Settings) -> None:
    """The share of writing an HTML report that needs no run, which is most of it."""
    warm_up(settings, ("report.html", "parts.html", "charts.html", "headlines.html", "tables.html", "work.html"))


def report_html(settings: Settings, store: Store, catalogue: Catalogue | None, lang: Lang) -> str:
    static = bundled("dashboards") / "static"
    root = settings.web.dashboard_url.rstrip("/") or None
    page = Page(settings=settings, words=Wording(settings, lang), store=store, root=root, catalogue=catalogue)
    page.search_is_down = partial(search_is_down, settings)
    styles = [
        (static / name).read_text(encoding="utf-8") for name in ("base.css", "dashboard.css", "charts.css", "work.css")
    ]
    return page.render("report.html", styles=styles)


def write_report(settings: Settings, path: Path, selection: Selection = EVERYTHING) -> None:
    """The extension picks the format. The file appears whole or not at all."""
    if path.suffix.lower() not in _EXTENSIONS:
        raise Area0Error(
            Text("{path}: the name of a report must end in {extensions}.").format(
                path=path, extensions=", ".join(_EXTENSIONS)
            )
        )
    if not path.parent.is_dir():
        raise Area0Error(Text("{path}: there is no folder {folder}.").format(path=path, folder=path.parent))
    if path.is_dir():
        raise Area0Error(Text("{path} is a folder.").format(path=path))
    try:
        beside = TemporaryDirectory(prefix=".area0-", dir=path.parent)
    except OSError as error:
        raise Area0Error(
            Text("{path} cannot be written: {reason}.").format(path=path, reason=system_reason(error))
        ) from None
    with beside as scratch:
        try:
            _write(settings, draft := Path(scratch) / f"draft{path.suffix.lower()}", selection)
        except duckdb.Error as error:
            raise Area0Error(
                Text("The run store in {data} cannot be read: {error}").format(
                    data=settings.data, error=str(error).splitlines()[0]
                )
            ) from None
        draft.replace(path)


def records_listed(settings: Settings, selection: Selection) -> int:
    """How many records a worklist of the last run holds."""
    snapshot = Store(settings.data).snapshot()
    return int(Catalogue(snapshot).totals(selection)["records"]) if snapshot else 0


def _write(settings: Settings, path: Path, selection: Selection) -> None:
    store = Store(settings.data)
    catalogue = Catalogue(snapshot) if (snapshot := store.snapshot()) else None
    if path.suffix == ".html" and store.runs():
        path.write_text(report_html(settings, store, catalogue, settings.lang), encoding="utf-8")
        return
    if catalogue is None:
        raise Area0Error(
            Text("{data} holds no finished run. Make one with `area0 run`, or name another with --data.").format(
                data=settings.data
            )
        )
    worklist = Worklist(catalogue, selection, settings, Wording(settings, settings.lang))
    with path.open("wb") as file:
        file.writelines({".xlsx": worklist.xlsx, ".csv": worklist.csv, ".txt": worklist.ids}[path.suffix]())
