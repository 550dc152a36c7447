"""Small experiments."""

import time

import pytest

import hammingball as hb


def grid(instances=("maxsat:n=80",), runs=3, **settings):
    solver = {"name": "a", "algorithm": "sweep", "max_moves": 2000} | settings
    return {"instances": list(instances), "runs": runs, "solvers": [solver]}


def fronts(folder):
    return {
        path.name: hb.load_result(path).front.solutions.tolist() for path in folder.glob("*.npz")
    }


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("gave up waiting")
