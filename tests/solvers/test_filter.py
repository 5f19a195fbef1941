"""The filter, where floats fail. The reference is Seidel's method, which uses no float."""

from fractions import Fraction
from itertools import permutations
from random import Random

import numpy as np
import pytest

import lp2d_exact as lp
from lp2d_exact.predicates import Point, side
from lp2d_exact.solvers import filter as filter_module
from lp2d_exact.solvers import screening, shortcut
from lp2d_exact.solvers.shortcut import plane_shortcut
from lp2d_exact.solvers.system import System
from tests.support.oracles import assert_answer, dot, summary


def circle(rng, count, d):
    A = rng.normal(size=(count, d))
    return A / np.linalg.norm(A, axis=1)[:, None], 1 + rng.random(count)


def hard(kind, rng, count, d):
    """Return A, b and the keywords of a problem."""
    A, b = circle(rng, count, d)
    if kind == "subnormal":
        return A * 2.0**-1068, b * 2.0**-1068, {}
    if kind == "subnormal decimals":
        return A * 2.0**-1070, b * 2.0**-1070, {"floats": "decimal"}
    if kind == "overflow":
        return A * 2.0**1023, b * 2.0**1023, {}
    if kind == "all scales":
        scale = 2.0 ** rng.integers(-1070, 1024, count)
        return A * scale[:, None], b * scale, {}
    if kind == "scaled columns":
        return A * 2.0 ** rng.integers(-900, 900, d), b, {}
    if kind in ("huge optimum", "tiny optimum"):
        power = 1000 if kind == "huge optimum" else -1000
        return A * 2.0**-power, b * 2.0**power, {}
    if kind == "int64":
        A = rng.integers(-3, 4, (count, d)) * 2**60 + rng.integers(-3, 4, (count, d))
        return A, 2**62 + rng.integers(-3, 4, count), {}
    if kind == "longdouble":
        wide = np.longdouble(2) ** rng.integers(-np.finfo(np.longdouble).maxexp // 2, 500, count)
        return A * wide[:, None] / 3, b * wide, {}
    if kind == "float32 decimals":
        return (
            (A.round(1)).astype(np.float32),
            (A.round(1) @ np.ones(d)).astype(np.float32),
            {"floats": "decimal"},
        )
    if kind == "close fractions":
        A = rng.integers(-2, 3, (count, d)).tolist()
        return A, [Fraction(1, 3) + Fraction(int(k), 10**40) for k in rng.permutation(count)], {}
    if kind == "long fractions":
        scales = [Fraction(7, 3) ** int(k) for k in rng.integers(-1500, 1500, count)]
        return [[Fraction(v) * s for v in a] for a, s in zip(A, scales)], scales, {}
    if kind == "one point":
        A = rng.integers(-999, 1000, (count, d))
        return 3.0 * A, A.sum(axis=1), {}
    if kind == "nearly one point":
        A = np.abs(A)
        return A, A @ rng.random(d), {"bounds": (-9, 9)}
    if kind == "mixed relations":
        flip = rng.choice([-1, 1], count)
        b[rng.random(count) < 0.1] = np.inf
        relations = np.where(flip > 0, "<=", ">=")
        relations[0], b[0] = "=", 0.25
        return A * flip[:, None], b * flip, {"relations": relations, "bounds": ("-1/3", None)}
    if kind == "unused variable":
        A[:, 0] = 0
    if kind == "open":
        A[:, -1] = -np.abs(A[:, -1]) - 2
    return A, b - {"infeasible": 1.2, "open": 3}.get(kind, 0), {}


KINDS = (
    *("plain", "infeasible", "open", "unused variable", "mixed relations", "subnormal", "overflow"),
    *(
        "subnormal decimals",
        "all scales",
        "scaled columns",
        "huge optimum",
        "tiny optimum",
        "int64",
    ),
    *("longdouble", "float32 decimals", "close fractions", "long fractions", "one point"),
    "nearly one point",
)


@pytest.fixture
def small_pool(monkeypatch):
    """Make a few hundred rows take the paths that millions take."""
    monkeypatch.setattr(filter_module, "_POOL", 8)
    monkeypatch.setattr(filter_module, "quota", lambda count, d: 4)
    monkeypatch.setattr(screening, "BLOCK", 64)


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_the_filter_changes_no_answer_and_gives_no_warning(kind, d, small_pool):
    rng = np.random.default_rng(d)
    for seed in range(3):
        A, b, keywords = hard(kind, rng, 200, d)
        c = [0] * d if seed == 2 else rng.integers(-3, 4, d)
        with np.errstate(all="raise"):
            problem = lp.Problem(c, A, b, **keywords)
            expected = summary(lp.solve(problem, "seidel"))
            assert_answer(problem, lp.solve(problem, seed=seed), expected)
            # A trace keeps the shortcut out.
            assert_answer(problem, lp.solve(problem, seed=seed, trace=lambda step: None), expected)


@pytest.mark.parametrize("count", [3, 8, 30, 100])
@pytest.mark.parametrize("kind", KINDS)
def test_the_shortcut_is_right_or_declines(kind, count):
    rng, taken = np.random.default_rng(count), 0
    for _ in range(15):
        A, b, keywords = hard(kind, rng, count, 2)
        problem = lp.Problem(rng.integers(-9, 10, 2), A, b, **keywords)
        taken += plane_shortcut(System(problem)) is not None
        assert_answer(problem, lp.solve(problem), summary(lp.solve(problem, filter=False)))
    assert taken >= 12 or kind != "plain" or count < 30


@pytest.mark.parametrize("count", [6, 50])
def test_the_shortcut_confirms_no_wrong_guess(count, monkeypatch):
    rng = np.random.default_rng(0)
    for kind in ("plain", "nearly one point", "close fractions", "subnormal") * 3:
        A, b, _ = hard(kind, rng, count, 2)
        problem = lp.Problem([2, 3], A, b)
        truth = lp.solve(problem, "seidel")
        for basis in permutations({*range(6), *getattr(truth, "multipliers", ())}, 2):
            monkeypatch.setattr(shortcut, "_guess_basis", lambda c, rows, basis=basis: basis)
            assert_answer(problem, lp.solve(problem), summary(truth))


@pytest.mark.parametrize(
    ("kind", "d"),
    [
        ("plain", 2),
        ("plain", 6),
        ("one point", 2),
        ("nearly one point", 3),
        ("open", 2),
        ("mixed relations", 2),
    ],
)
def test_many_rows_are_never_read_wholesale(kind, d, monkeypatch):
    A, b, keywords = hard(kind, np.random.default_rng(0), 60_000, d)
    problem, read, original = lp.Problem(np.ones(d), A, b, **keywords), [], System.halfspaces
    monkeypatch.setattr(System, "halfspaces", lambda self, i: read.append(i) or original(self, i))
    assert lp.verify(problem, lp.solve(problem))
    assert len(read) < 3_000


@pytest.mark.parametrize("kind", KINDS)
def test_screening_finds_exactly_the_violated_rows(kind, small_pool):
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
