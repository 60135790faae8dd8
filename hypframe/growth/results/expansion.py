"""An asymptotic expansion as users receive it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp

from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored, stored
from hypframe.base.types import Expr, Symbol
from hypframe.growth.results.constants import AsymptoticConstant, is_plainly_real
from hypframe.growth.results.writing import Formula, WrittenTerm
from hypframe.recurrences.results.plots import plot_expansion
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of
from hypframe.symbolic.printing import latex, ordered_sum, text
from hypframe.symbolic.values import fresh_symbol

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_DIGITS = 10  # of the coefficients of a series, and of a root
_LONGEST_SHOWN = 40  # operations in an exact constant


@stored
class Asymptotics(Stored):
    """The asymptotic expansion of a sequence, or of each unknown of a system.

    Attributes:
        index: The symbol n.
        reading: How the input was read.
        order: The error is O(n^-order) times the size of the leading terms, up to logarithms.
        constants: An `AsymptoticConstant` for each factor and each phase, in the order in which they are printed.
        unproved_zeros: Pairs of a function and a bound. The function would be in the expansion, but its constant is
            below the bound and is taken for zero. That is not proved.
    """

    def __init__(
        self,
        formulas: dict[Expr, Formula],
        n: Symbol,
        order: int,
        sequence: RecurrenceSequence,
        originals: dict[Symbol, Symbol],
        reading: str,
    ) -> None:
        self._formulas, self._n, self._sequence, self._originals = formulas, n, sequence, originals
        self.index: Symbol = originals.get(n, n)
        self.order: int = order
        self.reading: str = reading
        self.constants: list[AsymptoticConstant] = [c for formula in formulas.values() for c in formula.constants]
        self.unproved_zeros: list[tuple[Expr, Expr]] = [
            (self._own(term), bound) for formula in formulas.values() for term, bound in formula.unproved
        ]

    def _state(self) -> State:
        formulas = {
            name: (list(map(tuple, own.terms)), list(map(tuple, own.leading)), *own[2:])
            for name, own in self._formulas.items()
        }
        return formulas, self._n, self.order, self._sequence, self._originals, self.reading

    @classmethod
    def _from_state(cls, *state: Any) -> Asymptotics:
        formulas = {
            name: Formula(tuple(WrittenTerm(*t) for t in terms), tuple(WrittenTerm(*t) for t in leading), *rest)
            for name, (terms, leading, *rest) in state[0].items()
        }
        return Asymptotics(formulas, *state[1:])

    @property
    def is_certified(self) -> bool:
        """Whether all of it is proved: each constant is exact or enclosed, and no zero rests on digits alone."""
        return not self.unproved_zeros and all(c.is_exact or c.radius is not None for c in self.constants)

    @exclusive()
    def as_expr(self, guesses: bool = False) -> Expr | Any:
        """The expansion without its error term; for a system, a dict keyed by a(n), b(n).

        With `guesses`, each constant that has a guess is replaced by it.
        """
        table = {c.value: c.guess for c in self.constants if guesses and c.guess is not None}
        return self._keyed(lambda formula: _total(formula.terms, table))

    @exclusive()
    def leading_term(self) -> Expr | Any:
        """The largest term, or the sum of those that are equally large; for a system, a dict."""
        return self._keyed(lambda formula: _total(formula.leading, {}))

    def _keyed(self, value: Callable[[Formula], Expr]) -> Expr | Any:
        values = self._by_unknown(value)
        return values if len(values) > 1 else next(iter(values.values()))

    def _by_unknown(self, value: Callable[[Formula], Expr]) -> dict[Expr, Expr]:
        return {name.xreplace(self._originals): self._own(value(own)) for name, own in self._formulas.items()}

    def _own(self, expr: Expr) -> Expr:
        """In the caller's symbols and index."""
        return indexing_of(self._sequence).in_index(expr).xreplace(self._originals)

    @exclusive()
    def plot(self, count: int = 30, start: int | None = None, path: str | os.PathLike[str] | None = None) -> Figure:
        """A matplotlib figure of `count` terms over the expansion, and of the error, saved to `path`."""
        view, n = indexing_of(self._sequence), self._n
        first = max(view.first, 1) if start is None else view.position_of(integer_argument(start, "the start"))
        if first < 1:
            raise InputError("an expansion has values from the index 1 on; start there or later")
        positions = range(first, first + integer_argument(count, "the number of terms", 1))
        rows = view.terms.values(positions)
        series = {
            str(name): (
                [row[j] for row in rows],
                *([expr.evalf(30, subs={n: k}) for k in positions] for expr in (_total(own.terms, {}), own.envelope)),
            )
            for j, (name, own) in enumerate(self._formulas.items())
        }
        return plot_expansion(self._own(n), positions, series, path)

    @exclusive()
    def __repr__(self) -> str:
        return "\n".join(self._lines(is_short=False))

    def _lines(self, is_short: bool) -> Iterator[str]:
        for name, whole in self._formulas.items():
            formula = _abridged(whole)
            roots = self._root_names(formula, is_short)
            yield f"{name} {self._right_side(formula, is_short, roots, text, '({})', '*')}"
            for root, letter in roots.items():
                polynomial = text(root.poly.as_expr(letter))
                yield f"  {letter} = {root.n(_SHOWN_DIGITS)} is a root of {polynomial}"
            yield from (f"  {note}" for note in self._notes(formula))

    def _notes(self, formula: Formula) -> Iterator[str]:
        for c in formula.constants:
            if _is_long(c):
                yield f"{_digits_of(c)} has an exact value, which is too long to print"
            elif c.is_exact and c.center is not None and c.center.is_real and not is_plainly_real(c.value):
                yield f"{c.center.n(_SHOWN_DIGITS)}... is exactly {text(c.value)}"
            elif c.radius is None and not c.is_exact:
                yield f"{c.value} depends on the parameters and is not computed; it is taken not to be zero"
            elif c.guess is not None:
                yield f"guess, not proved: {_digits_of(c)}... = {text(c.guess)}"
            elif c.value == 0 and not c.is_exact and c.radius:
                yield f"a phase is 0 to within {sp.Float(2 * c.radius, 1)}"
        roots = self._root_names(formula, False)
        for term, bound in formula.unproved:
            size = text(
                self._own(term).xreplace(
                    {root: root.n(_SHOWN_DIGITS) for root in term.atoms(sp.CRootOf) - roots.keys()} | roots
                )
            )
            yield f"not proved: the constant of {size} is taken for zero; it is below 10^{sp.log(bound, 10)}"

    def _root_names(self, formula: Formula, is_short: bool) -> dict[sp.CRootOf, Expr]:
        whole, names = _total(formula.leading if is_short else formula.terms, {}), dict[sp.CRootOf, Expr]()
        roots = list(sp.ordered(whole.atoms(sp.CRootOf)))
        for k, root in enumerate(roots, 1):
            names[root] = fresh_symbol(f"r{k}" if roots[1:] else "r", whole, *names.values())
        return names

    def _right_side(
        self,
        formula: Formula,
        is_short: bool,
        roots: dict[sp.CRootOf, Expr],
        show: Callable[[Expr], str],
        bracket: str,
        times: str,
    ) -> str:
        if not formula.terms:
            return "= 0" + " for all large n".replace(" n", f" {self.index}") * (show is text)

        def shown(expr: Expr) -> str:
            return show(self._own(expr.xreplace(roots)))

        def factor(expr: Expr) -> str:
            return bracket.format(shown(expr)) if expr.is_Add else shown(expr)

        def series(terms: Sequence[Expr]) -> str:
            short = (t.xreplace({c: c.n(_SHOWN_DIGITS) for c in t.atoms(sp.Float)}) for t in terms)
            return ordered_sum(short, shown)

        def written(term: WrittenTerm) -> str:
            front = term.factor * term.constant * term.growth
            (wave, first), *others = waves = term.waves()
            if not others and len(first) == 1:
                return shown(term.as_expr())
            if not others:
                return (
                    f"{factor(front * wave)}{times}{bracket.format(series(first))}"
                    if front * wave != 1
                    else series(first)
                )
            inner = _joined(
                [
                    shown(own * terms[0]) if len(terms) == 1 else f"{shown(own)}{times}{bracket.format(series(terms))}"
                    for own, terms in waves
                ]
            )
            return f"{factor(front)}{times}{bracket.format(inner)}" if front != 1 else inner

        if is_short:
            return ("~ " if show is text else r"\sim ") + _joined(list(map(written, formula.leading)))
        total = _joined(list(map(written, formula.terms)))
        return f"= {total} + O{bracket.format(shown(self._error(formula)))}"

    def _error(self, formula: Formula) -> Expr:
        return formula.envelope * self._n**-self.order

    @exclusive()
    def _repr_latex_(self) -> str:
        return "$" + r",\quad ".join(self._latex_lines(is_short=False)) + "$"

    def _latex_lines(self, is_short: bool) -> Iterator[str]:
        for name, whole in self._formulas.items():
            formula = _abridged(whole)
            roots = self._root_names(formula, is_short)
            side = self._right_side(formula, is_short, roots, latex, r"\left({}\right)", r" \cdot ")
            notes = [rf"{latex(letter)} \approx {root.n(_SHOWN_DIGITS)}" for root, letter in roots.items()]
            notes += [r"\text{if a constant that is zero to many digits is zero}"] * bool(formula.unproved)
            yield r",\quad ".join([f"{latex(name)} {side}", *notes])


