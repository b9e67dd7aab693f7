"""A plain table's cells as arrays, by each way of reading them."""

import gzip
import math

import numpy as np
import pandas as pd
import pytest

from quadlearn.data.grid import blocks, columns, sheet, stored
from quadlearn.data.grid.columns import TableFile
from quadlearn.errors import UserError


def values(file):
    found = file.columns([*file.head]).items()
    return {name: [None if pd.isna(x) else x for x in each.tolist()] for name, each in found}


@pytest.fixture
def opened(tmp_path):
    def open_table(content, text=(), **rename):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return TableFile(path, rename, text)

    return open_table


@pytest.mark.parametrize(
    ("cells", "expected", "kind"),
    [
        (["True", "false", "TRUE"], [1, 0, 1], "i"),
        (["Y", "N", "Y"], [1, 0, 1], "i"),
        (["Y", "N", "X"], ["Y", "N", "X"], "O"),
        (["1/2", "-6/3", "4"], [0.5, -2, 4], "f"),
        (["12.0", "-2", "200"], [12, -2, 200], "i"),
        (["[2,4]", "[]", "[3]"], ["[2, 4]", "[]", "[3]"], "O"),
        (["1", "", "NA"], [1, None, None], "f"),
        (["", "", ""], [None, None, None], "f"),
        (["7", "007", "8"], ["7", "007", "8"], "O"),
        (["11a1", "11e1", "14a1"], ["11a1", "11e1", "14a1"], "O"),
        ([f"{10**30 + 1}", "", "3"], [10**30 + 1, None, 3], "O"),
        ([f"{2**60 + 1}", "1/2", "3"], [2**60 + 1, 0.5, 3], "O"),
        (["16.1", "16.10", "16.2"], ["16.1", "16.10", "16.2"], "O"),
        (["0.1", "0.10", "0.2"], [0.1, 0.1, 0.2], "f"),
        (["10_130", "10_131", "10_132"], ["10_130", "10_131", "10_132"], "O"),
        (["3_1", "10_131", "10_132"], ["3_1", "10_131", "10_132"], "O"),
        (["5", "20", "1_000"], [5, 20, 1000], "i"),
        (["0011", "1100", "1010"], ["0011", "1100", "1010"], "O"),
        (["[2 4]", "[24]", "[ 2, 4 ]"], ["[2 4]", "[24]", "[2, 4]"], "O"),
        (["3", "+Infinity", "-oo"], [3, math.inf, -math.inf], "f"),
        (["7.8125 E-6", "0.E-38", "1.5 E30"], [7.8125e-6, 0, 1.5e30], "f"),
        (["7.8125*^-6", "1.", "2.5`20.*^3"], [7.8125e-6, 1, 2500], "f"),
    ],
)
def test_cells(opened, cells, expected, kind):
    file = opened("n|x\n" + "".join(f"{n}|{cell}\n" for n, cell in enumerate(cells)))
    assert values(file)["x"] == expected
    assert file.columns(["x"])["x"].dtype.kind == kind


def test_words_among_numbers_are_missing_and_counted(opened, capsys):
    file = opened("n|u\n1|1\n2|[2,3]\n3|4\n4|unknown\n5|2\n")
    assert values(file)["u"] == [1, None, 4, None, 2]
    assert "2 cells such as '[2,3]'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["0.5", "0.50", "2"], "'0.5' and '0.50'"),
        (["1", "True", "0"], "'1' and 'True'"),
        (["0.12345678901234567891", "0.12345678901234567892", "2"], "one number"),
        (["[2,4]", "[2, 4]", "[]"], "one list"),
        (["a", "NA", "b"], "'NA', which are read as missing"),
        (["1 234", "5", "6"], "'1 234'"),
    ],
)
def test_a_guess_that_loses_something_is_noted_and_can_be_overruled(opened, capsys, cells, words):
    content = "n|x\n" + "".join(f"{n}|{cell}\n" for n, cell in enumerate(cells))
    values(opened(content))
    said = capsys.readouterr().err
    assert words in said and "--text x" in said
    assert values(opened(content, text=["x"]))["x"] == cells
    assert not capsys.readouterr().err


def test_a_column_to_read_as_text_must_be_there(opened):
    assert values(opened("my n,x\n1,2\n", text=["my n", "2"])) == {"my_n": ["1"], "x": ["2"]}
    with pytest.raises(UserError, match="Unknown column to read as text 'y'"):
        opened("n,x\n1,2\n", text=["y"])


