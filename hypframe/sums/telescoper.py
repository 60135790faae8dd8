"""The telescoper of a term, as users receive it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Literal, overload

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.unknowns import relabelled
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored, stored
from hypframe.base.types import Expr, Symbol, ValueLike, VariableLike
from hypframe.operators.operator import Operator, operator_of
from hypframe.reading.sums import read_sum
from hypframe.sums.summands.plane import Axis
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.telescoping.creative import least_relation
from hypframe.symbolic.printing import latex, ordered_sum, text
from hypframe.symbolic.values import symbol, to_expr


@stored
class Telescoper(Stored):
    """L(F) = G(n, k + 1) - G(n, k) with G = R·F, for the operator L and the certificate R. It unpacks as (L, R).

    Attributes:
        operator: L, which acts on n and is free of k. No operator of a lower order has a certificate.
    """

    def __init__(self, operator: Operator, certificate: Element, n: Symbol, k: Symbol) -> None:
        self.operator = operator
        self._certificate, self._n, self._k = certificate, n, k

    def _state(self) -> State:
        return self.operator, self._certificate, self._n, self._k

    @classmethod
    def _from_state(cls, *state: Any) -> Telescoper:
        return Telescoper(*state)

    @cached_property
    def certificate(self) -> Expr:
        """R, a rational function of n and k, and of powers such as q^k."""
        return to_expr(self._certificate)

    def __iter__(self) -> Iterator[Any]:  # no type says that an operator comes first, and then an expression
        return iter((self.operator, self.certificate))

    @overload
    def __getitem__(self, position: Literal[0]) -> Operator: ...
    @overload
    def __getitem__(self, position: Literal[1]) -> Expr: ...
    @overload
    def __getitem__(self, position: int) -> Operator | Expr: ...
    def __getitem__(self, position: int) -> Operator | Expr:
        return (self.operator, self.certificate)[position]

    def _sides(self, show: Callable[[Expr], str]) -> tuple[str, str, str]:
        F, G, n, k = sp.Function("F"), sp.Function("G"), self._n, self._k
        left = ordered_sum((c * F(n + i, k) for i, c in enumerate(self.operator.coefficients)), show)
        return left, show(G(n, k + 1)), show(G(n, k))

    @exclusive()
    def __repr__(self) -> str:
        left, following, current = self._sides(text)
        multiple = text(self.certificate * sp.Function("F")(self._n, self._k))
        return f"{left} = {following} - {current}\nwhere {current} = {multiple}"

    @exclusive()
    def _repr_latex_(self) -> str:
        left, following, current = self._sides(latex)
        multiple = latex(self.certificate * sp.Function("F")(self._n, self._k))
        return rf"${left} = {following} - {current},\quad {current} = {multiple}$"


@exclusive()
def telescope(summand: ValueLike, k: VariableLike = "k", n: VariableLike = "n") -> Telescoper:
    """The telescoper of least order for a term F(n, k), with its certificate, checked exactly.

    Args:
        summand: Text or SymPy: a product of a rational function, powers, factorials, binomials and q-Pochhammer
            symbols. The field follows from it: the shift, a q-shift, or several bases.
        k: The index in which the term telescopes.
        n: The index on which the operator acts. It has the order 0 if F itself telescopes.

    Raises:
        NoTelescoperError: If Abramov's criterion proves that there is none.

    Examples:
        >>> operator, certificate = telescope("binomial(n,k)^2", "k", "n")
        >>> operator
        (n + 1)*S - 4*n - 2
        >>> certificate
        k**2*(2*k - 3*n - 3)/(k - n - 1)**2
    """
    expr, limits, originals = read_sum(summand, [(k,), (n,)])
    if len(limits) > 2 or limits[0] == limits[1]:
        raise InputError("telescope takes the summand, not the sum, and two different indices")
    k, n = (limit.symbol for limit in limits)
    try:
        terms = read_terms(expr, n, k, is_one_term=True)
    except NeedsSections as needs:
        raise needs.refusal from None
    if len(terms) != 1:
        cause = f"is a sum of {len(terms)} terms whose quotients are not seen to be rational" if terms else "is zero"
        raise InputError(f"the summand is not one hypergeometric term: it {cause}")
    (term,) = terms
    relation, plane = least_relation(term), term.plane
    certificate = _in_own_symbols(relation.multiplier / term.rational, originals)
    operator = operator_on(plane.n_axis(relation.coefficients), relation.coefficients, originals)
    return Telescoper(operator, certificate, originals.get(n, n), originals.get(k, k))


def operator_on(axis: Axis, coefficients: list[Element], originals: dict[Symbol, Symbol]) -> Operator:
    """An operator in n."""
    shown = [_in_own_symbols(axis(c), originals) for c in coefficients]
    return operator_of(axis.field, shown[0].ring, shown)


def _in_own_symbols(value: Element, originals: dict[Symbol, Symbol]) -> Element:
    ring = value.ring
    if not originals:
        return value
    own = {name: symbol(ring, name).xreplace(originals) for name in ring.variables + ring.parameters}
    return relabelled(ring, {**ring.symbols, **own}, lambda root: root.xreplace(originals)).adopt(value)
