"""The answer of the command for a series in a parameter."""

from __future__ import annotations

import re

from hypframe.base.errors import InputError, NoClosedFormError
from hypframe.experiments.documents import Answer, Question, add_solution


def series_answer(question: Question, exponential: bool) -> Answer:
    """If an order has no closed form, the answer has the orders below it."""
    from hypframe.recurrences.series.solution import SERIES_HINT, solve_in_series
    from hypframe.symbolic.printing import text

    if not (match := re.fullmatch(r"\s*([^\s,=]+)\s*[,=]\s*([-+]?\d{1,9})\s*", question.series or "")):
        raise InputError(f"--series takes a parameter and an order, such as eps,3, not {question.series!r}")
    if not isinstance(question.problem(), str):
        raise InputError("--series goes with equations, not with a matrix")
    answer, unknowns = Answer(), None if question.unknown is None else question.unknown.split(",")
    try:
        found = solve_in_series(question.text, unknowns, question.init, (match[1], int(match[2])), exponential)
    except NoClosedFormError as error:
        found, message = error.series, str(error).removesuffix(SERIES_HINT)
        answer = Answer([message], [r"\text{no closed form beyond}"], is_negative=True)
        answer.data["no_closed_form"] = {"message": message, "order": error.order}
    add_solution(found, answer, is_particular=True)
    answer.reading = found.reading
    answer.data["coefficients"] = {
        str(term): {str(power): text(c) for power, c in own.items()} for term, own in found.coefficients.items()
    }
    return answer
