"""Tables and lists as people type and save them."""

import bz2
import csv
import io
import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quadlearn.arithmetic import tabulate
from quadlearn.data.grid import files
from quadlearn.errors import UserError
from quadlearn.quadratic.reading import read_fields

HEADERS = {
    "D": ["D", "disc", "Discriminant", "DISCRIMINANT (D)", "$d_K$", "Diskriminante", "d"],
    "h": ["h", "H", "class number", "Class_Number", "Class No.", "h(D)"],
    "R": ["R", "r", "Regulator", "reg", "R_d"],
    "note": ["note", "Größe", "h+", "narrow class number", "label"],
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
MARKS = [("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ","), (" ", ","), ("'", ".")]


@pytest.fixture(scope="module")
def known():
    ranges = [(5, 300), (1900, 2100), (1_999_900, 2_000_000)]
    return pd.concat([pd.DataFrame(tabulate(*bounds)) for bounds in ranges], ignore_index=True)


@settings(derandomize=True, deadline=None, max_examples=80, database=None)
@given(data=st.data())
def test_any_way_to_save_a_table_gives_the_same_fields(data, known, read):
    def pick(choices):
        return data.draw(st.sampled_from(choices))

    chosen = data.draw(st.lists(st.integers(0, len(known) - 1), min_size=1, max_size=8))
    extra = data.draw(st.lists(st.sampled_from(["h", "R", "note"]), unique=True))
    order = data.draw(st.permutations(["D", *extra]))
    (thousands, point), decimals = pick(MARKS), pick([0, 2, 3, 9])
    marks = str.maketrans({",": thousands, ".": point})

    text, line_end = io.StringIO(), pick(["\n", "\r\n", "\r"])
    writer = csv.writer(
        text,
        delimiter=pick(",;\t|"),
        lineterminator=line_end,
        quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows(pick([[], [["The discriminant of some fields"], []], [["Year", "2024"]]]))
    writer.writerow([pick(HEADERS[name]) for name in order])
    for field in known.iloc[chosen].itertuples():
        cells = {
            "D": f"{field.D:,}".translate(marks),
            "h": field.h,
            "R": f"{field.R:,.{decimals}f}".translate(marks),
            "note": pick(["", 'sée; p. 4, "top"', "7"]),
        }
        writer.writerow([cells[name] for name in order])
        writer.writerows(pick([[], [[]], [[""] * len(order)]]))

    expected = known.iloc[sorted(set(chosen))].reset_index(drop=True)
    pd.testing.assert_frame_equal(read(text.getvalue().encode(pick(ENCODINGS))), expected)


@pytest.mark.parametrize(
    "text",
    [
        "12\n13\n1129\n",
        "12\n13\n1,129",
        "My fields\n\n1129\n13\n12\n13\n",
        "12 13 1129",
        "12,13,1129\n",
        "12, 13, 1,129\n",
        "12, 13,\n1129\n",
        "[12, 13, 1129]",
        "Ds := [\n 12,\n 13, 1129\n];\n",
        "1.200000000000000000e+01\n13.0\n1.129E+03\n",
        "12.000\n13.000\n1129.000\n",
        "2.2.12.1\n'2.2.13.1'\nhttps://www.lmfdb.org/NumberField/2.2.1129.1\n",
        "d\n3\n13\n1129\n",
        "squarefree part;h\n3;1\n13;1\n1129;9\n",
        "polynomial\nx^2-12\nx\xb2 \u2212 x \u2212 3\n4*y**2 - 1129\n",
        "# D h\n12 1\n13 1\n1129 9\n",
        "# D: discriminant\nD h\n12 1\n13 1\n1129 9\n",
        "Discriminant  Class number  Class group\n  12  1  []\n  13  1  [1, 1]\n1129   9   C9\n",
        "```\n| D | h |\n|--:|---|\n| 12 | 1 |\n| 13 | 1 |\n| 1129 | 9 |\n```\n",
        "sep=;\nD;h\n12;1\n13;1\n1129;9\n;;\n",
        "Discriminant (D)\n1 129\n12\n13\n",
        "Discriminants\nD\n12\n13\n1129\n",
        "#,D,note\n1,12\n2,13,checked\n3,1129,\n",
        "\ufeffD,h\n12,1\n\ufeffD,h\n13,1\n1129,9\n",
        'D\n="12"\n\uff11\uff13\n1\u202f129\n',
        "coeffs\n[-3, 0, 1]\n[-3, -1, 1]\n[-282, -1, 1]\n",
        "class group;D\n[];12\n[1];13\n[9];1129\n",
        "case,D\np=3,12\n\np=5,13\nfield,1129\n",
        "Q(sqrt(3)) and others\n\n1. 12\n2. 13\n3. 1129\n",
        "| D |\n|-|\n| 12 |\n| 13 |\n| 1129 |\n",
        "Three small discriminants\n12 13 1129\n",
        "By field discriminant\n12, 13, 1129\n",
        "D = 12, 13,\n1129\n",
        "d = 3\nd = 13\nd = 1129\n",
        "With small regulator: 12, 13, 1129\n",
        "D = [12, 13]\nh = [1, 1]\ndisc <- c(1129)\n",
        "[12, 13, 1129]~\n",
        "# A b-file\n1 12\n2 13\n3 1129\n",
        "      D  h\n0    12  1\n4    13  1\n9  1129  9\n\n[3 rows x 2 columns]\n",
        '"D" "h"\n"1" 12 1\n"2" 13 1\n"3" 1129 9\n',
        "Q(sqrt(3))\nQ(√13)\n$\\mathbb{Q}(\\sqrt{1129})$\n",
        "[x^2 - 3, x^2 - x - 3, QuadraticField(1129)]\n",
        "K;h\nQ(sqrt(12));1\nQ(sqrt 13);1\nQQ[sqrt(1129)];9\n",
        "Number Field in a with defining polynomial x^2 - 3 with a = 1.732050807568878?\n"
        "Number Field with defining polynomial x^2 - 13 over the Rational Field\n2.2.1129.1\n",
        "tame,2.2.12.1,x^2 - 3\ntame,2.2.13.1,x^2 - 13\nwild,2.2.1129.1,x^2 - 1129\n",
        'coeffs,class_group\n"{-3,0,1}",{}\n"{-3,-1,1}",{}\n"{-282,-1,1}",{9}\n',
        '[("2.2.12.1", 1), ("2.2.13.1", 1), ("2.2.1129.1", 9)]',
        '[["D", "h"], [12, 1], [13, 1], [1129, 9]]',
        "/* Each entry has the form:\n [label, class group] */\n"
        'mine := [<"2.2.12.1", []>,\n<"2.2.13.1", []>, <"2.2.1129.1", [9]>];\n',
        "\\begin{tabular}{r|r}\n$D$ & $h$ \\\\ \\hline\n12 & 1 \\\\\n13 & 1 \\\\ % sure\n"
        "$1\\,129$ & 9\n\\end{tabular}\n",
        "1. Small\n\n| D |\n|---|\n| 12 |\n\n2. Large\n\nd,h\n13,1\n1129,9\n\nSo, bye.\n",
        "Fields with h = 1, 3, 9\n2024-01-05\nD\n12\n13\n1129\n",
        "D,h,R\n12,,n/a\n13,NaN,\n1129,?,-\n",
    ],
)
def test_other_forms(text, read):
    assert read(text)["D"].tolist() == [12, 13, 1129]


@pytest.mark.parametrize(
    ("content", "start"),
    [
        ("", "mine: There are no fields"),
        ("D,h\n", "mine: There are no fields"),
        ("h\n5\n13\n", "mine: No column says which fields"),
        ("5,1\n8,1\n", "mine, line 1: '5,1' is not a single number or label"),
        ("5,229\n", "mine, line 1: '5,229' may be one number or several"),
        ("[[5, 1], [8, 1]]", "mine, line 1: Nested lists"),
        ("[5, 8,\n12", "mine, line 2: The file is cut off"),
        ("D,h,R\n5,1,0.48\n22", "mine, line 3: The file is cut off"),
        ('D,note\n5,"open\n8,\n', "mine, line 2: A quoted value does not end"),
        ("D\n5\n8\n".encode("utf-16")[:-3], "mine, line 3: The UTF-16 text is cut off"),
        ("D,R\n5,0,48\n", "mine, line 2: This row has 3 values for 2 columns"),
        ("D,h\n5,1\n,2\n", "mine, line 3: This row names no field"),
        ("NaN\n5\n8\n", "mine, line 1: This row names no field"),
        ("5\n#REF!\n8\n", "mine, line 2: '#REF!' is not a number"),
        ("D,h\n5,1\n#####,1\n", "mine, line 3: '#####' is not a number"),
        ("D\n5\n1.23E+11\n", "mine, line 3: '1.23E+11' has lost digits"),
        ("d\n5\n1,23E+03\n", "mine, line 3: '1,23E+03' has lost digits"),
        ("d\n3\n2,000\n", "mine, line 3: d=2000 is not squarefree"),
        ("D\n12.5\n", "mine, line 2: '12.5' is not a whole number"),
        ("D\n5\xb2\n", "mine, line 2: '5\xb2' is not a number"),
        ("D\n5\n\x1b[2J" + "x" * 999, f"mine, line 3: '\\x1b[2J{'x' * 36}...' is not"),
        ("D\n5\n8\0\0\0", "mine, line 3: This is binary data"),
        (bz2.compress(b"5\n"), "mine: This file is compressed"),
        ("version https://git-lfs.github.com/spec/v1\nsize 13\n", "mine: This is a Git LFS"),
        ("[229, 3; 401, 5]", "mine, line 1: Nested lists"),
        ("229, 3; 401, 5", "mine, line 1: These are rows that do not name"),
        ("[401, 5]\n[817, 5]\n", "mine, line 1: Nothing says that these numbers are fields"),
        ("13\n17\nD,h\n5,1\n", "mine, line 1: Nothing says that these numbers are fields"),
        ("We took 229, 257,\n316, 321\n", "mine, line 1: 'We took 229, 257,' has numbers"),
        ("D = 229, h = 3\n\nD\n5\n", "mine, line 1: 'D = 229, h = 3' has numbers"),
        ("D = 5, 8,\n", "mine, line 1: The file is cut off: the list ends in a comma"),
        ("1 229\n2 257\n", "mine, line 1: '1 229' may be one number, or an index and a number"),
        ("D\n5\n1 229\n2 257\n3 761\n", "mine, line 3: '1 229' may be one number,"),
        ("n h\n1 2\n2 3\n", "mine: No column says which fields"),
        ("D,h\n5,1\n\nMore\n8,1\n", "mine, line 4: 'More' is not a number"),
        ("     D\n0    5\n..  ..\n9    8\n", "mine, line 3: '..' stands for rows"),
        ("<!DOCTYPE html>\n<p>5</p>", "mine: This is a web page"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_refusal_names_the_line_and_the_cause(content, start, refusal):
    assert re.sub(" in column .*?, taken for D or d,", "", refusal(content)).startswith(start)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("5\n13\n5\n5\n", "mine: Dropped 2 duplicate rows."),
        ("5\n-3\n-4\n", "mine: Skipped 2 imaginary quadratic fields."),
        ("about 8\n5\n", "mine: Skipped 1 line above the table, from 'about 8'."),
        ("5\n1 129\n", "line 2: Read '1 129' and the like as one number each."),
        ('D,note\n5,"\n8,\n13,"\n', "line 2: Quotes join the lines up to 4 into one row."),
        ("D\n5\n\nSee also 229.\n", "Skipped 1 line of text outside the table, from 'See also"),
        ("D,h\n5,1\n# 229,3\n8,1\n", "Skipped 1 line commented out, from '# 229,3'."),
        ("n p D\n5 8 12\n", "line 1: Took this as a header, with the fields under 'D'."),
        ("0 5\n1 13\n", "line 1: Read the first column as an index"),
        ("2.2.5.1,8\n2.2.13.1,12\n", "Ignored the column with '8', which no header names."),
        ("disc_abs\n8\n", "Took 'disc_abs', which has no sign, as real."),
        ("5\n13", "line 2: The last line has no line end."),
        ("D,h\n5,1\n13\n", "line 3: 1 row with fewer cells than the header"),
    ],
)
def test_nothing_is_dropped_or_guessed_in_silence(text, note, read, capsys):
    read(text)
    assert note in capsys.readouterr().err


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: "D\n" + "5" * (10**6 + 1), "line 2: Over the limit of 1,000,000 characters"),
        (lambda: "5\n" * (5 * 10**6 + 1), "5,000,000 lines"),
        (lambda: "D" + ",x" * 5000 + "\n5\n", "5,000 columns"),
        (lambda: "D" + ",x" * 4999 + "\n5" * 10_001, "10,000 rows of 5,000 columns"),
    ],
)
def test_limits(make, limit, refusal):
    assert limit in refusal(make())


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    with pytest.raises(UserError, match="limit of 256,000,000 bytes"):
        read_fields(tmp_path / "huge.csv")


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_path_that_is_no_file_is_refused(name, tmp_path):
    with pytest.raises(UserError, match="Give the path of a readable file"):
        read_fields(tmp_path / name)


def test_a_table_from_a_paper_has_its_class_numbers_checked(read, refusal):
    paper = r"""\begin{table}[ht]\centering
\caption{Class numbers of $\mathbb{Q}(\sqrt{d})$, for $d \le 80$}\label{tab:h}
\begin{tabular}{@{}rr@{}}\toprule
$\mathbf{d}$ & \textbf{h} \\ \midrule
$2$ & $1$ \\[2pt]
$\phantom{0}10$ & $\mathbf{2}$ \\ \addlinespace
79 & {\bf 3} \\ \bottomrule
\end{tabular}\end{table}
"""
    assert read(paper)["D"].tolist() == [8, 40, 316]
    assert "316" in refusal(paper.replace(r"\bf 3", r"\bf 5"))


def test_a_docstring_may_stand_above_a_mapping(read):
    script = '"""Class numbers, from page 7.\n\nBy discriminant.\n"""\n\nh = {5: 1, 229: 3}\n'
    assert read(script)["D"].tolist() == [5, 229]
