"""Many small problems at once: NumPy runs across the problems, and not along the rows of one.

In this package the problems are the last axis of every array. `rows[j, i, p]` is entry j of row i
of problem p, with b as its last entry, and `c[j, p]` is the objective, to be maximised.
"""
