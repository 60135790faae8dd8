"""The answers of the command for asymptotic expansions, limits, continued fractions and formal solutions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hypframe.base.errors import HypframeError, InputError
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr
from hypframe.experiments.documents import Answer, Question
from hypframe.solving.formal import formal_solutions
from hypframe.solving.problems import as_problem, reading_of

if TYPE_CHECKING:
    from hypframe.growth.posing import SequenceLike
    from hypframe.growth.results.constants import AsymptoticConstant


@exclusive()
def asymptotics_answer(question: Question, order: int, digits: int, plot: str | None) -> Answer:
    from hypframe.growth.asymptotics import asymptotics
    from hypframe.growth.results.expansion import by_unknown
    from hypframe.symbolic.printing import text

    found = asymptotics(_sequence(question), order=order, digits=digits)
    if plot is not None:
        try:
            found.plot(path=plot)
        except OSError as error:
            raise HypframeError(f"cannot write {plot}: {error.strerror}") from None
    data = {
        "expansions": {str(term): text(value) for term, value in by_unknown(found, is_short=False).items()},
        "leading_terms": {str(term): text(value) for term, value in by_unknown(found, is_short=True).items()},
        "order": found.order,
        "certified": found.is_certified,
        "constants": list(map(_constant, found.constants)),
        "unproved_zeros": [{"term": text(term), "below": str(bound.n(1))} for term, bound in found.unproved_zeros],
    }
    lines, latex = repr(found).split("\n"), [found._repr_latex_().strip("$")]
    return Answer(lines, latex, {"asymptotics": data}, reading=found.reading)


def _constant(constant: AsymptoticConstant) -> dict[str, object]:
    from hypframe.symbolic.printing import text

    values = {"center": constant.center, "radius": constant.radius, "guess": constant.guess}
    return {
        "value": text(constant.value),
        "term": text(constant.term),
        "exact": constant.is_exact,
        "phase": constant.is_phase,
        **{name: None if value is None else text(value) for name, value in values.items()},
    }


def _sequence(question: Question) -> SequenceLike:
    """A formula stays text."""
    from hypframe.recurrences.results.sequence import RecurrenceSequence

    if question.init is None and question.unknown is None:
        return question.text
    return RecurrenceSequence(question.text, question.unknown.split(",") if question.unknown else None, question.init)


@exclusive()
def limit_answer(question: Question, digits: int) -> Answer:
    """That of a continued fraction, if the question has denominators."""
    from hypframe.growth.continued_fractions import ContinuedFraction
    from hypframe.growth.limits import limit_of_quantity
    from hypframe.growth.quantities import posed_quantity
    from hypframe.sums.infinite.limits.convergence import NoLimitError

    problem = _sequence(question)
    if question.denominators is not None:
        problem = ContinuedFraction(
            _coefficients(question.text), _coefficients(question.denominators), question.whole or 0
        )
    quantity = posed_quantity(problem, None, question.of)
    try:
        answer = _limit(limit_of_quantity(quantity, digits))
    except NoLimitError as error:
        answer = Answer([str(error)], [r"\text{no limit}"], {"limit": None, "message": str(error)}, is_negative=True)
    answer.reading = quantity.reading
    return answer


def _coefficients(text: str) -> list[str]:
    """The values between semicolons. A line break could part two values or lie inside one, so it does neither."""
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    values = [value.strip() for value in "\n".join(filter(None, lines)).rstrip(";").split(";")]
    if broken := [value for value in values if "\n" in value]:
        first, second, *_ = broken[0].splitlines()
        raise InputError(
            f"put a semicolon between {first} and {second}, or write them on one line if they are one value"
        )
    return values


def _limit(value: Expr) -> Answer:
    import sympy as sp

    from hypframe.symbolic.printing import latex, text

    return Answer([text(value)], [latex(value)], {"limit": text(value), "exact": not value.has(sp.Float)})


@exclusive()
def formal_answer(question: Question, order: int) -> Answer:
    import sympy as sp

    from hypframe.symbolic.printing import text

    if question.init is not None:
        raise InputError("formal solutions take no initial values; for one sequence, use asymptotics")
    problem = question.problem()
    basis = formal_solutions(problem, order)
    forms = [solution.as_expr() for solution in basis]
    listed = [list(map(text, form)) if isinstance(form, sp.MatrixBase) else text(form) for form in forms]
    lines = [line for solution in basis for line in text(solution).split("\n")]
    latex = [solution._repr_latex_().strip("$") for solution in basis]
    return Answer(lines, latex, {"order": order, "formal_solutions": listed}, reading=reading_of(as_problem(problem)))
