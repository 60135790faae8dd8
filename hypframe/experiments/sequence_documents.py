"""The answers of the command for a sum, and for a list of terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hypframe.base.errors import InputError, LimitError, NoClosedFormError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.warning import doubts_collected
from hypframe.experiments.documents import (
    SHOWN_TERMS,
    Answer,
    Question,
    add_closed_form,
    add_leading_terms,
    operator_entries,
)
from hypframe.guessing.guess import caveat, guess
from hypframe.operators.operator import Operator, exact_operator, operator_of

if TYPE_CHECKING:
    from sympy.logic.boolalg import Boolean

    from hypframe.base.types import Expr
    from hypframe.sums.closing.posing import InOneIndex
    from hypframe.sums.closing.special_cases import SumFamily
    from hypframe.sums.infinite.series import SeriesValue

_SHOWN_DIGITS = 30


@exclusive()
def sum_answer(question: Question, with_proof: bool, cases: bool = False, special: bool = False) -> Answer:
    import sympy as sp

    from hypframe.reading.sums import read_sum
    from hypframe.sums.closing.special_cases import SumFamily
    from hypframe.sums.infinite.series import SeriesValue
    from hypframe.sums.proofs import lines_of
    from hypframe.sums.summation import taken
    from hypframe.symbolic.printing import latex, text
    from hypframe.symbolic.prose import as_plain

    posed, steps = taken(given := read_sum(question.text, question.limits), cases)
    definite = [(j, a, b) for j, a, b in given.limits if a is not None and b is not None]
    whole = sp.Sum(given.summand, *definite) if definite else given.summand
    if isinstance(steps, SeriesValue):
        return _infinite_answer(whole, steps, with_proof)
    last, k = steps[-1], steps[-1].limit.symbol
    answer = Answer(reading=text(whole) + f", summed over {k}" * (last.found is None))
    left = latex(whole) if last.found else rf"\sum_{{{latex(k)}}} {latex(whole)}"
    if last.value is not None:
        _add_value(answer, left, SumFamily(posed, cases, taken=steps))
    elif (in_special_functions := _in_special_functions(question, cases, special)) is not None and special:
        answer.lines, answer.latex = [text(in_special_functions)], [f"{left} = {latex(in_special_functions)}"]
        answer.data["sum"] = {"closed_form": text(in_special_functions), "holds_for": None}
    else:
        assert last.found is not None
        section, error = last.found.denial({})
        terms = [text(term) for term in error.sequence.terms(SHOWN_TERMS)]
        answer.is_negative, equation = True, _equation(error.recurrence, "S")
        answer.lines = [
            f"{last.found.posed.preamble}{section.preamble}this sum {section.posed.denial}. Its least recurrence is",
            f"  {equation[0]}",
        ]
        answer.lines.append(f"it begins {', '.join(terms)}")
        answer.latex = [
            rf"S({latex(section.posed.n)}) = {_sum_latex(section.posed)} \text{{ {section.posed.denial}}}",
            equation[1],
        ]
        (recurrence,) = operator_entries([error.recurrence])
        answer.data["sum"] = {"closed_form": None, "message": error.args[0], "recurrence": recurrence, "terms": terms}
        add_leading_terms(whole, answer, answer.data["sum"])
        if in_special_functions is not None:
            answer.lines.append(f"in special functions: {text(in_special_functions)}")
            answer.latex.append(f"{left} = {latex(in_special_functions)}")
            answer.data["sum"]["special"] = text(in_special_functions)
    if with_proof:
        answer.lines = [as_plain(line) for step in steps for line in ("", *lines_of(step, posed))][1:]
        answer.data["explanation"] = "\n".join(answer.lines)
    return answer


def _in_special_functions(question: Question, cases: bool, special: bool) -> Expr | None:
    """For a sum without a closed form. Without `special`, it is what the error of `summation` offers."""
    from hypframe.sums.summation import summation

    try:
        with doubts_collected():  # the first reading has given the warnings
            return summation(question.text, *question.limits, cases=cases, special=special)
    except NoClosedFormError as error:
        found: Expr | None = error.special
        return found


def _infinite_answer(whole: Expr, found: SeriesValue, with_proof: bool) -> Answer:
    """Each special case has its line. Without a closed form, the line has digits where there is no parameter."""
    import sympy as sp

    from hypframe.sums.infinite.explanation import lines_of_series
    from hypframe.symbolic.printing import latex, text
    from hypframe.symbolic.prose import as_plain

    value, answer = found.value, Answer(reading=text(whole))
    parts = found.condition.args if isinstance(found.condition, sp.And) else [found.condition]
    needed = [part for part in parts if part != sp.true]
    where = f"   for {_relation(found.condition)}" * bool(needed)
    in_latex = rf" \qquad ({latex(found.condition)})" * bool(needed)
    diverges = value is not None and value.has(sp.oo, -sp.oo) and not value.has(sp.Sum)
    data = {"closed_form": None if value is None else text(found.as_expr()), "converges": not diverges}
    if value is not None:
        answer.lines = [f"{text(own)}   for {_relation(test)}" for own, test in found.cases]
        answer.lines.append(text(value) + "   (the series diverges)" * diverges + where)
        answer.latex = [f"{latex(whole)} = {latex(sp.Piecewise(*found.cases, (value, True)))}{in_latex}"]
    else:
        digits = sp.N(found.itself, _SHOWN_DIGITS)
        answer.lines = [f"the series converges{where[2:]}, but no closed form is known"]
        answer.latex = [rf"{latex(whole)} \text{{ converges}}{in_latex}"]
        if digits.is_number:
            answer.lines.append(f"it is about {digits}")
            answer.latex, data["approximation"] = [rf"{latex(whole)} \approx {latex(digits)}"], str(digits)
    answer.data["sum"] = data | {"holds_for": None} | ({"conditions": list(map(text, needed))} if needed else {})
    if with_proof:
        answer.lines = [as_plain(line) for line in lines_of_series(found)]
        answer.data["explanation"] = "\n".join(answer.lines)
    return answer


def _relation(test: Boolean) -> str:
    import sympy as sp

    from hypframe.symbolic.printing import text

    if isinstance(test, (sp.And, sp.Or)):
        parts = (f"({_relation(part)})" if isinstance(part, (sp.And, sp.Or)) else _relation(part) for part in test.args)
        return (" and " if isinstance(test, sp.And) else " or ").join(parts)
    if isinstance(test, sp.Rel):
        return f"{text(test.lhs)} {test.rel_op.replace('==', '=')} {text(test.rhs)}"
    return text(test)


def _add_value(answer: Answer, left: str, family: SumFamily) -> None:
    """Each special case has its line, and the general form comes last."""
    import sympy as sp

    from hypframe.forms.cases.splitting import conditions, joined
    from hypframe.forms.cases.wording import condition_latex, condition_text, when
    from hypframe.symbolic.printing import latex, text

    special, needed, found = family.special_cases(), conditions(family), family.steps[-1].found
    value = family.with_cases(special)
    posed = None if found is None else found.posed
    holds = [] if posed is None or posed.meaning.is_number or posed.may_be_empty else [posed.meaning >= 0]
    clauses = [*map(text, holds), *[condition_text(needed)] * bool(needed)]
    cases = joined(special, [])
    answer.lines = [text(own) + when(test, "   otherwise" * (len(cases) > 1)) for own, test in cases if own != sp.nan]
    if not any(test == sp.true for _, test in special):
        answer.lines.append(text(family.form) + f"   for {', and for '.join(clauses)}" * bool(clauses))
    in_latex = [*map(latex, holds), *[condition_latex(needed)] * bool(needed and not special)]
    joint = r",\ "
    answer.latex = [f"{left} = {latex(value)}" + rf" \qquad ({joint.join(in_latex)})" * bool(in_latex)]
    answer.data["sum"] = {
        "closed_form": text(value),
        "holds_for": text(holds[0]) if holds else None,
        **({"conditions": list(map(text, needed))} if needed else {}),
    }


def _sum_latex(posed: InOneIndex) -> str:
    import sympy as sp

    from hypframe.symbolic.printing import latex

    return latex(sp.Sum(posed.summand, (posed.k, posed.low, posed.high)))


def guess_answer(question: Question, spare: int, max_order: int | None, with_closed_form: bool) -> Answer:
    """Each part of it says that it rests on a guess."""
    from hypframe.symbolic.printing import text

    guessed = guess(question.text, question.start, question.difference_field(), spare=spare, max_order=max_order)
    operator, initial = operator_of(*exact_operator(guessed)), guessed.initial_values
    equation, values = _equation(operator, "a"), {f"a({n})": text(value) for n, value in initial.items()}
    answer = Answer(
        [f"{caveat(guessed)}:", f"  {equation[0]}", *(f"  {term} = {value}" for term, value in values.items())],
        [rf"{equation[1]} \qquad \text{{({caveat(guessed)})}}"],
    )
    (entry,) = operator_entries([operator])
    answer.data["guess"] = entry | {
        "recurrence": equation[0],
        "initial_values": values,
        "proved": False,
        "confirmed": guessed.confirmed,
        "exceptions": guessed.exceptions,
    }
    if with_closed_form:
        solved = Answer()
        try:
            add_closed_form((operator, None, initial), solved, True)
        except (UndecidedError, LimitError, InputError) as error:  # the guess is worth having all the same
            solved.lines, solved.latex = [f"its closed form is not known: {error}"], []
        answer.lines += ["if the guess is right:", *(f"  {line}" for line in solved.lines)]
        answer.latex += [rf"\text{{if the guess is right: }} {line}" for line in solved.latex]
        answer.data["guess"]["if_right"], answer.is_negative = solved.data, solved.is_negative
    return answer


def _equation(operator: Operator, name: str) -> tuple[str, str]:
    """As text and in LaTeX, from the highest shift down."""
    import sympy as sp

    from hypframe.symbolic.printing import latex, ordered_sum, text
    from hypframe.symbolic.values import index_symbol, sequence_expr

    _, ring, coefficients = exact_operator(operator)
    n, sequence = index_symbol(ring), sp.Function(name)
    terms = [sequence_expr(c, ring, n, sequence(n + i)) for i, c in reversed(list(enumerate(coefficients)))]
    return f"{ordered_sum(terms, text)} = 0", f"{ordered_sum(terms, latex)} = 0"
