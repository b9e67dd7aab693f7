"""Fold constants and collect like terms, by way of a sum of products of powers.

The result agrees with the original, up to rounding, wherever the original is defined. SymPy works
over the complex numbers and takes milliseconds a formula, and tidying tries thousands of them.
"""

import math
from collections.abc import Collection, Iterable
from functools import reduce

from quadlearn.formulas.constants import as_factors, without_noise
from quadlearn.formulas.tree import Formula, Name, Number, Operation, apply

Product = tuple[tuple[Formula, float], ...]  # (base, exponent), sorted; () is the number 1
Sum = dict[Product, float]  # each product with its coefficient


def simplify(formula: Formula, positive: Collection[str] = ()) -> Formula:
    """An equal formula in a standard form. `positive` names features that are always above 0."""
    try:
        return _write_sum(_Expander(positive).expand(formula))
    except (ArithmeticError, ValueError):  # a constant part overflows or is undefined
        return formula


def rescalings(formula: Formula, positive: Collection[str] = ()) -> list[Formula]:
    """Forms that set one coefficient or exponent to 1, and are likely to order rows the same."""
    try:
        terms = _Expander(positive).expand(formula)
        terms.pop((), None)
        scaled = [_scale(terms, 1 / abs(c)) for c in sorted(terms.values(), key=abs, reverse=True)]
        results = [_write_sum(option) for option in scaled]
    except (ArithmeticError, ValueError):
        return []
    if len(terms) == 1:
        ((product, coefficient),) = terms.items()
        sign = math.copysign(1, coefficient)  # for positive f, -f rises with 1/f
        exponents = {abs(exponent) for _, exponent in product}
        nearest_first = sorted(exponents, key=lambda exponent: abs(math.log(exponent)))
        results += [apply("^", _write_term(1, product), sign / e) for e in nearest_first]
    return results


class _Expander:
    def __init__(self, positive: Collection[str]) -> None:
        self.positive = positive

    def expand(self, formula: Formula) -> Sum:
        if isinstance(formula, Number):
            return _constant(formula.value)
        if not isinstance(formula, Operation):
            return _atom(formula)
        arguments = [self.expand(argument) for argument in formula.arguments]
        if all(map(_is_constant, arguments)):
            folded = apply(formula.operator, *(argument.get((), 0) for argument in arguments))
            return _constant(float(folded.evaluate({})[0]))
        first, last = arguments[0], arguments[-1]
        match formula.operator:
            case "+":
                return _add([first, last])
            case "-":
                return _add([first, _scale(last, -1)])
            case "neg":
                return _scale(first, -1)
            case "*":
                return self.multiply(first, last)
            case "/":
                return self.multiply(first, self.power(last, -1))
            case "sqrt":
                return self.power(first, 0.5)
            case "^" if _is_constant(last):
                return self.power(first, last.get((), 0))
            case "exp":
                return self.exp(first)
            case "log":
                return self.log(first)
        return _atom(apply(formula.operator, *map(_write_sum, arguments)))

    def multiply(self, left: Sum, right: Sum) -> Sum:
        for factor, other in ((left, right), (right, left)):
            if _is_constant(factor):
                return _scale(other, factor.get((), 0))
        (a, first), (b, second) = _as_term(left), _as_term(right)
        return self.term(a * b, first + second)

    def power(self, base: Sum, exponent: float) -> Sum:
        if _is_constant(base):
            return _constant(math.pow(base.get((), 0), exponent))
        coefficient, factors = _as_term(base)
        if exponent != round(exponent):
            # A root splits only over what cannot be negative: sqrt(x^2) is not x.
            signed = tuple(factor for factor in factors if not self.is_positive(*factor))
            factors = tuple(factor for factor in factors if factor not in signed)
            if signed or coefficient < 0:
                factors += ((_write_sum({signed: math.copysign(1, coefficient)}), 1),)
            coefficient = abs(coefficient)
        return self.term(math.pow(coefficient, exponent), [(b, e * exponent) for b, e in factors])

    def exp(self, argument: Sum) -> Sum:
        result, rest = _constant(math.exp(argument.get((), 0))), {}
        for product, coefficient in argument.items():
            match product:
                case ((Operation("log", (inner,)), 1),):
                    result = self.multiply(result, self.power(self.expand(inner), coefficient))
                case (_, *_):
                    rest[product] = coefficient
        if not result:
            raise OverflowError
        return self.multiply(result, _atom(apply("exp", _write_sum(rest)))) if rest else result

    def log(self, argument: Sum) -> Sum:
        coefficient, product = _as_term(argument)
        match product:
            case ((Operation("exp", (inner,)), 1),) if coefficient > 0:
                rest = self.expand(inner)
            case ((base, exponent),) if coefficient > 0 and self.is_positive(base, exponent):
                rest = _scale(_atom(apply("log", base)), exponent)
            case _:
                rest = _atom(apply("log", _write_sum({product: math.copysign(1, coefficient)})))
        return _add([rest, _constant(math.log(abs(coefficient)))])

    def term(self, coefficient: float, factors: Iterable[tuple[Formula, float]]) -> Sum:
        """One product, with equal bases merged and all its exponentials in one."""
        exponents: dict[Formula, float] = {}
        growth = []
        for base, exponent in factors:
            if isinstance(base, Operation) and base.operator == "exp":
                growth.append(_scale(self.expand(base.arguments[0]), exponent))
            else:
                exponents[base] = without_noise(exponents.get(base, 0) + exponent)
        if total := _add(growth):
            exponents[apply("exp", _write_sum(total))] = 1
        product = sorted(((b, e) for b, e in exponents.items() if e), key=lambda f: str(f[0]))
        return _scale({tuple(product): 1}, coefficient)

    def is_positive(self, base: Formula, exponent: float) -> bool:
        """Whether `base` cannot be negative where base^exponent is defined."""
        return (
            exponent != round(exponent)
            or (isinstance(base, Name) and base.name in self.positive)
            or (isinstance(base, Operation) and base.operator in ("exp", "abs"))
        )


