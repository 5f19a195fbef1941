"""Arrays on which floats fail: single problems, and stacks of them."""

from fractions import Fraction

import numpy as np

import lp2d_exact as lp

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


def stack(kind, d, count=300, m=7):
    rng = np.random.default_rng(d)
    if kind == "ties":
        return (
            rng.integers(-2, 3, (count, d)),
            rng.integers(-2, 3, (count, m, d)),
            rng.integers(-1, 3, (count, m)),
        )
    c, A, b = (
        rng.normal(size=(count, d)),
        rng.normal(size=(count, m, d)),
        rng.normal(0.7, 1, (count, m)),
    )
    if kind == "nearly ties":
        c, A, b = (v.round() + 2.0**-50 * rng.integers(-2, 3, v.shape) for v in (c, A, b))
    elif kind == "nearly one point":
        b = np.einsum("pij,pj->pi", A, rng.random((count, d)))
    elif kind == "scales":
        scale = 2.0 ** (rng.integers(-120, 120, (count, 1)) * rng.choice([1, 8], (count, 1)))
        A, b = A * scale[:, :, None], b * scale
    elif kind == "padded":
        b[:, :2], A[:, 2] = np.inf, 0
    elif kind == "int64":
        c, A, b = (
            (v.round() * 2**60).astype(np.int64) // 2 + rng.integers(0, 3, v.shape)
            for v in (c, A, b)
        )
    return c, A, b


def problems_of(c, A, b, sense="max"):
    return [lp.Problem(*one, sense=sense) for one in zip(np.broadcast_to(c, A.shape[::2]), A, b)]
