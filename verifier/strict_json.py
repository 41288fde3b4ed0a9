"""Strict JSON validation. Floats, duplicate keys, unknown keys and wrong types are errors."""

from __future__ import annotations

import json
import re
import sys
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeVar

T = TypeVar("T")


def require(condition: object, message: str) -> None:
    if not condition:
        raise ValueError(message)


def require_type(value: Any, expected: type[T]) -> T:
    if type(value) is not expected:
        raise ValueError(f"expected {expected.__name__}, but found {value!r}")
    return value


def read_int(value: Any, minimum: int = 0) -> int:
    if require_type(value, int) < minimum:
        raise ValueError(f"expected an integer of at least {minimum}, but found {value}")
    return int(value)


def read_fraction(value: Any) -> Fraction:
    """Reads a non-negative number: an integer, or a string with a decimal or a fraction."""
    if type(value) is str and re.fullmatch(r"[0-9]+([./][0-9]+)?", value):
        return Fraction(value)
    return Fraction(read_int(value))


def index_by_name(pairs: Sequence[tuple[Any, T]]) -> dict[str, T]:
    """Returns `pairs` as a dict. Raises ValueError unless the names are distinct strings."""
    for name, count in Counter(require_type(name, str) for name, _ in pairs).items():
        require(count == 1, f"{name!r} occurs twice")
    return dict(pairs)


def read_object(doc: Any, allowed_keys: str) -> dict[str, Any]:
    """Reads an object whose keys are all among the space-separated `allowed_keys`."""
    for key in require_type(doc, dict):
        require(key in allowed_keys.split(), f"unknown key {key!r}")
    return dict(doc)


def parse_json(data: bytes) -> Any:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # an exact alpha can have more than 4,300 digits
    # read_int receives the text of a float or of NaN, and so rejects it.
    return json.loads(
        data.decode(),
        object_pairs_hook=index_by_name,
        parse_float=read_int,
        parse_constant=read_int,
    )


def format_error(error: Exception) -> str:
    """Returns one short line with control characters escaped, since `error` may quote the input."""
    message = str(error) or repr(error)
    if type(error) is KeyError:
        message += " is missing or unknown"
    return message[:200].encode("unicode_escape").decode()
