"""The replay of a branch-and-bound proof, and the "split" and "trade" rules.

The root subproblem contains every allocation within the limits. Each step pops an open subproblem,
and splits, narrows or closes it. Invariant: if a solution exists, some open subproblem contains
one. Narrowing keeps every solution, and a split keeps each solution or a symmetric one. So the
claim is proved when no subproblem is open. A reason that closes a subproblem also justifies any
narrowing of it.
"""

from __future__ import annotations

from collections import Counter
from math import inf
from typing import Any

from claims import Claim
from instances import Instance
from prices import PriceRule
from sizes import SizeRules
from strict_json import read_int, require, require_type
from subproblems import Bound, Subproblem, read_node_kinds


def check_proof(claim: Claim, steps: Any) -> None:
    """Replays `steps`, and raises an exception unless they prove `claim`."""
    size_rules = SizeRules(claim)
    price_rule = PriceRule(size_rules)
    # No alpha exceeds infinity, so that claim needs no step.
    stack = [] if claim.alpha == inf else [Subproblem.create_root(claim.instance)]

    def check_reason(problem: Subproblem, reason: Any, bounds: list[Bound] | None) -> bool:
        """Returns whether `reason` proves that every solution in `problem` satisfies `bounds` or,
        if `bounds` is None, that `problem` has no solution."""
        rule, *arguments = require_type(reason, list)
        require(rule in ("empty", "envy", "sizes", "prices", "trade"), f"unknown rule {rule!r}")
        if problem.is_empty or rule == "empty":  # ["empty"]: the bounds are contradictory
            return problem.is_empty
        if rule == "sizes":
            return size_rules.check_sizes(problem, arguments, bounds)
        if rule == "prices":
            return price_rule.check_prices(problem, arguments, bounds)
        if rule == "envy":
            return size_rules.check_envy(problem, *arguments)
        return check_trade(claim, problem, arguments)

    for number, step in enumerate(require_type(steps, list), 1):
        require(stack, f"step {number} has no open subproblem")
        problem, (rule, *arguments) = stack.pop(), require_type(step, list)
        if rule == "split":
            stack += split_subproblem(problem, *arguments)
        elif rule == "narrow":  # ["narrow", reason, ["low" or "high", amount, node, goods]...]
            bounds = [read_bound(claim.instance, *require_type(b, list)) for b in arguments[1:]]
            is_valid = check_reason(problem, arguments[0], bounds)
            require(is_valid, f"step {number} does not prove its bounds")
            stack.append(problem.add_bounds(bounds))
        else:
            is_valid = check_reason(problem, step, None)
            require(is_valid, f"step {number} does not close its subproblem")
    require(not stack, f"subproblems still open after the last step: {len(stack)}")


def read_bound(instance: Instance, side: Any, amount: Any, name: Any, goods: Any) -> Bound:
    """Reads a bound whose `side` is "low" or "high"; see `read_node_kinds` for the rest."""
    node, kinds = read_node_kinds(instance, name, goods)
    return Bound(node, kinds, {"high": True, "low": False}[side], read_int(amount))


def split_subproblem(
    problem: Subproblem, goods: Any, amount: Any, name: Any, *twin_names: Any
) -> list[Subproblem]:
    """["split", goods, amount, node, twin...]: in the first branch, the node and each twin hold at
    most `amount` of `goods`. In the second, the node holds more.

    Symmetry breaking. A twin is a sibling with an isomorphic subtree and equal bounds in `problem`.
    So if a twin holds more in a solution, swapping the two subtrees' bundles gives a solution in
    the second branch. The swap only renames nodes, and no rule can name a node by its position. So
    it preserves alpha, welfare, limits and dominance. It changes no bundle outside the two
    subtrees, so bounds there still hold."""
    upper_bound = read_bound(problem.instance, "high", amount, name, goods)
    node, bounds = upper_bound.node, [upper_bound]
    for twin in (problem.instance.node_by_name[twin_name] for twin_name in twin_names):
        is_twin = twin.parent is node.parent and twin.is_isomorphic_to(node)
        require(is_twin, f"{name!r} and {twin.name!r} are not isomorphic siblings")
        for a, b in zip(node.subtree, twin.subtree):
            has_equal_bounds = all(
                (c.low[a.index], c.high[a.index]) == (c.low[b.index], c.high[b.index])
                for c in (*problem.counts, problem.sizes)
            )
            require(
                has_equal_bounds and not any(bound.node in (a, b) for bound in problem.joint),
                f"the subproblem's bounds distinguish {a.name!r} from {b.name!r}",
            )
        bounds.append(upper_bound._replace(node=twin))
    return [problem.add_bounds([upper_bound.negate()]), problem.add_bounds(bounds)]


def check_trade(claim: Claim, problem: Subproblem, arguments: list[Any]) -> bool:
    """["trade", [kind, giver, taker]...], for po: the givers hold these goods in every allocation
    of `problem`, and moving them to the takers is a Pareto improvement that preserves every
    satisfied limit."""
    instance, nodes = claim.instance, claim.instance.node_by_name
    moves = [(instance.kinds[g], nodes[giver], nodes[taker]) for g, giver, taker in arguments]
    require(
        not any(giver.children or taker.children for _, giver, taker in moves),
        "every giver and taker must be a leaf",
    )
    for (g, giver), count in Counter((g, giver) for g, giver, _ in moves).items():
        low = problem.low[giver.index][g]
        require(low >= count, f"{giver.name!r} gives {count} of a kind with the lower bound {low}")
    for node, limit in instance.limits:
        credits = dict(instance.get_kind_credits(limit))
        change = sum(
            credits.get(g, 0) * ((taker in node.leaves) - (giver in node.leaves))
            for g, giver, taker in moves
        )
        worst_counts = (problem.high if limit.sign > 0 else problem.low)[node.index]
        worst_total = change + sum(credit * worst_counts[g] for g, credit in credits.items())
        if limit.sign * change > 0 and limit.sign * (worst_total - limit.amount) > 0:
            return False
    gains = [
        instance.sign
        * sum(n.scaled_utilities[g] * ((taker is n) - (giver is n)) for g, giver, taker in moves)
        for n in instance.root.leaves
    ]
    return claim.notions.is_pareto and min(gains) >= 0 and max(gains) > 0
