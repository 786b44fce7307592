"""Signs, in a run's tables, that its input is not what it seems."""

from collections.abc import Sequence
from typing import NamedTuple

from qa.store.applied import Full
from qa.store.database import count
from qa.store.layout import first_key
from qa.store.tables import Tables

_EXAMPLES = 3
_WORTH_NOTICE = 20  # records; fewer may come and go on any night


class Collisions(NamedTuple):
    """Ids that records of different titles claim under different 003."""

    ids: int = 0
    examples: tuple[str, ...] = ()


class Comparison(NamedTuple):
    """`shared` counts, for each file of a full export, the ids that another of its files has under the same 003.

    The rest sets a full export against the catalogue before it: the records that are now of quite another title, the
    kinds of material that are gone, how many of the last records are, and how many that only a delta had brought,
    though their 005 is later than any in the export. The `qualified` have only gained a 003 before their id.
    """

    collisions: Collisions = Collisions()
    shared: dict[int, int] = {}  # noqa: RUF012
    retitled: int = 0
    lost_materials: dict[str, int] = {}  # noqa: RUF012
    lost_tail: int = 0
    lost_edits: int = 0
    qualified: int = 0


def compare(tables: Tables, full: Full | None, before: Sequence[int]) -> Comparison:
    """Call it once the layer is written. `full` is tonight's full export, if there is one; `before` the last layers."""
    database = tables.database
    database.execute("""
        CREATE TABLE twice AS
            SELECT id, delivery, agency, title, in_full FROM offered SEMI JOIN repeated USING (id) WHERE NOT bare
    """)
    if not full:
        database.execute("""
            INSERT INTO twice
            WITH moved AS (
                SELECT id, delivery, offered.agency, held.agency AS was, title FROM offered JOIN held USING (id)
                WHERE held.state = 'live' AND nullif(offered.agency, '') <> nullif(held.agency, ''))
            SELECT id, delivery, agency, title, false FROM moved
            UNION ALL SELECT id, NULL, was, earlier.title, false FROM moved JOIN earlier USING (id)
        """)
        return Comparison(_collisions(tables))
    shared = database.execute("""
        SELECT delivery, count(DISTINCT id) FROM twice
        SEMI JOIN (SELECT id, agency FROM twice WHERE in_full GROUP BY ALL HAVING count(DISTINCT delivery) > 1)
        USING (id, agency) WHERE in_full GROUP BY delivery
    """).fetchall()
    materials = database.execute(f"""
        SELECT material, count(*) FROM earlier ANTI JOIN (SELECT DISTINCT material FROM catalogue) USING (material)
        GROUP BY material HAVING count(*) >= {_WORTH_NOTICE} ORDER BY material
    """).fetchall()
    retitled = f"""(FROM records WHERE run = {tables.run}) new JOIN earlier USING (id)
                   WHERE new.title <> earlier.title AND jaro_winkler_similarity(new.title, earlier.title) < 0.7"""
    database.execute("CREATE TABLE lost AS SELECT key, id FROM earlier ANTI JOIN catalogue USING (id)")
    in_order = f"key < {first_key(min(before, default=0) + 1, 0)}"  # only the first layer has an export's order
    last_kept = f"SELECT max(key) FROM earlier ANTI JOIN lost USING (key) WHERE {in_order}"
    edits = f"""held SEMI JOIN lost USING (id) ANTI JOIN claims USING (id)
                WHERE from_delta AND stamp > {full.newest or "NULL"}"""
    return Comparison(
        _collisions(tables),
        dict(shared),
        count(database, retitled),
        dict(materials),
        count(database, f"lost WHERE {in_order} AND key > ({last_kept})"),
        count(database, edits),
        count(database, "lost SEMI JOIN (SELECT split_part(id, ')', 2) AS id FROM records WHERE id ^@ '(') USING (id)"),
    )


def _collisions(tables: Tables) -> Collisions:
    ((ids, examples),) = tables.database.execute(f"""
        SELECT count(*), min(id || ' (' || agencies || ')', {_EXAMPLES}) FROM (
            SELECT id, string_agg(DISTINCT nullif(agency, ''), ', ' ORDER BY nullif(agency, '')) AS agencies
            FROM twice GROUP BY id HAVING count(DISTINCT agency) > 1 AND count(DISTINCT title) > 1)
    """).fetchall()
    return Collisions(ids, tuple(examples or ()))
