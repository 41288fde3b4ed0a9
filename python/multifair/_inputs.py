"""Serializes Python data in a format that multifair reads.

NumPy, pandas and fairpyx objects are recognized by duck typing; those packages are never imported.
"""

import itertools
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ._errors import InputError
from ._fairpyx import convert_fairpyx
from ._numbers import format_number, is_float


def is_sequence_or_mapping(value: object) -> bool:
    """Returns whether `value` is an ordered container. A NumPy scalar has an empty shape."""
    if isinstance(value, str | bytes | set | frozenset):
        return False
    return isinstance(value, Iterable) and getattr(value, "shape", None) != ()


def is_mapping(value: object) -> bool:
    """Returns whether `value` is a mapping or a pandas Series."""
    return hasattr(value, "items")


def list_values(container: Any) -> list[Any]:
    """Returns the values of a sequence or a mapping, each with its own NumPy type."""
    if hasattr(container, "iloc"):
        # Iterating over the Series itself would widen float32 to float.
        return list(container.array)
    return list(container.values() if is_mapping(container) else container)


def iterate_items(mapping: Any) -> Iterator[tuple[str, Any]]:
    return zip(map(str, mapping.keys()), list_values(mapping), strict=True)


def to_json_value(value: Any, location: str, exact_floats: bool) -> object:
    """Returns `value` with JSON's containers, and with each number that is no int as text."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, set | frozenset):
        return sorted(map(str, value))
    if is_mapping(value):
        return {key: to_json_value(each, key, exact_floats) for key, each in iterate_items(value)}
    if is_sequence_or_mapping(value):
        return [to_json_value(each, location, exact_floats) for each in value]
    return format_number(value, location, exact_floats)


def serialize(data: Any, options: dict[str, Any]) -> str:
    """Returns the text of a file that holds `data`, and updates `options` for reading that file."""
    exact_floats = options.get("floats") == "exact"
    if options.get("floats") is None:
        # Floats are converted here; strings and Decimals must reach the instance unchanged.
        options["floats"] = "exact"
    if hasattr(data, "agent_item_value"):
        return json.dumps(convert_fairpyx(data, exact_floats))
    if hasattr(data, "to_csv") and hasattr(data, "columns"):
        return _serialize_frame(data, options, exact_floats)
    if hasattr(data, "__array__") and not hasattr(data, "mask"):
        # The rows of a numpy.matrix are matrices again. A masked array must keep its mask.
        data = data.__array__()
    if not is_sequence_or_mapping(data):
        raise InputError(f"data must be a dict, a list, an array or a frame, but is {data!r:.40}")
    try:
        if _is_instance_document(data):
            return json.dumps(to_json_value(data, "data", exact_floats))
        return json.dumps(_TreeBuilder(options.pop("items", None), exact_floats).build(data))
    except RecursionError:
        raise InputError("data exceeds Python's recursion limit, or contains itself") from None


def _is_instance_document(data: Any) -> bool:
    """Tells the JSON format from a dict with agents named "items" and "tree"."""
    return (
        isinstance(data, Mapping)
        and isinstance(items := data.get("items"), list)
        and all(isinstance(item, str | Mapping) for item in items)
        and isinstance(tree := data.get("tree"), Mapping)
        and any(key in tree for key in ("children", "utilities", "costs"))
    )


class _TreeBuilder:
    """Converts nested containers to the JSON format. A container of numbers is a leaf."""

    def __init__(self, items: Iterable[object] | None, exact_floats: bool) -> None:
        if isinstance(items, str):
            raise InputError(f"items must be a list of names, but is the string {items!r}")
        self.declared_items = None if items is None else [str(item) for item in items]
        self.exact_floats = exact_floats
        self.named_items: dict[str, None] = {}
        self.max_row_length = 0
        self.default_names = (f"a{number}" for number in itertools.count(1))

    def build(self, data: Any) -> dict[str, Any]:
        children = [self._build_node(name, value, "") for name, value in self._list_entries(data)]
        items = self.declared_items
        if items is None:
            items = list(self.named_items) or [f"g{i + 1}" for i in range(self.max_row_length)]
        return {"items": items, "tree": {"name": "root", "children": children}}

    @staticmethod
    def _list_entries(container: Any) -> list[tuple[str | None, Any]]:
        if hasattr(container, "columns"):
            raise InputError("a frame must be the whole instance; give it a column for each level")
        if is_mapping(container):
            return list(iterate_items(container))
        return [(None, value) for value in container]

    def _build_node(self, name: str | None, data: Any, parent_path: str) -> dict[str, Any]:
        if not is_sequence_or_mapping(data):
            location = parent_path + (name or "a row")
            raise InputError(f"{location}: expected a list or dict of utilities, not {data!r:.40}")
        entries = self._list_entries(data)
        if any(is_sequence_or_mapping(value) for _, value in entries):
            path = f"{parent_path}{name}/" if name else parent_path
            children = [self._build_node(child, value, path) for child, value in entries]
            return {"children": children} if name is None else {"name": name, "children": children}
        name = next(self.default_names) if name is None else name
        row = [format_number(value, parent_path + name, self.exact_floats) for _, value in entries]
        if not is_mapping(data):
            self.max_row_length = max(self.max_row_length, len(row))
            return {"name": name, "utilities": row}
        items = [str(item) for item, _ in entries]
        if len(set(items)) < len(items):
            raise InputError(f"{parent_path}{name}: two items have the same name")
        self.named_items.update(dict.fromkeys(items))
        return {"name": name, "utilities": dict(zip(items, row, strict=True))}


def _serialize_frame(frame: Any, options: dict[str, Any], exact_floats: bool) -> str:
    """Returns `frame` as CSV, so that it is read like the same table in a file."""
    if frame.columns.nlevels > 1:
        raise InputError(f"the frame's columns have {frame.columns.nlevels} levels; expected 1")
    index = frame.index
    has_integer_index = index.nlevels == 1 and index.dtype.kind in "iu"
    # An unnamed integer index only numbers the rows, perhaps from before a filter.
    keeps_index = not has_integer_index or index.name is not None
    is_numeric = all(
        not any(isinstance(value, str) for value in column) for _, column in frame.items()
    )
    options.setdefault("header", 1)
    options.setdefault("delimiter", "comma")
    if any(dtype.kind == "f" for dtype in frame.dtypes):
        options.setdefault("decimal", "point")
    if has_integer_index and is_numeric and "rows" not in options:
        # In a file of numbers only, the meaning of the first column would be ambiguous.
        if keeps_index:
            options.setdefault("levels", "position:1")
        elif frame.columns.dtype.kind in "iu":
            options.setdefault("levels", "none")

    def format_cell(value: Any, location: str) -> str:
        if is_float(value) or type(value).__name__ in ("bool", "bool_"):
            return format_number(value, location, exact_floats)
        return str(value)

    # Without a name, an agent whose utilities are all missing would be a blank line.
    is_blank_agent = frame.isna().all(axis="columns") & (is_numeric and not keeps_index)
    blank_agent_cell = "NA" if options.get("chores") else "0"
    cells = frame.astype(object)
    for column_index, (title, column) in enumerate(frame.items()):
        location = f"column {title}"
        rows = zip(list_values(column), column.isna(), is_blank_agent, strict=True)
        texts = [
            blank_agent_cell if is_blank else "" if is_missing else format_cell(value, location)
            for value, is_missing, is_blank in rows
        ]
        cells.isetitem(column_index, texts)
    return str(cells.to_csv(index=keeps_index))
