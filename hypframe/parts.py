"""From the arguments that users pass to the parts of one run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from hypframe.algebra import Ring
from hypframe.engine import Engine
from hypframe.errors import InputError
from hypframe.monitor import Monitor
from hypframe.protocols import DifferenceField, LocalExpansion, require_methods
from hypframe.solvers.ansatz import AnsatzSolver
from hypframe.solvers.modular import ModularSolver
from hypframe.strategies.automatic import Automatic
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.p_curvature import PCurvature
from hypframe.strategies.versions import VersionI, VersionII, VersionIII
from hypframe.syntax.reading import as_tree

_VERSIONS: dict[str, Callable[..., Any]] = {"I": VersionI, "II": VersionII, "III": VersionIII}
_CUTS = {"growth": ValuationGrowth, "pcurvature": PCurvature}
_SOLVERS = {"modular": ModularSolver, "ansatz": AnsatzSolver}


def strategy_from(choice: Any) -> Any:
    """A strategy from an object, a class, "auto", or a name such as "III", "II+M2" or "III+growth+pcurvature"."""
    if not isinstance(choice, str):
        return _part(choice, "strategy", "candidates", {})
    if choice == "auto":
        return Automatic()
    version, *options = choice.split("+")
    depths = [int(option[1:]) for option in options if option[:1] == "M" and option[1:].isdecimal() and len(option) < 6]
    cuts = tuple(_CUTS[option]() for option in options if option in _CUTS)
    if version not in _VERSIONS or len(depths) + len(cuts) < len(options):
        raise InputError(
            f"there is no strategy {choice!r}; use auto, I, II or III, each of the last three with any of "
            "+M2, +M3, ..., +growth, +pcurvature"
        )
    return _VERSIONS[version](max(depths, default=1), cuts)


def solver_from(choice: Any) -> Any:
    return _part(choice, "solver", "solve", _SOLVERS)


def engine_for(
    field: DifferenceField,
    strategy: Any = "auto",
    solver: Any = None,
    expansion: Any = None,
    monitor: Monitor | None = None,
) -> Engine:
    expansion = _part(field.expansion() if expansion is None else expansion, "expansion", "exponents", {})
    require_methods(expansion, LocalExpansion)
    solver = solver_from(solver or field.solver() or "modular")
    return Engine(strategy_from(strategy), expansion, solver, monitor or Monitor())


def constants_for(ring: Ring, extension: Any) -> tuple[Ring, bool]:
    """The ring to solve in, and whether to go on to the algebraic closure."""
    if isinstance(extension, bool) or extension is None:
        return ring, bool(extension)
    from hypframe.symbolic.numbers import adjoin_value
    from hypframe.syntax.sympy_trees import to_sympy

    for number in extension if isinstance(extension, (list, tuple, set)) else [extension]:
        value = to_sympy(as_tree(number, "extension", {}), {})
        if not (value.is_number and value.is_algebraic is not False):
            raise InputError(f"extension must be True, False or algebraic numbers, not {value}")
        ring = adjoin_value(ring, value).ring
    return ring, False


def _part(choice: Any, role: str, method: str, named: Mapping[str, Callable[[], Any]]) -> Any:
    if isinstance(choice, str) and choice in named:
        return named[choice]()
    if not callable(getattr(choice, method, None)):
        names = f"one of {', '.join(named)}, or " if named else ""
        raise InputError(f"{choice!r} is no {role}: expected {names}an object with a method {method}()")
    return choice() if isinstance(choice, type) else choice
