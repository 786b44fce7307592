"""The error that reaches the user as one message, never as a traceback."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches

from qa.language import Text, text_of, verbatim

# Python gives the system's reasons in English alone.
_REASONS = {
    errno.ENOENT: Text("No such file or directory"),
    errno.EACCES: Text("Permission denied"),
    errno.EPERM: Text("Operation not permitted"),
    errno.EISDIR: Text("Is a directory"),
    errno.ENOTDIR: Text("Not a directory"),
    errno.EEXIST: Text("File exists"),
    errno.ENOSPC: Text("No space left on device"),
    errno.EROFS: Text("Read-only file system"),
    errno.ENAMETOOLONG: Text("File name too long"),
    errno.EIO: Text("Input/output error"),
    errno.EADDRINUSE: Text("Address already in use"),
    errno.ECONNREFUSED: Text("Connection refused"),
    errno.ECONNRESET: Text("Connection reset by peer"),
    errno.ETIMEDOUT: Text("Connection timed out"),
}


class Area0Error(Exception):
    """The job could not be done. The message names the cause and the place. `text` has it in any language."""

    text: Text | None = None

    def __init__(self, *message: object) -> None:
        if message and isinstance(message[0], Text):
            self.text, message = message[0], (message[0].en, *message[1:])
        super().__init__(*message)


def system_reason(error: OSError) -> Text:
    known = _REASONS.get(error.errno or 0)
    return known if known and known.en == error.strerror else verbatim(error.strerror or error)


def failure_of(error: Area0Error | OSError) -> Text:
    if isinstance(error, OSError) and error.filename:
        return Text("{path}: {reason}").format(path=error.filename, reason=system_reason(error))
    return text_of(error)


def nearest_choice(word: str, known: Iterable[str]) -> Text:
    """A sentence naming the nearest known word, or the choices when none is near."""
    choices = {choice.lower(): choice for choice in sorted(known)}
    begun = [choice for choice in choices if choice.startswith(word.lower())]
    if nearest := get_close_matches(word.lower(), choices, n=1) or (begun if word and len(begun) == 1 else []):
        return Text('Did you mean "{nearest}"?').format(nearest=choices[nearest[0]])
    return Text("Choose from: {choices}.").format(choices=", ".join(choices.values()))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    return nearest_choice(word, known).en
