"""Hold 10 of 200 assets, for a high return at a low risk, with at most 3 from any sector."""

import numpy as np
import pandas as pd

import hammingball as hb

rng = np.random.default_rng(0)
assets = pd.DataFrame(
    {"sector": rng.choice(["energy", "finance", "health", "retail", "transport"], 200)},
    index=[f"asset {i}" for i in range(200)],
)
trends = rng.normal(0, 1, (500, 4)) @ rng.normal(0.4, 0.5, (4, 200))
returns = pd.DataFrame(trends + rng.normal(0.05, 1, (500, 200)), columns=assets.index)

model = hb.Model(
    200, maximise=[True, False], variable_names=assets.index, objective_names=["return", "variance"]
)
model.add_linear("return", returns.mean() / 10)
model.add_quadratic("variance", returns.cov() / 10**2)
model.add_linear_constraints(np.ones(200), lower=10, upper=10, names=["ten assets"])
model.add_linear_constraints(pd.get_dummies(assets["sector"]).T, upper=3)

result = hb.solve(model.build(), time_limit=2)
choice = result.to_frame().iloc[result.best()]
print(choice[["return", "variance"]].to_string())
print(assets[choice[assets.index] == 1].to_string())
hb.plot_front(result, "portfolio.html")
