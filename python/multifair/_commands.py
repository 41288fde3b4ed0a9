"""A function for each command, with a keyword for each of its options."""

import json
import os
import subprocess
from collections.abc import Callable
from typing import Any, TypeVar

from ._allocations import normalize_allocation, run_with_allocation, serialize_allocation
from ._answers import (
    Answer,
    Decision,
    HuntResult,
    Optimum,
    Outcome,
    Progress,
    Ruling,
    Study,
    Verdict,
)
from ._command_line import File, Option, run_json, to_flag
from ._errors import CertificateError, InputError
from ._instance import Instance, read
from ._launcher import get_verifier_command
from ._server import get_reading_options

A = TypeVar("A", bound=Answer)


def _load_instance(source: object, options: dict[str, Any]) -> Instance:
    """Reads `source` with the keywords for reading, and removes those from `options`."""
    flags = {*get_reading_options(), "--limits", "--own"}
    keywords = {key: options.pop(key) for key in list(options) if to_flag(key) in flags}
    if isinstance(source, str | os.PathLike):
        return read(source, **keywords)
    return source if isinstance(source, Instance) and not keywords else Instance(source, **keywords)


def _run_on_instance(
    command: str, source: object, options: dict[str, Any]
) -> tuple[dict[str, Any], Instance]:
    instance = _load_instance(source, options)
    return run_json(command, ["-"], options, instance._text)[0], instance


def _require_certificate(answer: A) -> A:
    """Returns `answer`, unless a requested certificate is missing although the answer needs one."""
    if answer.json.get("certificateFailed"):
        raise CertificateError(f"wrote no certificate: {answer.json['certificateReason']}", answer)
    return answer


def solve(instance: object, **options: object) -> Decision:
    """Decides whether a fair allocation exists.

    The instance is an Instance, anything that Instance takes, or anything that read takes.
    Common keywords: notion, define, alpha, maximize, explain, count, time_limit, certificate.
    """
    return _require_certificate(Decision(*_run_on_instance("solve", instance, options)))


def alpha(instance: object, **options: object) -> Optimum:
    """Finds how close to fair one can get. Common keywords: notion, uncapped, time_limit."""
    return _require_certificate(Optimum(*_run_on_instance("alpha", instance, options)))


def allocate(instance: object, **options: object) -> Outcome:
    """Runs an algorithm, by default MWRR. Common keywords: algorithm, notion, trace."""
    return Outcome(*_run_on_instance("allocate", instance, options))


def check(instance: object, allocation: object, **options: object) -> Verdict:
    """Checks an allocation: a dict from leaves to their items, or a file."""
    loaded = _load_instance(instance, options)
    if not isinstance(allocation, str | os.PathLike):
        allocation = normalize_allocation(allocation)
    answer = json.loads(run_with_allocation("check", loaded, allocation, {**options, "json": True}))
    return Verdict(answer, loaded, allocation)


def show(instance: object, allocation: object = None, **options: object) -> str:
    """Draws an instance or an allocation. The format is text, html, svg, tikz or dot."""
    return run_with_allocation("show", _load_instance(instance, options), allocation, options)


def export(instance: object, **options: object) -> str:
    """Returns the decision problem for an external solver, by default in SMT-LIB."""
    return run_with_allocation("export", _load_instance(instance, options), None, options)


def convert(instance: object, **options: object) -> str:
    """Returns the instance as JSON or, with format="csv", as a table. out=FILE writes a file."""
    return run_with_allocation("convert", _load_instance(instance, options), None, options)


def examples() -> dict[str, str]:
    """Returns the names of the built-in instances, for read, each with its description."""
    return {line["name"]: line["description"] for line in run_json("examples", [], {})}


def notions(*names: str, define: Option = None, chores: bool = False) -> dict[str, str | None]:
    """Returns the rules of these notions, or of all, in the syntax of `define`; None for "po"."""
    lines = run_json("notions", names, {"define": define, "chores": chores})
    return {line["name"]: line["text"] for line in lines}


def generate(**options: Option) -> list[Instance]:
    """Returns random instances. Common keywords: tree, leaves, items, model, seed, count."""
    lines = run_json("generate", [], options)
    return [
        read(line["file"]) if "file" in line else Instance._from_document(line) for line in lines
    ]


def hunt(
    *, target: str, algorithm: str | Callable[[Instance], Any] | None = None, **options: Option
) -> HuntResult:
    """Finds a counterexample, or proves that a scope has none.

    Common keywords: notion, define, max_leaves, max_items, weights, normalized, time_limit.

    The algorithm is a built-in one's name, or a function from an Instance to an allocation of all
    its items. That must give the same allocation whenever it gets the same instance.
    """
    keywords: dict[str, object] = {"target": target, **options}
    if not callable(algorithm):
        lines = run_json("hunt", [], {**keywords, "algorithm": algorithm})
    else:
        function = algorithm

        def run_algorithm(instance: str) -> str:
            return serialize_allocation(function(Instance._from_document(json.loads(instance))))

        keywords["callback"] = getattr(function, "__name__", "the function")
        lines = run_json("hunt", [], keywords, callback=run_algorithm)
    result = HuntResult(lines[0])
    # With `out`, the hunt can be resumed, and writes the certificate when it finishes.
    if options.get("certificate") and not options.get("out") and result.status == "unknown":
        raise CertificateError("wrote no certificate: the hunt is not settled", result)
    return result


def theorems(*claims: str, **options: Option) -> list[Ruling]:
    """Validates these claims of the paper, or all of them."""
    return [Ruling(line) for line in run_json("theorems", claims, options)]


def experiment(grid: File | None = None, **options: Option) -> Study:
    """Measures how often an algorithm is unfair. The grid is "paper" or a JSON file."""
    return Study(run_json("experiment", [] if grid is None else [grid], options)[0])


def status(folder: File, *, save: bool = False) -> Progress:
    """Returns the progress of the long run that was started with out=folder."""
    first, *others = run_json("status", [folder], {"save": save})
    return Progress(first, others)


def verify(certificate: File) -> str:
    """Checks a certificate or a hunt's directory with the independent verifier.

    Returns the claim that it proves. Raises InputError if it proves nothing.
    """
    arguments = [os.fspath(certificate)]
    result = subprocess.run(
        get_verifier_command(arguments) + arguments, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        raise InputError(f"{os.fspath(certificate)}: {(result.stdout or result.stderr).strip()}")
    return result.stdout.strip()
