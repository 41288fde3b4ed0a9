"""Instances: a tree, its items, their utilities or costs, and limits.

The model and the first three estimates are from Lucet, Benabbou, Beynier and Maudet, "Multilevel Fair
Allocation under Additive Preferences", arXiv:2608.24400, 2026.

An item has a name, a good is one copy of an item, and a kind is a class of interchangeable items.
For chores, read "chore" for "good" and "cost" for "utility".
Throughout, j is the node that may envy, k is the node that it is compared with, and g is an item
or a kind.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from language import BASIC_ESTIMATES
from strict_json import index_by_name, read_fraction, read_int, read_object, require, require_type


class Limit(NamedTuple):
    """The credits of a bundle's goods sum to at most (sign 1) or at least (sign -1) `amount`."""

    credits: frozenset[tuple[str, int]]  # pairs of an item and its coefficient in the sum
    sign: int
    amount: int


def read_limit_sides(doc: Any, items: dict[str, int], version: int) -> set[Limit]:
    """Reads one JSON limit, and returns a Limit for each of its keys atMost and atLeast."""
    doc = read_object(doc, "items atMost atLeast" if version >= 3 else "items atMost")
    listed = doc.get("items", list(items))
    if type(listed) is dict and version >= 3:
        credits = frozenset((g, read_int(credit, 1)) for g, credit in listed.items())
    else:
        credits = frozenset((g, 1) for g in require_type(listed, list))
    require(all(g in items for g, _ in credits), f"a limit has an unknown item among {listed}")
    sides = [(sign, doc[key]) for sign, key in ((1, "atMost"), (-1, "atLeast")) if key in doc]
    require(sides, "a limit has neither atMost nor atLeast")
    return {Limit(credits, sign, read_int(amount)) for sign, amount in sides}


class Node:
    """A node of the tree. Its estimate of an item is the worst (pess), weighted mean (agno) or best
    (opt) of its children's estimates. The estimate own is its own row or else the weighted mean.
    All four estimates of a leaf are its utilities."""

    def __init__(self, name: Any, parent: Node | None) -> None:
        self.name, self.parent = name, parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.children: list[Node] = []
        self.leaves = [self]
        self.subtree = [self]  # in preorder
        self.weight = self.total_child_weight = Fraction(0)
        self.limits: set[Limit] = set()
        self.estimates: dict[str, dict[str, Fraction]] = {}  # by estimate name and item

        # Instance sets the rest. Scaled values are by kind, and multiplied by Instance.scale.
        self.index = 0
        self.parts: list[Node] = []  # the children, and at the root possibly Instance.unallocated
        self.scaled_estimates: dict[str, list[int]] = {}
        self.scaled_utilities: list[int] = []  # empty for an internal node
        self.value_step = 1  # divides its scaled value: the total utility that its leaves receive

    def set_children(
        self, children: list[Node], own_row: dict[str, Fraction] | None, is_chores: bool
    ) -> None:
        """Sets `children`, and computes the subtree and the four estimates from them."""
        self.children = children
        self.subtree = [self] + [node for child in children for node in child.subtree]
        self.leaves = [node for node in self.subtree if not node.children]
        self.total_child_weight = total = sum((child.weight for child in children), Fraction(0))
        items = children[0].estimates["agno"]
        worst, best = (max, min) if is_chores else (min, max)

        def compute_mean(name: str) -> dict[str, Fraction]:
            return {
                g: sum(c.weight * c.estimates[name][g] for c in children) / total for g in items
            }

        mean = compute_mean("agno")
        has_no_own_rows = all(c.estimates["own"] is c.estimates["agno"] for c in children)
        self.estimates = {
            "pess": {g: worst(c.estimates["pess"][g] for c in children) for g in items},
            "agno": mean,
            "opt": {g: best(c.estimates["opt"][g] for c in children) for g in items},
            "own": own_row or (mean if has_no_own_rows else compute_mean("own")),
        }

    def compute_share(self) -> Fraction:
        """Returns the weight divided by that of all the parent's children; 1 for the root."""
        return self.weight / self.parent.total_child_weight if self.parent else Fraction(1)

    def is_isomorphic_to(self, other: Node) -> bool:
        """Returns whether the ordered subtrees have equal shapes, weights, limits and utilities."""
        return all(
            (a.weight, a.limits, len(a.children), a.estimates)
            == (b.weight, b.limits, len(b.children), b.estimates)
            for a, b in zip(self.subtree, other.subtree)
        )


