"""Random instances of the standard benchmark families."""

import numpy as np

from hammingball import _core
from hammingball._arguments import checks
from hammingball._building.builder import Builder, Rows, literals, spin_products
from hammingball._building.draws import Draws


def _sizes(n: int, objectives: int) -> tuple[int, int]:
    return (
        checks.size(n, "n", 1, _core.MAX_VARIABLES),
        checks.size(objectives, "objectives", 1, _core.MAX_OBJECTIVES),
    )


def mnk_landscape(
    n: int,
    k: int = 3,
    objectives: int = 2,
    *,
    q: int | None = 100,
    model: str = "adjacent",
    rho: float = 0.0,
    seed: int = 1,
) -> _core.Landscape:
    """An MNK landscape: n subfunctions of k + 1 variables, summed and maximised.

    Parameters
    ----------
    q : int or None
        Tables hold integers from 0 to q - 1, or with None reals in [0, 1).
    model : {"adjacent", "random"}
        Subfunction i reads variable i, and either the next k cyclically or k at random.
    rho : float
        The correlation between any two objectives' table entries.

    Examples
    --------
    >>> mnk_landscape(n=100, k=3, objectives=2)
    Landscape(num_variables=100, num_objectives=2, num_subfunctions=100, maximise=True)
    """
    n, d = _sizes(n, objectives)
    k = checks.size(checks.integer(k, "k", 0, n - 1), "k", 0, _core.MAX_TABLE_WIDTH - 1)
    checks.choice(model, "model", ("adjacent", "random"))
    levels = None if q is None else checks.integer(q, "q", 1, 2**52 // n)
    _core.require_memory(24.0 * n * d * 2 ** (k + 1), f"the tables for n={n} and k={k}")
    draws = Draws(seed)
    own = np.arange(n)[:, None]
    scopes = (own + np.arange(k + 1)) % n if model == "adjacent" else draws.distinct(own, k, n)
    tables = draws.correlated(n * 2 ** (k + 1), d, rho).reshape(n, -1, d)
    if levels is not None:
        tables *= levels
        tables = tables.astype(np.min_scalar_type(levels))
    return _core.Landscape(scopes, tables)


def maxsat_landscape(
    n: int,
    k: int = 3,
    objectives: int = 2,
    *,
    clauses: int | None = None,
    max_weight: int = 1,
    seed: int = 1,
) -> _core.Landscape:
    """Random MAX-kSAT: each objective minimises the weight of its own falsified clauses.

    Parameters
    ----------
    clauses : int, optional
        Per objective; 4 n by default. Each has k distinct variables with random signs.
    max_weight : int
        Weights are uniform from 1 to this.
    """
    n, d = _sizes(n, objectives)
    k = checks.size(checks.integer(k, "k", 1, n), "k", 1, 256)
    m = 4 * n if clauses is None else checks.integer(clauses, "clauses", 1, 2**52)
    max_weight = checks.integer(max_weight, "max_weight", 1, 2**52 // m)
    _core.require_memory(24.0 * m * d * (k + d), f"{m} clauses per objective")
    draws = Draws(seed)
    builder = Builder(n, [False] * d)
    for objective in range(d):
        drawn = literals(draws.distinct(np.empty((m, 0)), k, n), draws.below(2, m, k))
        builder.add_penalties(Rows.regular(drawn), 1 + draws.below(max_weight, m), objective)
    return builder.build()


def spin_glass(
    side: int,
    dimensions: int = 2,
    objectives: int = 2,
    *,
    couplings: str = "bimodal",
    rho: float = 0.0,
    seed: int = 1,
) -> _core.Landscape:
    """An Ising spin glass on a torus of side**dimensions spins: minimises -sum J_ij s_i s_j.

    Parameters
    ----------
    couplings : {"bimodal", "uniform"}
        J is -1 or +1, or a real between them.
    rho : float
        The correlation between any two objectives' uniform couplings, whose signs are the bimodal.
    """
    side = checks.integer(side, "side", 2)
    dimensions = checks.size(dimensions, "dimensions", 1, 26)
    n, d = _sizes(side**dimensions, objectives)
    checks.choice(couplings, "couplings", ("bimodal", "uniform"))
    _core.require_memory(128.0 * n * dimensions * d, f"the couplings of {n} spins")
    sites = np.arange(n).reshape([side] * dimensions)
    nexts = np.stack([np.roll(sites, -1, axis).ravel() for axis in range(dimensions)], axis=1)
    bonds = np.column_stack([np.repeat(np.arange(n), dimensions), nexts.ravel()])
    strengths = 2 * Draws(seed).correlated(len(bonds), d, rho) - 1
    if couplings == "bimodal":
        strengths = np.where(strengths < 0, -1, 1)
    builder = Builder(n, [False] * d)
    builder.labels["spin"] = True
    builder.add_tables(Rows.regular(bonds), -strengths[:, None, :] * spin_products(2)[:, None])
    return builder.build()


def mubqp_landscape(
    n: int, objectives: int = 2, *, density: float = 0.8, rho: float = 0.0, seed: int = 1
) -> _core.Landscape:
    """An mUBQP instance: maximises x @ Q @ x, with integer entries from -100 to 100.

    Parameters
    ----------
    density : float
        The chance that an entry is drawn, in all objectives at once, and not left at zero.
    rho : float
        The correlation between any two objectives' entries.
    """
    n, d = _sizes(n, objectives)
    if not 0 < checks.real(density, "density") <= 1:
        raise ValueError(f"density must be above 0 and at most 1, not {density}")
    _core.require_memory(n * n * (9 + density * (48 + 40 * d)), f"matrices of {n} variables")
    draws = Draws(seed)
    rows, columns = np.nonzero(draws.uniform(n, n) < density)
    values = (201 * draws.correlated(len(rows), d, rho)).astype(np.int16) - 100
    builder = Builder(n, [True] * d)
    builder.add_quadratic(rows, columns, values)
    return builder.build()
