"""Solr documents of stored records. It stands apart from indexing so that a worker imports little."""

from qa.solr.documents import document_json
from qa.store.layout import Layout
from qa.store.parts import read_stored


class Render:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def __call__(self, keys: list[int]) -> list[bytes]:
        return [document_json(*stored) for stored in read_stored(self._layout, keys)]
