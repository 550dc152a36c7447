"""Fronts and runs for the eye: summaries, plots, notebooks and the interactive page."""
