"""Harmonic sums, and their generalized and cyclotomic kin, as SymPy functions.

References: J. Vermaseren, Int. J. Mod. Phys. A 14 (1999); S. Moch, P. Uwer and S. Weinzierl, J. Math. Phys. 43
(2002); J. Ablinger, J. Blümlein and C. Schneider, J. Math. Phys. 52 (2011).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.algebra import Rational
from hypframe.algebra.number_fields.balls import FUNCTIONS, Ball
from hypframe.base.errors import InputError
from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.numerics import Lambdified, call_code, elementwise, harmonic_number, is_mpmath
from hypframe.symbolic.quasi_shuffle import HarmonicLetter, HarmonicWord

_Number = TypeVar("_Number", sp.Expr, Rational, float)
# (a, b, m, x) stands for the summand x^k/(a·k + b)^m. Under `lambdify`, its entries are Python's numbers.
_Letter = tuple[Any, ...]


def nested_value(letters: Sequence[_Letter], n: int, one: _Number) -> _Number:
    """The nested sum of the letters, in one pass over k and in the arithmetic of `one`."""
    sums, powers = [one * 0] * len(letters) + [one], [one] * len(letters)
    for k in range(1, n + 1):
        for depth in reversed(range(len(letters))):
            a, b, order, weight = letters[depth]
            powers[depth] = powers[depth] * weight
            sums[depth] = sums[depth] + sums[depth + 1] * powers[depth] / (a * k + b) ** order
    return sums[0]


@stored
class harmonic(Lambdified, sp.harmonic):  # noqa: N801
    """SymPy's `harmonic`, and equal to it, with the code for `lambdify` that SymPy lacks."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sp.harmonic) and self.args == other.args

    __hash__ = sp.harmonic.__hash__  # it depends on the name of the class, which is the same

    def _code(self, printer: Printer) -> str:
        arguments = list(map(printer._print, self.args))
        if type(printer).__name__ == "SymPyPrinter":
            return f"{printer._module_format('sympy.harmonic')}({', '.join(arguments)})"
        return call_code(printer, harmonic_number, *arguments)

    def _enclosed(self, ball: Callable[[sp.Expr], Ball]) -> Ball:
        return FUNCTIONS["harmonic"](*map(ball, self.args))


class _NestedSum(WithLimit, sp.Function):
    """The last argument is the upper limit n. The sum is evaluated at each integer n from 0 on."""

    @classmethod
    def letters(cls, *indices: Any) -> list[_Letter]:
        """From the outermost in."""
        raise NotImplementedError

    @classmethod
    def _imp_(cls, *arguments: Any) -> object:
        """What `lambdify` calls. It computes in floats, or in mpmath if the index comes from there."""
        *indices, upper = arguments
        one = upper * 0 + 1 if is_mpmath(upper) else 1.0
        return elementwise(lambda n: nested_value(cls.letters(*indices), n, one), upper)

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        """Add up the terms when n is an integer."""
        *indices, n = arguments
        if not all(isinstance(part, sp.Tuple) and len(part) == len(indices[0]) for part in indices):
            raise InputError(f"{cls.__name__} takes tuples of one length, and then the upper limit")
        letters = cls.letters(*indices)
        if not all(a.is_Integer and b.is_Integer and m.is_Integer and a > b >= 0 < m for a, b, m, _ in letters):
            raise InputError(f"{indices[0]} are not the indices of a {cls.__name__}")
        if not letters or (len(letters) == 1 and letters[0][:2] == (1, 0) and letters[0][3] == 1):
            return harmonic(n, letters[0][2]) if letters else sp.S.One
        if not n.is_Integer:
            return None
        if n < 0:
            return sp.nan
        if not all(weight.is_Rational for *_, weight in letters):
            return nested_value(letters, int(n), sp.S.One)
        exact = [(int(a), int(b), int(m), Rational(x.p, x.q)) for a, b, m, x in letters]
        value = nested_value(exact, int(n), Rational(1))
        return sp.Rational(int(value.p), int(value.q))

    def word(self) -> HarmonicWord:
        """The letters, for a sum whose denominators are in lowest terms."""
        return tuple(
            HarmonicLetter(Fraction(int(b), int(a)), int(m), x) for a, b, m, x in self.letters(*self.args[:-1])
        )

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _eval_rewrite_as_Sum(self, *arguments: sp.Expr, **_: object) -> sp.Expr:  # noqa: N802
        *indices, n = arguments
        letters = self.letters(*indices)
        limits, body = [n, *(sp.Dummy(f"k{depth}", integer=True) for depth in range(len(letters)))], sp.S.One
        for (a, b, m, x), upper, k in reversed(list(zip(letters, limits, limits[1:], strict=False))):
            body = sp.Sum(body * x**k / (a * k + b) ** m, (k, 1, upper))
        return body

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        *indices, n = self.args
        lower, *weights = (",".join(map(printer._print, part.args)) for part in indices)
        inside = "; ".join([*weights, printer._print(n)])
        return f"S_{{{lower}}}" + (f"^{{{exp}}}" if exp else "") + rf"\left({inside}\right)"


