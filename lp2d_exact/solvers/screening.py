"""Find the rows that a point violates, in NumPy passes under a proved error bound.

A row (a, b) holds at the point (x, w) if its excess, (a, b) · (x, -w), is not positive. Doubles
settle the rows whose computed excess is further from 0 than the bound; the rest are tested
exactly. Callers silence NumPy's warnings about underflow, which the bound allows for.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lp2d_exact.arithmetic.numerals import Number
from lp2d_exact.arithmetic.table import AT_LEAST, AT_MOST_INFINITY, EQUAL, Doubles, Table
from lp2d_exact.predicates import Point, Vector, dot_sign
from lp2d_exact.solvers.system import System

Indices: TypeAlias = NDArray[np.intp]

BLOCK = 1 << 15  # Rows in one step of a pass: its temporary arrays stay in the cache.


def levels(point: Point) -> Iterator[Vector]:
    """Yield the vectors z whose excesses, the first that is not 0, tell the side of `point`."""
    for direction in reversed(point.far):
        yield [*direction, 0]
    yield [*point.x, -point.w]


def rounded(z: Vector) -> Doubles:
    """Return the doubles nearest to a positive multiple of `z` whose sizes sum to at most 1/2."""
    integers = list(map(int, z))
    divisor = 2 * sum(map(abs, integers)) or 1
    return np.array([v / divisor for v in integers])  # Python rounds this quotient correctly.


def error_bound(z: Doubles, sizes: Doubles) -> Doubles:
    """Bound the error of `z @ row`, for `z` from `rounded` and rows of at most these `sizes`."""
    # Let u = 2**-53, t = 2**-1074, k = len(z) and S = |z| · |row|, all as stored.
    #   An entry of the row is off by at most 2u of its size plus t:       2u S + t/2.
    #   An entry of z is off by at most u of its size plus t:              u S + t sum |row|.
    #   k products, summed in any order, fused or not, any may underflow:  k u S + k t.
    # No sum overflows, as the sizes in z sum to 1/2. The total is (k + 3) u S and a few t. Twice
    # the first term and far more than the others covers the terms of second order, and the
    # rounding of the lines below. It holds even if subnormals are flushed to 0 (t = 2**-1022).
    weights = (len(z) + 3) * 2.0**-52 * np.abs(z) + 2.0**-900
    return weights @ sizes + 2.0**-1000


def excesses(table: Table, z: Doubles, doubles: Doubles, rows: slice | Indices) -> Doubles:
    """Return by how much each of `rows`, with these `doubles`, is violated, up to the bound."""
    excess = z @ doubles
    kinds = np.frombuffer(table.kinds, np.uint8)[rows]
    if kinds.any():  # Not all are plain `<=` rows.
        np.negative(excess, out=excess, where=kinds == AT_LEAST)
        np.abs(excess, out=excess, where=kinds == EQUAL)
        excess[kinds >= AT_MOST_INFINITY] = -np.inf
    return excess


def near_rows(table: Table, z: Doubles, reach: float = 0.0) -> Indices:
    """One pass: return all rows but those proved to have slack, and more than about `reach`."""
    bound = error_bound(z, np.full(len(z), table.largest))  # One bound that serves every row.
    floor, found = -max(float(bound), reach), []
    for start in range(0, len(table), BLOCK):
        rows = slice(start, start + BLOCK)
        excess = excesses(table, z, table.doubles[:, rows], rows)
        found.append((excess >= floor).nonzero()[0] + start)
    return np.concatenate(found)


def sort_out(table: Table, z: Doubles, candidates: Indices) -> tuple[Indices, Indices]:
    """Return the candidates that their own bounds prove violated, and those left in doubt."""
    violated, doubtful = [candidates[:0]], [candidates[:0]]
    for start in range(0, len(candidates), BLOCK):
        rows = candidates[start : start + BLOCK]
        doubles = table.doubles.take(rows, axis=1)
        excess, bound = excesses(table, z, doubles, rows), error_bound(z, np.abs(doubles))
        violated.append(rows[excess > bound])
        doubtful.append(rows[np.abs(excess) <= bound])
    return np.concatenate(violated), np.concatenate(doubtful)


def exact_signs(system: System, z: Vector, rows: Indices) -> NDArray[np.int8]:
    """Return the exact sign of the excess of each of the ascending `rows`."""
    table = system.table
    in_bulk = int(rows.searchsorted(table.exact_doubles)) if len(rows) > 20 else 0
    signs = np.empty(len(rows), np.int8)
    if in_bulk:
        divisor = system.ring.content(z)
        integers = [int(v // divisor) for v in z]
        for start in range(0, in_bulk, BLOCK // 8):
            part = slice(start, min(start + BLOCK // 8, in_bulk))
            signs[part] = _signs_of_products(integers, table.doubles.take(rows[part], axis=1))
        kinds = np.frombuffer(table.kinds, np.uint8)[rows]
        np.negative(signs, out=signs, where=kinds == AT_LEAST)
        np.abs(signs, out=signs, where=kinds == EQUAL)
    signs[in_bulk:] = [
        max(dot_sign([*h.a, h.b], z) for h in system.halfspaces(i)) for i in rows[in_bulk:].tolist()
    ]
    return signs


def _signs_of_products(z: list[int], doubles: Doubles) -> NDArray[np.int8]:
    """Return the exact signs of `z @ doubles`, by NumPy's loops over Python's integers."""
    used = [j for j, v in enumerate(z) if v]
    fractions, exponents = np.frexp(doubles[used])
    if not fractions.any():  # As when the direction z moves a variable that these rows lack.
        return np.zeros(doubles.shape[1], np.int8)
    # An entry is its 53-bit integer times 2**(exponent - 53); each row drops its least power.
    integers = np.ldexp(fractions, 53).astype(np.int64)
    shifts = exponents - exponents.min(axis=0)
    total: Number = 0
    for j, column, shift in zip(used, integers, shifts):
        total = total + (column.astype(object) * z[j] << shift.astype(object))
    return np.array(total > 0, np.int8) - np.array(total < 0, np.int8)


def violated_rows(system: System, point: Point) -> Indices:
    """Return every row that the finite `point` violates."""
    (z,) = levels(point)
    with np.errstate(under="ignore"):
        near = rounded(z)
        violated, doubtful = sort_out(system.table, near, near_rows(system.table, near))
    return np.union1d(violated, doubtful[exact_signs(system, z, doubtful) > 0])
