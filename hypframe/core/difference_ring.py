"""The protocol of a polynomial ring with τ: the part of a field that problems and orbits rest on."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from typing_extensions import Protocol

from hypframe.algebra import Element, Rational, Ring, factor
from hypframe.algebra.modular.places import CurvaturePlace, affine_places
from hypframe.base.types import ValueLike


class DifferenceRing(Protocol):
    """A polynomial ring over the constants, with an automorphism τ that fixes only constants.

    Subclass `DifferenceField`, which adds the default parts of the algorithm.
    """

    @abstractmethod
    def substitution(self) -> Mapping[str, ValueLike]:
        """τ of each variable, as text or SymPy: {"x": "x + 1"}. Other names are parameters."""

    @abstractmethod
    def distance(self, prime: Element, other: Element) -> int | None:
        """The k for which τ^k(prime) is a constant times `other`, or None; 0 if both are periodic."""

    def inverse_substitution(self) -> Mapping[str, ValueLike] | None:
        """Optional: τ⁻¹ of each variable. Needed unless τ can be solved for one variable after another."""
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

    def curvature_places(self, ring: Ring, primes: Sequence[Element]) -> Iterable[CurvaturePlace]:
        """Optional: reductions under which τ has a small order, the most useful for these singular primes first.

        They are used only if τ(v) = a·v + b for each variable v, and the default serves every such τ. A bad one
        costs time and nothing else.
        """
        return affine_places(ring, primes)

    def specialisations(self, ring: Ring) -> Iterable[Sequence[Rational]]:
        """Optional: a few lists of values for `ring.parameters`, at which problems may be solved first.

        Offer some only if all methods read their constants from the ring that they are given, and if the
        multiplicity of each exponent counts its formal solutions. A point is passed over if `validate` refuses it,
        or if τ breaks a law there, as with a step 0 or a base that is a root of unity.
        """
        return ()
