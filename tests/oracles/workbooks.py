"""Write workbooks with programs that share nothing with our reader."""

import datetime
from typing import NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import xlwt

FORMATS = [".xlsx", ".ods", ".xls"]
DIVISION_BY_ZERO, NOT_AVAILABLE, UNCALCULATED = "#DIV/0!", "#N/A", "=1+2"
_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style", "manifest")
)
_CALCEXT = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'


class Percent(NamedTuple):
    """A number that is shown as a percentage."""

    value: float


class Shown(NamedTuple):
    """A number whose format puts a unit after it."""

    value: float
    unit: str
    in_thousands: bool = False

    @property
    def number_format(self):
        return f'0.0{"," * self.in_thousands} "{self.unit}"'


class Merged(NamedTuple):
    """The first of a rectangle of merged cells. The others must be empty."""

    value: float | str
    height: int
    width: int


class HiddenRow(list):
    """The cells of a row that is hidden or filtered out."""


def write_workbook(path, sheets, hidden=()):
    """``sheets`` has the rows of each sheet by its name. The suffix chooses the format."""
    writers = {".xlsx": _write_xlsx, ".ods": _write_ods, ".xls": _write_xls}
    writers[path.suffix](path, sheets, hidden)
    return path


def _filled(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, cell) for column, cell in enumerate(cells) if cell != "")


def _write_xlsx(path, sheets, hidden):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row, cells in enumerate(rows, 1):
            sheet.row_dimensions[row].hidden = isinstance(cells, HiddenRow)
        for row, column, cell in _filled(rows):
            written = sheet.cell(row + 1, column + 1, getattr(cell, "value", cell))
            if isinstance(cell, Percent | Shown):
                written.number_format = getattr(cell, "number_format", "0.0%")
            elif isinstance(cell, Merged):
                sheet.merge_cells(None, row + 1, column + 1, row + cell.height, column + cell.width)
    workbook.save(path)


def _write_xls(path, sheets, hidden):
    workbook = xlwt.Workbook()
    percent, date = (xlwt.easyxf(num_format_str=form) for form in ("0.0%", "YYYY-MM-DD"))
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for row, cells in enumerate(rows):
            sheet.row(row).hidden = isinstance(cells, HiddenRow)
        for row, column, cell in _filled(rows):
            if isinstance(cell, Percent):
                sheet.write(row, column, cell.value, percent)
            elif isinstance(cell, Shown):
                sheet.write(row, column, cell.value, xlwt.easyxf(num_format_str=cell.number_format))
            elif isinstance(cell, Merged):
                bottom, right = row + cell.height - 1, column + cell.width - 1
                sheet.write_merge(row, bottom, column, right, cell.value)
            elif isinstance(cell, datetime.date):
                sheet.write(row, column, cell, date)
            elif cell == UNCALCULATED:
                sheet.write(row, column, xlwt.Formula(cell[1:]))
            elif cell in (DIVISION_BY_ZERO, NOT_AVAILABLE):
                sheet.row(row).set_cell_error(column, cell.replace("N/A", "N/A!"))
            else:
                sheet.write(row, column, cell if isinstance(cell, str) else float(cell))
    workbook.save(path)


def _ods_cell(cell):
    """A cell as LibreOffice writes it."""
    if isinstance(cell, Merged):
        spans = f'table:number-rows-spanned="{cell.height}" '
        spans += f'table:number-columns-spanned="{cell.width}"'
        return _ods_cell(cell.value).replace(" ", f" {spans} ", 1)
    if isinstance(cell, Shown):
        attributes = f'office:value-type="float" office:value="{cell.value}"'
        cell = f"{cell.value / 1000**cell.in_thousands:.1f} {cell.unit}"
    elif isinstance(cell, Percent):
        attributes = f'office:value-type="percentage" office:value="{cell.value}"'
    elif isinstance(cell, datetime.date):
        attributes = f'office:value-type="date" office:date-value="{cell}"'
    elif not isinstance(cell, str):
        attributes = f'office:value-type="float" office:value="{cell}"'
    elif cell in ("", UNCALCULATED):
        return f'<table:table-cell table:formula="of:{cell}"/>' if cell else "<table:table-cell/>"
    elif cell in (DIVISION_BY_ZERO, NOT_AVAILABLE):
        attributes = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    else:
        attributes = 'office:value-type="string"'
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(cell).split("\n"))
    return f"<table:table-cell {attributes}>{lines}</table:table-cell>"


def _write_ods(path, sheets, hidden):
    styles = "".join(
        f'<style:style style:name="{shown}" style:family="table">'
        f'<style:table-properties table:display="{shown}"/></style:style>'
        for shown in ("true", "false")
    )
    tables = ""
    for name, rows in sheets.items():
        body = ""
        for row in rows:
            filtered = ' table:visibility="filter"' * isinstance(row, HiddenRow)
            cells = "".join(map(_ods_cell, row or [""]))
            body += f"<table:table-row{filtered}>{cells}</table:table-row>"
        style = f'table:style-name="{"false" if name in hidden else "true"}"'
        tables += f'<table:table table:name="{name}" {style}>{body}</table:table>'
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {_NAMESPACES}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {_NAMESPACES} {_CALCEXT}>"
            f"<office:automatic-styles>{styles}</office:automatic-styles>"
            "<office:body><office:spreadsheet>"
            f"{tables}</office:spreadsheet></office:body></office:document-content>",
        )
