"""From a posed problem to one whose terms can be unrolled and, as a rule, to a system over a difference field."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import FieldError, InputError, beyond_the_fields, is_beyond_the_fields
from hypframe.reading.equations import ForcingTerm, Recurrence, in_other_field, recurrence_of
from hypframe.reading.statements import Reading
from hypframe.reading.text.ranges import Range
from hypframe.recurrences.rewriting.periodicity import on_residue, with_periodic_atoms
from hypframe.recurrences.rewriting.posed import Equation, Posed, linear_parts
from hypframe.recurrences.rewriting.sides import Combination, Monomials, is_coefficient
from hypframe.recurrences.rewriting.steps import as_at, changes
from hypframe.symbolic.finite_values import finite_value, gaps_of


class _Given(NamedTuple):
    """A right-hand side's own sequence: its expression, its image under the shift, and where that sets in."""

    expr: sp.Expr
    image: Combination
    settled: int | None = None
    is_opaque: bool = False


def foreign_coefficient(posed: Posed) -> sp.Expr | None:
    """One that is not rational in n and powers such as q^n on each residue class, if there is any."""
    n, coefficients = posed.n, (c for equation in posed.equations for c in equation.terms.values())
    return next((c for c in coefficients if not is_coefficient(on_residue(with_periodic_atoms(c, n), n, 0), n)), None)


def recurrence_from(posed: Posed, assumed: Mapping[sp.Symbol, sp.Symbol]) -> tuple[Recurrence, bool]:
    """The system, and whether it treats constants as independent that may not be. Each equation has its first index."""
    n, givens = posed.n, dict[sp.Expr, _Given]()
    _cancel_lowest_terms(posed)
    foreign = foreign_coefficient(posed)
    monomials = Monomials(n, has_fibonacci=foreign is not None and foreign.has(sp.fibonacci, sp.lucas))
    offsets = _take_offsets(posed)
    lowest = [min(posed.place(term)[1] for term in equation.terms) for equation in posed.equations]
    sides = [
        _side(e.rest.subs(n, n - steps), monomials, givens, n) for e, steps in zip(posed.equations, lowest, strict=True)
    ]
    givens |= {monomial: _Given(monomial, image) for monomial, image in monomials.rules.items()}
    functions = {key: sp.Function(f"<side {index}>") for index, key in enumerate(givens)}

    def total(combination: Combination, steps: int = 0) -> sp.Expr:
        return sp.Add(*(c * functions[key](n) for key, c in combination.items())).subs(n, n + steps)

    equations = [
        sp.Add(total(side, steps), *(c * term for term, c in equation.terms.items()))
        for equation, side, steps in zip(posed.equations, sides, lowest, strict=True)
    ]
    equations += [functions[key](n + 1) - total(given.image) for key, given in givens.items()]
    unknowns = [*(sp.Function(name)(n) for name in posed.names), *(function(n) for function in functions.values())]
    reading = Reading(_in_logarithms_of_primes(equations), unknowns)
    # No free constant may take the name of a symbol in a boundary condition.
    reading.symbols |= {symbol.name: symbol for c in posed.conditions for symbol in c.atoms(sp.Symbol)}
    recurrence, may_be_related = _read(reading, assumed) if foreign is None else _over(foreign, reading, assumed)
    _make_forcing(recurrence, list(givens.values()), len(posed.equations))
    # Where the lowest terms cancel, the equation was not shifted as its right-hand side expects.
    if any(steps for equation in recurrence.equations for j, steps in equation if j >= len(posed.names)):
        raise InputError("an equation has terms that cancel; leave them out")
    recurrence.begins = {index: e.holds.low for index, e in enumerate(posed.equations) if e.holds.low is not None}
    recurrence.initial, recurrence.hidden, recurrence.classes = posed.initial, posed.hidden, posed.classes
    recurrence.offsets = offsets
    return recurrence, may_be_related


def _cancel_lowest_terms(posed: Posed) -> None:
    """Where the lowest terms of some equations cancel, their combination replaces one of them.

    It would otherwise show only as a constraint on the first-order system, with an earlier value of an opaque side.
    """
    n, equations = posed.n, posed.equations
    if not equations[1:] or all(Monomials(n).split(equation.rest)[1] == 0 for equation in equations):
        return
    # Each round shortens one equation.
    while (found := _shorter_equation(posed)) is not None:
        equations[found[0]] = found[1]


def _shorter_equation(posed: Posed) -> tuple[int, Equation] | None:
    """With the position of the one that it replaces. Both say the same, given the others."""
    n, moved = posed.n, []
    for equation in posed.equations:
        lowest = min(posed.place(term)[1] for term in equation.terms)
        holds = Range(low=(equation.holds.low or 0) + lowest)
        moved.append(replace(equation.substituted(n, n - lowest), holds=holds))
    firsts = sp.Matrix([[e.terms.get(sp.Function(name)(n), 0) for e in moved] for name in posed.names])
    for weights in firsts.nullspace():
        used = {i: weight for i, weight in enumerate(weights) if weight != 0}
        last = max(used, key=lambda i: (max(posed.place(term)[1] for term in moved[i].terms), moved[i].holds.low))
        used = {i: sp.cancel(weight / used[last]) for i, weight in used.items()}
        low = moved[last].holds.low or 0
        if all(weight.is_polynomial(n) and (moved[i].holds.low or 0) <= low for i, weight in used.items()):
            total = sp.Add(*(weight * c * term for i, weight in used.items() for term, c in moved[i].terms.items()))
            terms = {term: c for term, own in linear_parts(total, posed.names).items() if (c := sp.cancel(own)) != 0}
            if terms and all(term.args[0] != n for term in terms):
                return last, Equation(terms, sp.Add(*(w * moved[i].rest for i, w in used.items())), Range(low=low))
    return None


