"""The rows of a table, from a workbook or from text with commas, semicolons, tabs or bars."""

import csv
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from qa.errors import Area0Error, system_reason
from qa.language import Text
from qa.textfile import read_text

_COMMENT = re.compile(r"\s*(?:#(?![,;\t])|```|[-=_]{3,}\s*$)")  # "#" alone heads a column of row numbers
_ROUNDED = re.compile(r"\d,\d+E\+\d+", re.IGNORECASE)  # with a decimal comma
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.+)(?<!')""")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_LARGEST_WORKBOOK = 200 << 20  # unpacked
_EXCEL_DIGITS = 15


class Row(NamedTuple):
    """`place` is "line 3" or "row 3". At least one cell has something in it."""

    place: Text | str
    cells: list[str]

    @property
    def values(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def is_workbook(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def read_sheets(path: Path) -> dict[str, list[Row]]:
    """The sheets that have something in them, by name. A text file is one sheet."""
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise Area0Error(Text("{path}: {reason}.").format(path=path, reason=system_reason(error))) from None
    if start == b"\xd0\xcf\x11\xe0":
        raise Area0Error(
            Text("{path} is an old Excel workbook, or one with a password. Save it as plain .xlsx or as CSV.").format(
                path=path
            )
        )
    sheets = _workbook(path) if start == b"PK\x03\x04" else {"": _text(path)}
    return {name: rows for name, rows in sheets.items() if rows}


def _text(path: Path) -> list[Row]:
    lines = ["\n" if _COMMENT.match(line) else line + "\n" for line in read_text(path, lenient=True).split("\n")]
    separators = "\t;,|"
    if declared := re.fullmatch(r'"?sep=(.)"?\n', lines[0]):
        lines[0], separators = "\n", declared[1]
    elif (column := _one_column(lines)) is not None:
        return column
    readings = []
    problem: Text | str = ""
    for separator in separators:
        reader = csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True)
        rows: list[Row] = []
        line = 1
        try:
            for cells in reader:
                rows.append(_row(Text("line {line}").format(line=line), cells))
                line = reader.line_num + 1
        except csv.Error:
            problem = problem or Text(
                "{path}, line {line}: a quotation mark is not closed, or stands inside a value."
            ).format(path=path, line=line)
        else:
            readings.append([row for row in rows if row.values])
    best = max(readings, key=_regularity, default=[])
    if problem and not _regularity(best):
        raise Area0Error(problem)
    return best


def _one_column(lines: list[str]) -> list[Row] | None:
    """Each line is read alone, since a list that was typed or pasted together has no one separator."""
    rows = []
    for number, line in enumerate(lines, 1):
        separator = next((mark for mark in "\t;|" if mark in line), ";" if _ROUNDED.fullmatch(line.strip()) else ",")
        try:
            row = _row(
                Text("line {number}").format(number=number), next(csv.reader([line.strip()], delimiter=separator), [])
            )
        except csv.Error:
            return None
        if len(row.values) > 1:
            return None
        if row.values:
            rows.append(row._replace(cells=row.values))
    return rows


def _regularity(rows: list[Row]) -> int:
    """How many rows have the commonest number of columns, other than one."""
    return max(Counter(len(row.cells) for row in rows if len(row.cells) > 1).values(), default=0)


def _row(place: Text | str, cells: list[str]) -> Row:
    plain = (cell.translate(_INVISIBLE).strip() for cell in cells)
    return Row(
        place, [(kept[1] or kept[2] or "") if (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell for cell in plain]
    )


def _workbook(path: Path) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):  # they are about styles
            if sum(member.file_size for member in ZipFile(file).infolist()) > _LARGEST_WORKBOOK:
                raise Area0Error(
                    Text("{path} unpacks to more than {largest_workbook} MB. Save it as CSV.").format(
                        path=path, largest_workbook=_LARGEST_WORKBOOK >> 20
                    )
                )
            book = load_workbook(file, data_only=True, read_only=True, keep_links=False)
            return {sheet.title: _sheet(path, sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except Area0Error:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise Area0Error(
            Text("{path} is damaged, or is not an .xlsx workbook. Save it again as .xlsx or as CSV.").format(path=path)
        ) from error


def _sheet(path: Path, sheet: Any) -> list[Row]:
    with ZipFile(path) as archive:
        xml = archive.read(sheet._worksheet_path)
    if re.search(rb"""<(?:\w+:)?row\b[^<>]*\bhidden=["'](?:1|true)[^<>]*(?<!/)>""", xml):
        raise Area0Error(
            Text(
                '{path}: sheet "{title}" has hidden or filtered rows, which may or may not be meant. Show them '
                "or delete them."
            ).format(path=path, title=sheet.title)
        )
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = (
        _row(Text("row {number}").format(number=number), list(map(_shown, cells)))
        for number, cells in enumerate(sheet.iter_rows(), 1)
    )
    rows_with_values = [
        row for row in rows if row.values and not (_COMMENT.match(row.values[0]) and len(row.values) == 1)
    ]
    width = max((len(row.cells) for row in rows_with_values), default=0)
    return [row._replace(cells=list(map(row.cell, range(width)))) for row in rows_with_values]


def _shown(cell: Any) -> str:
    """A number too long for Excel has lost its last digits, and is given in the form that says so."""
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float) or value != int(value):
        return "" if value is None else str(value)
    digits = str(int(value))
    if len(digits) > _EXCEL_DIGITS and not (value < 2**53 and value % 10):
        mantissa, _, exponent = f"{value:.{_EXCEL_DIGITS - 1}E}".partition("E")
        return f"{mantissa[:7]}{mantissa[7:].rstrip('0')}E{exponent}"
    return digits.zfill(len(cell.number_format)) if set(cell.number_format) == {"0"} else digits
