"""Remakes the workbooks beside it, by having LibreOffice save one source in each format. It needs `soffice`."""

import datetime
import subprocess
import tempfile
from pathlib import Path

import openpyxl
from openpyxl.styles import PatternFill
from openpyxl.utils.datetime import CALENDAR_MAC_1904

HOURS = [6.5, 24, 30.5, 59 * 24 + 6, 60 * 24, 60 * 24 + 6, 61 * 24, 2000 + 1.25 / 3600]


def bench_log():
    book = openpyxl.Workbook()
    book.properties.creator = None
    sheet = book.active
    sheet.title = "Log"
    sheet.append(["Bench 4"])
    sheet.append(["Lot", "Clock", "Elapsed", "Started", "Code", "Doubled", "Status"])
    for row, hours in enumerate(HOURS, start=3):
        started = datetime.datetime(2024, 2, 20 + row - 1, 14, 30)
        status = "S" if row == 5 else "F"
        sheet.append([{3: "A", 6: "B"}.get(row), hours / 24, hours / 24, started, row, f"=E{row}*2", status])
        for column, code in {"B": "h:mm:ss", "C": "[h]:mm:ss", "D": "yyyy-mm-dd hh:mm"}.items():
            sheet[f"{column}{row}"].number_format = code
    sheet["F9"], sheet["F10"] = "=1/0", "=B4+B5"
    sheet["F10"].number_format = "hh:mm"
    for area in ("A1:G1", "A3:A5", "A6:A10"):
        sheet.merge_cells(area)
    sheet.column_dimensions["E"].hidden = True
    sheet.auto_filter.ref = "G2:G6"
    sheet.auto_filter.add_filter_column(0, ["F"])
    for row in (5, 7, 30):  # by the filter, by hand, and below the table
        sheet.row_dimensions[row].hidden = True
    sheet.row_dimensions.group(8, 9, hidden=True)
    sheet.row_dimensions[10].collapsed = True
    # A filled column makes LibreOffice write every row of an ods sheet.
    sheet.column_dimensions["J"].fill = PatternFill("solid", fgColor="FFFF00")
    book.create_sheet("Notes").append(["Ask the laboratory"])
    old = book.create_sheet("Old & <new>")
    old.sheet_state = "hidden"
    for cells in (["time"], [5], [7]):
        old.append(cells)
    return book


def main():
    with tempfile.TemporaryDirectory() as folder:
        sources = [Path(folder, name) for name in ("log.xlsx", "log_1904.xlsx")]
        book = bench_log()
        book.save(sources[0])
        book.epoch = CALENDAR_MAC_1904
        book.save(sources[1])
        # A new profile knows no user's name.
        office = ["soffice", f"-env:UserInstallation={Path(folder, 'profile').as_uri()}", "--headless"]
        for ending in ("xlsx", "xls", "ods"):
            subprocess.run([*office, "--convert-to", ending, "--outdir", Path(__file__).parent, *sources], check=True)


if __name__ == "__main__":
    main()
