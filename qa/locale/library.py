"""A library's own folder of .po files, which add languages or change area0's wording."""

import codecs
import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from qa.errors import Area0Error, system_reason
from qa.language import Text, spoken
from qa.locale import catalogues, placeholders
from qa.locale.catalogues import Catalogue
from qa.locale.po import Entry, NotPo, entries
from qa.textfile import read_text

log = logging.getLogger(__name__)

_CODE = re.compile(r"([A-Za-z]{2,3})((?:[-_@][A-Za-z0-9]{2,8})*)")
_NOT_USED = Text("{path}, line {line}: this translation is not used. {problem}")


def use(folder: Path | None) -> None:
    """For this process, from now on. A translation that does not suit its message is warned of, and falls back."""
    own: dict[str, Catalogue] = {}
    try:
        paths = sorted(folder.iterdir()) if folder else []
        files = [(path, path.stat().st_mtime_ns) for path in paths if path.suffix == ".po" and path.name[0] != "."]
    except OSError as error:
        text = Text("The folder of translations cannot be read: {path}: {reason}.")
        raise Area0Error(text.format(path=error.filename, reason=system_reason(error))) from None
    for path, modified in files:
        catalogue = _read(path, modified)
        if own.setdefault(catalogue.lang, catalogue) is not catalogue:
            raise Area0Error(
                Text("{path} is a second file for {lang}. Keep one.").format(path=path, lang=catalogue.lang)
            )
    catalogues.install(own)


@lru_cache(64)
def _read(path: Path, modified: int) -> Catalogue:
    if not (lang := language_code(path.stem)):
        problem = Text("{path}: name the file after its language, such as it.po or pt_BR.po.")
        raise Area0Error(problem.format(path=path))
    text = _decoded(path)
    try:
        catalogue = Catalogue(lang, _suitable(path, text))
        for count in range(200):
            catalogue.plural(count)
    except NotPo as error:
        problem = Text("{path}, line {line}: this entry is not in the form of a .po file. Check its quotation marks.")
        raise Area0Error(problem.format(path=path, line=_line(text, error.start))) from None
    except (ValueError, ArithmeticError):
        raise Area0Error(Text("{path}: the rule in Plural-Forms cannot be read.").format(path=path)) from None
    return catalogue


def _decoded(path: Path) -> str:
    """By the character set in the header, if the file is not UTF-8 after all."""
    with suppress(OSError, LookupError, ValueError):
        data = path.read_bytes()
        if (named := re.search(rb"charset=([\w-]+)", data)) and data.decode(errors="ignore").encode() != data:
            return codecs.decode(data, named[1].decode())
    return read_text(path)


def language_code(given: str) -> str | None:
    """As gettext writes it: `pt-br` is `pt_BR`."""
    if not (found := _CODE.fullmatch(given)):
        return None
    return found[1].lower() + re.sub(r"_[a-z]{2}\b", lambda region: region[0].upper(), found[2].replace("-", "_"))


def _suitable(path: Path, text: str) -> Iterator[Entry]:
    for entry in entries(text):
        if entry.english and (problem := placeholders.mismatch(entry.english, entry.plural, entry.forms)):
            log.warning(spoken(_NOT_USED.format(path=path, line=_line(text, entry.start), problem=problem)))
        else:
            yield entry


def _line(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1
