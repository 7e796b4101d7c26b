"""Turns a step into its printed chain: symbols = numbers = result."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from csmstudio.working.markup import to_plain
from csmstudio.working.numbers import figures, scale_of
from csmstudio.working.steps import Step
from csmstudio.working.terms import OPERATIONS, Term

Line: TypeAlias = "tuple[Node, ...]"


@dataclass(frozen=True)
class Atom:
    markup: str
    is_symbol: bool = False


@dataclass(frozen=True)
class Sign:
    """An operator or a relation. An empty one is a product written side by side."""

    text: str


@dataclass(frozen=True)
class Fraction:
    above: Line
    below: Line


@dataclass(frozen=True)
class Power:
    base: Line
    exponent: Line


@dataclass(frozen=True)
class Root:
    inside: Line


@dataclass(frozen=True)
class Fenced:
    inside: Line
    fences: str = "()"


@dataclass(frozen=True)
class Governing:
    """The side of a cap that governs."""

    inside: Line


Node = Atom | Sign | Fraction | Power | Root | Fenced | Governing
RELATIONS = {"≤": ">", "<": "≥", "≥": "<", ">": "≤"}  # each with its opposite
_CAPS = ("min", "max")
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "−": _SUM, "negative": _SUM, "×": _PRODUCT, "/": _PRODUCT, "^": _POWER, "sqrt": _POWER}
_REPEATABLE = 5e-4  # a substitution gains digits until a calculator repeats its result this closely


class _Rounded(Term):
    """A number as the sheet shows it, and the value that a calculator would be given."""

    __slots__ = ("text",)

    def __init__(self, value: float, digits: int) -> None:
        self.text = figures(value, digits)
        super().__init__(float(self.text.replace("−", "-").replace("×10^{", "e").rstrip("}")))


def _constant(term: Term) -> str:
    return term.text if isinstance(term, _Rounded) else term.symbol or figures(term.value, 6)


def _binding(term: Term) -> int:
    if term.operation or term.symbol:
        return _BINDING.get(term.operation, _ATOM)
    text = _constant(term)
    return _SUM if term.value < 0 else _PRODUCT if "×" in text else _ATOM


def _line(term: Term, mark: bool = False) -> Line:
    """`term` with every bracket that its meaning needs."""

    def part(operand: Term, binding: int) -> Line:
        return _line(operand, mark) if _binding(operand) >= binding else (Fenced(_line(operand, mark)),)

    first, last = (term.operands or (term,))[0], (term.operands or (term,))[-1]
    match term.operation:
        case "":
            return (Atom(_constant(term), is_symbol=bool(term.symbol)),)
        case "+":
            return (*_line(first, mark), Sign("+"), *part(last, _SUM if last.operation in ("+", "−") else _PRODUCT))
        case "−":
            return (*_line(first, mark), Sign("−"), *part(last, _PRODUCT))
        case "×":
            left, right = part(first, _PRODUCT), part(last, _PRODUCT)
            return (*left, Sign("" if _starts_with_letter(right) else "×"), *right)
        case "/":
            return (Fraction(_line(first, mark), _line(last, mark)),)
        case "^":
            return (Power(part(first, _ATOM), _line(last, mark)),)
        case "negative":
            return (Atom("−"), *part(first, _PRODUCT))
        case "sqrt":
            return (Root(_line(first, mark)),)
        case "abs":
            return (Fenced(_line(first, mark), "||"),)
    governing = next((each for each in term.operands if mark and each.value == term.value), None)
    inside: Line = ()
    for operand in term.operands:
        side = _line(operand, mark)
        inside += (Sign(","), Governing(side)) if operand is governing else (Sign(","), *side)
    return (Atom(term.operation), Fenced(inside[1:]))


def _starts_with_letter(line: Line) -> bool:
    first = line[0]
    match first:
        case Power(base=inner) | Fraction(above=inner):
            return _starts_with_letter(inner)
        case Fenced(fences="()"):
            return any(_starts_with_letter((node,)) for node in first.inside)
    return isinstance(first, Atom) and first.is_symbol and first.markup != "π"


def _rebuilt(term: Term, leaf: Callable[[Term], Term | None]) -> Term:
    """`term` recalculated, with the parts that `leaf` answers for replaced."""
    replacement = leaf(term)
    if replacement is not None or not term.operands:
        return term if replacement is None else replacement
    operands = tuple(_rebuilt(operand, leaf) for operand in term.operands)
    with np.errstate(all="ignore"):
        value = OPERATIONS[term.operation](*[operand.value for operand in operands])
    return Term(value, operation=term.operation, operands=operands)


def _contains_cap(term: Term) -> bool:
    return term.operation in _CAPS or any(map(_contains_cap, term.operands))


def _has_one_unit(scaled: Term, term: Term) -> bool:
    """Whether every cap and sum still compares like with like, which the result alone cannot show."""
    pairs = list(zip(scaled.operands, term.operands, strict=True))
    ratios = [part.value / original.value for part, original in pairs if abs(original.value) > 1e-9]
    is_even = term.operation not in (*_CAPS, "+", "−") or all(
        math.isclose(each, ratios[0], rel_tol=1e-4) for each in ratios
    )
    return is_even and all(_has_one_unit(*pair) for pair in pairs)


def _repeatable(attempt: Callable[[int], Term], result: float) -> Term:
    for digits in range(4, 13):
        term = attempt(digits)
        if math.isclose(term.value, result, rel_tol=_REPEATABLE, abs_tol=1e-12):
            break
    return term


def _numbers(term: Term, unit: str) -> list[Line]:
    """The substituted line, then the sides of its caps. Both evaluate to the result in `unit`."""
    result = term.value / scale_of(unit)

    def substituted(digits: int, scaled: bool) -> Term:
        def leaf(part: Term) -> Term | None:
            if not part.symbol or part.symbol == "π":
                return None
            return _Rounded(part.value / (scale_of(part.unit) if scaled else 1), digits)

        return _rebuilt(term, leaf)

    # kN and kNm are printed as they are where the formula allows it, and otherwise in N and mm.
    in_units = substituted(15, True)
    scaled = math.isclose(in_units.value, result, rel_tol=1e-7, abs_tol=1e-12) and _has_one_unit(in_units, term)
    exact = substituted(15, scaled)
    target = result if scaled else term.value
    forms = [_repeatable(lambda digits: substituted(digits, scaled), target)]
    if _contains_cap(term):

        def sides(digits: int) -> Term:
            def leaf(part: Term) -> Term | None:
                is_constant = not part.operands and not isinstance(part, _Rounded)
                return None if _contains_cap(part) or is_constant else _Rounded(part.value, digits)

            return _rebuilt(exact, leaf)

        forms.append(_repeatable(sides, target))
        if _line(forms[0]) == _line(forms[1]):
            del forms[0]
    lines = [_line(form, mark=form is forms[-1]) for form in forms]
    if scaled or scale_of(unit) == 1:
        return lines
    factor = Atom(f"10^{{{-round(math.log10(scale_of(unit)))}}}".replace("-", "−"))
    return [
        (*(line if _binding(form) > _SUM else (Fenced(line),)), Sign("×"), factor)
        for form, line in zip(forms, lines, strict=True)
    ]


def _equalities(symbol: str, term: Term, unit: str, digits: int = 4) -> Line:
    forms: list[Line] = [(Atom(symbol, is_symbol=True),)] if symbol else []
    if term.operands or term.symbol:
        forms.append(_line(term))
    if term.operands:
        forms += _numbers(term, unit)
    result = figures(term.value / scale_of(unit), digits)
    distinct = [form for form in dict.fromkeys(forms) if form != (Atom(result),)]
    return (*tuple(node for form in distinct for node in (*form, Sign("="))), Atom(f"{result} {unit}".rstrip()))


def comparison(inequality: Term) -> Line:
    """Both sides evaluated, joined by the relation that really holds between them."""
    left, right = inequality.operands
    unit = left.unit or right.unit
    sign = inequality.operation if inequality else RELATIONS[inequality.operation]
    apart = (n for n in range(4, 10) if figures(left.value, n) != figures(right.value, n))
    digits = 4 if sign in "≤≥" else next(apart, 4)
    return (*_equalities("", left, unit, digits), Sign(sign), *_equalities("", right, unit, digits))


def equation(step: Step) -> Line:
    return _equalities(step.symbol, step.expression, step.unit) if step.symbol else comparison(step.expression)


def step_lines(step: Step) -> list[Line]:
    """What chose the formula, then the formula."""
    return [*((Atom("for "), *comparison(condition)) for condition in step.conditions), equation(step)]


def plain(line: Line) -> str:
    """The line as one row of text, the way it would be keyed into a calculator."""
    return "".join(map(_plain_node, line))


def _plain_node(node: Node) -> str:
    match node:
        case Atom():
            return to_plain(node.markup)
        case Sign():
            return {"": " ", ",": ", "}.get(node.text, f" {node.text} ")
        case Fraction():
            return f"(({plain(node.above)})/({plain(node.below)}))"
        case Power():
            return f"{plain(node.base)}^({plain(node.exponent)})"
        case Root():
            return f"√({plain(node.inside)})"
        case Fenced():
            return f"{'abs' if node.fences == '||' else ''}({plain(node.inside)})"
        case Governing():
            return plain(node.inside)
