"""Fields in which τ scales each variable by its own base, and may also shift one more variable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.number_fields.logarithms import order_as_root_of_unity
from hypframe.algebra.polynomials.unknowns import generic_points
from hypframe.base.errors import FieldError
from hypframe.base.limits import require_within
from hypframe.base.names import variable_name
from hypframe.base.types import ValueLike, VariableLike
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.field_reader import field_reader
from hypframe.fields.multibasic.bases import Bases
from hypframe.fields.multibasic.expansion import MultibasicExpansion
from hypframe.fields.shift.expansion import ShiftExpansion
from hypframe.fields.shift.field import ShiftField
from hypframe.fields.shift.translations import translation_distance


class MultibasicField(DifferenceField):
    """τ(y) = q·y for each pair in `bases`, and τ(x) = x + 1 for the variable `shift`, if any.

    A base is any constant: a name, a number, or a function of parameters. The bases must be multiplicatively
    independent.

    Examples:
        >>> MultibasicField({"y": 2, "z": 4})
        Traceback (most recent call last):
        hypframe.base.errors.FieldError: the bases are multiplicatively dependent: (2)^-2 * (4)^1 = 1
    """

    def __init__(self, bases: Mapping[Any, ValueLike], shift: VariableLike | None = None) -> None:
        self.bases = dict(bases)
        self.shift = shift
        names = [variable_name(variable) for variable in (*bases, *([] if shift is None else [shift]))]
        if not names or len(set(names)) < len(names):
            raise FieldError(f"a field needs one or more variables, all different, not {names}")
        field_reader().ring(self)

    def __repr__(self) -> str:
        return f"MultibasicField({self.bases!r}, shift={self.shift!r})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and list(self.substitution().items()) == list(other.substitution().items())

    def __hash__(self) -> int:
        return hash(tuple(self.bases))

    def substitution(self) -> Mapping[str, ValueLike]:
        """The name of each variable with its image: the scaled variables first, then the shift variable."""
        scaled = {
            variable_name(variable): field_reader().scaled(variable, base) for variable, base in self.bases.items()
        }
        return scaled if self.shift is None else scaled | dict(ShiftField(self.shift).substitution())

    def validate(self, ring: Ring) -> None:
        """Raise `FieldError` unless the bases are non-zero and independent."""
        for name, variable, image in zip(
            ring.variables, ring.generators, ring.images(1)[: len(self.bases)], strict=False
        ):
            base = image / variable
            if not base or not base.is_constant():
                raise FieldError(f"the base of {name} is {base}, but it must be a non-zero constant")
            if base in (1, -1):
                raise FieldError(f"the base of {name} is a root of unity: ({base})^{1 if base == 1 else 2} = 1")
            if base.is_algebraic() and (order := order_as_root_of_unity(base)):
                raise FieldError(f"the base of {name} is a root of unity: its power {order} is 1")
        group = Bases.of(ring).group
        if relation := group.relation():
            powers = (f"({base})^{power}" for base, power in zip(group.bases, relation, strict=True) if power)
            raise FieldError(f"the bases are multiplicatively dependent: {' * '.join(powers)} = 1")

    def distance(self, prime: Element, other: Element) -> int | None:
        """The k for which τ^k(prime) is a constant times `other`, or None."""
        degrees, count = prime.degrees(), len(self.bases)
        if degrees != other.degrees():
            return None
        if not any(degrees[:count]):
            return translation_distance(prime, other, count)
        # The terms of highest shift degree at two different monomials are only scaled by τ.
        first, second = prime.terms(), other.terms()
        top = max(first)
        low = max((monomial for monomial in first if monomial[:count] != top[:count]), default=None)
        if low is None:
            return 0 if (prime / other).is_constant() else None
        if top not in second or low not in second:
            return None
        # τ^k multiplies the quotient of their coefficients by q^(k·(top - low)).
        change = second[top] * first[low] / (second[low] * first[top])
        exponents = Bases.of(prime.ring).group.logarithm(change)
        if exponents is None:
            return None
        per_step = [a - b for a, b in zip(top[:count], low[:count], strict=True)]
        steps = next(e // unit for e, unit in zip(exponents, per_step, strict=False) if unit)
        if any(e != steps * unit for e, unit in zip(exponents, per_step, strict=False)):
            return None
        require_within("dispersion", abs(steps), "the distance between two singularities")
        return steps if (prime.shift(steps) / other).is_constant() else None

    def periodic_primes(self, ring: Ring) -> Sequence[Element]:
        """The scaled variables: τ sends each to a constant multiple of itself."""
        return ring.generators[: len(self.bases)]

    def eigenvector(self, constant: Element) -> Element | None:
        """The monomial m with τ(m) = constant·m, or None if `constant` is no power product of the bases."""
        ring = constant.ring
        exponents = Bases.of(ring).group.logarithm(constant)
        if exponents is None:
            return None
        return ring.monomial(exponents if self.shift is None else (*exponents, 0))

    def specialisations(self, ring: Ring) -> Iterable[Sequence[Rational]]:
        """Fractions with different denominators, at which singularities stay in different orbits."""
        return generic_points(len(ring.parameters))

    def expansion(self) -> LocalExpansion:
        """A `MultibasicExpansion`, or a `ShiftExpansion` if there are no bases."""
        return MultibasicExpansion() if self.bases else ShiftExpansion()


class QShiftField(MultibasicField):
    """Rational functions in one variable, with τ(x) = q·x; `q` is a name, or a number that is no root of unity."""

    def __init__(self, variable: VariableLike = "x", q: ValueLike = "q") -> None:
        self.variable = variable
        self.q = q
        super().__init__({variable: q})

    def __repr__(self) -> str:
        return f"QShiftField({self.variable!r}, {self.q!r})"


@cache
def standard_field(scaled: int, has_step: bool) -> DifferenceField:
    """For any ring with that many scaled variables and perhaps a translated one. It reads τ from the ring."""
    if scaled + has_step == 1:
        return ShiftField() if has_step else QShiftField("x", 2)
    return MultibasicField({f"y{i}": f"q{i}" for i in range(scaled)}, "x" if has_step else None)
