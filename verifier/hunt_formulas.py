"""Formulas of linear arithmetic over non-negative variables.

These functions normalize what they build, and preserve logical equivalence. So equal formulas are
always equivalent, and two ways to write one formula are usually equal.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple


class Formula(NamedTuple):
    """For "and" and "or", the operands are formulas. For ">" and ">=", they are the pairs
    (variable, coefficient) of a sum that is compared with 0."""

    operator: str
    operands: frozenset[Any]


TRUE = Formula("and", frozenset())
FALSE = Formula("or", frozenset())


def create_inequality(operator: str, terms: Mapping[str, Fraction] | Mapping[str, int]) -> Formula:
    """Returns sum(`terms`) > 0 or >= 0 with coprime integer coefficients, or TRUE or FALSE."""
    if operator == ">" and all(c <= 0 for c in terms.values()):
        return FALSE
    if operator == ">=" and all(c >= 0 for c in terms.values()):
        return TRUE
    scale = lcm(*(c.denominator for c in terms.values()))
    integers = {x: c.numerator * (scale // c.denominator) for x, c in terms.items() if c}
    divisor = gcd(*integers.values())
    return Formula(operator, frozenset((x, c // divisor) for x, c in integers.items()))


def join_formulas(operator: str, formulas: Iterable[Formula]) -> Formula:
    """Returns the flattened conjunction ("and") or disjunction ("or") of `formulas`."""
    operands: set[Formula] = set()
    for formula in formulas:
        operands.update(formula.operands if formula.operator == operator else [formula])
    absorbing = FALSE if operator == "and" else TRUE
    if absorbing in operands:
        return absorbing
    return operands.pop() if len(operands) == 1 else Formula(operator, frozenset(operands))


def negate_formula(formula: Formula) -> Formula:
    dual = {"and": "or", "or": "and", ">": ">=", ">=": ">"}[formula.operator]
    if formula.operator in ("and", "or"):
        return join_formulas(dual, map(negate_formula, formula.operands))
    return create_inequality(dual, {x: -c for x, c in formula.operands})


def implies_formula(premise: Formula, conclusion: Formula) -> bool:
    """A sufficient test: `premise` is false, or has every conjunct of `conclusion`."""

    def get_conjuncts(formula: Formula) -> frozenset[Formula]:
        return formula.operands if formula.operator == "and" else frozenset([formula])

    return premise == FALSE or get_conjuncts(conclusion) <= get_conjuncts(premise)


def is_exhaustive(cases: list[tuple[Formula, ...]]) -> bool:
    """A sufficient test that every assignment satisfies all formulas of some case: a case has no
    formula, or for some F the cases that start with F and with its negation are each exhaustive."""

    def get_tails(head: Formula) -> list[tuple[Formula, ...]]:
        return [case[1:] for case in cases if case[0] == head]

    return () in cases or any(
        is_exhaustive(get_tails(head)) and is_exhaustive(get_tails(negate_formula(head)))
        for head in {case[0] for case in cases}
    )
