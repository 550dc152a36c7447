"""From a landscape of either kind back to a program, and from that to its rows as polynomials."""

import itertools
from collections import defaultdict

from hammingball import _core
from hammingball._arguments.naming import VariableKind
from hammingball._arguments.numerics import meant_sum
from hammingball._building.polynomials import Polynomial, Product, constraints_of, objectives_of
from hammingball._mixed.landscape import MixedLandscape
from hammingball._modelling.program import Column, Program, Row


def program_of(landscape: _core.Landscape) -> Program:
    """Its first rows are the objectives, and the constraints follow in their order."""
    if isinstance(landscape, MixedLandscape):
        return landscape._model.program()
    program, state = Program(has_noise=False), _core.landscape_state(landscape)
    n, usual = landscape.num_variables, VariableKind.SPIN if landscape.spin else VariableKind.BINARY
    kinds = landscape._variable_kinds.tolist() or [usual] * n
    for name, kind in zip(landscape.variable_names or range(n), kinds, strict=True):
        is_used, is_spin = kind != VariableKind.UNUSED, kind == VariableKind.SPIN
        program.add_column(Column(name, 0, 1, True, is_used=is_used, is_spin=is_spin))

    def add(row: Row, polynomial: Polynomial) -> None:
        index = program.add_row(row)
        program.add_term(index, polynomial.constant, ())
        for product, steps in polynomial.terms.items():
            if product:
                program.add_term(index, polynomial.number(steps), product)

    names = landscape.objective_names or itertools.repeat(None)
    for goal, name, flag in zip(objectives_of(state), names, landscape.maximise, strict=False):
        add(Row(name, maximise=flag), goal)
    names = landscape.constraint_names or itertools.repeat(None)
    for limit, name in zip(constraints_of(state), names, strict=False):
        add(Row(name, limit.number(limit.lower), limit.number(limit.upper)), limit)
    return program


def polynomials_of(program: Program, places: list[int] | None = None) -> list[Polynomial]:
    """One for each row, in steps of 1. `places` gives the columns other numbers."""
    terms, _ = program.terms()
    literals = terms.products.items.tolist()
    flat = iter(literals if places is None else (moved(each, places) for each in literals))
    parts: list[dict[Product, list[float]]] = [defaultdict(list) for _ in program.rows]
    for row, length, value in zip(
        terms.rows.tolist(), terms.products.lengths.tolist(), terms.values.tolist(), strict=True
    ):
        parts[row][tuple(sorted(itertools.islice(flat, length)))].append(value)
    sums = ({p: v[0] if len(v) == 1 else meant_sum(*v) for p, v in own.items()} for own in parts)
    return [
        Polynomial({p: value for p, value in own.items() if value}, lower=r.lower, upper=r.upper)
        for own, r in zip(sums, program.rows, strict=True)
    ]


def moved(literal: int, places: list[int]) -> int:
    """The -1 of a row without a subject stays."""
    return literal if literal < 0 else 2 * places[literal // 2] + literal % 2
