"""The size and the special cells of an ods workbook, from its XML, which is read as a stream."""

from xml.parsers import expat
from zipfile import ZipFile

from fmssim.formats.tables.workbooks.size import WorkbookSize
from fmssim.formats.tables.workbooks.special_cells import SpecialCells

CONTENT = "content.xml"

# Like calamine, this module goes by the standard prefixes and not by namespaces.
_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUE_KEYS = frozenset(
    f"office:{key}"
    for key in ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
)


def scan_ods(archive: ZipFile, size: WorkbookSize) -> dict[str, SpecialCells]:
    """Check the size of all sheets, and find the special cells of each."""
    scanner = _Scanner(size)
    parser = expat.ParserCreate()
    parser.StartElementHandler = scanner.start_element
    parser.CharacterDataHandler = scanner.add_text
    with archive.open(CONTENT) as stream:
        parser.ParseFile(stream)
    return scanner.sheets


class _Scanner:
    """Follows the position in a sheet. One element may stand for many equal rows or cells."""

    def __init__(self, size: WorkbookSize) -> None:
        self.size = size
        self.sheets: dict[str, SpecialCells] = {}
        self.sheet = SpecialCells()
        self.row = self.next_row = self.next_column = 0
        self.copies = 0  # how many cells get the current cell's text
        self.in_empty_formula = False

    def start_element(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self._start_cell(attributes)
        elif name == "table:table-row":
            self.row, self.next_column = self.next_row, 0
            self.next_row += _count(attributes, "table:number-rows-repeated")
        elif name == "table:table":
            self.sheet = self.sheets[attributes.get("table:name", "")] = SpecialCells()
            self.next_row = self.copies = 0
            self.size.start_sheet()
        elif name == "text:s":  # a run of spaces
            self.size.add_text(_count(attributes, "text:c") * self.copies)
        elif name == "text:p" and self.in_empty_formula:  # it has a result after all, as text
            self.sheet.without_value.pop()
            self.in_empty_formula = False

    def add_text(self, text: str) -> None:
        if self.copies > 1:  # the limit on bytes covers a text that is not repeated
            self.size.add_text(len(text) * self.copies)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        row, column = self.row, self.next_column
        self.next_column += _count(attributes, "table:number-columns-repeated")
        has_value = not _VALUE_KEYS.isdisjoint(attributes)
        is_error = attributes.get("calcext:value-type") == "error"
        self.in_empty_formula = "table:formula" in attributes and not (has_value or is_error)
        self.copies = (self.next_row - row) * (self.next_column - column) if has_value else 0
        if has_value or is_error or self.in_empty_formula:
            self.size.extend_to(self.next_row, self.next_column)
            self.add_text(attributes.get("office:string-value", ""))
        if is_error or self.in_empty_formula:
            self.sheet.without_value.append((row, column))
        down = _count(attributes, "table:number-rows-spanned")
        across = _count(attributes, "table:number-columns-spanned")
        if down * across > 1:
            self.sheet.merged.append(((row, column), (row + down - 1, column + across - 1)))


def _count(attributes: dict[str, str], key: str) -> int:
    return max(int(attributes[key]), 0) if key in attributes else 1
