"""The package's exceptions and warnings."""

from collections.abc import Sequence
from typing import Any


class Error(Exception):
    """A call failed: Java is missing, has exited or is out of memory, or multifair has a defect."""


class InputError(Error, ValueError):
    """The input or an option is invalid. The message names the location and the cause.

    If a table is ambiguous, `readings` has a dict of keyword arguments for each way to read it.
    """

    def __init__(self, message: str, readings: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(message)
        self.readings = list(readings)


class CertificateError(Error):
    """The requested certificate was not written. `answer` is the answer without it."""

    def __init__(self, message: str, answer: Any = None) -> None:
        super().__init__(message)
        self.answer = answer


class InputWarning(UserWarning):
    """The input was read, but a part of it was skipped or has no effect."""
