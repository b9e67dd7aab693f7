"""How many known theorems a program states, given only their tables. README.md has the manual.

python benchmarks/theorems/run.py [SET_OR_FOLDER] [--tables ...] [--program ...] [--jobs N]
"""

import argparse
import csv
import re
import shlex
import shutil
import statistics
import sys
import tempfile
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import CalledProcessError
from typing import NamedTuple

from programs import Answer, ask
from score import SCREEN, Statement, Theorem, is_found
from sets import HERE, MissingProgram, Question, read_questions

from quadlearn import UserError
from quadlearn.progress import progress_bar

sys.path.append(str(HERE.parent))
from measuring import hardware, python_with, show

TXGRAFFITI = "txgraffiti==0.4.1"
Answers = list[tuple[Question, Answer]]


class Verdict(NamedTuple):
    theorem: Theorem
    on_screen: bool
    anywhere: bool


def command_of(program: str, txgraffiti_python: Path | None, scratch: Path) -> list[str]:
    if program == "quadlearn":
        return [sys.executable, str(HERE / "ask_quadlearn.py")]
    if program == "txgraffiti":
        try:
            python = txgraffiti_python or python_with(TXGRAFFITI, scratch / "txgraffiti")
        except CalledProcessError:
            raise MissingProgram(f"Install {TXGRAFFITI}, and give --txgraffiti-python.") from None
        command = [str(python), str(HERE / "ask_txgraffiti.py")]
    else:
        command = shlex.split(program)
    if not command or not shutil.which(command[0]):
        raise MissingProgram(f"Cannot run {shlex.join(command)!r}. Install it, or mend its path.")
    return command


def answer_all(command: list[str], questions: list[Question], jobs: int, limit: float) -> Answers:
    answers = []
    pool = ThreadPoolExecutor(jobs)
    try:
        with progress_bar("Asking", len(questions), "question") as bar:
            for pair in pool.map(lambda each: (each, ask(command, each, limit)), questions):
                answers.append(pair)
                bar.update()
    finally:
        pool.shutdown(cancel_futures=True)  # or Ctrl-C would only start the next question
    return answers


def judge(answers: Answers) -> list[Verdict]:
    return [
        Verdict(
            theorem,
            on_screen=is_found(theorem, wrong, answer.statements[:SCREEN]),
            anywhere=is_found(theorem, wrong, answer.statements),
        )
        for question, answer in answers
        for theorem, wrong in question.wrong_rows.items()
    ]


def keep(answers: Answers, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for question, answer in answers:
        with (folder / f"{question}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows([Statement._fields, *answer.statements])


def show_details(program: str, verdicts: list[Verdict]) -> None:
    missed = [
        [theorem.table, theorem.target, theorem.name, theorem.form, "yes" if anywhere else ""]
        for theorem, on_screen, anywhere in verdicts
        if not on_screen
    ]
    if missed:
        headers = ["table", "target", "theorem", "form", "further down"]
        show(f"Missed by {program}", missed, headers, [])
    by_form = []
    for form in sorted({each.theorem.form for each in verdicts} - {""}):
        group = [each for each in verdicts if each.theorem.form == form]
        by_form.append([form, len(group), *count_found(group)])
    if by_form:
        show("Found, by form", by_form, ["form", "theorems", f"first {SCREEN}", "in all"], [])
    print()


def show_faults(question: Question, answer: Answer) -> None:
    """The score takes a statement on trust, so a reader must hear of those that are false."""
    if answer.failure:
        print(f"{question} failed: {answer.failure}")
    false, unreadable = [], []
    for number, statement in enumerate(answer.statements, 1):
        try:
            if statement.fails_on(question.columns).any():
                false.append(number)
        except UserError:
            unreadable.append(number)
    for numbers, fault in ((false, "false on the table"), (unreadable, "unreadable")):
        if numbers:
            print(
                f"{question}: {len(numbers)} of {len(answer.statements)} statements {fault}, "
                f"first number {numbers[0]}"
            )


def show_total(program: str, verdicts: list[Verdict], answers: Answers) -> None:
    on_screen, anywhere = count_found(verdicts)
    seconds = [answer.cpu_seconds for _, answer in answers]
    print(f"{program}: {on_screen} of {len(verdicts)} among the first {SCREEN}, {anywhere} in all")
    print(
        f"CPU seconds a question: median {statistics.median(seconds):.1f}, most {max(seconds):.1f}"
    )
    if failed := sum(bool(answer.failure) for _, answer in answers):
        print(f"{failed} of {len(answers)} questions failed")
    sys.stdout.flush()


def count_found(verdicts: list[Verdict]) -> tuple[int, int]:
    return sum(each.on_screen for each in verdicts), sum(each.anywhere for each in verdicts)


def benchmark(arguments: argparse.Namespace, scratch: Path) -> None:
    programs = dict.fromkeys(arguments.program or ["quadlearn"])
    commands = {each: command_of(each, arguments.txgraffiti_python, scratch) for each in programs}
    questions = read_questions(arguments.folder, arguments.tables)
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)  # to fail before the long part
    if not arguments.is_blind:
        print(hardware(), flush=True)
    for number, (program, command) in enumerate(commands.items(), 1):
        answers = answer_all(command, questions, arguments.jobs, arguments.limit)
        if arguments.keep:
            name = program if re.fullmatch(r"\w+", program) else f"program{number}"
            keep(answers, arguments.keep / name)
        verdicts = judge(answers)
        if not arguments.is_blind:
            show_details(program, verdicts)
            for question, answer in answers:
                show_faults(question, answer)
        show_total(program, verdicts, answers)


def read_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add = parser.add_argument
    add("set", nargs="?", default="open", help="open (the default), blind, or a folder")
    add("--tables", nargs="+", default=[], metavar="TABLE", help="only these")
    add("--program", nargs="+", action="extend", help="quadlearn, txgraffiti, or 'A COMMAND'")
    add("--jobs", type=int, default=1, metavar="N", help="questions at a time (1)")
    add("--limit", type=float, default=600, metavar="SECONDS", help="for each question (600)")
    add("--keep", type=Path, metavar="FOLDER", help="save each question's statements there")
    add("--txgraffiti-python", type=Path, metavar="PATH", help="a Python that has txgraffiti")
    arguments = parser.parse_args(words)
    places = [HERE / arguments.set, Path(arguments.set)]
    folder = next((each for each in places if (each / "theorems.csv").is_file()), None)
    if not folder:
        parser.error(
            f"{arguments.set!r} is no set. Give open, blind or a folder with theorems.csv."
        )
    arguments.folder = folder.resolve()
    arguments.is_blind = "blind" in (folder.name, arguments.folder.name)
    if arguments.is_blind and (arguments.keep or arguments.tables):
        parser.error("A blind set gives only its total. Leave out --keep and --tables.")
    if arguments.jobs < 1 or not arguments.limit > 0:
        parser.error("--jobs and --limit must be positive.")
    return arguments


def main(words: Sequence[str] | None = None) -> None:
    arguments = read_arguments(words)
    try:
        with (
            tempfile.TemporaryDirectory() as scratch,
            warnings.catch_warnings(action="ignore" if arguments.is_blind else None),
        ):
            benchmark(arguments, Path(scratch))
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if arguments.is_blind and not isinstance(error, MissingProgram):  # it may quote the set
            sys.exit(
                f"The blind run stopped with a {type(error).__name__}, whose text is withheld. "
                "If the open set runs, ask someone who may read the blind one."
            )
        if isinstance(error, ValueError | OSError):
            sys.exit(str(error))
        raise


if __name__ == "__main__":
    main()
