"""A Formula as text, SymPy and LaTeX. None of them rounds a number or regroups an operation."""

from __future__ import annotations

import math
import operator
import re
from typing import TYPE_CHECKING

from quadlearn.formulas.tree import Formula, Name, Number, Operation

if TYPE_CHECKING:
    import sympy

_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "neg": _SIGN, "^": _POWER}


def to_text(formula: Formula) -> str:
    """The text with the fewest brackets that parses back to the same values, bit for bit."""

    def operand(part: Formula, binding: int) -> str:
        return to_text(part) if _binding(part) >= binding else f"({to_text(part)})"

    match formula:
        case Number(value):
            return _digits(value)
        case Name(name):
            return name
        case Operation("neg", (argument,)):
            return f"-{operand(argument, _POWER)}"
        case Operation("^", (base, exponent)):
            return f"{operand(base, _ATOM)}^{operand(exponent, _ATOM)}"
        case Operation("+" | "-" as sign, (left, right)):
            return f"{to_text(left)} {sign} {operand(right, _PRODUCT)}"
        case Operation("*" | "/" as sign, (left, right)):
            return f"{operand(left, _PRODUCT)}{sign}{operand(right, _POWER)}"
    assert isinstance(formula, Operation)
    return f"{formula.operator}({','.join(map(to_text, formula.arguments))})"


def to_latex(formula: Formula) -> str:
    def operand(part: Formula, binding: int) -> str:
        is_fraction = isinstance(part, Operation) and part.operator == "/"
        bare = binding < _ATOM if is_fraction else _binding(part) >= binding
        return to_latex(part) if bare else rf"\left({to_latex(part)}\right)"

    match formula:
        case Number(value):
            digits = _digits(value).replace("pi", r"\pi")
            return re.sub(r"(.*)e\+?(-?)0*(\d+)", r"\\left(\1 \\cdot 10^{\2\3}\\right)", digits)
        case Name(name):
            return _latex_name(name)
        case Operation("neg", (argument,)):
            return f"-{operand(argument, _POWER)}"
        case Operation("^", (base, exponent)):
            return f"{{{operand(base, _ATOM)}}}^{{{to_latex(exponent)}}}"
        case Operation("+" | "-" as sign, (left, right)):
            return f"{to_latex(left)} {sign} {operand(right, _PRODUCT)}"
        case Operation("*", (left, right)):
            factor = operand(right, _POWER)
            times = r"\cdot" if re.match(r"\{*(\d|\\frac)", factor) else r"\,"
            return f"{operand(left, _PRODUCT)} {times} {factor}"
        case Operation("/", (left, right)):
            return rf"\frac{{{to_latex(left)}}}{{{to_latex(right)}}}"
        case Operation("sqrt", (argument,)):
            return rf"\sqrt{{{to_latex(argument)}}}"
        case Operation("abs", (argument,)):
            return rf"\left|{to_latex(argument)}\right|"
        case Operation("mod", (left, right)):
            return rf"\left({operand(left, _POWER)} \bmod {operand(right, _POWER)}\right)"
    assert isinstance(formula, Operation)
    return rf"\{formula.operator}\left({to_latex(formula.arguments[0])}\right)"


def to_sympy(formula: Formula) -> sympy.Expr:
    import sympy

    match formula:
        case Number(value) if abs(value) == math.pi:
            return sympy.pi if value > 0 else -sympy.pi
        case Number(value):
            return sympy.Integer(int(value)) if _is_whole(value) else sympy.Float(value)
        case Name(name):
            return sympy.Symbol(name)
    assert isinstance(formula, Operation)
    arguments = [to_sympy(argument) for argument in formula.arguments]
    if formula.operator == "^":
        # Left alone, SymPy would try to write out every digit of 9^9^9.
        return sympy.Pow(*arguments, evaluate=not arguments[1].is_number or abs(arguments[1]) == 1)
    if formula.operator == "mod":
        return sympy.Mod(*arguments, evaluate=False)
    builders = {
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "neg": operator.neg,
        "abs": sympy.Abs,
    }
    return (builders.get(formula.operator) or getattr(sympy, formula.operator))(*arguments)


def _binding(formula: Formula) -> int:
    if isinstance(formula, Operation):
        return _BINDING.get(formula.operator, _ATOM)
    return _SIGN if isinstance(formula, Number) and formula.value < 0 else _ATOM


def _is_whole(value: float) -> bool:
    return abs(value) < 1e15 and value == int(value)


def _digits(value: float) -> str:
    if abs(value) == math.pi:
        return "pi" if value > 0 else "-pi"
    return str(int(value)) if _is_whole(value) else repr(value)


def _latex_name(name: str) -> str:
    """a2 as a_{2}, S_chi as S_{\\chi}, p_max as p_{\\mathrm{max}}."""
    indexed = re.fullmatch(r"([A-Za-z])(?:_?(\d+)|_(\w+))", name)
    if indexed:
        index = indexed[2] or indexed[3]
        return f"{indexed[1]}_{{{index if index.isdecimal() else _latex_name(index)}}}"
    if name in ("chi", "zeta"):
        return f"\\{name}"
    return name if len(name) == 1 else r"\mathrm{" + name.replace("_", r"\_") + "}"
