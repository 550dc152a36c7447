"""Random models with integers, reals and logical rows, to be written down in several ways."""

import math
from typing import NamedTuple

import numpy as np

import hammingball as hb

NAMES = ["b", "c", "i", "j", "u", "v"]
LOWER = dict(zip(NAMES, [0, 0, -2, 0, -math.inf, 0.5], strict=True))
UPPER = dict(zip(NAMES, [1, 1, 3, math.inf, math.inf, 2.5], strict=True))
INTEGERS = NAMES[:4]
LOGIC = ("indicator", "sos1", "max", "min", "abs")


class Rule(NamedTuple):
    kind: str
    terms: dict  # From products to numbers. In the last four kinds only the keys count.
    side: float = 0  # An upper bound, or the constant of a maximum or a minimum.
    subject: str = ""
    value: int = 1

    @property
    def members(self):
        return [name for (name,) in self.terms]

    def holds(self, x):
        values = [] if self.kind == "sum" else [x[name] for name in self.members]
        if self.kind in ("sum", "indicator"):
            is_off = self.kind == "indicator" and x[self.subject] != self.value
            return is_off or total(self.terms, x) <= self.side
        if self.kind == "sos1":
            return np.count_nonzero(values) <= 1
        results = {"max": max(*values, self.side), "min": min(*values, self.side)}
        return x[self.subject] == results.get(self.kind, abs(values[0]))


def total(terms, x):
    """Of numbers, or of a library's variables."""
    return sum(math.prod((x[name] for name in p), start=value) for p, value in terms.items())


class Draft:
    """All numbers are quarters, so that floats are exact. Only integers are multiplied."""

    def __init__(self, seed, *, degree=2, d=2, logic=LOGIC):
        self.rng = rng = np.random.default_rng(seed)
        self.maximise = (rng.random(d) < 0.5).tolist()
        everyone = {(name,): i + 1 for i, name in enumerate(NAMES)}
        self.goals = [everyone | self._terms(degree) | {(): 1.5} for _ in range(d)]
        self.rules = {
            f"r{i}": Rule("sum", self._terms(degree), int(rng.integers(4, 40)) / 4)
            for i in range(2)
        }
        for name, sign in (("j", 1), ("u", 1), ("u", -1)):  # Products and logic need bounds.
            self.rules[f"{'most' if sign > 0 else 'least'}_{name}"] = Rule(
                "sum", {(name,): sign}, 9
            )
        for kind in logic:
            subject, *others = rng.permutation(NAMES)[: 2 if kind == "abs" else 3].tolist()
            rule = Rule(kind, {(name,): 1 for name in others}, int(rng.integers(-1, 3)), subject)
            if kind == "indicator":
                rule = rule._replace(terms=self._terms(1), subject="c", value=int(rng.integers(2)))
            self.rules[f"the_{kind}"] = rule
        values = np.c_[rng.integers(0, 2, (80, 2)), rng.integers(-1, 4, (80, 4))].astype(float)
        values[:, 4:] /= 2
        self.points = [dict(zip(NAMES, row, strict=True)) for row in values.tolist()]

    def _terms(self, degree):
        products = [(name,) for name in self.rng.choice(NAMES, 3, replace=False).tolist()]
        for length in range(2, degree + 1):
            products += (tuple(sorted(self.rng.choice(INTEGERS, length).tolist())) for _ in "12")
        return {p: int(self.rng.choice([-9, -4, -1, 2, 5, 12])) / 4 for p in products}

    def model(self):
        integer = {name: name in INTEGERS for name in NAMES}
        model = hb.Model(
            6,
            maximise=self.maximise,
            variable_names=NAMES,
            lower=LOWER,
            upper=UPPER,
            integer=integer,
        )
        for objective, terms in enumerate(self.goals):
            for product, value in terms.items():
                model.add_term(objective, product, value)
        for name, rule in self.rules.items():
            row = rule.members, list(rule.terms.values()), None, rule.side
            if rule.kind == "sum":
                model.add_linear_constraint(*row, name=name)
            elif rule.kind == "indicator":
                model.add_indicator_constraint(rule.subject, *row, value=rule.value, name=name)
            elif rule.kind == "sos1":
                model.add_sos1(rule.members, name=name)
            elif rule.kind == "abs":
                model.add_absolute(rule.subject, rule.members[0], name=name)
            else:
                add = model.add_maximum if rule.kind == "max" else model.add_minimum
                add(rule.subject, rule.members, rule.side, name=name)
        return model

    def with_linear_rules(self):
        for name, rule in self.rules.items():
            terms = {product: value for product, value in rule.terms.items() if len(product) == 1}
            self.rules[name] = rule._replace(terms=terms)
        return self

    def check(self, landscape, rename=lambda name: name):
        """`rename` gives the draft's name for a constraint of the landscape."""
        assert isinstance(landscape, hb.MixedLandscape)
        domains = zip(landscape.lower, landscape.upper, landscape.integer, strict=True)
        assert dict(zip(landscape.variable_names, domains, strict=True)) == {
            name: (LOWER[name], UPPER[name], name in INTEGERS) for name in NAMES
        }
        assert landscape.maximise == tuple(self.maximise)
        expected = [[total(terms, x) for terms in self.goals] for x in self.points]
        assert landscape.evaluate(self.points).tolist() == expected
        assert sorted(map(rename, landscape.constraint_names)) == sorted(self.rules)
        verdicts = landscape.violated(self.points), landscape.is_feasible(self.points)
        for x, broken, is_feasible in zip(self.points, *verdicts, strict=True):
            rows = {rename(name) for name in broken if name in landscape.constraint_names}
            assert rows == {name for name, rule in self.rules.items() if not rule.holds(x)}
            is_inside = all(LOWER[name] <= x[name] <= UPPER[name] for name in NAMES)
            assert is_feasible == (is_inside and not rows)
