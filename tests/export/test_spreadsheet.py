import csv
import io

import duckdb
import pyarrow as pa
import pytest

from lignage.export.spreadsheet import flat_batches, write_csv


def written(batches, semicolon=False):
    file = io.BytesIO()
    write_csv(batches, file, semicolon)
    return file.getvalue()


def cell_for(text):
    content = written(pa.table({"text": [text]}).to_reader()).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(content, newline="")))[1][0]


@pytest.mark.parametrize("text", ["=1+1", "+33", "-x", "@SUM(1)", " =1", "\t1", "\n=1", "＝1"])
def test_text_that_a_spreadsheet_would_compute_is_marked_as_text(text):
    assert cell_for(text) == f"'{text}"


@pytest.mark.parametrize("text", ["Côté", 'dit "le Gros", fils', "deux\nlignes", "a=b", "1876-12"])
def test_other_text_comes_back_unchanged(text):
    assert cell_for(text) == text


def test_the_file_has_the_mark_and_line_ends_that_excel_expects():
    rows = duckdb.sql("""SELECT -1.5 AS "=n", NULL::INT AS no, [1] AS list, MAP{'a': 'é'} AS map""")
    assert written(flat_batches(rows), semicolon=True).decode() == (
        '\ufeff"\'=n";"no";"list";"map"\r\n-1,5;;"[1]";"{""a"":""é""}"\r\n'
    )
