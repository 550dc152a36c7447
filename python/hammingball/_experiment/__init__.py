"""Grids of runs from a plan, and reports on them."""
