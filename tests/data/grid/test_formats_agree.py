"""A random table of awkward cells is the same table in every format, and loses nothing unsaid."""

import csv
import gzip
import io
import random
from pathlib import Path

import pandas as pd
import pytest

from quadlearn.commands.launching.notebook import with_table
from quadlearn.data.grid import blocks
from quadlearn.data.grid.columns import TableFile

ROWS = 700
# Each kind of column has its usual cells, and rare ones that may change what it is.
WORDS = ["odd", "even", "K4", "11a1"]
AWKWARD = [
    *["#2CP2", "//x", "a,b", "a;b", "a|b", "a\tb", 'say "a" , b', '"', "two\nlines", "a \n\n# b"],
    *["D?{", "Ew?}", "[2 4]", "[2,4]", "[24]", "SL(2,3)", "*2*", "--", "\u03b1", "NA", "12", ""],
]
KINDS = [
    (WORDS, AWKWARD),
    (AWKWARD, WORDS),
    (["0", "1", "-7", "120"], ["", "NA", "007", "0x10", "1/2", "inf", "unknown", f"{2**70}", "+5"]),
    (["0.5", "1.25", "-3e-07", "2"], ["0.50", "-Infinity", "7.8125 E-6", "1e400", "", "nan"]),
    (["16.1", "16.2", "8.3"], ["16.10", ""]),
    (["10_130", "10_131"], ["3_1", ""]),
    (["True", "False"], ["", "true", "1"]),
    ([f"{2**60}", f"{2**60 + 1}"], ["", "1/2", "0.1"]),
]


def random_table(seed):
    chance = random.Random(seed)
    columns = {}
    for at in range(chance.randint(2, 5)):
        usual, rare = chance.choice(KINDS)
        cells = chance.choices(usual, k=ROWS)
        for _ in range(chance.choice([0, 1, 5, 20])):
            cells[chance.randrange(ROWS)] = chance.choice(rare)
        columns[f"c{at}"] = cells
    columns["n"] = [*map(str, range(ROWS))]
    frame = pd.DataFrame(columns, dtype=object)
    frame.iloc[chance.sample(range(1, ROWS), chance.choice([0, 2]))] = ""
    return frame, chance.choice(",,;\t|"), chance.choice(["\n", "\r\n"])


def written(frame, separator, line_end, folder):
    rows = [[*frame], *frame.to_numpy().tolist()]
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=line_end).writerows(rows)
    (folder / "t.csv").write_bytes(content := text.getvalue().encode())
    (folder / "t.gz").write_bytes(gzip.compress(content))
    frame.to_excel(folder / "t.xlsx", index=False)
    frame.to_parquet(folder / "t.parquet", row_group_size=300)
    of_frame = Path(with_table([], frame)[1].removeprefix("dataset.path="))
    return [*(folder / f"t.{ending}" for ending in ("csv", "gz", "xlsx", "parquet")), of_frame]


def read(path, names, text=()):
    """One column at a time, so that no other can have a say."""
    file = TableFile(path, {}, text)
    columns = {name: file.columns([name])[name] for name in names}
    return {
        n: (x.dtype, [None if pd.isna(c) else c for c in x.tolist()]) for n, x in columns.items()
    }


@pytest.mark.parametrize("seed", range(30))
def test_every_format_gives_the_same_rows_and_values(seed, tmp_path, monkeypatch, capsys):
    frame, separator, line_end = random_table(seed)
    paths, typed = written(frame, separator, line_end, tmp_path), frame[frame["n"] != ""]
    expected, said = read(paths[0], frame), capsys.readouterr().err

    assert expected["n"][1] == typed.index.tolist()
    assert ("empty row" in said) == (len(typed) < ROWS)
    for name, (_, values) in expected.items():
        pairs = {(cell, value) for cell, value in zip(typed[name], values, strict=True)}
        filled = [value for cell, value in pairs if cell not in ("", "NA", "nan")]
        if None in filled or len(set(filled)) < len(filled):
            assert f"Column '{name}'" in said

    monkeypatch.setattr(blocks, "BLOCK_BYTES", 300 + 7 * seed)  # now the CSV files are large
    verbatim = {name: (object, [cell or None for cell in typed[name]]) for name in frame}
    for path in paths:
        assert read(path, random.Random(seed).sample([*frame], frame.shape[1])) == expected, path
        assert read(path, frame, text=[*frame]) == verbatim, path


def test_the_large_files_are_split_by_both_readers(tmp_path, monkeypatch):
    """Or else the test above would compare one reader with itself."""
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 300)
    divisions, divided = [], blocks.divided
    monkeypatch.setattr(blocks, "divided", lambda *given: divisions.append(divided(*given)))
    for seed in range(10):
        TableFile(written(*random_table(seed), tmp_path)[0], {})
    assert sum(bool(each and each.blocks and each.sheet.rows) for each in divisions) >= 5
