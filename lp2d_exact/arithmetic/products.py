"""The exact signs of many dot products of doubles with one vector of integers."""

import numpy as np

from lp2d_exact.arithmetic.numerals import Number
from lp2d_exact.arithmetic.table import Doubles, largest_size


def signs_of_products(z: list[int], doubles: Doubles) -> Doubles:
    """Return the signs of `z @ doubles`, with no rounding."""
    used = [j for j, v in enumerate(z) if v]
    z, doubles = [z[j] for j in used], doubles[used]
    largest = largest_size(doubles)
    if not largest:  # As when the direction z moves only variables that these rows lack.
        return np.zeros(doubles.shape[1])

    # Rows that meet exactly in a point mostly have short numbers. If one power of two turns them
    # into integers below 2**bits, every product and sum stays below 2**63.
    bits = 63 - sum(map(abs, z)).bit_length()
    shift = bits - int(np.frexp(largest)[1])
    if bits > 0 and shift >= 0:
        scaled = np.ldexp(doubles, shift)
        if ((integers := scaled.astype(np.int64)) == scaled).all():
            return np.asarray(np.sign(sum(v * row for v, row in zip(z, integers))), float)

    # Else NumPy loops over Python's integers. An entry is a 53-bit integer times a power of two,
    # and each product is divided by the least of its powers.
    fractions, exponents = np.frexp(doubles)
    integers, shifts = np.ldexp(fractions, 53).astype(np.int64), exponents - exponents.min(axis=0)
    total: Number = 0
    for v, row, row_shifts in zip(z, integers, shifts):
        total = total + (row.astype(object) * v << row_shifts.astype(object))
    return np.asarray(np.sign(total), float)