PAPER = r"""Some prose, with 2 numbers.
\begin{table}[ht] \centering
\caption{Knots, by
  number.}\label{t}
\begin{tabular}{@{}l|rr@{}} \toprule
\textbf{name} & $n$ & \multicolumn{1}{c}{$x$} \\ \cmidrule(lr){2-3} % the header
A & {\bf 1} & $\phantom{-}0.5$ \\[2pt]
B & $\mathbf{2}$
  & 1.5 \\ \cline{1-2} C & 3 & \textbf{2.5}
\end{tabular}
\end{table}
"""
PLAIN = "name,n,x\nA,1,0.5\nB,2,1.5\nC,3,2.5\n"
READ = {"name": ["A", "B", "C"], "n": [1, 2, 3], "x": [0.5, 1.5, 2.5]}


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"), ""),
        (PLAIN.replace(",", ";").replace(".", ","), ""),
        (PLAIN.replace(",", "  "), ""),
        (gzip.compress(PLAIN.encode(), mtime=0), ""),
        ("Some knots\n\n" + PLAIN, "above the table"),
        (PLAIN.replace("x\n", "x\nName,Crossings,Volume\n"), "second header"),
        (PLAIN.replace("x\n", "x\n,-,-\n"), "second header"),
        (PLAIN + "Total,6,4.5\n", "totals"),
        (PLAIN.replace("B", ",,\nB"), "line 3: Skipped 1 empty row"),
        (PLAIN.replace("B", "# see Lee, Oliver, He\nB"), "line 3: Skipped 1 line"),
        (PLAIN.replace("B", "name,n,x\nB"), "repeated header"),
        ("# knots\n# " + PLAIN.replace(",", " "), "comment above"),
        ("#" + PLAIN, "comment above"),
        (PAPER, ""),
        ("[['name', 'n', 'x'], ['A', 1, 0.5], ['B', 2, 1.5], ['C', 3, 2.5]]", ""),
        ("name, n, x\n('A', 1, 1/2)\n('B', 2, 3/2)\n('C', 3, 5/2)\n", ""),
        (
            '# name n x\nk := [ [ "A", 1, 0.5 ], [ "B", 2,\n 1.5 ],\n [ "C", 3, 2.\\\n5 ] ];\n',
            "comment",
        ),
        ('%1 = ["name", "n", "x"; "A", 1, 0.5; "B", 2, 1.5; "C", 3, 2.5]\n', ""),
        ('{{"name", "n", "x"}, {"A", 1, 5.*^-1}, {"B", 2, 1.5}, {"C", 3, 2.5}}', ""),
        ("name n x\nA 1 5.000 E-1\nB 2 1.5\nC 3 2.5\n", ""),
        (
            'columns = ["name", "n", "x"]\ndata = [\n["A", 1, 0.5],\n["B", 2, 1.5],\n'
            '["C", 3, 2.5]\n]\n',
            "",
        ),
    ],
)
def test_layouts(opened, capsys, content, note):
    assert values(opened(content)) == READ
    said = capsys.readouterr().err
    assert note in said if note else not said


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_excel])
def test_binary_formats(tmp_path, write):
    frame = pd.DataFrame(READ).assign(odd=[True, False, True], gap=[1, None, 3])
    write(frame, path := tmp_path / "table.xlsx", index=False)  # the content tells the format
    assert values(TableFile(path, {})) == READ | {"odd": [1, 0, 1], "gap": [1, None, 3]}


@pytest.mark.parametrize(
    ("content", "column", "cells"),
    [
        ("name,b\nS4,0\n#2CP2,2\n# 3CP2,3\n", "name", ["S4", "#2CP2", "# 3CP2"]),
        ("n,b\n1,0\n#2,2\n3,3\n", "n", [1, 3]),
        ("group,[G:Z(G)]\nS3,6\nQ8,4\n", "G_Z_G", [6, 4]),
        ("g,n,other\nEF~{,6,Ew?}\nDQo,5,DlK\n", "other", ["Ew?}", "DlK"]),
        ("group,n\nSL(2,3),24\nQ8,8\n", "group", ["SL(2,3)", "Q8"]),
        ("orbifold|n\n*o*|1\no|2\n*x|3\n", "orbifold", ["*o*", "o", "*x"]),
        ("[(11, [2, 4], 'SL(2,3)'), (14, [], \"it's\")]", "column3", ["SL(2,3)", "it's"]),
        ("t\n[1, 2]\n[3, 4]\n", "t", ["[1, 2]", "[3, 4]"]),
        ("[1 2 3]\n[4 5 6]\n", "column2", [2, 5]),
    ],
)
def test_cells_that_look_like_layout(opened, content, column, cells):
    assert values(opened(content))[column] == cells


def test_what_pandas_stores(tmp_path):
    tenths = np.array([0.1, 0.3, 123456792], np.float32)
    frame = pd.DataFrame({"x": tenths}, pd.RangeIndex(5, 8, name="n"))
    frame.to_parquet(path := tmp_path / "t.parquet")
    assert values(TableFile(path, {})) == {"x": [0.1, 0.3, 123456792], "n": [5, 6, 7]}


def test_a_column_that_has_gained_a_name_keeps_its_old_one(opened):
    file = opened("\u03b1,\u03bb,\u03c0,\\textbf{n},\u03b2,beta\n1,2,3,4,5,6\n")
    assert [*file.head] == ["alpha", "_lambda", "_pi", "n", "column5", "beta"]
    found = file.columns(["column1", "textbf_n"])
    assert {name: each.tolist() for name, each in found.items()} == {
        "column1": [1],
        "textbf_n": [4],
    }
    assert values(opened("a,column1\n1,2\n"))["column1"] == [2]


