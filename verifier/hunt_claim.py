"""The claim of a hunt's certificate, and the check that the refuted regions cover its scope."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from hunt_formulas import Formula, is_exhaustive
from hunt_trees import NumberedTree, Shape, canonicalize_shape, enumerate_shapes, read_shape
from hunt_weights import (
    AT_MOST_ONE,
    Bounds,
    Cell,
    RatioBound,
    create_cell,
    find_uncovered_cell,
    format_bounds,
)
from language import BASIC_ESTIMATES, Notions
from strict_json import read_fraction, read_int, read_object, require, require_type


class RefutedRegion(NamedTuple):
    """No counterexample with `shape`, `item_count` and weights in `cell` satisfies all formulas of
    `case`, after symmetry breaking by `pickers`."""

    shape: Shape
    item_count: int
    cell: Cell
    pickers: tuple[int, ...]
    case: tuple[Formula, ...]


class HuntClaim:
    """Every instance of a scope has a complete allocation that is fair under a notion. Utilities,
    or the costs of chores, range over the non-negative real numbers."""

    def __init__(self, doc: Any) -> None:
        kind = require_type(doc, dict).get("kind")
        require(kind == "hunt certificate", f"kind must be 'hunt certificate', but was {kind!r}")
        require(read_int(doc["format"]) == 1, f"unknown index format {doc['format']}")
        reason = doc.get("queriesOnly", "it is from a release that wrote no proofs")
        require("proof" in doc, f"the directory holds queries only: {reason}")
        result = (doc["status"], doc["target"])
        require(result == ("none", "existence"), f"unsupported status and target {result}")
        proof = read_object(doc["proof"], "format scope files")
        version = read_int(proof["format"])
        require(version in (1, 2), f"unknown proof format {version}")
        is_extended = "chores" in doc or "definitions" in doc
        require(version == 2 or not is_extended, "proof format 1 has no chores or definitions")
        self.is_chores = require_type(doc.get("chores", False), bool)
        self.sign = -1 if self.is_chores else 1  # sign * value is to be maximized
        self.notions = Notions(doc["notion"], doc.get("definitions", {}), self.is_chores)
        self.files = [require_type(file, str) for file in require_type(proof["files"], list)]
        for file in self.files:
            require(re.fullmatch(r"proof-[0-9]+\.gz", file), f"{file!r} is not named proof-N.gz")
        self.read_scope(require_type(proof["scope"], dict))

    def read_scope(self, scope: dict[str, Any]) -> None:
        self.has_real_weights = scope["weights"] == "real"
        keys = "minItems maxItems normalized weights" + " maxRatio" * self.has_real_weights
        read_object(scope, keys + (" tree" if "tree" in scope else " maxLeaves maxHeight"))
        self.is_normalized = require_type(scope["normalized"], bool)
        min_items = read_int(scope["minItems"], 1)
        self.item_counts = range(min_items, read_int(scope["maxItems"], min_items) + 1)
        self.tree = NumberedTree(read_shape(scope["tree"])) if "tree" in scope else None
        self.max_leaves = 0 if self.tree else read_int(scope["maxLeaves"], 2)
        self.max_height = 0 if self.tree else read_int(scope["maxHeight"], 1)
        self.max_ratio = ratio = read_fraction(scope["maxRatio"]) if "maxRatio" in scope else None
        require(ratio is None or ratio >= 1, f"maxRatio must be at least 1, but was {ratio}")
        self.weights: list[Fraction] | None = None  # explicit ones, by node
        if not self.has_real_weights and scope["weights"] != "leaf-count":
            self.weights = [Fraction(len(self.tree.leaves) if self.tree else 1)]
            self.weights += map(read_fraction, require_type(scope["weights"], list))
            require(
                self.tree and len(self.weights) == len(self.tree.nodes) and all(self.weights),
                f"expected a positive weight for each non-root node, but found {scope['weights']}",
            )

    def __str__(self) -> str:
        weights = "leaf-count weights"
        if self.has_real_weights:
            weights = "all positive real weights"
            weights += f" with siblings' ratios up to {self.max_ratio}" if self.max_ratio else ""
        if self.tree is None:
            trees = f"every tree with 2 to {self.max_leaves} leaves"
            if self.max_height < self.max_leaves - 1:
                trees += f" and a height of at most {self.max_height}"
            trees += " whose internal nodes have at least two children"
        elif self.weights is None:
            trees = f"the tree {self.tree}"
        else:
            labels = ["", *(f":{weight}" for weight in self.weights[1:])]
            trees, weights = "the tree " + self.tree.format_newick(labels), "those weights"
            if self.may_read_root_weight():
                weights += f", and the weight {self.weights[0]} at the root"
        low, high = self.item_counts[0], self.item_counts[-1]
        noun, values = ("chore", "costs") if self.is_chores else ("item", "utilities")
        items = (f"{low} to " if low < high else "") + f"{high} {noun}" + "s" * (high > 1)
        utilities = "normalized " * self.is_normalized + f"real {values} of at least 0"
        utilities += "; any own row at each internal node" * ("own" in self.list_basic_estimates())
        claim = (
            f"Claim: under {self.notions.name}, every instance of this scope has a complete"
            f" allocation that is fair.\nScope: {trees}; {weights}; {items}; {utilities}; no limits."
        )
        return "\n  ".join([claim, *self.notions.format_definitions()])

    def may_read_root_weight(self) -> bool:
        """Returns whether a rule has w(root), or w(parent), which equals it at depth 1."""
        sides = (
            left + right for r in self.notions.rules.values() for left, right in r.inequalities
        )
        return any({"root", "parent"} & set(term.weights) for terms in sides for term in terms)

    def list_basic_estimates(self) -> list[str]:
        """Returns the basic estimates that the rules read, directly or in a defined estimate."""
        rules, mixtures = self.notions.rules.values(), self.notions.mixtures
        names = {t.estimate for r in rules for left, right in r.inequalities for t in left + right}
        names |= {basic for name in mixtures if name in names for _, basic in mixtures[name]}
        return [basic for basic in BASIC_ESTIMATES if basic in names]

    def get_fixed_weights(self, tree: NumberedTree) -> list[Fraction]:
        """Returns the claim's weights on `tree`, by node. Raises if they range over the reals."""
        require(
            not self.has_real_weights, "with real weights, a rule may read only siblings' ratios"
        )
        if self.tree is None or self.weights is None:
            return [Fraction(tree.count_leaves(node)) for node in tree.nodes]
        require(tree.shapes == self.tree.shapes, f"the tree {tree} is not that of the claim")
        return self.weights

    def list_shapes(self) -> Iterator[Shape]:
        if self.tree:
            yield self.tree.shapes[0]
        for leaf_count in range(2, self.max_leaves + 1):
            yield from sorted(enumerate_shapes(leaf_count, self.max_height))

    def create_scope_cell(self, tree: NumberedTree) -> Cell:
        """Returns the weights of `tree` that the proof must cover.

        Symmetry breaking. Two siblings of the same shape can be swapped, with all their weights and
        utilities. Real weights then stay in the scope, so if the two are adjacent, assume without
        loss of generality that the first weighs at least as much."""
        bounds: Bounds = {}
        weights = self.weights or [Fraction(tree.count_leaves(node)) for node in tree.nodes]
        for siblings in tree.children:
            for i, j in permutations(siblings, 2):
                max_ratio = self.max_ratio if self.has_real_weights else weights[i] / weights[j]
                if max_ratio is not None:
                    bounds[i, j] = RatioBound(max_ratio, True)
            for first, second in pairwise(siblings):
                if self.has_real_weights and tree.shapes[first] == tree.shapes[second]:
                    bounds[second, first] = AT_MOST_ONE
        return create_cell(bounds)

    def check_coverage(self, regions: list[RefutedRegion]) -> None:
        """Checks that `regions` cover all weights, for each tree and item count of the scope."""
        cells = find_refuted_cells(regions)
        # In a scope of all trees, the proof may order each tree's children in any one way.
        proof_shapes = {canonicalize_shape(shape): shape for shape, _ in cells}
        for shape in self.list_shapes():
            tree = NumberedTree(shape if self.tree else proof_shapes.get(shape, shape))
            for item_count in self.item_counts:
                refuted = cells.get((tree.shapes[0], item_count), [])
                gap = find_uncovered_cell(self.create_scope_cell(tree), refuted)
                if gap is not None:
                    details = f"with {item_count} items and {format_bounds(gap)}"
                    raise ValueError(f"nothing clears the tree {tree} {details}")


def find_refuted_cells(regions: list[RefutedRegion]) -> dict[tuple[Shape, int], list[Cell]]:
    """Returns, by shape and item count, the cells whose refuted cases are exhaustive. Cases combine
    only under the same symmetry breaking, which the cell and the pickers determine."""
    groups = defaultdict(list)
    for shape, item_count, cell, pickers, case in regions:
        groups[shape, item_count, frozenset(cell.items()), pickers].append(case)
    cells = defaultdict(list)
    for (shape, item_count, bounds, _), cases in groups.items():
        if is_exhaustive(cases):
            cells[shape, item_count].append(dict(sorted(bounds)))
    return cells
