"""Choose depots in PuLP, and ship from them: keep both cost and CO2 low.

The shipments are true flows, so the front is made of line segments.
"""

import numpy as np
import pulp

import hammingball as hb

rng = np.random.default_rng(0)
depots, towns = range(8), range(25)
demand = rng.uniform(10, 50, 25).round(1).tolist()
km = np.linalg.norm(rng.uniform(0, 300, (8, 1, 2)) - rng.uniform(0, 300, (25, 2)), axis=2)
prices, grams = (km * rng.uniform(0.5, 1.5, (2, 8, 1))).round(1).tolist()

problem = pulp.LpProblem("depots")
is_open = [problem.add_variable(f"open_{d}", cat="Binary") for d in depots]
tonnes = [[problem.add_variable(f"ship_{d}_{t}", lowBound=0) for t in towns] for d in depots]
for t in towns:
    problem += pulp.lpSum(tonnes[d][t] for d in depots) == demand[t]
for d in depots:
    problem += pulp.lpSum(tonnes[d]) <= 300 * is_open[d]
cost = 8000 * pulp.lpSum(is_open) + pulp.lpSum(map(pulp.lpDot, prices, tonnes))
co2 = pulp.lpSum(map(pulp.lpDot, grams, tonnes))

result = hb.solve(hb.from_pulp(problem, {"cost": cost, "co2": co2}), max_moves=2_000_000)
result.load_into(problem, result.best())
print(f"a cost of {cost.value():,.0f} for {co2.value():,.0f} of CO2")
for d in depots:
    if is_open[d].value():
        print(f"depot {d} ships {pulp.lpSum(tonnes[d]).value():.1f} t")
