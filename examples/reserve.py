"""Choose cells of a map for a cheap and compact reserve that holds 30% of each species' habitat."""

import networkx as nx
import numpy as np
import scipy.ndimage

import hammingball as hb

SIDE, SPECIES = 20, 6
rng = np.random.default_rng(0)
patches = scipy.ndimage.gaussian_filter(rng.normal(size=(SPECIES, SIDE, SIDE)), (0, 2, 2))
habitat = np.maximum(100 * patches, 0).round().reshape(SPECIES, -1)
grid = nx.grid_2d_graph(SIDE, SIDE)

model = hb.Model(
    SIDE**2, maximise=False, variable_names=grid.nodes, objective_names=["cost", "boundary"]
)
model.add_linear("cost", rng.integers(10, 100, SIDE**2))
# Each cell has four sides, and two chosen neighbours hide one each.
model.add_linear("boundary", np.full(SIDE**2, 4))
model.add_quadratic("boundary", -nx.adjacency_matrix(grid))
model.add_linear_constraints(
    habitat, lower=0.3 * habitat.sum(axis=1), names=[f"species {i}" for i in range(SPECIES)]
)
model.fix((10, 10), 1)  # It is protected already.

result = hb.solve(model.build(), time_limit=2)
best = result.best(weights={"cost": 1, "boundary": 2})
print("cost {:.0f}, boundary {:.0f}".format(*result.front.objectives[best]))
for row in result.front.solution(best).reshape(SIDE, SIDE):
    print("".join("##" if chosen else " ." for chosen in row))
