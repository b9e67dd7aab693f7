"""PySR: regularised evolution on islands, in Julia."""

import os
import re
import tempfile
import warnings
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import numpy as np

from quadlearn.errors import UserError, one_line
from quadlearn.formulas.parser import parse
from quadlearn.formulas.tree import Formula
from quadlearn.learners.symbolic.engine import ARITHMETIC, Search, variable_names

OPERATORS: tuple[str, ...] = (*ARITHMETIC, "sqrt", "exp", "log", "sin", "cos", "abs", "mod")

# Julia prints (-1.5)^x as `-1.5 ^ x`. A subtraction has a space after its sign.
_NEGATIVE_BASE = re.compile(r"-\d[\d.]*(?:e[+-]?\d+)?(?= \^ )")
_INSTALL_JULIA = 'Run `python -c "import pysr"` once with internet access, or use model=operon.'


def require_installed() -> None:
    if find_spec("pysr") is None:
        raise UserError(
            "model=pysr needs PySR. Run `pip install pysr`, then "
            '`python -c "import pysr"` to fetch Julia, or use model=operon.'
        )
    # Importing PySR without Julia would start a download, which can hang for minutes offline.
    if not _julia_is_installed():
        raise UserError(f"model=pysr needs Julia, and none is installed. {_INSTALL_JULIA}")
    try:
        import pysr  # noqa: F401
    except Exception as error:  # Julia's failures have no narrower type
        raise UserError(f"PySR cannot start: {one_line(error)}. {_INSTALL_JULIA}") from error


def find_formulas(X: np.ndarray, y: np.ndarray, search: Search) -> list[Formula]:
    from pysr import PySRRegressor

    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The search was interrupted")
        regressor = PySRRegressor(**arguments(search), output_directory=scratch)
        regressor.fit(X, y, variable_names=variable_names(X.shape[1]))
    if regressor.interrupted_:  # PySR takes Ctrl-C for a request to return what it has
        raise KeyboardInterrupt
    formulas = []
    for text in regressor.equations_["equation"]:
        with suppress(UserError):  # beyond the limits of the language
            formula = parse(_NEGATIVE_BASE.sub(r"(\g<0>)", str(text)))
            # Julia writes an overflowed constant as Inf or NaN, which would read as a name.
            if set(formula.names) <= set(variable_names(X.shape[1])):
                formulas.append(formula)
    return formulas


def arguments(search: Search) -> dict[str, Any]:
    binary = [name for name in search.operators if name in ARITHMETIC or name == "mod"]
    return {
        "binary_operators": [ARITHMETIC.get(name, name) for name in binary],
        "unary_operators": [name for name in search.operators if name not in binary],
        "constraints": {"^": (-1, 1)} if "pow" in binary else {},  # an exponent is a single leaf
        "maxsize": search.max_length,
        "population_size": search.population_size,
        "niterations": search.generations,
        "timeout_in_seconds": search.seconds,
        "precision": 64,
        "print_precision": 17,
        # PySR repeats a search from its seed only on a single thread.
        "random_state": search.seed,
        "deterministic": True,
        "parallelism": "serial",
        "verbosity": 0,
        "progress": False,
        "input_stream": "devnull",
    }


def _julia_is_installed() -> bool:
    from juliapkg.find_julia import find_julia
    from juliapkg.state import STATE

    if os.environ.get("PYTHON_JULIACALL_EXE"):
        return True
    try:
        find_julia(prefix=STATE["install"], install=False)
    except Exception:  # juliapkg raises nothing narrower
        return False
    return True
