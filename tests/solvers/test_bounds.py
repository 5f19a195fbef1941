"""The error bounds of the filter and of batches, each against exact arithmetic."""

from fractions import Fraction
from itertools import permutations
from random import Random

import numpy as np
import pytest
import sympy

import lp2d_exact as lp
from lp2d_exact.predicates import Point, side
from lp2d_exact.solvers import screening
from lp2d_exact.solvers.batch import confirmation
from lp2d_exact.solvers.system import System
from tests.support.arrays import KINDS, hard, problems_of, stack
from tests.support.oracles import dot


@pytest.mark.parametrize("kind", KINDS)
def test_screening_finds_exactly_the_violated_rows(kind, monkeypatch):
    monkeypatch.setattr(screening, "BLOCK", 64)
    rng = np.random.default_rng(5)
    A, b, keywords = hard(kind, rng, 150, 2)
    problem = lp.Problem([1, 2], A, b, **keywords)
    system = System(problem)
    result = lp.solve(problem, "seidel")
    x = getattr(result, "point", (1, 1))
    for nudge in (0, Fraction(1, 10**17), -Fraction(1, 10**60), Fraction(1, 3)):
        point = Point(*system.ring.clear([x[0] * (1 + nudge), x[1]]))
        expected = {h.row for h in system.all_halfspaces() if side(h, point) < 0}
        assert screening.violated_rows(system, point).tolist() == sorted(expected)


def test_the_bound_exceeds_the_worst_error_that_its_proof_allows():
    """The terms are those of the proof, in exact arithmetic, with subnormals flushed to zero."""
    u, t = Fraction(1, 2**53), Fraction(1, 2**1022)
    rng = Random(0)
    for _ in range(500):
        k = rng.choice([2, 3, 4, 13])
        z = screening.rounded(
            [rng.choice([0, 1, -1]) * 3 ** rng.choice([0, 5, 700]) for _ in range(k)]
        )
        sizes = [rng.choice([0, 5e-324, 1e-300, 1.0, 1.7e308]) for _ in range(k)]
        assert sum(abs(Fraction(v)) for v in z) <= Fraction(1, 2) + 2 * u
        total = dot(map(Fraction, np.abs(z)), map(Fraction, sizes))
        worst = (k + 3) * u * total * (1 + 100 * u) + 2 * t * sum(map(Fraction, sizes)) + 3 * k * t
        assert worst < Fraction(screening.error_bound(k, float(total), max(sizes))) < 2**130 * worst


def test_rounded_is_the_nearest_double():
    assert screening.rounded([1, -2, 0]).tolist() == [1 / 6, -2 / 6, 0]
    assert screening.rounded([0, 0]).tolist() == [0, 0]


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("kind", ["ties", "random", "nearly ties", "nearly one point"])
def test_a_wrong_guess_is_never_confirmed(kind, d):
    c, A, b = stack(kind, d, 400, d + 1)
    truths = [lp.solve(problem) for problem in problems_of(c, A, b)]
    statuses = np.array([truth.status for truth in truths])
    rows, c = np.concatenate([A, b[:, :, None]], axis=2).T.astype(float), c.T.astype(float)
    with np.errstate(all="ignore"):
        for order in permutations(range(d + 1)):
            guess = np.tile(np.array(order)[:, None], 400)
            for p in np.flatnonzero(confirmation.confirm_optimal(c, rows, guess[:d])[0]):
                assert statuses[p] == "optimal"
                assert all(
                    dot(map(Fraction, rows[:, i, p]), [*truths[p].point, -1]) == 0
                    for i in order[:d]
                )
            assert set(statuses[confirmation.confirm_infeasible(rows, guess)]) <= {"infeasible"}
        for direction in (c, -rows[:d, 0], rows[:d, 0][::-1] * [[1], [-1], [0]][:d]):
            assert set(statuses[confirmation.confirm_unbounded(c, rows, direction)]) <= {
                "unbounded"
            }


def test_the_bound_on_a_minor_holds_where_it_cancels():
    rng = np.random.default_rng(0)
    for n in range(1, 5):
        matrix = (
            rng.random((1, n + 1, 20)) * rng.random((n, 1, 20)) * rng.choice([-1, 1], (n, 1, 20))
        )
        z = confirmation.null_vector(matrix)
        for p in range(20):
            exact = sympy.Matrix(matrix[:, :, p].tolist()).applyfunc(sympy.Rational)
            for j in range(n + 1):
                minor = abs(exact[:, [k for k in range(n + 1) if k != j]].det())
                assert abs(minor - abs(sympy.Rational(z.value[j, p]))) <= z.error[j, p] / 2
