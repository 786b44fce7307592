"""The languages of a record, as today's MARC codes."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path

from qa.marc.record import Record

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_OBSOLETE: dict[str, str] = dict(pair.split(":") for pair in _TABLES["obsolete"].split())
_ISO: dict[str, str] = dict(pair.split(":") for pair in _TABLES["iso"].split())
_NO_LANGUAGE = frozenset(("und", "zxx", "xxx"))
_ISO_LISTS = ("iso639", "rfc", "bcp")  # as 041 $2 begins; other lists use the same letters for other languages
_CODES = re.compile(r"([a-z]{2,3})(?:[-_][a-z0-9_-]+)?|(?:[a-z]{3})+")


def languages(record: Record) -> list[str]:
    """MARC codes of the languages of the content, the main one first."""
    unimarc = record.format == "unimarc"
    codes = [] if unimarc else list(_read(record.control("008")[35:38], False))
    if not record.has(tag := "101" if unimarc else "041"):
        return codes
    for field in record.fields(tag):
        other_list = field.indicators[1:] == "7"
        source = field.first("2").lower().replace(" ", "")
        if not other_list or not source or source.startswith(_ISO_LISTS):
            for value in field.values("a" if unimarc else "ad"):
                codes += _read(value, other_list)
    return list(dict.fromkeys(codes))


def current_code(code: str) -> str:
    """Today's MARC code for an obsolete or ISO one. Any other is left as it is."""
    return _OBSOLETE.get(code) or _ISO.get(code, code)


@lru_cache(maxsize=512)
def _read(value: str, iso: bool) -> tuple[str, ...]:
    """One code, perhaps with a region as in pt-BR, or several run together as in old records."""
    if not (found := _CODES.fullmatch(value.strip(" .").lower())):
        return ()
    written = [found[1]] if found[1] else re.findall("...", found[0])
    codes = (_ISO.get(code, code) if iso else current_code(code) for code in written)
    return tuple(code for code in codes if len(code) == 3 and code not in _NO_LANGUAGE)
