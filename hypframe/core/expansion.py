"""The protocol of step BP2, and the values that it answers with."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from typing_extensions import Protocol

from hypframe.algebra import Element, Scalar, SparseMatrix
from hypframe.base.errors import FieldError
from hypframe.core.formal import FormalSeries
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem


@dataclass(frozen=True, eq=False)
class Exponent:
    """A class of local behaviours that differ only by what a rational factor can change.

    Attributes:
        degrees: The degree of τ(Y)/Y in each variable; the paper's -s.
        constant: Its leading constant. The class is defined over `constant.ring`.
        multiplicity: A bound on the independent solutions in the class, if one is known.
        index: The largest d in the class, where exponents have one.
        members: The single exponents in the class.
        place: Where the expansion was made, for display.
    """

    degrees: tuple[int, ...]
    constant: Element
    multiplicity: int | None = None
    index: Element | None = None
    members: tuple[Exponent, ...] = ()
    place: str = "oo"


class Fit(NamedTuple):
    """Every polynomial P with which hyp(constant·A/B)·P can be a solution has at most these degrees.

    A negative degree leaves no polynomial, but A/B still has the type of the exponent. That is what the paper calls
    the weak compatibility relations. A candidate that asks for rational solutions needs no more, so return such a fit.
    """

    constant: Scalar
    degrees: tuple[int, ...]


class Constraint(NamedTuple):
    """Σ weights[i]·(local type in orbit i) is one of `values`, modulo `modulus` unless that is 0."""

    weights: Sequence[int]
    values: Sequence[int]
    modulus: int = 0


class LocalExpansion(Protocol):
    """Step BP2: what the special places of the field say about solutions."""

    @abstractmethod
    def exponents(self, problem: Problem, closure: bool) -> Sequence[Exponent]:
        """The classes over the constants; with `closure`, also one of each set of conjugates.

        Every hypergeometric solution belongs to exactly one class.
        """

    @abstractmethod
    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        """The constant and degree bound with which A/B belongs to the class; None if it cannot.

        The constant is chosen so that no periodic prime is needed in a denominator of P.
        """

    def constraints(self, problem: Problem, exponent: Exponent, orbits: Sequence[Orbit]) -> Sequence[Constraint]:
        """Optional: conditions that the local types of every A/B that fits satisfy."""
        return ()

    def generalized_exponents(self, problem: Problem, closure: bool) -> Sequence[Exponent]:
        """Optional: the single exponents at all places, for display."""
        return [single for group in self.exponents(problem, closure) for single in group.members or (group,)]

    def formal_solutions(
        self, problem: Problem, order: int, readout: SparseMatrix | None = None
    ) -> Sequence[FormalSeries]:
        """Optional: a basis of the formal solutions at infinity, with one of each set of conjugates.

        Each entry has a relative error O(x^-order), up to logarithms. The order 0 asks for no entries at all.
        With a `readout`, the entries are those of readout·Y.
        """
        raise FieldError(
            "formal solutions need the shift x -> x + h, with coefficients that are rational in x; "
            f"{type(self).__name__} has none for {problem.field!r}"
        )

    def exterior(self) -> LocalExpansion:
        """Optional: a faster expansion for the exterior powers of operators.

        It reads the operator from `problem.as_exterior_power()`, is never asked for the closure,
        and may leave out solutions that belong to no right factor.
        """
        return self
