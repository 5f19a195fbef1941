"""Choose a few generators for the field of some algebraic numbers, within a limit on its degree."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import count
from math import gcd, lcm, prod
from typing import Any

import sympy
from gmpy2 import iroot, is_power, remove

from lp2d_exact.arithmetic.symbolic import angle_of, as_cosines
from lp2d_exact.errors import LimitError

MAX_DEGREE = 32


@dataclass(frozen=True)
class Generator:
    """`base ** (1 / index)`; or, with no base, the `value` cos(π / index) or a `CRootOf`."""

    value: Any
    degree: int
    """At most its degree over the generators before it."""
    index: int = 0
    base: Any = None


def generators_for(atoms: Collection[Any]) -> list[Generator]:
    """Return generators of all `atoms`. What a radical holds comes before that radical."""
    radicals = [atom for atom in atoms if atom.is_Pow]
    indices: dict[Any, int] = {}
    plain = [atom for atom in radicals if atom.base.is_Rational]
    # Over factors with no common divisor, √2, √3 and √6 need two generators and not three.
    for factor in _coprime_factors(int(n) for atom in plain for n in (atom.base.p, atom.base.q)):
        powers = (atom.exp * multiplicity(atom.base, factor) for atom in plain)
        indices[sympy.Integer(factor)] = lcm(*(power.q for power in powers))
        require_degree(prod(indices.values()))
    nested = sorted(set(radicals) - set(plain), key=lambda r: (sympy.count_ops(r.base), str(r)))
    for atom in nested:
        indices[atom.base] = lcm(indices.get(atom.base, 1), atom.exp.q)

    found = []
    angles = [r for atom in atoms if angle_of(atom) is not None for r in as_cosines(atom)]
    if (n := lcm(*(r.denominator for r in angles))) > 3:
        degree = int(sympy.totient(2 * n)) // 2 if n < MAX_DEGREE**2 else n
        found.append(Generator(sympy.cos(sympy.pi / n), degree, n))
    roots = sorted((atom for atom in atoms if isinstance(atom, sympy.CRootOf)), key=str)
    found += [Generator(root, root.poly.degree()) for root in roots]
    for base, n in indices.items():
        require_degree(n)
        if n > 1:
            found.append(Generator(base ** sympy.Rational(1, n), n, n, base))
    return found


def multiplicity(rational: Any, factor: int) -> int:
    """Return the power of `factor` in a rational that is not zero."""
    return int(remove(int(rational.p), factor)[1] - remove(int(rational.q), factor)[1])


def require_degree(bound: int) -> None:
    if bound > MAX_DEGREE:
        raise LimitError(
            f"these numbers may need a number field past the limit of degree {MAX_DEGREE}"
        )


def _coprime_factors(numbers: Iterable[int]) -> list[int]:
    """Return coprime integers, none a power, whose powers multiply to each of `numbers`."""
    factors: list[int] = []
    waiting = sorted(set(numbers))
    while waiting:
        n = waiting.pop()
        other = next((f for f in factors if gcd(f, n) > 1), None)
        if other is not None:
            factors.remove(other)
            common = gcd(other, n)
            waiting += [common, other // common, n // common]
        elif n > 1:
            factors.append(n)
            require_degree(len(factors))  # Also keeps this loop short.
    return sorted(map(_least_root, factors))


def _least_root(n: int) -> int:
    """Return the least integer of which `n` is a power."""
    while is_power(n):
        n = next(int(root) for root, is_exact in (iroot(n, k) for k in count(2)) if is_exact)
    return n
