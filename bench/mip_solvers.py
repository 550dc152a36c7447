"""A landscape as a 0-1 linear program, kept alive in HiGHS or CP-SAT. Everything is minimised."""

import itertools
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

import hammingball as hb
from hammingball import _core

Terms = dict[int, int]  # A coefficient per column.
UNBOUNDED = 2**52


class Program:
    """For whole coefficients and no tables, as in OPB files. A product gets a column."""

    def __init__(self, landscape: hb.Landscape) -> None:
        state = _core.landscape_state(landscape)
        if len(state["tables"]):
            raise ValueError("the solvers take no tables")
        self.num_variables = landscape.num_variables
        self.products: dict[tuple[int, ...], int] = {}  # Literals are 2 * variable + negated.
        literals = split(state["product_literals"], state["product_starts"])
        signs = np.where(landscape.maximise, -1, 1)
        costs = state["coefficients"].reshape(-1, len(signs)) * signs
        self.objectives = [self._linear(literals, column.tolist())[0] for column in costs.T]
        literals = split(state["constraint_literals"], state["constraint_product_starts"])
        self.rows: list[tuple[Terms, int, int]] = []
        for row, (start, end) in enumerate(itertools.pairwise(state["constraint_starts"])):
            coefficients = state["constraint_coefficients"][start:end].tolist()
            terms, constant = self._linear(literals[start:end], coefficients)
            self.rows.append(
                (terms, int(state["lower"][row]) - constant, int(state["upper"][row]) - constant)
            )
        self.num_columns = self.num_variables + len(self.products)
        self.costs = np.zeros((len(signs), self.num_columns), np.int64)
        for row, terms in zip(self.costs, self.objectives, strict=True):
            row[list(terms)] = list(terms.values())

    def _linear(self, products: list[list[int]], coefficients: list[int]) -> tuple[Terms, int]:
        terms, constant = defaultdict(int), 0
        for literals, coefficient in zip(products, coefficients, strict=True):
            if coefficient and len(literals) > 1:
                new = self.num_variables + len(self.products)
                terms[self.products.setdefault(tuple(literals), new)] += coefficient
            elif coefficient and literals:
                variable, negated = divmod(literals[0], 2)
                terms[variable] += -coefficient if negated else coefficient
                constant += coefficient * negated
            else:
                constant += coefficient
        return terms, constant

    def product_rows(self) -> Iterable[tuple[Terms, int, int]]:
        """Each product is tied only on the side where it could cheat."""
        in_rows = {column for terms, _, _ in self.rows for column in terms}
        for literals, column in self.products.items():
            signs = {literal // 2: 1 if literal % 2 else -1 for literal in literals}
            if column in in_rows or self.costs[:, column].min() < 0:
                for variable, sign in signs.items():
                    yield {column: 1, variable: sign}, -UNBOUNDED, int(sign > 0)
            if column in in_rows or self.costs[:, column].max() > 0:
                yield {column: 1} | signs, 1 - sum(sign < 0 for sign in signs.values()), UNBOUNDED


def split(items: np.ndarray, starts: np.ndarray) -> list[list[int]]:
    flat = items.tolist()
    return [flat[start:end] for start, end in itertools.pairwise(starts.tolist())]


class Highs:
    def __init__(self, program: Program, gap: float) -> None:
        import highspy

        self._program, self._highs = program, highspy.Highs()
        self._columns = np.arange(program.num_columns, dtype=np.int32)
        highs, count = self._highs, program.num_columns
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("mip_improving_solution_save", True)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsIntegrality(count, self._columns, np.ones(count, np.uint8))
        caps = [(terms, -UNBOUNDED, UNBOUNDED) for terms in program.objectives]
        terms, *bounds = zip(*caps, *program.rows, *program.product_rows(), strict=True)
        starts = np.cumsum([0, *map(len, terms)])
        columns = [column for row in terms for column in row]
        values = [value for row in terms for value in row.values()]
        lower, upper = (np.where(np.abs(b) < UNBOUNDED, b, np.copysign(np.inf, b)) for b in bounds)
        highs.addRows(len(terms), lower, upper, len(columns), starts[:-1], columns, values)

    def solve(
        self, weights: np.ndarray, caps: np.ndarray, hint: np.ndarray | None, seconds: float
    ) -> list[np.ndarray]:
        """Every incumbent, for a weighted sum with a cap on each objective."""
        highs, count = self._highs, len(self._columns)
        costs = weights @ self._program.costs
        highs.changeColsCost(count, self._columns, costs * (1024 / max(abs(costs).max(), 1)))
        for row, cap in enumerate(caps):
            highs.changeRowBounds(row, -np.inf, cap)
        if hint is not None:
            highs.setSolution(count, self._columns, hint.astype(float))
        highs.setOptionValue("time_limit", seconds)
        highs.run()
        found = [solution.col_value for solution in highs.getSavedMipSolutions()]
        found += [highs.getSolution().col_value] * highs.getSolution().value_valid
        return [np.rint(x).astype(np.int8) for x in found]


class CpSat:
    def __init__(self, program: Program, gap: float) -> None:
        from ortools.sat.python import cp_model

        self._program, self._gap, self._api = program, gap, cp_model
        self._model = model = cp_model.CpModel()
        x = [model.new_bool_var("") for _ in range(program.num_columns)]
        caps = [(terms, -UNBOUNDED, UNBOUNDED) for terms in program.objectives]
        for terms, lower, upper in (*caps, *program.rows, *program.product_rows()):
            row = cp_model.LinearExpr.weighted_sum([x[j] for j in terms], list(terms.values()))
            model.add_linear_constraint(row, max(lower, -UNBOUNDED), min(upper, UNBOUNDED))

    def solve(
        self, weights: np.ndarray, caps: np.ndarray, hint: np.ndarray | None, seconds: float
    ) -> list[np.ndarray]:
        model, found = self._model, []

        class Incumbents(self._api.CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                found.append(np.fromiter(self.response_proto.solution, np.int8))

        costs = weights @ self._program.costs
        used = np.flatnonzero(costs)
        model.clear_objective()
        model.proto.objective.vars.extend(used.tolist())
        model.proto.objective.coeffs.extend(costs[used].tolist())
        for row, cap in enumerate(caps):
            model.proto.constraints[row].linear.domain[1] = int(min(cap, UNBOUNDED))
        model.clear_hints()
        if hint is not None:
            model.proto.solution_hint.vars.extend(list(range(len(hint))))
            model.proto.solution_hint.values.extend(hint.tolist())
        solver = self._api.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.relative_gap_limit = self._gap
        # Its presolve is repeated for every solve, and is not worth it for a rough one.
        solver.parameters.cp_model_presolve = self._gap == 0
        solver.solve(model, Incumbents())
        return found
