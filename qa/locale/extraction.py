"""Find every message: in the code, the tables of data, the pages, the commands' help and the settings."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from qa.cli.main import command_for
from qa.cli.typer_words import messages_of
from qa.evidence.tables import rows
from qa.locale.pages import wording_in
from qa.resources import bundled
from qa.settings.template import descriptions

_PACKAGE = Path(__file__).parents[1]


class Message(NamedTuple):
    place: str
    context: str
    english: str
    plural: str = ""


def messages() -> Iterator[Message]:
    """What patrons see comes first, for a translator who will do only that."""
    yield from _in_pages(_PACKAGE / "web" / "search" / "words", "qa/web/search/words")
    for path in sorted(_PACKAGE.glob("*/data/*.tsv")):
        yield from (Message(_place(path), path.stem, row["en"]) for row in rows(path) if row.get("en"))
    for path in sorted(_PACKAGE.rglob("*.py")):
        yield from in_code(path.read_text("utf-8"), _place(path))
    yield from _in_pages(bundled("dashboards") / "words", "dashboards/words")
    yield from (Message("--help", *each) for each in messages_of(command_for([])))
    yield from (Message("area0.toml", "", english) for english in descriptions())


def in_code(source: str, place: str) -> Iterator[Message]:
    """Each `Text("…")` and `Text.plural("…", "…")`."""
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name | ast.Attribute) and call.args:
            words = [each.value for each in call.args if isinstance(each, ast.Constant)]
            if len(words) == len(call.args) == {"Text": 1, "Text.plural": 2}.get(ast.unparse(call.func)):
                context = next((ast.literal_eval(each.value) for each in call.keywords), "")
                yield Message(place, context, *map(str, words))


def _in_pages(folder: Path, place: str) -> Iterator[Message]:
    for path in sorted(folder.rglob("en.toml")):
        for key, words in wording_in(path).items():
            yield Message(f"{place}/{path.relative_to(folder).as_posix()}", key, *words)


def _place(path: Path) -> str:
    return path.relative_to(_PACKAGE.parent).as_posix()
