"""Statements as a script for PARI/GP, which tests them with none of quadlearn's arithmetic."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from quadlearn.arithmetic.discriminants import sign_of
from quadlearn.formulas import Formula
from quadlearn.formulas.operations import COMPARISONS, DISCRETE, OF_INTEGERS
from quadlearn.quadratic.catalogue import FieldCatalogue
from quadlearn.quadratic.quantities.built_in import RESERVED, YIELDING

# In GP, with @ for the field's discriminant. The functions that are not PARI's are in pari.gp.
_QUANTITIES = {
    r"D": "@",
    r"d": "core(@)",
    r"h": "class_number(@)",
    r"R": "regulator(@)",
    r"norm": "norm(unit(@))",
    r"n_d": "#ramified(@)",
    r"p(\d)": r"ramified_prime(@, \1)",
    r"p_max": "vecmax(ramified(@))",
    r"a(\d+)": r"coefficient(@, \1)",
    r"L1": "l_value(@)",
    r"S_zeta": "zeta_sum(@)",
    r"S_chi": "character_sum(@)",
    r"class_group": "Str(class_group(@))",
    r"rank(\d+)": r"group_rank(class_group(@), \1)",
    r"h_narrow": "vecprod(narrow_group(@))",
    r"rank4_narrow": "group_rank(narrow_group(@), 4)",
    r"period": "#cycle(@)",
    r"hirzebruch_sum": "hirzebruch_sum(@)",
    r"cf(\d+)_turned": r"turning_step(@, \1)",
    r"cf(\d+)_norm(\d)": r"least_norm(@, \1, \2)",
    r"unit_t_mod(\d+)": r"(trace(unit(@)) % \1)",
    r"unit_u_mod(\d+)": r"(imag(unit(@)) % \1)",
    r"unit_u_modD": "(imag(unit(@)) % @)",
    r"padic_R_mod(\d+)": r"padic_regulator(@, \1)",
    r"zeta(\d)_mod(\d+)": r"(zeta_value(@, \1) % \2)",
    r"h_minus(\d+)": r"class_number(quaddisc(-\1*@))",
    r"h_minus(\d+)_from(\d+)": r"estimated_twist(@, \1, \2)",
}
_SUFFIXES = {
    r"_minus(\d+)": r"twist(@, -\1)",
    r"_plus(\d+)": r"twist(@, \1)",
    r"_of_p(\d)": r"field_of(ramified_prime(@, \1))",
    r"_of_p_max": "field_of(vecmax(ramified(@)))",
}
# Any other is an infix operator or a function that GP spells as we do.
_OPERATIONS = {
    "neg": "(-{})",
    "not": "(!{})",
    "and": "({} && {})",
    "or": "({} || {})",
    "/": "quotient({}, {})",
    "^": "raised({}, {})",
    "mod": "modulo({}, {})",
    "sqrt": "square_root({})",
    "log": "logarithm({})",
    "sin": "settled(sin({}))",
    "cos": "settled(cos({}))",
    "floor": "floor(settled({}))",
    "valuation": "order_at({}, {})",
    "isfinite": "(abs({}) < oo)",
    "gauss_a": "two_squares({})[1]",
    "gauss_b": "two_squares({})[2]",
}
_ROUNDED = ("R", "L1", "S_zeta", "S_chi")
_FRACTIONAL = ("/", "^", "sqrt", "exp", "log", "sin", "cos")
_PARTIAL = ("/", "^", "sqrt", "log", "valuation")

_SCRIPT = r"""\\ Statements on {kind} quadratic fields, for PARI/GP. Run: gp -q {file}
\\ The exit status is 1 if one fails, or if none was tested.
\\ A field that lacks a quantity is skipped.

first = {first};
limit = {limit}; \\ every field with first <= |D| <= limit is tested, the smallest first,
minutes = 2; \\ until this time is up

default(recover, 0); \\ an error ends the script with status 1
default(debugmem, 0);
default(parisizemax, 2^30);
default(realprecision, 38);

statements = List();
{statements}

{definitions}

