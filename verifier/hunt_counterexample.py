"""The formulas that every counterexample satisfies. A proof may assume nothing else.

A counterexample is an instance on which no complete allocation is fair. Variable names number the
items from 1: u_3_1 is leaf 3's utility for the first item, and opt_1_2 is node 1's estimate of the
second. For chores a utility is a cost, and lower is better.
In the code, g is an item's index from 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, permutations

from hunt_claim import HuntClaim
from hunt_formulas import Formula, join_formulas
from hunt_relaxation import (
    Poly,
    Relaxation,
    create_variable,
    multiply_by_share,
    scale_poly,
    subtract_polys,
    sum_polys,
)
from hunt_rules import RuleEncoder
from hunt_weights import Cell, get_fixed_ratio
from strict_json import require


class Counterexample:
    """A symbolic counterexample on the tree of `relaxation`, with weights in `cell`."""

    def __init__(
        self,
        claim: HuntClaim,
        item_count: int,
        cell: Cell,
        relaxation: Relaxation,
        has_mean_variables: bool,
    ) -> None:
        self.claim, self.tree, self.items = claim, relaxation.tree, range(item_count)
        self.cell, self.relaxation, self.has_mean_variables = cell, relaxation, has_mean_variables
        self.utilities = {
            leaf: [create_variable(f"u_{leaf}_{g + 1}") for g in self.items]
            for leaf in self.tree.leaves
        }
        self.estimates: dict[str, dict[int, list[Poly]]] = {}  # by basic estimate, node and item
        for basic in claim.list_basic_estimates():
            self.estimates[basic] = rows = dict(self.utilities)
            for node in reversed(self.tree.nodes):
                if node not in rows:
                    rows[node] = [self.create_estimate(basic, node, g) for g in self.items]
        self.rules = RuleEncoder(claim, item_count, relaxation, self.get_value)

    def get_value(self, estimate: str | None, node: int, g: int) -> Poly:
        """Returns the `estimate` of item `g` by `node`, or without an estimate a leaf's utility."""
        if estimate is None:
            return self.utilities[node][g]
        mixture = self.claim.notions.mixtures.get(estimate, [(Fraction(1), estimate)])
        return sum_polys(scale_poly(c, self.estimates[basic][node][g]) for c, basic in mixture)

    def has_estimate_variables(self, basic: str, node: int) -> bool:
        """Returns whether the estimates of the internal node `node` are separate variables."""
        if basic == "agno":
            return self.has_mean_variables and node != 0
        return basic == "own" or len(self.tree.children[node]) > 1

    def create_estimate(self, basic: str, node: int, g: int) -> Poly:
        """Returns the `basic` estimate of item `g` by the internal node `node`: a new variable, or
        a polynomial in the estimates of its children, which must already exist."""
        if self.has_estimate_variables(basic, node):
            return create_variable(f"{basic}_{node}_{g + 1}")
        if basic == "agno":
            return self.compute_mean(node, g)
        return self.estimates[basic][node + 1][g]  # the minimum or maximum over a single child

    def compute_mean(self, node: int, g: int) -> Poly:
        """Returns the share-weighted mean of the agno estimates of `g` by the children of `node`."""
        children, rows = self.tree.children[node], self.estimates["agno"]
        return sum_polys(multiply_by_share(child, rows[child][g]) for child in children)

    def relax_at_least(self, lhs: Poly, rhs: Poly) -> Formula:
        return self.relaxation.relax_inequality(">=", subtract_polys(lhs, rhs))

    def relax_no_worse(self, a: Poly, b: Poly) -> Formula:
        return self.relax_at_least(b, a) if self.claim.is_chores else self.relax_at_least(a, b)

    def relax_equality(self, a: Poly, b: Poly) -> Formula:
        """Returns a relaxation of a = b: a >= b and b >= a may hold at different weights."""
        return join_formulas("and", [self.relax_at_least(a, b), self.relax_at_least(b, a)])

    def encode_axioms(self, pickers: list[int]) -> Formula:
        """Returns the conjunction of all constraints that do not depend on an allocation."""
        axioms = list(self.encode_symmetry_breaking(pickers))
        for basic in self.estimates:
            axioms += self.encode_estimates(basic)
        if self.claim.is_normalized:
            totals = [sum_polys(row) for row in self.utilities.values()]
            axioms.append(self.relaxation.relax_inequality(">", totals[0]))
            axioms += [self.relax_equality(totals[0], total) for total in totals]
        if self.relaxation.product_corners:
            rows = [
                r for table in (self.utilities, *self.estimates.values()) for r in table.values()
            ]
            names = {name for row in rows for f in row for name, _ in f}
            axioms += map(self.relaxation.link_products, names)
        return join_formulas("and", axioms)

    def encode_estimates(self, basic: str) -> Iterator[Formula]:
        """Yields that a node's estimate of an item is the weighted mean (agno), the worst (pess) or
        the best (opt) of its children's estimates. Nothing constrains a node's own row."""
        for node, children in enumerate(self.tree.children):
            if basic == "own" or not children or not self.has_estimate_variables(basic, node):
                continue
            estimates = self.estimates[basic][node]
            if basic == "agno":
                means = [self.compute_mean(node, g) for g in self.items]
                yield from map(self.relax_equality, estimates, means)
                yield self.relax_equality(sum_polys(estimates), sum_polys(means))
                continue
            for g in self.items:
                pairs = [(estimates[g], self.estimates[basic][child][g]) for child in children]
                if basic == "pess":
                    pairs = [(b, a) for a, b in pairs]
                yield join_formulas("and", (self.relax_no_worse(a, b) for a, b in pairs))
                yield join_formulas("or", (self.relax_no_worse(b, a) for a, b in pairs))

    def encode_symmetry_breaking(self, pickers: list[int]) -> Iterator[Formula]:
        """Permuting the items maps a counterexample to a counterexample, and so does swapping the
        rows of twins. So for any sequence of leaves `pickers`, normalize it as follows.

        At turn g, the orbit is the set of leaves that can be mapped to the picker by swapping twins
        that contain no earlier picker. Take the best utility of a leaf in the orbit for an item
        from g on, map that leaf to the picker, and renumber that item g. The constraints of an
        earlier turn still hold: its picker and item are fixed, and its orbit and later items were
        only permuted, since every swap that is allowed now was allowed then."""
        tree, utilities = self.tree, self.utilities
        require(set(pickers) <= set(tree.leaves), f"pickers must be leaves, but were {pickers}")
        twins = [
            (a, b)
            for siblings in tree.children
            for a, b in permutations(siblings, 2)
            if self.are_twins(a, b)
        ]
        for g, picker in enumerate(pickers):
            orbit: set[int] = set()
            frontier = {picker}
            while frontier:
                orbit |= frontier
                frontier = {x + b - a for x in frontier for a, b in twins if x in tree.subtree[a]}
                frontier -= orbit
            for leaf in orbit:
                for later_item in self.items[g:]:
                    yield self.relax_no_worse(utilities[picker][g], utilities[leaf][later_item])
            twins = [pair for pair in twins if all(picker not in tree.subtree[n] for n in pair)]

    def are_twins(self, a: int, b: int) -> bool:
        """Returns whether the siblings `a` and `b` have the same shape and, throughout the cell,
        the same weight and the same fixed weight ratios within their subtrees. If the notion
        reads more than ratios, the weights themselves must be equal."""
        if self.tree.shapes[a] != self.tree.shapes[b] or get_fixed_ratio(self.cell, a, b) != 1:
            return False
        weights = self.rules.weights
        for node in self.tree.subtree[a]:
            if weights and weights[node] != weights[node + b - a]:
                return False
            for i, j in combinations(self.tree.children[node], 2):
                ratio = get_fixed_ratio(self.cell, i, j)
                if ratio is None or ratio != get_fixed_ratio(self.cell, i + b - a, j + b - a):
                    return False
        return True
