"""The answer of the command `special-values`."""

from __future__ import annotations

from collections.abc import Iterable

from hypframe.base.errors import InputError
from hypframe.base.types import Expr, MatrixBase
from hypframe.experiments.documents import Answer, Question
from hypframe.solving.parameter_values.results import SpecialValues, summary_of
from hypframe.solving.parameter_values.search import special_values
from hypframe.solving.parameter_values.summary import headline, remarks_text
from hypframe.solving.results import Solutions


def values_answer(question: Question, parameter: str, degree: int, is_full: bool, with_data: bool) -> Answer:
    """Long solutions take time to write, so that is done only on request."""
    from hypframe.symbolic.printing import text

    if question.init is not None or question.unknown is not None:
        raise InputError("special values are those of homogeneous equations, without initial values or given sequences")
    found = special_values(question.problem(), parameter, degree)
    lines = _full_lines(found) if is_full else [text(found)]
    data = {"special_values": _entries(found)} if with_data else {}
    return Answer(lines, [found._repr_latex_().strip("$")], data, reading=found.generic.reading)


def _full_lines(found: SpecialValues) -> list[str]:
    from hypframe.symbolic.printing import text

    lines = [headline(summary_of(found))]
    for value, solutions in found.items():
        lines += [f"{found.parameter} = {text(value)}:", *(f"  {text(solution)}" for solution in solutions)]
    lines += map(text, remarks_text(summary_of(found)))
    for value, basis in found.terminating.items():
        lines += [f"  {found.parameter} = {text(value)}: {text(terms)}" for terms in basis]
    return lines


def _entries(found: SpecialValues) -> dict[str, object]:
    from hypframe.symbolic.printing import text

    def basis(solutions: Solutions) -> list[dict[str, object]]:
        return [{"ratio": text(own.ratio), "vector": [text(entry) for entry in own.vector]} for own in solutions]

    def term(value: Expr | MatrixBase) -> str | list[str]:
        return [text(entry) for entry in value] if isinstance(value, Iterable) else text(value)

    return {
        "parameter": text(found.parameter),
        "degree": found.degree,
        "values": [{"value": text(value), "solutions": basis(solutions)} for value, solutions in found.items()],
        "generic": basis(found.generic),
        "undefined": [text(value) for value in found.undefined],
        "terminating": [
            {"value": text(value), "sequences": [list(map(term, terms)) for terms in sequences]}
            for value, sequences in found.terminating.items()
        ],
    }
