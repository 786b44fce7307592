"""DuckDB as the store uses it: in bounded memory, over Parquet files, and never on the network.

It is slow to import, so that is done where it is used: a first run gets there while Solr is committing.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from tempfile import gettempdir
from typing import TYPE_CHECKING, Any, TypeVar

from qa.errors import Area0Error
from qa.language import Text
from qa.machine import cores
from qa.store.layout import Layout

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Connection

Parameters = Sequence[object] | Mapping[str, object]
Done = TypeVar("Done")

ROWS_AT_ONCE = 4096
_MEGABYTES_PER_THREAD = 160
_MOST_THREADS = 4


def __getattr__(name: str) -> type:
    """`Connection` can be imported from here all the same."""
    if name != "Connection":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import duckdb

    return duckdb.DuckDBPyConnection


def connect(spill: Path | None = None, room: int = 1) -> "Connection":
    """What does not fit in memory goes to a folder of the connection's own, inside `spill`. `room` scales the limit."""
    import duckdb

    threads = min(cores(), _MOST_THREADS)
    database = duckdb.connect(
        config={
            "threads": threads,
            "memory_limit": f"{max(threads, 2) * _MEGABYTES_PER_THREAD * room}MB",
            "temp_directory": str((spill or Path(gettempdir())) / f"area0-spill-{token_hex(6)}"),
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
        }
    )
    database.execute("SET enable_progress_bar = false")
    return database


def with_room(work: Callable[[int], Done]) -> Done:
    """DuckDB spills most work to disk, but not all, so a very large catalogue may need more than the usual memory."""
    import duckdb

    for room in (1, 2, 8):
        with suppress(duckdb.OutOfMemoryException):
            return work(room)
    return work(32)


@contextmanager
def plain_errors() -> Iterator[None]:
    """DuckDB's own errors become ours."""
    try:
        yield
    except Exception as error:
        import duckdb

        if not isinstance(error, duckdb.Error):
            raise
        raise Area0Error(
            Text("The run store could not be worked on: {error}").format(error=str(error).splitlines()[0])
        ) from error


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def one_of(column: str, choices: Iterable[str]) -> str:
    """SQL for whether the column has one of these values."""
    listed = ", ".join(map(literal, choices))
    return f"({column} IN ({listed}))" if listed else "false"


def scan(paths: Iterable[Path]) -> str:
    """SQL that reads these files, whatever wildcards or `key=value` names their folders have."""
    escaped = ("".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path)) for path in paths)
    return f"read_parquet([{', '.join(map(literal, escaped))}], hive_partitioning = false)"


def layered(layout: Layout, layers: Sequence[int], table: str) -> str:
    """SQL for the rows of `records` or `findings` that no later layer has replaced."""
    rows = f"SELECT * FROM {scan(layout.table(layer, table) for layer in layers)}"
    if len(layers) > 1:
        rows += f" ANTI JOIN {scan(layout.table(layer, 'replaced') for layer in layers[1:])} later USING (key)"
    return f"({rows})"


def count(database: "Connection", rows: str) -> int:
    return int(database.execute(f"SELECT count(*) FROM {rows}").fetchall()[0][0])


def values(database: "Connection", sql: str, params: Parameters = ()) -> Iterator[Any]:
    """A query's one column."""
    database.execute(sql, params)
    while rows := database.fetchmany(ROWS_AT_ONCE):
        yield from (value for (value,) in rows)
