"""Generated problems of many shapes. No number of the search was first tuned on these."""

import itertools
from collections.abc import Callable

import numpy as np

import hammingball as hb

Random = np.random.Generator


def _linear(costs: np.ndarray, *, maximise: bool) -> hb.Model:
    model = hb.Model(costs.shape[1], maximise=[maximise] * len(costs))
    for objective, row in enumerate(costs):
        model.add_linear(objective, row)
    return model


def _one_hot(model: hb.Model, groups: np.ndarray) -> hb.Model:
    for group in groups:
        model.add_linear_constraint(group, lower=1, upper=1)
    return model


def knapsacks(rng: Random, n: int = 400) -> hb.Model:
    model, sizes = _linear(rng.integers(1, 100, (2, n)), maximise=True), rng.integers(1, 99, (5, n))
    model.add_linear_constraints(sizes, upper=sizes.sum(axis=1) // 3)
    return model


def covering(rng: Random, n: int = 800) -> hb.Model:
    """Few different costs keep the front small."""
    model = _linear(rng.integers(1, 5, (2, n)), maximise=False)
    for _ in range(n // 2):
        model.add_hard_clause(rng.choice(n, 16, replace=False))
    return model


def packing(rng: Random, n: int = 600) -> hb.Model:
    model = _linear(rng.integers(5, 10, (1, n)), maximise=True)
    for _ in range(12 * n):
        model.add_hard_clause([], negated=rng.choice(n, 2, replace=False))
    return model


def reserve(rng: Random, side: int = 36) -> hb.Model:
    cells = np.arange(side * side).reshape(side, side)
    model = _linear(np.outer([1, 0], rng.integers(1, 50, cells.size)), maximise=False)
    for lines in (cells, cells.T):
        for pair in zip(lines[:-1].flat, lines[1:].flat, strict=True):
            model.add_table(1, pair, [0, 1, 1, 0])
    for row, column in rng.integers(0, side - 12, (10, 2)):
        patch = cells[row : row + 12, column : column + 12].ravel()
        amounts = rng.integers(1, 50, patch.size)
        model.add_linear_constraint(patch, amounts, lower=amounts.sum() // 3)
    return model


def facilities(rng: Random, sites: int = 25, customers: int = 80) -> hb.Model:
    costs = rng.integers(1, 100, (2, (customers + 1) * sites))
    costs[:, :sites] *= 6
    links = np.arange(sites, costs.shape[1]).reshape(customers, sites)
    model = _one_hot(_linear(costs, maximise=False), links)
    for (_, site), link in np.ndenumerate(links):
        model.add_hard_clause([site], negated=[link])
    return model


def quadratic_assignment(rng: Random, size: int = 16) -> hb.Model:
    cells = np.arange(size * size).reshape(size, size)
    model = _one_hot(hb.Model(cells.size, maximise=[False, False]), np.vstack([cells, cells.T]))
    distances = rng.integers(1, 20, (size, size))
    for objective in range(2):
        model.add_quadratic(objective, np.kron(rng.integers(0, 20, (size, size)), distances))
    return model


def colouring(rng: Random, nodes: int = 300, colours: int = 4) -> hb.Model:
    cells = np.arange(nodes * colours).reshape(nodes, colours)
    model = _linear(np.outer([1, 0], rng.integers(1, 30, cells.size)), maximise=False)
    for node, step in itertools.product(range(nodes), (1, 2, 17)):
        for pair in zip(cells[node], cells[(node + step) % nodes], strict=True):
            model.add_term(1, pair, rng.integers(1, 9))
    return _one_hot(model, cells)


def scale_free_cut(rng: Random, links: int, nodes: int = 12_000) -> hb.Landscape:
    """Each node joins earlier ones, with chances in proportion to their degrees."""
    ends = [0, 1]
    for node in range(2, nodes):
        for other in {ends[place] for place in rng.integers(0, len(ends), links)}:
            ends += [node, other]
    edges = np.reshape(ends, (-1, 2))
    return hb.Landscape(edges, rng.integers(-99, 100, (len(edges), 1, 2)) * np.c_[[0, 1, 1, 0]])


def _built(make: Callable[[Random], hb.Model]) -> Callable[[], hb.Landscape]:
    return lambda: make(np.random.default_rng(11)).build()


CONSTRAINED = (knapsacks, covering, packing, reserve, facilities, quadratic_assignment, colouring)
FAMILIES: dict[str, Callable[[], hb.Landscape]] = {
    "random": lambda: hb.mnk_landscape(3000, k=4, model="random", seed=11),
    "few variables": lambda: hb.mnk_landscape(700, k=3, model="random", rho=-0.3, seed=11),
    "three objectives": lambda: hb.maxsat_landscape(2000, objectives=3, seed=11),
    "chain": lambda: hb.mnk_landscape(8000, k=5, seed=11),
    "grid": lambda: hb.spin_glass(64, couplings="uniform", seed=11),
    "dense": lambda: hb.mubqp_landscape(1600, seed=11),
    "wide": lambda: hb.mnk_landscape(400, k=9, objectives=1, model="random", seed=11),
    "leaves": lambda: scale_free_cut(np.random.default_rng(11), links=2),
    "hubs": lambda: scale_free_cut(np.random.default_rng(11), links=4),
} | {make.__name__.replace("_", " "): _built(make) for make in CONSTRAINED}
