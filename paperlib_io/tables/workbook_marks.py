"""Find out what calamine, which reads the values of a workbook, does not tell.

It gives an error, or a formula that was never calculated, as an empty cell. It does not say which
numbers are shown as percentages or with a unit, which rows are hidden, or which cells of an .ods
file are merged. And it fills a whole sheet before it says how large that is.
"""

import io
import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from paperlib.base import limits
from paperlib.base.numbers import meanings
from paperlib.base.reading import naming
from paperlib.base.validation import shown
from paperlib_io.tables.grids import Unreadable, column_letters

# How .xlsx and .ods files begin, and how .xls files do.
ZIP_ARCHIVE, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNCALCULATED = Unreadable(
    "a formula that was never calculated", "recalculate the workbook in a spreadsheet, and save it"
)
_EMPTY_OR_UNCALCULATED = Unreadable(
    "a formula whose result is empty or was never calculated, which an .xls file cannot tell apart",
    "recalculate the workbook in a spreadsheet, and save it as .xlsx",
)
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
# The parts of a number format that are shown as they stand: in quotes, or after a backslash.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
# Such as #N/A, #DIV/0! or #¡VALOR!, but not the #### of a column that is too narrow.
_ERROR_TEXT = re.compile(r"#[¡¿]?[^\W\d].*|Err:\d+")
_NUMBER_AND_UNIT = re.compile(r"(.*\d)\s*(\D+)")

# The first and the last cell, each as (row, column).
Rectangle = tuple[tuple[int, int], tuple[int, int]]


class Marks:
    """The special cells of one sheet, by their row and column, both counted from 0."""

    def __init__(self, sheet: str) -> None:
        self.unreadable: dict[tuple[int, int], Unreadable] = {}
        self.percentages: list[tuple[int, int]] = []
        self.units: dict[tuple[int, int], str] = {}
        self.merged: list[Rectangle] = []
        self.hidden: list[range] = []
        self._sheet, self._height, self._width = sheet, 0, 0

    def reach(self, row: int, column: int) -> None:
        """Note a filled cell, and refuse it if it makes the sheet too large."""
        self._height, self._width = max(self._height, row + 1), max(self._width, column + 1)
        cells = self._height * self._width
        if self._height > limits.SHEET_ROWS.most or cells > limits.SHEET_CELLS.most:
            with naming(f"sheet {shown(self._sheet)}, cell {column_letters(column)}{row + 1}"):
                limits.SHEET_ROWS.check(self._height)
                limits.SHEET_CELLS.check(cells)

    def note_format(self, place: tuple[int, int], number_format: str) -> None:
        is_percent, unit = _meaning_of(number_format)
        if is_percent:
            self.percentages.append(place)
        elif unit:
            self.units[place] = unit


def marks_by_sheet(content: bytes) -> dict[str, Marks]:
    if content.startswith(OLD_WORKBOOK):
        return dict(_of_xls(content))
    archive = ZipFile(io.BytesIO(content))
    limits.WORKBOOK_BYTES.check(sum(part.file_size for part in archive.infolist()))
    return dict(_of_ods(archive) if "content.xml" in archive.namelist() else _of_xlsx(archive))


def _error(code: str | None) -> Unreadable:
    cure = "mend its formula, or type its value there"
    return Unreadable(f"the error {shown(code or '')}", cure, code or "")


@cache
def _meaning_of(number_format: str) -> tuple[bool, str]:
    """Whether a format multiplies by 100 to show a percentage, and the text that it adds."""
    codes = _LITERAL.sub("", number_format)
    # A comma after the digits divides by 1,000, so the unit is not that of the stored number.
    if re.search(r"[0#?],(?![0#?])", codes):
        return "%" in codes, ""
    for_positive_numbers = number_format.partition(";")[0]
    return "%" in codes, "".join(map("".join, _LITERAL.findall(for_positive_numbers))).strip()


def _local(name: str) -> str:
    """An XML name without its namespace."""
    return name.rpartition("}")[2]


def _elements(stream: IO[bytes], *names: str) -> Iterator[Element]:
    """Each element with one of the names, as it ends. It is dropped afterwards, to save memory."""
    for _, element in iterparse(stream):
        if _local(element.tag) in names:
            yield element
            element.clear()


