"""Text to Formula. Python's grammar gives the tree, and only a whitelist of its nodes is read.

Nothing is ever executed.
"""

import ast
import re
import sys
from functools import reduce
from itertools import pairwise

from quadlearn.errors import UserError, shortened, unknown
from quadlearn.formulas.groups import GROUP_NAME, as_group
from quadlearn.formulas.operations import EXACT_LIMIT, FUNCTIONS, usage
from quadlearn.formulas.tree import PI, Formula, Name, Number, Operation, Text

MAX_LENGTH = 4000
MAX_DEPTH = 100

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_COMPARISONS = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_TEXT = re.compile(r"""('[^'\0]*'|"[^"\0]*")""")
_FOREIGN_CHARACTER = re.compile(r"[^A-Za-z0-9_.,+\-*/^()\[\]<>=! ]|(?<![<>=!])=(?!=)|!(?!=)")
_INSTEAD = {
    "%": "Write a remainder as mod(x, 4).",
    "=": "Write == for equality, and <= or >= with the sign first.",
    "≡": "Write x ≡ y (mod m) as mod(x - y,m) == 0.",
    "&": "Write `and`.",
    "|": "Write `or`, abs(x), or mod(h, 3) == 0 for divisibility.",
    **dict.fromkeys("'\"", "Close the quotes."),
    "!": "Write `not`, or != for inequality.",
}
# Caught here because Python would read 0x10 and 2j as numbers, and warn about 2or.
_NUMBER_THEN_LETTER = re.compile(r"(?<![\w.])(?>(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)[A-Za-z_]\w*")
_LANGUAGE = f"Use names, numbers, pi, + - * / ^, comparisons, and, or, not, {', '.join(FUNCTIONS)}."
_TOO_DEEP = f"The formula nests more than {MAX_DEPTH} operations deep. Simplify it."


def parse(text: str) -> Formula:
    """Read a formula such as `sqrt(D)*S_chi/(2*R)`.

    A word before a bracket is a function, and any other but `pi` is a quantity. So a user's
    `quartic` and our `quartic(a,p)` can stand side by side.
    """
    if len(text) > MAX_LENGTH:
        raise UserError(
            f"The formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}. "
            "Shorten it."
        )
    pieces = _TEXT.split(text.strip())  # every second one is quoted, and stays as it is
    pieces[::2] = [re.sub(r"\s+", " ", piece) for piece in pieces[::2]]
    text, code = "".join(pieces), " ".join(pieces[::2])
    pieces[::2] = [piece.replace("^", "**") for piece in pieces[::2]]
    pieces[1::2] = [repr(piece[1:-1]) for piece in pieces[1::2]]  # a backslash escapes nothing
    if not text:
        raise UserError("The formula is empty. Write one such as sqrt(D)*S_chi/(2*R).")
    if re.match(r"if .* then ", code):
        raise UserError("A formula has no `if`. Write `if A then B` as B, with --where A.")
    if foreign := _FOREIGN_CHARACTER.search(code):
        fix = _INSTEAD.get(foreign[0], _LANGUAGE)
        raise UserError(f"{foreign[0]!r} cannot appear in a formula. {fix}")
    if glued := _NUMBER_THEN_LETTER.search(code):
        raise UserError(f"{glued[0]!r} is neither a number nor a name. Write products as in 2*R.")
    if code.count("(") != code.count(")"):
        raise UserError(f"The brackets in {_quoted(text)} do not match. Close each one.")
    try:
        tree = ast.parse("".join(pieces), mode="eval")
    except (RecursionError, MemoryError):
        raise UserError(_TOO_DEEP) from None
    except (SyntaxError, UnicodeError) as error:
        if "too many nested" in str(error):
            raise UserError(_TOO_DEEP) from None
        raise UserError(
            f"Cannot read the formula {_quoted(text)}. "
            "Put one operator between every two terms, as in 2*(a2 + 1), and _ inside a name."
        ) from None
    _require_shallow(tree.body)
    formula = _convert(tree.body)
    if any(len(path) > MAX_DEPTH for path, _ in formula.parts()):  # chains of `and` nest too
        raise UserError(_TOO_DEEP)
    return formula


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
            return Number(float(value) if value < EXACT_LIMIT else value)
        case ast.Constant(value=str()) | ast.List():
            raise UserError(
                f"{ast.unparse(node)} cannot appear here. Text and lists go beside == or !=, "
                "as in class_group == [2, 2]."
            )
        case ast.Name(id=name):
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
        case ast.UnaryOp(op=ast.Not()):
            return Operation("not", (_convert(node.operand),))
        case ast.BoolOp():
            sign = "and" if isinstance(node.op, ast.And) else "or"
            return _chain(sign, [*map(_convert, node.values)])
        case ast.Compare() if all(type(sign) in _COMPARISONS for sign in node.ops):
            signs = (_COMPARISONS[type(sign)] for sign in node.ops)
            sides = pairwise([node.left, *node.comparators])
            return _chain("and", [*map(_comparison, signs, sides)])
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            arguments = [*map(_convert, node.args)]
            if name not in FUNCTIONS:
                raise unknown("function", name, FUNCTIONS)
            if name in ("min", "max") and len(arguments) > 1:
                return _chain(name, arguments)
            if len(arguments) != FUNCTIONS[name]:
                raise UserError(f"Wrong number of arguments for {name}. Write {usage(name)}.")
            return Operation(name, tuple(arguments))
    raise UserError(f"{_quoted(ast.unparse(node))} is not allowed in a formula. {_LANGUAGE}")


def _chain(sign: str, terms: list[Formula]) -> Formula:
    if len(terms) > MAX_DEPTH:
        raise UserError(_TOO_DEEP)
    return reduce(lambda left, right: Operation(sign, (left, right)), terms)


def _comparison(sign: str, sides: tuple[ast.expr, ast.expr]) -> Formula:
    terms = [*map(_text_or_formula if sign in ("==", "!=") else _convert, sides)]
    if any(isinstance(term, Name) and GROUP_NAME.fullmatch(term.name) for term in terms):
        terms = [Text(as_group(t.text) or "") if isinstance(t, Text) else t for t in terms]
    return Operation(sign, tuple(terms))


def _text_or_formula(node: ast.expr) -> Formula:
    """A list of numbers stands for its text, which is how a class group is written."""
    match node:
        case ast.Constant(value=str() as text):
            return Text(text)
        case ast.List() if re.fullmatch(r"\[[\d, ]*\]", ast.unparse(node)):
            return Text(ast.unparse(node))
    return _convert(node)


def _quoted(text: str) -> str:
    return repr(shortened(text, 60))
