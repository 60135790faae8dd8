"""A recurrence as a family in its parameters, and its solution with the special cases."""

from __future__ import annotations

import copy
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import GenericFormWarning, HypframeError, InitialValueError, InputError
from hypframe.base.locking import exclusive
from hypframe.base.names import fresh_name
from hypframe.base.types import EquationsLike, InitialValuesLike
from hypframe.base.warning import warn
from hypframe.forms.cases.divisors import divisors
from hypframe.forms.cases.family import Bare, Case, Family, Ingredients, Locus, Values
from hypframe.forms.cases.single_points import with_shared_terms_first
from hypframe.forms.cases.splitting import Splitting, conditions
from hypframe.forms.cases.substitution import at_values
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.regions.region import Region
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.initial_values import InitialValue
from hypframe.reading.statements import Reading
from hypframe.reading.text.ranges import Range
from hypframe.recurrences.closing.closed_recurrence import ClosedRecurrence
from hypframe.recurrences.closing.stages import closed
from hypframe.recurrences.rewriting.posed import Equation, Posed, linear_parts, posed_of, terms_in
from hypframe.recurrences.rewriting.products import first_order_terms, has_the_order_one
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import Prepared, prepared, rewritten
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.special.terms import may_degenerate
from hypframe.symbolic.functions import ParametricRoot, Product, Sum
from hypframe.symbolic.unrolled import Unrolled


@exclusive()
def solve_by_cases(
    equations: Operator | System | EquationsLike,
    unknowns: EquationsLike | None,
    init: InitialValuesLike | None,
    closes_gaps: bool,
    exponential: bool,
    is_complete: bool,
) -> ClosedRecurrence:
    """Unless it is to be complete, it has only the cases without which a form could give a wrong number."""
    problem = _Solved(prepared(equations, unknowns, init), closes_gaps, exponential)
    solved = problem.solved
    if is_complete and any(may_degenerate(form, solved.n) for form in solved.forms):
        warn(GenericFormWarning("the cases in which special functions have poles or become dependent are not listed"))
        is_complete = False
    splitting = Splitting(is_complete)
    families = [_Unknown(problem, j) for j in range(len(solved.forms))]
    solved.cases = [with_shared_terms_first(family, splitting.cases(family)) for family in families]
    solved.find_conditions = lambda: list(dict.fromkeys(test for family in families for test in conditions(family)))
    splitting.report(solved.view.originals, solved.test_in_index)
    return solved


def stored_conditions(solved: ClosedRecurrence) -> list[Boolean]:
    """For a solution that was stored without its conditions. They are those under which its forms have no pole."""
    domain = Region(frozenset({solved.n}), (solved.n - solved.start,))
    return list(dict.fromkeys(test for form in solved.forms for test in conditions(Bare(form, domain))))


