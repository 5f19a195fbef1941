"""A problem in a few characters, for comparing with what a reader should give."""


def rows_of(problem):
    return [" ".join(map(str, (*row.a, row.relation, row.b))) for row in problem.rows]


def objective_of(problem):
    return " ".join(map(str, (problem.sense, *problem.c, "+", problem.offset)))
