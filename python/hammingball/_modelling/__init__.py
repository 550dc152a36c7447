"""Models from dimod, Pyomo and PuLP, and the general program that they share with LP and MPS."""
