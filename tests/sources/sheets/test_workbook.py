import datetime

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from lignage.records.errors import LignageError
from tests.sources.harvesting import acts, bad_rows, date, harvest, names

SHEETS = {
    "Lisez-moi": [["Relevé fait par la société"]],
    "Sépultures": [
        [],
        ["N°", "Date", "Nom", "Prénom", "Âge"],
        [7, datetime.date(1911, 4, 3), "Côté", "Hélène", 2.5],
        [8, "24/03/1871", "Roy", "Noël", 70],
        [9, "31/02/1871", "Roy", "Luc", 1],
    ],
}


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                is_date = isinstance(cell, datetime.date)
                # As LibreOffice counts; Excel has no dates before 1900.
                value = (cell - datetime.date(1899, 12, 30)).days if is_date else cell
                style = xlwt.easyxf(num_format_str="DD/MM/YYYY" if is_date else "General")
                sheet.write(down, across, value, style)
    book.save(path)


def write_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                if isinstance(value, datetime.date):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                else:
                    cell = table.TableCell(valuetype="float", value=value)
                cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
    book.save(str(path))


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_workbook_is_known_by_its_content_and_typed_by_its_sheets(tmp_path, write):
    write(tmp_path / "index", SHEETS)
    found = harvest(tmp_path / "index")
    first, second = acts(found)
    assert (first["id"], first["type"], date(first)) == ("7", "death", (1911, 4, 3))
    assert (names(first), first["persons"][0]["age"]) == ([("subject", "Hélène", "Côté")], 2.5)
    assert (date(second), bad_rows(found)) == ((1871, 3, 24), [5])
    assert str(found.set_aside[0]).startswith("index, sheet Sépultures, row 5: ")
    assert "sheet Lisez-moi: passed over" in found.remarks[0]


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_date_cell_before_1900_keeps_its_day(tmp_path, write):
    rows = [["Date", "Nom"], [datetime.date(1871, 3, 24), "Roy"]]
    write(tmp_path / "index", {"Baptêmes": rows})
    assert date(acts(harvest(tmp_path / "index"))[0]) == (1871, 3, 24)


def test_a_cell_in_the_far_corner_is_refused_and_kills_nothing(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "Nom"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(LignageError, match=r"far\.xlsx: .*limit of .*cells"):
        harvest(tmp_path / "far.xlsx")


def test_a_workbook_cut_short_is_refused(tmp_path):
    write_xlsx(tmp_path / "cut.xlsx", SHEETS)
    with pytest.raises(LignageError, match=r"cut\.xlsx: cannot be read as a workbook"):
        harvest(tmp_path / "cut.xlsx", (tmp_path / "cut.xlsx").read_bytes()[:900])
