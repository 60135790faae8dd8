"""The four parts of the algorithm, and the values they exchange.

Subclass a protocol to inherit its optional methods. `hypframe.testing` checks the laws.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from typing_extensions import Protocol

from hypframe.algebra import Element, Ring, Scalar, factor
from hypframe.errors import InputError
from hypframe.orbits import Orbit, Ratio
from hypframe.problem import Problem

if TYPE_CHECKING:
    from hypframe.sieve import Sieve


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

    A negative degree says that only the weak relations hold.
    """

    constant: Scalar
    degrees: tuple[int, ...]


class Constraint(NamedTuple):
    """Σ weights[i]·(local type in orbit i) is one of `values`, modulo `modulus` unless that is 0."""

    weights: Sequence[int]
    values: Sequence[int]
    modulus: int = 0


class Candidate(NamedTuple):
    """A/B. With a `denominator` U, the vector P is rational and U·P is polynomial."""

    ratio: Ratio
    denominator: Ratio | None = None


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

    def exterior(self) -> LocalExpansion:
        """Optional: a faster expansion for the exterior powers of operators.

        It reads the operator from `problem.as_exterior_power()`, is never asked for the closure,
        and may leave out solutions that belong to no right factor.
        """
        return self


class PolySolver(Protocol):
    """Step BP3: linear algebra."""

    @abstractmethod
    def solve(self, problem: Problem, ratio: Ratio, degrees: tuple[int, ...]) -> Sequence[Sequence[Element]]:
        """A basis of the polynomial P within `degrees` for which hyp(ratio)·P is a solution."""


class CandidateStrategy(Protocol):
    """Step BP1: the candidates A/B.

    Attributes:
        exhaustive: Whether the engine goes on after the solutions found fill the dimension.
    """

    exhaustive: bool = False

    @abstractmethod
    def candidates(self, problem: Problem, sieve: Sieve) -> Iterable[Candidate]:
        """Enough candidates that the solutions over them span all solutions, lazily."""


class DifferenceField(Protocol):
    """A polynomial ring over the constants, with an automorphism τ that fixes only constants."""

    @abstractmethod
    def substitution(self) -> Mapping[str, Any]:
        """τ of each variable, as text or SymPy: {"x": "x + 1"}. Other names are parameters."""

    @abstractmethod
    def distance(self, prime: Element, other: Element) -> int | None:
        """The k for which τ^k(prime) is a constant times `other`, or None; 0 if both are periodic."""

    @abstractmethod
    def expansion(self) -> LocalExpansion:
        """The default for step BP2."""

    def solver(self) -> PolySolver | None:
        """Optional: the default for step BP3. None leaves the choice to hypframe."""
        return None

    def inverse_substitution(self) -> Mapping[str, Any] | None:
        """Optional: τ⁻¹ of each variable. Needed unless τ(v) = a·v + b for each variable v."""
        return None

    def validate(self, ring: Ring) -> None:
        """Optional: raise `FieldError` if the constants in τ, now known exactly, are not allowed."""
        return

    def factor(self, polynomial: Element) -> list[tuple[Element, int]]:
        """Optional: the prime factors, with multiplicities."""
        return factor(polynomial)

    def periodic_primes(self, ring: Ring) -> Sequence[Element]:
        """Optional: all primes that τ only scales. No other prime may return to itself."""
        return ()

    def is_periodic(self, prime: Element) -> bool:
        """Optional: whether `prime` is a constant times one of `periodic_primes`."""
        return any((prime / periodic).is_constant() for periodic in self.periodic_primes(prime.ring))

    def eigenvector(self, constant: Element) -> Element | None:
        """Optional: the f with τ(f) = constant·f, or None. Needed if there are periodic primes."""
        return constant.ring.one if constant == 1 else None


def require_methods(part: object, protocol: type) -> None:
    """A part may implement a protocol without subclassing it, but then it needs the optional methods too."""
    if protocol not in type(part).__mro__:
        methods = [name for name, value in vars(protocol).items() if callable(value) and not name.startswith("_")]
        if missing := [name for name in methods if not hasattr(part, name)]:
            raise InputError(
                f"{type(part).__name__} lacks {', '.join(missing)}; define them, or subclass {protocol.__name__}"
            )
