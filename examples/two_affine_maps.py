"""A difference field that is not built in: τ(x) = 2x + 1 and τ(y) = 3y + 2. Both maps have the fixed point -1.

If P starts with (x + 1)^i·(y + 1)^j at some chain of places, then τ(P)/P starts with 2^i·3^j there. So the leading
constants of τ(Y)/Y tell i and j, and the chains that begin at -1 and at infinity bound P from both sides.

Run this file to check the field.
"""

import hypframe as hf
from hypframe.algebra import adjoin_root, factor, roots
from hypframe.fields import Place, leading_term, leading_terms

BASES, CENTRE = (2, 3), -1


def logarithm(value):
    """The (i, j) with value = 2^i·3^j, or None."""
    if not value.is_rational():
        return None
    above, below = (dict(part.factor()) for part in (value.unboxed().p, value.unboxed().q))
    is_product = value.unboxed() > 0 and {*above, *below} <= {*BASES}
    return [int(above.get(base, 0) - below.get(base, 0)) for base in BASES] if is_product else None


def chain(variable, centre=None):
    """It starts at one place of this variable, and goes on with the other at infinity."""
    return Place(variable, centre), Place(1 - variable)


class TwoMaps(hf.DifferenceField):
    def substitution(self):
        return {"x": "2*x + 1", "y": "3*y + 2"}

    def expansion(self):
        return TwoMapsExpansion()

    def periodic_primes(self, ring):
        return [v - CENTRE for v in ring.generators]

    def eigenvector(self, constant):
        x, y = self.periodic_primes(constant.ring)
        powers = logarithm(constant)
        return powers and x ** powers[0] * y ** powers[1]

    def distance(self, prime, other):
        """Around the fixed point τ scales each term, so the quotient of two coefficients tells the steps."""
        if (prime / other).is_constant():
            return 0
        first, second = (p.substitute([v + CENTRE for v in p.ring.generators]).terms() for p in (prime, other))
        if first.keys() != second.keys() or len(first) == 1:
            return None
        top, low = max(first), min(first)
        powers = logarithm(prime.ring(second[top] * first[low] / (second[low] * first[top])))
        steps = powers and next(p // (a - b) for p, a, b in zip(powers, top, low, strict=True) if a != b)
        return steps if powers and (prime.shift(steps) / other).is_constant() else None


class TwoMapsExpansion(hf.LocalExpansion):
    def exponents(self, problem, closure):
        """One for each leading term at infinity, modulo 2 and 3."""
        classes = []
        for degrees, polynomial, _ in self.terms(problem, chain(0)):
            for prime, _ in factor(polynomial):
                is_known = any(e.degrees == degrees and self.powers(prime, e.constant) for e in classes)
                if not is_known and (closure or prime.degree() == 1):
                    classes.append(hf.Exponent(degrees, adjoin_root(prime)))
        return classes

    def fit(self, problem, exponent, ratio):
        degrees, lead = leading_term(ratio, chain(0))
        if degrees != exponent.degrees:
            return None
        constant = problem.ring(exponent.constant) / lead
        lows, highs = ([self.orders(problem, chain(v, at), ratio, constant) for v in (0, 1)] for at in (CENTRE, None))
        if not all(lows + highs):
            return None
        # The lowest powers of x + 1 and y + 1 move from P into the constant.
        for base, low in zip(BASES, lows, strict=True):
            constant *= problem.ring(base) ** min(low)
        return hf.Fit(constant, tuple(max(high) - min(low) for low, high in zip(lows, highs, strict=True)))

    def orders(self, problem, places, ratio, constant):
        """The valuations, or the degrees, that P can have in the variable of the first place."""
        (variable, centre), _ = places
        degrees, lead = leading_term(ratio, places)
        return [
            powers[variable] + (slack if centre is None else -slack)
            for own, polynomial, slack in self.terms(problem, places)
            for powers in (self.powers(polynomial, constant * lead) if own == degrees else ())
        ]

    def powers(self, polynomial, constant):
        """The (i, j) for which constant·2^i·3^j is a root."""
        return list(filter(None, (logarithm(root / constant) for root, _ in roots(constant.ring(polynomial)))))

    def terms(self, problem, places):
        # The leading terms do not change when constants are adjoined, so they are found once.
        return problem.origin.memo((TwoMapsExpansion, places), lambda: leading_terms(problem.origin, places))


if __name__ == "__main__":
    hf.testing.check_field(TwoMaps())
    print(hf.hypergeometric_solutions(hf.Operator("S - x - y", TwoMaps()).lclm("S - 5")))
