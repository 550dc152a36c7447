"""How long a model takes to build, from arrays and call by call."""

import numpy as np
import scipy.sparse

import common
import hammingball as hb

N = 200_000
ROWS = scipy.sparse.random_array((N, N), density=3 / N, rng=0)
COVARIANCE = np.cov(np.random.default_rng(0).normal(size=(1000, 1500)))


def sparse_rows() -> None:
    model = hb.Model(N)
    model.add_linear_constraints(ROWS, upper=1)
    model.build()


def dense_matrix() -> None:
    model = hb.Model(len(COVARIANCE))
    model.add_quadratic(0, COVARIANCE)
    model.build()


def single_rows() -> hb.Model:
    model = hb.Model(N + 1)
    for i in range(N):
        model.add_linear_constraint([i, i + 1], upper=1)
    return model


if __name__ == "__main__":
    common.print_row(["Work", "Seconds"], heading=True)
    for name, work in (
        ("200,000 sparse rows of three reals, added at once and built", sparse_rows),
        ("A dense matrix over 1,000 variables, added and built", dense_matrix),
        ("200,000 calls of `add_linear_constraint`", single_rows),
        ("`build` after those", single_rows().build),
    ):
        common.print_row([name, f"{common.best_time(work):.2f}"])
