"""Why a file or a record cannot be read or written."""

from qa.errors import Area0Error
from qa.language import Text


class EmptyExport(Area0Error):
    """A file with nothing in it: a failed export, unless it is a night's changes."""


class NotAnExport(Area0Error):
    """A file of another kind."""

    text: Text


class UnpacksTooFar(Area0Error):
    """An archive holds more than is allowed."""


class Unwritable(Area0Error):
    """The record does not fit the format asked for. Nothing of it was written."""


class Damaged(Exception):
    """One record is past recovery. The reader makes it an `Unreadable` and goes on."""

    def __init__(self, en: Text | str, es: str | None = None) -> None:
        self.reason = en if isinstance(en, Text) else Text(en, es)
        super().__init__(self.reason.en)


def not_marc(name: str, kind: Text) -> NotAnExport:
    text = Text("{name} is {kind}, not a MARC export.")
    return NotAnExport(text.format(name=name, kind=kind))
