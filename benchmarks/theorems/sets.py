"""A set is a folder with theorems.csv and, for each table, a CSV file or its generator."""

import csv
import hashlib
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from score import Columns, Theorem, read_columns, wrong_rows

from quadlearn import UserError
from quadlearn.progress import progress_bar
from quadlearn.workspace import atomic_write

HERE = Path(__file__).resolve().parent
CACHE = HERE.parents[1] / "data" / "cache" / "theorems"
REQUIRED = ("table", "order", "target", "name", "where", "claim")

# Unless told to stop at an error, gp and GAP go on and end well, with half a table.
INTERPRETERS = {
    ".py": [sys.executable],
    ".gp": ["gp", "-q", "-f", "-s", "400M", "-D", "nbthreads=1", "-D", "recover=0"],
    ".g": ["gap", "-q", "-b", "--quitonbreak"],
}
PACKAGES = {"gp": "PARI/GP (Debian: pari-gp)", "gap": "GAP (Debian: gap-core gap-smallgrp)"}


class MissingProgram(UserError):
    """Its message names nothing of a set, so even a blind run may show it."""


@dataclass(frozen=True)
class Question:
    """What a program is asked once, and the theorems that its answer should hold."""

    table: str
    target: str
    order: str
    path: Path
    columns: Columns
    wrong_rows: dict[Theorem, Columns]

    def __str__(self) -> str:
        return f"{self.table}.{self.target}"


def read_questions(folder: Path, tables: Sequence[str] = ()) -> list[Question]:
    """Those of the given tables, or of all. The set is tested before any program spends time."""
    theorems = read_theorems(folder / "theorems.csv")
    names = list(dict.fromkeys(theorem.table for theorem in theorems))
    if unknown := [name for name in tables if name not in names]:
        raise UserError(f"The set has no table {unknown[0]!r}. Choose from: {', '.join(names)}.")
    names = [name for name in names if not tables or name in tables]
    questions = []
    with progress_bar("Preparing the tables", len(names), "table") as bar:
        for name in names:
            path = table_path(folder, name)
            columns = read_columns(path)
            groups: dict[tuple[str, str], dict[Theorem, Columns]] = {}
            for theorem in theorems:
                if theorem.table == name:
                    group = groups.setdefault((theorem.target, theorem.order), {})
                    group[theorem] = _tested_wrong_rows(theorem, columns)
            questions += [Question(name, *key, path, columns, groups[key]) for key in groups]
            bar.update()
    return questions


def read_theorems(path: Path) -> list[Theorem]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        lines = list(csv.DictReader(file))
    if not lines or not all(line.get(name) for line in lines for name in REQUIRED):
        raise UserError(f"{path} needs a line for each theorem, with {', '.join(REQUIRED)}.")
    return [Theorem(*(line[name] for name in REQUIRED), line.get("form") or "") for line in lines]


def table_path(folder: Path, name: str) -> Path:
    """A generated table is named after its generator's content, so it is never out of date."""
    if (ready := folder / f"{name}.csv").is_file():
        return ready
    for suffix in INTERPRETERS:
        if (generator := folder / f"{name}{suffix}").is_file():
            key = hashlib.sha256(generator.read_bytes()).hexdigest()[:16]
            path = CACHE / folder.name / f"{name}-{key}.csv"
            if not path.exists():
                _generate(generator, path)
            return path
    raise UserError(f"The table {name!r} is missing. Add {name}.csv, .py, .gp or .g to {folder}.")


def _generate(generator: Path, path: Path) -> None:
    program, *options = INTERPRETERS[generator.suffix]
    if not shutil.which(program):
        raise MissingProgram(f"A table needs {program}. Install {PACKAGES[program]}.")
    done = subprocess.run(
        [program, *options, generator], stdin=subprocess.DEVNULL, capture_output=True
    )
    if done.returncode or not done.stdout.strip():
        raise UserError(f"{generator.name} gave no table: {last_line(done.stderr)}")
    with atomic_write(path) as scratch:
        scratch.write_bytes(done.stdout)


def _tested_wrong_rows(theorem: Theorem, columns: Columns) -> Columns:
    try:
        for name in (theorem.target, theorem.order):
            if name not in columns:
                raise UserError(f"The table has no column {name!r}.")
        if any(isinstance(value, str) for value in columns[theorem.target]):
            raise UserError("Its target is text. Choose a column of numbers.")
        if (fails := theorem.statement.fails_on(columns)).any():
            raise UserError(f"It fails on row {fails.argmax() + 1}. Correct it.")
        wrong = wrong_rows(theorem, columns)
        if not len(wrong[theorem.target]):
            raise UserError("It rules out no value of its target. Choose another target.")
    except UserError as error:
        raise UserError(f"The theorem {theorem.name!r} of {theorem.table}: {error}") from error
    return wrong


def last_line(output: bytes) -> str:
    """Where a program that failed usually says why."""
    lines = output.decode(errors="replace").strip().splitlines()
    return lines[-1].strip(" *") if lines else "it gave no reason"
