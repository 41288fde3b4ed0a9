"""Cells of weights: their corners, and whether some cells cover another.

A notion depends only on the ratios of siblings' weights. A cell is the set of all positive weights
that satisfy some bounds on those ratios: a difference-bound matrix, with products for sums.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from hunt_trees import NumberedTree
from strict_json import read_fraction, read_int, read_object, require, require_type


class RatioBound(NamedTuple):
    """ratio <= `value` if `is_closed`, and otherwise ratio < `value`. Tighter bounds sort first."""

    value: Fraction
    is_closed: bool

    def multiply(self, other: RatioBound) -> RatioBound:
        return RatioBound(self.value * other.value, self.is_closed and other.is_closed)

    def negate(self) -> RatioBound:
        """Returns the bound on the inverse ratio that holds exactly where this bound fails."""
        return RatioBound(1 / self.value, not self.is_closed)


AT_MOST_ONE = RatioBound(Fraction(1), True)

# By (i, j), a bound on the ratio w_i / w_j. A Cell is also transitively closed and satisfiable.
# Only `add_bound` adds to a Cell.
Bounds = dict[tuple[int, int], RatioBound]
Cell = Bounds

# A node's share is its weight divided by the total weight of its parent's children. A corner is a
# vertex of the polytope of the children's shares, in their order.
Corner = tuple[Fraction, ...]


def read_bounds(doc: Any, tree: NumberedTree) -> Bounds:
    bounds: Bounds = {}
    for entry in require_type(doc, list):
        entry = read_object(entry, "node sibling bound strict")
        i, j = read_int(entry["node"], 1), read_int(entry["sibling"], 1)
        value = read_fraction(entry["bound"])
        require(i != j and tree.parent[i] == tree.parent[j], f"nodes {i} and {j} are not siblings")
        require(value > 0 and (i, j) not in bounds, f"the bound on w{i}/w{j} is 0, or occurs twice")
        bounds[i, j] = RatioBound(value, not require_type(entry["strict"], bool))
    return bounds


def implies_bound(cell: Cell, pair: tuple[int, int], bound: RatioBound) -> bool:
    return pair in cell and cell[pair] <= bound


def add_bound(cell: Cell, pair: tuple[int, int], bound: RatioBound) -> Cell | None:
    """Returns the subset of `cell` where the ratio `pair` satisfies `bound`; None if empty."""
    i, j = pair
    if implies_bound(cell, (j, i), bound.negate()):
        return None
    # w_x / w_y is the product of w_x / w_i, w_i / w_j and w_j / w_y.
    to_j = [(i, bound)] + [(x, b.multiply(bound)) for (x, end), b in cell.items() if end == i]
    from_j = [(j, AT_MOST_ONE)] + [(y, b) for (start, y), b in cell.items() if start == j]
    result = dict(cell)
    for x, first in to_j:
        for y, second in from_j:
            product = first.multiply(second)
            if x != y and not implies_bound(result, (x, y), product):
                result[x, y] = product
    return result


def add_bounds(cell: Cell, bounds: Bounds) -> Cell | None:
    """Returns the subset of `cell` that satisfies all `bounds`; None if empty."""
    for pair, bound in bounds.items():
        if not implies_bound(cell, pair, bound):
            subset = add_bound(cell, pair, bound)
            if subset is None:
                return None
            cell = subset
    return cell


def create_cell(bounds: Bounds) -> Cell:
    cell = add_bounds({}, bounds)
    if cell is None:
        raise ValueError(f"a cell is empty: {format_bounds(bounds)}")
    return cell


def find_uncovered_cell(region: Cell, cells: list[Cell]) -> Cell | None:
    """Returns a subset of `region` that is disjoint from all `cells`; None if they cover it."""
    stack = [(region, cells)]
    while stack:
        subset, candidates = stack.pop()
        candidates = [cell for cell in candidates if add_bounds(subset, cell) is not None]
        if not candidates:
            return subset
        # Partition what is outside the first candidate by the first bound that it violates. The
        # other candidates must cover each piece.
        for (i, j), bound in candidates[0].items():
            outside = add_bound(subset, (j, i), bound.negate())
            if outside is not None:
                stack.append((outside, candidates[1:]))
                inside = add_bound(subset, (i, j), bound)
                if inside is None:
                    break
                subset = inside
    return None


def get_fixed_ratio(cell: Cell, i: int, j: int) -> Fraction | None:
    """Returns w_i / w_j if it is constant in `cell`, and otherwise None."""
    if (i, j) in cell and (j, i) in cell and cell[i, j].value * cell[j, i].value == 1:
        return cell[i, j].value
    return None


def find_corners(bounds: Bounds, children: list[int]) -> frozenset[Corner]:
    """Returns points whose convex hull contains all shares of `children` that satisfy `bounds`."""
    index = {child: i for i, child in enumerate(children)}
    constraints = [(index[i], index[j], b.value) for (i, j), b in bounds.items() if i in index]
    return enumerate_vertices(len(children), frozenset(constraints))


@cache
def enumerate_vertices(
    size: int, constraints: frozenset[tuple[int, int, Fraction]]
) -> frozenset[Corner]:
    """Returns the vertices of {s >= 0, sum(s) = 1, s_i <= b * s_j for (i, j, b) in `constraints`}.

    At a vertex, the positive shares are connected by tight constraints: otherwise one connected
    component could be scaled slightly up and down. So every vertex is reached by starting from one
    positive share, and adding one share at a time along a tight constraint."""

    def is_feasible(shares: Corner, is_final: bool) -> bool:
        """Unless `is_final`, skips the constraints whose s_j is 0, since it may be set later."""
        return all(shares[i] <= b * shares[j] for i, j, b in constraints if is_final or shares[j])

    def add_share(shares: Corner, index: int, share: Fraction) -> Corner:
        total = sum(shares) + share
        return tuple((share if i == index else old) / total for i, old in enumerate(shares))

    vertices: set[Corner] = set()
    frontier = {add_share((Fraction(0),) * size, index, Fraction(1)) for index in range(size)}
    while frontier:
        vertices |= {shares for shares in frontier if is_feasible(shares, is_final=True)}
        successors = set()
        for shares in frontier:
            for i, j, b in constraints:
                if shares[j] and not shares[i]:
                    successors.add(add_share(shares, i, shares[j] * b))
                elif shares[i] and not shares[j]:
                    successors.add(add_share(shares, j, shares[i] / b))
        frontier = {shares for shares in successors if is_feasible(shares, is_final=False)}
    return frozenset(vertices)


def format_bounds(bounds: Bounds) -> str:
    texts = [f"w{i}/w{j} {'<=' if b.is_closed else '<'} {b.value}" for (i, j), b in bounds.items()]
    return ", ".join(sorted(texts)) or "any weights"