def by_unknown(found: Asymptotics, is_short: bool) -> dict[Expr, Expr]:
    """The leading terms or the expansions, keyed also for one unknown."""
    return found._by_unknown(lambda formula: _total(formula.leading if is_short else formula.terms, {}))


def leading_lines(found: Asymptotics) -> tuple[list[str], list[str]]:
    """The leading terms with their notes, as text and in LaTeX."""
    return list(found._lines(is_short=True)), list(found._latex_lines(is_short=True))


def _is_long(constant: AsymptoticConstant) -> bool:
    is_known = constant.is_exact and constant.center is not None
    return is_known and (len(constant.value.atoms(sp.CRootOf)) > 1 or sp.count_ops(constant.value) > _LONGEST_SHOWN)


def _digits_of(constant: AsymptoticConstant) -> Expr:
    assert constant.center is not None
    return constant.center.n(_SHOWN_DIGITS)


def _abridged(formula: Formula) -> Formula:
    """With digits for the long constants."""
    table = {c.value: _digits_of(c) for c in formula.constants if _is_long(c)}
    terms, leading = (tuple(_replaced(term, table) for term in own) for own in (formula.terms, formula.leading))
    return formula._replace(terms=terms, leading=leading)


def _replaced(term: WrittenTerm, table: dict[Expr, Expr]) -> WrittenTerm:
    phase = table.get(term.phase, term.phase)
    return term._replace(constant=table.get(term.constant, term.constant), phase=phase)


def _total(terms: Sequence[WrittenTerm], table: dict[Expr, Expr]) -> Expr:
    return sp.Add(*(_replaced(term, table).as_expr() for term in terms))


def _joined(parts: Sequence[str]) -> str:
    return parts[0] + "".join(f" - {part[1:].lstrip()}" if part[0] == "-" else f" + {part}" for part in parts[1:])
