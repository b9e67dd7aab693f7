"""The benchmark of theorem rediscovery, on a tiny set of its own and with stand-in programs."""

import importlib
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "theorems"
GENERATOR = """
print("width,height,area,perimeter")
for w in range(1, 13):
    for h in range(1, 13):
        print(w, h, w * h, 2 * (w + h), sep=",")
"""
THEOREMS = """table,order,target,name,where,claim
rectangles,width,area,Isoperimetry,1 == 1,16*area <= perimeter^2
rectangles,width,area,Squares,width == height,area == width^2
"""
NAMES = ("rectangles", "width", "height", "area", "perimeter", "Isoperimetry", "Squares")


@pytest.fixture
def module(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(BENCHMARK)
    monkeypatch.setattr("sets.CACHE", tmp_path / "cache")
    return importlib.import_module


@pytest.fixture
def run(module, tmp_path, capfd):
    """Write a set, score a line of Python on it, and return all that the user sees."""

    def run(name, code, *options, generator=GENERATOR, theorems=THEOREMS):
        folder = tmp_path / name
        folder.mkdir(exist_ok=True)
        (folder / "rectangles.py").write_text(generator)
        (folder / "theorems.csv").write_text(theorems)
        (tmp_path / "program.py").write_text(code)
        program = shlex.join([sys.executable, str(tmp_path / "program.py")])
        ending = ""
        try:
            module("run").main([str(folder), "--program", program, *options])
        except SystemExit as stop:
            ending = str(stop)
        return "".join([*capfd.readouterr(), ending]).replace(program, "PROGRAM")

    return run


def stating(*lines):
    return f"print('where,claim', *{lines!r}, sep='\\n')"


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        ([",4*sqrt(area) <= perimeter"], 1),
        (["perimeter == 4*width,area/width == height"], 1),  # the condition in other columns
        (["width == height,area <= width^2", "width == height,area >= width^2"], 1),
        (["width == height,area <= width^2"], 0),
        ([",12*area <= perimeter^2"], 0),  # weaker
        (["height > 6,16*area <= perimeter^2"], 0),  # narrower
        ([",area >= 1", ",perimeter > width", ",no formula"], 0),
        ([",area == width*height"], 1),  # implies both, but keeps to the columns of only one
    ],
)
def test_a_theorem_is_found_by_its_meaning(run, lines, found):
    assert f"{found} of 2 among the first 15, {found} in all" in run("tiny", stating(*lines))


def test_an_open_run_names_what_is_missed_or_false(run, tmp_path):
    lines = [",area >= 2"] * 15 + [",16*area <= perimeter^2"]
    printed = run("tiny", stating(*lines), "--keep", str(tmp_path / "kept"))
    assert "0 of 2 among the first 15, 1 in all" in printed
    assert "Isoperimetry" in printed
    assert "15 of 16 statements false on the table" in printed
    assert len(pd.read_csv(tmp_path / "kept/program1/rectangles.area.csv")) == 16


def test_a_slow_program_is_stopped(run):
    assert "no answer within 0.1" in run("tiny", "import time; time.sleep(60)", "--limit", "0.1")


def test_a_changed_generator_is_run_again(run):
    assert "0 of 2" in run("tiny", stating())
    assert "fails on row 1" in run("tiny", stating(), generator=GENERATOR.replace("w * h", "9"))


@pytest.mark.parametrize(
    ("code", "options", "changes", "expected"),
    [
        (stating(",16*area <= perimeter^2", ",area > 5", ",area >"), [], {}, "1 of 2 among"),
        ("import sys; print(sys.argv); sys.exit(str(sys.argv))", [], {}, "1 of 1 questions failed"),
        (stating(), [], {"generator": "raise KeyError('area')"}, "withheld"),
        (stating(), [], {"theorems": THEOREMS.replace("16*", "17*")}, "withheld"),
        (stating(), ["--keep", "kept"], {}, "only its total"),
        (stating(), ["--tables", "any"], {}, "only its total"),
    ],
)
def test_a_blind_run_prints_no_names(run, code, options, changes, expected):
    printed = run("blind", code, *options, **changes)
    assert expected in printed
    assert not [name for name in NAMES if name in printed]


@pytest.mark.parametrize(("numbers", "order"), [((1, 2, 3, 1), "bda"), ((2, 3, 4, 1), "dba")])
def test_quadlearn_is_read_in_the_order_of_its_screen(module, numbers, order):
    statuses = ["untested", "confirmed", "refuted", "confirmed"]
    both = pd.DataFrame({"rule": numbers, "claim": list("abcd"), "status": statuses})
    assert "".join(module("ask_quadlearn").best_first(both[:3], both[3:])["claim"]) == order
