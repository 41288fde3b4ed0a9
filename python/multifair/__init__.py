"""Exact answers about fair division down a hierarchy.

Each function is a command of `multifair`, and each keyword one of its options: `time_limit=5` is
`--time-limit 5`. One Java process, started at first use, answers all the calls.
"""

from ._answers import (
    Allocation,
    Alpha,
    Answer,
    Decision,
    HuntResult,
    Optimum,
    Outcome,
    Progress,
    Ruling,
    Study,
    Verdict,
    Violation,
)
from ._commands import (
    allocate,
    alpha,
    check,
    convert,
    examples,
    experiment,
    export,
    generate,
    hunt,
    notions,
    show,
    solve,
    status,
    theorems,
    verify,
)
from ._errors import CertificateError, Error, InputError, InputWarning
from ._instance import Instance, read

__version__ = "0.4.0"

__all__ = [
    "Allocation",
    "Alpha",
    "Answer",
    "CertificateError",
    "Decision",
    "Error",
    "HuntResult",
    "InputError",
    "InputWarning",
    "Instance",
    "Optimum",
    "Outcome",
    "Progress",
    "Ruling",
    "Study",
    "Verdict",
    "Violation",
    "allocate",
    "alpha",
    "check",
    "convert",
    "examples",
    "experiment",
    "export",
    "generate",
    "hunt",
    "notions",
    "read",
    "show",
    "solve",
    "status",
    "theorems",
    "verify",
]
