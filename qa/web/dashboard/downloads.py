"""The files that the dashboards offer."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse, StreamingResponse
from starlette.background import BackgroundTask

from qa.pipeline.mend_files import beside
from qa.store import decisions
from qa.web.dashboard.page import Page
from qa.web.dashboard.selection import EVERYTHING
from qa.web.dashboard.visits import PRIVATE, Filtered, Refusal, Whole
from qa.web.dashboard.worklist import Worklist
from qa.web.report import report_html

router = APIRouter()

TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".json": "application/json",
    ".mrc": "application/marc",
    ".mrk": "text/plain",
    ".txt": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xml": "application/marcxml+xml",
    ".zip": "application/zip",
}


@router.get("/worklist.csv")
def csv(page: Filtered) -> Response:
    return _streamed(_worklist(page).csv(), _name(page, "worklist", "csv"))


@router.get("/worklist.txt")
def ids(page: Filtered) -> Response:
    return _streamed(_worklist(page).ids(), _name(page, "ids", "txt"))


@router.get("/worklist.xlsx")
def xlsx(page: Filtered) -> Response:
    return _streamed(_worklist(page).xlsx(), _name(page, "worklist", "xlsx"))


@router.get("/safe-fixes.{extension}")
def safe_fixes(page: Filtered, extension: str) -> Response:
    if extension not in ("mrc", "xml", "json", "mrk"):
        raise Refusal(404, "page")
    worklist, name = _worklist(page), _name(page, "safe-fixes", extension)
    scratch = TemporaryDirectory(prefix="area0-")  # it removes itself even if the response is never sent
    if not (path := _left_by_the_run(page, extension)):
        worklist.write_safe_fixes(path := Path(scratch.name) / name)
    if (too_long := beside(path, "too-long", ".xml")).exists():  # records that ISO 2709 cannot hold
        files, name = (path, too_long), _name(page, "safe-fixes", "zip")
        with ZipFile(path := Path(scratch.name) / name, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            for file in files:
                archive.write(file, file.name)
    cleanup = BackgroundTask(scratch.cleanup)
    return FileResponse(path, headers=PRIVATE, media_type=TYPES[path.suffix], filename=name, background=cleanup)


@router.get("/report.html")
def report(page: Whole) -> Response:
    html = report_html(page.settings, page.store, page.catalogue, page.words.lang)
    return _streamed(iter([html.encode()]), _name(page, "report", "html"))


def _worklist(page: Page) -> Worklist:
    if page.catalogue is None:
        raise Refusal(404, "empty")
    return Worklist(page.catalogue, page.selection, page.settings, page.words)


def _name(page: Page, kind: str, extension: str) -> str:
    run = f"-run-{page.catalogue.run.number}" if page.catalogue else ""
    return f"area0-{kind}{run}.{extension}"


def _streamed(content: Iterator[bytes], name: str) -> Response:
    first = next(content, b"")  # a failure shows here, while an error page can still be sent
    headers = PRIVATE | {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingResponse(chain([first], content), headers=headers, media_type=TYPES[Path(name).suffix])


def _left_by_the_run(page: Page, extension: str) -> Path | None:
    """Mending a large catalogue takes minutes, so the night's file is used while nothing that shapes it is newer."""
    layout, run = page.store.layout, page.run
    path = layout.exports / f"safe-fixes.{extension}"
    if page.selection.without("safe") != EVERYTHING or run is not page.runs[-1] or not path.exists():
        return None
    assert page.catalogue and run
    inputs = (layout.table(run.number, "findings"), layout.waivers, decisions.path_of(layout))
    newest = max(each.stat().st_mtime_ns for each in inputs if each.exists())
    return (
        path if path.stat().st_mtime_ns > newest and run.figures.waived == page.catalogue.run.figures.waived else None
    )
