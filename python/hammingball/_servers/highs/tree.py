"""Depth-first branching on the bounds of columns."""

from typing import Any

MOST_MULTIPLIERS = 2**20  # In one reply. A longer proof comes in parts.


class Tree:
    """The present node of a depth-first search, which sets each column to 1 before 0."""

    def __init__(self, highs: Any) -> None:
        self.highs = highs
        self.path: dict[int, int] = {}
        self.exhausted = False

    def branch(self, column: int, value: int = 1) -> None:
        self.path[column] = value
        self.highs.changeColBounds(column, value, value)

    def prune(self) -> None:
        while self.path:
            column, value = self.path.popitem()
            if value == 1:
                return self.branch(column, 0)
            self.highs.changeColBounds(column, 0, 1)
        self.exhausted = True
        return None

    def return_to_root(self) -> None:
        self.exhausted = False
        while self.path:
            self.highs.changeColBounds(self.path.popitem()[0], 0, 1)
