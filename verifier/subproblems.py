"""A subproblem is the set of allocations within some bounds on how many goods each node holds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from instances import Instance, Node
from strict_json import require, require_type

# By node index: the base gain, and the marginal gains as pairs (gain per good, number of goods).
GainProfile = tuple[list[int], list[list[tuple[int, int]]]]


class Bound(NamedTuple):
    """`node` holds at most (if `is_upper`) or at least `amount` goods of `kinds`."""

    node: Node
    kinds: frozenset[int] | None  # None stands for all kinds
    is_upper: bool
    amount: int

    def negate(self) -> Bound:
        amount = self.amount + (1 if self.is_upper else -1)
        return Bound(self.node, self.kinds, not self.is_upper, amount)


def read_node_kinds(
    instance: Instance, name: Any, goods: Any
) -> tuple[Node, frozenset[int] | None]:
    """Reads the subject of a bound. `name` is a node, or null for the unallocated goods. `goods` is
    a kind, a list of kinds, or null for all kinds."""
    is_unallocated = name is None and instance.is_partial
    node = instance.unallocated if is_unallocated else instance.node_by_name[name]
    if goods is None:
        return node, None
    kind_names = [goods] if type(goods) is str else require_type(goods, list)
    kinds = frozenset(instance.kinds[g] for g in kind_names)
    require(kinds, "a bound has an empty list of kinds")
    return node, kinds


class CountBounds:
    """Bounds, by node index, on the number of goods of one kind or of all kinds. A node's count is
    the sum of its parts' counts, and the constructor propagates that equation up and then down."""

    def __init__(self, instance: Instance, low: list[int], high: list[int]) -> None:
        self.instance, self.low, self.high = instance, low, high
        for parent, parts in reversed(instance.part_indices):
            low[parent] = max(low[parent], sum([low[p] for p in parts]))
            high[parent] = min(high[parent], sum([high[p] for p in parts]))
        for parent, parts in instance.part_indices:
            slack = high[parent] - sum([low[p] for p in parts])
            excess = sum([high[p] for p in parts]) - low[parent]
            for p in parts:
                low[p], high[p] = max(low[p], high[p] - excess), min(high[p], low[p] + slack)
        self.is_empty = any(a > b for a, b in zip(low, high))

    def add_bounds(self, bounds: Iterable[Bound]) -> CountBounds:
        """Returns a copy that also satisfies `bounds`."""
        low, high = list(self.low), list(self.high)
        for node, _, is_upper, amount in bounds:
            if is_upper:
                high[node.index] = min(high[node.index], amount)
            else:
                low[node.index] = max(low[node.index], amount)
        return CountBounds(self.instance, low, high)

    def compute_gain_profile(self, gains: Sequence[int]) -> GainProfile:
        """Returns each node's maximum gain from the goods that it must hold (the base), and from
        each further good, where one good at leaf n gains `gains[n]`. Goods of a kind are identical
        and gains are additive, so it is optimal to take the parts' marginal gains greedily."""
        low, high = self.low, self.high
        base = [0] * len(low)
        marginals: list[list[tuple[int, int]]] = [[] for _ in low]
        for node in reversed(self.instance.nodes):
            n = node.index
            if high[n] == 0:
                continue
            required, capacity = low[n], high[n] - low[n]
            candidates = [] if node.parts else [(gains[n], high[n])]
            for part in node.parts:
                required -= low[part.index]
                base[n] += base[part.index]
                candidates += marginals[part.index]
            for gain, count in sorted(candidates, reverse=True):
                taken = min(required, count)
                optional = min(capacity, count - taken)
                required, capacity = required - taken, capacity - optional
                base[n] += taken * gain
                if optional:
                    marginals[n].append((gain, optional))
        return base, marginals

    @cached_property
    def leaf_summary(self) -> tuple[list[int], list[int], int]:
        """The leaves with low > 0, the leaves with high > low, and the number of free goods: those
        that no leaf's lower bound accounts for."""
        leaves = [n.index for n in self.instance.nodes if not n.parts]
        free_count = self.low[0] - sum(self.low[n] for n in leaves)
        holders = [n for n in leaves if self.low[n]]
        return holders, [n for n in leaves if self.high[n] > self.low[n]], free_count

    def maximize_gain(self, gains: Sequence[int]) -> int:
        """Returns the maximum total of `gains` over all the goods; `is_empty` must be false. The
        root holds all goods, so with one free good it suffices to try each leaf with high > low."""
        holders, candidates, free_count = self.leaf_summary
        if free_count > 1:
            return self.compute_gain_profile(gains)[0][0]
        base = sum([self.low[n] * gains[n] for n in holders])
        return base + max([gains[n] for n in candidates]) if free_count else base

    def maximize_gain_violating(self, bound: Bound, gains: Sequence[int]) -> int | None:
        """Bounds the total of `gains` from above where `bound` fails; None if it cannot fail."""
        holders, _, free_count = self.leaf_summary
        node, n = bound.node, bound.node.index
        if free_count == 1 and bound.is_upper and not node.parts and bound.amount == self.low[n]:
            # Fast path for the most common bound: the only free good goes to leaf n.
            return sum([self.low[h] * gains[h] for h in holders]) + gains[n]
        violating = self.add_bounds([bound.negate()])
        return None if violating.is_empty else violating.maximize_gain(gains)


