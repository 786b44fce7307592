"""A file of records that is sent to the site: taken within limits, and gone when the request ends."""

import asyncio
import os
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from qa.errors import Area0Error
from qa.language import Text, figure, replaced
from qa.marc.containers import BrokenArchive, streams
from qa.marc.reader import batches
from qa.marc.refusals import EmptyExport, NotAnExport, UnpacksTooFar
from qa.settings.model import Settings
from qa.sources.location import plain_name
from qa.web.guards import is_cross_site

T = TypeVar("T")

_AROUND_THE_FILE = 1 << 16  # a form's boundaries and other fields
_LAYERS = 3  # a tar.gz is unpacked twice, and a tar pads its members
_NAMELESS = "records"
# Uploads wait their turn here, so that they cannot take the threads that answer patrons.
_AT_ONCE = ThreadPoolExecutor(2, "upload")

_CROSS_SITE = Text("The file was sent from another site, so it was not read.")
_TOO_LARGE = Text(
    "The file is larger than {limit} MB, packed or unpacked. Split it, or ask for web.max_upload_megabytes to be "
    "raised."
)
_TOO_MANY = Text("The file holds more than {limit} records. Split it, or ask for web.max_upload_records to be raised.")
_NO_FILE = Text("No file was sent, or it is empty.")
_BROKEN = Text("The upload did not arrive whole, or holds more than one file. Send one file again.")
_UNREADABLE = Text("The file cannot be read: {cause}")


class Unacceptable(Exception):
    def __init__(self, status: int, text: Text) -> None:
        super().__init__(text.en)
        self.status, self.text = status, text


class Upload(NamedTuple):
    """`path` is alone in a scratch folder, where other files may be made too. `fields` are the rest of the form."""

    path: Path
    name: str
    fields: dict[str, str]


@asynccontextmanager
async def received(request: Request, settings: Settings) -> AsyncIterator[Upload]:
    """The one file of a form, or else the request's whole body. It can be read as MARC, and is within the limits."""
    if is_cross_site(request):
        raise Unacceptable(403, _CROSS_SITE)
    with TemporaryDirectory(prefix="area0-upload-") as scratch:
        try:
            upload = await _saved(request, Path(scratch), settings)
        except (MultiPartException, ClientDisconnect, ValueError):
            raise Unacceptable(400, _BROKEN) from None
        await in_turn(lambda: _admit(upload.path, settings))
        yield upload


async def in_turn(work: Callable[[], T]) -> T:
    return await asyncio.wrap_future(_AT_ONCE.submit(work))


async def _saved(request: Request, folder: Path, settings: Settings) -> Upload:
    body = _body(request, settings)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        with (path := folder / _NAMELESS).open("wb") as file:
            async for chunk in body:
                file.write(chunk)
        return Upload(path, path.name, {})
    form = await MultiPartParser(request.headers, body, max_files=1).parse()
    try:
        if not (sent := next((value for value in form.values() if isinstance(value, UploadFile)), None)):
            raise Unacceptable(400, _NO_FILE)
        with (path := folder / (plain_name(sent.filename or "") or _NAMELESS)).open("wb") as file:
            await run_in_threadpool(copyfileobj, sent.file, file)
        return Upload(path, path.name, {name: value for name, value in form.items() if isinstance(value, str)})
    finally:
        await form.close()


async def _body(request: Request, settings: Settings) -> AsyncGenerator[bytes, None]:
    """A length that is declared is refused before a byte is read; one that is not, when it is passed."""
    room = (settings.web.max_upload_megabytes << 20) + _AROUND_THE_FILE
    if int(request.headers.get("content-length", 0)) > room:
        raise _too_large(settings)
    async for chunk in request.stream():
        if (room := room - len(chunk)) < 0:
            raise _too_large(settings)
        yield chunk


def _admit(path: Path, settings: Settings) -> None:
    """Records are only cut here, which costs little beside checking them."""
    try:
        _weigh(path, settings)
        records = 0
        for batch in batches(path, settings.input):
            if (records := records + len(batch.pieces)) > settings.web.max_upload_records:
                raise _too_many(settings)
    except UnpacksTooFar:
        raise _too_large(settings) from None
    except EmptyExport:
        raise Unacceptable(400, _NO_FILE) from None
    except Area0Error as error:
        text = error.text if isinstance(error, NotAnExport) else _UNREADABLE.format(cause=error)
        raise Unacceptable(422, replaced(text, f"{path.parent}{os.sep}", "")) from None


def _weigh(path: Path, settings: Settings) -> None:
    room = settings.web.max_upload_megabytes << 20
    if path.stat().st_size > room:
        raise _too_large(settings)
    with suppress(BrokenArchive):  # what comes before the break is checked, and the break is a finding
        for members, (_, chunks) in enumerate(streams(path, settings.input, most=_LAYERS * room), 1):
            if members > settings.web.max_upload_records:
                raise _too_many(settings)
            for chunk in chunks:
                if (room := room - len(chunk)) < 0:
                    raise _too_large(settings)


def _too_large(settings: Settings) -> Unacceptable:
    return Unacceptable(413, _TOO_LARGE.format(limit=figure(settings.web.max_upload_megabytes)))


def _too_many(settings: Settings) -> Unacceptable:
    return Unacceptable(413, _TOO_MANY.format(limit=figure(settings.web.max_upload_records)))
