"""Seeded random recurrences in all fields: what `rsolve` returns, against terms from plain unrolling.

Nothing here uses hypframe to build a problem or its terms.
"""

import random
import re

import pytest
import sympy as sp
from support import sliced

import hypframe as hf

a = sp.Function("a")
LENGTH = 9
# For each kind of assumption, a value that fits it and is far from the small integers of the recurrences.
ASSUMPTIONS = [
    ({}, sp.Rational(37, 11)),
    ({"positive": True}, sp.Rational(41, 13)),
    ({"negative": True}, sp.Rational(-43, 17)),
    ({"integer": True}, sp.Integer(-47)),
    ({"integer": True, "positive": True}, sp.Integer(53)),
    ({"integer": True, "negative": True}, sp.Integer(-59)),
]
INDEX_ASSUMPTIONS = [
    {},
    {},
    {"integer": True},
    {"integer": True, "nonnegative": True},
    {"integer": True, "positive": True},
]
FIELDS = {
    "shift": ([], True),
    "q=2": ([2], False),
    "q=1/3": ([sp.Rational(1, 3)], False),
    "q=-2": ([-2], False),
    "q": (["q"], False),
    "2,3": ([2, 3], False),
    "mixed": ([3], True),
    "mixed-q": (["q"], True),
}


class Dice(random.Random):
    """The symbols of one problem, their values, and random coefficients."""

    def __init__(self, field, seed):
        super().__init__(f"{field} {seed}")
        bases, has_shift = FIELDS[field]
        self.n = sp.Symbol("n", **self.choice(INDEX_ASSUMPTIONS))
        assumptions, value = self.choice(ASSUMPTIONS)
        self.m, q = sp.Symbol("m", **assumptions), sp.Symbol("q", **self.choice([{}, {"positive": True}]))
        self.point = {"m": value, "q": sp.Rational(5, 7)}
        self.bases = [q if base == "q" else sp.S(base) for base in bases]
        self.variables = [base**self.n for base in self.bases] + [self.n] * has_shift

    def linear(self, variable=None):
        """Not zero at any index from 0 on."""
        variable = self.choice(self.variables) if variable is None else variable
        offset = self.choice([5, 7, self.m, -self.m] + [1, 2, sp.Rational(1, 2)] * (variable == self.n))
        return variable + offset

    def ratio(self):
        top, bottom = (self.linear() if self.random() < 0.6 else 1 for _ in range(2))
        return sp.S(self.choice([1, 1, -1, 2, 3])) * top / bottom

    def product(self, left, right):
        """Of two operators, given by their coefficients."""
        result = [sp.S.Zero] * (len(left) + len(right) - 1)
        for i, outer in enumerate(left):
            for j, inner in enumerate(right):
                result[i + j] += outer * sp.S(inner).subs(self.n, self.n + i)
        return result

    def number(self, expr, index):
        expr = sp.S(expr)
        expr = expr.subs({symbol: index for symbol in expr.free_symbols if symbol.name == "n"}).doit()
        return expr.subs({symbol: self.point[symbol.name] for symbol in expr.free_symbols})

    def unrolled(self, coefficients, init, forcing=0):
        *lower, lead = (sp.S(c) for c in coefficients)
        terms = list(map(sp.S, init))
        for k in range(LENGTH - len(init)):
            rest = self.number(forcing, k) - sum(
                self.number(c, k) * self.number(terms[k + i], 0) for i, c in enumerate(lower)
            )
            terms.append(rest / self.number(lead, k))
        return [self.number(term, 0) for term in terms]

    def spelling(self, coefficients, forcing):
        """One of several equivalent inputs."""
        steps = self.choice([0, 0, -1, 1 - len(coefficients)])
        left = sum(c * a(self.n + k) for k, c in enumerate(coefficients)).subs(self.n, self.n + steps)
        right = sp.S(forcing).subs(self.n, self.n + steps)
        text = f"{left} = {right}"
        subscripts = re.sub(r"\ba\((n[^()]*)\)", r"a_{\1}", text).replace("**", "^")
        return self.choice([left - right, sp.Eq(left, right, evaluate=False), 3 * right - 3 * left, text, subscripts])

    def check(self, coefficients, init, forcing=0):
        found = hf.rsolve(self.spelling(coefficients, forcing), init=init)
        for index, term in enumerate(self.unrolled(coefficients, init, forcing)):
            value = self.number(found, index)
            value = value.xreplace({root: root.eval_approx(60) for root in value.atoms(sp.CRootOf)})
            assert abs(sp.N(value - term, 40)) <= (1 + abs(term)) / 10**25, (coefficients, init, forcing, found, index)


def check_random_recurrence(field, seed):
    """Products of first-order and interlacing factors have only Liouvillian solutions."""
    dice = Dice(field, seed)
    coefficients = [-dice.ratio(), *[0] * (dice.random() < 0.3), 1]
    if len(coefficients) == 2 and dice.random() < 0.6:
        coefficients = dice.product([-dice.ratio(), 1], coefficients)
    n = dice.n
    forcing = dice.choice([0, 0, 0, 1, dice.m, 5**n, (-1) ** n, dice.choice(dice.variables), sp.factorial(n)])
    if dice.random() < 0.3:  # a step that forgets the first term
        variable = dice.choice(dice.variables)
        coefficients[0] *= variable - variable.subs(n, dice.randrange(3)) if len(coefficients) == 2 else 1
    dice.check(coefficients, [dice.choice([0, 1, 2, -3, dice.m]) for _ in coefficients[1:]], forcing)


def check_planted_solution(field, seed):
    """A Liouvillian right factor, under a left factor without closed forms."""
    dice = Dice(field, seed)
    n, kind = dice.n, dice.choice(["term", "interlaced", *["root"] * 2 * bool(dice.bases)])
    right = [-dice.ratio(), *[0] * (kind == "interlaced"), 1]
    if kind == "root":
        # Π (c + t^k) for both roots t of the base: the operator of the two has no root left in it.
        c, root = dice.choice([1, 2, 3]), sp.sqrt(dice.bases[0])
        right = [root * (c**2 - dice.bases[0] ** n), -c * (1 + root), 1]
    terms = [sp.S(dice.choice([1, 2, -1, 5])) for _ in right[1:]]
    for k in range(2):
        terms.append(sp.factor(-sum(sp.S(c).subs(n, k) * terms[k + i] for i, c in enumerate(right[:-1]))))
    dice.check(dice.product([-1, -dice.variables[0], 1], right), terms)


@pytest.mark.parametrize("seed", sliced(range(8), quick=range(2)))
@pytest.mark.parametrize("name", FIELDS)
def test_closed_forms_agree_with_unrolling(name, seed):
    check_random_recurrence(name, seed)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", FIELDS)
def test_no_planted_closed_form_is_denied(name, seed):
    check_planted_solution(name, seed)
