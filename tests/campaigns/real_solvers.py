"""Run the test kit on HiGHS, GLPK and toppra: `python -m tests.campaigns.real_solvers`."""

import argparse
import importlib.util
from collections import Counter
from importlib.metadata import version
from itertools import combinations

import numpy as np

import lp2d_exact as lp
from lp2d_exact.testing import as_arrays, check_solver
from tests.benchmarks.peers import toppra_arguments

TOPPRA_BOX = 1e8  # The box that toppra's own planner keeps its variables in.


def highs(problem):
    from scipy.optimize import linprog

    c, A, b = as_arrays(problem)
    return linprog(-c, A, b, bounds=(None, None))


def glpk(problem):
    """The primal simplex with default parameters, after the scaling that glpsol does."""
    import swiglpk as g

    c, A, b = as_arrays(problem)
    g.glp_term_out(g.GLP_OFF)
    model, d = g.glp_create_prob(), len(c)
    g.glp_set_obj_dir(model, g.GLP_MAX)
    g.glp_add_cols(model, d)
    columns, values = g.intArray(d + 1), g.doubleArray(d + 1)
    for j in range(1, d + 1):
        columns[j] = j
        g.glp_set_col_bnds(model, j, g.GLP_FR, 0, 0)
        g.glp_set_obj_coef(model, j, c[j - 1])
    for a, side in zip(A, b):
        i = g.glp_add_rows(model, 1)
        for j in range(d):
            values[j + 1] = a[j]
        g.glp_set_mat_row(model, i, d, columns, values)
        g.glp_set_row_bnds(model, i, g.GLP_UP, 0, side)
    g.glp_init_smcp(parameters := g.glp_smcp())
    parameters.it_lim = 10_000  # It can cycle for ever.
    g.glp_scale_prob(model, g.GLP_SF_AUTO)
    g.glp_simplex(model, parameters)
    statuses = {g.GLP_OPT: "optimal", g.GLP_NOFEAS: "infeasible", g.GLP_UNBND: "unbounded"}
    status = statuses.get(g.glp_get_status(model), "undecided")
    point = [g.glp_get_col_prim(model, j + 1) for j in range(d)]
    g.glp_delete_prob(model)
    return lp.Claim(status, point if status == "optimal" else None)


def toppra(problem):
    from toppra.solverwrapper.cy_seidel_solverwrapper import solve_lp2d

    c, A, b = as_arrays(problem)  # Its last four rows are the box.
    is_solved, _, point, _ = solve_lp2d(*toppra_arguments(c, A[:-4], b[:-4], TOPPRA_BOX))
    return lp.Claim("optimal", point) if is_solved else lp.Claim("infeasible")


SOLVERS = {"scipy": (highs, None), "swiglpk": (glpk, None), "toppra": (toppra, TOPPRA_BOX)}


def cause_of(failure):
    """Sort a failure, as it was before shrinking, by the first default tolerance it is under."""
    c, A, _ = as_arrays(failure.original)
    if any(0 < abs(v) <= 1e-9 or abs(v) >= 1e15 for v in A.flat):
        return "a coefficient of at most 1e-9, or at least 1e15"
    units = [v / np.hypot(*v) for v in (c, *A) if v.any()]
    if any(0 < abs(u[0] * v[1] - u[1] * v[0]) <= 1e-7 for u, v in combinations(units, 2)):
        return "two rows, or a row and the objective, within 1e-7 of parallel"
    return "neither"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=900)
    parser.add_argument("--tol", default="1e-7")
    parser.add_argument(
        "--show", type=int, default=0, help="print this many shrunk failures of each"
    )
    options = parser.parse_args()
    for package, (solver, box) in SOLVERS.items():
        if not importlib.util.find_spec(package):
            print(f"{package} is missing, and is skipped.\n")
            continue
        report = check_solver(solver, options.count, tol=options.tol, box=box)
        print(f"{solver.__name__} ({package} {version(package)}), tol={options.tol}\n{report}")
        for cause, count in Counter(map(cause_of, report.failures)).most_common():
            print(f"{count:5}  {cause}")
        print(*report.failures[: options.show], "", sep="\n\n")
