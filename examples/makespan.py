"""Give jobs to machines in Pyomo: finish soon, and use little energy.

The makespan is a continuous variable without bounds. The assignment determines it.
"""

import numpy as np
import pyomo.environ as pyo

import hammingball as hb

rng = np.random.default_rng(0)
jobs, machines = range(40), range(4)
hours = rng.integers(5, 40, (40, 1)) * np.array([1, 1.25, 1.5, 2])
energy = hours * rng.uniform(0.8, 1.2, hours.shape).round(1) * np.array([9, 6, 4, 2])

model = pyo.ConcreteModel()
model.runs = runs = pyo.Var(jobs, machines, domain=pyo.Binary)
model.end = pyo.Var()
loads = [sum(hours[j, m] * runs[j, m] for j in jobs) for m in machines]
model.once = pyo.Constraint(jobs, rule=lambda _, j: sum(runs[j, :]) == 1)
model.done = pyo.Constraint(machines, rule=lambda _, m: loads[m] <= model.end)
model.makespan = pyo.Objective(expr=model.end)
model.energy = pyo.Objective(expr=sum(energy[key] * runs[key] for key in runs))

result = hb.solve(hb.from_pyomo(model), time_limit=2)
result.load_into(model, result.best())
print(f"done after {model.end.value:g} hours, with {model.energy():.0f} kWh")
for m in machines:
    print(f"machine {m} works for {pyo.value(loads[m]):g} hours")
