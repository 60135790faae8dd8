"""A sum as its summand and its limits in SymPy, from the call of `sympy.summation`, a SymPy `Sum`, or text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.names import variable_name
from hypframe.base.types import is_sympy
from hypframe.base.warning import doubts_collected, warn
from hypframe.reading.constants import bound_indices, require_no_index_in, typed_names, warn_of_indices_in
from hypframe.reading.sympy_calls import Q_BINOMIAL_AT_ANY_TOP
from hypframe.reading.sympy_trees import to_sympy
from hypframe.reading.text.expressions import parse_expression
from hypframe.reading.text.parser import INFINITY
from hypframe.reading.text.statements import declared_parameters
from hypframe.reading.text.tokens import cleaned
from hypframe.reading.text.vocabulary import NUMBERS
from hypframe.reading.tree import Kind, Node, Symbols
from hypframe.reading.values import as_tree

_INFINITE = (INFINITY, "oo", "inf", "infinity", "Infinity")
NOT_HYPERGEOMETRIC = "the summand is not hypergeometric: "
TRY_SYMPY = (
    ". Sums of powers k^p, Abel's sums and sums of Stirling numbers have no linear recurrence with polynomial "
    "coefficients; for those and their like, try sympy.summation"
)
_WITHOUT_RECURRENCE = re.compile(r"\b(stirling\w*|bernoulli\w*|eulerian|bellb?|partitions?p?)\s*[(\[]", re.IGNORECASE)
_RANGE = re.compile(r"\s*(\w+)\s*=(.+?)\.{2,}(.+)", re.DOTALL)


class Limit(NamedTuple):
    """The index runs from `low` to `high`. For an indefinite sum, both are None."""

    symbol: sp.Symbol
    low: sp.Expr | None = None
    high: sp.Expr | None = None

    @property
    def span(self) -> tuple[sp.Symbol, sp.Expr, sp.Expr]:
        """The same, with the range from 0 on for an indefinite sum."""
        return self.symbol, sp.S.Zero if self.low is None else self.low, sp.oo if self.high is None else self.high


class PosedSum(NamedTuple):
    """The limits run from the inside out. All symbols are plain, and `originals` has the caller's own."""

    summand: sp.Expr
    limits: list[Limit]
    originals: dict[sp.Symbol, sp.Symbol]


def read_sum(summand: object, limits: Sequence[object]) -> PosedSum:
    posed = read_value(summand, limits)
    if not posed.limits and posed.summand.has(sp.Sum):
        raise InputError(
            f"this is read as {posed.summand}, which is not one sum; put brackets around a summand of several terms, "
            "or take each sum on its own"
        )
    return posed


def read_value(summand: object, limits: Sequence[object] = (), index: str | None = None) -> PosedSum:
    """It has no limits unless it is one sum. `index` is that of the sequence which the value is taken for."""
    parts = [_parts_of_limit(limit) for limit in limits]
    reader = _Reader([name for name, *_ in parts])
    if parts and callable(summand) and hasattr(summand, "terms"):  # a sequence, which is taken at the first index
        summand = summand(parts[0][0] if is_sympy(parts[0][0]) else reader.symbol(parts[0][0]))
    body, own = reader.summand(summand)
    given = [Limit(reader.symbol(name), *(reader.bound(bound) for bound in bounds)) for name, *bounds in parts]
    reader.check_names(own + given, index)
    return PosedSum(_at_real_indices(body, own + given), own + given, reader.originals())


def _at_real_indices(summand: sp.Expr, limits: Sequence[Limit]) -> sp.Expr:
    """SymPy writes Abs((-2)^k) with re(k) and im(k), not knowing that k is an integer."""
    parts = [own for own in summand.atoms(sp.re, sp.im) if any(own.args[0] == limit.symbol for limit in limits)]
    return summand.xreplace({own: own.args[0] if isinstance(own, sp.re) else sp.S.Zero for own in parts})


