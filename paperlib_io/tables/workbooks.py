"""Turn each sheet of an .xlsx, .ods or .xls workbook into a grid. No formula or macro is run."""

import io
from functools import cache

from paperlib.base.validation import InputError
from paperlib_io.tables.grids import DATE, Cell, Grid, Percentage, Unreadable, is_number, with_unit
from paperlib_io.tables.isolation import ReaderError, read_in_own_process
from paperlib_io.tables.workbook_marks import (
    OLD_WORKBOOK,
    ZIP_ARCHIVE,
    Marks,
    Rectangle,
    marks_by_sheet,
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_ARCHIVE, OLD_WORKBOOK))


def sheets_of(content: bytes) -> list[Grid]:
    try:
        return read_in_own_process(_read_sheets, content)
    except ReaderError:
        raise InputError(
            "is damaged, has a password, or is no workbook; open it in your spreadsheet, and save "
            "it as .xlsx or .ods with no password"
        ) from None


def _read_sheets(content: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    # This comes first, because it refuses a sheet that calamine would need gigabytes for.
    marks = marks_by_sheet(content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    grids = []
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            values = workbook.get_sheet_by_name(sheet.name)
            rows = [list(map(_cell, row)) for row in values.to_python(skip_empty_area=False)]
            _apply(marks[sheet.name], rows)
            _fill_merged(values.merged_cell_ranges or marks[sheet.name].merged, rows)
            is_hidden = sheet.visible != SheetVisibleEnum.Visible
            hidden_rows = {row for span in marks[sheet.name].hidden for row in span[: len(rows)]}
            grids.append(Grid(rows, sheet=sheet.name, is_hidden=is_hidden, hidden_rows=hidden_rows))
    return grids


def _cell(value: object) -> Cell:
    if isinstance(value, str | bool):
        return str(value).replace("\u00a0", " ")
    return float(value) if isinstance(value, int | float) else Unreadable(DATE, text=str(value))


def _apply(marks: Marks, rows: list[list[Cell]]) -> None:
    for (row, column), unreadable in marks.unreadable.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = unreadable
    for row, column in marks.percentages:
        if isinstance(number := rows[row][column], float):
            rows[row][column] = Percentage(number)
    for (row, column), unit in marks.units.items():
        if isinstance(number := rows[row][column], float):
            rows[row][column] = with_unit(number, unit)


def _fill_merged(merged: list[Rectangle], rows: list[list[Cell]]) -> None:
    """Give a merged cell's value to the cells that it covers.

    People also merge cells just for looks, to widen a note or to make a row taller. So text does
    not spread sideways, and a row with no number of its own stays as it is.
    """
    has_number = cache(lambda row: any(map(is_number, rows[row])))
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        columns = range(left, right + 1 if is_number(value) else left + 1)
        for row in filter(has_number, range(top, min(bottom + 1, len(rows)))):
            for column in columns[: max(len(rows[row]) - left, 0)]:
                rows[row][column] = value
