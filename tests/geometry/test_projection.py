from fractions import Fraction
from itertools import product
from random import Random

import pytest

import lp2d_exact as lp
from tests.support.oracles import dot, inequalities
from tests.support.problems import degenerate


def test_the_example_of_the_text():
    problem = lp.formulate("y", ["2x + 7y <= 28", "4x - 2y >= 20", "x + y >= 6", "y >= 0"])
    shadow = lp.project(problem, ["x"]).problem
    assert sorted(row.b / row.a[0] for row in shadow.rows) == [Fraction(16, 3), 14]
    assert (
        shadow.variables == ("x",) and shadow.c == (0,) and lp.project(problem, 1).problem.c == (1,)
    )


def maximum(c, pairs):
    """By Seidel's method, which shares neither the elimination nor the simplex with `project`."""
    result = lp.solve(lp.Problem(c, [a for a, _ in pairs], [b for _, b in pairs]), "seidel")
    return getattr(result, "value", result.status)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_a_projection_is_derived_complete_and_irredundant(d):
    for seed in range(150):
        problem, rng = degenerate(seed, d, 9), Random(seed)
        keep = rng.sample(range(d), rng.randint(1, min(d, 3)))
        projection = lp.project(problem, keep)
        shadow = projection.problem

        def lifted(a, keep=keep):
            return [a[keep.index(j)] if j in keep else 0 for j in range(d)]

        for row, multipliers in zip(shadow.rows, projection.multipliers, strict=True):
            sources = [(*a, b) for i in multipliers for a, b in inequalities(problem, [i])[:1]]
            assert [dot(multipliers.values(), column) for column in zip(*sources)] == [
                *lifted(row.a),
                row.b,
            ]
            for i, y in multipliers.items():
                assert problem.rows[i].relation == "=" or (y > 0 and row.relation == "<=")
        pairs = inequalities(shadow)
        for c in [*(a for a, _ in pairs), *([rng.randint(-3, 3) for _ in keep] for _ in range(6))]:
            assert maximum(c, pairs) == maximum(lifted(c), inequalities(problem)), seed
        for k in range(len(shadow.rows)):
            others = inequalities(shadow, set(range(len(shadow.rows))) - {k})
            tops = [(maximum(a, others), b) for a, b in inequalities(shadow, [k])]
            assert any(
                top == "unbounded" or (top != "infeasible" and top > b) for top, b in tops
            ), seed


def test_a_cross_polytope_stays_small():
    A = list(product((1, -1), repeat=6))
    shadow = lp.project(lp.Problem([0] * 6, A, [1] * len(A)), [0, 1]).problem
    assert sorted((*row.a, row.b) for row in shadow.rows) == sorted(
        (*a, 1) for a in product((1, -1), repeat=2)
    )


@pytest.mark.parametrize("keep", [["w"], [2], [0, "x"], [], [0.0], None])
def test_bad_variables(keep):
    with pytest.raises(lp.InputError, match="keep"):
        lp.project(lp.Problem([1, 1], [], []), keep)
