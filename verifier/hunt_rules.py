"""The formula that says that one allocation is unfair, from the rules of the claim.

An allocation is unfair if some comparison fails, which means right > left in each of its
inequalities. language.py defines the terms. In the code, g is an item's index from 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, product

from hunt_claim import HuntClaim
from hunt_formulas import Formula, join_formulas
from hunt_relaxation import Poly, Relaxation, scale_poly, subtract_polys, sum_polys
from hunt_trees import NumberedTree
from language import Rule, Term
from strict_json import require

Roles = dict[str, int]  # the node of each role
Goods = tuple[tuple[int, int], ...]  # pairs of the node that values an item, and that item


def list_compared_nodes(rule: Rule, tree: NumberedTree, j: int) -> list[int]:
    """Returns the nodes k that `rule` compares with `j`; without a quantifier, only its parent."""
    parent = tree.parent[j]
    if rule.range == "siblings(parent)":
        return [k for k in tree.children[tree.parent[parent]] if k != parent] if parent else []
    if rule.range == "cousins":
        return [k for k in tree.nodes if tree.depth[k] == tree.depth[j] and k != j]
    if rule.range == "leaves":
        return [] if tree.children[j] else [k for k in tree.leaves if k != j]
    return [k for k in tree.children[parent] if k != j] if rule.range else [parent]


class RuleEncoder:
    """Encodes the claim's notion, given `get_value(estimate, node, g)` for the nodes' values."""

    def __init__(
        self,
        claim: HuntClaim,
        item_count: int,
        relaxation: Relaxation,
        get_value: Callable[[str | None, int, int], Poly],
    ) -> None:
        self.claim, self.items, self.get_value = claim, range(item_count), get_value
        self.relaxation, self.tree = relaxation, relaxation.tree
        self.comparisons = [
            (rule, {"j": j, "k": k, "parent": self.tree.parent[j], "root": 0})
            for rule in claim.notions.rules.values()
            for j in self.tree.nodes[1:]
            for k in list_compared_nodes(rule, self.tree, j)
        ]
        # None if only the ratios between siblings' weights matter, which is all that a cell bounds.
        self.weights = None if self.reads_only_ratios() else claim.get_fixed_weights(self.tree)
        self.cache: dict[object, Formula] = {}

    def reads_only_ratios(self) -> bool:
        """Returns whether, in each inequality, either no term is divided by a weight, or each term
        is divided by exactly one and those nodes are siblings."""
        for rule, roles in self.comparisons:
            for left, right in rule.inequalities:
                families = {
                    tuple(self.tree.parent[roles[r]] for r in t.weights) for t in left + right
                }
                if len(families) > 1 or any(len(f) > 1 or -1 in f for f in families):
                    return False
        return True

    def encode_unfairness(self, owners: list[int]) -> Formula:
        """Returns a relaxation of: allocating each item g to the leaf `owners[g]` is unfair."""
        item_count = len(self.items)
        require(len(owners) == item_count, f"expected {item_count} owners, but found {owners}")
        is_valid = set(owners) <= set(self.tree.leaves)
        require(is_valid, f"only leaves receive items, but found {owners}")
        disjuncts = list(self.encode_dominations(owners)) if self.claim.notions.is_pareto else []
        for index, (rule, roles) in enumerate(self.comparisons):
            conjuncts = []
            for position, (left, right) in enumerate(rule.inequalities):
                goods = tuple(self.list_goods(term, roles, owners) for term in right + left)
                key = (index, position, goods)
                if key not in self.cache:
                    self.cache[key] = self.encode_violation(left, right, roles, goods)
                conjuncts.append(self.cache[key])
            disjuncts.append(join_formulas("and", conjuncts))
        return join_formulas("or", disjuncts)

    def list_goods(self, term: Term, roles: Roles, owners: list[int]) -> Goods:
        """Returns the items that `term` reads under `owners`, each with the node that values it."""
        held = self.tree.subtree[roles[str(term.holder)]]
        excluded = self.tree.subtree[roles[term.excluded]] if term.excluded else range(0)
        return tuple(
            (roles["j"] if term.estimate else leaf, g)
            for g, leaf in enumerate(owners)
            if leaf in held and leaf not in excluded
        )

    def encode_violation(
        self, left: list[Term], right: list[Term], roles: Roles, goods: tuple[Goods, ...]
    ) -> Formula:
        """Encodes right - left > 0. `goods` has those of each term of `right`, and then of `left`.

        The c highest goods are a c-subset of maximum value, and the c lowest one of minimum value.
        So the true subset either maximizes right - left, and then some c-subset makes it positive,
        or minimizes it, and then all do. Terms that agree in all this share one choice."""
        divisors = {roles[role] for term in left + right for role in term.weights}
        totals: list[Poly] = []
        choices: dict[tuple[str, int, object], list[Poly]] = {}  # what selecting each good adds
        for index, term in enumerate(right + left):
            sign = 1 if index < len(right) else -1
            values = [self.get_value(term.estimate, node, g) for node, g in goods[index]]
            values = [
                scale_poly(sign, self.scale_by_coefficient(v, term, roles, divisors))
                for v in values
            ]
            if term.part.startswith("without"):
                totals += values
                sign, values = -sign, [scale_poly(-1, value) for value in values]
            if term.selected_count:
                is_top = term.part.endswith("highest")
                source = (term.estimate, roles[str(term.holder)], roles.get(str(term.excluded)))
                key = (
                    "or" if is_top == (sign > 0) else "and",
                    term.selected_count,
                    (source, is_top),
                )
                choices[key] = [
                    sum_polys(p) for p in zip(values, choices.get(key, [{}] * len(values)))
                ]

        def encode_subsets(total: Poly, keys: list[tuple[str, int, object]]) -> Formula:
            """Encodes total + selected values > 0, over all subsets that each key selects."""
            if not keys:
                return self.relaxation.relax_comparison(total)
            (operator, count, _), effects = keys[0], choices[keys[0]]
            subsets = combinations(effects, min(count, len(effects)))
            cases = (encode_subsets(sum_polys([total, *subset]), keys[1:]) for subset in subsets)
            return join_formulas(operator, cases)

        return encode_subsets(sum_polys(totals), list(choices))

    def scale_by_coefficient(
        self, value: Poly, term: Term, roles: Roles, divisors: set[int]
    ) -> Poly:
        """Returns `value` times the constant and shares of `term`, over its weights. Unknown
        weights cannot divide, so then the whole inequality is multiplied by the shares of its
        `divisors`, and by their siblings' total weight."""
        factor, own_divisors = term.constant, [roles[role] for role in term.weights]
        nodes = [roles[role] for role in term.shares if roles[role]]  # the root's share is 1
        if self.weights:
            for node in own_divisors:
                factor /= self.weights[node]
        else:
            nodes += divisors.difference(own_divisors)
        for node in nodes:
            value = self.relaxation.apply_share(node, value)
        return scale_poly(factor, value)

    def encode_dominations(self, owners: list[int]) -> Iterator[Formula]:
        """Yields, for each allocation, that it is no worse for any leaf, and better for one."""

        def compute_signed_value(leaf: int, allocation: tuple[int, ...]) -> Poly:
            values = (self.get_value(None, leaf, g) for g in self.items if allocation[g] == leaf)
            return scale_poly(self.claim.sign, sum_polys(values))

        relax = self.relaxation.relax_inequality
        for other in product(self.tree.leaves, repeat=len(owners)):
            gains = [
                subtract_polys(
                    compute_signed_value(leaf, other), compute_signed_value(leaf, tuple(owners))
                )
                for leaf in self.tree.leaves
            ]
            is_better = join_formulas("or", (relax(">", gain) for gain in gains))
            yield join_formulas("and", [is_better, *(relax(">=", gain) for gain in gains)])