def _take_offsets(posed: Posed) -> dict[int, sp.Expr]:
    """An equation without shifts would need later values of an opaque right-hand side. So that joins an unknown."""
    n, offsets = posed.n, {}
    for equation in posed.equations:
        places = {term: posed.place(term) for term in equation.terms}
        is_algebraic = len({steps for _, steps in places.values()}) == 1 and not changes(equation.rest, n)
        free = [term for term, (j, _) in places.items() if j not in offsets and j < len(posed.names) - posed.hidden]
        if is_algebraic and free and (opaque := Monomials(n).split(equation.rest)[1]) != 0:
            known = Monomials(n).split(equation.rest)[0]
            zeros = {term: gaps_of(1 / equation.terms[term], n, equation.holds.low or 0) for term in free}
            term = min(free, key=lambda term: (len(zeros[term]), places[term]))
            j, steps = places[term]
            offsets[j] = offset = (-opaque / equation.terms[term]).subs(n, n - steps)
            for other in (other for other in posed.equations if other is not equation):
                other.rest += _offset_part(other, posed, j, offset)
            equation.rest = sp.Add(*(c * monomial for monomial, c in known.items()))
            # Where the coefficient of the unknown vanishes, the right-hand side cannot join it.
            for k in zeros[term]:
                equation.rest += (finite_value(opaque, n, k) or 0) * sp.KroneckerDelta(n, k)
            posed.initial = [
                v._replace(value=v.value - (finite_value(offset, n, v.position) or 0)) if v.unknown == j else v
                for v in posed.initial
            ]
    return offsets


def _offset_part(equation: Equation, posed: Posed, unknown: int, offset: sp.Expr) -> sp.Expr:
    n, parts = posed.n, []
    for term, c in equation.terms.items():
        j, steps = posed.place(term)
        if j == unknown:
            first = (equation.holds.low or 0) + steps
            gaps = gaps_of(offset, n, first)  # there the equation does not hold, and any number will do
            parts.append(c * sp.Piecewise(*((0, sp.Eq(n, k)) for k in gaps), (offset, True)).subs(n, n + steps))
    return sp.Add(*parts)


def _side(rest: sp.Expr, monomials: Monomials, givens: dict[sp.Expr, _Given], n: sp.Symbol) -> Combination:
    """A right-hand side with steps is one sequence, which follows its rule from the last step on."""
    settled = max(changes(rest, n), default=None)
    known, opaque = monomials.split(rest if settled is None else as_at(rest, n, settled + 1))
    key = sp.Dummy()
    if opaque != 0:
        givens[key] = _Given(opaque if settled is None else rest, {key: sp.S.One}, settled, is_opaque=True)
    elif settled is not None:
        givens[key] = _Given(rest, monomials.image(known) or {key: sp.S.One}, settled + 1)
    return {key: sp.S.One} if settled is not None else known | ({key: sp.S.One} if opaque != 0 else {})


def _in_logarithms_of_primes(equations: list[sp.Expr]) -> list[sp.Expr]:
    """So that log 6 = log 2 + log 3 is known."""
    numbers = {part.args[0] for equation in equations for part in equation.atoms(sp.log) if part.args[0].is_Rational}
    factored = {number: sp.factorrat(number, limit=10**4) for number in numbers if number > 0 and len(numbers) > 1}
    table = {sp.log(number): sp.Add(*(e * sp.log(p) for p, e in powers.items())) for number, powers in factored.items()}
    return [equation.xreplace(table) for equation in equations]


def _read(reading: Reading, assumed: Mapping[sp.Symbol, sp.Symbol]) -> tuple[Recurrence, bool]:
    try:
        return recurrence_of(reading, True, assumed), False
    except InputError as refusal:
        if not is_beyond_the_fields(refusal):
            raise
        if isinstance(refusal, FieldError) and (recurrence := in_other_field(reading, assumed)):
            return recurrence, False  # bases such as 1 + √2 and 1 - √2
    return recurrence_of(reading, True, assumed, trusts_constants=True), True


def _over(foreign: sp.Expr, reading: Reading, assumed: Mapping[sp.Symbol, sp.Symbol]) -> tuple[Recurrence, bool]:
    if (recurrence := in_other_field(reading, assumed)) is None:
        raise beyond_the_fields(InputError(f"the coefficient {foreign} fits no field"))
    return recurrence, False


def _make_forcing(recurrence: Recurrence, givens: list[_Given], count: int) -> None:
    """The last unknowns and their equations become forcing terms."""
    first = len(recurrence.unknowns) - len(givens)
    for j, (given, equation) in enumerate(zip(givens, recurrence.equations[count:], strict=True), first):
        others = tuple((i - first, -c) for (i, steps), c in equation.items() if i != j and not steps)
        ratio = -equation.get((j, 0), recurrence.ring.zero)
        recurrence.forcing.append(ForcingTerm(given.expr, ratio, others, given.settled, given.is_opaque))
    del recurrence.unknowns[first:], recurrence.equations[count:], recurrence.lowest[count:]
