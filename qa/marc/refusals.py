"""Why a file or a record cannot be read or written."""

from qa.errors import Area0Error
from qa.language import Text


class EmptyExport(Area0Error):
    """A file with nothing in it: a failed export, unless it is a night's changes."""


class NotAnExport(Area0Error):
    """A file of another kind. People meet this on a page too, so it has `text` in each language."""

    def __init__(self, text: Text) -> None:
        super().__init__(text.en)
        self.text = text

    def __reduce__(self) -> tuple[type, tuple[Text]]:
        return NotAnExport, (self.text,)


class UnpacksTooFar(Area0Error):
    """An archive holds more than is allowed."""


class Unwritable(Area0Error):
    """The record does not fit the format asked for. Nothing of it was written."""


class Damaged(Exception):
    """One record is past recovery. The reader makes it an `Unreadable` and goes on."""

    def __init__(self, en: str, es: str) -> None:
        super().__init__(en)
        self.reason = Text(en, es)


def not_marc(name: str, kind: Text) -> NotAnExport:
    text = Text("{name} is {kind}, not a MARC export.", "{name} es {kind}, no una exportación MARC.")
    return NotAnExport(text.format(name=name, kind=kind))
