"""A run's tables while it is being merged."""

from typing import TYPE_CHECKING, NamedTuple

from qa.store.database import literal, scan
from qa.store.layout import Layout, replacing

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Tables(NamedTuple):
    database: "DuckDBPyConnection"
    layout: Layout
    run: int

    def parts(self, table: str, batches: range) -> str:
        """SQL that reads the batches' shares of a table."""
        return scan(self.layout.part(self.run, batch, table) for batch in batches)

    def write(self, table: str, sql: str) -> None:
        """Write one of the run's tables, which is then a view of the same name."""
        path = self.layout.table(self.run, table)
        with replacing(path) as draft:
            self.database.execute(f"COPY ({sql}) TO {literal(draft)} (FORMAT parquet, ROW_GROUP_SIZE 61440)")
        self.database.execute(f"CREATE VIEW {table} AS FROM {scan([path])}")
