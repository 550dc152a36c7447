"""What the hub and the sectors say to each other."""

from typing import Any, NamedTuple

from hammingball._solving.task import Controls, Outcome


class Hello(NamedTuple):
    """A sector is ready. Only then is it told its time, so no clocks need agree."""

    number: int


class Order(NamedTuple):
    settings: dict[str, Any]
    controls: Controls
    parcel: Any  # A sample of the front so far, or None.
    moves: int  # Its part of those that were made for that front.
    initial: Any  # The user's, if some are to be repaired.


class Report(NamedTuple):
    number: int
    moves: int
    parcels: list[Any]
    outcome: Outcome | None = None  # In the last. It has no front.


class Delivery(NamedTuple):
    parcel: Any


class Stop:
    pass


def interval_at(seconds: float, left: float) -> float:
    """Until the next trade. Most points of a long run are soon beaten, and need never travel. The
    last must be few, since they are merged as the time runs out."""
    shortest, longest, trades = 0.15, 10, 16
    return max(min(seconds / trades, longest, left / 2), shortest)
