"""An instance that Java has parsed and validated."""

import json
import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from ._command_line import File, Option, call_command, emit_warnings, parse_options, run_text
from ._errors import InputError
from ._inputs import (
    is_mapping,
    is_sequence_or_mapping,
    iterate_items,
    list_values,
    serialize,
    to_json_value,
)
from ._numbers import format_number
from ._read_only import ReadOnlyDict, ReadOnlyList


class Instance:
    """An immutable hierarchy, with each leaf's utilities for the items.

    `data` is nested dicts and lists, a NumPy array, a pandas frame, a fairpyx instance, the
    result of `to_json`, or another Instance. `weights` maps nodes to weights, or lists the leaves'
    weights. `copies` maps items to counts, or is one count for all. `limits` apply to each leaf,
    and are written as in the JSON format. With `chores`, the numbers are costs. `own` maps internal
    nodes to rows of their own. The other keywords are the options for reading a file, such as
    `tree`.
    """

    _text: str
    _reading: dict[str, Any] | None = None

    def __init__(
        self,
        data: object,
        *,
        weights: object = None,
        copies: object = None,
        limits: object = None,
        chores: bool = False,
        own: Mapping[str, object] | None = None,
        **options: Option,
    ) -> None:
        if isinstance(data, str):
            raise InputError("Instance takes data; for a file or a built-in instance, call read")
        keywords: dict[str, Any] = {**options, "chores": chores}
        exact_floats = options.get("floats") == "exact"
        text = data._text if isinstance(data, Instance) else serialize(data, keywords)
        keywords.update(weights=weights, copies=copies, limits=limits, own=own)
        self._load("-", text, keywords, exact_floats)

    @classmethod
    def _from_document(cls, document: Mapping[str, Any]) -> Self:
        """Wraps JSON that Java has written, without validating it again."""
        instance = cls.__new__(cls)
        instance._text = json.dumps(document)
        return instance

    def _load(self, file: File, text: str, options: dict[str, Any], exact_floats: bool) -> None:
        # The command line has no options for these, so they are applied to the instance's JSON.
        edits = {
            key: options.pop(key)
            for key in ("weights", "copies")
            if is_sequence_or_mapping(options.get(key))
        }
        limits = options.pop("limits", None)
        own = options.pop("own", None)
        reply = call_command("convert", [file], {**options, "json": True}, text)
        emit_warnings(reply)
        self._text = reply.output
        for diagnostic in reply.get_diagnostics("reading"):
            self._reading = diagnostic["reading"]
        if not edits and limits is None and own is None:
            return
        document = self.to_json()
        del document["format"]
        if "weights" in edits:
            self._set_weights(document, edits["weights"], exact_floats)
        if "copies" in edits:
            self._set_copies(document, edits["copies"])
        if limits is not None:
            added = to_json_value(limits, "limits", exact_floats)
            document.setdefault("limits", []).extend(added if isinstance(added, list) else [added])
        if own is not None:
            self._set_own_rows(document, own, exact_floats)
        convert_options = {"json": True, "missing_cost": options.get("missing_cost")}
        self._text = run_text("convert", ["-"], convert_options, json.dumps(document))
        self.__dict__.pop("_description", None)

    def _set_weights(self, document: dict[str, Any], weights: Any, exact_floats: bool) -> None:
        nodes = self._index_nodes(document)
        if not is_mapping(weights):
            values = list_values(weights)
            if len(values) != len(self.leaves):
                raise InputError(f"weights: {len(values)} are listed for {len(self.leaves)} leaves")
            weights = dict(zip(self.leaves, values, strict=True))
        for label, weight in iterate_items(weights):
            node = _find_node(nodes, label, "weights")
            node["weight"] = format_number(weight, f"the weight of {label}", exact_floats)

    def _set_own_rows(self, document: dict[str, Any], own: Any, exact_floats: bool) -> None:
        if not is_mapping(own):
            raise InputError(f"own must be a dict from internal nodes to rows, not {own!r:.40}")
        nodes = self._index_nodes(document)
        for label, row in iterate_items(own):
            node = _find_node(nodes, label, "own")
            if "children" not in node:
                raise InputError(f"own: {label!r} is a leaf, whose row belongs in the data")
            if not is_sequence_or_mapping(row):
                raise InputError(f"own: the row of {label!r} must be a list or a dict")
            texts = [format_number(value, label, exact_floats) for value in list_values(row)]
            if self.chores and all(_is_nonpositive(text) for text in texts):
                texts = [text.removeprefix("-") for text in texts]
            node[self._row_key] = (
                dict(zip(map(str, row.keys()), texts, strict=True)) if is_mapping(row) else texts
            )

    def _set_copies(self, document: dict[str, Any], copies: Any) -> None:
        if not is_mapping(copies):
            raise InputError(f"copies must be a count or a dict of counts, not {copies!r:.40}")
        counts: dict[str, object] = dict(self.copies)
        for item, count in iterate_items(copies):
            if item not in counts:
                raise InputError(f"copies: no item is called {item!r}")
            counts[item] = format_number(count, f"the copies of {item}")
        document["items"] = [{"name": item, "copies": count} for item, count in counts.items()]

    def _index_nodes(self, document: dict[str, Any]) -> dict[str, dict[str, Any]]:
        """Returns the nodes of `document`, which is this instance's JSON, by label."""
        return dict(zip(self.weights, _iterate_preorder(document["tree"]), strict=True))

    @cached_property
    def _description(self) -> Any:
        return json.loads(run_text("describe", [], {}, self._text))

    @property
    def reading(self) -> dict[str, Any] | None:
        """How a table was read, with `options` as keyword arguments. None for other input."""
        if self._reading is None:
            return None
        return {**self._reading, "options": parse_options(self._reading["options"])}

    @property
    def chores(self) -> bool:
        """Whether the numbers are costs."""
        return bool(self._description["chores"])

    @property
    def _row_key(self) -> str:
        return "costs" if self.chores else "utilities"

    @property
    def items(self) -> list[str]:
        return ReadOnlyList(self._description["copies"])

    @property
    def copies(self) -> Mapping[str, int]:
        return ReadOnlyDict(self._description["copies"])

    @property
    def leaves(self) -> list[str]:
        nodes = self._description["nodes"]
        return ReadOnlyList(node["label"] for node in nodes if not node["children"])

    @property
    def children(self) -> Mapping[str, list[str]]:
        """Each node's children, in preorder."""
        nodes = self._description["nodes"]
        return ReadOnlyDict((node["label"], ReadOnlyList(node["children"])) for node in nodes)

    @property
    def weights(self) -> Mapping[str, Fraction]:
        nodes = self._description["nodes"]
        return ReadOnlyDict((node["label"], Fraction(node["weight"])) for node in nodes)

    def _collect_rows(self, *, of_leaves: bool) -> Mapping[str, Mapping[str, Fraction]]:
        items = self.items
        return ReadOnlyDict(
            (node["label"], ReadOnlyDict(zip(items, map(Fraction, node["utilities"]), strict=True)))
            for node in self._description["nodes"]
            if "utilities" in node and of_leaves != bool(node["children"])
        )

    @cached_property
    def _utilities(self) -> Mapping[str, Mapping[str, Fraction]]:
        return self._collect_rows(of_leaves=True)

    @property
    def own(self) -> Mapping[str, Mapping[str, Fraction]]:
        """The rows of the internal nodes that have one, by node and then by item."""
        return self._collect_rows(of_leaves=False)

    @property
    def utilities(self) -> Mapping[str, Mapping[str, Fraction]]:
        """The utilities, or for chores the costs, by leaf and then by item."""
        return self._utilities

    def with_utility(self, leaf: str, item: str, utility: object) -> "Instance":
        """Returns a copy in which `leaf` has this utility for `item`."""
        if item not in self.utilities.get(leaf, {}):
            raise InputError(f"the instance has no leaf {leaf!r}, or no item {item!r}")
        text = format_number(utility, leaf)
        document = self.to_json()
        row = {**self.utilities[leaf], item: text}
        self._index_nodes(document)[leaf][self._row_key] = [str(value) for value in row.values()]
        return Instance(document)

    def to_json(self) -> dict[str, Any]:
        """Returns the instance in the JSON format, for json.dump."""
        return dict(json.loads(self._text))

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"cannot set {name}: an Instance is immutable")
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        # The cached utilities would be mutable after unpickling.
        return {name: value for name, value in vars(self).items() if name != "_utilities"}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(json.dumps(self.to_json()))

    def __repr__(self) -> str:
        return f"<Instance with {len(self.leaves)} leaves and {len(self.items)} items>"

    def __str__(self) -> str:
        return run_text("show", ["-"], {}, self._text).rstrip()

    def _repr_svg_(self) -> str:
        return run_text("show", ["-"], {"format": "svg"}, self._text)


def read(file: File, **options: object) -> Instance:
    """Reads a file in any supported format, or a built-in instance. The keywords are Instance's."""
    if os.fspath(file) == "-":
        raise InputError("file cannot be standard input ('-'); pass the data to Instance")
    instance = Instance.__new__(Instance)
    instance._load(file, "", dict(options), options.get("floats") == "exact")
    return instance


def _find_node(nodes: Mapping[str, dict[str, Any]], label: str, keyword: str) -> dict[str, Any]:
    if label not in nodes:
        paths = [path for path in nodes if path.endswith(f"/{label}")]
        hint = f"; say which of {', '.join(paths)}" if paths else ""
        raise InputError(f"{keyword}: no node is called {label!r}{hint}")
    return nodes[label]


def _is_nonpositive(number: str) -> bool:
    return number.startswith("-") or not number.strip("0.")


def _iterate_preorder(root: dict[str, Any]) -> Iterator[dict[str, Any]]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(node.get("children", []))
