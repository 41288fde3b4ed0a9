"""Converts keywords to options, and a command's diagnostics to exceptions and warnings."""

import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from . import _server
from ._errors import Error, InputError, InputWarning
from ._inputs import is_sequence_or_mapping
from ._numbers import format_number, is_float

File: TypeAlias = str | os.PathLike[str]
Value: TypeAlias = int | float | Fraction | Decimal | File
# True gives a flag, None and False omit the option, and a list repeats it.
Option: TypeAlias = bool | Value | Iterable[Value] | None

EXIT_BAD_INPUT = 2
# In JSON that this package has generated: the name of a node or an item, or a top-level key.
CONTEXT_PATTERN = re.compile(
    r'(?<="name": )"(?:[^"\\]|\\.)*"|"(?:limits|valuations|(?:agent|item|category)_\w+)"(?=: )'
)


def to_flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def parse_options(arguments: Sequence[str]) -> dict[str, Any]:
    """Returns the keyword arguments that are equivalent to these options for reading a table."""
    keywords: dict[str, Any] = {}
    has_value = _server.get_reading_options()
    remaining = iter(arguments)
    for argument in remaining:
        flag, separator, value = argument.partition("=")
        keyword = flag.removeprefix("--").replace("-", "_")
        if not has_value[flag]:
            keywords[keyword] = True
            continue
        value = value if separator else next(remaining)
        if keyword in keywords:
            previous = keywords[keyword]
            keywords[keyword] = (
                [*previous, value] if isinstance(previous, list) else [previous, value]
            )
        else:
            keywords[keyword] = value
    return keywords


def call_command(
    command: str,
    operands: Sequence[object],
    options: Mapping[str, object],
    standard_input: str = "",
    callback: _server.Callback | None = None,
    source_names: Mapping[str, str] | None = None,
) -> _server.Reply:
    """Runs a command, prints its notes, and raises its first error.

    `source_names` maps temporary files to the names that an error message gives them.
    """
    arguments = [command]
    for keyword, value in options.items():
        arguments += _format_option(keyword, value)
    if operands:
        arguments += ["--", *(_format_argument(operand, command) for operand in operands)]
    reply = _server.call(arguments, standard_input, callback)
    for error in reply.get_diagnostics("error"):
        message = _format_error(error, standard_input, source_names or {})
        if error["exitCode"] != EXIT_BAD_INPUT:
            raise Error(message)
        readings = [parse_options(reading["options"]) for reading in error.get("readings", [])]
        raise InputError(message, readings)
    for note in reply.get_diagnostics("note") + reply.get_diagnostics("reading"):
        print(note["message"], file=sys.stderr)
    return reply


def run_text(
    command: str, operands: Sequence[object], options: Mapping[str, object], standard_input: str
) -> str:
    """Returns the command's standard output."""
    return call_command(command, operands, options, standard_input).output


def run_json(
    command: str,
    operands: Sequence[object],
    options: Mapping[str, object],
    standard_input: str = "",
    callback: _server.Callback | None = None,
) -> list[dict[str, Any]]:
    """Returns the objects that the command prints with --json."""
    reply = call_command(command, operands, {**options, "json": True}, standard_input, callback)
    return [json.loads(line) for line in reply.output.split("\n") if line]


def emit_warnings(reply: _server.Reply) -> None:
    """Issues the reader's warnings at the first stack frame outside this package."""
    stack_level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        stack_level, frame = stack_level + 1, frame.f_back
    for warning in reply.get_diagnostics("warning"):
        warnings.warn(warning["message"], InputWarning, stacklevel=stack_level)


def _format_option(keyword: str, value: Any) -> list[str]:
    flag = to_flag(keyword)
    if keyword in ("help", "version"):
        raise InputError(f"{keyword} is not a keyword; run 'multifair {flag}' in a shell")
    if value is None or value is False:
        return []
    if value is True:
        return [flag]
    if isinstance(value, Mapping) or callable(value):
        raise InputError(f"{keyword} cannot be a {type(value).__name__} here")
    is_repeated = is_sequence_or_mapping(value) or isinstance(value, set | frozenset)
    values = value if is_repeated else [value]
    return [f"{flag}={_format_argument(each, keyword)}" for each in values]


def _format_argument(value: object, keyword: str) -> str:
    if is_float(value):
        return format_number(value, keyword)
    return str(os.fspath(value) if isinstance(value, os.PathLike) else value)


def _format_error(
    error: _server.Message, standard_input: str, source_names: Mapping[str, str]
) -> str:
    source, location = error.get("source", ""), error.get("location", "")
    if source in source_names:
        source, location = source_names[source], ""
    elif not source and "column" in error and standard_input.startswith("{"):
        # The caller has never seen the generated JSON, so name the nearest node or key instead.
        contexts = CONTEXT_PATTERN.findall(standard_input, 0, error["column"])
        location = json.loads(contexts[-1]) if contexts else ""
    return ": ".join(part for part in (source, location, error["message"]) if part)
