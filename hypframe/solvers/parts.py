"""From the arguments that users pass to the parts of one run."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias, cast

from hypframe.base.errors import InputError
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.engine import Engine
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField, require_methods
from hypframe.core.monitor import Monitor
from hypframe.core.solver import PolySolver
from hypframe.core.strategy import CandidateStrategy
from hypframe.solvers.ansatz import AnsatzSolver
from hypframe.solvers.modular import ModularSolver
from hypframe.strategies.automatic import Automatic
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.p_curvature import PCurvature
from hypframe.strategies.versions import VersionI, VersionII, VersionIII

StrategyLike: TypeAlias = str | CandidateStrategy | type[CandidateStrategy]
"""A strategy, its class, or a name: "auto", "I", "II", "III", or one such as "III+M2+growth+pcurvature"."""

SolverLike: TypeAlias = str | PolySolver | type[PolySolver]
"""A solver, its class, or a name: "modular" or "ansatz"."""

ExpansionLike: TypeAlias = LocalExpansion | type[LocalExpansion]
"""An expansion, or its class."""

_VERSIONS: dict[str, Callable[..., CandidateStrategy]] = {"I": VersionI, "II": VersionII, "III": VersionIII}
_CUTS = {"growth": ValuationGrowth, "pcurvature": PCurvature}
_SOLVERS = {"modular": ModularSolver, "ansatz": AnsatzSolver}


def strategy_from(choice: StrategyLike) -> CandidateStrategy:
    """A strategy from an object, a class, "auto", or a name such as "III", "II+M2" or "III+growth+pcurvature"."""
    if not isinstance(choice, str):
        return cast(CandidateStrategy, _part(choice, "strategy", "candidates", {}))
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


def solver_from(choice: SolverLike) -> PolySolver:
    return cast(PolySolver, _part(choice, "solver", "solve", _SOLVERS))


def expansion_from(choice: ExpansionLike) -> LocalExpansion:
    expansion = cast(LocalExpansion, _part(choice, "expansion", "exponents", {}))
    require_methods(expansion, LocalExpansion)
    return expansion


def cut_name(cut: object) -> str:
    """The name by which `strategy_from` knows it, or else that of its class."""
    return next((name for name, kind in _CUTS.items() if type(cut) is kind), type(cut).__name__)


def engine_for(
    field: DifferenceRing,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    monitor: Monitor | None = None,
) -> Engine:
    """The parts that were asked for, and else the field's own."""
    defaults = cast(DifferenceField, field)  # every problem is made from one
    local = expansion_from(defaults.expansion() if expansion is None else expansion)
    own = defaults.solver()
    chosen = solver_from(solver or own or "modular")
    # The built-in solvers know no units, so a tower puts them at its foot.
    if type(chosen) in _SOLVERS.values() and (above := getattr(own, "above", None)):
        chosen = above(chosen)
    return Engine(strategy_from(strategy), local, chosen, monitor or Monitor())


class Parts(NamedTuple):
    """The choices of a caller who does not name the field."""

    strategy: StrategyLike = "auto"
    solver: SolverLike | None = None
    expansion: ExpansionLike | None = None


_CHOSEN: ContextVar[Parts] = ContextVar("parts", default=Parts())  # noqa: B039


@contextmanager
def choosing(parts: Parts) -> Iterator[None]:
    """In this block, `chosen_engine` has these parts. A closed form needs many runs, over several rings."""
    strategy, solver, expansion = parts
    token = _CHOSEN.set(
        Parts(
            strategy_from(strategy),
            None if solver is None else solver_from(solver),
            None if expansion is None else expansion_from(expansion),
        )
    )
    try:
        yield
    finally:
        _CHOSEN.reset(token)


def chosen_engine(field: DifferenceRing) -> Engine:
    return engine_for(field, *_CHOSEN.get())


def _part(choice: object, role: str, method: str, named: Mapping[str, Callable[[], object]]) -> object:
    if isinstance(choice, str) and choice in named:
        return named[choice]()
    if not callable(getattr(choice, method, None)):
        names = f"one of {', '.join(named)}, or " if named else ""
        raise InputError(f"{choice!r} is no {role}: expected {names}an object with a method {method}()")
    return choice() if isinstance(choice, type) else choice
