"""Solves a model with true flows. The search is in `_servers.flows`; this side checks its finds."""

from hammingball._flows.driver import search_flows

__all__ = ["search_flows"]
