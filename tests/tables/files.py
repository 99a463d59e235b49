"""One small sample, and ways to save it."""

import datetime
import io
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, text

FAILURES = [480.5, 700, 700, 1250.25]
SUSPENSIONS = [900, 2000, 2000]
UNITS = [*((time, True) for time in FAILURES), *((time, False) for time in SUSPENSIONS)]
CLEAN = b"lower,upper,count\n480.5,480.5,1\n700,700,2\n1250.25,1250.25,1\n900,,1\n2000,,2\n"


def lines(header, failed="F", suspended="S", separator=",", number=str):
    body = [f"{number(time)}{separator}{failed if is_failure else suspended}" for time, is_failure in UNITS]
    return "\n".join([header, *body]) + "\n"


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return _saved(book)


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                style = xlwt.easyxf(num_format_str="DD/MM/YYYY" if isinstance(cell, datetime.date) else "General")
                if cell == "#DIV/0!":
                    sheet.row(row).set_cell_error(column, cell)
                else:
                    sheet.write(row, column, cell, style)
    return _saved(book)


def ods(**sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for cells in rows:
            row = table.TableRow()
            for cell in cells or [None]:
                row.addElement(_ods_cell(cell))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    return _saved(book)


def _ods_cell(value):
    if value is None:
        return table.TableCell()
    if isinstance(value, datetime.date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def _saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def edited(workbook, part, edit):
    """The archive with one of its parts changed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
    return buffer.getvalue()


def rows_of(data):
    return list(zip(data.lower, data.upper, data.count or [1] * len(data.lower), strict=True))
