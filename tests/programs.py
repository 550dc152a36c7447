"""Small random models of each kind that has a finite front, and that front by enumeration."""

import itertools
import math
from fractions import Fraction

import numpy as np

import hammingball as hb
from drafts import total
from reference import pareto_set

INF = math.inf


class Program:
    """The decisions are enumerated. Each other variable has a formula for its best value."""

    def __init__(self, kind, seed, size=4):
        self.rng = np.random.default_rng(seed)
        self.size = size
        self.domains, self.ranges, self.formulas = {}, {}, {}
        self.rows, self.logic = [], []
        self.goals, self.maximise = [], []
        KINDS[kind](self)

    def draw(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def decision(self, lower=0, upper=1, stated=None):
        name = f"x{len(self.domains)}"
        self.domains[name] = (*(stated or (lower, upper)), True)
        self.ranges[name] = range(lower, upper + 1)
        return name

    def follower(self, formula, lower=0, upper=INF, integer=False):
        name = f"y{len(self.domains)}"
        self.domains[name], self.formulas[name] = (lower, upper, integer), formula
        return name

    def sum(self, names, low=-5, high=9, unit=1):
        return {(name,): unit * (self.draw(low, high) or 1) for name in names}

    def row(self, terms, sense, side, condition=None):
        self.rows.append((terms, sense, side, condition))

    def goal(self, terms):
        """It is to be small, and may be written with the other sense."""
        self.maximise.append(bool(self.draw(0, 1)))
        self.goals.append({p: -a if self.maximise[-1] else a for p, a in terms.items()})

    def holds(self, x, room=0):
        for terms, sense, side, condition in self.rows:
            excess = total(terms, x) - side
            is_broken = {"<=": excess, ">=": -excess, "=": abs(excess)}[sense] > room
            if is_broken and (condition is None or x[condition]):
                return False
        sets = (members for kind, _, members in self.logic if kind == "sos1")
        return all(sum(x[name] != 0 for name in each) <= 1 for each in sets) and all(
            low - room <= x[name] <= high + room for name, (low, high, _) in self.domains.items()
        )

    def completed(self, decisions):
        x = {name: int(decisions[name]) for name in self.ranges}
        for name, formula in self.formulas.items():
            x[name] = formula(x)
        return x

    def point(self, x):
        return [float(total(terms, x)) for terms in self.goals]

    def front(self):
        choices = itertools.product(*self.ranges.values())
        solutions = (self.completed(dict(zip(self.ranges, each, strict=True))) for each in choices)
        points = [self.point(x) for x in solutions if self.holds(x)]
        return pareto_set(np.round(points, 9), self.maximise) if points else set()

    def landscape(self):
        lower, upper, integer = zip(*self.domains.values(), strict=True)
        model = hb.Model(
            len(lower),
            maximise=self.maximise,
            variable_names=list(self.domains),
            lower=lower,
            upper=upper,
            integer=integer,
        )
        for objective, terms in enumerate(self.goals):
            for product, value in terms.items():
                model.add_term(objective, product, float(value))
        for terms, sense, side, condition in self.rows:
            sides = (None if sense == "<=" else float(side), None if sense == ">=" else float(side))
            row = [name for (name,) in terms], list(map(float, terms.values())), *sides
            if condition is None:
                model.add_linear_constraint(*row)
            else:
                model.add_indicator_constraint(condition, *row)
        for kind, result, members in self.logic:
            if kind == "sos1":
                model.add_sos1(members)
            elif kind == "ABS":
                model.add_absolute(result, *members)
            else:
                (model.add_maximum if kind == "MAX" else model.add_minimum)(result, members)
        return model.build()

    def lp_text(self):
        """In Gurobi's dialect, where a negative weight turns an objective's sense."""
        lines = ["Minimize multi-objectives"]
        for i, (terms, is_maximised) in enumerate(zip(self.goals, self.maximise, strict=True)):
            weight = -1 if is_maximised else 1
            lines += [f" g{i}: Priority=0 Weight={weight} AbsTol=0 RelTol=0", f"  {_text(terms)}"]
        lines.append("Subject To")
        for i, (terms, sense, side, condition) in enumerate(self.rows):
            arrow = "" if condition is None else f"{condition} = 1 -> "
            lines.append(f" r{i}: {arrow}{_text(terms)} {sense} {float(side)}")
        lines.append("Bounds")
        lines += (f" {low} <= {name} <= {high}" for name, (low, high, _) in self.domains.items())
        lines += ["Generals", " " + " ".join(n for n, domain in self.domains.items() if domain[2])]
        for i, (kind, result, members) in enumerate(self.logic):
            if kind == "sos1":
                weights = " ".join(f"{name}:{k + 1}" for k, name in enumerate(members))
                lines += ["SOS", f" s{i}: S1 :: {weights}"]
            else:
                call = f"{kind} ( {' , '.join(members)} )"
                lines += ["General Constraints", f" c{i}: {result} = {call}"]
        return "\n".join([*lines, "End\n"])


def _text(terms):
    return " ".join(f"{float(a):+} {name}" for (name,), a in terms.items())


def minus(terms, name):
    return terms | {(name,): -1}


def integers(p):
    names = [p.decision(low := p.draw(-3, 2), low + p.draw(0, 5)) for _ in range(p.size)]
    some = {name: p.draw(p.ranges[name][0], p.ranges[name][-1]) for name in names}
    for sense in ("=", "<="):
        terms = p.sum(names, -2, 3)
        p.row(terms, sense, total(terms, some) + (sense == "<=") * p.draw(-1, 4))
    for _ in range(p.draw(1, 3)):
        p.goal(p.sum(names, unit=Fraction(1, 4)))


def products(p):
    names = [p.decision(p.draw(-2, 0), p.draw(1, 4)) for _ in range(p.size)]
    p.row(p.sum(names), "<=", p.draw(0, 12))
    for _ in range(2):
        pairs = (tuple(sorted(p.rng.choice(names, 2).tolist())) for _ in range(3))
        p.goal(p.sum(names) | {pair: p.draw(-3, 3) or 1 for pair in pairs})


def makespan(p):
    jobs = [[p.decision() for _ in range(2)] for _ in range(p.size)]
    for job in jobs:
        p.row(p.sum(job, 1, 1), "=", 1)
    loads = [p.sum(each, 1, 9, Fraction(1, 10)) for each in zip(*jobs, strict=True)]
    end = p.follower(lambda x: max(total(load, x) for load in loads))
    for load in loads:
        p.row(minus(load, end), "<=", 0)
    p.goal({(end,): 1})
    p.goal(p.sum(itertools.chain(*jobs), 1, 9))


def deviations(p):
    """A shortfall, and an absolute value as two inequalities."""
    names = [p.decision(0, p.draw(1, 3)) for _ in range(p.size)]
    supply, demand, balance = p.sum(names, 1, 6), p.draw(5, 25), p.sum(names)
    short = p.follower(lambda x: Fraction(max(demand - total(supply, x), 0), 2))
    p.row(supply | {(short,): 2}, ">=", demand)
    apart = p.follower(lambda x: abs(total(balance, x)), -INF)
    p.row(minus(balance, apart), "<=", 0)
    p.row(balance | {(apart,): 1}, ">=", 0)
    p.goal({(short,): 3, (apart,): 1})
    p.goal(p.sum(names, 1, 9))


def definitions(p):
    """Totals that equalities define, one from another, and the least of them."""
    names = [p.decision(0, 2) for _ in range(p.size)]
    parts = [p.sum(names, 0, 5) for _ in range(2)]
    first = p.follower(lambda x: Fraction(total(parts[0], x), 4), 0, p.draw(2, 9))
    second = p.follower(lambda x: total(parts[1], x) - x[first], -INF)
    p.row(parts[0] | {(first,): -4}, "=", 0)
    p.row(minus(minus(parts[1], first), second), "=", 0)
    least = p.follower(lambda x: min(x[first], x[second]), -INF)
    for each in (first, second):
        p.row({(least,): 1, (each,): -1}, "<=", 0)
    p.goal({(least,): -1})
    p.goal(p.sum(names, 1, 9) | {(second,): 1})


def chain(p):
    """Start times, with a way to shorten each task."""
    ends, cuts = [], []
    for task in range(p.size + 2):
        before = [ends[i] for i in range(task) if p.draw(0, 1) or i == task - 2]
        start = p.follower(lambda x, before=before: max((total(e, x) for e in before), default=0))
        for end in before:
            p.row(minus({k: a for k, a in end.items() if k}, start), "<=", -end[()])
        cuts.append(p.decision())
        ends.append({(start,): 1, (cuts[-1],): -p.draw(1, 4), (): p.draw(4, 9)})
    last = p.follower(lambda x: max(total(end, x) for end in ends))
    for end in ends:
        p.row(minus({k: a for k, a in end.items() if k}, last), "<=", -end[()])
    p.goal({(last,): 1})
    p.goal(p.sum(cuts, 1, 9))


def charges(p):
    """Orders without a stated bound, and the whole trucks that carry them."""
    demand, load = p.draw(3, 7), p.draw(2, 4)
    orders = [p.decision(0, demand, (0, INF)) for _ in range(p.size - 1)]
    trucks = [p.follower(lambda x, q=q: -(-x[q] // load), integer=True) for q in orders]
    p.row(p.sum(orders, 1, 1), "=", demand)
    for order, truck in zip(orders, trucks, strict=True):
        p.row({(order,): 1, (truck,): -load}, "<=", 0)
    p.goal(p.sum(orders, 1, 5) | p.sum(trucks, 1, 9))
    p.goal(p.sum(orders, 1, 9))


def conditions(p):
    switch, names = p.decision(), [p.decision(p.draw(-2, 0), 3) for _ in range(p.size)]
    p.row(p.sum(names), ("<=", ">=", "=")[p.draw(0, 2)], p.draw(0, 6), switch)
    p.logic.append(("sos1", None, names[:2]))
    p.goal(p.sum(names) | {(switch,): -p.draw(1, 20)})
    p.goal(p.sum(names))


def extrema(p):
    """The objectives may press the result either way, and it must still be exact."""
    names = [p.decision(-2, p.draw(0, 3)) for _ in range(p.size)]
    kind = ("MAX", "MIN", "ABS")[p.draw(0, 2)]
    members = names[: 1 if kind == "ABS" else 3]
    function = {"MAX": max, "MIN": min, "ABS": lambda values: abs(values[0])}[kind]
    result = p.follower(lambda x: function([x[name] for name in members]), -INF)
    p.logic.append((kind, result, members))
    p.row(p.sum([*names, result]), "<=", p.draw(0, 9))
    for _ in range(2):
        p.goal(p.sum([*names, result], -9, 9))


KINDS = {
    each.__name__: each
    for each in (
        *(integers, products, makespan, deviations, definitions),
        *(chain, charges, conditions, extrema),
    )
}


def assert_solutions_are_tight(program, result):
    """Each is feasible, gives its point, and has every other variable at its best value."""
    for i, point in enumerate(result.front.objectives):
        x = result.assignment(i)
        best = program.completed(x)
        assert program.holds(best)
        assert np.allclose([x[name] for name in best], list(map(float, best.values())), atol=1e-9)
        assert np.allclose(program.point(best), point, atol=1e-9)


def depots(seed, sites=3, customers=4, d=2):
    """True flows: open some sites, and serve each customer from any of them."""
    rng = np.random.default_rng(seed)
    demands = rng.uniform(5, 20, customers).round(2)
    names = [f"open{i}" for i in range(sites)]
    ships = [[f"ship{i}_{j}" for j in range(customers)] for i in range(sites)]
    model = hb.Model(
        sites * (customers + 1),
        maximise=[False] * d,
        variable_names=[*names, *itertools.chain(*ships)],
        upper=[1] * sites + [INF] * sites * customers,
        integer=[True] * sites + [False] * sites * customers,
    )
    n = sites * (customers + 1)
    costs = np.c_[rng.uniform(20, 90, (d, sites)), rng.uniform(1, 9, (d, n - sites))].round(2)
    rows = np.zeros((sites + customers, n))
    for i in range(sites):
        rows[i, i] = -round(0.7 * demands.sum(), 1)
        rows[i, sites + i * customers : sites + (i + 1) * customers] = 1
    for j in range(customers):
        rows[sites + j, sites + j :: customers] = 1
    lower, upper = np.r_[[-INF] * sites, demands], np.r_[[0] * sites, demands]
    everyone = [*names, *itertools.chain(*ships)]
    for objective, name in itertools.product(range(d), range(n)):
        model.add_term(objective, [everyone[name]], costs[objective, name])
    for row, low, high in zip(rows, lower, upper, strict=True):
        model.add_linear_constraint(everyone, row, low, high)
    return model.build(), costs, (rows, lower, upper)
