"""Checks a refutation: a proof of unsatisfiability by resolution and Farkas lemmas.

Each line is a keyword and some integers. These lines define the next formula, numbered from 0:

  > U C U C ...     the sum of the variables U, times the coefficients C, is above 0
  >= U C U C ...    that sum is at least 0
  and F F ...       all the formulas F hold
  or F F ...        at least one of them holds

U is an index into the header's "unknowns". The following lines are steps, also numbered from 0.
Each derives a clause: a disjunction of formulas and their negations.

  given F           F, which is an axiom of a counterexample or an assumption of the case
  unfair F L L ...  F, which says that it is unfair to give the items to the leaves L
  conjunct F P      if the conjunction F holds, so does its operand at index P
  disjuncts F       if the disjunction F holds, so does one of its operands
  farkas F M ...    one of the inequalities F fails, as their sum with the multipliers M shows
  resolve S S ...   the clause of the last step S, resolved with the others from right to left

Before any step, `case F` adds the assumption F. The last clause must be empty.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from hunt_formulas import Formula, create_inequality, implies_formula, join_formulas
from strict_json import require


class Definition(NamedTuple):
    """A line that defines a formula, and that formula in normalized form."""

    operator: str
    operands: list[int]
    formula: Formula
    literal: int  # represents the formula in clauses; -literal represents its negation


class RefutationChecker:
    """Invariant: every derived clause holds in each counterexample that satisfies `case`. Each
    derive_ method checks the arguments of one step, and returns the literals of its clause."""

    def __init__(
        self,
        variables: list[str],
        axioms: Formula,
        encode_unfairness: Callable[[list[int]], Formula],
    ) -> None:
        require(len(set(variables)) == len(variables), 'a name occurs twice in "unknowns"')
        self.variables = dict(enumerate(variables))
        self.axioms, self.encode_unfairness = axioms, encode_unfairness
        self.case: list[Formula] = []
        self.definitions: dict[int, Definition] = {}
        self.clauses: dict[int, tuple[int, ...]] = {}
        self.literals: dict[object, int] = {}
        self.allocation_count = 0

    def check_lines(self, lines: Iterable[str]) -> None:
        rules = {
            "given": self.derive_given,
            "unfair": self.derive_unfair,
            "conjunct": self.derive_conjunct,
            "disjuncts": self.derive_disjuncts,
            "farkas": self.derive_farkas,
            "resolve": self.derive_resolvent,
        }
        for line_number, line in enumerate(lines, start=2):  # the header is line 1
            try:
                keyword, *tokens = line.split()
                arguments = list(map(int, tokens))
                if keyword in (">", ">=", "and", "or"):
                    self.definitions[len(self.definitions)] = self.read_formula(keyword, arguments)
                elif keyword == "case":
                    self.add_assumption(arguments)
                else:
                    self.clauses[len(self.clauses)] = tuple(rules[keyword](arguments))
            except KeyError as error:
                raise ValueError(f"line {line_number}: {error} is not defined") from error
            except ValueError as error:
                raise ValueError(f"line {line_number}: {error}") from error
        last_clause = self.clauses.get(len(self.clauses) - 1)
        require(last_clause == (), "no contradiction: the last step must derive the empty clause")

    def read_formula(self, operator: str, operands: list[int]) -> Definition:
        if operator in ("and", "or"):
            formula = join_formulas(operator, (self.definitions[i].formula for i in operands))
            return Definition(
                operator, operands, formula, self.intern_literal((operator, *operands))
            )
        terms = {self.variables[u]: c for u, c in zip(operands[::2], operands[1::2])}
        require(2 * len(terms) == len(operands), "each variable needs exactly one coefficient")
        sign = -1 if operator == ">" else 1  # f > 0 is the negation of -f >= 0
        literal = sign * self.intern_literal(frozenset((u, sign * c) for u, c in terms.items()))
        return Definition(operator, operands, create_inequality(operator, terms), literal)

    def intern_literal(self, key: object) -> int:
        """Returns the positive literal of `key`, and allocates it on first use."""
        return self.literals.setdefault(key, len(self.literals) + 1)

    def add_assumption(self, arguments: list[int]) -> None:
        [index] = arguments
        require(not self.clauses, '"case" must precede all steps')
        self.case.append(self.definitions[index].formula)
        self.axioms = join_formulas("and", [self.axioms, self.case[-1]])

    def derive_given(self, arguments: list[int]) -> Iterable[int]:
        [index] = arguments
        definition = self.definitions[index]
        if not implies_formula(self.axioms, definition.formula):
            raise ValueError(f"a counterexample need not satisfy formula {index}")
        return [definition.literal]

    def derive_unfair(self, arguments: list[int]) -> Iterable[int]:
        index, *owners = arguments
        definition = self.definitions[index]
        if not implies_formula(self.encode_unfairness(owners), definition.formula):
            raise ValueError(f"formula {index} does not follow from the unfairness of {owners}")
        self.allocation_count += 1
        return [definition.literal]

    def derive_conjunct(self, arguments: list[int]) -> Iterable[int]:
        index, operand_index = arguments
        operator, operands, _, literal = self.definitions[index]
        if not (operator == "and" and 0 <= operand_index < len(operands)):
            raise ValueError(f"formula {index} has no such conjunct: {operand_index}")
        return {-literal, self.definitions[operands[operand_index]].literal}

    def derive_disjuncts(self, arguments: list[int]) -> Iterable[int]:
        [index] = arguments
        operator, operands, _, literal = self.definitions[index]
        require(operator == "or", f"formula {index} is not a disjunction")
        return {-literal, *(self.definitions[i].literal for i in operands)}

    def derive_farkas(self, arguments: list[int]) -> Iterable[int]:
        """If all the inequalities hold and one is strict, their weighted sum is positive. That is
        impossible if the sum has no positive coefficient, since no variable is negative."""
        rows = [self.definitions[index] for index in arguments[::2]]
        require(2 * len(rows) == len(arguments), "each inequality needs one multiplier")
        total = [0] * len(self.variables)
        for row, multiplier in zip(rows, arguments[1::2]):
            require(row.operator in (">", ">="), '"farkas" takes only inequalities')
            if multiplier <= 0:
                raise ValueError(f"the multiplier {multiplier} is not positive")
            for u, c in zip(row.operands[::2], row.operands[1::2]):
                total[u] += multiplier * c
        require(any(row.operator == ">" for row in rows), "no inequality is strict")
        require(all(c <= 0 for c in total), "the weighted sum can be above 0")
        return {-row.literal for row in rows}

    def derive_resolvent(self, arguments: list[int]) -> Iterable[int]:
        """From "p or A" and "not p or B" follows "A or B". Skips a premise without a pivot p."""
        *earlier, last = arguments
        clause = set(self.clauses[last])
        for index in reversed(earlier):
            premise = self.clauses[index]
            for pivot in premise:
                if -pivot in clause:
                    clause.remove(-pivot)
                    clause.update(literal for literal in premise if literal != pivot)
                    break
        return clause
