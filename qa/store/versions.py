"""The `versions` table: for each id, how new the catalogue's word on it is. Ids that have left stay for a while.

A delta's layer has only `new_versions`. `raw` is a digest of a live record's bytes as they were exported.
"""

from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from qa.delivery import DAY
from qa.store.columns import NUMBER, TEXT
from qa.store.database import layered, scan
from qa.store.layout import Layout
from qa.store.tables import Tables

GONE_FOR = 90 * DAY
_NONE = """SELECT '' AS id, '' AS state, 0::DOUBLE AS stamp, 0::DOUBLE AS made, false AS dated, false AS from_delta,
               '' AS agency, 0::BIGINT AS raw LIMIT 0"""
_PACKED_005 = r"\x10(?P<stamp>\d{14}\.\d)"  # in a stored record, a field of 16 bytes


def stamp(column: str, now: float) -> str:
    """SQL for a 005 in seconds, as if it were in UTC. One that no clock could have written counts as none."""
    seconds = (
        f"epoch(try_strptime(left({column}, 14), '%Y%m%d%H%M%S'))"
        f" + coalesce(try_cast(substr({column}, 15) AS DOUBLE), 0)"
    )
    return f"CASE WHEN {seconds} BETWEEN 1 AND {now + 366 * DAY} THEN {seconds} END"


def stored(tables: Tables, layers: Sequence[int], made: Mapping[int, float], now: float) -> str:
    """SQL for the current version of each id. `made` dates the layers of format 1."""
    return current(tables.layout, layers) or (_of_format_1(tables, layers, made, now) if layers else _NONE)


def current(layout: Layout, layers: Sequence[int]) -> str | None:
    """None for a catalogue of format 1."""
    start = next((at for at in reversed(range(len(layers))) if layout.table(layers[at], "versions").exists()), None)
    if start is None:
        return None
    whole = scan([layout.table(layers[start], "versions")])
    if not (deltas := [layout.table(layer, "new_versions") for layer in layers[start + 1 :]]):
        return f"FROM {whole}"
    later = f"(FROM {scan(deltas)} QUALIFY row_number() OVER (PARTITION BY id ORDER BY file_index DESC) = 1)"
    return f"FROM {whole} ANTI JOIN {later} USING (id) UNION ALL FROM {later}"


def _of_format_1(tables: Tables, layers: Sequence[int], made: Mapping[int, float], now: float) -> str:
    database, layout = tables.database, tables.layout
    database.execute("CREATE TABLE stamps (key BIGINT, written VARCHAR)")
    for path in (path for layer in layers for path in (layout.run(layer) / "marc").glob("[0-9]*.parquet")):
        try:
            with path.open("rb") as file:
                records = pq.ParquetFile(file).read(["key", "marc"])
        except (OSError, pa.ArrowException):  # a full export is the cure for a damaged store, so it must not fail here
            continue
        found = pc.struct_field(pc.extract_regex(records["marc"], _PACKED_005), "stamp")
        database.from_arrow(pa.table([records["key"].cast(NUMBER), found.cast(TEXT)], ["key", "written"])).insert_into(
            "stamps"
        )
    facts = {
        layer: f"{made.get(layer, 0)}::DOUBLE AS made, false AS dated, {layer != layers[0]} AS from_delta"
        for layer in layers
    }
    live = " UNION ALL ".join(
        f"""SELECT id, 'live' AS state, {stamp("written", now)} AS stamp, {facts[layer]}, NULL::VARCHAR AS agency
            FROM {layered(layout, layers, "records")} LEFT JOIN stamps USING (key)
            SEMI JOIN {scan([layout.table(layer, "records")])} USING (key)"""
        for layer in layers
    )
    gone = " UNION ALL ".join(
        f"""SELECT id, 'listed' AS state, NULL::DOUBLE AS stamp, {facts[layer]}, NULL::VARCHAR AS agency
            FROM {scan([layout.table(layer, "set_aside")])} WHERE kind = 'deleted'"""
        for layer in layers
    )
    database.execute(f"""
        CREATE TABLE inherited AS {live};
        INSERT INTO inherited SELECT DISTINCT ON (id) * FROM ({gone}) ANTI JOIN inherited USING (id) ORDER BY made DESC;
    """)
    return "SELECT *, NULL::BIGINT AS raw FROM inherited"
