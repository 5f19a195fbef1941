"""Seidel's algorithm in floats, as it is often written: with a big box and a small epsilon."""

import lp2d_exact as lp
from lp2d_exact.testing import as_arrays

BOX, EPSILON = 1e7, 1e-9


def float_seidel(problem):
    c, A, b = (array.tolist() for array in as_arrays(problem))
    seen = [(1, 0, BOX), (-1, 0, BOX), (0, 1, BOX), (0, -1, BOX)]
    x, y = (BOX if v > 0 else -BOX for v in c)
    for (p, q), r in zip(A, b):
        if p * x + q * y > r + EPSILON:
            if p == q == 0:
                return lp.Claim("infeasible")
            # The new optimum is (x0, y0) + t (-q, p), on the boundary of this row.
            x0, y0 = (v * r / (p * p + q * q) for v in (p, q))
            low, high = -float("inf"), float("inf")
            for u, v, w in seen:
                rate, slack = v * p - u * q, w - u * x0 - v * y0
                if rate > EPSILON:
                    high = min(high, slack / rate)
                elif rate < -EPSILON:
                    low = max(low, slack / rate)
                elif slack < -EPSILON:
                    return lp.Claim("infeasible")
            if low > high + EPSILON:
                return lp.Claim("infeasible")
            t = high if c[1] * p - c[0] * q > 0 else low
            x, y = x0 - t * q, y0 + t * p
        seen.append((p, q, r))
    return lp.Claim("optimal", (x, y))
