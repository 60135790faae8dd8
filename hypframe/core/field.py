"""The protocol of a difference field: the ring with its τ, and the default parts that suit it."""

from __future__ import annotations

from abc import abstractmethod

from typing_extensions import Protocol

from hypframe.base.errors import InputError
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.expansion import LocalExpansion
from hypframe.core.solver import PolySolver


class DifferenceField(DifferenceRing, Protocol):
    """A `DifferenceRing` with the default parts that suit it. A field of your own is a subclass of this."""

    @abstractmethod
    def expansion(self) -> LocalExpansion:
        """The default for step BP2."""

    def solver(self) -> PolySolver | None:
        """Optional: the default for step BP3. None leaves the choice to hypframe."""
        return None


_NEVER_REQUIRED = {"curvature_places", "formal_solutions", "specialisations"}  # their callers have a default


def require_methods(part: object, protocol: type) -> None:
    """A part may implement a protocol without subclassing it, but then it needs the optional methods too."""
    if protocol not in type(part).__mro__:
        members = (member for base in reversed(protocol.__mro__) for member in vars(base).items())
        methods = [name for name, value in members if callable(value) and not name.startswith("_")]
        if missing := [name for name in methods if not (hasattr(part, name) or name in _NEVER_REQUIRED)]:
            raise InputError(
                f"{type(part).__name__} lacks {', '.join(missing)}; define them, or subclass {protocol.__name__}"
            )
