"""Read a TOML file that a person saved, whatever their editor did to it."""

import tomllib
from pathlib import Path
from typing import Any

from qa.errors import Area0Error
from qa.language import Text
from qa.textfile import read_text


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise Area0Error(
            Text("{path} is not valid TOML: {error}.{advice}").format(
                path=path, error=error, advice=_hint(text, str(error))
            )
        ) from None


def _hint(text: str, problem: str) -> Text | str:
    if "'\\'" in problem or "hex value" in problem:
        return Text(" Put a Windows path in single quotes.")
    if any(quote in text for quote in "“”‘’"):
        return Text(' Use straight quotes ("), not curly ones.')
    if "\u00a0" in text:
        return Text(" The file holds a no-break space: retype the line.")
    return ""
