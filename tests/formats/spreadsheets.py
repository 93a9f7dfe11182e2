"""Save rows as each kind of file that users keep them in."""

import csv
import io

import openpyxl
import xlwt
from odf import opendocument, table, text

KINDS = ("csv", "tsv", "xlsx", "xls", "ods")
WORKBOOKS = KINDS[2:]
HEADER = "part,operation,machine,tool,time"


def rows_of(lines):
    """Rows from CSV text, with numbers as a spreadsheet would hold them."""
    return [list(map(_typed, row)) for row in csv.reader(lines.splitlines())]


def as_text(rows, delimiter=",", **options):
    content = io.StringIO()
    csv.writer(content, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return content.getvalue()


def save(path, rows, merged=()):
    """`rows` may be sheets by name. A merged area is (top, bottom, left, right), from 0."""
    if path.suffix in (".csv", ".tsv"):
        path.write_text(as_text(rows, "," if path.suffix == ".csv" else "\t"), encoding="utf-8")
    else:
        sheets = rows if isinstance(rows, dict) else {"Sheet1": rows}
        {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, merged)
    return path


def options_of(scenario):
    """The routing in the notation of `scenario_of`."""
    rows = scenario.routing.to_frame().itertuples(index=False)
    return "; ".join(f"{p} {o} {m} {tool or '-'} {time:g}" for p, o, m, tool, time, *_ in rows)


def _typed(cell):
    try:
        return float(cell) if "." in cell else int(cell)
    except ValueError:
        return cell


def _xlsx(path, sheets, merged):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for top, bottom, left, right in merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, sheets, merged):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for area in merged:
            sheet.merge(*area)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell != "":
                    sheet.write(r, c, cell)
    book.save(path)


def _ods(path, sheets, merged):
    book = opendocument.OpenDocumentSpreadsheet()
    spans = {
        (top, left): (bottom - top + 1, right - left + 1) for top, bottom, left, right in merged
    }
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for r, row in enumerate(rows):
            cells = table.TableRow()
            for c, value in enumerate(row or [""]):
                cells.addElement(_ods_cell(value, *spans.get((r, c), (1, 1))))
            sheet.addElement(cells)
        book.spreadsheet.addElement(sheet)
    book.save(path)


def _ods_cell(value, down, across):
    cell = table.TableCell(numberrowsspanned=down, numbercolumnsspanned=across)
    if value != "":
        cell.setAttribute("valuetype", "string" if isinstance(value, str) else "float")
        if not isinstance(value, str):
            cell.setAttribute("value", value)
        cell.addElement(text.P(text=str(value)))
    return cell
