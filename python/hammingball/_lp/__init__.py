"""Linear programming beside the search.

`partner` decides how much time `seeds` and `boxes` get. They ask HiGHS, which `remote` runs in a
process of its own, and tell the engine, which checks all that they say.
"""

from hammingball._lp.partner import Partner

__all__ = ["Partner"]
