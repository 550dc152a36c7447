"""Clause learning beside the search.

The engine turns the problem into clauses, and Glucose runs in a process of its own. Its solutions
are checked, and its refutations are believed.
"""

from hammingball._sat.session import SatSession

__all__ = ["SatSession"]
