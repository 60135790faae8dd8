"""A problem in SymPy, with each equation split into the terms of its sequences and the rest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from hypframe.base.errors import InitialValueError, InputError
from hypframe.base.limits import require_within
from hypframe.base.names import fresh_name
from hypframe.reading.constants import typed_names
from hypframe.reading.context import Context
from hypframe.reading.equations import first_instance
from hypframe.reading.initial_values import InitialValue, initial_values_of
from hypframe.reading.statements import Reading, difference_of
from hypframe.reading.sympy_trees import to_sympy
from hypframe.reading.text.ranges import Range
from hypframe.reading.text.statements import Statement
from hypframe.recurrences.rewriting.definitions import definition
from hypframe.symbolic.functions import Sum


@dataclass
class Equation:
    """Σ coefficient·term + rest = 0. A term is that of a sequence, or a sum over such terms."""

    terms: dict[sp.Expr, sp.Expr]
    rest: sp.Expr
    holds: Range

    def substituted(self, old: sp.Expr, new: sp.Expr) -> Equation:
        terms = {term.subs(old, new): c.subs(old, new) for term, c in self.terms.items()}
        return Equation(terms, self.rest.subs(old, new), self.holds)


@dataclass
class Posed:
    """`names` are the unknowns; the last `hidden` are auxiliary. Each of the `conditions` is to vanish."""

    n: sp.Symbol
    names: list[str]
    equations: list[Equation]
    initial: list[InitialValue]
    conditions: list[sp.Expr]
    hidden: int = 0
    classes: dict[int, tuple[int, int]] = field(default_factory=dict)

    def add_unknown(self) -> UndefinedFunction:
        """A new auxiliary sequence. Its name is no identifier, and so clashes with none."""
        self.names.append(fresh_name(f"<{len(self.names)}>", self.names))
        self.hidden += 1
        return sp.Function(self.names[-1])

    def place(self, term: sp.Expr) -> tuple[int, int]:
        """The unknown and the shift of a term."""
        name, steps = term.func.__name__, sp.expand(term.args[0] - self.n)
        if not steps.is_Integer:
            kind = f"{self.n} plus an integer, or all indices are {self.n} times powers of one integer"
            raise InputError(f"the term {term} cannot be solved for: either each index is {kind}")
        require_within("order", abs(int(steps)), "the shift in an index")
        return self.names.index(name), int(steps)

    def settle_ranges(self) -> None:
        """Give each equation its first index. Without a range, all start at the first n at which their terms exist."""
        places = [list(map(self.place, equation.terms)) for equation in self.equations]
        begins = [
            first_instance(e.holds, shifts, self.initial) for e, shifts in zip(self.equations, places, strict=True)
        ]
        lowest = [min(steps for _, steps in shifts) for shifts in places]
        typed = (begin + steps for begin, steps in zip(begins, lowest, strict=True) if begin is not None)
        first = min((position for _, position, _ in self.initial), default=min(typed, default=0))
        common = min((steps for begin, steps in zip(begins, lowest, strict=True) if begin is None), default=0)
        given = {(j, position) for j, position, _ in self.initial}
        for equation, shifts, begin, own in zip(self.equations, places, begins, lowest, strict=True):
            n = first - (common if given else own) if begin is None else max(begin, first - own)
            while begin is None and n < 0 <= first and all((j, n + steps) in given for j, steps in shifts):
                n += 1
            equation.holds = Range(low=n)


def posed_of(reading: Reading, with_definitions: bool = False) -> Posed:
    """`with_definitions` makes a known function of each sequence that has a constant recurrence of its own."""

    def value(statement: Statement) -> sp.Expr:
        return to_sympy(difference_of(statement), reading.symbols, [reading.index], with_terms=True)

    n = reading.symbols.get(reading.index, sp.Symbol(reading.index))
    expressions = list(map(value, reading.equations))
    present = {term.func.__name__ for expr in expressions for term in expr.atoms(AppliedUndef) if term.has(n)}
    names = reading.wanted or sorted(present & {*reading.sequences})
    context = Context(index=reading.index)
    context.symbols = reading.symbols
    initial = list(initial_values_of(reading.fixed, names, context))
    conditions = _with_values_found(list(map(value, reading.conditions)), initial, names)
    for condition in reading.conditions:
        if any(name.lower() in ("oo", "inf", "infinity") for name in typed_names(condition)):
            raise InitialValueError("a condition at infinity is not solved; give one at a symbolic index such as N")
    known = {sp.Function(names[j])(position): given for j, position, given in initial}
    stated = list(zip(expressions, reading.equations, strict=True))
    if with_definitions:
        stated, defined = _with_definitions(stated, n, known)
        kept = [name for name in names if name not in defined]
        initial = [v._replace(unknown=kept.index(names[v.unknown])) for v in initial if names[v.unknown] in kept]
        names = kept
    equations = []
    for expr, statement in stated:
        terms = linear_parts(expr.xreplace(known), names)
        rest = terms.pop(sp.S.One, sp.S.Zero)
        for term in (term for term in terms if not term.has(n)):
            advice = f"give it as an initial value, or write a product as {term.func}*(...)"
            raise InputError(f"the index of {term} does not depend on {n}; {advice}")
        if not terms:
            raise statement[0].error("this equation has no term of a sequence, or they all cancel")
        equations.append(Equation(terms, rest, statement.range or Range()))
    return Posed(n, list(names), equations, initial, conditions)


def posed_with_definitions(reading: Reading) -> Posed | None:
    """None unless some equation defines a known function, and the others are then linear."""
    with suppress(InputError):
        if len(reading.equations) > 1 and len((posed := posed_of(reading, True)).equations) < len(reading.equations):
            return posed
    return None


def _with_definitions(
    stated: list[tuple[sp.Expr, Statement]], n: sp.Symbol, known: dict[AppliedUndef, sp.Expr]
) -> tuple[list[tuple[sp.Expr, Statement]], set[str]]:
    """The other equations, with the functions put in, and the names of those."""
    found = [None if statement.range else definition(expr, n, known) for expr, statement in stated]
    functions = {str(own.expr.args[1]): own for own in found if own is not None}
    others = [pair for pair, own in zip(stated, found, strict=True) if own is None]
    if not others or len(others) + len(functions) < len(stated):
        return stated, set()
    for name, function in functions.items():
        others = [(expr.replace(sp.Function(name), function), statement) for expr, statement in others]
    return others, set(functions)


def terms_in(expr: sp.Basic, names: Collection[str]) -> set[AppliedUndef]:
    return {term for term in expr.atoms(AppliedUndef) if term.func.__name__ in names}


def linear_parts(expr: sp.Expr, names: Collection[str]) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each term of these sequences and of each sum over them; the rest is that of 1."""
    parts = defaultdict(list)
    for term, coefficient in _summands(expr, names):
        parts[term].append(coefficient)
    return {term: total for term, coefficients in parts.items() if (total := sp.Add(*coefficients)) != 0}


