"""Right answers from outside the library: by brute force, and by cddlib."""

from fractions import Fraction
from itertools import combinations

import lp2d_exact as lp


def inequalities(problem, rows=None):
    """Return the rows as pairs (a, b) with `a · x <= b`."""
    pairs = []
    for row in problem.rows if rows is None else [problem.rows[i] for i in rows]:
        if not isinstance(row.b, float):
            signs = {"<=": [1], ">=": [-1], "=": [1, -1]}[row.relation]
            pairs += [(tuple(s * v for v in row.a), s * row.b) for s in signs]
    return pairs


def dot(u, v):
    return sum(p * q for p, q in zip(u, v, strict=True))


def some_solution(equations, d):
    """Solve linear equations by Gauss–Jordan, with free variables at 0; None if they conflict."""
    rows, pivots = [[v * Fraction(1) for v in (*a, b)] for a, b in equations], {}
    for i in range(len(rows)):
        j = next((j for j in range(d + 1) if rows[i][j]), None)
        if j == d:
            return None
        if j is not None:
            pivot = rows[i] = [v / rows[i][j] for v in rows[i]]
            rows = [r if r is pivot else [u - r[j] * v for u, v in zip(r, pivot)] for r in rows]
            pivots[j] = i
    return tuple(rows[pivots[j]][d] if j in pivots else Fraction(0) for j in range(d))


def face_points(pairs, d):
    """Yield a point of each minimal face, and others: each such face solves at most d rows."""
    for size in range(d + 1):
        for chosen in combinations(pairs, size):
            x = some_solution(chosen, d)
            if x is not None and all(dot(a, x) <= b for a, b in pairs):
                yield x


def brute_maximum(c, pairs):
    """Return the maximum, "infeasible" or "unbounded"."""
    pairs = list(dict.fromkeys(pairs))
    values = [dot(c, x) for x in face_points(pairs, len(c))]
    if not values:
        return "infeasible"
    improving = list(dict.fromkeys([(a, 0) for a, _ in pairs] + [(tuple(-v for v in c), -1)]))
    return "unbounded" if next(face_points(improving, len(c)), None) else max(values)


def cddlib_maximum(c, pairs):
    """Like `brute_maximum`, by cddlib's exact simplex."""
    import cdd.gmp

    def run(objective):
        rows = [[1] + [0] * len(c), *([b, *(-v for v in a)] for a, b in pairs), [0, *objective]]
        program = cdd.gmp.linprog_from_array(rows, cdd.LPObjType.MAX)
        cdd.gmp.linprog_solve(program)
        return program.obj_value if program.status == cdd.LPStatusType.OPTIMAL else None

    value = run(c)
    if value is not None:
        return value
    return "infeasible" if run([0] * len(c)) is None else "unbounded"


def canonical_answer(problem, maximum=brute_maximum):
    """Follow the definition of the canonical optimum, one coordinate at a time."""
    pairs, d = inequalities(problem), len(problem.c)
    sense = 1 if problem.sense == "max" else -1
    best = maximum([sense * v for v in problem.c], pairs)
    if isinstance(best, str):
        return (best,)
    pairs.append((tuple(-sense * v for v in problem.c), -best))
    point, lexmin = [], True
    for j in range(d):
        up = tuple(int(k == j) for k in range(d))
        down = tuple(-v for v in up)
        low = maximum(down, pairs)
        if low == "unbounded":
            lexmin, high = False, maximum(up, pairs)
            point.append(0 if high == "unbounded" else high)
        else:
            point.append(-low)
        pairs += [(up, point[j]), (down, -point[j])]
    return "optimal", sense * best + problem.offset, tuple(point), lexmin


def summary(result):
    if result.status != "optimal":
        return (result.status,)
    return "optimal", result.value, tuple(result.point), result.lexmin


def assert_answer(problem, result, expected, note=""):
    """Assert the answer, the proof, and the promised size of the proof."""
    assert summary(result) == tuple(expected), note
    verdict = lp.verify(problem, result)
    assert verdict, f"{note}: {verdict.reason}"
    if result.status != "unbounded":
        assert len(result.multipliers) <= len(problem.c) + (result.status == "infeasible"), note
        assert all(result.multipliers.values()), note


def has_no_spare_row(problem, rows, maximum=brute_maximum):
    zero = [0] * len(problem.c)
    fewer = combinations(rows, len(rows) - 1)
    return all(maximum(zero, inequalities(problem, some)) != "infeasible" for some in fewer)
