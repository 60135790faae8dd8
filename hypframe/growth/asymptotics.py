"""The entry point for asymptotic expansions."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.types import InitialValuesLike
from hypframe.growth.finding.analysis import Analysis
from hypframe.growth.forced.sequences import ForcedSequence
from hypframe.growth.posing import PosedSequences, SequenceLike, as_formula, name_for, posed_formula, posed_sequences
from hypframe.growth.quantities import Quantity
from hypframe.growth.results.expansion import Asymptotics
from hypframe.growth.results.from_scales import formula_of
from hypframe.growth.results.writing import FormulaWriter
from hypframe.recurrences.results.sequence import RecurrenceSequence
from hypframe.symbolic.printing import text

FEWEST_DIGITS = 30  # that are computed, so that a zero is always checked as far


@exclusive()
def asymptotics(
    problem: SequenceLike, init: InitialValuesLike | None = None, order: int = 4, digits: int = 30
) -> Asymptotics:
    """How a sequence grows, with its constants.

    Args:
        problem: A recurrence or a coupled system, as for `rsolve`; a `RecurrenceSequence`; or a definite sum or a
            formula in n. The coefficients are rational in n.
        init: Initial values, as for `rsolve`. Where they are missing, the free constants are general.
        order: The relative error is O(n^-order), up to logarithms.
        digits: Of each constant that no closed form or special function gives. It comes with a certified enclosure.

    Raises:
        InputError: For coefficients such as q^n or n!, and if it depends on a parameter which solution dominates.

    Examples:
        >>> franel = asymptotics("n^2*a(n) = (7n^2 - 7n + 2)*a(n-1) + 8*(n-1)^2*a(n-2)", init=[1, 2], digits=10)
        >>> franel.leading_term(), franel.constants[0].guess
        (0.3675525969*8**n/n, 2*sqrt(3)/(3*pi))
    """
    order, digits = integer_argument(order, "the order", 1), checked_digits(digits)
    require_within("degree", order, "the order of the expansion")
    if init is not None or (formula := as_formula(problem)) is None:
        return _of_sequences(posed_sequences(problem, init), order, digits)
    expr, n, originals = formula
    with suppress(InputError):
        return _of_sequences(posed_formula(expr, n, originals), order, digits)
    name = name_for(expr, n)
    written = formula_of(Quantity(expr, n, {}, {}, ""), order, digits, max(digits, FEWEST_DIGITS))
    return Asymptotics(
        {name: written}, n, order, RecurrenceSequence(name - expr, name), originals, f"{name} = {text(expr)}"
    )


def checked_digits(digits: object) -> int:
    count = integer_argument(digits, "the number of digits", 1)
    require_within("digits", count, "the number of digits")
    return count


def _of_sequences(posed: PosedSequences, order: int, digits: int) -> Asymptotics:
    scalars = [own.terms if isinstance(own, ForcedSequence) else own for own in posed.unknowns.values()]
    terms = (term for sequence in scalars for term in (*sequence.window, *sequence.parameters))
    writer = FormulaWriter(posed.n, digits, {own.name for own in sp.Tuple(posed.n, *terms).free_symbols})
    formulas = {}
    for name, sequence in posed.unknowns.items():
        growth = Analysis(sequence, max(digits, FEWEST_DIGITS)).growth(order)
        is_hypergeometric = not isinstance(sequence, ForcedSequence) and sequence.order == 1  # n! would not explain it
        formulas[name] = writer.formula(growth, order, has_factorials=not is_hypergeometric)
    return Asymptotics(formulas, posed.n, order, posed.sequence, posed.originals, posed.reading)
