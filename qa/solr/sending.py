"""Sending documents in batches. One that Solr rejects is found by halving its batch; an outage is waited out."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import Any

import msgspec

from qa.errors import Area0Error
from qa.language import Text, text_of
from qa.machine import cores
from qa.solr.server import Client, Server, SolrDown, SolrRefused

Document = Mapping[str, Any] | bytes
"""A document, or its JSON."""

MARKER_ID = "area0:marker"
_BATCH_DOCUMENTS = 1000
_BATCH_BYTES = 4_000_000
_THREADS = min(cores(), 4) + 1
_BAD_DOCUMENT = (400, 413)


class Rejected(msgspec.Struct, frozen=True):
    id: str
    reason: str


class _Identified(msgspec.Struct):
    id: Any = ""


def id_of(document: Document) -> str:
    return str(msgspec.json.decode(document, type=_Identified).id if isinstance(document, bytes) else document["id"])


def _is_marker(document: bytes) -> bool:
    """Ours begin with their id, which spares a search of the rest."""
    start = document[:40] if document.startswith(b'{"id":"') else document
    return MARKER_ID.encode() in start and id_of(document) == MARKER_ID


def marker_of(server: Server, index: str) -> str:
    markers = server.ask(f"{index}/marker")["response"]["docs"]
    return str(markers[0].get("index_state", "")) if markers else ""


class Sender:
    def __init__(self, server: Server, index: str, max_rejected: int) -> None:
        self.sent = 0
        self.rejected: list[Rejected] = []
        self._server = server
        self._index = index
        self._client = Client(server, index)
        self._max_rejected = max_rejected

    def add(self, documents: Iterable[Document], progress: Callable[[int], None]) -> None:
        """`progress` is told the size of each batch that is done."""
        waiting: deque[Future[int]] = deque()

        def settle(leaving: int) -> None:
            while len(waiting) > leaving:
                size = waiting.popleft().result()
                self.sent += size
                progress(size)

        pool = ThreadPoolExecutor(_THREADS)
        try:
            for batch in _batches(documents):
                waiting.append(pool.submit(self._add, batch))
                settle(leaving=_THREADS)
            settle(leaving=0)
        finally:
            pool.shutdown(cancel_futures=True)

    def delete(self, ids: Iterable[str]) -> None:
        remaining = (each for each in ids if each and each != MARKER_ID)
        while batch := list(islice(remaining, _BATCH_DOCUMENTS)):
            self._post(msgspec.json.encode({"delete": batch}))

    def commit_marker(self, state: str) -> None:
        """Commit all that was sent, with this text in the marker."""

        def attempt() -> None:
            self._post_once(msgspec.json.encode([{"id": MARKER_ID, "index_state": state}]), commit=True)
            # While it replays its transaction log after a crash, Solr answers a commit but does not make it.
            if marker_of(self._server, self._index) != state:
                raise SolrDown(
                    Text("Solr at {url} is still recovering {index}.").format(url=self._server.url, index=self._index)
                )

        self._server.patiently(attempt)

    def _add(self, batch: list[bytes]) -> int:
        parts = [b","] * (2 * len(batch) + 1)  # joined once, as the message is megabytes
        parts[0], parts[1::2], parts[-1] = b"[", batch, b"]"
        message = b"".join(parts)
        try:
            if any(map(_is_marker, batch)):
                raise SolrRefused("", 400, "area0 keeps this id for itself")
            self._post(message)
        except SolrRefused as error:
            if error.status not in _BAD_DOCUMENT:
                raise
            if len(batch) == 1:
                self._reject(Rejected(id_of(batch[0]), error.reason))
            else:
                self._add(batch[: len(batch) // 2])
                self._add(batch[len(batch) // 2 :])
        return len(batch)

    def _reject(self, rejected: Rejected) -> None:
        self.rejected.append(rejected)
        if len(self.rejected) > self._max_rejected:
            raise Area0Error(
                Text(
                    "Solr at {url} rejected more than {max_rejected} documents (solr.max_rejected). Is its "
                    "configset up to date? Of record {id} it said: {reason}."
                ).format(url=self._server.url, max_rejected=self._max_rejected, id=rejected.id, reason=rejected.reason)
            )

    def _post(self, message: bytes) -> None:
        self._server.patiently(lambda: self._post_once(message))

    def _post_once(self, message: bytes, *, commit: bool = False) -> None:
        try:
            self._client.update(message, commit=commit)
        except SolrRefused as error:
            # The index was there a moment ago, so the server is stopping or starting.
            raise (SolrDown(text_of(error)) if error.status == 404 else error) from None


def _batches(documents: Iterable[Document]) -> Iterator[list[bytes]]:
    batch: list[bytes] = []
    size = 0
    for document in documents:
        batch.append(document if isinstance(document, bytes) else msgspec.json.encode(document))
        size += len(batch[-1])
        if len(batch) == _BATCH_DOCUMENTS or size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
