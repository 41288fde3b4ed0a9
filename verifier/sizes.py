"""The "envy" and "sizes" rules: dynamic programming over bundle sizes. All values are scaled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import floor, lcm
from typing import Any
from weakref import WeakKeyDictionary

from claims import Claim
from comparisons import Inequality, NodeTerm, compute_maximum, compute_minima
from instances import Node
from strict_json import require, require_type
from subproblems import Bound, CountBounds, GainProfile, Subproblem

Table = dict[int, int]  # a value by bundle size, in ascending order of size
ScaledTerms = list[tuple[int, NodeTerm]]  # each term with an integer in place of its factor
Partition = tuple[int, ...]  # a bundle size for each part of a node


class SizeRules:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.instance = claim, claim.instance
        # Caches of what depends only on the claim, or on one CountBounds.
        self.scaled: dict[tuple[Node, Node], list[list[tuple[int, ScaledTerms, ScaledTerms]]]] = {}
        self.profiles: WeakKeyDictionary[CountBounds, GainProfile] = WeakKeyDictionary()
        rows = [leaf.scaled_utilities for leaf in self.instance.root.leaves]
        # More than the value of any node.
        self.unreachable = 1 + sum(n * max(u) for n, *u in zip(self.instance.copies, *rows))

    def compute_max_values(self, problem: Subproblem) -> list[Table]:
        """Returns an upper bound on each node's value, by node index and possible bundle size."""
        for g, count in enumerate(problem.counts):
            if count not in self.profiles:
                rows = [node.scaled_utilities for node in self.instance.nodes]
                self.profiles[count] = count.compute_gain_profile([u[g] if u else 0 for u in rows])
        profiles = [self.profiles[count] for count in problem.counts]
        tables = []
        for n, (low, high) in enumerate(zip(problem.sizes.low, problem.sizes.high)):
            base = sum([profile[0][n] for profile in profiles])
            gains = [gain for p in profiles for gain, copies in p[1][n] for _ in range(copies)]
            values = accumulate(sorted(gains, reverse=True), initial=base)
            sizes = range(sum(problem.low[n]), high + 1)
            tables.append({size: value for size, value in zip(sizes, values) if size >= low})
        return tables

    def compute_min_values(
        self, problem: Subproblem, j: Node, k: Node, sizes: Sequence[int]
    ) -> Table:
        """Returns, for each of `sizes`, a lower bound on the value of `j` in a solution where `k`
        has at least that many goods."""
        if (j, k) not in self.scaled:
            self.scaled[j, k] = [
                [self.scale_inequality(j, sides) for sides in self.claim.get_comparison(j, k, name)]
                for name in self.claim.get_notion_names(j).get(k, [])
            ]
        min_values = [0] * len(sizes)
        for comparison in self.scaled[j, k]:
            tables = [self.solve_inequality(problem, j, k, sizes, *sides) for sides in comparison]
            min_values = [max(value, min(row)) for value, *row in zip(min_values, *tables)]
        return dict(zip(sizes, min_values))

    def scale_inequality(self, j: Node, sides: Inequality) -> tuple[int, ScaledTerms, ScaledTerms]:
        """Returns integer factors for left >= alpha * right: that of one `j.value_step` of j's
        value, those of the other left-hand terms, and those of the right-hand terms."""
        left, right = [term for term in sides[0] if not term.is_value_of(j)], sides[1]
        value_factor = sum((term.factor for term in sides[0] if term.is_value_of(j)), Fraction(0))
        step, *factors = clear_denominators(
            value_factor * j.value_step,
            *(term.factor for term in left),
            *(term.factor * Fraction(self.claim.alpha) for term in right),
        )
        return step, list(zip(factors, left)), list(zip(factors[len(left) :], right))

    def solve_inequality(
        self,
        problem: Subproblem,
        j: Node,
        k: Node,
        sizes: Sequence[int],
        step: int,
        left: ScaledTerms,
        right: ScaledTerms,
    ) -> list[int]:
        """Returns, by the size of `k`, the least multiple of `j.value_step` that can satisfy one
        inequality, with every other term at its most favourable bound. If the left side omits
        j's value (`step` is 0), as for chores, each entry is 0 or `unreachable`."""
        gaps = [-sum(factor * compute_maximum(problem, term) for factor, term in left)] * len(sizes)
        is_positive = [False] * len(sizes)
        for factor, term in right:
            other_sizes = [problem.sizes.low[term.holder.index]] * len(sizes)
            minima = compute_minima(problem, term, sizes if term.holder is k else other_sizes)
            gaps = [gap + factor * minimum for gap, minimum in zip(gaps, minima)]
            is_positive = [
                positive or minimum > 0 for positive, minimum in zip(is_positive, minima)
            ]
        # In integers, a strict inequality needs 1 more. If the right side may be 0, it needs nothing.
        gaps = [max(0, gap + self.claim.is_strict) * flag for gap, flag in zip(gaps, is_positive)]
        if step == 0:
            return [self.unreachable if gap else 0 for gap in gaps]
        return [-(-gap // step) * j.value_step for gap in gaps]

    def compute_min_value(self, problem: Subproblem, j: Node, k: Node) -> int:
        """Returns the bound of `compute_min_values` that holds for every size of `k`."""
        min_size = problem.sizes.low[k.index]
        return self.compute_min_values(problem, j, k, [min_size])[min_size]

    def compute_min_welfare(self) -> int:
        """Returns the minimum of sign * welfare in a solution, scaled: the least multiple of the
        root's `value_step` above that of the claim. The sign is -1 for chores."""
        instance, step = self.instance, self.instance.root.value_step
        if self.claim.welfare is None:
            raise ValueError('a "welfare" row requires the key welfare in the claim')
        return (floor(instance.sign * self.claim.welfare * instance.scale / step) + 1) * step

    def check_envy(self, problem: Subproblem, j_name: Any, k_name: Any) -> bool:
        """["envy", j, k]: the maximum value of j is below what its comparison with k requires."""
        j, k = self.instance.node_by_name[j_name], self.instance.node_by_name[k_name]
        max_value = max(self.compute_max_values(problem)[j.index].values(), default=-1)
        return max_value < self.compute_min_value(problem, j, k)

    def check_sizes(
        self, problem: Subproblem, parents: list[Any], bounds: list[Bound] | None
    ) -> bool:
        """["sizes", parent...]: bottom-up, the value of each listed parent at each size is at most
        the maximum over the feasible partitions of that size: those in which every part can reach
        its minimum value. Then some node has no size left, or all sizes left satisfy `bounds`.

        Each node must also satisfy its comparisons with non-siblings, at their minimum sizes, and
        for goods the root must exceed the claim's welfare.

        A parent is a name, or [name, pivot child] for the weaker bound of `relax_partitions`."""
        instance, nodes = self.instance, self.instance.node_by_name
        entries = [(p, None) if type(p) is str else require_type(p, list) for p in parents]
        pivots = {nodes[p]: None if child is None else nodes[child] for p, child in entries}
        require(all(p.children for p in pivots), 'a "sizes" step lists a leaf as a parent')
        max_values, min_values, enumerated = self.compute_max_values(problem), {}, []
        for n in reversed(instance.nodes):
            table = max_values[n.index]
            if n in pivots:
                group, pivot = SiblingGroup(self, problem, n, max_values), pivots[n]
                best = group.list_partitions() if pivot is None else group.relax_partitions(pivot)
                enumerated += [group] if pivot is None else []
                table = {size: min(v, best[size]) for size, v in table.items() if size in best}
            non_siblings = [k for k in self.claim.get_notion_names(n) if k.parent is not n.parent]
            minimum = max([self.compute_min_value(problem, n, k) for k in non_siblings], default=0)
            if n is instance.root and self.claim.welfare is not None and not instance.is_chores:
                minimum = self.compute_min_welfare()
            max_values[n.index] = {size: v for size, v in table.items() if v >= minimum}
            min_values[n] = dict.fromkeys(max_values[n.index], minimum)
            if not min_values[n]:
                return True
        if bounds is None:
            return False
        for group in reversed(enumerated):
            group.propagate_down(min_values)
        return all(
            kinds is None and all(s <= amount if is_upper else s >= amount for s in min_values[n])
            for n, kinds, is_upper, amount in bounds
        )


class SiblingGroup:
    """The parts of one parent in a "sizes" step, whose entries in `tables` must be final. Here j
    and k are indices into `parent.parts`."""

    def __init__(
        self, rules: SizeRules, problem: Subproblem, parent: Node, tables: list[Table]
    ) -> None:
        self.rules, self.problem, self.parent = rules, problem, parent
        self.max_values = [tables[part.index] for part in parent.parts]
        self.totals = list(tables[parent.index])  # the parent's possible sizes
        self.min_values: list[list[Table]] = []  # by j and k; see compute_min_values
        self.partitions: list[Partition] = []

    def compute_min_values(self, j: int, k: int) -> Table:
        """Returns the minimum value of `j` by the size of `k` or, if j == k, of the parent."""
        parts = self.parent.parts
        node, sizes = (self.parent, self.totals) if j == k else (parts[k], list(self.max_values[k]))
        return self.rules.compute_min_values(self.problem, parts[j], node, sizes)

    def list_partitions(self) -> Table:
        """Stores the feasible partitions, and returns their maximum value by the parent's size."""
        tables, indices = self.max_values, range(len(self.max_values))
        self.min_values = [[self.compute_min_values(j, k) for k in indices] for j in indices]
        partitions: list[Partition] = [()] if self.totals else []
        for j in indices:
            # The later parts must be able to complete a size of the parent.
            min_sum = min(self.totals, default=0) - sum(max(table) for table in tables[j + 1 :])
            max_sum = max(self.totals, default=0) - sum(min(table) for table in tables[j + 1 :])
            low, high = min(tables[j]), max(tables[j])
            partitions = [
                (*prefix, size)
                for prefix in partitions
                for size in self.find_next_sizes(
                    prefix, max(low, min_sum - sum(prefix)), min(high, max_sum - sum(prefix))
                )
            ]
        best: Table = {}
        for partition in partitions:
            total, values = sum(partition), [table[s] for table, s in zip(tables, partition)]
            if all(
                total in self.min_values[j][j] and value >= self.min_values[j][j][total]
                for j, value in enumerate(values)
            ):
                self.partitions.append(partition)
                best[total] = max(best.get(total, 0), sum(values))
        return best

    def find_next_sizes(self, prefix: Partition, low: int, high: int) -> Iterator[int]:
        """Yields the next part's sizes, from `low` to `high`, at which its comparisons with the
        parts in `prefix` can hold in both directions."""
        j, max_values, min_values = len(prefix), self.max_values, self.min_values
        for size in range(low, high + 1):
            if size in max_values[j]:
                is_feasible = True
                for k, k_size in enumerate(prefix):
                    if max_values[k][k_size] < min_values[k][j][size]:
                        return  # that minimum also holds for every larger size
                    is_feasible = is_feasible and max_values[j][size] >= min_values[j][k][k_size]
                if is_feasible:
                    yield size

    def propagate_down(self, required: dict[Node, Table]) -> None:
        """Updates the parts' entries in `required`, which has each node's minimum value by its
        possible sizes. A part keeps its sizes from the partitions that can reach the parent's
        minimum, and must supply the value that the other parts cannot."""
        tables: list[Table] = [{} for _ in self.max_values]
        for partition in self.partitions:
            total, values = sum(partition), [t[s] for t, s in zip(self.max_values, partition)]
            if total in required[self.parent] and sum(values) >= required[self.parent][total]:
                slack = sum(values) - required[self.parent][total]
                for j, size in enumerate(partition):
                    row = self.min_values[j]
                    minima = [row[k][total if k == j else s] for k, s in enumerate(partition)]
                    minimum = max(values[j] - slack, *minima)
                    tables[j][size] = min(tables[j].get(size, minimum), minimum)
        required.update(zip(self.parent.parts, tables))

    def relax_partitions(self, pivot: Node) -> Table:
        """Returns an upper bound on the result of `list_partitions`, for a parent with many parts.
        For each size of `pivot`, only the two comparisons with it restrict another part's sizes.
        That part's table is relaxed to its concave envelope, and for concave tables it is optimal
        to assign each further good greedily."""
        p = self.parent.parts.index(pivot)
        other_parts = [
            (table, self.compute_min_values(p, k), self.compute_min_values(k, p))
            for k, table in enumerate(self.max_values)
            if k != p
        ]
        best: Table = {}
        for pivot_size, pivot_value in self.max_values[p].items():
            total, base, gains = pivot_size, pivot_value, []
            for table, pivot_minima, part_minima in other_parts:
                points = []
                for size, value in table.items():
                    if pivot_minima[size] > pivot_value:
                        break  # that minimum also holds for every larger size
                    if value >= part_minima[pivot_size]:
                        points.append((size, value))
                if not points:
                    break
                total, base = total + points[0][0], base + points[0][1]
                gains += compute_envelope_slopes(points)
            else:
                values = accumulate(sorted(gains, reverse=True), initial=base)
                for size, value in enumerate(values, total):
                    best[size] = max(best.get(size, 0), floor(value))
        return best


def compute_envelope_slopes(points: list[tuple[int, int]]) -> list[Any]:
    """Returns the slope over each unit interval of the least concave function above `points`."""
    hull: list[tuple[int, int]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x1) > (y - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    slopes: list[Any] = []
    for (x0, y0), (x1, y1) in pairwise(hull):
        quotient, remainder = divmod(y1 - y0, x1 - x0)
        slopes += [Fraction(y1 - y0, x1 - x0) if remainder else quotient] * (x1 - x0)
    return slopes


def clear_denominators(*numbers: Fraction) -> list[int]:
    """Returns `numbers` multiplied by their least common denominator."""
    denominator = lcm(*(x.denominator for x in numbers))
    return [int(x * denominator) for x in numbers]
