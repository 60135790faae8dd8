"""`special_values`: list the candidates, and let the engine decide at each."""

from __future__ import annotations

from hypframe.algebra import Element
from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.types import VariableLike
from hypframe.core.field import DifferenceField
from hypframe.core.monitor import Monitor
from hypframe.core.problem import Problem
from hypframe.reading.text.tokens import cleaned
from hypframe.solving.parameter_values.candidates import singular_conditions, solution_conditions
from hypframe.solving.parameter_values.posing import ParametricProblem
from hypframe.solving.parameter_values.results import SpecialValues
from hypframe.solving.parameter_values.terminating import terminating_solutions
from hypframe.solving.problems import ProblemLike, as_problem, exact_problem, reading_of
from hypframe.solving.results import Solutions, View, conjugate_solutions
from hypframe.solving.solutions import solve


def special_values(
    problem: ProblemLike, parameter: VariableLike, degree: int = 4, *, field: DifferenceField | None = None
) -> SpecialValues:
    """The values of a parameter at which there are more hypergeometric solutions than at a generic value.

    Each value in the result is proved special. The list has every special value at which a new solution
    hyp(c·A/B)·P has a polynomial P of at most this `degree`, and it may have further ones. Here A divides the
    trailing coefficient and B the shifted leading one, or for a system the denominators of M⁻¹ and M.
    The values at which a power series ends are listed apart, in `terminating`.

    Args:
        problem: A `System`, an `Operator`, a matrix, or homogeneous equations, for the shift or a q-shift.
        parameter: Its name, or its SymPy symbol. The other parameters stay generic, and the values may hold them.
        degree: The bound on P up to which the list is complete.
        field: The `DifferenceField` of a bare matrix.

    Raises:
        UndecidedError: If the field is another one, or depends on the parameter, or a coefficient is not rational
            in the parameter.

    Examples:
        >>> list(special_values("(n+3)*(n+2)*a(n+2) + 2*a(n+1) = 2*w*a(n)", "w", degree=2))
        [0, 1/18, 1/8, 1/2]
    """
    name, degree = _parameter_name(parameter), integer_argument(degree, "the degree", 0)
    require_within("degree_bound", degree, "the degree")
    given = as_problem(problem, field)
    exact, view = exact_problem(given)
    family = ParametricProblem(given, name)
    generic = _solutions(exact, view, reading_of(given))
    conditions = family.degenerate()
    if exact is not None and len(generic) < exact.dimension:
        conditions += singular_conditions(exact, family.line)
        conditions += solution_conditions(exact, family.line, degree)

    special: list[tuple[Element, Element, Solutions]] = []
    undefined: list[Element] = []
    for polynomial, values in (roots for condition in dict.fromkeys(conditions) for roots in family.roots(condition)):
        if (posed := family.at(values[0])) is None:
            undefined += values
        elif len(solutions := _solutions(*posed, generic.reading)) > len(generic):
            special += [(value, polynomial, conjugate_solutions(solutions, value.ring)) for value in values]
    ending = list(terminating_solutions(family, degree))
    return SpecialValues(family.ring.symbols.get(name, name), degree, generic, special, undefined, ending)


def _solutions(problem: Problem | None, view: View, reading: object) -> Solutions:
    return solve(problem, view, "auto", True, None, None, Monitor(), reading)


def _parameter_name(parameter: object) -> str:
    name = getattr(parameter, "name", None) if getattr(parameter, "is_Symbol", False) else parameter
    if not isinstance(name, str):
        raise InputError(f"the parameter must be one name or one SymPy symbol, not {parameter!r}")
    return cleaned(name).strip()
