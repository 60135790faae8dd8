"""A solution as exact pieces. Each stands for the sum of all its conjugates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.number_fields.extensions import minimal_polynomial
from hypframe.forms.exact.words import Word
from hypframe.forms.writing.real_forms import in_base
from hypframe.symbolic.values import to_expr

_LONGEST_INSIDE = 100  # terms


class Piece(NamedTuple):
    """outer times the trace of hyp(ratio)·word·vector, where hyp is 1 at the anchor and `outer` is a SymPy constant.

    With `is_single`, no trace is taken: the ring of the ratio says which conjugate is meant.
    """

    outer: Any
    ratio: Element
    word: Word
    vector: list[Element]
    is_single: bool = False


def scaled(piece: Piece, constant: Element, base: Ring) -> Piece:
    """A long constant with parameters stays outside, where it keeps its factors and swells nothing."""
    lower = in_base(constant, base) if base.parameters and constant.size() > _LONGEST_INSIDE else None
    if lower is not None:
        return piece._replace(outer=to_expr(lower, times=piece.outer))
    return piece._replace(vector=[entry * constant for entry in piece.vector])


def composita(left: Ring, right: Ring, base: Ring) -> Iterator[tuple[Ring, Callable[[Element], Element]]]:
    """Extensions of `left`, each with an embedding of `right`, whose product is left ⊗ right over the base.

    So a product of two traces is the sum of the traces from these fields.
    """
    if right == base or left == base:
        yield (left, left) if right == base else (right, right)
        return
    for prime, _ in factor(left.polynomial([left(c) for c in minimal_polynomial(right.leading_generators[0], base)])):
        root = adjoin_root(prime)
        images = [root, *root.ring.generators, *root.ring.parameter_elements]
        yield root.ring, lambda value, ring=root.ring, images=images: ring.evaluate(right(value), images)  # type: ignore[misc]
