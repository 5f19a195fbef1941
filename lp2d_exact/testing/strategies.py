"""Hypothesis strategies for the hard problems. This module needs the extra `hypothesis`."""

from collections.abc import Iterable

from hypothesis import strategies as st

from lp2d_exact.problem import Problem
from lp2d_exact.testing.families import draw_sample, family_names

__all__ = ["hard_problems"]


def hard_problems(
    families: str | Iterable[str] | None = None, variables: int = 2
) -> st.SearchStrategy[Problem]:
    """Draw problems from `families`. Hypothesis makes each random choice, and so can shrink it."""
    names = st.sampled_from(family_names(families))
    samples = st.builds(draw_sample, names, st.randoms(use_true_random=False), st.just(variables))
    return samples.map(lambda sample: sample.problem())
