"""Rational numbers to and from text.

GMP does the conversions, so Python's limit of 4,300 digits neither applies nor has to be changed.
"""

import math
import re
import sys
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import context, mpfr, mpq, mpz

from lp2d_exact.errors import InputError, LimitError

Number: TypeAlias = Any
"""An exact number. The code is generic in its type and uses only its operators."""

MAX_DIGITS = 100_000
MAX_EXPONENT = 100_000
MAX_NESTING = 100
RATIONAL_TYPES = (int, Fraction, mpq, mpz)

_PLAIN = re.compile(r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?")
_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?)([0-9]+))?")


def parse_rational(text: str, max_digits: int = MAX_DIGITS) -> Number:
    """Return the `mpq` that an integer, a decimal or a quotient of two such stands for.

    An error names the cause; the caller adds the place.

    >>> parse_rational("-1.25e-1"), parse_rational("2/6")
    (mpq(-1,8), mpq(1,3))
    """
    if _PLAIN.fullmatch(text):  # Most numbers in a file. GMP reads these exactly by itself.
        return mpq(text)
    if len(text) > 2 * max_digits + 100:
        raise LimitError(f"{quote(text)} is longer than the limit of {max_digits:,} digits")
    top, slash, bottom = text.replace("−", "-").partition("/")
    value = _parse_decimal(top, text, max_digits)
    if not slash:
        return value
    divisor = _parse_decimal(bottom, text, max_digits)
    if not divisor:
        raise InputError(f"{quote(text)} divides by zero")
    return value / divisor


def _parse_decimal(part: str, text: str, max_digits: int) -> Number:
    match = _DECIMAL.fullmatch(part.strip())
    if match is None:
        raise InputError(f"{quote(text)} is not a number")
    sign, whole, decimals, exponent_sign, exponent = match.groups()
    if len(whole) + len(decimals) > max_digits:
        raise LimitError(f"{quote(text)} is longer than the limit of {max_digits:,} digits")
    shift = -len(decimals)
    if exponent:
        if mpz(exponent) > MAX_EXPONENT:
            raise LimitError(f"the exponent of {quote(text)} is past the limit of {MAX_EXPONENT:,}")
        shift += int(mpz(exponent)) * (-1 if exponent_sign == "-" else 1)
    digits = -mpz(whole + decimals) if sign == "-" else mpz(whole + decimals)
    return mpq(digits * mpz(10) ** shift) if shift >= 0 else mpq(digits, mpz(10) ** -shift)


def to_fraction(value: Number) -> Fraction:
    """Return a rational or a finite float as a `Fraction` of plain integers."""
    if type(value) is Fraction:
        return value
    return fraction_of(*value.as_integer_ratio())


def fraction_of(numerator: Number, denominator: Number) -> Fraction:
    """Return the quotient of two integers, Python's or GMP's, as a `Fraction` of Python's."""
    # GMP reduces it. Fraction's own constructor would do so again, in quadratic time.
    reduced = mpq(numerator, denominator)
    fraction = object.__new__(Fraction)
    slots: Any = fraction
    slots._numerator, slots._denominator = int(reduced.numerator), int(reduced.denominator)
    return fraction


def nearest_double(value: Number) -> float:
    """Round a rational correctly, ties to even; past the largest double, to an infinity."""
    numerator, denominator = value.as_integer_ratio()
    try:
        return int(numerator) / int(denominator)
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def is_sympy(value: object) -> bool:
    """Tell whether `value` is a SymPy object, without importing SymPy."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def binary_value(value: Number) -> Number:
    """Return the `mpq` that a finite float of gmpy2, mpmath or SymPy is."""
    negative, mantissa, exponent, _ = value._mpf_
    return mpq(-mantissa if negative else mantissa) * mpq(2) ** int(exponent)


def exact_text(value: Number) -> str:
    """Write a number in full: a rational as `p` or `p/q`, any other as it prints itself."""
    if is_sympy(value):
        from lp2d_exact.arithmetic.symbolic import sympy_text

        return sympy_text(value)
    return str(mpq(value) if isinstance(value, RATIONAL_TYPES) else value)


def near_rational(value: Number, digits: int) -> Number:
    """Return a rational as an `mpq`; and a SymPy number, to about so many digits, for display."""
    if not is_sympy(value):
        return mpq(value)
    if value.is_Rational:
        return mpq(value.p, value.q)
    near = value.evalf(digits, maxn=10_000)
    return binary_value(near) if near.is_Float else mpq(0)


def decimal_text(value: Number, digits: int = 10) -> str:
    """Round a rational or a SymPy number of any size to `digits` significant digits.

    >>> decimal_text(Fraction(1, 3), 4), decimal_text(10**500), decimal_text(5)
    ('0.3333', '1e+500', '5')
    """
    with context():  # The caller's context may have a narrow range.
        near = mpfr(near_rational(value, digits + 5), 4 * digits + 64)
        return format(near, f".{digits}g").removesuffix(".0")


def brief_text(value: Number, longest: int = 24) -> str:
    """Write a number for a message: in full if that is short, else rounded and marked so."""
    text = exact_text(value)
    is_rational = isinstance(value, RATIONAL_TYPES)
    if len(text) <= longest or not (is_rational or is_sympy(value)):
        return text
    rounded = decimal_text(value, 6)
    return rounded if is_rational and mpq(rounded) == value else f"about {rounded}"


def shortened(text: str, longest: int) -> str:
    """Cut `text` to `longest` characters, with dots at the end if any are lost."""
    return text if len(text) <= longest else text[: longest - 3] + "..."


def quote(value: object) -> str:
    """Show a piece of the user's input in a message, escaped and on one short line."""
    if isinstance(value, str):
        return repr(shortened(value, 40))
    if isinstance(value, RATIONAL_TYPES):
        return brief_text(value)
    try:
        text = " ".join(repr(value).split())
    except (ValueError, RecursionError):  # It holds an integer too long to print, or itself.
        return f"a {type(value).__name__}"
    return shortened(text, 60)
