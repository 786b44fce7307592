"""A sliding view of a stream, which never holds much more than one record."""

from collections.abc import Iterator

from qa.errors import Area0Error
from qa.language import Text
from qa.marc.settings import InputSettings


class Window:
    """`data[at:]` is what has been read and not yet consumed; `offset` is the place of `at` in the stream."""

    def __init__(self, name: str, chunks: Iterator[bytes], settings: InputSettings) -> None:
        self.name = name
        self.settings = settings
        self.data = b""
        self.at = 0
        self._dropped = 0
        self._chunks = chunks
        self._limit = settings.max_record_megabytes << 20

    @property
    def offset(self) -> int:
        return self._dropped + self.at

    @property
    def full(self) -> bool:
        return len(self.data) - self.at > self._limit

    def more(self) -> bool:
        """Read on, which moves `at` to 0. At the end of the stream, returns False and changes nothing."""
        if self.full:
            raise self.too_large(self.offset)
        # Doubling keeps the cost of searching a long record again and again linear.
        pending = len(self.data) - self.at
        wanted, chunks = min(pending, self._limit - pending), []
        for chunk in self._chunks:
            chunks.append(chunk)
            wanted -= len(chunk)
            if wanted < 0:
                break
        if not any(chunks):
            return False
        self._dropped += self.at
        self.data, self.at = b"".join((self.data[self.at :], *chunks)), 0
        return True

    def peek(self, size: int) -> bytes:
        while len(self.data) - self.at < size and self.more():
            pass
        return self.data[self.at : self.at + size]

    def find(self, wanted: bytes, skip: int = 0) -> int:
        """The distance from `at`, reading on as needed; -1 if the stream has none."""
        while (found := self.data.find(wanted, self.at + skip)) < 0:
            if not self.more():
                return -1
        return found - self.at

    def take(self, size: int) -> bytes:
        if size > self._limit:
            raise self.too_large(self.offset)
        start, self.at = self.at, self.at + size
        return self.data[start : self.at]

    def take_rest(self) -> bytes:
        return self.take(len(self.data) - self.at)

    def too_large(self, offset: int) -> Area0Error:
        return Area0Error(
            Text(
                "{name}, byte {offset}: a record runs on for more than {max_record_megabytes} MB. If it really "
                "is that large, raise max_record_megabytes under [input]."
            ).format(name=self.name, offset=offset, max_record_megabytes=self.settings.max_record_megabytes)
        )
