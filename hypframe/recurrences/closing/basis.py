"""The plainest basis for a general solution, and the plainest particular solution beside it.

Each solution is a vector of coefficients: of its longest sums first, then of its poles, and of its constant last.
The reduced echelon form of those vectors shows every simple solution that their span holds. A row of it replaces one
of the given solutions only where it is shorter.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import ONE, Echelon, Row, echelon
from hypframe.algebra.polynomials.factoring import constant_remainder
from hypframe.algebra.polynomials.fractions import common_denominator, height_in_bits
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.terms import Kernel, Term
from hypframe.forms.writing.writer import stray_constant_of
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.symbolic.values import to_expr

_BITS_OF_A_TERM = 16  # a number of this size prints as long as one more term does
_LONGEST_REDUCED = 3000  # terms in all; beyond that, no basis is plain

# One solution: the rational factor of each kernel, in each unknown.
_Vector = dict[tuple[int, Kernel], Element]


def length(terms: Iterable[Term]) -> int:
    """A measure of how long their sum is when it is written."""
    functions = (f for term in terms for f in (term.rational, *(letter.rational for letter in term.word)))
    return sum(2 + function.size() * (1 + height_in_bits(function) // _BITS_OF_A_TERM) for function in functions)


def in_plain_basis(entries: Sequence[Branch], symbols: Sequence[sp.Symbol], constants: Constants) -> list[Branch]:
    """The same solution with another meaning of these free constants, which `constants` is told."""
    base = entries[0].base
    vectors: dict[sp.Expr, _Vector] = defaultdict(dict)
    for unknown, entry in enumerate(entries):
        for term in entry.terms:
            vectors[term.outer][unknown, term.kernel] = term.rational
    bound = {symbol for outer in vectors if not outer.is_Symbol for symbol in outer.free_symbols}
    free = [s for s in symbols if s in vectors and s not in bound and all(key[1][0] is base for key in vectors[s])]
    given = [vectors[symbol] for symbol in free]
    # The new solution with this outer factor is the old one, if it was no free one, plus these multiples of `given`.
    weights: dict[sp.Expr, Row] = {symbol: {i: ONE} for i, symbol in enumerate(free)}
    if free and length(term for entry in entries for term in entry.terms) <= _LONGEST_REDUCED:
        weights |= _shortening_weights(vectors, free, base)
    for outer, row in weights.items():
        vectors[outer] = _combination({} if outer in free else vectors[outer], row, given)
    for position, symbol in enumerate(free):
        terms = _terms(symbol, vectors[symbol])
        if weights[symbol] != {position: ONE} or any(term.word for term in terms):
            scale = 1 / stray_constant_of(max(terms, key=lambda term: len(term.word)), entries[0])
            weights[symbol] = {i: (scale * c).unboxed() for i, c in weights[symbol].items()}
            vectors[symbol] = {key: rational * scale for key, rational in vectors[symbol].items()}
    former = {s: sp.Add(*(o * to_expr(row[i]) for o, row in weights.items() if i in row)) for i, s in enumerate(free)}
    constants.substitute({symbol: value for symbol, value in former.items() if value != symbol})
    return [
        entry._replace(terms=tuple(t for outer, vector in vectors.items() for t in _terms(outer, vector, unknown)))
        for unknown, entry in enumerate(entries)
    ]


def _terms(outer: sp.Expr, vector: _Vector, unknown: int | None = None) -> list[Term]:
    return [
        Term(outer, ratio, word, rational, is_single)
        for (j, (_, ratio, word, is_single)), rational in vector.items()
        if unknown in (j, None)
    ]


def _combination(start: _Vector, weights: Row, given: Sequence[_Vector]) -> _Vector:
    total = dict(start)
    for position, weight in weights.items():
        for key, rational in given[position].items():
            total[key] = total[key] + rational * weight if key in total else rational * weight
    return {key: rational for key, rational in total.items() if rational}


def _shortening_weights(
    vectors: Mapping[sp.Expr, _Vector], free: Sequence[sp.Symbol], base: Ring
) -> dict[sp.Expr, Row]:
    given = [vectors[symbol] for symbol in free]
    keys = list(dict.fromkeys(key for vector in given for key in vector))
    if all(sum(key in vector for vector in vectors.values()) == 1 for key in keys):
        return {}
    rows, width = _coefficient_rows(vectors, keys, base)
    reduced = echelon(({**rows[symbol], width + i: ONE} for i, symbol in enumerate(free)), width, ordered=True)

    def weights_in(row: Row) -> Row:
        return {column - width: c for column, c in row.items() if column >= width}

    def length_of(start: _Vector, weights: Row) -> int:
        return length(_terms(sp.S.One, _combination(start, weights, given)))

    candidates: list[Row] = [{i: ONE} for i in range(len(free))]
    candidates += map(weights_in, reduced.basis())
    span = Echelon(len(free))
    chosen = [row for row in sorted(candidates, key=lambda row: length_of({}, row)) if span.add(row) is None]
    # A solution that stays keeps its constant.
    new = iter([row for row in chosen if len(row) > 1])
    stay = {position for row in chosen if len(row) == 1 for position in row}
    found: dict[sp.Expr, Row] = {symbol: next(new) for i, symbol in enumerate(free) if i not in stay}
    for outer in (outer for outer in vectors if outer not in free):
        weights = weights_in(reduced.reduce(rows[outer]))
        if length_of(vectors[outer], weights) < length_of(vectors[outer], {}):
            found[outer] = weights
    return found


def _coefficient_rows(
    vectors: Mapping[sp.Expr, _Vector], keys: Sequence[tuple[int, Kernel]], base: Ring
) -> tuple[dict[sp.Expr, Row], int]:
    """The coefficients of each solution at these kernels, and their number."""
    rows: dict[sp.Expr, Row] = {outer: {} for outer in vectors}
    width = 0
    for key in sorted(keys, key=lambda key: -len(key[1][2])):
        functions = {outer: vector[key] for outer, vector in vectors.items() if key in vector}
        below = common_denominator(functions.values(), base)
        proper = {outer: constant_remainder(function * below, below) for outer, function in functions.items()}
        whole = {outer: function - proper[outer] / below for outer, function in functions.items()}
        for parts in (proper, whole):
            terms = {outer: part.terms() for outer, part in parts.items()}
            monomials = sorted({monomial for own in terms.values() for monomial in own}, reverse=True)
            for outer, own in terms.items():
                rows[outer] |= {width + monomials.index(monomial): c for monomial, c in own.items()}
            width += len(monomials)
    return rows, width
