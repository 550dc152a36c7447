"""Problems of the shapes that the search treats apart."""

import numpy as np

import hammingball as hb
from reference import RandomProblem, all_solutions, linear_model, pareto_set


def knapsack(n=60, d=2, seed=0):
    rng = np.random.default_rng(seed)
    model, sizes = linear_model(rng.integers(1, 50, (d, n))), rng.integers(1, 50, n)
    model.add_linear_constraint(range(n), sizes, upper=sizes.sum() // 2)
    return model.build()


def budgeted(n=200, seed=0):
    rng = np.random.default_rng(seed)
    model = hb.Model(n, maximise=[True, True])
    for term in range(2 * n):
        model.add_table(term % 2, rng.permutation(n)[:3], rng.integers(0, 100, 8))
    model.add_linear_constraint(range(n), upper=n // 3)
    return model.build()


def independent_set(n=150, seed=0):
    rng = np.random.default_rng(seed)
    model = linear_model(rng.integers(1, 50, (2, n)))
    for _ in range(5 * n):
        model.add_hard_clause([], negated=rng.permutation(n)[:2])
    return model.build()


def assignment(costs):
    model = linear_model(costs.reshape(len(costs), -1), False)
    cells = np.arange(costs[0].size).reshape(costs[0].shape)
    for line in (*cells, *cells.T):
        model.add_linear_constraint(line, lower=1, upper=1)
    return model.build()


def one_hot_chain(costs):
    """The costs are per objective, link, and state on either side."""
    d, links, states, _ = costs.shape
    model = hb.Model((links + 1) * states, maximise=[False] * d)
    for (objective, link, a, b), cost in np.ndenumerate(costs):
        model.add_term(objective, [link * states + a, (link + 1) * states + b], cost)
    for group in np.arange((links + 1) * states).reshape(-1, states):
        model.add_linear_constraint(group, lower=1, upper=1)
    return model.build()


def reserve(side=30, seed=0):
    """Cost against boundary length on a grid, with targets for species that live in patches."""
    rng = np.random.default_rng(seed)
    cells = np.arange(side * side).reshape(side, side)
    model = linear_model([rng.integers(1, 50, cells.size), np.zeros(cells.size, int)], False)
    for lines in (cells, cells.T):
        for pair in zip(lines[:-1].flat, lines[1:].flat, strict=True):
            model.add_table(1, pair, [0, 1, 1, 0])
    for row, column in rng.integers(0, side - 9, (6, 2)):
        patch = cells[row : row + 10, column : column + 10].ravel()
        amounts = rng.integers(1, 50, patch.size)
        model.add_linear_constraint(patch, amounts, lower=amounts.sum() // 3)
    return model.build()


def costs_of(seed, *shape):
    return np.random.default_rng(seed).integers(0, 100, shape)


def linear_problem(seed, d, n=12):
    """With rows that presolve leaves, and a front of some size."""
    problem = RandomProblem(seed, n, d)
    rng = problem.rng
    problem.tables = [
        (s, rng.integers(-9, 10, t.shape)) for s, t in problem.tables[:3] if len(s) < 4
    ]
    problem.products = [(s, w, rng.integers(-20, 21, d)) for s, w, _ in problem.products[:3]]
    problem.products += [
        (np.array([v]), np.ones(1, int), rng.integers(1, 99, d) * problem.signs) for v in range(n)
    ]
    for _ in range(rng.integers(1, 4)):
        tenths = rng.integers(-3, 30, n)
        bound = int(tenths.sum() // 2)
        problem.limits.append((np.arange(n), tenths, bound - rng.choice([0, 4, 500]), bound))
    return problem


def planted_equalities(rng, n=11):
    """Equalities whose coefficients are nearly equal, which is where HiGHS goes wrong."""
    size, d = rng.choice([32, 10**5, 10**9]), rng.integers(1, 3)
    rows = size * rng.integers(-2, 3, (2, n)) + rng.integers(-2, 3, (2, n))
    gains, sides = rng.integers(-20, 21, (d, n)), rows @ rng.integers(0, 2, n)
    slack = rng.choice([0, size])
    model, x = linear_model(gains), all_solutions(n).astype(int)
    model.add_linear_constraints(rows, sides - [0, slack], sides)
    holds = ((sides - [0, slack] <= x @ rows.T) & (x @ rows.T <= sides)).all(axis=1)
    return model.build(), pareto_set(x[holds] @ gains.T, [True] * d)