def is_sum_text(text: str) -> bool:
    """Whether text with an equals sign is a sum, and no recurrence."""
    try:
        with doubts_collected():
            return any(map(_limits_of, _factors(parse_expression(declared_parameters(text)[0], is_sum=True))))
    except InputError:
        return False


def _parts_of_limit(limit: object) -> tuple[object, ...]:
    if isinstance(limit, str) and (match := _RANGE.fullmatch(limit)):
        return match.groups()
    if isinstance(limit, str) and "," in limit:
        bracketed = limit if limit.lstrip()[0] in "([{" else f"({limit})"
        tree = parse_expression(f"Sum(1, {bracketed})", "the limits", is_sum=True)
        return tree.children[1].value, *tree.children[2:]
    parts = tuple(limit) if isinstance(limit, (tuple, list, sp.Tuple)) else (limit,)
    is_name = bool(parts) and (isinstance(parts[0], sp.Symbol) or str(parts[0]).isidentifier())
    if len(parts) not in (1, 3) or not is_name:
        raise InputError(f"the limits of a sum are (k, low, high), or text such as 'k=0..n', and not {limit!r}")
    return parts


class _Reader:
    def __init__(self, indices: Sequence[object]) -> None:
        self._symbols: Symbols = {}
        self._plain = [variable_name(index) for index in indices]
        self._trees: list[Node] = []
        self._parameters: list[str] = []

    def check_names(self, limits: Sequence[Limit], index: str | None) -> None:
        """An index is that of a sum, or any symbol in a bound."""
        in_bounds = [
            {s.name for bound in limit[1:] if bound is not None for s in bound.free_symbols} for limit in limits
        ]
        indices = {*self._plain, *bound_indices(self._trees), *filter(None, [index])}.union(*in_bounds)
        names = typed_names(self._trees, self._parameters)
        require_no_index_in(names, indices)
        warn_of_indices_in(names, indices)
        for depth, (k, *_) in enumerate(limits, 1):
            if any(k.name in outer for outer in in_bounds[depth:]) and all(
                k != later.symbol for later in limits[depth:]
            ):
                order = "Limits are listed from the inside out, except in Sum[...]"
                warn(
                    ReadingWarning(
                        f"{k} is read as a parameter in an outer bound, and an inner sum runs over it. {order}"
                    )
                )

    def originals(self) -> dict[sp.Symbol, sp.Symbol]:
        return {sp.Symbol(name): own for name, own in self._symbols.items() if own != sp.Symbol(name)}

    def symbol(self, name: object) -> sp.Symbol:
        """The plain one; the caller's own is noted."""
        if is_sympy(name):
            self._expr(name)
        return sp.Symbol(variable_name(name))

    def bound(self, value: object) -> sp.Expr:
        if isinstance(value, str):
            value = parse_expression(value, "a bound", self._plain, is_sum=True)
        elif not isinstance(value, Node) and value in (sp.oo, -sp.oo):
            return sp.sympify(value)
        return self._expr(value, "a bound").xreplace(self._infinities(value))

    def _infinities(self, value: object) -> dict[sp.Symbol, sp.Expr]:
        """The names that mean infinity in a bound, if the value was typed."""
        names = {*self._plain, *self._parameters}
        return {sp.Symbol(name): sp.oo for name in _INFINITE if name not in names and isinstance(value, Node)}

    def summand(self, value: object) -> tuple[sp.Expr, list[Limit]]:
        """Sums around the whole value become limits. A factor before such a sum goes inside."""
        if isinstance(value, str):
            value, self._parameters = declared_parameters(cleaned(value))
            if named := _WITHOUT_RECURRENCE.search(value):
                raise InputError(f"{NOT_HYPERGEOMETRIC}{named[1]} is no function with a known recurrence{TRY_SYMPY}")
            value = parse_expression(value, "", [*self._plain, *self._parameters], is_sum=True)
        factors = _factors(value)
        sums = [(factor, parts) for factor in factors if (parts := _limits_of(factor))]
        if len(sums) != 1:
            if isinstance(value, Node) and (stray := next((n for n in value.walk() if n.value == INFINITY), None)):
                raise stray.error("infinity can only be a bound")
            expr, infinite = self._expr(value), self._infinities(value)
            return expr.xreplace({own: own.xreplace(infinite) for own in expr.atoms(sp.Sum)}), []
        ((total, (body, own)),) = sums
        self._plain += [str(name) for name, *_ in own]
        limits = [Limit(self.symbol(name), *map(self.bound, bounds)) for name, *bounds in own]
        outside = sp.Mul(*(self._expr(factor) for factor in factors if factor is not total))
        inside, inner = self.summand(body)
        if outside.has(*(limit.symbol for limit in inner + limits)):
            raise InputError(f"the factor {outside} holds the index of the sum, but stands outside it; add brackets")
        return outside * inside, inner + limits

    def _expr(self, value: object, label: str = "") -> sp.Expr:
        tree = as_tree(value, label, self._symbols, self._plain)
        if not isinstance(value, sp.Expr):
            self._trees.append(tree)
            plain = {name: sp.Symbol(name) for name in (*self._plain, *NUMBERS.keys() & self._parameters)}
            return to_sympy(_with_binomials(tree, plain), plain, with_terms=True)
        exact = value.xreplace({number: sp.Rational(str(number)) for number in value.atoms(sp.Float)})
        exact = exact.replace(_has_negative_top, lambda part: _negated_top(*part.args))
        return exact.xreplace({own: sp.Symbol(name) for name, own in self._symbols.items()})


