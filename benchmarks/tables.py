"""How fast a plain table is read, beside pyarrow alone, and how fast one past a limit is refused.

    python benchmarks/tables.py [--rows 1000000]

"Ours" ends with typed arrays of the columns, and includes finding the header and the separator.
Times are CPU seconds, the best of three.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from measuring import hardware, show

from quadlearn.data.grid.columns import TableFile
from quadlearn.data.grid.files import MAX_CELLS, MAX_COLUMNS
from quadlearn.data.grid.stored import MOST_BYTES, MOST_ROWS
from quadlearn.data.table import Table
from quadlearn.errors import UserError


def cpu_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def read(path: Path, count: int | None = None) -> None:
    file = TableFile(path, {})
    file.columns([*file.head][:count])


def read_features(path: Path) -> None:
    """What `features=columns` needs."""
    assert len(Table("table", path=path).catalogue().usable_columns) == 50


def refuse(path: Path) -> None:
    try:
        read(path)
    except UserError as error:
        assert "limit" in str(error), error
    else:
        raise AssertionError(f"{path} was read.")


def write_numbers(folder: Path, rows: int) -> None:
    """80 columns of small integers and 20 of decimals."""
    random = np.random.default_rng(0)
    whole = {f"a{n}": random.integers(-60, 60, rows) for n in range(80)}
    table = pa.table(whole | {f"x{n}": random.random(rows).round(6) for n in range(20)})
    pyarrow.csv.write_csv(table, folder / "numbers.csv")
    pyarrow.parquet.write_table(table, folder / "numbers.parquet")


def write_texts(path: Path) -> None:
    """As in a database of knots: 50 columns of numbers among 200 of polynomials and lists."""
    random = np.random.default_rng(0)
    with path.open("w") as file:
        print("name", *(f"c{n}" for n in range(249)), sep="|", file=file)
        for row in range(13_000):
            drawn = random.integers(0, 10**6, 249).tolist()
            polynomials = (f"{n}-3*t+ 5*t^2-7*t^3+ 11*t^4" for n in drawn[50:150])
            lists = (f"[[1,5,2,4],[3,1,4,6],[5,{n}]]" for n in drawn[150:])
            print(f"K{row}", *drawn[:50], *polynomials, *lists, sep="|", file=file)


def write_oversized(folder: Path) -> list[Path]:
    with (folder / "bytes").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    (folder / "rows").write_text("x,y\n" + "1,2\n" * (MOST_ROWS + 10))
    wide = range(MAX_COLUMNS + 1)
    lines = [",".join(f"c{n}" for n in wide), *[",".join("1" for _ in wide)] * 200]
    (folder / "columns").write_text("\n".join(lines))
    (folder / "cells").write_text(("1 " * 100 + "\n") * (MAX_CELLS // 100 + 1))
    return [folder / name for name in ("bytes", "rows", "columns", "cells")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    print(hardware())
    with tempfile.TemporaryDirectory() as scratch:
        write_numbers(folder := Path(scratch), rows)
        write_texts(texts := folder / "texts.csv")
        csv, parquet = folder / "numbers.csv", folder / "numbers.parquet"
        bars = partial(pyarrow.csv.read_csv, parse_options=pyarrow.csv.ParseOptions(delimiter="|"))
        cases = [
            (f"CSV, {rows:,} x 100", csv, read, pyarrow.csv.read_csv),
            ("the same, 5 columns in use", csv, partial(read, count=5), pyarrow.csv.read_csv),
            (f"Parquet, {rows:,} x 100", parquet, read, pyarrow.parquet.read_table),
            ("250 columns, mostly text: the features", texts, read_features, bars),
            ("the same, every column", texts, read, bars),
        ]
        table = []
        for name, path, *readers in cases:
            ours, theirs = (cpu_seconds(partial(reader, path)) for reader in readers)
            table.append([name, path.stat().st_size / 1e6, ours, theirs, ours / theirs])
        headers = ["file", "MB", "ours", "pyarrow, all columns", "ratio"]
        show("Reading", table, headers, ["", ".0f", ".2f", ".2f", ".2f"])
        table = [
            [path.name, cpu_seconds(partial(refuse, path))] for path in write_oversized(folder)
        ]
        show("Refusing", table, ["too many", "seconds"], ["", ".2f"])


if __name__ == "__main__":
    main()
