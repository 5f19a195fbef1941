"""The filter: a `Pricing` in which floats look at the rows, and only a few are read exactly.

Floats propose the worst row of a pool, and an exact test admits it. When the pool has nothing more
to propose, one pass over all rows (`screening.py`) either proves the point feasible or refills the
pool. The pool decides only how fast the answer comes, so no proof rests on it.
"""

import numpy as np

from lp2d_exact.arithmetic.table import AT_LEAST, AT_MOST_INFINITY, EQUAL, Doubles
from lp2d_exact.predicates import Halfspace, Point, side
from lp2d_exact.solvers.pricing import most_violated, quota
from lp2d_exact.solvers.screening import (
    Indices,
    exact_signs,
    levels,
    near_rows,
    rounded,
    sort_out,
)
from lp2d_exact.solvers.system import System

_POOL = 4096  # Rows that join the pool at once; with fewer, NumPy's overhead is most of the cost.


class Filter:
    """A `Pricing` for all rows of a rational `system`."""

    def __init__(self, system: System, seed: int) -> None:
        self.system, self.table, self.seed = system, system.table, seed
        count = len(self.table)
        self.size = max(_POOL, 2 * quota(count, len(system.c)))
        self.working: list[Halfspace] = []  # Rows that were violated by too little for floats.
        with np.errstate(under="ignore"):
            self.pool_rows, self.pool = self._prepared(np.arange(0, count, count // self.size + 1))

    def __call__(self, point: Point) -> Halfspace | None:
        with np.errstate(under="ignore"):
            return self._propose(point) or most_violated(self.working, point) or self._pass(point)

    def _propose(self, point: Point) -> Halfspace | None:
        """Return the row of the pool that looks worst, if it is in fact violated."""
        rows, pool = self.pool_rows, self.pool
        for z in levels(point):
            excess = rounded(z) @ pool
            if not excess.size:
                break
            worst = excess.argmax()
            if excess[worst] > 0 and (h := self._cutting(int(rows[worst]), point)):
                return h
            if not z[-1]:  # A direction: the rows that run along it go on to the next level.
                level = np.abs(excess) <= abs(excess[worst]) if excess[worst] > 0 else excess == 0
                rows, pool = rows[level], pool[:, level]
        return None

    def _pass(self, point: Point) -> Halfspace | None:
        """Return a violated row, or None if there is none among all rows."""
        candidates = None
        for z in levels(point):
            near = rounded(z)
            if candidates is None:
                candidates = near_rows(self.table, near)
            if not candidates.size:
                break
            violated, doubtful = sort_out(self.table, near, candidates)
            if violated.size:
                return self._admit(violated, 8, point)
            signs = exact_signs(self.system, z, doubtful)
            violated, candidates = doubtful[signs > 0], doubtful[signs == 0]
            if violated.size:
                return self._admit(violated, quota(len(self.table), len(point.x)), point)
        return None

    def _admit(self, violated: Indices, exactly: int, point: Point) -> Halfspace | None:
        """Let `violated` rows join the pool, and some the working set, in case floats miss them."""
        rows, pool = self._prepared(self._some(violated, self.size))
        self.pool_rows = np.concatenate([self.pool_rows, rows])
        self.pool = np.concatenate([self.pool, pool], axis=1)
        fresh = [
            h for i in self._some(violated, exactly).tolist() for h in self.system.halfspaces(i)
        ]
        self.working += fresh
        return self._propose(point) or most_violated(fresh, point)

    def _some(self, rows: Indices, count: int) -> Indices:
        if len(rows) <= count:
            return rows
        rng = np.random.default_rng([abs(self.seed), len(self.working)])
        return rows[rng.choice(len(rows), count, replace=False, shuffle=False)]

    def _cutting(self, i: int, point: Point) -> Halfspace | None:
        for h in self.system.halfspaces(i):
            if side(h, point) < 0:
                return h
        return None

    def _prepared(self, rows: Indices) -> tuple[Indices, Doubles]:
        """Return `rows` as the pool holds them: as `<=` rows, with normals of about one length."""
        pool = self.table.doubles.take(rows, axis=1)
        kinds = np.frombuffer(self.table.kinds, np.uint8)[rows]
        if kinds.any():
            forward = (kinds != AT_LEAST) & (kinds < AT_MOST_INFINITY)
            backward = (kinds == AT_LEAST) | (kinds == EQUAL)
            rows = np.concatenate([rows[forward], rows[backward]])
            pool = np.concatenate([pool[:, forward], -pool[:, backward]], axis=1)
        sizes = np.abs(pool)
        sizes[-1] *= 2.0**-900  # So b counts only where it would overflow.
        pool /= sizes.max(axis=0, initial=2.0**-1074)
        return rows, pool
