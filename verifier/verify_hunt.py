#!/usr/bin/env python3
"""Checks the certificate of a multifair hunt, in exact arithmetic:  python3 verify_hunt.py DIR

Exits with 0 if its claim is proved, 1 if it is not, and 2 if the claim cannot be read.

The claim is that every instance of a scope has a fair allocation. Each proof file fixes a tree, a
number of items and a cell of weights. It lists some allocations, and refutes that they are all
unfair. Together the files must cover the scope.

Read the files in this order:
  hunt_trees.py           trees, and their enumeration
  hunt_weights.py         cells of weights, their corners, and the coverage test
  hunt_formulas.py        formulas of linear arithmetic
  hunt_claim.py           the claim, and the check that the files cover its scope
  hunt_relaxation.py      linear relaxations that eliminate the weights from a formula
  hunt_rules.py           the formula that says that an allocation is unfair
  hunt_counterexample.py  the axioms that a proof may assume: definitions and symmetry breaking
  hunt_steps.py           the steps of a refutation
They also use language.py, which parses the rules, and strict_json.py.
"""

from __future__ import annotations

import gc
import gzip
import os
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from hunt_claim import HuntClaim, RefutedRegion
from hunt_counterexample import Counterexample
from hunt_relaxation import Relaxation
from hunt_steps import RefutationChecker
from hunt_trees import NumberedTree, read_shape
from hunt_weights import Corner, create_cell, implies_bound, read_bounds
from strict_json import (
    format_error,
    parse_json,
    read_fraction,
    read_int,
    read_object,
    require,
    require_type,
)


class FileResult(NamedTuple):
    region: RefutedRegion
    allocation_count: int
    step_count: int


def read_product_corners(doc: Any, tree: NumberedTree) -> dict[int, list[Corner]]:
    """Reads a header's "products", and returns the listed corners by parent."""
    product_corners = {}
    for entry in require_type(doc, list):
        parent = read_int(read_object(entry, "parent corners")["parent"])
        rows = require_type(entry["corners"], list)
        corners = [tuple(map(read_fraction, require_type(row, list))) for row in rows]
        lengths, children = {len(corner) for corner in corners}, tree.children[parent]
        require(children, f"products lists the leaf {parent} as a parent")
        require(parent not in product_corners, f"products lists parent {parent} twice")
        require(lengths == {len(children)}, f"parent {parent}: a corner needs one share per child")
        product_corners[parent] = corners
    return product_corners


def check_file(claim: HuntClaim, file: Path) -> FileResult:
    with gzip.open(file, "rt", encoding="utf-8") as lines:
        header = parse_json(lines.readline().encode())
        read_object(header, "tree items cell relaxedOver products pickers unknowns")
        tree, item_count = NumberedTree(read_shape(header["tree"])), read_int(header["items"], 1)
        pickers = [read_int(leaf) for leaf in require_type(header["pickers"], list)]
        require(len(pickers) == item_count, f"expected {item_count} pickers, but found {pickers}")
        variables = [require_type(name, str) for name in require_type(header["unknowns"], list)]

        cell = create_cell(read_bounds(header["cell"], tree))
        outer_bounds = read_bounds(header["relaxedOver"], tree)
        require(
            all(implies_bound(cell, pair, bound) for pair, bound in outer_bounds.items()),
            "relaxedOver covers less than the cell",
        )
        relaxation = Relaxation(tree, outer_bounds, read_product_corners(header["products"], tree))
        has_mean_variables = any(name.startswith("agno_") for name in variables)
        encoder = Counterexample(claim, item_count, cell, relaxation, has_mean_variables)

        axioms = encoder.encode_axioms(pickers)
        checker = RefutationChecker(variables, axioms, encoder.rules.encode_unfairness)
        checker.check_lines(lines)
    # Product variables are local to a file, so one case could mean different things in two files.
    require(not (checker.case and relaxation.product_corners), "a case cannot have products")
    region = RefutedRegion(tree.shapes[0], item_count, cell, tuple(pickers), tuple(checker.case))
    return FileResult(region, checker.allocation_count, len(checker.clauses))


def check_files(claim: HuntClaim, directory: Path) -> list[FileResult]:
    """Checks the claim's files in parallel, largest first."""
    files = sorted((directory / name for name in claim.files), key=os.path.getsize, reverse=True)
    core_count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    results = []
    # At its default thresholds, the garbage collector would rescan a long proof repeatedly.
    pool = ProcessPoolExecutor(core_count, initializer=gc.set_threshold, initargs=(100_000, 50, 50))
    try:
        futures = {pool.submit(check_file, claim, file): file for file in files}
        for future in as_completed(futures):
            try:
                results.append(future.result())
            except Exception as error:
                raise ValueError(f"{futures[future].name}: {format_error(error)}") from error
            show_progress(len(results), len(files))
    finally:
        pool.shutdown(cancel_futures=True)
    return results


def show_progress(done: int, total: int) -> None:
    """Overwrites one line on a terminal, and otherwise prints a line for every 10%."""
    text = f"checked {done} of {total} files"
    if sys.stderr.isatty():
        print(text, end="\r" if done < total else "\n", file=sys.stderr, flush=True)
    elif 10 * done // total > 10 * (done - 1) // total:
        print(text, file=sys.stderr, flush=True)


def main(arguments: list[str]) -> int:
    exit_code = 2
    try:
        require(len(arguments) == 1, "usage: verify_hunt.py DIR")
        directory = Path(arguments[0]).resolve()
        # On some systems a worker imports from the working directory, which may be the proof's.
        os.chdir(Path(__file__).resolve().parent)
        data = (directory / "index.json").read_bytes()
        claim, exit_code = HuntClaim(parse_json(data)), 1
        print(f"Hunt whose index.json has SHA-256 {sha256(data).hexdigest()}")
        print(claim, flush=True)
        results = check_files(claim, directory)
        claim.check_coverage([result.region for result in results])
    except Exception as error:  # noqa: BLE001 - after any failure, nothing is proved
        print("NOT PROVED:" if exit_code == 1 else "UNREADABLE:", format_error(error))
        return exit_code
    allocations = sum(result.allocation_count for result in results)
    steps = sum(result.step_count for result in results)
    print(f"Refutations: {len(results):,}. Allocations: {allocations:,}. Steps: {steps:,}.")
    print("Proved.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
