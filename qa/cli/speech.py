"""Choose the language before the command line is parsed, since help and the parser's errors are in it too."""

import os
from contextlib import suppress
from pathlib import Path

from qa.errors import Area0Error
from qa.language import Lang, speak
from qa.locale import catalogues
from qa.tomlfile import read_toml


def choose_language(flag: str | None, config: str | None) -> Lang:
    """From the same places as the settings. What is wrong with them is left for the command to say."""
    table: dict[str, object] = {}
    path = Path(config or os.environ.get("AREA0_CONFIG", "area0.toml"))
    with suppress(Area0Error):
        table = read_toml(path) if path.is_file() else {}
    wish = flag or os.environ.get("AREA0_LANG") or str(table.get("lang", ""))
    speak(catalogues.known(wish) or catalogues.ENGLISH)
    named = table.get("translations")
    if folder := os.environ.get("AREA0_TRANSLATIONS", named and path.parent / Path(str(named)).expanduser()):
        from qa.locale import library

        with suppress(Area0Error):
            library.use(Path(str(folder)).expanduser())
    speak(lang := catalogues.known(wish) or catalogues.ENGLISH)
    return lang