class _Solved:
    """One problem and its solution. The unknowns of a system share it, and so its special problems."""

    def __init__(self, problem: Prepared, closes_gaps: bool, exponential: bool) -> None:
        self._problem, self.closes_gaps, self._exponential = problem, closes_gaps, exponential
        self.solved = closed(problem, closes_gaps, exponential)
        self._special: dict[frozenset[tuple[sp.Symbol, sp.Expr]], _Solved | None] = {}

    @cached_property
    def posed(self) -> Posed:
        if self._problem.posed is not None:
            return self._problem.posed
        posed = posed_of(self._reading)
        posed.settle_ranges()
        return posed

    @property
    def _reading(self) -> Reading:
        reading = self.solved.view.terms.reading
        assert isinstance(reading, Reading)
        return reading

    @property
    def has_initial_values(self) -> bool:
        return bool(self._reading.fixed) and not self.solved.conditions

    @cached_property
    def unbounded(self) -> ClosedRecurrence:
        """The solution before the boundary values are met. It is general wherever those determine one."""
        if not self.solved.conditions:
            return self.solved
        return self._rewritten(replace(self.posed, conditions=[])).solved

    def _rewritten(self, posed: Posed) -> _Solved:
        problem = rewritten(posed, self._reading, self.solved.view.originals)
        special = _Solved(problem, self.closes_gaps, self._exponential)
        # A general solution may begin later, and then its first terms are listed.
        view = special.solved.view
        view.first = min(view.first, max(view.terms.floor, self.solved.view.first))
        return special

    def at(self, values: Values) -> _Solved | None:
        if (key := frozenset(values.items())) not in self._special:
            try:
                posed = _with_values(self.posed, values)
                special = None if posed is None else self._rewritten(self._past_powers_of_zero(posed, values))
            except InitialValueError:
                special = None
            self._special[key] = special
        return self._special[key]

    def _past_powers_of_zero(self, posed: Posed, values: Values) -> Posed:
        """0^n is 0 from some n on. The terms up to there become initial values."""
        n, view = posed.n, self.solved.view
        powers = [power for power in _statement(posed).atoms(sp.Pow) if power.base == 0]
        slopes = [power.exp.diff(n) for power in powers]
        are_rising = all(slope.is_Rational and slope > 0 for slope in slopes)
        if not are_rising or sp.Tuple(*powers).free_symbols != {n} or view.terms.symbols:
            return posed
        ends = (sp.floor(-power.exp.subs(n, 0) / slope) + 1 for power, slope in zip(powers, slopes, strict=True))
        begin, zeros = int(max(ends)), dict.fromkeys(powers, sp.S.Zero)
        known = {(given.unknown, given.position) for given in posed.initial}
        for equation in posed.equations:
            for j, steps in map(posed.place, equation.terms):
                for position in range((equation.holds.low or 0) + steps, begin + steps):
                    if (j, position) not in known and j < view.terms.count:
                        known.add((j, position))
                        posed.initial.append(InitialValue(j, position, view.terms.value(j, position).subs(values)))
            equation.holds = Range(low=max(begin, equation.holds.low or 0))
            equation.terms = {term: c for term, given in equation.terms.items() if (c := given.xreplace(zeros)) != 0}
            equation.rest = equation.rest.xreplace(zeros)
        return posed

    @cached_property
    def direct(self) -> list[Case]:
        """The solution of a single equation, with no division but by its leading coefficient."""
        posed, view = self.posed, self.solved.view
        if len(posed.equations) > 1:
            return []
        if posed.conditions:
            return _from_its_end(posed)
        with suppress(HypframeError):
            if has_the_order_one(posed):
                terms = first_order_terms(posed)
                return closed(Prepared(Indexing(terms, view.originals, terms.floor)), False, False).branches(False)[0]
        return (
            [(_unrolled(posed, view), sp.true)] if isinstance(view.terms, Sequences) and view.terms.count == 1 else []
        )

    @cached_property
    def ingredients(self) -> Ingredients:
        """The factors with parameters in each step that leads up to the index."""
        posed, step = self.posed, sp.Dummy("step")
        top = max(posed.place(term)[1] for equation in posed.equations for term in equation.terms)
        first = max(equation.holds.low or 0 for equation in posed.equations)
        parts = [part for e in posed.equations for part in (*e.terms.values(), *sp.Add.make_args(e.rest))]
        # Where the leading coefficient vanishes at all n, the order drops, and initial values are too many.
        # With boundary values, no step divides by it: they may be taken backwards.
        leading = sp.S.Zero if posed.conditions else _leading_coefficient(posed)
        if leading != 0 and (self.has_initial_values or leading.has(posed.n)):
            parts.append(1 / leading)
        factors = [f for part in parts for f in sp.Mul.make_args(_factored(part)) if f.free_symbols - {posed.n}]
        spans = [(step, sp.Integer(first), posed.n - top)]
        given: Ingredients = [(value, []) for _, _, value in posed.initial if value.free_symbols]
        return [*((factor.xreplace({posed.n: step}), spans) for factor in dict.fromkeys(factors)), *given]

    @cached_property
    def first_terms(self) -> sp.MatrixBase:
        """A column for each free constant. The solution is general wherever the columns are independent."""
        solved = self.unbounded
        constants = [c for c in solved.view.terms.symbols if sp.Tuple(*solved.forms).has(c)]
        indices = range(solved.start, solved.start + len(constants) + len(self.posed.initial))
        terms = [form.subs(solved.n, n).doit() for n in indices for form in solved.forms] if constants else []
        return sp.Matrix([[term.diff(constant) for constant in constants] for term in terms])

    @cached_property
    def casoratian(self) -> sp.Expr:
        """A maximal minor of `first_terms` that is not zero. For numbered roots, their discriminant."""
        if roots := sp.Tuple(*self.unbounded.forms).atoms(ParametricRoot):
            return sp.Mul(*{sp.discriminant(sp.Poly(root.args[0], sp.Dummy())) for root in roots})
        choices = combinations(self.first_terms.tolist(), self.first_terms.cols)
        minors = (sp.together(sp.expand(sp.Matrix(rows).det(method="berkowitz"))) for rows in choices)
        return next((minor for minor in minors if not decide_zero(minor)), sp.S.One)