@stored
class HarmonicSum(_NestedSum):
    """`HarmonicSum((a, b, ...), n)` is Σ sign(a)^k/k^|a|·HarmonicSum((b, ...), k), over 1 ≤ k ≤ n.

    A single positive index gives SymPy's `harmonic`.

    Examples:
        >>> HarmonicSum((-2, 1), 3)
        -179/216
    """

    nargs = 2

    @classmethod
    def letters(cls, *indices: Any) -> list[_Letter]:
        """From the outermost in."""
        return [(i * 0 + 1, i * 0, abs(i), i * 0 + (1 if i == abs(i) else -1)) for i in indices[0]]


@stored
class GeneralizedHarmonicSum(_NestedSum):
    """`GeneralizedHarmonicSum((a, ...), (x, ...), n)` has the summands x^k/k^a; it is also called an S-sum.

    Examples:
        >>> GeneralizedHarmonicSum((1, 1), (2, -1), 2)
        -3
    """

    nargs = 3

    @classmethod
    def letters(cls, *indices: Any) -> list[_Letter]:
        """From the outermost in."""
        return [(order * 0 + 1, order * 0, order, weight) for order, weight in zip(*indices, strict=True)]


@stored
class CyclotomicHarmonicSum(_NestedSum):
    """`CyclotomicHarmonicSum(((a, b, m), ...), (x, ...), n)` has the summands x^k/(a·k + b)^m, with 0 ≤ b < a.

    Examples:
        >>> CyclotomicHarmonicSum(((2, 1, 1),), (1,), 2)
        8/15
    """

    nargs = 3

    @classmethod
    def letters(cls, *indices: Any) -> list[_Letter]:
        """From the outermost in."""
        if not all(isinstance(triple, (tuple, sp.Tuple)) and len(triple) == 3 for triple in indices[0]):
            raise InputError("each index of a CyclotomicHarmonicSum is a triple (a, b, m)")
        return [(*triple, weight) for triple, weight in zip(*indices, strict=True)]


NESTED_SUMS = (HarmonicSum, GeneralizedHarmonicSum, CyclotomicHarmonicSum)


def harmonic_sum(word: HarmonicWord, n: sp.Expr) -> sp.Expr:
    """The sum of a word, in the plainest class that has it."""
    weights = tuple(letter.weight for letter in word)
    if any(letter.offset for letter in word):
        return CyclotomicHarmonicSum(tuple((o.denominator, o.numerator, m) for o, m, _ in word), weights, n)
    if all(weight in (1, -1) for weight in weights):
        return HarmonicSum(tuple(letter.order * letter.weight for letter in word), n)
    return GeneralizedHarmonicSum(tuple(letter.order for letter in word), weights, n)
