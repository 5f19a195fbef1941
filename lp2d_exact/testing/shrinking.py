"""Make a failing problem small: first few rows, then short numbers."""

import math
from collections.abc import Callable, Iterator

from lp2d_exact.testing.families import Floats, Sample

_TRIALS = 2_000  # So many calls of the solver are spent on one failure at most.


def shrink(sample: Sample, still_fails: Callable[[Sample], bool]) -> Sample:
    """Take the first simpler sample that still fails, again and again, until there is none."""
    tried: set[str] = set()
    while True:
        for candidate in _simpler(sample):
            if (key := repr(candidate)) not in tried:
                if len(tried) == _TRIALS:
                    return sample
                tried.add(key)
                if still_fails(candidate):
                    sample = candidate
                    break
        else:
            return sample


def _simpler(sample: Sample) -> Iterator[Sample]:
    rows, run = sample.rows, len(sample.rows)
    while run:  # Runs of rows, from all of them down to single ones.
        for start in range(0, len(rows), run):
            yield Sample(sample.c, rows[:start] + rows[start + run :])
        run //= 2
    vectors = [sample.c, *rows]
    for i, vector in enumerate(vectors):
        for shorter in _shorter(vector):
            if _length(shorter) < _length(vector):
                changed = [*vectors[:i], shorter, *vectors[i + 1 :]]
                yield Sample(changed[0], changed[1:])


def _shorter(vector: Floats) -> Iterator[Floats]:
    """Yield the vector divided by one of its entries, then with one entry rounded."""
    for divisor in filter(None, vector):
        if all(map(math.isfinite, scaled := [v / abs(divisor) for v in vector])):
            yield scaled
    for j, v in enumerate(vector):
        for rounded in (0.0, math.copysign(1, v), *(float(f"{v:.{k}e}") for k in range(16))):
            yield [*vector[:j], rounded, *vector[j + 1 :]]


def _length(vector: Floats) -> tuple[int, int]:
    """Return the characters that the numbers take, then how many are neither 0 nor ±1."""
    sizes = [abs(v) for v in vector]
    return sum(len(repr(v)) for v in sizes), sum((v != 0) + (v not in (0, 1)) for v in sizes)