def _of_xlsx(archive: ZipFile) -> Iterator[tuple[str, Marks]]:
    workbook = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    # A program that cannot calculate may store 0 for each formula, and ask for a calculation.
    is_stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in workbook.iterfind("{*}calcPr"))
    formats = _format_of_each_style(archive)
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        marks = Marks(sheet.attrib["name"])
        target = targets[{_local(key): value for key, value in sheet.items()}["id"]]
        part = archive.open(target[1:] if target.startswith("/") else f"xl/{target}")
        for place, cell in _xlsx_cells(part, marks):
            texts = {_local(child.tag): child.text for child in cell}
            value, kind = texts.get("v"), cell.get("t")
            marks.reach(*place)
            if kind == "e":
                marks.unreadable[place] = _error(value)
            elif "f" in texts and ((not value and kind != "str") or (is_stale and value == "0")):
                marks.unreadable[place] = _UNCALCULATED
            elif value:
                marks.note_format(place, formats.get(cell.get("s", "0"), ""))
        yield sheet.attrib["name"], marks


def _xlsx_cells(part: IO[bytes], marks: Marks) -> Iterator[tuple[tuple[int, int], Element]]:
    """Each filled cell with its place. One with no address follows the one before."""
    row = -1
    for element in _elements(part, "row"):
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            marks.hidden.append(range(row, row + 1))
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column_of(letters) if letters else column + 1
            if len(cell):
                yield (row, column), cell


@cache
def _column_of(letters: str) -> int:
    before = _column_of(letters[:-1]) + 1 if letters[:-1] else 0
    return 26 * before + ord(letters[-1].upper()) - ord("A")


def _format_of_each_style(archive: ZipFile) -> dict[str, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_FORMATS | {
        own.attrib["numFmtId"]: own.get("formatCode", "")
        for own in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    by_number = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): formats.get(style.get("numFmtId", ""), "") for number, style in by_number}


def _of_ods(archive: ZipFile) -> Iterator[tuple[str, Marks]]:
    marks, row = Marks(""), 0
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            marks, row = Marks(element.attrib[f"{_TABLE}name"]), 0
            yield element.attrib[f"{_TABLE}name"], marks
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            _mark_ods_row(element, rows, marks)
            if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                marks.hidden.append(rows)
            row = rows.stop
            element.clear()


def _mark_ods_row(element: Element, rows: range, marks: Marks) -> None:
    """One element stands for a run of equal rows, and so does one cell for equal cells."""
    columns = range(0)
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        columns = range(columns.stop, columns.stop + repeats)
        kinds = {value for key, value in cell.items() if _local(key) == "value-type"}
        has_formula = f"{_TABLE}formula" in cell.attrib
        if kinds or has_formula:
            marks.reach(rows[-1], columns[-1])
        has_value = len(cell) or any(key.endswith("value") for key in cell.attrib)
        text = "".join(part for line in cell.iterfind("{*}p") for part in line.itertext()).strip()
        # Excel saves an error in this format as the number 0, and only its text tells.
        if "error" in kinds or (cell.get(_VALUE) == "0" and _ERROR_TEXT.fullmatch(text)):
            marks.unreadable |= dict.fromkeys(product(rows, columns), _error(text))
        elif has_formula and not has_value:
            marks.unreadable |= dict.fromkeys(product(rows, columns), _UNCALCULATED)
        elif "percentage" in kinds:
            marks.percentages += product(rows, columns)
        elif _VALUE in cell.attrib and (unit := _unit_shown(text, float(cell.attrib[_VALUE]))):
            marks.units |= dict.fromkeys(product(rows, columns), unit)
        height = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
        width = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
        if kinds and height * width > 1:
            marks.merged += [
                ((rows[0], left), (rows[0] + height - 1, left + width - 1)) for left in columns
            ]


def _unit_shown(text: str, stored: float) -> str:
    """The text after the number, unless the cell shows another number than it stores."""
    parts = _NUMBER_AND_UNIT.fullmatch(text.replace("\u00a0", " "))
    if parts and any(abs(number - stored) <= 0.5 for number in meanings(parts[1]).values()):
        return parts[2].strip()
    return ""


def _of_xls(content: bytes) -> Iterator[tuple[str, Marks]]:
    import xlrd

    workbook = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = [workbook.format_map[style.format_key].format_str for style in workbook.xf_list]
    for sheet in workbook.sheets():
        marks = Marks(sheet.name)
        marks.hidden = [range(at, at + 1) for at, row in sheet.rowinfo_map.items() if row.hidden]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    marks.reach(row, column)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.unreadable[row, column] = _error(xlrd.error_text_from_code[cell.value])
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    marks.unreadable[row, column] = _EMPTY_OR_UNCALCULATED
                elif cell.ctype == xlrd.XL_CELL_NUMBER:
                    marks.note_format((row, column), formats[cell.xf_index] or "")
        yield sheet.name, marks
