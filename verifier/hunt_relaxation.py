"""Eliminates the weights from an inequality, so that one linear formula covers a whole cell.

Weights occur only as shares. If an inequality holds for some utilities and some weights of the
cell, its relaxation holds for those utilities. The converse is false, so a relaxation is never
negated.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import permutations, product

from hunt_formulas import Formula, create_inequality, join_formulas
from hunt_trees import NumberedTree
from hunt_weights import Bounds, Corner, find_corners, get_fixed_ratio
from strict_json import require

# A polynomial. The key (name, nodes) is the monomial: that variable times those nodes' shares.
Poly = dict[tuple[str, frozenset[int]], Fraction]


def create_variable(name: str) -> Poly:
    return {(name, frozenset()): Fraction(1)}


def sum_polys(polys: Iterable[Poly]) -> Poly:
    total: Poly = {}
    for poly in polys:
        for monomial, c in poly.items():
            total[monomial] = total[monomial] + c if monomial in total else c
    return {monomial: c for monomial, c in total.items() if c}


def scale_poly(factor: Fraction | int, f: Poly) -> Poly:
    return {monomial: factor * c for monomial, c in f.items() if factor}


def subtract_polys(f: Poly, g: Poly) -> Poly:
    return sum_polys([f, scale_poly(-1, g)])


def multiply_by_share(node: int, f: Poly) -> Poly:
    require(all(node not in nodes for _, nodes in f), f"the share of node {node} is squared")
    return {(name, nodes | {node}): c for (name, nodes), c in f.items()}


def substitute_shares(f: Poly, shares: dict[int, Fraction]) -> Poly:
    terms = []
    for (name, nodes), c in f.items():
        for node in nodes.intersection(shares):
            c *= shares[node]
        terms.append({(name, nodes.difference(shares)): c})
    return sum_polys(terms)


def to_formula(operator: str, f: Poly) -> Formula:
    """Returns f > 0 or f >= 0, for an `f` without shares."""
    require(not any(nodes for _, nodes in f), "a linear inequality still contains a share")
    return create_inequality(operator, {name: c for (name, _), c in f.items()})


class Relaxation:
    """Eliminates the shares of each group of siblings: by product variables if their parent is in
    `product_corners`, and otherwise by a disjunction over their corners."""

    def __init__(
        self, tree: NumberedTree, bounds: Bounds, product_corners: dict[int, list[Corner]]
    ) -> None:
        self.tree, self.bounds, self.product_corners = tree, bounds, product_corners
        for parent, corners in product_corners.items():
            # An extra point is sound: its coefficient in the convex combination can be 0.
            expected = find_corners(bounds, tree.children[parent])
            require(expected <= set(corners), f"a corner is missing for parent {parent}")
        # A joint corner has the index of one corner for each parent in product_corners.
        self.joints = list(product(*(range(len(corners)) for corners in product_corners.values())))

    def apply_share(self, node: int, f: Poly) -> Poly:
        """Returns `f` times the share of `node`, which is a number if the bounds fix all shares."""
        shares = self.fixed_shares
        return scale_poly(shares[node], f) if shares else multiply_by_share(node, f)

    @cached_property
    def fixed_shares(self) -> dict[int, Fraction] | None:
        shares: dict[int, Fraction] = {}
        for children in filter(None, self.tree.children):
            if any(get_fixed_ratio(self.bounds, children[0], c) is None for c in children[1:]):
                return None
            [corner] = find_corners(self.bounds, children)
            shares.update(zip(children, corner))
        return shares

    def relax_comparison(self, f: Poly) -> Formula:
        """Returns a relaxation of f > 0, which is shorter if `f` is s * p or s * p + t * q for the
        shares s and t of siblings. A share is positive, so s * p > 0 means p > 0. In the second
        form, p + q * t / s > 0 stays true if q <= 0 and t / s is lowered to its infimum. If q > 0,
        that inequality or the one with p and q exchanged does."""
        parent = min((self.tree.parent[n] for _, nodes in f for n in nodes), default=0)
        sides: dict[int, Poly] = {}
        for (name, nodes), c in f.items():
            siblings = nodes.intersection(self.tree.children[parent])
            if len(siblings) != 1:
                return self.relax_inequality(">", f)
            sides.setdefault(min(siblings), {})[name, nodes - siblings] = c
        if len(sides) == 1:
            return self.relax_comparison(*sides.values())
        if len(sides) != 2 or parent in self.product_corners:
            return self.relax_inequality(">", f)
        ends = []
        for s, t in permutations(sorted(sides)):
            bound = self.bounds.get((s, t))
            ends.append(
                sum_polys([sides[s], scale_poly(1 / bound.value if bound else 0, sides[t])])
            )
            if all(c < 0 for c in sides[t].values()):
                return self.relax_inequality(">", ends[-1])
        return join_formulas("or", (self.relax_inequality(">", end) for end in ends))

    def relax_inequality(self, operator: str, f: Poly) -> Formula:
        """Returns a relaxation of f > 0 or f >= 0.

        No monomial has the shares of two siblings. So with all else fixed, `f` is affine in one
        group's shares, and is at least as great at one of their corners. A cell bounds each group
        independently, so the groups can be moved to corners one after another."""
        parents: set[int] = set()
        for _, nodes in f:
            term_parents = {self.tree.parent[node] for node in nodes}
            require(len(term_parents) == len(nodes), "a monomial has the shares of two siblings")
            parents |= term_parents
        parents -= set(self.product_corners)
        if not parents:
            return (self.linearize_products if self.product_corners else to_formula)(operator, f)
        children = self.tree.children[min(parents)]
        corners = find_corners(self.bounds, children)
        polys = (substitute_shares(f, dict(zip(children, corner))) for corner in corners)
        return join_formulas("or", (self.relax_inequality(operator, poly) for poly in polys))

    def linearize_products(self, operator: str, f: Poly) -> Formula:
        """Applies the reformulation-linearization technique. A disjunction over corners lets each
        inequality choose its own weights, whereas here all inequalities use the same weights.

        A group's shares are a convex combination of its corners, with coefficients p. For a joint
        corner c, let p(c) be the product of its groups' coefficients. As `f` is affine in each
        group, it is the sum of p(c) * f(c) over all c. For each variable u, a product variable
        stands for p(c) * p(d) * u. In those, each p(d) * f is linear. It is at least 0 where f is,
        and the sum over all d is f."""
        joints = self.joints
        if not any(nodes for _, nodes in f):
            # Without shares, f itself can be multiplied by both factors.
            rows = [self.multiply_by_pair(f, c, d) for c in joints for d in joints]
            total = f
        else:
            f_at = {c: substitute_shares(f, self.get_shares(c)) for c in joints}
            rows = [sum_polys(self.multiply_by_pair(f_at[c], c, d) for c in joints) for d in joints]
            total = sum_polys(rows)
        conjuncts = [to_formula(operator, total), *(to_formula(">=", row) for row in rows)]
        return join_formulas("and", conjuncts)

    def get_shares(self, joint: tuple[int, ...]) -> dict[int, Fraction]:
        return {
            child: share
            for (parent, corners), index in zip(self.product_corners.items(), joint)
            for child, share in zip(self.tree.children[parent], corners[index])
        }

    def multiply_by_pair(self, f: Poly, c: tuple[int, ...], d: tuple[int, ...]) -> Poly:
        """Returns p(c) * p(d) * f. The suffix _p1.0.2 stands for p(0) * p(2) at parent 1."""
        pairs = zip(self.product_corners, c, d)
        suffix = "".join(f"_p{parent}.{min(a, b)}.{max(a, b)}" for parent, a, b in pairs)
        return {(name + suffix, nodes): factor for (name, nodes), factor in f.items()}

    def link_products(self, name: str) -> Formula:
        """Equates the variable `name` with the sum of its products, since the p(c) sum to 1."""
        u = create_variable(name)
        products = (self.multiply_by_pair(u, c, d) for c in self.joints for d in self.joints)
        gap = subtract_polys(u, sum_polys(products))
        return join_formulas("and", [to_formula(">=", gap), to_formula(">=", scale_poly(-1, gap))])
