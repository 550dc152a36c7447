"""Linear programming beside the search: `relaxations`, `box_relaxations` and `branching`.

They ask HiGHS, which runs in a process of its own, and tell the engine, which checks all that they
say. The `session` starts that process, and makes subsolvers of them. For a model
with integers, `patterns` has another process search the user's own columns.
"""

from hammingball._lp.patterns import PatternSession
from hammingball._lp.session import HighsSession

__all__ = ["HighsSession", "PatternSession"]
