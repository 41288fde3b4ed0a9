"""The claim of a certificate, and the exact check of the allocation that it may give."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import inf
from typing import Any

from comparisons import Inequality, NodeTerm, get_compared_nodes, instantiate_rule
from instances import Instance, Node
from language import Notions
from strict_json import read_fraction, read_int, read_object, require, require_type

Bundle = list[tuple[str, Node]]  # each good as its item and its leaf


class Claim:
    """No allocation within the limits reaches `alpha` or, if `is_strict`, exceeds it. With a
    `welfare`, none that reaches `alpha` has a higher total utility, or a lower total cost.
    Allocations are complete unless the claim is partial, and under po they are Pareto optimal.

    A solution is an allocation that contradicts the claim."""

    def __init__(self, doc: Any) -> None:
        self.version = read_int(require_type(doc, dict)["format"], 1)
        require(self.version <= 3, f"unknown certificate format {self.version}")
        new_keys = ["", "build welfare partial", "definitions"][: self.version]
        old_keys = "format instance notion alpha strict allocation proof"
        doc = read_object(doc, " ".join([old_keys, *new_keys]))
        require_type(doc.get("build", ""), str)  # the build is not part of the claim
        is_partial = require_type(doc.get("partial", False), bool)
        self.instance = instance = Instance(doc["instance"], self.version + 1, is_partial)
        self.notions = Notions(doc["notion"], doc.get("definitions", {}), instance.is_chores)
        instance.scale_to_integers(self.notions.mixtures)
        self.is_strict = require_type(doc["strict"], bool)
        is_infinite = doc["alpha"] == "inf" and self.is_strict
        self.alpha: Fraction | float = inf if is_infinite else read_fraction(doc["alpha"])
        self.welfare = read_fraction(doc["welfare"]) if "welfare" in doc else None
        require(self.welfare is None or not self.is_strict, "welfare requires strict to be false")
        require(not (self.notions.is_pareto and is_partial), "po cannot be combined with partial")
        require(not (instance.is_chores and is_partial), "chores cannot be combined with partial")
        self.notion_names: dict[Node, dict[Node, list[str]]] = {}  # a cache
        self.comparisons: dict[tuple[Node, Node, str], list[Inequality]] = {}  # a cache

    def get_notion_names(self, j: Node) -> dict[Node, list[str]]:
        """Returns, by node k, the names of the notions that compare `j` with k."""
        if j not in self.notion_names:
            self.notion_names[j] = {}
            for name, rule in self.notions.rules.items():
                for k in get_compared_nodes(rule, j, self.instance.root):
                    self.notion_names[j].setdefault(k, []).append(name)
        return self.notion_names[j]

    def get_comparison(self, j: Node, k: Node, name: Any) -> list[Inequality]:
        """Returns the inequalities of which one must hold, for `j` towards `k` under `name`."""
        if (j, k, name) not in self.comparisons:
            if name not in self.get_notion_names(j).get(k, []):
                raise ValueError(f"{name} does not compare {j.name!r} with {k.name!r}")
            rule = self.notions.rules[name]
            self.comparisons[j, k, name] = instantiate_rule(rule, j, k, self.instance)
        return self.comparisons[j, k, name]

    def check_allocation(self, doc: Any) -> None:
        """Checks that the allocation `doc` is feasible, and has the claimed alpha and welfare."""
        instance, root = self.instance, self.instance.root
        require(not self.notions.is_pareto, "cannot check that an allocation is Pareto optimal")
        bundles: dict[Node, Bundle] = {n: [] for n in root.subtree}
        for name, goods in require_type(doc, dict).items():
            node = instance.node_by_name[name]
            require(not node.children or not goods, f"{name!r} receives goods, but is not a leaf")
            bundles[node] = [(g, node) for g in require_type(goods, list)]
        for n in reversed(root.subtree):
            bundles[n] += [good for child in n.children for good in bundles[child]]
        counts = {n: Counter(g for g, _ in bundle) for n, bundle in bundles.items()}
        for n, limit in instance.limits:
            total = sum(credit * counts[n][g] for g, credit in limit.credits)
            require(limit.sign * (total - limit.amount) <= 0, f"{n.name!r} violates a limit")
        excess = counts[root] - Counter(instance.items)
        require(not excess, f"the allocation exceeds the copies of the items {list(excess)}")
        leftovers = Counter(instance.items) - counts[root]
        require(instance.is_partial or not leftovers, "the allocation is not complete")
        welfare = sum(leaf.estimates["agno"][g] for g, leaf in bundles[root])
        bundles[root] += [(g, instance.unallocated) for g in leftovers.elements()]
        alpha = self.compute_alpha(bundles)
        if self.welfare is None:
            require(alpha == self.alpha, f"the allocation has alpha {alpha}, not {self.alpha}")
        else:
            require(alpha >= self.alpha, f"the allocation has alpha {alpha}, below {self.alpha}")
            require(welfare == self.welfare, f"the welfare is {welfare}, not {self.welfare}")

    def compute_alpha(self, bundles: dict[Node, Bundle]) -> Fraction | float:
        """Returns the minimum over all comparisons of left / right in the best inequality. The
        ratio is infinite if right is 0."""

        def evaluate_term(term: NodeTerm) -> Fraction:
            excluded = set(term.excluded.leaves if term.excluded else [])
            row = term.judge.scaled_estimates[term.estimate] if term.estimate else None
            values = [
                (row or leaf.scaled_utilities)[self.instance.kind_by_item[g]]
                for g, leaf in bundles[term.holder]
                if leaf not in excluded
            ]
            return term.factor * term.evaluate_prefixes(values)[-1]

        def compute_ratio(left: list[NodeTerm], right: list[NodeTerm]) -> Fraction | float:
            divisor = sum(map(evaluate_term, right))
            return sum(map(evaluate_term, left), Fraction(0)) / divisor if divisor else inf

        alphas = (
            max(compute_ratio(left, right) for left, right in self.get_comparison(j, k, name))
            for j in self.instance.root.subtree
            for k, names in self.get_notion_names(j).items()
            for name in names
        )
        return min(alphas, default=inf)
