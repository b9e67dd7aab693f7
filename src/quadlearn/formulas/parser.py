"""Text to Formula. Python's grammar gives the tree, and only a whitelist of its nodes is read.

Nothing is ever executed.
"""

import ast
import re
import sys

from quadlearn.errors import UserError, unknown
from quadlearn.formulas.tree import FUNCTIONS, PI, Formula, Name, Number, Operation

MAX_LENGTH = 4000
MAX_DEPTH = 100

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_FOREIGN_CHARACTER = re.compile(r"[^A-Za-z0-9_.,+\-*/^() ]")
# Caught here because Python would read 0x10 and 2j as numbers, and warn about 2or.
_NUMBER_THEN_LETTER = re.compile(r"(?<![\w.])(?>(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)[A-Za-z_]\w*")
_LANGUAGE = f"Use feature names, numbers, pi, + - * / ^ and {', '.join(FUNCTIONS)}."
_TOO_DEEP = f"The formula nests more than {MAX_DEPTH} operations deep. Simplify it."


def parse(text: str) -> Formula:
    """Read a formula such as `sqrt(D)*S_chi/(2*R)`. Any name but `pi` is taken for a feature."""
    if len(text) > MAX_LENGTH:
        raise UserError(
            f"The formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}. "
            "Shorten it."
        )
    text = " ".join(text.split())
    if not text:
        raise UserError("The formula is empty. Write one such as sqrt(D)*S_chi/(2*R).")
    if foreign := _FOREIGN_CHARACTER.search(text):
        fix = "Write a remainder as mod(x, 4)." if foreign[0] == "%" else _LANGUAGE
        raise UserError(f"{foreign[0]!r} cannot appear in a formula. {fix}")
    if glued := _NUMBER_THEN_LETTER.search(text):
        raise UserError(f"{glued[0]!r} is neither a number nor a name. Write products as in 2*R.")
    if text.count("(") != text.count(")"):
        raise UserError(f"The brackets in {_quoted(text)} do not match. Close each one.")
    try:
        tree = ast.parse(text.replace("^", "**"), mode="eval")
    except (RecursionError, MemoryError):
        raise UserError(_TOO_DEEP) from None
    except SyntaxError as error:
        if "too many nested" in error.msg:
            raise UserError(_TOO_DEEP) from None
        raise UserError(
            f"Cannot read the formula {_quoted(text)}. "
            "Put one operator between every two terms, as in 2*(a2 + 1)."
        ) from None
    _require_shallow(tree.body)
    return _convert(tree.body)


def _require_shallow(root: ast.AST) -> None:
    level = [root]
    for _ in range(MAX_DEPTH + 1):
        children = (child for node in level for child in ast.iter_child_nodes(node))
        level = [child for child in children if isinstance(child, ast.expr)]
    if level:
        raise UserError(_TOO_DEEP)


def _convert(node: ast.expr) -> Formula:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            if value > sys.float_info.max:
                raise UserError("A number in the formula is too large. Keep it below 1e308.")
            return Number(float(value))
        case ast.Name(id=name):
            if name in FUNCTIONS:
                raise UserError(f"{name} is a function. Give it brackets, as in {_usage(name)}.")
            return PI if name == "pi" else Name(name)
        case ast.UnaryOp(op=ast.UAdd()):
            return _convert(node.operand)
        case ast.UnaryOp(op=ast.USub()):
            operand = _convert(node.operand)
            if isinstance(operand, Number):
                return Number(-operand.value)
            return Operation("neg", (operand,))
        case ast.BinOp() if type(node.op) in _OPERATORS:
            return Operation(_OPERATORS[type(node.op)], (_convert(node.left), _convert(node.right)))
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            if name not in FUNCTIONS:
                raise unknown("function", name, FUNCTIONS)
            if len(node.args) != FUNCTIONS[name].nin:
                raise UserError(f"Wrong number of arguments for {name}. Write {_usage(name)}.")
            return Operation(name, tuple(map(_convert, node.args)))
    raise UserError(f"{_quoted(ast.unparse(node))} is not allowed in a formula. {_LANGUAGE}")


def _usage(function: str) -> str:
    return f"{function}({'x' if FUNCTIONS[function].nin == 1 else 'x, y'})"


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
