"""From a telescoper to the recurrence of a sum, with nothing assumed about its bounds.

Let F be zero outside the range. The relation Σ c_i·F(n + i, k) = G(n, k + 1) - G(n, k) holds at the integers,
but for the k near a few lines: the bounds, the edges at which a Gamma function begins to have poles, and the
poles of F and G. On a residue class n = period·m + residue, each such k is slope·m + offset. Summing over
all k, the relation telescopes between those exceptions, and the exceptions are added as they are. What remains
is a sum of hypergeometric terms in m.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import gcd, lcm
from typing import NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.core.orbits import factored
from hypframe.sums.summands.plane import Axis, Linear
from hypframe.sums.summands.ranges import Bounds
from hypframe.sums.summands.summand import Summand
from hypframe.sums.summands.zeros import zeros_of
from hypframe.sums.telescoping.creative import Relation
from hypframe.sums.telescoping.direct_sums import INFINITE


class BoundaryTerm(NamedTuple):
    """c_shift·F(n + shift, k), or ±G(n, k) if it has a sign. The form for k is one in m."""

    k: Linear
    shift: int = 0
    sign: int = 0


class Part(NamedTuple):
    """coefficient(m)·u(m), where u(m + 1) = ratio·u(m), and u is 1 at the start of the class."""

    coefficient: Element
    ratio: Element


@dataclass
class Residue:
    """At the index `n`, a form in m, the left side is the sum of the pieces, and of the parts, for m ≥ start."""

    n: Linear
    start: int
    exceptions: list[Linear]
    pieces: list[BoundaryTerm]
    parts: list[Part]


class _Line(NamedTuple):
    """The relation may fail at (n, k) if the form changes its sign, or for a pole is zero, at one of these offsets."""

    form: Linear
    stencil: tuple[tuple[int, int], ...]
    is_pole: bool

    def breaks(self, n: int, k: int) -> bool:
        values = [self.form.at(n + i, k + j) for i, j in self.stencil]
        return 0 in values if self.is_pole else min(values) < 0 <= max(values)

    def exceptions(self, n: Linear) -> list[Linear]:
        """Along the line, the form has the values that it has at m = 0."""
        form = self.form
        crossings = [-form.at(n.constant + i, j) // form.k for i, j in self.stencil]
        offsets = (k for k in range(min(crossings), max(crossings) + 2) if self.breaks(n.constant, k))
        return [Linear(-form.n * n.n // form.k, 0, offset) for offset in offsets]


def right_sides(term: Summand, relation: Relation, limits: Bounds, axis: Axis) -> list[Residue]:
    """Σ c_i·S(n + i) on each residue class, without the term's constant. The parts lie on the axis."""
    along_n = tuple((i, 0) for i in range(len(relation.coefficients)))
    along_k = ((0, 0), (0, 1))
    lines = [_Line(edge, along_n + along_k, False) for edge in (*limits.edges, *term.edges())]
    start = 0
    for function, stencil in ((term.rational, along_n), (relation.multiplier, along_k)):
        zeros = zeros_of(term.plane, function.denominator, limits)
        lines += [_Line(form, stencil, True) for form in zeros.lines]
        start = max(start, zeros.start)
    # An edge without k is passed once, and for good.
    start = max([start, *(-line.form.constant // line.form.n + 1 for line in lines if line.form.n and not line.form.k)])
    lines = [line for line in lines if line.form.k]
    period = lcm(*(abs(line.form.k) // gcd(line.form.n, line.form.k) for line in lines))
    require_within("order", period, "the period of the bounds and edges of the summand")
    classes = (Linear(period, 0, residue) for residue in range(period))
    return [_Class(term, relation, limits, axis, n).residue(lines, start) for n in classes]


class _Class:
    def __init__(self, term: Summand, relation: Relation, limits: Bounds, axis: Axis, n: Linear) -> None:
        self._term, self._relation, self._limits, self._axis, self._n = term, relation, limits, axis, n

    def residue(self, lines: Sequence[_Line], least_n: int) -> Residue:
        exceptions, start = self._exceptions(lines)
        start = max(start, -((self._n.constant - least_n) // self._n.n))
        self._require_finite_support(exceptions, start)
        inside = [piece for piece in self._pieces(exceptions) if self._limits.holds(*self._point(piece, start))]
        weights = {piece: self._weight(piece) for piece in inside}
        start = first_regular_index({weight.denominator for weight in weights.values()}, start)
        kernels = {piece: self._kernel(piece, start) for piece in inside}
        pieces = [piece for piece in inside if kernels[piece] and weights[piece]]
        parts: list[Part] = []
        for _, group in groupby(pieces, key=lambda piece: piece.k.n):
            self._add(parts, self._on_one_slope({p: weights[p] for p in group}, kernels, start), start)
        return Residue(self._n, start, exceptions, pieces, [part for part in parts if part.coefficient])

    def _kernel(self, piece: BoundaryTerm, m: int) -> Element:
        if (kernel := self._term.kernel_at(*self._point(piece, m))) is None:
            raise self._pole(piece)
        return self._axis(kernel)

    def _on_one_slope(
        self, weights: dict[BoundaryTerm, Element], kernels: dict[BoundaryTerm, Element], start: int
    ) -> Part:
        """The kernels are rational multiples of the first. Their values at the start are long, and stay outside."""
        first, total = next(iter(weights)), self._axis.ring.zero
        line = self._n.plus(first.shift), first.k
        for piece, weight in weights.items():
            steps = piece.shift - first.shift, piece.k.constant - first.k.constant
            quotient = _normalised(self._axis(self._term.kernel_ratio(*steps, *line)), start)
            total += weight * (quotient * (kernels[piece] / kernels[first]))
        return Part(total * kernels[first], self._axis(self._term.kernel_ratio(self._n.n, first.k.n, *line)))

    def _exceptions(self, lines: Sequence[_Line]) -> tuple[list[Linear], int]:
        """The k near the range at which the relation may fail, in their order for large m; and a first m.

        From that m on, exceptions of different slopes have another k between them, so no edge crosses one.
        """
        everywhere = sorted({k for line in lines for k in line.exceptions(self._n)}) or [Linear(0, 0, 0)]
        on_bounds = [line.exceptions(self._n) for line in lines[: len(self._limits.edges)]]
        first = everywhere[0] if self._limits.low is None else min(min(own) for own in on_bounds)
        last = everywhere[-1] if self._limits.high is None else max(max(own) for own in on_bounds)
        near = [k for k in everywhere if first <= k <= last]
        ordered = [*pairwise(near), *((k, first) for k in everywhere if k < first)]
        ordered += [(last, k) for k in everywhere if k > last]
        gaps = (high.plus(low.times(-1)) for low, high in ordered)
        # The least m at which a gap is 2 or more.
        return near, max([0, *(-((gap.constant - 2) // gap.n) for gap in gaps if gap.n)])

    def _pieces(self, exceptions: Sequence[Linear]) -> Iterator[BoundaryTerm]:
        """Between two exceptions a and b, the relation adds up to G(b) - G(a + 1)."""
        for k in exceptions:
            if k.plus(-1) not in exceptions:
                yield BoundaryTerm(k, sign=1)
            yield from (BoundaryTerm(k, shift) for shift in range(len(self._relation.coefficients)))
            if k.plus(1) not in exceptions:
                yield BoundaryTerm(k.plus(1), sign=-1)

    def _require_finite_support(self, exceptions: Sequence[Linear], m: int) -> None:
        for bound, k in zip(self._limits, (exceptions[0].plus(-1), exceptions[-1].plus(1)), strict=True):
            if bound is None and (kernel := self._term.kernel_at(*self._point(BoundaryTerm(k), m))) != 0:
                raise self._pole(BoundaryTerm(k)) if kernel is None else InputError(INFINITE)

    def _point(self, piece: BoundaryTerm, m: int) -> tuple[int, int]:
        return self._n.at(m, 0) + piece.shift, piece.k.at(m, 0)

    def _weight(self, piece: BoundaryTerm) -> Element:
        """The piece over the kernel."""
        if piece.sign:
            return self._on_line(self._relation.multiplier, piece) * piece.sign
        coefficient = self._on_line(self._relation.coefficients[piece.shift], piece._replace(shift=0))
        return coefficient * self._on_line(self._term.rational, piece)

    def _on_line(self, function: Element, piece: BoundaryTerm) -> Element:
        value = self._term.plane.moved(function, self._n.plus(piece.shift), piece.k)
        if value is None:
            raise self._pole(piece)
        return self._axis(value)

    def _add(self, parts: list[Part], new: Part, start: int) -> None:
        """Terms with a rational quotient are one part."""
        for index, (coefficient, ratio) in enumerate(parts if new.coefficient else ()):
            if (quotient := rational_quotient(self._axis, new.ratio, ratio, start)) is not None:
                parts[index] = Part(coefficient + new.coefficient * quotient, ratio)
                return
        parts += [new] if new.coefficient else []

    def _pole(self, piece: BoundaryTerm) -> InputError:
        plane, n = self._term.plane, self._n.plus(piece.shift)
        k = (plane.n_symbol - n.constant) / n.n * piece.k.n + piece.k.constant
        where = f"{plane.k_symbol} = {k}" + " wherever that is an integer" * bool(piece.k.n % n.n)
        return InputError(f"the summand has a pole inside the range, at {where}")


def rational_quotient(axis: Axis, above: Element, below: Element, start: int) -> Element | None:
    """The quotient of the two terms that have these ratios and are 1 at the start; None if it is not rational."""
    quotient = factored(axis.field, above / below).as_function(axis.field)
    return None if quotient is None else _normalised(quotient, start)


def _normalised(quotient: Element, start: int) -> Element:
    """A quotient of two kernels that are neither zero nor infinite from the start on, with the value 1 there."""
    value = value_at(quotient, start)
    assert value
    return quotient / value
