"""The ring of one nested sum: rational functions of its indices, over the constants that its recurrences need."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy as sp

from hypframe.algebra import Element, Rational, factor
from hypframe.algebra.polynomials.unknowns import regrouped
from hypframe.base.memo import Remembering
from hypframe.base.names import INDEX
from hypframe.fields import ShiftField
from hypframe.sums.holonomic.affine import Affine, Number, Point
from hypframe.sums.summands.plane import Axis
from hypframe.sums.summands.reader import in_one_ring


class NeedsConstant(Exception):  # noqa: N818
    """The ring must hold this constant too."""

    def __init__(self, constant: sp.Expr) -> None:
        super().__init__()
        self.constant = constant


class Frame(Remembering):
    """`indices` has a symbol for each level. Constants that are mere factors stay outside the ring."""

    def __init__(self, indices: Sequence[sp.Symbol], constants: Iterable[sp.Expr]) -> None:
        super().__init__()
        self.indices = list(indices)
        shown: dict[str, sp.Expr] = {index.name: index for index in indices}
        self._exact = in_one_ring([sp.S.One, *constants], list(shown), shown)
        self.ring = self._exact[sp.S.One].ring

    def exact(self, constant: sp.Expr) -> Element:
        if constant not in self._exact:
            if isinstance(constant, sp.Rational):
                return self.ring(Rational(constant.p, constant.q))
            self._exact[constant] = self.rational(constant, {})
        return self._exact[constant]

    def known(self, constant: sp.Expr) -> Element | None:
        try:
            return self.exact(constant)
        except NeedsConstant:
            return None

    def rational(self, function: sp.Expr, variables: dict[sp.Expr, Element]) -> Element:
        """A rational function in SymPy, with these values for some of its symbols."""
        if function in variables:
            return variables[function]
        if function.is_Rational or function in self._exact:
            return self.exact(function)
        if function.is_Add or function.is_Mul:
            total, *others = (self.rational(part, variables) for part in function.args)
            for other in others:
                total = total + other if function.is_Add else total * other
            return total
        if isinstance(function, sp.Pow) and function.exp.is_Integer:
            return self.rational(function.base, variables) ** int(function.exp)
        raise NeedsConstant(function)

    def linear(self, form: Affine) -> Element:
        total = self.ring(_rational(form.constant))
        for slope, index in zip(form.slopes, self.ring.generators, strict=False):
            total = total + index * _rational(slope) if slope else total
        return total

    def images(self, point: Point) -> list[Element]:
        """For `substitute`."""
        unused = [self.ring.zero] * (len(self.indices) - len(point))
        return self.memo(("images", point), lambda: [*map(self.linear, point), *unused])

    def primes(self, polynomial: Element) -> list[Element]:
        """Those that hold an index."""
        if polynomial.is_constant():
            return []
        return self.memo(("primes", str(polynomial.num)), lambda: [prime for prime, _ in factor(polynomial)])

    def shown(self, form: Affine) -> sp.Expr:
        return sp.Add(sp.S(form.constant), *(sp.S(c) * k for c, k in zip(form.slopes, self.indices, strict=False)))

    def axis(self, level: int) -> Axis:
        """The field of one index. Those of the levels above are constants in it."""

        def build() -> Axis:
            ring = self.ring
            index, parameters = ring.variables[level], [*ring.variables[:level], *ring.parameters]
            symbols = {name: value for name, value in ring.symbols.items() if name in (index, *parameters)}
            still = regrouped(ring, [index], parameters, symbols | {INDEX: index})
            return Axis(ShiftField(index), still.with_shift([still.generators[0] + 1]))

        return self.memo(("axis", level), build)


def _rational(number: Number) -> Rational:
    return Rational(number.numerator, number.denominator)
