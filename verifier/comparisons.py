"""A rule's terms for given nodes j and k, and bounds on a term within a subproblem.

Except for `lowest`, a term is monotone: it does not fall when a good is added or gains value. A
good that is added to highest or without_lowest displaces a lower one, or none. One that is added to
without_highest adds its own value, or that of the good that it displaces from the highest.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import accumulate
from math import prod
from typing import NamedTuple

from instances import Instance, Node
from language import Rule, Term
from strict_json import require
from subproblems import Subproblem


class NodeTerm(NamedTuple):
    """A Term with nodes for its roles, and with its whole factor."""

    factor: Fraction
    holder: Node
    excluded: Node | None
    estimate: str | None
    judge: Node
    drops_selected: bool
    selects_highest: bool
    selected_count: int

    def is_value_of(self, node: Node) -> bool:
        """Returns whether the term is the total utility or cost that `node` receives."""
        is_total = self.drops_selected and not self.selected_count
        return is_total and self.estimate is None and self.holder is node

    def evaluate_prefixes(self, values: Sequence[int]) -> list[int]:
        """Returns the term, without its factor, for each prefix of a bundle with these `values`,
        from the empty prefix to the whole bundle."""
        sign, selected = 1 if self.selects_highest else -1, [0]
        heap: list[int] = []
        for value in values if self.selected_count else ():
            if len(heap) < self.selected_count:
                heappush(heap, sign * value)
                selected.append(selected[-1] + value)
            else:
                selected.append(selected[-1] + value - sign * heappushpop(heap, sign * value))
        if not self.selected_count:
            selected *= len(values) + 1
        if not self.drops_selected:
            return selected
        return [total - part for total, part in zip(accumulate(values, initial=0), selected)]


Inequality = tuple[list[NodeTerm], list[NodeTerm]]  # left and right


def get_compared_nodes(rule: Rule, j: Node, root: Node) -> list[Node]:
    """Returns the nodes k that `j` is compared with."""
    if j.parent is None or j.name is None:
        return []
    if rule.range == "siblings(parent)":
        return [k for k in j.parent.parent.children if k is not j.parent] if j.parent.parent else []
    if rule.range == "cousins":
        return [k for k in root.subtree if k.depth == j.depth and k is not j]
    if rule.range == "leaves":
        return [] if j.children else [k for k in root.leaves if k is not j]
    return [k for k in j.parent.children if k is not j] if rule.range else [j.parent]


def instantiate_rule(rule: Rule, j: Node, k: Node, instance: Instance) -> list[Inequality]:
    """Returns the inequalities of `j` towards `k`, each divided by its first left-hand factor."""
    nodes = {"j": j, "k": k, "parent": j.parent or j, "root": instance.root}

    def compute_factor(term: Term) -> Fraction:
        shares = prod(nodes[role].compute_share() for role in term.shares)
        return term.constant * shares / prod(nodes[role].weight for role in term.weights)

    def instantiate(term: Term, divisor: Fraction) -> NodeTerm:
        holder, excluded = nodes[str(term.holder)], nodes.get(str(term.excluded))
        require(not excluded or excluded in holder.subtree[1:], '"outside" requires a descendant')
        count = min(term.selected_count, sum(instance.copies))
        drops, is_top = term.part.startswith("without"), term.part.endswith("highest")
        factor = compute_factor(term) / divisor
        return NodeTerm(factor, holder, excluded, term.estimate, j, drops, is_top, count)

    inequalities = []
    for left, right in rule.inequalities:
        d = compute_factor(left[0]) if left else Fraction(1)
        inequalities.append(([instantiate(t, d) for t in left], [instantiate(t, d) for t in right]))
    return inequalities


def get_value_row(instance: Instance, term: NodeTerm, is_upper: bool) -> list[int]:
    """Returns, by kind, an upper or a lower bound on the value of a good in `term`."""
    if term.estimate:
        return term.judge.scaled_estimates[term.estimate]
    if not is_upper and instance.is_partial and term.holder is instance.root:
        return instance.unallocated.scaled_utilities
    return term.holder.scaled_estimates["opt" if is_upper != instance.is_chores else "pess"]


def get_owners(instance: Instance, term: NodeTerm) -> list[Node]:
    """Returns the leaves of the holder, and at the root the holder of unallocated goods."""
    has_unallocated = instance.is_partial and term.holder is instance.root
    return term.holder.leaves + [instance.unallocated] * has_unallocated


def list_views(
    problem: Subproblem, term: NodeTerm, is_upper: bool
) -> Iterator[tuple[Sequence[int], Sequence[int], Sequence[int]]]:
    """Yields the term's goods as parallel lists of a value, a minimum and a maximum count: by kind
    and, if the value depends on the leaf, once more by leaf and kind."""
    low: Sequence[int] = problem.low[term.holder.index]
    high: Sequence[int] = problem.high[term.holder.index]
    if term.excluded:
        low = [max(0, a - b) for a, b in zip(low, problem.high[term.excluded.index])]
        high = [a - b for a, b in zip(high, problem.low[term.excluded.index])]
    yield get_value_row(problem.instance, term, is_upper), low, high
    if not term.estimate and term.holder.children:
        owners = get_owners(problem.instance, term)
        yield (
            [value for n in owners for value in n.scaled_utilities],
            [count for n in owners for count in problem.low[n.index]],
            [count for n in owners for count in problem.high[n.index]],
        )


def compute_maximum(problem: Subproblem, term: NodeTerm) -> int:
    """Returns an upper bound on `term` without its factor, from the best goods that it may hold.
    Unless they are all fixed, the lowest goods count as the highest."""
    maxima = []
    for values, low, high in list_views(problem, term, True):
        bundle = [value for value, count in zip(values, high) if count for _ in range(count)]
        bundle = sorted(bundle, reverse=True)[: problem.sizes.high[term.holder.index]]
        # Keeping only the c highest goods makes them the c lowest too.
        is_relaxed = not term.drops_selected and low != high
        bundle = bundle[: term.selected_count] if is_relaxed else bundle
        maxima.append(term.evaluate_prefixes(bundle)[-1])
    return min(maxima)


def compute_minima(problem: Subproblem, term: NodeTerm, sizes: Sequence[int]) -> list[int]:
    """Returns a lower bound on `term` without its factor, for each minimum size of its holder: from
    the goods that it must hold, and then the lowest. Unless all are fixed, `lowest` counts as 0."""
    minima = [0] * len(sizes)
    for values, low, high in list_views(problem, term, False):
        if term.drops_selected or term.selects_highest or low == high:
            bundle = [value for value, count in zip(values, low) if count for _ in range(count)]
            required = len(bundle)
            if not term.excluded and max(sizes, default=0) > required:
                optional = [v for v, a, b in zip(values, low, high) if b > a for _ in range(b - a)]
                bundle += sorted(optional)[: max(sizes) - required]
            table = term.evaluate_prefixes(bundle)
            minima = [
                max(minimum, table[min(max(size, required), len(bundle))])
                for minimum, size in zip(minima, sizes)
            ]
    return minima