def test_columns_without_a_header_are_named_by_number(opened):
    file = opened("11 a [0,-1,1] 0\n37 b [0,0,1] 1\n", **{"4": "rank"})
    assert [*file.head] == ["column1", "column2", "column3", "rank"]
    assert values(file)["column1"] == [11, 37]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no row of data"),
        ("n,n\n1,2\n3,4\n", "Two columns are 'n'"),
        ("n,x\n1,2\n3,4,5\n6,7\n", "line 3: This row has 3 values"),
        ('n,x\n1,"1,234"\n2,5\n', "decimals or thousands"),
        ("1: 2 3\n\nGirth: 3\nNumber of Edges: 3\n" * 2, "These are records"),
        ('[{"n": 1}, {"n": 2}]', "JSON"),
        ("[[1, 2], [3, 4]", "not closed"),
        ("[[1, 2],\n [3]]", "line 2: This row has 1 values"),
        ("[1, 2, 3]", "not all rows"),
        (b"PAR1 and no more", "damaged"),
    ],
)
def test_refusals(opened, content, words):
    with pytest.raises(UserError, match=words):
        values(opened(content))


HEADER = "label,n,x,late_gap,late_word,late_long,late_time,truth,ratio,list\n"


def long_text(middle="", end=""):
    """Some columns change their kind after the head."""
    lines = []
    for n in range(600):
        late = ["", "unknown", f"{10**20 + n}", "2020-01-02T03:04"] if n == 500 else [n, n, n, ""]
        cells = [f"{n}a", n - 9, n / 8, *late, "YN"[n % 2], f"{n}/3", f'"[2,{n}]"']
        lines.append(",".join(map(str, cells)) + "\n")
    return "".join([HEADER, *lines[:300], middle, *lines[300:], end])


@pytest.fixture
def as_if_large(monkeypatch):
    def shrink():
        monkeypatch.setattr(blocks, "BLOCK_BYTES", 2000)

    return shrink


@pytest.mark.parametrize(
    "text",
    [
        long_text(),
        "\ufeff# curves\n" + long_text().replace("\n", "\r\n"),
        long_text(middle=HEADER),
        long_text(middle="# more\n"),
        long_text(middle=",,,,,,,,,\n"),
        long_text(middle="short,1\n"),
        long_text(middle='x, "1",2,3,4,5,,Y,1, "[2,3]" \n'),
        long_text(end="Total,1,,,,,,,,\n# the end\n"),
        long_text().removesuffix("\n"),
    ],
    ids="plain windows joined comment empty short spaced totals unended".split(),  # noqa: SIM905
)
def test_a_large_file_gives_the_columns_and_notes_of_a_small_one(
    opened, as_if_large, monkeypatch, capsys, text
):
    small = opened(text)
    expected, notes = small.columns([*small.head]), capsys.readouterr().err
    as_if_large()
    monkeypatch.delattr(stored, "load")  # so that it must have been read in blocks
    large = opened(text)
    for name, column in expected.items():
        found = large.columns([name])[name]
        assert found.dtype == column.dtype, name
        assert pd.Series(found).equals(pd.Series(column)), name
    assert capsys.readouterr().err == notes


def test_an_error_names_its_line_in_a_large_file(opened, as_if_large):
    as_if_large()
    with pytest.raises(UserError, match="line 602: This row has 11 values"):
        opened(long_text(end="1," * 10 + "1\n"))


def test_an_empty_row_shifts_no_cell_in_a_file_past_a_block(opened):
    rows = [f"{['even', 'odd'][n % 2]},{n},{'x' * 20}\n" for n in range(50_000)]
    file = opened("".join(["odd,n,pad\n", *rows[:45_000], ",,\n", *rows[45_000:]]))
    odd, n = (file.columns([name])[name] for name in ("odd", "n"))
    assert n.tolist() == [*range(50_000)]
    assert ((odd == "odd") == n % 2).all()


def test_a_point_in_a_file_with_semicolons_is_in_doubt_whatever_its_size(opened, as_if_large):
    as_if_large()
    for rows in (3, 3000):
        with pytest.raises(UserError, match="decimals or thousands"):
            values(opened("n;x\n" + "1;1.234\n" * rows))


def test_only_the_columns_in_use_are_read(opened, as_if_large, capsys):
    as_if_large()
    file = opened(long_text())
    file.columns(["n"])
    assert not capsys.readouterr().err
    file.columns(["late_word"])
    assert "'unknown'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("module", "limit", "what"),
    [
        (stored, "MOST_BYTES", "bytes"),
        (stored, "MOST_ROWS", "rows"),
        (columns, "MAX_COLUMNS", "columns"),
        (sheet, "MAX_CELLS", "cells"),
    ],
)
def test_a_limit_is_met_on_opening(opened, as_if_large, monkeypatch, module, limit, what):
    as_if_large()
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(UserError, match=f"limit of 5 {what}"):
        opened(long_text())
