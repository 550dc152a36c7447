"""Random problems and brute force, sharing nothing with the engine."""

import itertools
import subprocess
import sys

import moocore
import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import hammingball as hb

seeds = st.integers(0, 2**32)


def at_most(count):
    """For a property test whose cases are slow."""
    return settings(max_examples=min(settings().max_examples, count))


def all_solutions(n):
    return (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(np.int8)


def random_solutions(n, count=20):
    return np.random.default_rng(n).integers(0, 2, (count, n))


def as_set(points):
    return set(map(tuple, np.asarray(points).tolist()))


def pareto_set(points, maximise):
    points = np.asarray(points, float) * np.where(maximise, -1, 1)
    if len(points) and points.shape[1] > 1:
        points = moocore.filter_dominated(points)
    elif len(points):
        points = points.min(axis=0, keepdims=True)
    return as_set(points * np.where(maximise, -1, 1))


def volume(points, reference, maximise=True):
    return moocore.hypervolume(points, ref=reference, maximise=maximise)


def beyond_worst(points, maximise):
    signs = np.where(maximise, 1, -1)
    extent = np.ptp(points, axis=0)
    return ((points * signs).min(axis=0) - np.where(extent > 0, extent / 10, 1)) * signs


def covers(points, others, maximise=True):
    signs = np.where(maximise, 1, -1)
    return all((points * signs >= other * signs).all(axis=1).any() for other in others)


def assert_solutions_match(landscape, front, *, may_be_empty=False):
    assert len(front) > 0 or may_be_empty
    assert np.array_equal(landscape.evaluate(front.solutions), front.objectives)
    assert landscape.is_feasible(front.solutions).all()


def linear_model(columns, maximise=True, **names):
    """A column of coefficients per objective. They keep their types."""
    directions = [maximise] * len(columns) if isinstance(maximise, bool) else maximise
    model = hb.Model(len(columns[0]), maximise=directions, **names)
    keys = names.get("variable_names", range(len(columns[0])))
    for objective, column in enumerate(columns):
        for key, coefficient in zip(keys, column, strict=True):
            model.add_term(objective, [key], coefficient)
    return model


def command(*arguments, **options):
    program = [sys.executable, "-m", "hammingball", *map(str, arguments)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run(program, timeout=120, **options)


class RandomProblem:
    """Tables and products of every size that the engine treats apart, in whole numbers.

    With `reach`, a term reads variables that lie within so many places, so the width is small.
    The scale picks 16, 32 or 64-bit scores, or many ties. With `planted`, some solution keeps all
    constraints, and one of them is a row over every variable within reach.
    """

    def __init__(self, seed, n=None, d=None, *, reach=None, constrained=False, planted=False):
        rng = self.rng = np.random.default_rng(seed)
        self.n = n or int(rng.integers(1, 11))
        self.d = d or int(rng.choice([1, 2, 2, 3, 4, 5]))
        self.reach = min(reach or self.n, self.n)
        self.maximise = rng.integers(0, 2, self.d).astype(bool).tolist()
        self.signs = np.where(self.maximise, 1, -1)
        scale = rng.choice([1, 1, 50, 10**5, 10**11])
        largest = rng.choice([2, 4, 7])
        self.tables, self.products, self.clauses, self.limits = [], [], [], []
        for _ in range(rng.integers(0, 2 * self.n + 1)):
            scope = self._scope(largest)
            present = rng.random(self.d) < 0.7
            if rng.random() < 0.6:
                values = rng.integers(-scale, scale + 1, (2 ** len(scope), self.d))
                self.tables.append((scope, values * present))
            else:
                values = rng.integers(-scale, scale + 1, self.d)
                self.products.append((scope, rng.integers(0, 2, len(scope)), values * present))
        for _ in range(rng.integers(1, 5) if constrained else 0):
            self._add_constraint()
        if planted:
            self._plant(rng.integers(0, 2, self.n))

    def _scope(self, largest):
        size = self.rng.integers(0, min(largest, self.reach) + 1)
        first = self.rng.integers(0, self.n - self.reach + 1)
        return first + self.rng.permutation(self.reach)[:size]

    def _add_constraint(self):
        rng, scope = self.rng, self._scope(self.n)
        if rng.random() < 0.4:
            self.clauses.append((scope[:4], rng.integers(0, 2, len(scope[:4]))))
            return
        tenths = rng.integers(-9, 10, len(scope))
        bound = int(tenths @ rng.integers(0, 2, len(scope))) + int(rng.random() < 0.2)
        lower, upper = [(bound, None), (None, bound), (bound, bound)][rng.integers(3)]
        self.limits.append((scope, tenths, lower, upper))

    def _plant(self, x):
        self.clauses = [(s, wanted) for s, wanted in self.clauses if (x[s] == wanted).any()]
        self.limits.append((np.arange(self.reach), self.rng.integers(1, 99, self.reach), None, 0))
        self.limits = [
            (
                scope,
                tenths,
                *(None if bound is None else int(tenths @ x[scope]) for bound in bounds),
            )
            for scope, tenths, *bounds in self.limits
        ]

    def landscape(self, units=None):
        """Each objective's numbers are multiplied by its unit, in floating point."""
        model = hb.Model(self.n, maximise=self.maximise)
        for i, unit in enumerate(units or [1] * self.d):
            for scope, table in self.tables:
                model.add_table(i, scope, table[:, i] * unit)
            for scope, wanted, values in self.products:
                model.add_term(i, scope[wanted == 1], values[i] * unit, negated=scope[wanted == 0])
        for scope, wanted in self.clauses:
            model.add_hard_clause(scope[wanted == 1], negated=scope[wanted == 0])
        for scope, tenths, *bounds in self.limits:
            lower, upper = (None if bound is None else bound / 10 for bound in bounds)
            model.add_linear_constraint(scope, tenths / 10, lower=lower, upper=upper)
        return model.build()

    def evaluate(self, x):
        x = np.asarray(x, np.int64)
        total = np.zeros((*x.shape[:-1], self.d), np.int64)
        for scope, table in self.tables:
            total += table[x[..., scope] @ (1 << np.arange(len(scope)))]
        for scope, wanted, values in self.products:
            total += (x[..., scope] == wanted).all(axis=-1)[..., None] * values
        return total

    def feasible(self, x):
        good = np.ones(len(x), bool)
        for scope, wanted in self.clauses:
            good &= (x[:, scope] == wanted).any(axis=1)
        for scope, tenths, lower, upper in self.limits:
            sums = x[:, scope] @ tenths
            good &= (lower is None or sums >= lower) & (upper is None or sums <= upper)
        return good

    def front(self):
        x = all_solutions(self.n)
        return pareto_set(self.evaluate(x[self.feasible(x)]), self.maximise)

    def ball(self, radius):
        sizes = range(1, radius + 1)
        return [move for size in sizes for move in itertools.combinations(range(self.n), size)]

    def connected_moves(self, radius):
        scopes = [set(term[0].tolist()) for term in self.tables + self.products]

        def is_connected(move):
            reached = {move[0]}
            for _ in move:
                reached |= {v for scope in scopes if scope & reached for v in scope if v in move}
            return len(reached) == len(move)

        return list(filter(is_connected, self.ball(radius)))

    def scores(self, x, moves):
        """Maximised."""
        neighbours = np.tile(x, (len(moves), 1))
        for row, move in zip(neighbours, moves, strict=True):
            row[list(move)] ^= 1
        return (self.evaluate(neighbours) - self.evaluate(x)) * self.signs


class LogicProblem(RandomProblem):
    """With rows of every kind that presolve and compound moves treat apart.

    Most hold for one hidden solution, so that many rows still leave something feasible.
    """

    def __init__(self, seed, d=None):
        super().__init__(seed, 4 + seed % 8, d)
        self.hidden = self.rng.integers(0, 2, self.n)
        kinds = [self._clause, self._clause, self._equivalence, self._clique, self._count]
        for _ in range(self.rng.integers(1, self.n + 1)):
            kinds[self.rng.integers(len(kinds))]()
        if self.limits and self.rng.random() < 0.3:
            scope, tenths, *bounds = self.limits[0]
            doubled = (None if bound is None else 2 * bound for bound in bounds)
            self.limits.append((scope[::-1], 2 * tenths[::-1], *doubled))

    def _literals(self, *sizes):
        """Variables, and their values in the hidden solution, or now and then in another."""
        scope = self.rng.permutation(self.n)[: self.rng.choice(sizes)]
        return scope, self.hidden[scope] ^ (self.rng.random(len(scope)) < 0.04)

    def _clause(self):
        scope, wanted = self._literals(1, 2, 2, 2, 2, 3, 4)
        wanted[1:] = self.rng.integers(0, 2, len(scope) - 1)
        self.clauses.append((scope, wanted))

    def _equivalence(self):
        scope, wanted = self._literals(2)
        self.clauses += [(scope, wanted ^ [0, 1]), (scope, wanted ^ [1, 0])]

    def _clique(self):
        scope, wanted = self._literals(3, 4)
        wanted[0] ^= 1
        for pair in map(list, itertools.combinations(range(len(scope)), 2)):
            self.clauses.append((scope[pair], wanted[pair]))

    def _count(self):
        scope, values = self._literals(3, 4, self.n)
        tenths = 10 * self.rng.integers(1, self.rng.choice([2, 2, 6]), len(scope))
        total = int(tenths @ values)
        bounds = [(total, total), (None, total), (total, None), (0, int(tenths.sum()))]
        self.limits.append((scope, tenths, *bounds[self.rng.integers(4)]))
