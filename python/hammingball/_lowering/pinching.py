"""Finds out whether rounding a computed variable would cost solutions.

Two sides *pinch* a variable if together they are an equality, perhaps only for some values of their
switches. A conditional equality, a maximum and a product all become such pairs. They leave the
variable one value, and a rounded grid will not have it.
"""

import itertools
from collections import defaultdict

from hammingball._lowering.computed import Grid
from hammingball._lowering.directions import Side
from hammingball._lowering.linear import LinearProgram, Number, combination, quotient

_MOST_SWITCHES = 3  # Sides that differ in more binaries meet only by chance.


def has_pinched_column(program: LinearProgram, sides: list[Side], grids: dict[int, Grid]) -> bool:
    rounded = {j for j, grid in grids.items() if grid.is_rounded}
    bounds: list[Side] = [
        ({j: sign}, sign * end)
        for j in rounded
        for sign, end in ((-1, program.columns[j].lower), (1, program.columns[j].upper))
        if not isinstance(end, float) and end % grids[j].step
    ]
    # Only sides that agree in all but their switches can be a pair.
    families: dict[frozenset[tuple[int, Number]], tuple[list[Side], list[Side]]]
    families = defaultdict(lambda: ([], []))
    for terms, limit in sides + bounds if rounded else ():
        if own := rounded & terms.keys():
            unit = terms[min(own)]
            scaled = {j: quotient(a, unit) for j, a in terms.items()}
            wide = ((j, a) for j, a in scaled.items() if grids[j].upper - grids[j].lower > 1)
            families[frozenset(wide)][unit > 0].append((scaled, quotient(limit, unit)))
    return any(
        _can_meet(floor, ceiling, grids)
        for floors, ceilings in families.values()
        for floor, ceiling in itertools.product(floors, ceilings)
    )


def _can_meet(floor: Side, ceiling: Side, grids: dict[int, Grid]) -> bool:
    if abs(len(floor[0]) - len(ceiling[0])) > _MOST_SWITCHES:
        return False
    switches = combination((1, ceiling[0]), (-1, floor[0]))
    if len(switches) > _MOST_SWITCHES:
        return False
    parts = (
        [a * grids[j].step * end for end in (grids[j].lower, grids[j].upper)]
        for j, a in switches.items()
    )
    return ceiling[1] - floor[1] in map(sum, itertools.product(*parts))