print("Testing the {kind} quadratic fields with ", first, " <= |D| <= ", limit, ":");
quit(!all_hold(statements, {sign}));
"""
FILE_NAME = "conjectures.gp"


class Code(NamedTuple):
    """An expression in D that needs no brackets around it."""

    text: str
    is_whole: bool = True
    is_total: bool = True  # whether every field gives it a value


class Translation:
    """Folds a formula in built-in quantities into GP."""

    def __init__(self, catalogue: FieldCatalogue) -> None:
        self._catalogue = catalogue

    def number(self, value: float) -> Code:
        exact = "Pi" if abs(value) == math.pi else str(Fraction(str(abs(value))))
        text = f"-{exact}" if value < 0 else exact
        return Code(text if text.isalnum() else f"({text})", exact.isdecimal())

    def name(self, name: str) -> Code:
        (root, suffixes), field = self._catalogue.route(name), "D"
        for suffix in suffixes:
            field = _spelling(suffix, _SUFFIXES, field)
        return Code(_spelling(root, _QUANTITIES, field), root not in _ROUNDED, not suffixes)

    def text(self, text: str) -> Code:
        return Code(_string(text))

    def operation(self, sign: str, arguments: Sequence[Code]) -> Code:
        texts, are_whole = [a.text for a in arguments], all(a.is_whole for a in arguments)
        by_constant = texts[-1].isdecimal() and texts[-1] != "0"
        is_total = sign not in _PARTIAL and all(each.is_total for each in arguments)
        if sign in OF_INTEGERS and not are_whole:
            texts, is_total = [f"whole({text})" for text in texts], False
        if sign in ("mod", "^") and are_whole and by_constant:
            text = f"({texts[0]} {'%' if sign == 'mod' else sign} {texts[1]})"
            return Code(text, True, arguments[0].is_total)
        if sign in COMPARISONS and not are_whole:
            text = f"(difference({texts[0]}, {texts[1]}) {sign} 0)"
        elif sign in ("and", "or") and not arguments[0].is_total:
            text = f"{'both' if sign == 'and' else 'either'}(() -> {texts[0]}, () -> {texts[1]})"
        elif sign in _OPERATIONS:
            text = _OPERATIONS[sign].format(*texts)
        elif sign.isidentifier():
            text = f"{sign}({', '.join(texts)})"
        else:
            text = f"({texts[0]} {sign} {texts[1]})"
        is_whole = sign in DISCRETE or (are_whole and sign not in _FRACTIONAL)
        return Code(text, is_whole, is_total and sign != "mod")


def script(
    catalogue: FieldCatalogue,
    statements: Sequence[tuple[str, Formula | None, Formula]],
    first: int,
    up_to: int,
) -> str:
    """Each statement is a label, the condition on the fields if any, and the claim."""
    lines, calls = [], ["all_hold()"]
    for label, where, claim in statements:
        names = dict.fromkeys([*(where.names if where else ()), *claim.names])
        lines.append("\n\\\\ " + _string(f"if {where} then {claim}" if where else str(claim)))
        roots = (catalogue.route(name)[0] for name in names)
        if own := [each for each in roots if catalogue.find(each) not in (*RESERVED, *YIELDING)]:
            words = _string(f"{label}: not tested, as PARI does not have your {', '.join(own)}")
            lines += [f"\\\\ {words}", f"print({words});"]
            continue
        catalogue.require(names)
        codes = [each.fold(Translation(catalogue)).text if each else "1" for each in (where, claim)]
        lines.append(f"listput(statements, [{_string(label)}, D -> {codes[0]}, D -> {codes[1]}]);")
        calls += codes
    return _SCRIPT.format(
        kind=catalogue.kind,
        sign=sign_of(catalogue.kind),
        file=FILE_NAME,
        first=int(first),
        limit=int(up_to),
        statements="\n".join(lines),
        definitions="\n\n".join(definitions(" ".join(calls))),
    )


def definitions(code: str) -> list[str]:
    """The paragraphs of pari.gp that the code calls, directly or not."""
    paragraphs = Path(__file__).with_suffix(".gp").read_text(encoding="utf-8").strip().split("\n\n")
    library = {found[1]: p for p in paragraphs if (found := re.search(r"^(\w+)\(", p, re.M))}
    needed, waiting = set[str](), [code]
    while waiting:
        called = library.keys() & set(re.findall(r"(\w+)\(", waiting.pop())) - needed
        needed |= called
        waiting += [library[name] for name in called]
    return [library[name] for name in library if name in needed]


def _spelling(name: str, spellings: dict[str, str], field: str) -> str:
    matches = ((re.fullmatch(pattern, name), code) for pattern, code in spellings.items())
    return next(found.expand(code) for found, code in matches if found).replace("@", field)


def _string(text: str) -> str:
    """On one line, and closed by its own quote whatever the text holds."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable) + '"'