def _unrolled(posed: Posed, view: Indexing) -> sp.Expr:
    assert isinstance(view.terms, Sequences)
    (equation,), n = posed.equations, posed.n
    coefficients = {posed.place(term)[1]: coefficient for term, coefficient in equation.terms.items()}
    top, order = max(coefficients), max(coefficients) - min(coefficients)
    taken = {symbol.name for symbol in _statement(posed).free_symbols}
    k, *earlier = (sp.Symbol(fresh_name(name, taken)) for name in ["k", *(f"a{j}" for j in range(order))])
    ratios = (sp.factor(-coefficients.get(top - order + j, 0) / coefficients[top]) for j in range(order))
    following = sp.Add(*map(sp.Mul, ratios, earlier), -equation.rest / coefficients[top]).subs(n, k - top)
    given = (position + 1 for _, position, _ in posed.initial)
    end = max(view.first + order, view.terms.regular + order, (equation.holds.low or 0) + top, *given)
    values = sp.Tuple(*(view.terms.value(0, position) for position in range(view.first, end)))
    return Unrolled(sp.Lambda((k, *earlier), following), values, view.first, n)


def _from_its_end(posed: Posed) -> list[Case]:
    """For the order 1 and one given term a(N): the steps from N back to n. SymPy's reversed ranges serve past N."""
    (equation,), n, (condition, *others) = posed.equations, posed.n, posed.conditions
    coefficients = {posed.place(term)[1]: coefficient for term, coefficient in equation.terms.items()}
    low, given = min(coefficients), terms_in(condition, posed.names)
    if others or posed.initial or len(given) > 1 or coefficients.keys() != {low, low + 1}:
        return []
    (term,), taken = given, {symbol.name for symbol in _statement(posed).free_symbols}
    (end,), (j, k) = term.args, (sp.Symbol(fresh_name(name, taken)) for name in "jk")
    parts = linear_parts(condition, posed.names)
    ratio = sp.factor(-coefficients[low + 1] / coefficients[low]).subs(n, j - low)
    rest = (-equation.rest / coefficients[low]).subs(n, k - low)
    value = -parts.get(sp.S.One, 0) / parts[term] * Product(ratio, (j, n, end - 1))
    return [(value + (Sum(rest * Product(ratio, (j, n, k - 1)), (k, n, end - 1)) if rest != 0 else 0), sp.true)]


def _factored(expr: sp.Expr) -> sp.Expr:
    """So that each factor of the denominator shows."""
    if not any(power.exp.is_negative for power in expr.atoms(sp.Pow)):
        return expr
    if not expr.has(sp.I):
        return sp.factor(expr)
    above, below = sp.together(expr).as_numer_denom()  # SymPy factors slowly over the Gaussian numbers
    return above / sp.factor(below)


def _leading_coefficient(posed: Posed) -> sp.Expr:
    """The determinant of the coefficients of the highest shift in each equation."""
    matrix = sp.zeros(len(posed.equations), len(posed.names))
    for row, equation in enumerate(posed.equations):
        places = {posed.place(term): coefficient for term, coefficient in equation.terms.items()}
        top = max(steps for _, steps in places)
        for column in range(len(posed.names)):
            matrix[row, column] = places.get((column, top), sp.S.Zero)
    return sp.factor(matrix.det()) if matrix.rows == matrix.cols else sp.S.Zero


