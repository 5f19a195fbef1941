"""How the solvers see a field: as a ring, in which each row is cleared of its denominators.

Rationals become integers, which spares the gcd that every sum of fractions pays for.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gmpy2 import gcd, lcm, mpq

from lp2d_exact.arithmetic.fields import Field, Rationals, enter, leave
from lp2d_exact.arithmetic.numerals import Number


@dataclass(frozen=True)
class Integers:
    """The ring for a rational field."""

    field: Rationals

    def clear(self, numbers: Sequence[Number]) -> tuple[list[Number], Number]:
        """Return the stored `numbers` times a positive scale, in the ring, and that scale."""
        ratios = [number.as_integer_ratio() for number in numbers]
        scale = lcm(*[denominator for _, denominator in ratios])
        return [scale // denominator * numerator for numerator, denominator in ratios], scale

    def content(self, numbers: Sequence[Number]) -> Number:
        """Return a positive number that divides all `numbers` and leaves them short."""
        return gcd(*numbers) or 1

    def quotient(self, numerator: Number, denominator: Number) -> Number:
        """Return a quotient of ring elements as a number for a result."""
        return self.field.convert(mpq(numerator, denominator))


@dataclass(frozen=True)
class WholeField:
    """Any other field is its own ring. The methods are those of `Integers`."""

    field: Field

    def clear(self, numbers: Sequence[Number]) -> tuple[list[Number], Number]:
        return [enter(number, self.field) for number in numbers], 1

    def content(self, numbers: Sequence[Number]) -> Number:
        return next((abs(number) for number in numbers if number), 1) * enter(1, self.field)

    def quotient(self, numerator: Number, denominator: Number) -> Number:
        return leave(enter(1, self.field) * numerator / denominator, self.field)


Ring: TypeAlias = Integers | WholeField


def ring_of(field: Field) -> Ring:
    """Return the ring in which the solvers compute for `field`."""
    return Integers(field) if isinstance(field, Rationals) else WholeField(field)