def _atom(formula: Formula) -> Sum:
    return {((formula, 1),): 1}


def _constant(value: float) -> Sum:
    return _scale({(): 1}, value)


def _is_constant(terms: Sum) -> bool:
    return not any(terms)


def _scale(terms: Sum, factor: float) -> Sum:
    scaled = {product: factor * coefficient for product, coefficient in terms.items() if factor}
    if not all(0 < abs(coefficient) < math.inf for coefficient in scaled.values()):
        raise OverflowError
    return scaled


def _add(sums: Iterable[Sum]) -> Sum:
    total: Sum = {}
    for terms in sums:
        for product, coefficient in terms.items():
            total[product] = total.get(product, 0) + coefficient
    return {product: coefficient for product, coefficient in total.items() if coefficient}


def _as_term(terms: Sum) -> tuple[float, Product]:
    """A sum as a single term. Its leading coefficient moves out, to merge with other constants."""
    if len(terms) == 1:
        ((product, coefficient),) = terms.items()
        return coefficient, product
    lead = abs(terms[min(filter(None, terms), key=_spelling)])
    return lead, ((_write_sum(_scale(terms, 1 / lead)), 1),)


def _spelling(product: Product) -> list[tuple[str, float]]:
    return [(str(base), exponent) for base, exponent in product]


def _write_sum(terms: Sum) -> Formula:
    if not terms:
        return Number(0.0)
    first, *others = sorted(terms, key=lambda p: (terms[p] < 0, not p, _spelling(p)))
    total = _write_term(terms[first], first)
    for product in others:
        sign = "+" if terms[product] > 0 else "-"
        total = apply(sign, total, _write_term(abs(terms[product]), product))
    return total


def _write_term(coefficient: float, product: Product) -> Formula:
    over, under = as_factors(abs(coefficient))
    above = [*over, *(_write_power(b, e) for b, e in product if e > 0)] or [Number(1.0)]
    below = [*under, *(_write_power(b, -e) for b, e in product if e < 0)]
    if coefficient < 0:
        first = above[0]
        above[0] = Number(-first.value) if isinstance(first, Number) else apply("neg", first)
    return apply("/", _chain(above), _chain(below)) if below else _chain(above)


def _write_power(base: Formula, exponent: float) -> Formula:
    if exponent == 1:
        return base
    return apply("sqrt", base) if exponent == 0.5 else apply("^", base, exponent)


def _chain(factors: list[Formula]) -> Formula:
    return reduce(lambda left, right: apply("*", left, right), factors)
