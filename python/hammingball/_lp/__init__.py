"""Linear programming beside the search.

`partner` gives `seeds` and `boxes` the time that `timetable` allows. They ask HiGHS, which `remote`
runs in a process of its own, and tell the engine, which checks all that they say.
"""

from hammingball._lp.partner import Partner

__all__ = ["Partner"]
