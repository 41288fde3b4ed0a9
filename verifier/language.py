"""The language of notions, and this verifier's own text of each built-in notion.

A rule compares each node j, except the root, with some nodes k. Without a quantifier, j makes one
comparison, which proofs name after its parent. A comparison is a disjunction of inequalities
left >= right, and each side is a sum of terms:

  value(n), cost(n)    the goods of n, each at the utility of the leaf that receives it
  E(n), E(n outside m) the goods of n, or those that m lacks, each at j's estimate E
  highest(c, goods)    the c highest of them; likewise lowest, without_highest and without_lowest
  w(n), share(n)       the weight of n, and that weight over the total of n and its siblings

An inequality has alpha = left / right, which is infinite if right is 0. A comparison's alpha is the
maximum over its inequalities, and an allocation's is the minimum over all comparisons.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Collection
from fractions import Fraction
from typing import Any, NamedTuple

from strict_json import read_fraction, require, require_type

BASIC_ESTIMATES = ("pess", "agno", "opt", "own")
PARTS = ("highest", "lowest", "without_highest", "without_lowest")
ROLES = ("j", "k", "parent", "root")
KEYWORDS = (
    *BASIC_ESTIMATES,
    *PARTS,
    *ROLES,
    *("value", "cost", "w", "share", "mms", "pmms", "estimate", "or", "and", "outside"),
    *("for", "in", "siblings", "cousins", "leaves"),
)

# For goods, and then for chores. E is the estimate, and V is j's own bundle.
WEF = (
    "(V + {y} * highest(1, E(k))) / w(j) >= ({x} * without_highest(1, E(k)) + {z} * E(k)) / w(k)",
    "({x} * without_highest(1, V) + {z} * V) / w(j) <= (E(k) + {y} * highest(1, V)) / w(k)",
)
SIBLING_RULES = {
    "wef": ("V / w(j) >= E(k) / w(k)", "V / w(j) <= E(k) / w(k)"),
    "wef1": (
        "V / w(j) >= without_highest(1, E(k)) / w(k)",
        "without_highest(1, V) / w(j) <= E(k) / w(k)",
    ),
    "wefx": (
        "V / w(j) >= without_lowest(1, E(k)) / w(k)",
        "without_lowest(1, V) / w(j) <= E(k) / w(k)",
    ),
    "wwef1": (
        (
            "V / w(j) >= without_highest(1, E(k)) / w(k)"
            " or (V + highest(1, E(k))) / w(j) >= E(k) / w(k)"
        ),
        "without_highest(1, V) / w(j) <= E(k) / w(k) or V / w(j) <= (E(k) + highest(1, V)) / w(k)",
    ),
}
WPROP1 = (
    "V + highest(1, E(parent outside j)) >= share(j) * E(parent)",
    "without_highest(1, V) <= share(j) * E(parent)",
)
LEAF_RULES = {
    "ef1": ("V >= without_highest(1, E(k))", "without_highest(1, V) <= E(k)"),
    "efx": ("V >= without_lowest(1, E(k))", "without_lowest(1, V) <= E(k)"),
}


class Term(NamedTuple):
    """`constant`, times the shares of `shares`, over the weights of `weights`, times the `part` of
    the goods of `holder` outside `excluded`. Nodes are roles. Without a holder it is a factor."""

    constant: Fraction = Fraction(1)
    shares: tuple[str, ...] = ()
    weights: tuple[str, ...] = ()
    holder: str | None = None
    excluded: str | None = None
    estimate: str | None = None  # None for the utilities of the leaves that receive the goods
    part: str = "without_highest"
    selected_count: int = 0


class Rule:
    """A parsed rule: the range of k, if any, and the sides (left, right) of each inequality."""

    def __init__(self, text: Any, estimates: Collection[str]) -> None:
        self.text, self.estimates = require_type(text, str), estimates
        ranges = r"siblings|siblings\(j\)|siblings\(parent\)|cousins|leaves"
        match = re.fullmatch(rf"(?:for k in ({ranges}): )?([ -~]*)", text)
        if not match:
            raise ValueError(f"the rule {text!r} is not one line of ASCII")
        require(not re.search(r"  |/ ?[0-9.]+/", text), f"ambiguous spacing in {text!r}")
        self.range = match[1] and match[1].removesuffix("(j)")
        body = parse_expression(match[2])
        alternatives = body.values if isinstance(body, ast.BoolOp) else [body]
        self.inequalities = [self.read_inequality(node) for node in alternatives]

    def read_inequality(self, node: ast.expr) -> tuple[list[Term], list[Term]]:
        match node:
            case ast.Compare(left, [ast.GtE()], [right]) | ast.Compare(right, [ast.LtE()], [left]):
                return self.read_side(left), self.read_side(right)
        raise ValueError(f"expected one >= or <= in each inequality of {self.text!r}")

    def read_side(self, node: ast.expr) -> list[Term]:
        terms = self.expand(node)
        require(all(term.holder for term in terms), f"a factor stands alone in {self.text!r}")
        return [term for term in terms if term.constant]

    def expand(self, node: ast.expr) -> list[Term]:
        """Multiplies `node` out, and keeps the order of its terms."""
        match node:
            case ast.Name():
                return [Term(read_number(node))]
            case ast.BinOp(left, ast.Add(), right):
                return self.expand(left) + self.expand(right)
            case ast.BinOp(left, ast.Mult(), right):
                return multiply(self.expand(left), self.expand(right))
            case ast.BinOp(left, ast.Div(), ast.Call(ast.Name("_w"), [role])):
                return multiply(self.expand(left), [Term(weights=(self.read_role(role),))])
            case ast.BinOp(left, ast.Div(), right):
                return multiply(self.expand(left), [Term(1 / read_number(right))])
            case ast.Call(ast.Name("_share"), [role]):
                return [Term(shares=(self.read_role(role),))]
            case ast.Call(ast.Name(name), [number, goods]) if name[1:] in PARTS:
                count = read_number(number)
                require(count.denominator == 1, f"{name[1:]} needs a whole number of goods")
                return [self.read_goods(goods)._replace(part=name[1:], selected_count=int(count))]
        return [self.read_goods(node)]

    def read_goods(self, node: ast.expr) -> Term:
        match node:
            case ast.Call(ast.Name("_value" | "_cost"), [role]):
                return Term(holder=self.read_role(role))
            case ast.Call(ast.Name(name), [argument]) if name[1:] in self.estimates:
                if isinstance(argument, ast.BinOp) and isinstance(argument.op, ast.Sub):
                    holder, excluded = self.read_role(argument.left), self.read_role(argument.right)
                    return Term(holder=holder, excluded=excluded, estimate=name[1:])
                return Term(holder=self.read_role(argument), estimate=name[1:])
        raise ValueError(f"expected goods, such as value(j) or agno(k), in {self.text!r}")

    def read_role(self, node: ast.expr) -> str:
        role = node.id[1:] if isinstance(node, ast.Name) else ""
        require(role in ROLES and (role != "k" or self.range), f"unknown node in {self.text!r}")
        return role


def parse_expression(text: str) -> ast.expr:
    """Parses `text` with Python's grammar, and evaluates nothing. A word or number becomes a name
    that starts with _, a decimal point becomes _, and "outside" becomes a minus sign."""
    tokens = re.findall(r"[a-z][a-z0-9_]*|[0-9]+(?:\.[0-9]+)?|[<>]=|[(),+*/]", text)
    require("".join(tokens) == text.replace(" ", ""), f"unknown character in {text!r}")
    operators = {"or": "or", "outside": "-"}
    words = [operators.get(t, "_" + t.replace(".", "_")) if t[0].isalnum() else t for t in tokens]
    return ast.parse(" ".join(words), mode="eval").body


def read_number(node: ast.expr) -> Fraction:
    return read_fraction(node.id[1:].replace("_", ".") if isinstance(node, ast.Name) else None)


def multiply(first: list[Term], second: list[Term]) -> list[Term]:
    """Returns the product of two sums, one of which must be a single factor."""
    is_first_factor = len(first) == 1 and not first[0].holder
    (factor,), terms = (first, second) if is_first_factor else (second, first)
    require(not factor.holder, "goods cannot multiply goods")
    return [
        term._replace(
            constant=term.constant * factor.constant,
            shares=term.shares + factor.shares,
            weights=term.weights + factor.weights,
        )
        for term in terms
    ]


def format_built_in(name: str, estimates: Collection[str], is_chores: bool) -> str | None:
    """Returns the rule of the built-in notion `name`, or None if there is no such notion."""
    estimate, _, rule = name.partition("-")
    if estimate == "leaves" and rule in LEAF_RULES:
        estimate, text = "agno", "for k in leaves: " + LEAF_RULES[rule][is_chores]
    elif estimate not in estimates:
        return None
    elif rule in SIBLING_RULES:
        text = "for k in siblings: " + SIBLING_RULES[rule][is_chores]
    elif rule == "wprop1":
        text = WPROP1[is_chores]
    elif rule.startswith("wef:"):
        x, y = (read_fraction(number) for number in rule.removeprefix("wef:").split(","))
        require(max(x, y) <= 1, f"x and y must be at most 1 in {name!r}")
        text = "for k in siblings: " + WEF[is_chores].format(x=x, y=y, z=1 - x)
    else:
        return None
    bundle = "own(j)" if estimate == "own" else "cost(j)" if is_chores else "value(j)"
    return text.replace("V", bundle).replace("E", estimate)


class Notions:
    """The conjunction `name`, with the `definitions` of the notions and estimates that are not built
    in. An estimate's key is "estimate NAME", and its text is a sum of "factor * basic estimate"."""

    def __init__(self, name: Any, definitions: Any, is_chores: bool) -> None:
        self.name = require_type(name, str)
        self.mixtures: dict[str, list[tuple[Fraction, str]]] = {}
        self.rules: dict[str, Rule] = {}
        texts = {}
        for key, text in require_type(definitions, dict).items():
            if key.startswith("estimate "):
                self.read_mixture(key.removeprefix("estimate "), require_type(text, str))
            else:
                texts[key] = text
        estimates = [*BASIC_ESTIMATES, *self.mixtures]
        prefixes = "|".join(estimates).replace("_", "-")
        built_in = rf"({prefixes})-(wef[1x]?|wwef1|wprop1|p?mms)|leaves-ef[1x]|po|any"
        for key in texts:
            is_reserved = re.fullmatch(built_in, key.lower().replace("_", "-"))
            is_valid = re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", key) and not is_reserved
            require(is_valid, f"a definition cannot have the name {key!r}")
        self.is_pareto = "po" in name.split("+")
        for part in name.split("+"):
            if part not in ("po", "any"):
                text = texts[part] if part in texts else format_built_in(part, estimates, is_chores)
                require(text is not None, f"unknown notion {part!r}")
                self.rules[part] = Rule(text, estimates)

    def read_mixture(self, name: str, text: str) -> None:
        is_valid = re.fullmatch(r"[a-z][a-z0-9_]*", name) and name not in KEYWORDS
        require(is_valid, f"an estimate cannot have the name {name!r}")
        products = [product.split(" * ") for product in text.split(" + ")]
        self.mixtures[name] = [(read_fraction(factor), basic) for factor, basic in products]
        is_basic = all(basic in BASIC_ESTIMATES for _, basic in products)
        require(is_basic, f"the estimate {name} must combine {', '.join(BASIC_ESTIMATES)}")

    def format_definitions(self) -> list[str]:
        """Returns one line for each estimate and rule that the claim depends on."""
        return [
            f"estimate {name} = " + " + ".join(f"{factor} * {basic}" for factor, basic in mixture)
            for name, mixture in self.mixtures.items()
        ] + [f"{name}: {rule.text}" for name, rule in self.rules.items()]
