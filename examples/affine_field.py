"""A difference field that is not built in: τ(x) = a·x + b, for rational a and b with |a| > 1.

τ has two special places: infinity, and its fixed point. Near either, τ(Y)/Y starts with a constant
that a polynomial factor of Y changes by a power of a. The two powers bound that polynomial.

Run this file to check the field and to solve an equation over it.
"""

from fractions import Fraction

import hypframe as hf
from hypframe.algebra import Rational, adjoin_root, factor, roots
from hypframe.fields import Place, leading_term, leading_terms


class AffineField(hf.DifferenceField):
    def __init__(self, a, b):
        a, b = (Rational(*Fraction(value).as_integer_ratio()) for value in (a, b))
        if abs(a) <= 1:
            raise hf.FieldError(f"this field needs |a| > 1, not a = {a}")
        self.a, self.b, self.centre = a, b, b / (1 - a)

    def substitution(self):
        return {"x": f"({self.a})*x + ({self.b})"}

    def periodic_primes(self, ring):
        return [ring.generators[0] - self.centre]

    def eigenvector(self, constant):
        power = self.logarithm(constant)
        return None if power is None else (constant.ring.generators[0] - self.centre) ** power

    def distance(self, prime, other):
        if self.is_periodic(prime) or self.is_periodic(other):
            return 0 if (prime / other).is_constant() else None
        # Each step multiplies (leading coefficient)/(value at the centre) by a^degree.
        before, after = (p.leading_coefficient() / leading_term(p, [Place(0, self.centre)])[1] for p in (prime, other))
        power = self.logarithm(prime.ring(after / before))
        if power is None or power % prime.degree():
            return None
        steps = power // prime.degree()
        return steps if (prime.shift(steps) / other).is_constant() else None

    def expansion(self):
        return AffineExpansion(self)

    def logarithm(self, value):
        """The integer k with a^k = value, or None."""
        if not value.is_rational():
            return None
        value, power = value.unboxed(), 0
        while abs(value) > 1:
            value, power = value / self.a, power + 1
        while abs(value) < 1:
            value, power = value * self.a, power - 1
        return power if value == 1 else None


class AffineExpansion(hf.LocalExpansion):
    def __init__(self, field):
        self.field = field
        self.top, self.bottom = [Place(0)], [Place(0, field.centre)]

    def exponents(self, problem, closure):
        """One for each leading term at infinity, modulo powers of a."""
        classes = []
        for degrees, polynomial, _ in self.terms(problem, self.top):
            for prime, _ in factor(polynomial):
                is_known = any(e.degrees == degrees and self.powers(prime, e.constant) for e in classes)
                if not is_known and (closure or prime.degree() == 1):
                    classes.append(hf.Exponent(degrees, adjoin_root(prime)))
        return classes

    def fit(self, problem, exponent, ratio):
        degrees, lead = leading_term(ratio, self.top)
        if degrees != exponent.degrees:
            return None
        constant = problem.ring(exponent.constant) / lead
        lows, highs = (self.orders(problem, place, ratio, constant) for place in (self.bottom, self.top))
        if not (lows and highs):
            return None
        return hf.Fit(constant * self.field.a ** min(lows), (max(highs) - min(lows),))

    def orders(self, problem, place, ratio, constant):
        """The orders of vanishing, or the degrees, that P can have at this place."""
        degrees, lead = leading_term(ratio, place)
        matching = [terms.polynomial for terms in self.terms(problem, place) if terms.degrees == degrees]
        return [power for polynomial in matching for power in self.powers(polynomial, constant * lead)]

    def powers(self, polynomial, constant):
        """The k for which constant·a^k is a root."""
        found = (self.field.logarithm(root / constant) for root, _ in roots(constant.ring(polynomial)))
        return [power for power in found if power is not None]

    def terms(self, problem, place):
        # The leading terms do not change when constants are adjoined, so they are found once.
        return problem.origin.memo((self, *place), lambda: leading_terms(problem.origin, place))


if __name__ == "__main__":
    field = AffineField(2, 1)
    hf.testing.check_field(field)
    print(hf.hypergeometric_solutions(hf.Operator("S - x", field).lclm("S - 3*(x + 2)")))
