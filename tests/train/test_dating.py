import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from PIL import Image

import lignage
from lignage.extract.tables.date_cells import part_chances
from tests.ruled import HAND


def test_the_date_model_learns_from_a_file_of_cells(tmp_path):
    ink = np.zeros((180, 90), np.uint8)
    for rank, text in enumerate(("1936", "12", "Marts")):
        HAND.write(ink, text, (10, 50 + 40 * rank), np.random.default_rng(0))
    Image.fromarray(cell := 230 - ink // 2).save(image := io.BytesIO(), "PNG")
    # The label says October, so that any gain is the training's.
    rows = [{"split": "train", "date": "19361012", "image": image.getvalue()}] * 16
    pq.write_table(pa.Table.from_pylist(rows), tmp_path / "cells.parquet")
    out = lignage.train_model(
        tmp_path / "cells.parquet", tmp_path / "model", network="dates", minutes=0.1, rate=0.002
    )
    assert part_chances(cell, out)[1][9] > part_chances(cell)[1][9]


def test_another_file_is_refused(tmp_path):
    (tmp_path / "cells.csv").write_text("date,image")
    with pytest.raises(lignage.LignageError, match=r"cells\.csv: is not a Parquet file"):
        lignage.train_model(tmp_path / "cells.csv", tmp_path / "model", network="dates")