def _summands(expr: sp.Expr, names: Collection[str]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    holding = [argument for argument in expr.args if terms_in(argument, names)]
    if not holding:
        is_term = isinstance(expr, AppliedUndef) and expr.func.__name__ in names
        yield (expr.func(sp.expand(expr.args[0])), sp.S.One) if is_term else (sp.S.One, expr)
    elif expr.is_Add:
        yield from (pair for argument in expr.args for pair in _summands(argument, names))
    elif expr.is_Mul and len(holding) == 1:
        factor = sp.Mul(*(argument for argument in expr.args if argument is not holding[0]))
        yield from ((term, factor * c) for term, c in _summands(holding[0], names))
    elif isinstance(expr, sp.Sum) and len(expr.limits) == 1 and holding == [expr.function]:
        for term, c in linear_parts(expr.function, names).items():
            yield (term, Sum(c, *expr.limits)) if term == 1 else (Sum(c * term, *expr.limits), sp.S.One)
    elif isinstance(expr, sp.Piecewise) and not any(terms_in(test, names) for _, test in expr.args):
        cases = [(linear_parts(value, names), test) for value, test in expr.args]
        for term in dict.fromkeys(term for parts, _ in cases for term in parts):
            yield term, sp.Piecewise(*((parts.get(term, 0), test) for parts, test in cases))
    else:
        raise InputError(f"the recurrence is not linear: it contains {expr}")


def _with_values_found(conditions: list[sp.Expr], initial: list[InitialValue], names: list[str]) -> list[sp.Expr]:
    """A condition in which one term at an integer is not yet known joins the initial values. The others remain."""
    known = {sp.Function(names[j])(position): value for j, position, value in initial}
    remaining = []
    for condition in conditions:
        if (
            strangers := {term for term in condition.atoms(AppliedUndef) if term.func.__name__ not in names}
            if not terms_in(condition, names)
            else ()
        ):
            raise InitialValueError(f"expected a term of {' or '.join(names)}, not {min(strangers, key=str)}")
        parts = linear_parts(condition.xreplace(known), names)
        rest = parts.pop(sp.S.One, sp.S.Zero)
        (term, factor), *others = parts.items() or [(sp.S.One, sp.S.Zero)]
        if others or not (isinstance(term, AppliedUndef) and term.args[0].is_Integer and factor.is_Rational):
            remaining.append(condition)
        else:
            require_within("dispersion", abs(int(term.args[0])), "the index of an initial value")
            known[term] = -rest / factor
            initial.append(InitialValue(names.index(term.func.__name__), int(term.args[0]), known[term]))
    return remaining