def _factors(value: object) -> list[object]:
    if not isinstance(value, Node):
        return list(sp.Mul.make_args(value)) if isinstance(value, sp.Expr) else [value]
    if value.kind is Kind.NEGATIVE:
        return [-1, *_factors(value.children[0])]
    return [part for child in value.children for part in _factors(child)] if value.kind is Kind.PRODUCT else [value]


def _limits_of(value: object) -> tuple[object, Sequence[Sequence[object]]] | None:
    """The body and the limits of a sum, and None for another value."""
    if isinstance(value, sp.Sum):
        return value.function, value.limits
    if isinstance(value, Node) and value.kind is Kind.CALL and value.value == "Sum":
        body, index, low, high = value.children
        return body, [(index.value, low, high)]
    return None


def at_integers(summand: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The summand with numbers for some of its symbols."""
    tops = {part: part.args[0].xreplace(values) for part in summand.atoms(sp.binomial)}
    negative = {
        part: _negated_top(top, part.args[1].xreplace(values))
        for part, top in tops.items()
        if top.is_Integer and top < 0
    }
    return summand.xreplace(negative | values)


def _has_negative_top(part: sp.Expr) -> bool:
    return isinstance(part, sp.binomial) and bool(part.args[0].is_Integer and part.args[0] < 0)


def _negated_top(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """SymPy takes binomial(-3, k) for a pole, unless it knows k to be an integer. This form holds at all of those."""
    return (-1) ** bottom * sp.binomial(bottom - top - 1, bottom)


def _with_binomials(node: Node, plain: Symbols) -> Node:
    node = node._replace(children=tuple(_with_binomials(child, plain) for child in node.children))
    if node.kind is Kind.CALL and node.value == "binomial":
        top, bottom = (to_sympy(child, plain) for child in node.children)
        if top.is_Integer and top < 0 and not bottom.is_number:
            return node.made(Kind.SYMPY, _negated_top(top, bottom))
        if not (top.is_number or bottom.is_number or (top - bottom).is_number):  # SymPy takes long to find nothing
            return node.made(Kind.SYMPY, sp.binomial(top, bottom, evaluate=False))
    if node.kind is Kind.CALL and node.value == "QBinomial":
        top, bottom, _ = (to_sympy(child, plain) for child in node.children)
        may_be_negative = any(term.could_extract_minus_sign() for term in sp.Add.make_args(sp.expand(top)))
        if may_be_negative and all(symbol.name in (*plain, "n") for symbol in bottom.free_symbols):
            return node._replace(value=Q_BINOMIAL_AT_ANY_TOP)
    return node
