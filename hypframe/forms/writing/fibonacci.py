"""Powers of the golden ratio φ as Fibonacci and Lucas numbers, by φ^m = F(m)·φ + F(m - 1)."""

from __future__ import annotations

from itertools import product

import sympy as sp

from hypframe.algebra import Element, roots
from hypframe.algebra.number_fields.extensions import trace
from hypframe.forms.exact.terms import Term, in_base
from hypframe.forms.writing.notation import Notation

_LARGEST_MULTIPLE = 24
_SHIFTS = sorted(range(-12, 13), key=lambda shift: (abs(shift), shift < 0))


def in_fibonacci_numbers(term: Term, notation: Notation) -> list[Term] | None:
    """The trace of a term whose ratio is φ^k times one over the base, in one number if that is possible."""
    ring, base, z = term.ring, notation.base, term.ring.generators[0]
    golden = [ring(root) for root, _ in roots(z * z - z - 1)] if notation.branch.holds_word_of(term) else []
    for multiple, phi in product(range(1, _LARGEST_MULTIPLE + 1), golden):
        if (ratio := in_base(term.ratio / phi**multiple, base)) is None:
            continue
        options: list[list[tuple[sp.Expr, Element]]] = []
        for shift in _SHIFTS:
            m = multiple * notation.index + shift
            weight = term.rational * phi ** (-multiple * notation.branch.anchor - shift)
            options.append([(sp.fibonacci(m), trace(weight * phi, base)), (sp.fibonacci(m - 1), trace(weight, base))])
            if (whole := in_base(weight, base)) is not None:
                options.append([(sp.lucas(m), whole)])
        best = min(([part for part in option if part[1]] for option in options), key=_length)
        return [Term(term.outer * number, ratio, term.word, weight, is_single=True) for number, weight in best]
    return None


def _length(parts: list[tuple[sp.Expr, Element]]) -> tuple[int, int]:
    return len(parts), sum(len(repr(weight)) for _, weight in parts)
