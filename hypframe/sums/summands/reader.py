"""From the shapes of a summand to exact terms on one plane."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, exact_logarithm
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.algebra.number_fields.powers import PowerProducts
from hypframe.base.errors import InputError
from hypframe.base.names import fresh_name
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.context import Context
from hypframe.reading.values import as_tree
from hypframe.sums.summands.plane import Linear, Plane
from hypframe.sums.summands.shapes import NeedsSections, Shape, Splitter
from hypframe.sums.summands.summand import Atom, Gamma, PowerFactors, Summand
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.values import to_expr


class _Bases(NamedTuple):
    """Independent constants in SymPy, and the exponents that give each needed constant as a product of them."""

    values: list[sp.Expr]
    logarithms: dict[sp.Expr, tuple[int, ...]]


def read_terms(summand: sp.Expr, n: sp.Symbol, k: sp.Symbol, is_one_term: bool = False) -> list[Summand]:
    """Non-zero terms that add up to the summand at every point.

    With `is_one_term`, terms are joined wherever they have a rational quotient, and 2^k counts as rational for that.
    """
    splitter = Splitter(n, k)
    shapes = [
        shape for shape in splitter.shapes(summand) if not (shape.constant.has(sp.Add) and decide_zero(shape.constant))
    ]
    needed = [base for shape in shapes for base in _needed_bases(shape, splitter)]
    if is_one_term:
        needed += [a / b for shape in shapes for a, b in zip(shape.bases, shapes[0].bases, strict=True)]
    reader = _reader_for(splitter, shapes, list(dict.fromkeys(base for base in needed if base != 1)), summand)
    terms: list[Summand] = []
    for term in filter(lambda term: term.rational, map(reader.term, reader.shapes)):
        # Only terms with the same atoms have their zeros and poles at the same points.
        for index, other in enumerate(terms):
            if (is_one_term or term.atoms == other.atoms) and other.rational and (quotient := term.over(other)):
                terms[index] = replace(other, rational=other.rational * (1 + quotient), shown=other.shown + term.shown)
                break
        else:
            terms.append(term)
    return [term for term in terms if term.rational]


def _reader_for(
    splitter: Splitter, shapes: Sequence[Shape], needed: Sequence[sp.Expr], summand: sp.Expr
) -> _SummandReader:
    try:
        bases = _independent_bases(needed, summand)
    except InputError as refusal:
        # (-1)^(n·k) and (-1)^(n·(n - 1)/2) are simpler for even and for odd n.
        if any(base.could_extract_minus_sign() for shape in shapes for base in shape.bases[1:3]):
            raise NeedsSections(2, refusal) from None
        raise
    if len({shape.constant for shape in shapes}) > 1:
        # Terms can be joined only in one ring. It takes no constants that may be dependent.
        with suppress(InputError):
            inside = [replace(shape, constant=sp.S.One, rational=shape.rational * shape.constant) for shape in shapes]
            return _SummandReader(splitter, inside, bases)
    return _SummandReader(splitter, shapes, bases)


def _needed_bases(shape: Shape, splitter: Splitter) -> Iterator[sp.Expr]:
    """The constants whose powers occur in the ratios."""
    yield from shape.bases[:3]
    yield from (base for inner in splitter.powers_in(shape.rational).values() for base in inner.bases)
    for function in shape.functions:
        if isinstance(function, QPochhammer):
            if function.args[1].has(splitter.n, splitter.k):
                raise splitter.refusal(function, "has a base that is not constant")
            if function.args[1] == 1:
                raise splitter.refusal(function, "has the base 1, which makes no difference field")
            yield function.args[1]


def _independent_bases(needed: Sequence[sp.Expr], summand: sp.Expr) -> _Bases:
    if not needed:
        return _Bases([], {})
    exact = in_one_ring(needed, ["<unused>"], {})
    values = list(exact.values())
    ring, choices = values[0].ring, [[value] for value in values if value]
    if all(values) and not any(value.is_algebraic() for value in values):
        group = PowerProducts(values, ring)
        choices = [group.generators() if group.relation() else values]
    for bases in choices:
        group = group_of(bases, ring)
        found = {} if group.relation() else {c: group.logarithm(value) for c, value in exact.items()}
        if len(logarithms := {c: e for c, e in found.items() if e is not None}) == len(exact):
            return _Bases([to_expr(base) for base in bases], logarithms)
    raise InputError(
        f"the summand {summand} is not hypergeometric: its quotients hold the powers of {', '.join(map(str, needed))}, "
        "which make no difference field. A product of them is a root of unity, or cannot be told from one"
    )


def in_one_ring(
    values: Sequence[sp.Expr], variables: Sequence[str], shown: dict[str, sp.Expr]
) -> dict[sp.Expr, Element]:
    """The exact values, in a ring that shows some of its variables as other expressions."""
    context = Context(variables)
    trees = {value: context.add(as_tree(value, "", context.symbols)) for value in dict.fromkeys(values)}
    context.symbols |= shown
    evaluator = context.constants()
    return {value: evaluator(tree) for value, tree in trees.items()}


class _SummandReader:
    """Makes the plane that holds the constants of all shapes, and then their terms."""

    def __init__(self, splitter: Splitter, shapes: Sequence[Shape], bases: _Bases) -> None:
        self._splitter, self.shapes, self._bases = splitter, shapes, bases
        self._anchored = cache(self._as_anchor_and_position)
        parts = [value for shape in shapes for value in (shape.rational, *shape.bases, *shape.functions)]
        taken = {symbol.name for symbol in sp.Tuple(splitter.n, splitter.k, *parts).atoms(sp.Symbol)}
        self._powers: dict[sp.Symbol, list[sp.Symbol]] = {splitter.k: [], splitter.n: []}
        variables, shown = [], dict[str, sp.Expr]()
        for stem, index in (("x", splitter.k), ("y", splitter.n)):
            for base in bases.values:
                variables.append(name := fresh_name(stem, {*taken, *shown}))
                self._powers[index].append(sp.Symbol(name))
                shown[name] = base**index
            variables.append(index.name)
            shown[index.name] = index
        values = [sp.S.One, *bases.values, *(value for shape in shapes for value in self._values_in(shape))]
        self._exact = in_one_ring(values, variables, shown)
        exact_bases = [self._exact[base] for base in bases.values]
        self._plane = Plane(self._exact[sp.S.One].ring, exact_bases, splitter.n, splitter.k)
        self._anchors: dict[Element, list[Element]] = {}

    def term(self, shape: Shape) -> Summand:
        atoms, constant = [], shape.constant
        for function, power in sorted(shape.functions.items(), key=lambda item: sp.default_sort_key(item[0])):
            gammas, own = self._q_gammas(function) if isinstance(function, QPochhammer) else self._gammas(function)
            bottom = gammas[1].position if isinstance(function, sp.binomial) and gammas[1].has_poles else None
            atoms.append(Atom(tuple(gammas), power, bottom))
            constant *= own**power
        powers = PowerFactors(*(self._exact[base] for base in shape.bases))
        rational = self._exact[self._in_variables(shape.rational)]
        return Summand(self._plane, constant, rational, powers, tuple(atoms), shape.whole)

    def _values_in(self, shape: Shape) -> Iterator[sp.Expr]:
        yield from (self._in_variables(shape.rational), *shape.bases)
        for function in shape.functions:
            if isinstance(function, QPochhammer):
                yield from self._q_constants(function)
            else:
                yield from (self._anchored(argument, function)[0] for argument, _ in gamma_factors(function))

    def _in_variables(self, rational: sp.Expr) -> sp.Expr:
        """With the ring's variables for the powers of the bases."""
        replacements = {}
        for power, shape in self._splitter.powers_in(rational).items():
            replacements[power] = shape.constant
            for base, variables in zip(shape.bases[3:], self._powers.values(), strict=True):
                exponents = self._bases.logarithms.get(base, ())
                replacements[power] *= sp.Mul(*(v**e for v, e in zip(variables, exponents, strict=False)))
        return rational.xreplace(replacements)

    def _as_anchor_and_position(self, argument: sp.Expr, function: sp.Expr) -> tuple[sp.Expr, Linear]:
        """An argument as anchor + position, where the rational part of the anchor lies in (0, 1]."""
        along_n, along_k, constant = self._splitter.slopes(argument, function)
        constant = sp.cancel(constant) if any(power.exp.is_negative for power in constant.atoms(sp.Pow)) else constant
        whole = int(sp.ceiling(constant.as_coeff_Add()[0])) - 1
        return constant - whole, Linear(along_n, along_k, whole)

    def _gammas(self, function: sp.Expr) -> tuple[list[Gamma], sp.Expr]:
        """The Gamma functions in a binomial or its like, and the product of their values at the anchors."""
        gammas, constant = [], sp.S.One
        for argument, power in gamma_factors(function):
            anchor, position = self._anchored(argument, function)
            if (whole := self._exact[anchor].integer()) is not None:  # it may be one in disguise
                anchor, position = sp.S.One, position.plus(whole - 1)
            gammas.append(Gamma(self._exact[anchor], None, position, power))
            constant *= (sp.factorial(anchor - 1) if anchor.as_coeff_Add()[0] == 1 else sp.gamma(anchor)) ** power
        return gammas, constant

    def _q_constants(self, function: sp.Expr) -> list[sp.Expr]:
        """For (a; q)_length: q, the value of a at 0, its steps in k and n, and q^m for an m in the length."""
        first, base, length = function.args
        shape = self._splitter.shape(sp.factor_terms(first))
        if shape.functions or shape.rational != 1 or shape.bases[:3] != [1, 1, 1]:
            raise self._splitter.refusal(function, f"must start at a constant times a power of {base}")
        return [base, shape.constant, *shape.bases[3:], base ** (self._anchored(length + 1, function)[0] - 1)]

    def _q_gammas(self, function: sp.Expr) -> tuple[list[Gamma], sp.Expr]:
        base, first, *steps, generic = (self._exact[value] for value in self._q_constants(function))
        along_k, along_n = (exact_logarithm(step, base) for step in steps)
        if along_k is None or along_n is None:
            period = next((p for p in range(2, 13) if exact_logarithm(steps[1] ** p, base) is not None), 1)
            cause = f"starts at a value that does not move by powers of {function.args[1]}"
            raise self._splitter.refusal(function, cause, 1 if along_k is None else period)
        anchor, whole = self._q_anchored(first, base)
        start = Linear(along_n, along_k, whole)
        rest, length = self._anchored(function.args[2] + 1, function)
        end_anchor, beyond = self._q_anchored(anchor * generic, base)
        gammas = [Gamma(end_anchor, base, start.plus(length).plus(beyond), 1), Gamma(anchor, base, start, -1)]
        if rest != 1 and gammas[0].has_poles:
            raise self._splitter.refusal(function, "has a length that is not known to be an integer")
        return gammas, QPochhammer(to_expr(anchor), function.args[1], rest - 1 - beyond)

    def _q_anchored(self, value: Element, base: Element) -> tuple[Element, int]:
        """The value as anchor·base^steps, with one anchor for all values that differ by a power of the base."""
        anchors = self._anchors.setdefault(base, [base])
        for anchor in anchors:
            if value and anchor and (steps := exact_logarithm(value / anchor, base)) is not None:
                return anchor, steps
        anchors.append(value)
        return value, 0