class Instance:
    """A tree and its items. Items that no row or limit distinguishes form one kind, named after
    the first. If `is_partial`, unallocated goods go to a dummy leaf of the root, `unallocated`."""

    def __init__(self, doc: Any, max_version: int, is_partial: bool) -> None:
        doc = read_object(doc, "format description items limits tree")
        self.version, self.is_partial = read_int(doc.get("format", 1), 1), is_partial
        require(self.version <= max_version, f"unknown instance format {self.version}")
        items = [
            read_object(g, "name copies") if type(g) is dict else {"name": g}
            for g in require_type(doc["items"], list)
        ]
        self.items = index_by_name([(g["name"], read_int(g.get("copies", 1), 1)) for g in items])
        first_leaf = doc["tree"]
        while first_leaf.get("children"):
            first_leaf = first_leaf["children"][0]
        self.is_chores = self.version >= 4 and "costs" in first_leaf
        self.sign = -1 if self.is_chores else 1  # sign * value is to be maximized
        leaf_limits = self.read_limits(doc.get("limits", []))
        self.root = root = self.read_node(doc["tree"], None, leaf_limits, frozenset())
        self.node_by_name = index_by_name([(n.name, n) for n in root.subtree])
        # An upper limit on no item always holds.
        self.limits = [(n, x) for n in root.subtree for x in n.limits if x.credits or x.sign < 0]
        self.find_kinds()
        self.unallocated = Node(None, root)
        self.unallocated.scaled_utilities = [0] * len(self.kinds)
        require(root.children or not is_partial, "partial requires a root with children")
        self.nodes = root.subtree + [self.unallocated] * is_partial  # in preorder
        for index, n in enumerate(self.nodes):
            n.index, n.parts = index, n.children + [self.unallocated] * (is_partial and n is root)
        self.part_indices = [(n.index, [p.index for p in n.parts]) for n in self.nodes if n.parts]

    def read_limits(self, docs: Any) -> set[Limit]:
        docs = require_type(docs, list)
        return {x for doc in docs for x in read_limit_sides(doc, self.items, self.version)}

    def read_node(
        self, doc: Any, parent: Node | None, leaf_limits: set[Limit], forbidden: frozenset[str]
    ) -> Node:
        """Reads a subtree. A good under a limit of at most 0 has utility 0 at the leaves below; a
        chore keeps its cost. `forbidden` has the items under such a limit at an ancestor."""
        row_key = "costs" if self.is_chores else "utilities"
        has_row = "children" not in doc or self.version >= 4
        doc = read_object(
            doc, "name weight capacity forbidden limits children " + row_key * has_row
        )
        limits = require_type(doc.get("limits", []), list) + [
            {"items": require_type(doc.get("forbidden", []), list), "atMost": 0}
        ]
        limits += [{"atMost": doc["capacity"]}] if "capacity" in doc else []
        node = Node(doc["name"], parent)
        node.limits = self.read_limits(limits)
        bans = [x for x in node.limits | leaf_limits if x.sign > 0 and x.amount == 0]
        forbidden = forbidden.union(g for ban in bans for g, _ in ban.credits)
        child_docs = require_type(doc.get("children", []), list)
        children = [self.read_node(child, node, leaf_limits, forbidden) for child in child_docs]
        if children:
            own_row = self.read_row(doc[row_key], node) if row_key in doc else None
            node.set_children(children, own_row, self.is_chores)
        else:
            node.limits |= leaf_limits
            row = self.read_row(doc[row_key], node)
            row = {g: u * (self.is_chores or g not in forbidden) for g, u in row.items()}
            node.estimates = dict.fromkeys(BASIC_ESTIMATES, row)
        node.weight = read_fraction(doc.get("weight", len(node.leaves)))
        require(node.weight > 0, f"the weight of {node.name!r} must be positive, but was 0")
        return node

    def read_row(self, values: Any, node: Node) -> dict[str, Fraction]:
        """Reads the utilities or costs of `node`, and returns them by item."""
        length, expected = len(require_type(values, list)), len(self.items)
        require(length == expected, f"{node.name!r} has {length} values for {expected} items")
        return {g: read_fraction(u) for g, u in zip(self.items, values)}

    def find_kinds(self) -> None:
        """Sets `kinds`, the index of each kind by its name, `copies`, its number of goods, and
        `kind_by_item`. The estimate own includes every row of the instance."""
        credit_rows = [dict(credits) for credits in {limit.credits for _, limit in self.limits}]
        first_item: dict[tuple[object, ...], str] = {}
        copies: Counter[str] = Counter()
        kind_names = {}
        for g, count in self.items.items():
            utilities = (n.estimates["own"][g] for n in self.root.subtree)
            signature = (*utilities, *(row.get(g) for row in credit_rows))
            kind_names[g] = first_item.setdefault(signature, g)
            copies[kind_names[g]] += count
        self.kinds = {g: kind for kind, g in enumerate(copies)}
        self.kind_by_item = {g: self.kinds[name] for g, name in kind_names.items()}
        self.copies = list(copies.values())

    def scale_to_integers(self, mixtures: dict[str, list[tuple[Fraction, str]]]) -> None:
        """Adds the estimates in `mixtures`, each a sum of pairs (factor, basic estimate). Then
        multiplies all estimates by their common denominator, `scale`. This changes no alpha."""
        for n in self.root.subtree:
            for name, mixture in mixtures.items():
                n.estimates[name] = {
                    g: sum((c * n.estimates[basic][g] for c, basic in mixture), Fraction(0))
                    for g in self.items
                }
        rows = [row for n in self.root.subtree for row in n.estimates.values()]
        self.scale = lcm(*{row[g].denominator for row in rows for g in self.kinds})
        for n in self.root.subtree:
            n.scaled_estimates = {
                name: [int(row[g] * self.scale) for g in self.kinds]
                for name, row in n.estimates.items()
            }
            n.scaled_utilities = [] if n.children else n.scaled_estimates["agno"]
            n.value_step = self.compute_step(leaf.estimates["agno"] for leaf in n.leaves)

    def compute_step(self, rows: Iterable[dict[str, Fraction]]) -> int:
        """Returns a common divisor of all the values in `rows`, once multiplied by `scale`."""
        return self.scale // lcm(*{row[g].denominator for row in rows for g in self.kinds})

    def get_kind_credits(self, limit: Limit) -> list[tuple[int, int]]:
        """Returns a pair (kind index, credit) for each kind that `limit` counts."""
        return [(self.kinds[g], credit) for g, credit in limit.credits if g in self.kinds]
