"""What the commands for waivers, decisions and batches share: the store, who signs, and a table."""

import getpass
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from qa.errors import Area0Error
from qa.language import Lang, Text
from qa.settings.model import Settings

if TYPE_CHECKING:
    from qa.store.decisions import Signature
    from qa.store.snapshot import Snapshot
    from qa.store.store import Store

By = Annotated[str, typer.Option(help="Your name.", show_default="your login name")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def store_of(settings: Settings) -> "Store":
    from qa.store.store import Store

    if not settings.data.is_dir():
        raise Area0Error(Text("There is no data folder {data}. Name yours with --data.").format(data=settings.data))
    return Store(settings.data)


def snapshot_of(store: "Store") -> "Snapshot":
    if (snapshot := store.snapshot()) is None:
        raise Area0Error(
            Text("{folder} holds no run yet. Start one with `area0 run`.").format(folder=store.layout.root)
        )
    return snapshot


def login_name() -> str:
    with suppress(OSError, KeyError):  # a container's user may have no name
        return getpass.getuser()
    return ""


def signature_of(by: str) -> "Signature":
    from qa.store.decisions import signed

    return signed(by or login_name())


def print_json(document: object) -> None:
    print(msgspec.json.encode(document).decode())


def print_table(headings: Text, rows: Iterable[Sequence[object]], lang: Lang) -> None:
    """`headings` are parted by bars."""
    from qa.marc.description import printable

    lines = [headings.say(lang).split("|")]
    lines += ([printable(cell.say(lang) if isinstance(cell, Text) else str(cell)) for cell in row] for row in rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
