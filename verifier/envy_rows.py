"""Linear rows that a comparison implies, for the "prices" rule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

from claims import Claim
from comparisons import Inequality, NodeTerm, get_owners, get_value_row, list_views
from instances import Node
from sizes import clear_denominators
from strict_json import read_fraction, require
from subproblems import Subproblem

SignedTerms = list[tuple[Fraction, NodeTerm]]  # each term's coefficient in left - alpha * right


class Row(NamedTuple):
    """A linear expression, times Instance.scale, that is at least 0 in every solution of the
    subproblem: (`constant` + `value_terms` + `count_terms`) / `divisor`."""

    constant: int
    value_terms: Sequence[tuple[Node, int]] = ()  # a node, and the coefficient of its value
    count_terms: Sequence[tuple[Node, Sequence[int]]] = ()  # coefficients of its counts, by kind
    divisor: int = 1


class EnvyRows:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.instance = claim, claim.instance
        # Caches. The terms are those of the weakest inequality, and those of them that need a cap.
        self.terms: dict[tuple[object, ...], tuple[SignedTerms, list[NodeTerm]]] = {}
        self.rows: dict[tuple[object, ...], Row] = {}

    def get_comparison(self, j_name: Any, k_name: Any, name: Any) -> list[Inequality]:
        nodes = self.instance.node_by_name
        return self.claim.get_comparison(nodes[j_name], nodes[k_name], name)

    def get_signed_terms(self, sides: Inequality) -> SignedTerms:
        """Returns each term with its coefficient in left - alpha * right, the right side first."""
        alpha = Fraction(self.claim.alpha)
        return [(-alpha * t.factor, t) for t in sides[1]] + [(t.factor, t) for t in sides[0]]

    def find_weakest(self, comparison: list[Inequality]) -> Inequality:
        """Returns the first inequality whose left - alpha * right is at least that of every other.
        A term is its goods' total, its selected goods' total, or their difference. These totals
        are never negative, so it suffices to compare their coefficients."""

        def is_at_least(first: SignedTerms, second: SignedTerms) -> bool:
            difference: dict[object, Fraction] = defaultdict(Fraction)
            for c, t in first + [(-c, t) for c, t in second]:
                goods = (t.holder, t.excluded, t.estimate)
                difference[goods] += c if t.drops_selected else 0
                if t.selected_count:
                    selection = (goods, t.selects_highest, t.selected_count)
                    difference[selection] += -c if t.drops_selected else c
            return min(difference.values(), default=0) >= 0

        alternatives = [self.get_signed_terms(sides) for sides in comparison]
        for sides, candidate in zip(comparison, alternatives):
            if all(other is candidate or is_at_least(candidate, other) for other in alternatives):
                return sides
        raise ValueError('an "envy" row requires one inequality that the others imply')

    def read_row(self, problem: Subproblem, j: Any, k: Any, name: Any, *cap_docs: Any) -> Row:
        """["envy", price, j, k, notion, cap...] bounds left - alpha * right of the weakest inequality
        from above. Selected goods that lower it count as 0. Those that raise it need a cap:

            the value of c selected goods <= c * cap + the sum of max(0, v - cap) over all goods,

        for any cap >= 0. If one lowest good is selected, and the holder must have a good of value at
        most the cap, then the cap alone is a bound, without the sum.

        Caps are in the order of the terms, the right side first, and the last repeats."""
        key = (j, k, name)
        if key not in self.terms:
            sides = self.find_weakest(self.get_comparison(j, k, name))
            capped = [t for t in sides[1] if t.selected_count and t.drops_selected]
            capped += [t for t in sides[0] if t.selected_count and not t.drops_selected]
            self.terms[key] = self.get_signed_terms(sides), capped
        signed, capped = self.terms[key]
        require(cap_docs or not capped, 'an "envy" row of this notion requires a cap')
        caps = []
        for index, term in enumerate(capped):
            cap = self.read_cap(term, cap_docs[min(index, len(cap_docs) - 1)])
            is_lowest = not term.selects_highest and term.selected_count == 1
            is_within_cap = is_lowest and any(
                count and value <= cap
                for values, low, _ in list_views(problem, term, True)
                for value, count in zip(values, low)
            )
            caps.append((cap, is_within_cap))
        row_key = (*key, *caps)
        if row_key not in self.rows:
            self.rows[row_key] = self.create_row(signed, {id(t): c for t, c in zip(capped, caps)})
        return self.rows[row_key]

    def read_cap(self, term: NodeTerm, doc: Any) -> Fraction | int:
        """Reads null for 0, a kind for its value in `term`, or [leaf, kind] for that leaf's utility.
        In format 1 a cap is a number."""
        instance = self.instance
        if self.claim.version == 1:
            return read_fraction(doc) * instance.scale
        if type(doc) is list:
            leaf, kind = doc
            return instance.node_by_name[leaf].scaled_utilities[instance.kinds[kind]]
        return 0 if doc is None else get_value_row(instance, term, True)[instance.kinds[doc]]

    def create_row(self, signed: SignedTerms, caps: dict[int, tuple[Fraction | int, bool]]) -> Row:
        """Returns the row for `caps`, which has by a term's id its cap and whether that alone is a
        bound. Any other term's selected goods count as 0, which is the same as a cap of 0 alone.

        With the coefficient f, a term adds |f| * c * cap to the constant. A good of value v adds
        f * v if the term includes the total, and |f| * max(0, v - cap) unless the cap is alone."""
        cap_values = [caps.get(id(term), (0, True))[0] for _, term in signed]
        divisor, *numbers = clear_denominators(
            Fraction(1), *(c for c, _ in signed), *(c * v for (c, _), v in zip(signed, cap_values))
        )
        constant, value_terms, count_terms = 0, [], []
        for (_, term), factor, scaled_cap in zip(signed, numbers, numbers[len(signed) :]):
            has_excess = not caps.get(id(term), (0, True))[1]
            constant += term.selected_count * abs(scaled_cap)
            total_factor = factor if term.drops_selected else 0
            if term.estimate:
                rows = [(term.holder, term.judge.scaled_estimates[term.estimate])]
            else:
                value_terms.append((term.holder, total_factor))
                total_factor, owners = 0, get_owners(self.instance, term) if has_excess else []
                rows = [(leaf, leaf.scaled_utilities) for leaf in owners]
            for node, values in rows:
                coefficients = [
                    total_factor * v + has_excess * max(0, abs(factor) * v - abs(scaled_cap))
                    for v in values
                ]
                count_terms.append((node, coefficients))
                if term.excluded:
                    count_terms.append((term.excluded, [-c for c in coefficients]))
        return Row(constant, value_terms, count_terms, divisor)

    def compute_strict_margin(self, problem: Subproblem, j: Any, k: Any, name: Any) -> Fraction:
        """Returns a lower bound on an "envy" row in every solution of a strict claim. If some term of
        the inequality that holds is positive, so is its left - alpha * right, which is a multiple of
        the greatest common divisor of its terms' steps. It may be any of the inequalities, and the
        row is at least the weakest, which is at least that one."""
        instance, steps = self.instance, []
        for sides in self.get_comparison(j, k, name):
            if not any(self.is_positive(problem, term) for term in sides[0] + sides[1]):
                return Fraction(0)
            for coefficient, term in self.get_signed_terms(sides):
                rows = [term.judge.estimates[term.estimate]] if term.estimate else []
                step = instance.compute_step(rows) if rows else term.holder.value_step
                steps.append(coefficient * step)
        *numerators, denominator = clear_denominators(*steps, Fraction(1))
        return Fraction(gcd(*numerators), denominator)

    def is_positive(self, problem: Subproblem, term: NodeTerm) -> bool:
        """Returns true only if `term` is positive in every allocation of `problem`."""
        has_highest = term.drops_selected or (term.selects_highest and term.selected_count > 0)
        count = problem.get_min_nonzero_count(
            term.holder, get_value_row(self.instance, term, False)
        )
        dropped_count = term.selected_count if term.drops_selected else 0
        return has_highest and not term.excluded and count > dropped_count
