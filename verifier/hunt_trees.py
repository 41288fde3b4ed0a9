"""Trees, and their enumeration by leaf count and height."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

from strict_json import require_type

# A node is the tuple of its children, so a leaf is ().
Shape = tuple[Any, ...]


def read_shape(doc: Any) -> Shape:
    return tuple(read_shape(child) for child in require_type(doc, list))


def canonicalize_shape(shape: Shape) -> Shape:
    """Sorts the children of every node. No rule can refer to their order."""
    return tuple(sorted(canonicalize_shape(child) for child in shape))


@cache
def enumerate_shapes(leaf_count: int, max_height: int) -> frozenset[Shape]:
    """Returns the canonical shapes in which every internal node has at least two children."""
    if leaf_count == 1:
        return frozenset([()])
    if max_height == 0:
        return frozenset()

    def enumerate_forests(total: int, max_size: int) -> Iterator[Shape]:
        """Yields forests with `total` leaves, each with its trees in descending leaf count."""
        if total == 0:
            yield ()
        for size in range(1, min(total, max_size) + 1):
            for rest in enumerate_forests(total - size, size):
                for first in enumerate_shapes(size, max_height - 1):
                    yield (first, *rest)

    # No child has all the leaves, so there are at least two children.
    return frozenset(map(canonicalize_shape, enumerate_forests(leaf_count, leaf_count - 1)))


class NumberedTree:
    """A tree whose nodes are preorder indices, with 0 for the root. So if the subtrees a and b have
    the same shape, node x of a corresponds to node x + b - a of b."""

    def __init__(self, shape: Shape) -> None:
        self.shapes: list[Shape] = []
        self.parent: list[int] = []
        self.depth: list[int] = []
        self.children: list[list[int]] = []
        self.subtree: list[range] = []
        self.add_subtree(shape, -1)
        self.nodes = self.subtree[0]
        self.leaves = [node for node in self.nodes if not self.children[node]]

    def add_subtree(self, shape: Shape, parent: int) -> int:
        """Appends the nodes of `shape` below `parent` (-1 for none), and returns the first index."""
        node = len(self.shapes)
        self.shapes.append(shape)
        self.parent.append(parent)
        self.depth.append(self.depth[parent] + 1 if node else 0)
        self.children.append([])
        self.subtree.append(range(0))
        self.children[node] = [self.add_subtree(child, node) for child in shape]
        self.subtree[node] = range(node, len(self.shapes))
        return node

    def count_leaves(self, node: int) -> int:
        return sum(leaf in self.subtree[node] for leaf in self.leaves)

    def format_newick(self, labels: list[str], node: int = 0) -> str:
        children = ",".join(self.format_newick(labels, child) for child in self.children[node])
        return (f"({children})" if self.children[node] else "") + labels[node]

    def __str__(self) -> str:
        return self.format_newick([""] * len(self.nodes))
