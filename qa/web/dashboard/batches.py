"""The pages of the batches: making one, fetching its files, making it again, and what became of it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import FileResponse
from starlette.concurrency import run_in_threadpool

from qa.errors import Area0Error
from qa.language import replaced, text_of
from qa.pipeline.batch_note import HOLDS, OBSTACLES
from qa.pipeline.batching import Bench, NoBatch
from qa.store import decisions
from qa.store.batches import LARGEST, STATES, USUAL_SIZE, Batch
from qa.web.dashboard.downloads import TYPES
from qa.web.dashboard.page import Page
from qa.web.dashboard.selection import UnknownFilter
from qa.web.dashboard.visits import PRIVATE, SAME_SITE, Refusal, Whole, done, numbered, show, signature, snapshot_of
from qa.web.uploads import Unacceptable, received

router = APIRouter()

Name = Annotated[str, Form()]


@router.get("/batches")
def batches(request: Request, page: Whole) -> Response:
    return _show_batches(request, page)


@router.post("/batches", dependencies=SAME_SITE)
def make(request: Request, page: Whole, by: Name = "", cosmetic: Name = "", limit: Name = "") -> Response:
    snapshot_of(page)
    page.path, limit = "/batches", limit.strip() or str(USUAL_SIZE)
    if (signed := signature(page, by)) is None:
        return _show_batches(request, page, page.words("decide.fault.name"), 422)
    if not (limit.isdecimal() and len(limit) < 10 and 0 < int(limit) <= LARGEST):
        return _show_batches(request, page, page.words("batches.limit-fault", largest=LARGEST), 422)
    try:
        batch = _bench(page).make(signed, cosmetic=bool(cosmetic), limit=int(limit))
    except NoBatch as error:
        return _show_batches(request, page, str(error), 409)
    return done(page.url("/batch", number=batch.number, done="made"), signed)


@router.get("/batch")
def batch(request: Request, page: Whole) -> Response:
    return _show_batch(request, page)


@router.get("/batch-file")
def file(request: Request, page: Whole, name: str = "") -> Response:
    found = _batch(request, page)
    if name.removeprefix(f"batch-{found.number}-").split(".")[0].endswith("load"):
        if obstacle := page.shelf.obstacle(snapshot_of(page), found):
            raise Refusal(409, "load", why=OBSTACLES[obstacle].say(page.words.lang))
        offered = page.shelf.files(found, "load")
    else:
        editions = range(1, len(found.editions) + 1)
        offered = [
            path for kind in ("undo", "note", "ids") for n in editions for path in page.shelf.files(found, kind, n)
        ]
    if (path := next((path for path in offered if path.name == name), None)) is None:
        raise Refusal(404, "page")
    return FileResponse(path, headers=PRIVATE, media_type=TYPES[path.suffix], filename=name)


@router.post("/remake", dependencies=SAME_SITE)
def remake(request: Request, page: Whole, by: Name = "") -> Response:
    return _remake(request, page, by)


@router.post("/remake-from-file", dependencies=SAME_SITE)
async def remake_from_file(request: Request, page: Whole) -> Response:
    try:
        async with received(request, page.settings) as upload:
            return await run_in_threadpool(
                _remake, request, page, upload.fields.get("by", ""), [upload.path], upload.name
            )
    except Unacceptable as error:
        return await run_in_threadpool(_show_batch, request, page, error.text.say(page.words.lang), error.status)


@router.post("/withdraw", dependencies=SAME_SITE)
def withdraw(request: Request, page: Whole, by: Name = "") -> Response:
    number = _batch(request, page).number
    if (signed := signature(page, by)) is None:
        return _show_batch(request, page, page.words("decide.fault.name"), 422)
    page.shelf.withdraw(number, signed)
    return done(page.url("/batch", number=number), signed)


def _remake(request: Request, page: Page, by: str, exports: Sequence[Path] = (), name: str = "") -> Response:
    number = _batch(request, page).number
    if (signed := signature(page, by)) is None:
        return _show_batch(request, page, page.words("decide.fault.name"), 422)
    try:
        _bench(page).remake(number, signed, exports, name)
    except Area0Error as error:
        said = replaced(text_of(error), str(exports[0]), name) if exports else text_of(error)
        return _show_batch(request, page, said.say(page.words.lang), 409 if isinstance(error, NoBatch) else 422)
    return done(page.url("/batch", number=number, done="remade"), signed)


def _bench(page: Page) -> Bench:
    return Bench(page.settings, page.store, page.words.lang)


def _batch(request: Request, page: Page) -> Batch:
    made = page.shelf.all()
    return made[numbered(request, len(made), "batch") - 1]


def _show_batches(request: Request, page: Page, fault: str = "", status: int = 200) -> Response:
    made = page.shelf.all()[::-1]
    listed = made[page.window["offset"] :][: page.window["limit"]]
    progress = page.shelf.progress(page.catalogue.snapshot, listed) if page.catalogue else {}
    sizes = {"usual": USUAL_SIZE, "largest": LARGEST}
    return show(
        request, page, "batches.html", status, listed=listed, total=len(made), progress=progress, fault=fault, **sizes
    )


def _show_batch(request: Request, page: Page, fault: str = "", status: int = 200) -> Response:
    found, snapshot, shelf = _batch(request, page), snapshot_of(page), page.shelf
    page.path = "/batch"
    if (state := page.parameters.get("state", "")) not in ("", *STATES):
        raise UnknownFilter("state", state)
    obstacle = shelf.obstacle(snapshot, found)
    return show(
        request,
        page,
        "batch.html",
        status,
        batch=found,
        obstacle=obstacle,
        why=OBSTACLES[obstacle] if obstacle else None,
        progress=shelf.progress(snapshot, [found])[found.number],
        overwriters=shelf.overwriters(snapshot, found),
        decisions=[each for each in decisions.history(page.store.layout) if each.number in found.latest.decisions],
        state=state,
        members=shelf.members(snapshot, found, state, **page.window),
        holds=HOLDS,
        fault=fault,
    )
