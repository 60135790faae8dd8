"""A problem with a parameter w, and the problem that it is at one value of w.

The value goes into the equations as they were given. Their first-order form may have divided by 0 there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from hypframe.algebra import Element, Ring, Scalar, adjoin_root, factor
from hypframe.algebra.difference.first_order import Equation, first_order
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.base.errors import InputError, SingularSystemError, UndecidedError
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.problem import Problem
from hypframe.operators.operator import Operator, exact_operator, operator_of, operator_problem
from hypframe.operators.system import System, exact_system
from hypframe.reading.equations import Recurrence
from hypframe.solving.parameter_values.conditions import ParameterLine
from hypframe.solving.problems import first_order_problem
from hypframe.solving.results import View


class Conjugates(NamedTuple):
    """The roots of a prime polynomial. They are one element, in copies of one ring that SymPy reads differently."""

    polynomial: Element
    values: list[Element]


class ParametricProblem:
    """The equations Σ equation[j, k]·τ^k(y_j) = 0, whose coefficients are rational in w.

    Attributes:
        line: The polynomials in w.
        constants: The ring without w. The problem at a value lies in an algebraic extension of it.
    """

    def __init__(self, given: System | Operator | Recurrence, parameter: str) -> None:
        self.field = given.field
        self.ring, self.unknowns, self.equations = _equations(given)
        self._is_matrix = isinstance(given, System)
        _require_rational_in(self.ring, parameter)
        self.line = ParameterLine(self.ring, parameter)
        self._require_fixed_field(parameter)
        others = self.line.ring.parameters
        symbols = {name: value for name, value in self.ring.symbols.items() if name != parameter}
        still = regrouped(self.ring, self.ring.variables, others, symbols)
        images = ([by_name(image, still) for image in self.ring.images(steps)] for steps in (1, -1))
        self.constants = still.with_shift(*images)

    def degenerate(self) -> list[Element]:
        """Outside these conditions, the problem at a value is the generic one with that value put in."""
        coefficients = [c for equation in self.equations for c in equation.values()]
        divisors: list[Scalar] = []
        if self._is_operator:
            (equation,) = self.equations
            divisors = [equation[min(equation)], equation[max(equation)]]
        elif not self._is_matrix:
            divisors = [*first_order(self.equations, self.unknowns, self.ring).divisors]
        return [*(prime for c in coefficients for prime in self.line.poles(c)), *self.line.zeros_and_poles(divisors)]

    def roots(self, condition: Element) -> Iterator[Conjugates]:
        """The values that satisfy the condition."""
        ring = self.constants
        polynomial = ring.evaluate(condition, [*ring.generators, *ring.parameter_elements])
        for prime, _ in factor(polynomial):
            root = adjoin_root(prime)
            yield Conjugates(prime, [copy.adopt(root) for copy in conjugate_rings(root.ring, ring)])

    def substitution(self, value: Element) -> Callable[[Element], Element]:
        """The map that puts the value in for w. It raises ZeroDivisionError at a pole."""
        ring, parameters = value.ring, list(value.ring.parameter_elements)
        parameters.insert(self.line.position, value)
        images = [*map(ring, self.constants.leading_generators), *ring.generators, *parameters]
        return partial(ring.evaluate, images=images)

    def at(self, value: Element) -> tuple[Problem | None, View] | None:
        """None if a coefficient has a pole at this value, or the equations no longer determine their unknowns."""
        ring, substituted = value.ring, self.substitution(value)
        try:
            equations = [
                {key: image for key, c in equation.items() if (image := substituted(c))} for equation in self.equations
            ]
        except ZeroDivisionError:
            return None
        if self._is_operator:
            (equation,) = equations
            if not equation:
                return None
            coefficients = [equation.get((0, k), ring.zero) for k in range(max(equation)[1] + 1)]
            return operator_problem(operator_of(self.field, ring, coefficients)), View(is_scalar=not self._is_matrix)
        try:
            return first_order_problem(self.field, ring, equations, self.unknowns)
        except SingularSystemError:
            return None

    @property
    def _is_operator(self) -> bool:
        return len(self.unknowns) == len(self.equations) == 1

    def _require_fixed_field(self, parameter: str) -> None:
        ring = self.ring
        is_plain = len(ring.variables) == 1 and not isinstance(self.field, ChangesVariable)
        if not (is_plain and ring.affine and (ring.affine[0][0] == 1 or not ring.affine[0][1])):
            raise UndecidedError("special values are found for the shift and the q-shift, in one variable")
        if self.line.holds_parameter(ring.images(1)[0]):
            raise UndecidedError(
                f"{parameter} is part of the base or the step, so the field itself changes with its value; "
                "special values are found for a parameter of the coefficients"
            )
        if ring.modulus is not None and self.line.holds_parameter(Element(ring, ring.modulus, ring.unit)):
            raise UndecidedError(
                f"the problem has a root of an expression in {parameter}; give that root a name, such as "
                f"{parameter} = u^2 for sqrt({parameter}), and ask for its values"
            )


def _equations(given: System | Operator | Recurrence) -> tuple[Ring, list[str], list[Equation]]:
    if isinstance(given, Recurrence):
        return given.ring, given.unknowns, given.equations
    if isinstance(given, Operator):
        _, ring, coefficients = exact_operator(given)
        return ring, ["y"], [{(0, k): a for k, a in enumerate(coefficients) if a}]
    _, ring, matrix = exact_system(given)
    equations = [{(i, 1): -ring.one} | {(j, 0): entry for j, entry in row.items()} for i, row in enumerate(matrix)]
    return ring, [f"y{i}" for i in range(len(matrix))], equations


def _require_rational_in(ring: Ring, parameter: str) -> None:
    """A constant such as 2^w is a parameter of its own to the engine, which would not follow the value of w."""
    for name, value in ring.symbols.items():
        is_other = name != parameter and name in ring.parameters
        if is_other and any(symbol.name == parameter for symbol in getattr(value, "free_symbols", ())):
            raise UndecidedError(
                f"the coefficients must be rational in {parameter}, but they hold {value}; "
                "give that constant a name, and ask for its values"
            )
    if parameter not in ring.parameters:
        names = ", ".join(name for name in ring.parameters if name.isidentifier())
        known = f"its parameters are {names}" if names else "it has none"
        raise InputError(f"{parameter} is not a parameter of this problem; {known}")
