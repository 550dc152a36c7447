"""Plan a software release in PuLP: please many customers with little effort."""

import numpy as np
import pulp

import hammingball as hb

rng = np.random.default_rng(0)
problem = pulp.LpProblem("release")
features = [problem.add_variable(f"feature_{i}", cat="Binary") for i in range(100)]
customers = [problem.add_variable(f"customer_{i}", cat="Binary") for i in range(60)]
for customer in customers:
    for wish in rng.choice(100, 3, replace=False):
        problem += customer <= features[wish]
for later in range(50, 100):
    problem += features[later] <= features[rng.integers(later)]
revenue = pulp.lpDot(rng.integers(10, 100, 60).tolist(), customers)
effort = pulp.lpDot(rng.integers(1, 20, 100).tolist(), features)

landscape = hb.from_pulp(problem, {"revenue": revenue, "effort": effort}, maximise=[True, False])
result = hb.solve(landscape, time_limit=2)
result.load_into([problem, effort], result.best(weights={"revenue": 1}, upper={"effort": 400}))
print(f"revenue {revenue.value()} for an effort of {effort.value()}")
print(*(feature.name for feature in features if feature.value()))