def _with_values(posed: Posed, values: Values) -> Posed | None:
    """None if something in it is then undefined, or an equation is lost."""

    def special(expr: sp.Expr) -> sp.Expr:
        value = at_values(expr, values)
        return sp.factor(value) if value.is_rational_function() else value

    own = copy.deepcopy(posed)
    own.initial = [given._replace(value=special(given.value)) for given in own.initial]
    own.conditions = list(map(special, own.conditions))
    own.equations = [
        Equation({term: c for term, given in e.terms.items() if (c := special(given)) != 0}, special(e.rest), e.holds)
        for e in own.equations
    ]
    is_lost = not all(equation.terms for equation in own.equations)
    return None if is_lost or _statement(own).has(sp.nan, sp.zoo) else own


def _statement(posed: Posed) -> sp.Basic:
    sides = (part for equation in posed.equations for part in (*equation.terms.values(), equation.rest))
    return sp.Tuple(*sides, *(given.value for given in posed.initial), *posed.conditions)


@dataclass
class _Unknown(Family):
    """One of the sequences. With free constants, all have the same cases, so that those mean the same in each."""

    problem: _Solved
    j: int

    def __post_init__(self) -> None:
        solved = self.problem.solved
        self.domain = Region(frozenset({solved.n}), (solved.n - solved.view.first,))
        self.originals, self.has_a_start = solved.view.originals, self.problem.has_initial_values
        given = (term for test in solved.conditions for term in terms_in(test, self.problem.posed.names))
        self.ends = frozenset(sp.Tuple(*given).free_symbols)

    @cached_property
    def form(self) -> sp.Expr:  # type: ignore[override]
        return sp.Piecewise(*self.problem.solved.branches(self.problem.closes_gaps)[self.j])

    @cached_property
    def parameters(self) -> set[sp.Symbol]:
        solved = self.problem.solved
        return sp.Tuple(*solved.forms).free_symbols - {solved.n, *solved.view.terms.symbols, *self.ends}

    @cached_property
    def watched(self) -> sp.Expr:
        solved = self.problem.unbounded
        if not solved.view.terms.symbols:
            return self.form
        every = sp.Add(*(sp.Dummy() * form for form in solved.forms))
        plain = every.xreplace(dict.fromkeys(every.atoms(sp.Dummy) & every.free_symbols, sp.pi))
        return sp.Piecewise((plain, solved.n >= solved.start), (0, True))

    def ingredients(self) -> Ingredients:
        return self.problem.ingredients

    def statement(self) -> sp.Basic:
        return _statement(self.problem.posed)

    def degenerations(self) -> list[sp.Expr]:
        if not self.problem.unbounded.view.terms.symbols:
            return []
        # Boundary values bring divisors of their own. Those that hold an end vanish where no solution is determined.
        indices = Region.of(self.domain.symbols | self.ends, least=0)
        own = divisors(self.form, indices) if self.problem.solved.conditions else ()
        return [self.problem.casoratian, *(divisor.factor for divisor in own if not divisor.moves)]

    def needs(self, values: Values) -> bool:
        solved = self.problem.solved
        if solved.view.powers is not None and solved.view.powers.base.subs(values) in (0, 1, -1):
            return False
        if not self.problem.unbounded.view.terms.symbols:
            return True
        special = sp.Tuple(*solved.forms, *self.problem.unbounded.forms).subs(values)
        if special.has(sp.nan, sp.zoo, sp.RootSum, ParametricRoot, sp.Sum):
            return True
        if any(power.base == 0 and power.exp not in {solved.n, *self.ends} for power in special.atoms(sp.Pow)):
            return True
        first_terms = self.problem.first_terms.subs(values)
        return first_terms.has(sp.nan, sp.zoo) or first_terms.rank(simplify=True) < first_terms.cols

    def at(self, values: Values) -> Family | None:
        solved = self.problem.solved
        if values.keys() == {solved.n}:
            return Bare(solved.view.terms.value(self.j, int(values[solved.n])))
        if sp.Tuple(*values.keys(), *values.values()).has(solved.n):
            raise InputError("a recurrence has no special problem where a parameter depends on the index")
        special = self.problem.at(values)
        if special is None or len(special.solved.view.terms.symbols) > len(solved.view.terms.symbols):
            return None  # a term is left open
        return _Unknown(special, self.j)

    def directly(self, locus: Locus) -> list[Case]:
        return [(value, locus.test & test) for value, test in self.problem.direct]
