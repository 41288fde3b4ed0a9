#!/usr/bin/env python3
"""Checks a multifair certificate, in exact arithmetic:  python3 verify.py FILE

Exits with 0 if its claim is proved, 1 if it is not, and 2 if the claim cannot be read.

Read the files in this order:
  strict_json.py  validation of JSON values
  language.py     the language of notions, and the text of the built-in ones
  instances.py    trees, items, estimates and limits
  subproblems.py  sets of allocations, given by bounds on the numbers of goods
  comparisons.py  the terms of a notion for two nodes, and bounds on them
  claims.py       the claim of a certificate, and the check of its allocation
  sizes.py        the "envy" and "sizes" rules: dynamic programming over bundle sizes
  envy_rows.py    the linear rows that a comparison implies
  prices.py       the "prices" rule: Lagrangian relaxation
  rules.py        the replay of a branch-and-bound proof, and the "split" and "trade" rules
"""

from __future__ import annotations

import gc
import sys
from hashlib import sha256
from pathlib import Path

from claims import Claim
from rules import check_proof
from strict_json import format_error, parse_json, require


def format_claim(claim: Claim) -> str:
    instance = claim.instance
    scope = "allocation, complete or not," if instance.is_partial else "complete allocation"
    scope = ("Pareto-optimal " if claim.notions.is_pareto else "") + scope
    scope += " within the limits" if instance.limits else ""
    goal = f"alpha {'>' if claim.is_strict else '>='} {claim.alpha}"
    if claim.welfare is not None:
        goal += f" and a {'total cost <' if instance.is_chores else 'welfare >'} {claim.welfare}"
    lines = [f"Claim: under {claim.notions.name}, no {scope} has {goal}."]
    return "\n  ".join(lines + claim.notions.format_definitions())


def main(arguments: list[str]) -> int:
    """Checks the certificate at the path in `arguments`, and returns the exit code."""
    exit_code = 2
    try:
        require(len(arguments) == 1, "usage: verify.py FILE")
        data = Path(arguments[0]).read_bytes()
        doc = parse_json(data)
        claim, steps, exit_code = Claim(doc), doc["proof"], 1
        root, good_count = claim.instance.root, sum(claim.instance.copies)
        print(
            f"Instance {root.name!a:.60}: {len(root.leaves)} leaves,"
            f" {good_count} {'chores' if claim.instance.is_chores else 'goods'},"
            f" in the file with SHA-256 {sha256(data).hexdigest()}"
        )
        print(format_claim(claim))
        if "allocation" in doc:
            if claim.welfare is None:
                print(f"Claim: the allocation given has alpha = {claim.alpha}.")
            else:
                print(
                    f"Claim: the allocation given has alpha >= {claim.alpha}"
                    f" and a {'total cost' if claim.instance.is_chores else 'welfare'}"
                    f" = {claim.welfare}."
                )
            claim.check_allocation(doc["allocation"])
        check_proof(claim, steps)
    except Exception as error:  # noqa: BLE001 - after any failure, nothing is proved
        print("NOT PROVED:" if exit_code == 1 else "UNREADABLE:", format_error(error))
        return exit_code
    print("Proved.")
    return 0


if __name__ == "__main__":
    sys.setrecursionlimit(5000)  # enough for a tree of 1,000 levels
    gc.disable()  # the collector would rescan a long proof repeatedly, and free nothing
    sys.exit(main(sys.argv[1:]))
