"""Converts Python's and NumPy's numbers to exact text."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

from ._errors import InputError

MAX_ULPS = 4


class FloatFormat(NamedTuple):
    significand_bits: int
    max_denominator: int


FLOAT_FORMATS = {"float64": FloatFormat(53, 10_000), "float32": FloatFormat(24, 100)}


def is_float(value: object) -> bool:
    # The test for float is redundant, but far faster than one for an abstract base class.
    return isinstance(value, float) or (isinstance(value, Real) and not isinstance(value, Rational))


def format_number(value: Any, location: str, exact_floats: bool = False) -> str:
    """Returns `value` as text that Java parses exactly. `location` names it in an error message.

    With `exact_floats`, a float is always the decimal that it prints as; see `recover_fraction`.
    """
    if getattr(value, "shape", None) == ():
        if getattr(value, "mask", False):
            raise InputError(f"{location}: the value is masked; replace it with array.filled(0)")
        value = value[()] if hasattr(value, "__getitem__") else value
    elif not isinstance(value, int | float | str | Decimal | Real):
        raise InputError(f"{location}: expected a number, but got {value!r:.40}")
    text = str(value)
    is_inexact = is_float(value)
    if isinstance(value, Decimal):
        is_finite = value.is_finite()
    else:
        is_finite = not is_inexact or math.isfinite(value)
    if not is_finite:
        raise InputError(f"{location}: expected a finite number, but got {text}")
    if is_inexact:
        fraction = None if exact_floats else recover_fraction(value)
        return text.removesuffix(".0") if fraction is None else str(fraction)
    return {"True": "1", "False": "0"}.get(text, text)


def recover_fraction(value: Any) -> Fraction | None:
    """Returns the simple fraction that the finite float `value` differs from by rounding error.

    That is the last convergent of its continued fraction with a denominator up to
    `max_denominator`, if it is within `MAX_ULPS` units in the last place. Returns None otherwise,
    and if `value` already prints as a fraction with such a denominator.
    """
    type_name = "float64" if isinstance(value, float) else type(value).__name__
    if type_name not in FLOAT_FORMATS:
        return None
    significand_bits, max_denominator = FLOAT_FORMATS[type_name]
    # Euclid's algorithm; Fraction.limit_denominator takes several times as long.
    dividend, divisor = float(value).as_integer_ratio()
    previous_numerator, previous_denominator, numerator, denominator = 0, 1, 1, 0
    while divisor:
        quotient, remainder = divmod(dividend, divisor)
        if previous_denominator + quotient * denominator > max_denominator:
            break
        previous_numerator, numerator = numerator, previous_numerator + quotient * numerator
        previous_denominator, denominator = (
            denominator,
            previous_denominator + quotient * denominator,
        )
        dividend, divisor = divisor, remainder
    tolerance = math.ldexp(MAX_ULPS, math.frexp(value)[1] - significand_bits)
    if abs(numerator / denominator - float(value)) > 2 * tolerance:
        return None  # The common case, decided without exact arithmetic.
    fraction = Fraction(numerator, denominator)
    is_close = abs(fraction - Fraction(float(value))) <= tolerance
    return fraction if is_close and Fraction(str(value)).denominator > max_denominator else None
