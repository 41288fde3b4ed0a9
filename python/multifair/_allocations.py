"""Runs the commands that take an allocation in addition to an instance."""

import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._command_line import call_command, run_text
from ._errors import InputError
from ._inputs import is_mapping
from ._instance import Instance


def run_with_allocation(
    command: str, instance: Instance, allocation: Any, options: Mapping[str, object]
) -> str:
    """Returns the command's standard output. `allocation` is a dict, a path, or None."""
    if allocation is None or isinstance(allocation, str | os.PathLike):
        operands: list[object] = ["-"] if allocation is None else ["-", allocation]
        return run_text(command, operands, options, instance._text)
    # Standard input holds the instance, so the allocation needs a file.
    with tempfile.TemporaryDirectory() as directory:
        file = Path(directory, "allocation")
        file.write_text(serialize_allocation(allocation), encoding="utf-8")
        names = {str(file): "the allocation"}
        return call_command(command, ["-", file], options, instance._text, None, names).output


def serialize_allocation(allocation: Any) -> str:
    return json.dumps({"allocation": normalize_allocation(allocation)})


def normalize_allocation(allocation: Any) -> dict[str, list[str]]:
    if not is_mapping(allocation):
        raise InputError(f"allocation must be a dict from leaves to items, not {allocation!r:.40}")
    for leaf, bundle in allocation.items():
        if isinstance(bundle, str) or is_mapping(bundle) or not hasattr(bundle, "__iter__"):
            raise InputError(f"the bundle of {leaf} must be a list of items, not {bundle!r:.40}")
    return {str(leaf): [str(item) for item in bundle] for leaf, bundle in allocation.items()}
