"""Answers as the command gives them: text, LaTeX, or a versioned JSON document that reads back."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from hypframe.base.errors import InputError, LimitError, NoClosedFormError, UndecidedError, is_beyond_the_fields
from hypframe.base.names import INDEX
from hypframe.base.types import EquationsLike, ExtensionLike, InitialValuesLike
from hypframe.core.field import DifferenceField
from hypframe.core.progress import Progress
from hypframe.fields import MultibasicField, ShiftField
from hypframe.operators.factors.factoring import factor, right_factors
from hypframe.operators.operator import Operator, as_operator
from hypframe.operators.system import System
from hypframe.reading.equations import Recurrence, read_recurrence
from hypframe.reading.matrices import is_matrix_text
from hypframe.reading.statements import Reading
from hypframe.recurrences.rsolve import solve_recurrence
from hypframe.solving.problems import ProblemLike, as_problem, reading_of
from hypframe.solving.results import Solution, factor_and_vector
from hypframe.solving.solutions import solutions_of

if TYPE_CHECKING:
    from hypframe.growth.posing import SequenceLike
    from hypframe.recurrences.results.solution import RecurrenceSolution

FORMAT = {"format": "hypframe", "version": 1}
SHOWN_TERMS = 8
_LEADING_DIGITS = 10
_ALWAYS_WRITTEN = ("text", "init", "shift", "bases")


@dataclass(frozen=True)
class Question:
    """A problem in text, with the options that are part of it."""

    text: str
    init: str | None = None
    shift: str | None = None
    bases: dict[str, str] = field(default_factory=dict)
    unknown: str | None = None
    limits: tuple[str, ...] = ()
    start: int = 0
    series: str | None = None
    of: str | None = None
    denominators: str | None = None  # of a continued fraction, whose numerators are the text
    whole: str | None = None

    @staticmethod
    def from_text(text: str) -> Question:
        """The text itself, or the problem of a document that the command wrote."""
        if not text.lstrip().startswith("{") or not text.lstrip()[1:].lstrip().startswith('"'):
            return Question(text)
        try:
            document = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not valid JSON: {error}") from None
        if (
            document.get("format", FORMAT["format"]) != FORMAT["format"]
            or document.get("version", 1) != FORMAT["version"]
        ):
            shown = f"{document.get('format')!r}, version {document.get('version')!r}"
            raise InputError(f"this hypframe reads the format 'hypframe', version 1, and not {shown}")
        problem = document.get("problem", document)
        if not isinstance(problem, dict) or not isinstance(problem.get("text"), str):
            raise InputError('a JSON problem needs its "text"')
        init, shift, bases = problem.get("init"), problem.get("shift"), problem.get("bases") or {}
        if not (
            isinstance(bases, dict) and all(isinstance(v, str) for v in (init or "", shift or "", *bases.values()))
        ):
            raise InputError('in a JSON problem, "init" and "shift" are text, and "bases" maps names to text')
        if not isinstance(unknown := problem.get("unknown"), str | None):
            raise InputError('in a JSON problem, "unknown" is text')
        limits, start = problem.get("limits", []), problem.get("start", 0)
        if not (isinstance(limits, list) and all(isinstance(limit, str) for limit in limits) and type(start) is int):
            raise InputError('in a JSON problem, "limits" is a list of texts, and "start" is an integer')
        if not isinstance(series := problem.get("series"), str | None):
            raise InputError('in a JSON problem, "series" is text such as "eps,3"')
        others = [problem.get(name) for name in ("of", "denominators", "whole")]
        if not all(isinstance(value, str | None) for value in others):
            raise InputError('in a JSON problem, "of", "denominators" and "whole" are text')
        return Question(problem["text"], init, shift, bases, unknown, tuple(limits), start, series, *others)

    def difference_field(self) -> DifferenceField | None:
        if self.bases:
            return MultibasicField(self.bases, self.shift)
        return ShiftField(self.shift) if self.shift else None

    def problem(self) -> Any:
        """A `System` or an `Operator`; equations stay text."""
        if is_matrix_text(self.text):
            if self.init is not None or self.unknown is not None:
                raise InputError("initial values and unknowns go with equations, not with a matrix")
            return as_problem(self.text, self.difference_field())
        if self.difference_field() is not None:
            raise InputError("equations choose their own field; a shift variable or bases go with a matrix")
        return self.text


@dataclass
class Answer:
    """The same content in each output format. `is_negative` says that no closed form exists."""

    lines: list[str] = field(default_factory=list)
    latex: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    is_negative: bool = False
    reading: object = ""

    def document(self, question: Question | None = None) -> dict[str, object]:
        if question is None:
            return {**FORMAT, **self.data}
        problem = {name: value for name, value in asdict(question).items() if value or name in _ALWAYS_WRITTEN}
        return {**FORMAT, "problem": problem, **self.data, **({"reading": str(self.reading)} if self.reading else {})}


def solve(
    problem: ProblemLike,
    init: str | None = None,
    *,
    unknown: str | None = None,
    only_hypergeometric: bool = False,
    exponential: bool = False,
    cases: bool = False,
    special: bool = False,
    extension: ExtensionLike = True,
    **parts: Any,
) -> Answer:
    """The hypergeometric solutions of a homogeneous problem, and the closed form of a recurrence."""
    answer = Answer()
    unknowns = None if unknown is None else unknown.split(",")
    try:
        given = as_problem(problem) if init is None and unknown is None else read_recurrence(problem, unknowns, init)
    except InputError as refusal:
        if only_hypergeometric or not isinstance(problem, str) or is_matrix_text(problem):
            raise
        if not (is_beyond_the_fields(refusal) or _has_definitions(problem, unknowns, init)):
            raise
        answer.reading = Reading(problem, unknowns, init)
        add_closed_form(
            (problem, unknowns, init), answer, True, exponential=exponential, cases=cases, special=special, **parts
        )
        return answer
    answer.reading = reading_of(given)
    is_particular = isinstance(given, Recurrence) and bool(given.forcing or given.initial)
    if only_hypergeometric or not is_particular:
        solutions = solutions_of(given, extension=extension, **parts)
        count = f"{len(solutions) or 'no'} hypergeometric solution{'s' * (len(solutions) != 1)}"
        answer.lines.append(count + " over the given constants" * (extension is not True) + ":" * bool(solutions))
        answer.latex += [] if solutions else [r"\text{no hypergeometric solutions}"]
        answer.data |= {
            "solutions": [_solution(s, answer) for s in solutions],
            "statistics": asdict(solutions.statistics),
        }
    has_index = isinstance(given, Recurrence) and INDEX in given.ring.symbols
    if has_index and not only_hypergeometric and (is_particular or extension is True):
        try:
            arguments = problem, unknowns, init
            add_closed_form(
                arguments, answer, is_particular, exponential=exponential, cases=cases, special=special, **parts
            )
        except UndecidedError as error:
            if is_particular:
                raise
            # The hypergeometric solutions stand.
            answer.lines.append(f"general solution: {error}")
            answer.data["undecided"] = str(error)
    return answer


def _has_definitions(problem: str, unknowns: list[str] | None, init: str | None) -> bool:
    from hypframe.recurrences.rewriting.posed import posed_with_definitions

    try:
        return posed_with_definitions(Reading(problem, unknowns, init)) is not None
    except InputError:
        return False


def _solution(solution: Solution, answer: Answer) -> dict[str, object]:
    from hypframe.symbolic.printing import latex, latex_product, text

    vector = [text(entry) for entry in solution.vector]
    try:
        form = solution.as_expr()
    except UndecidedError:  # the field has no closed forms
        answer.lines.append(f"  {text(solution)}")
        answer.latex.append(solution._repr_latex_().strip("$"))
        return {"ratio": text(solution.ratio), "vector": vector, "closed_form": None}
    shown = [text(entry) for entry in form] if isinstance(form, Iterable) else text(form)
    since = f"for {solution.index} >= {solution.start}"
    if form.is_Matrix:
        factor, column = factor_and_vector(solution)
        in_front = "" if factor == 1 else f"({text(factor)}) * " if factor.is_Add else f"{text(factor)} * "
        answer.lines += [
            f"  hyp({text(solution.ratio)}) * [{', '.join(vector)}]",
            f"    = {in_front}[{', '.join(map(text, column))}]   {since}",
        ]
        answer.latex.append(latex_product(factor, column))
    else:
        answer.lines.append(f"  {shown}   {since}")
        answer.latex.append(latex(form))
    return {
        "ratio": text(solution.ratio),
        "vector": vector,
        "closed_form": shown,
        "index": str(solution.index),
        "start": solution.start,
    }


def add_closed_form(
    arguments: tuple[Any, EquationsLike | None, InitialValuesLike | None],
    answer: Answer,
    is_particular: bool,
    *,
    exponential: bool = False,
    cases: bool = False,
    special: bool = False,
    **parts: Any,
) -> None:
    from hypframe.recurrences.closing.no_closed_form import TERMS_HINT
    from hypframe.symbolic.printing import text

    try:
        found = solve_recurrence(*arguments, exponential=exponential, cases=cases, special=special, **parts)
    except UndecidedError as error:
        raise UndecidedError(str(error).removesuffix(TERMS_HINT)) from None
    except NoClosedFormError as error:
        answer.is_negative = is_particular
        message = error.args[0].removesuffix(TERMS_HINT)
        answer.lines += [message, *(f"  {text(member)}" for member in error.basis)]
        answer.latex.append(r"\text{no closed form}")
        basis = [[text(e) for e in member] if member.is_Matrix else text(member) for member in error.basis]
        remaining = error.remaining.matrix.tolist() if isinstance(error.remaining, System) else error.remaining
        proof: dict[str, object] = {
            "message": message,
            "basis": basis,
            "remaining": None if remaining is None else text(remaining),
        }
        if (particular := error.particular) is not None:
            proof["particular"] = [text(e) for e in particular] if particular.is_Matrix else text(particular)
        if message != error.args[0]:
            proof["terms"] = terms = [text(term) for term in error.sequence.terms(SHOWN_TERMS)]
            answer.lines.append(f"it begins {', '.join(terms)}")
            add_leading_terms(error.sequence, answer, proof)
        if error.special is not None:
            add_solution(error.special, own := Answer(), True)
            answer.lines += ["in special functions:", *(f"  {line}" for line in own.lines)]
            answer.latex += own.latex
            proof["special"] = own.data["closed_form"]
        answer.data |= {"closed_form": None, "no_closed_form": proof}
        return
    add_solution(found, answer, is_particular)


def add_leading_terms(problem: SequenceLike, answer: Answer, data: dict[str, object]) -> None:
    """Beside a proof that there is no closed form. That stands also where the growth is not known."""
    from hypframe.growth.asymptotics import asymptotics
    from hypframe.growth.results.expansion import by_unknown, leading_lines
    from hypframe.symbolic.printing import text

    with suppress(InputError, UndecidedError, LimitError):
        found = asymptotics(problem, order=1, digits=_LEADING_DIGITS)
        if all(constant.is_exact or constant.radius is not None for constant in found.constants):
            lines, latex = leading_lines(found)
            answer.lines += lines
            answer.latex += latex
            data["leading_terms"] = {str(term): text(own) for term, own in by_unknown(found, is_short=True).items()}
            data["certified"] = found.is_certified


def add_solution(found: RecurrenceSolution, answer: Answer, is_particular: bool) -> None:
    from hypframe.symbolic.printing import text

    lines = text(found).split("\n")
    answer.lines += lines if is_particular else ["general solution:", *(f"  {line}" for line in lines)]
    answer.latex.append(found._repr_latex_().strip("$"))
    answer.data["closed_form"] = {
        "forms": {str(term): text(form) for term, form in found.closed_forms.items()},
        "start": found.start if isinstance(found.start, int) else text(found.start),
        **({} if ">=" in found.holds_for else {"holds_for": found.holds_for}),
        "exceptions": {str(term): text(value) for term, value in found.exceptions.items()},
        "constants": [str(constant) for constant in found.constants],
        **({"conditions": list(map(text, found.conditions))} if found.conditions else {}),
    }


def factorise(
    question: Question, order: int | None, extension: ExtensionLike, progress: Callable[[Progress], None]
) -> Answer:
    """A factorisation into irreducibles, or with `order`, all right factors of that order."""
    from hypframe.symbolic.printing import text

    own_field = question.difference_field()
    operator = as_operator(question.text) if own_field is None else Operator(question.text, own_field)
    if order is None:
        factors = factor(operator, extension, progress=progress)
        lines = (
            [f"irreducible: {operator}"]
            if len(factors) == 1 and operator.order
            else [" * ".join(f"({f})" for f in factors)]
        )
        product = " ".join(rf"\left({f._repr_latex_().strip('$')}\right)" for f in factors)
        return Answer(lines, [product], {"factors": operator_entries(factors)}, reading=reading_of(operator))
    found = right_factors(operator, order, extension, progress=progress)
    families = [
        {
            name: [text(value) for value in getattr(family, name)]
            for name in ("coefficients", "parameters", "conditions")
        }
        for family in found.families
    ]
    lines = [text(item) for item in (*found.isolated, *found.families)] or [f"no right factors of order {order}"]
    shown = [found._repr_latex_().strip("$")]
    data = {"order": order, "right_factors": operator_entries(found.isolated), "families": families}
    return Answer(lines, shown, data, reading=reading_of(operator))


def operator_entries(operators: Sequence[Operator]) -> list[dict[str, object]]:
    from hypframe.symbolic.printing import text

    return [
        {"text": repr(operator), "coefficients": [text(a) for a in operator.coefficients]} for operator in operators
    ]
