"""The engine's linear model, in the form that HiGHS takes."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Status = highspy.HighsModelStatus
CUT_SHORT = (Status.kTimeLimit, Status.kIterationLimit)

WHOLE = 1e-6  # A value this near 0 or 1 counts as whole.
LARGEST_COST = 1024  # HiGHS's tolerances are absolute, and made for about this size.
LARGEST_UNSCALED = 2**20


def shrinking(largest: Reals) -> Reals:
    """Powers of two that bring large coefficients within HiGHS's range."""
    return np.ldexp(1.0, -np.maximum(np.frexp(largest / LARGEST_UNSCALED)[1], 0))


def make_whole(highs: Any) -> None:
    places = np.arange(highs.getNumCol(), dtype=np.int32)
    highs.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8))


class Program:
    """The engine's linear model, by columns."""

    def __init__(self, arrays: dict[str, Any]) -> None:
        self.num_variables: int = arrays["num_variables"]
        self.gains: Reals = arrays["gains"].T.astype(float)
        self.constants: Reals = arrays["constants"].astype(float)
        self.starts, self.rows = arrays["starts"].astype(np.int64), arrays["rows"].astype(np.int32)
        self.num_columns, self.num_rows = len(self.starts) - 1, len(arrays["lower"])
        self.owners = np.repeat(np.arange(self.num_columns), np.diff(self.starts))
        largest = np.zeros(self.num_rows)
        np.maximum.at(largest, self.rows, abs(arrays["coefficients"]))
        self.row_scales = shrinking(largest)
        self.coefficients = arrays["coefficients"] * self.row_scales[self.rows]
        self.lower, self.upper = (arrays[side] * self.row_scales for side in ("lower", "upper"))

    def costs(self, weights: Reals) -> tuple[Reals, float]:
        """What HiGHS minimises, and its multiple of the weighted sum."""
        gains = (weights[:, None] * self.gains).sum(axis=0)
        factor = -LARGEST_COST / (abs(gains).max() or 1)
        return factor * gains, factor

    def new_solver(self, costs: Reals) -> Any:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        empty = np.zeros(self.num_rows, np.int32)
        highs.addRows(self.num_rows, self.lower, self.upper, 0, empty, empty, np.zeros(0))
        self.add_columns(highs, np.arange(self.num_columns), costs)
        return highs

    def add_columns(self, highs: Any, columns: Indices, costs: Reals) -> None:
        count, lengths = len(columns), self.starts[columns + 1] - self.starts[columns]
        starts = np.cumsum(lengths) - lengths
        entries = np.repeat(self.starts[columns] - starts, lengths) + np.arange(lengths.sum())
        bounds = np.zeros(count), np.ones(count)
        matrix = (
            len(entries),
            starts.astype(np.int32),
            self.rows[entries],
            self.coefficients[entries],
        )
        if highs.addCols(count, costs[columns], *bounds, *matrix) == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the model")