class Subproblem:
    """Bounds on each kind (`counts`), on bundle sizes (`sizes`), and on sets of kinds (`joint`)."""

    def __init__(
        self,
        instance: Instance,
        counts: list[CountBounds],
        sizes: CountBounds,
        joint: tuple[Bound, ...],
    ) -> None:
        self.instance, self.counts, self.sizes, self.joint = instance, counts, sizes, joint
        self.is_empty = sizes.is_empty or any(count.is_empty for count in counts)

    @staticmethod
    def create_root(instance: Instance) -> Subproblem:
        """Returns a superset of the allocations within the limits, so skipping a limit is sound. An
        upper limit admits at most amount // c goods of credit c. A lower limit needs at least
        amount / c goods, where c is its greatest credit."""

        def create_counts(total: int) -> CountBounds:
            node_count = len(instance.nodes)
            return CountBounds(instance, [total] + [0] * (node_count - 1), [total] * node_count)

        bounds = []
        for node, limit in instance.limits:
            credits = instance.get_kind_credits(limit)
            # The root's counts include the unallocated goods, but its limits do not.
            if not credits or (node is instance.root and instance.is_partial):
                continue
            if limit.sign > 0:
                bounds += [Bound(node, frozenset([g]), True, limit.amount // c) for g, c in credits]
                if len(credits) == len(instance.kinds):
                    max_size = limit.amount // min(c for _, c in credits)
                    bounds.append(Bound(node, None, True, max_size))
            else:
                min_size = -(-limit.amount // max(c for _, c in credits))
                bounds.append(Bound(node, None, False, min_size))
                if len(credits) == 1:
                    bounds.append(Bound(node, frozenset([credits[0][0]]), False, min_size))
        counts = [create_counts(total) for total in instance.copies]
        sizes = create_counts(sum(instance.copies))
        return Subproblem(instance, counts, sizes, ()).add_bounds(bounds)

    def add_bounds(self, bounds: Iterable[Bound]) -> Subproblem:
        """Returns a copy that also satisfies `bounds`."""
        groups: dict[frozenset[int] | None, list[Bound]] = {}
        for bound in bounds:
            groups.setdefault(bound.kinds, []).append(bound)
        counts, sizes, joint = list(self.counts), self.sizes, self.joint
        for kinds, group in groups.items():
            if kinds is None:
                sizes = sizes.add_bounds(group)
            elif len(kinds) == 1:
                counts[min(kinds)] = counts[min(kinds)].add_bounds(group)
            else:
                joint += tuple(group)
        return Subproblem(self.instance, counts, sizes, joint)

    def get_bound(self, node: Node, kinds: frozenset[int] | None, is_upper: bool) -> int:
        """Returns an upper or a lower bound on the number of goods of `kinds` that `node` holds."""
        counts = [self.sizes] if kinds is None else [self.counts[g] for g in kinds]
        amounts = [sum((c.high if is_upper else c.low)[node.index] for c in counts)]
        amounts += [
            b.amount for b in self.joint if (b.node, b.kinds, b.is_upper) == (node, kinds, is_upper)
        ]
        return min(amounts) if is_upper else max(amounts)

    @cached_property
    def low(self) -> list[tuple[int, ...]]:
        """The lower bounds of `counts`, by node index and kind. `high` has the upper bounds."""
        return list(zip(*[count.low for count in self.counts])) or [()] * len(self.instance.nodes)

    @cached_property
    def high(self) -> list[tuple[int, ...]]:
        return list(zip(*[count.high for count in self.counts])) or [()] * len(self.instance.nodes)

    def get_min_nonzero_count(self, node: Node, values: list[int]) -> int:
        """Returns a lower bound on how many goods of `node` have a nonzero entry in `values`."""
        min_nonzero = sum(count for count, value in zip(self.low[node.index], values) if value)
        max_zero = sum(count for count, value in zip(self.high[node.index], values) if not value)
        return max(min_nonzero, self.sizes.low[node.index] - max_zero)
