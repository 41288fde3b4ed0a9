"""The "prices" rule: Lagrangian relaxation. A price is the Lagrange multiplier of a row."""

from __future__ import annotations

from fractions import Fraction
from math import lcm
from typing import Any

from envy_rows import EnvyRows, Row
from instances import Node, read_limit_sides
from sizes import SizeRules
from strict_json import read_fraction, require
from subproblems import Bound, Subproblem, read_node_kinds


class PriceRule:
    def __init__(self, size_rules: SizeRules) -> None:
        self.size_rules = size_rules
        self.claim, self.instance = size_rules.claim, size_rules.instance
        self.envy_rows = EnvyRows(self.claim)

    def check_prices(
        self, problem: Subproblem, entries: list[Any], bounds: list[Bound] | None
    ) -> bool:
        """["prices", [row, price, ...]...]: each row is at least 0 in a solution, and so is their
        sum weighted by the prices. The step holds if that sum is negative in every allocation of
        `problem` or, with `bounds`, in every one that violates a bound."""
        rows: list[tuple[int | Fraction, Row]] = [
            (p if type(p) is int else read_fraction(p), self.read_row(problem, name, arguments))
            for name, p, *arguments in entries
        ]
        require(all(price >= 0 for price, _ in rows), "each price must be at least 0")
        denominator = lcm(*{price.denominator * row.divisor for price, row in rows})
        gains, total = self.sum_rows(
            [(p.numerator * denominator // p.denominator // row.divisor, row) for p, row in rows]
        )
        max_gains = [count.maximize_gain(gain) for count, gain in zip(problem.counts, gains)]
        total += sum(max_gains)
        if bounds is None:
            if total >= 0 and self.claim.is_strict:
                margins = [
                    price * self.envy_rows.compute_strict_margin(problem, *entry[2:5])
                    for (price, _), entry in zip(rows, entries)
                    if entry[0] == "envy"
                ]
                return bool(total < denominator * sum(margins))
            return total < 0
        for bound in bounds:
            if bound.kinds is None or len(bound.kinds) > 1:
                return False
            (g,) = bound.kinds
            violating_gain = problem.counts[g].maximize_gain_violating(bound, gains[g])
            if violating_gain is not None and total - max_gains[g] + violating_gain >= 0:
                return False
        return True

    def sum_rows(self, rows: list[tuple[int, Row]]) -> tuple[list[tuple[int, ...]], int]:
        """Sums factor * divisor * row over the pairs (factor, row). Returns the coefficient of one
        good by kind and leaf, and the constant."""
        nodes = self.instance.nodes
        zeros = [0] * len(self.instance.kinds)
        value_factors, gains, constant = [0] * len(nodes), [zeros] * len(nodes), 0
        for factor, row in rows:
            constant += factor * row.constant
            for node, coefficient in row.value_terms:
                value_factors[node.index] += factor * coefficient
            for node, terms in row.count_terms:
                gains[node.index] = [a + factor * b for a, b in zip(gains[node.index], terms)]
        for node in nodes:  # a good at a leaf is also in the bundle of each ancestor
            n = node.index
            if node.parent is not None:
                value_factors[n] += value_factors[node.parent.index]
                inherited = gains[node.parent.index]
                gains[n] = (
                    inherited if gains[n] is zeros else [a + b for a, b in zip(gains[n], inherited)]
                )
            if not node.parts and (factor := value_factors[n]):
                gains[n] = [a + factor * u for a, u in zip(gains[n], node.scaled_utilities)]
        return list(zip(*gains)), constant

    def read_row(self, problem: Subproblem, name: Any, arguments: list[Any]) -> Row:
        """Returns the row of the type `name`; `arguments` are the entries after its price."""
        instance = self.instance
        if name == "envy":
            return self.envy_rows.read_row(problem, *arguments)
        if name == "need":  # ["need", price, j, k]: the value of j is at least its minimum
            j, k = (instance.node_by_name[node_name] for node_name in arguments)
            return Row(-self.size_rules.compute_min_value(problem, j, k), [(j, 1)])
        if name == "welfare":  # ["welfare", price]: the welfare is better than the claim's
            require(not arguments, f'a "welfare" row has the extra entries {arguments}')
            return Row(-self.size_rules.compute_min_welfare(), [(instance.root, instance.sign)])
        if name == "limit":
            return self.read_limit_row(*arguments)
        # ["low" or "high", price, node, goods]: a bound of the subproblem. Format 1 omits goods.
        arguments = arguments if self.claim.version > 1 else [*arguments, None]
        node, kinds = read_node_kinds(instance, *arguments)
        sign = {"high": 1, "low": -1}[name]
        credits = [(g, 1) for g in (range(len(instance.kinds)) if kinds is None else kinds)]
        amount = problem.get_bound(node, kinds, sign > 0)
        return self.create_count_row([(node, 1)], credits, sign, amount)

    def read_limit_row(self, name: Any, *arguments: Any) -> Row:
        """["limit", price, node, limit]: one side of a limit of the node, in the instance's syntax.
        Format 1 lists kinds instead, all of which one upper limit of the node must count."""
        instance, node = self.instance, self.instance.node_by_name[name]
        if self.claim.version == 1:
            credits = [(instance.kinds[g], 1) for g in set(arguments)]
            limits = [x for x in node.limits if set(credits) <= set(instance.get_kind_credits(x))]
            return self.create_count_row([(node, 1)], credits, 1, min(x.amount for x in limits))
        (doc,) = arguments
        (limit,) = read_limit_sides(doc, instance.items, instance.version)
        require(limit in node.limits, f"{name!r} does not have the limit {doc}")
        has_unallocated = instance.is_partial and node is instance.root
        nodes = [(node, 1), (instance.unallocated, -1)] if has_unallocated else [(node, 1)]
        credits = instance.get_kind_credits(limit)
        return self.create_count_row(nodes, credits, limit.sign, limit.amount)

    def create_count_row(
        self, nodes: list[tuple[Node, int]], credits: list[tuple[int, int]], sign: int, amount: int
    ) -> Row:
        """Returns sign * (amount - sum of factor * the credits of its bundle, over `nodes`)."""
        unit, terms = sign * self.instance.scale, []
        for node, factor in nodes:
            coefficients = [0] * len(self.instance.kinds)
            for g, credit in credits:
                coefficients[g] = -unit * factor * credit
            terms.append((node, coefficients))
        return Row(unit * amount, (), terms)
