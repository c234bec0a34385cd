"""Import and link the three real spreadsheets in DATA/indexes, through their mappings."""

import tempfile
import time
from pathlib import Path

import duckdb
from scoring import arguments, lignage

_FAMILIES = """
    SELECT (SELECT count(*) FROM persons), count(*), count(*) FILTER (children > 1),
        (SELECT count(*) FROM persons WHERE birth_act_id IS NOT NULL AND death_act_id IS NOT NULL)
    FROM families
"""


def main() -> None:
    data = arguments(__doc__).parse_args().data
    mappings = sorted((Path(__file__).parent / "mappings").glob("*.toml"))
    with tempfile.TemporaryDirectory() as folder:
        db, start = Path(folder, "indexes.duckdb"), time.perf_counter()
        lignage("run", data / "indexes", "--db", db, *(f"--mapping={path}" for path in mappings))
        print(f"{time.perf_counter() - start:.1f} s")
        print(lignage("sources", "list", "--db", db), end="")
        with duckdb.connect(db, read_only=True) as connection:
            [counts] = connection.execute(_FAMILIES).fetchall()
    print(
        "{:,} persons; {:,} families, {:,} with several children; "
        "{:,} burials linked to a baptism".format(*counts)
    )


if __name__ == "__main__":
    main()
