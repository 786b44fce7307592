"""Lists of record ids to delete, as an ILS or a spreadsheet saves them."""

import re
import unicodedata
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from qa.errors import Area0Error
from qa.language import Text
from qa.sources.settings import SourceSettings
from qa.sources.sheets import Row, is_workbook, read_sheets
from qa.textfile import decoded

# Headings are compared in lower case, with nothing but their letters and digits.
_RECORD = "(?:bib|biblio|bibliographic)(?:record)?|record|rec|control|system|sys|doc|instance|mms|catalog|cat"
_REGISTRO = "registro|registrobibliografico|control|sistema|mms|bibliografico"
_ID_HEADING = re.compile(
    rf"(?:marc|tag|field|campo)?001|(?:{_RECORD})?(?:ids?|identifiers?|uuid|hrid)(?:001)?"
    rf"|(?:{_RECORD})(?:numbers?|num|nr|no|key)(?:001|biblio|bibliographic)?|record|ckey|titn"
    rf"|(?:id|identificador(?:es)?|numeros?|num|nro|no|n)(?:del?)?(?:{_REGISTRO})(?:001)?|identificador(?:es)?|registro"
)
_OTHER_HEADING = re.compile(
    r"is[bs]n|barcode|codigodebarras|^titles?$|^titulos?$|author|autor|^date|date$|fecha|^year|^ano$|callno|callnumber"
    r"|signatura|item|ejemplar|holding|order|pedido|patron|user|usuario|price|precio|copies|count$|^row|^line|^fila"
)
_ID = re.compile(r"(?:[a-z]{1,4} +|\(\S+\) +)?\S*\d\S*")
_DATE = re.compile(r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\w{1,4}[-/.]\d{2,4})(?:[T ].*)?|\d\d?:\d\d\S*|\d+[.,]\d\d")
_TAG = re.compile(r"\d{3}\W*[a-z]?")
_RECORDS = re.compile(r"\s*(?:[<{\[]|=LDR|\*\*\*|\d{9} [\w ]{5} [A-Z] )")
_LIST_HEADING = re.compile("delet|withdrawn|number|bajas|borra|numero")
_TOTAL = re.compile(r"total\b|\d+ (?:records|rows|registros)\b", re.IGNORECASE)  # at the foot of a report
_HEADINGS_WITHIN = 10
_LONGEST_ID = 1000


def is_id_list(name: str, settings: SourceSettings) -> bool:
    return any(fnmatch(name.lower(), pattern.lower()) for pattern in settings.deletion_lists)


def holds_records(path: Path) -> bool:
    """Some systems give a name such as `deletes.txt` to whole records marked as deleted."""
    with path.open("rb") as file:
        start = file.read(100_000)
    if start.startswith(b"PK\x03\x04"):
        return not (path.suffix.lower() == ".xlsx" or is_workbook(path))
    if start.startswith(b"\xd0\xcf\x11\xe0"):  # an old workbook, which `read_ids` explains
        return False
    text = decoded(start)
    return start.startswith(b"\x1f\x8b") or "\x1e" in text or _RECORDS.match(text) is not None


def read_ids(path: Path) -> Iterator[str]:
    """The ids as they were written. A table must leave no doubt which of its columns holds them."""
    headings, rows = _parted(_only_sheet(path))
    if not rows:
        return
    column = _id_column(path, headings, rows)
    last = max((at for at, row in enumerate(rows) if row.cell(column)), default=len(rows))
    for at, row in enumerate(rows):
        if len(id := row.cell(column)) > _LONGEST_ID or "\ufffd" in id or "\n" in id:
            raise Area0Error(
                Text("{path}, {place}: this is not a list of ids. Save it as UTF-8 text.").format(
                    path=path, place=row.place
                )
            )
        if not id and (at < last or len(row.values) > 1):  # a lone cell below the table is a note
            raise Area0Error(
                Text("{path}, {place}: the id is missing. Fill it in, or take the row out.").format(
                    path=path, place=row.place
                )
            )
        if id and not (headings and row.cells == headings.cells) and not (at == last and _TOTAL.match(id)):
            yield id


