"""A mixed-integer linear program with several objectives, as it is sent to a server."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]


class Milp(NamedTuple):
    """Its objectives are minimised."""

    costs: Reals  # A row per objective.
    constants: Reals
    rows: Indices  # Per entry of the matrix, in rising order.
    columns: Indices
    values: Reals
    row_lower: Reals
    row_upper: Reals
    lower: Reals
    upper: Reals
    integer: NDArray[np.bool_]
