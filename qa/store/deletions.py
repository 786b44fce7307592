"""Which record a deletion means, when it comes as an id in a list or as an OAI-PMH header."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from decimal import Decimal
from typing import NamedTuple

import pyarrow as pa

from qa.store.columns import NUMBER, TEXT
from qa.store.database import values
from qa.store.tables import Tables

_EXAMPLES = 3
_SHAPE = "CASE WHEN length(id) < 32 THEN regexp_replace(id, '[0-9]', '9', 'g') ELSE length(id)::VARCHAR END"
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?e\+?\d\d?|\d{15}0+", re.IGNORECASE)  # as a spreadsheet writes a long number
_KEPT_DIGITS = 15
_SIERRA = re.compile(r"b(\d{6,8})([\dx])")


class Unmatched(NamedTuple):
    """Of the ids `listed` in a delivery, how many were `missed`. `odd` ones are unlike any id in the catalogue."""

    delivery: int
    listed: int
    missed: int
    odd: bool
    examples: list[str]


def resolve(tables: Tables, harvested: str) -> list[Unmatched]:
    """From `written` and `stored`, make the table `meant` of the deletions that mean another id than they give.

    `harvested` selects the key, id and oai of the records that came before. An id that has only gained its 003 is not
    taken for that of a record which has left.
    """
    database = tables.database
    database.execute(f"""
        CREATE TABLE bare AS SELECT key, id, oai, delivery FROM written WHERE bare;
        CREATE TABLE meant (key BIGINT, id VARCHAR);
        CREATE VIEW live AS SELECT key, id, oai FROM written WHERE fate = 'live' UNION ALL {harvested};
        CREATE VIEW before_003 AS SELECT split_part(id, ')', 2) FROM stored WHERE id ^@ '(';
        CREATE VIEW known AS
            SELECT id FROM stored WHERE state = 'live' OR state <> 'unknown' AND id NOT IN (FROM before_003)
            UNION ALL SELECT id FROM written WHERE NOT bare;
    """)
    headers, listed = database.execute("SELECT count(oai), count(*) - count(oai) FROM bare").fetchall()[0]
    return [*(_by_header(tables) if headers else ()), *(_by_list(tables) if listed else ())]


def _by_header(tables: Tables) -> list[Unmatched]:
    """The id at the end of an identifier is only a guess, and never reaches a record with another identifier."""
    database = tables.database
    ((alike,),) = database.execute(
        "SELECT coalesce(avg(contains(oai, id)::INTEGER) > 0.5, true) FROM live WHERE oai IS NOT NULL"
    ).fetchall()
    database.execute(f"""
        INSERT INTO meant SELECT bare.key, arg_max(live.id, live.key) FROM bare JOIN live USING (oai) GROUP BY bare.key;
        CREATE TABLE spared AS
            SELECT bare.key, bare.oai, delivery, count(live.oai) = 0 AS doubtful
            FROM bare ANTI JOIN meant USING (key) JOIN live USING (id) WHERE bare.oai IS NOT NULL
            GROUP BY ALL HAVING count(live.oai) > 0 OR NOT {alike};
        INSERT INTO meant SELECT key, oai FROM spared;
    """)
    doubts = database.execute(f"""
        SELECT delivery, (SELECT count(*) FROM bare WHERE bare.delivery = spared.delivery), count(*), true,
               min(oai, {_EXAMPLES})
        FROM spared WHERE doubtful GROUP BY delivery
    """)
    return [Unmatched(*row) for row in doubts.fetchall()]


def _by_list(tables: Tables) -> list[Unmatched]:
    """An id that looks like the catalogue's own is taken at its word: it may be of a record that never came."""
    database = tables.database
    database.execute(f"""
        CREATE TABLE missed AS
            SELECT *, {_SHAPE} AS shape FROM (FROM bare WHERE oai IS NULL) ANTI JOIN known USING (id)
    """)
    rows = database.execute("SELECT key, id, delivery, shape FROM missed ORDER BY key").fetchall()
    if not rows:
        return []
    usual = set(
        values(database, f"SELECT shape FROM missed SEMI JOIN (SELECT {_SHAPE} AS shape FROM known) USING (shape)")
    )
    odd = {id for _, id, _, shape in rows if shape not in usual or _ROUNDED.fullmatch(id)}
    with closing(database.cursor()) as cursor:
        matches = matched(odd, values(cursor, "FROM known")) if odd else {}
    found = [(key, matches[id]) for key, id, _, _ in rows if id in matches]
    if found:
        schema = pa.schema([("key", NUMBER), ("id", TEXT)])
        database.from_arrow(pa.table(list(zip(*found, strict=True)), schema=schema)).insert_into("meant")
    left = defaultdict(list)
    for _, id, delivery, _ in rows:
        if id not in matches:
            left[delivery].append(id)
    listed = Counter(values(database, "SELECT delivery FROM bare WHERE oai IS NULL"))
    return [
        Unmatched(
            at, listed[at], len(ids), bool(odd & {*ids}), sorted({*ids}, key=lambda id: (id not in odd, id))[:_EXAMPLES]
        )
        for at, ids in left.items()
    ]


def matched(listed: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each id that has been mangled, the one known id that it can have been, if there is just one."""
    forms = {id: _as_listed(id) for id in listed}
    candidates: dict[str, set[str]] = {form: set() for form in forms.values()}
    for id in known:
        for form in _mangled(id):
            if form in candidates:
                candidates[form].add(id)
    return {id: min(candidates[form]) for id, form in forms.items() if len(candidates[form]) == 1}


def _as_listed(id: str) -> str:
    id = id.lower().removeprefix("=").strip("\"' ")
    if _ROUNDED.fullmatch(id):
        return str(int(Decimal(id.replace(",", "."))))
    if re.fullmatch(r"\d{1,3}([,. ])\d{3}(\1\d{3})*", id):
        return re.sub(r"\D", "", id)
    return re.sub(r"(?<=\d)\.0$|(?<=b\d{7})a$|^\.|^0+(?=\d)", "", id)


def _mangled(id: str) -> Iterator[str]:
    """What typing, a report or a spreadsheet may make of an id."""
    plain = id.lower().removeprefix(".")
    yield plain
    plain = plain.partition(")")[2] if plain.startswith("(") else plain
    yield plain.lstrip("0")
    if len(plain) > _KEPT_DIGITS and plain.isdecimal():
        yield plain[:_KEPT_DIGITS].ljust(len(plain), "0")
        yield str(round(int(plain), _KEPT_DIGITS - len(plain)))
    elif (sierra := _SIERRA.fullmatch(plain)) and sierra[2] == _check_digit(sierra[1]):
        yield plain[:-1]


def _check_digit(number: str) -> str:
    return "0123456789x"[sum(int(digit) * weight for weight, digit in enumerate(reversed(number), 2)) % 11]
