"""Puts the objectives of several landscapes side by side, where one of them is mixed."""

import dataclasses
from collections.abc import Hashable, Sequence

import numpy as np

from hammingball import _core
from hammingball._arguments import checks
from hammingball._building.builder import Rows
from hammingball._building.polynomials import Polynomial
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.program import Program, RowKind
from hammingball._modelling.reopening import moved, polynomials_of, program_of
from hammingball._modelling.translation import mixed_landscape_of, set_goals


def joined(
    landscapes: Sequence[_core.Landscape], maximise: checks.Directions | None, source_format: str
) -> MixedLandscape:
    """They must have the same variables. A constraint that an earlier one has too counts once."""
    whole = Program(has_noise=False)
    whole.source_format = source_format
    total = sum(landscape.num_objectives for landscape in landscapes)
    names = [name for landscape in landscapes for name in landscape.objective_names or ()]
    if maximise is None:
        maximise = [flag for landscape in landscapes for flag in landscape.maximise]
    goals = iter(set_goals(whole, maximise, names if len(set(names)) == total else None, total))
    known: set[Hashable] = set()
    for landscape in landscapes:
        program, places = program_of(landscape), places_in(landscapes[0], landscape)
        whole.columns = whole.columns or program.columns
        for place, own in zip(places, program.columns, strict=True):
            column = whole.columns[place]
            column.lower, column.upper = max(column.lower, own.lower), min(column.upper, own.upper)
            column.is_used |= own.is_used

        keys = [
            (row.lower, row.upper, frozenset(row.terms.items()))
            for row in comparable_rows(program, places)
        ]
        targets = np.full(len(keys), -1)
        for index, (row, key) in enumerate(zip(program.rows, keys, strict=True)):
            if row.maximise is not None:
                targets[index] = next(goals)
            elif key not in known:
                subject = moved(row.subject, places)
                targets[index] = whole.add_row(dataclasses.replace(row, subject=subject))
        known.update(keys[landscape.num_objectives :])
        terms, _ = program.terms()
        rows, (lengths, literals), values = terms.select(targets[terms.rows] >= 0)
        literals = 2 * np.array(places)[literals // 2] + literals % 2
        whole.add_terms(targets[rows], values, Rows(lengths, literals))
    return mixed_landscape_of(whole)


def places_in(first: _core.Landscape, landscape: _core.Landscape) -> list[int]:
    """The number that each variable of the landscape has in `first`."""
    if not (first.variable_names and landscape.variable_names):
        return list(range(first.num_variables))
    place = {name: index for index, name in enumerate(first.variable_names)}
    return [place[name] for name in landscape.variable_names]


def comparable_rows(program: Program, places: list[int]) -> list[Polynomial]:
    """Only for comparing: a logical row gets a further term, which has its kind and its subject."""
    polynomials = polynomials_of(program, places)
    terms, _ = program.terms()
    is_extreme = np.array([row.kind >= RowKind.MAXIMUM for row in program.rows], bool)
    for row, polynomial in zip(program.rows, polynomials, strict=True):
        if row.kind >= RowKind.MAXIMUM:
            polynomial.terms = {}
        if row.kind != RowKind.SUM:
            polynomial.terms[-row.kind, moved(row.subject, places)] = 1
    # The x and the -x of an absolute value must not cancel.
    rows, (_, literals), values = terms.select(is_extreme[terms.rows])
    for index, literal, value in zip(rows, literals.tolist(), values.tolist(), strict=True):
        polynomials[index].terms[moved(literal, places), -1 if value < 0 else 1] = value
    return polynomials