def _only_sheet(path: Path) -> list[Row]:
    sheets = read_sheets(path)
    if len(sheets) > 1:
        with_ids = [rows for rows in sheets.values() if any(_is_id(cell) for row in rows for cell in row.values)]
        if len(with_ids) != 1:
            raise Area0Error(
                Text("{path} has several sheets ({sheets}). Keep only the one with the ids to delete.").format(
                    path=path, sheets=", ".join(sheets)
                )
            )
        return with_ids[0]
    return next(iter(sheets.values()), [])


def _parted(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The row of headings, if there is one, and the rows below it. A title may stand above."""
    for at, row in enumerate(rows[:_HEADINGS_WITHIN]):
        if _names_ids(row, rows[at + 1 :]):
            return row, rows[at + 1 :]
        if any(map(_is_id, row.values)) and not _is_caption(row):
            break
    first = next((at for at, row in enumerate(rows) if any(map(_is_id, row.values))), 0)
    above, below = rows[:first], rows[first:]
    if not 0 < first <= _HEADINGS_WITHIN or not all(map(_is_wording, above)):
        return None, rows
    # Where ids may be words, a word at the top is one of them.
    return (above[-1], below) if all(any(map(_is_id, row.values)) for row in below[:-1]) else (None, rows)


def _names_ids(row: Row, below: list[Row]) -> bool:
    if "001" in row.cells:  # a tag, unless the ids below are like it
        column = row.cells.index("001")
        return bool(below) and not any(re.fullmatch(r"\d{3}", each.cell(column)) for each in below)
    others = [cell for cell in row.values if not _is_id_heading(cell)]
    return len(others) < len(row.values) and not any(_is_id(cell) and not _TAG.fullmatch(cell) for cell in others)


def _is_id_heading(cell: str) -> bool:
    """`rec001` and `id001` are ids, but `ID (001)` is a heading."""
    return _ID_HEADING.fullmatch(_plain(cell)) is not None and (cell == "001" or not _is_id(cell) or " " in cell)


def _is_caption(row: Row) -> bool:
    """Such as `Printed on: | 2026` above a report."""
    return row.values[0].endswith(":")


def _is_wording(row: Row) -> bool:
    text = " ".join(row.values)
    return " " in text or not text.islower() or any(words.search(text) for words in (_OTHER_HEADING, _LIST_HEADING))


def _id_column(path: Path, headings: Row | None, rows: list[Row]) -> int:
    columns = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    names = {column: _plain(headings.cell(column)) if headings else "" for column in columns}
    if not headings and (ragged := next((row for row in rows if len(row.cells) != len(rows[0].cells)), None)):
        row = ragged if len(ragged.values) > 1 else next((row for row in rows if len(row.values) > 1), ragged)
        raise Area0Error(
            Text(
                '{path}, {place}: "{values}" is several values. Give one id on each line, or head the column '
                'of ids "id".'
            ).format(path=path, place=row.place, values=", ".join(row.values)[:60])
        )
    named = [at for at, cell in enumerate(headings.cells if headings else ()) if _is_id_heading(cell)]
    possible = [column for column in columns if not _OTHER_HEADING.search(names[column])]
    if len(columns) == 1 and not named and (possible or _LIST_HEADING.match(names[columns[0]])):
        return columns[0]
    chosen = named or [column for column in possible if _holds_ids([row.cell(column) for row in rows])]
    if len({tuple(row.cell(column) for row in rows) for column in chosen}) == 1:
        return chosen[0]
    shown = ", ".join(f'"{(headings or rows[0]).cell(column)[:30]}"' for column in chosen or columns)
    doubt = Text("more than one column may hold the ids") if chosen else Text("no column seems to hold record ids")
    raise Area0Error(
        Text('{path}, {place}: {doubt} ({shown}). Keep only the column of ids, and head it "id".').format(
            path=path, place=(headings or rows[0]).place, doubt=doubt, shown=shown
        )
    )


def _holds_ids(cells: list[str]) -> bool:
    from stdnum import isbn

    filled = [cell for cell in cells if cell]
    isbns = all(len(isbn.compact(cell)) == 13 and isbn.is_valid(cell) for cell in filled)
    return not isbns and 2 * sum(map(_is_id, filled)) > len(filled)


def _is_id(cell: str) -> bool:
    return _ID.fullmatch(cell) is not None and not _DATE.fullmatch(cell)


def _plain(heading: str) -> str:
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", heading.lower().replace("#", "no")))
