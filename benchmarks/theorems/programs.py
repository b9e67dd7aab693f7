"""Put a question to a program: any command that takes TABLE TARGET ORDER and prints where,claim."""

import csv
import io
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from score import Statement
from sets import Question, last_line


@dataclass(frozen=True)
class Answer:
    statements: list[Statement]
    cpu_seconds: float
    failure: str = ""


def ask(command: Sequence[str], question: Question, limit: float) -> Answer:
    """Nothing that the program prints reaches the screen."""
    with tempfile.TemporaryDirectory() as folder:
        out, err = Path(folder, "out"), Path(folder, "err")
        with out.open("wb") as stdout, err.open("wb") as stderr:
            process = subprocess.Popen(
                [*command, question.path, question.target, question.order],
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                env=os.environ | {"TMPDIR": folder},  # so that even a killed one leaves no files
            )
        seconds, is_late = _wait(process, limit)
        if is_late:
            return Answer([], seconds, f"no answer within {limit:g} seconds")
        if process.returncode:
            return Answer([], seconds, last_line(err.read_bytes()))
        lines = csv.DictReader(io.StringIO(out.read_text("utf-8", "replace")), restval="")
        with suppress(csv.Error):
            if {"where", "claim"} <= set(lines.fieldnames or ()):
                statements = [Statement(each["where"] or "1 == 1", each["claim"]) for each in lines]
                return Answer(statements, seconds)
        return Answer([], seconds, "its output is no CSV with the columns where and claim")


def _wait(process: subprocess.Popen, limit: float) -> tuple[float, bool]:
    """Its CPU seconds, and whether it had to be killed. wait4 keeps parallel jobs' times apart."""
    deadline, is_late = time.monotonic() + limit, False
    while True:
        ended, status, usage = os.wait4(process.pid, os.WNOHANG)
        if ended:
            process.returncode = os.waitstatus_to_exitcode(status)
            return usage.ru_utime + usage.ru_stime, is_late
        if time.monotonic() > deadline:
            is_late = True
            _kill(psutil.Process(process.pid))
        time.sleep(0.02)


def _kill(process: psutil.Process) -> None:
    for each in [*process.children(recursive=True), process]:
        with suppress(psutil.NoSuchProcess):
            each.kill()
