"""All hypergeometric solutions of linear difference systems, with factoring, closed forms, sums and asymptotics.

The public names are those below, and those that `hypframe.algebra`, `hypframe.families`, `hypframe.fields`,
`hypframe.protocols` and `hypframe.testing` export. All other modules are private. To read the code, start
with `core/engine.py`; docs/architecture.md follows a problem through the packages.
"""

import hypframe.base.startup  # noqa: F401 (it must run before any other import)

# isort: split
from importlib import import_module
from typing import TYPE_CHECKING, Any

from hypframe import algebra, families, fields, testing
from hypframe import growth as _growth  # noqa: F401 (tells where its stored classes are)
from hypframe import protocols as protocols
from hypframe import sums as _sums  # noqa: F401 (tells where its stored classes are)
from hypframe import symbolic as _symbolic  # noqa: F401 (tells where its stored classes are)
from hypframe.algebra.modular.places import CurvaturePlace
from hypframe.base.errors import (
    ConformanceError,
    DisagreementWarning,
    FieldError,
    GenericFormWarning,
    HypframeError,
    InitialValueError,
    InputError,
    LimitError,
    NoClosedFormError,
    NoGuessError,
    NoTelescoperError,
    ParseError,
    ReadingWarning,
    SingularSystemError,
    UndecidedError,
    UnprovedZeroWarning,
    VerificationError,
)
from hypframe.base.limits import Limits, limits
from hypframe.base.storing import store_all
from hypframe.base.types import EquationsLike, ExtensionLike, InitialValuesLike, MatrixLike, ValueLike, VariableLike
from hypframe.base.version import __version__
from hypframe.compatibility import pickles as _pickles  # noqa: F401 (installs the migrations)
from hypframe.core.candidate import Candidate
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.expansion import Constraint, Exponent, Fit, LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.formal import FormalSeries
from hypframe.core.monitor import Statistics
from hypframe.core.orbits import Orbit, Prime, Ratio
from hypframe.core.problem import Problem
from hypframe.core.progress import Progress
from hypframe.core.sieve import Sieve
from hypframe.core.solver import PolySolver
from hypframe.core.strategy import CandidateStrategy
from hypframe.experiments.batches import BatchRow, ProblemsLike, solve_batch
from hypframe.experiments.comparing import compare
from hypframe.experiments.explaining import Explanation, explain
from hypframe.experiments.runs import Run
from hypframe.experiments.tables import Comparison
from hypframe.fields import LinearField, MobiusField, MultibasicField, QShiftField, ShiftField, TransportedField
from hypframe.guessing.guess import Guess, guess
from hypframe.operators.factors.factoring import factor, is_irreducible, left_factors, right_factors
from hypframe.operators.factors.results import FactorFamily, Factors
from hypframe.operators.operator import Operator, OperatorLike
from hypframe.operators.system import System
from hypframe.recurrences.minimal import MinimalRecurrence, minimal_recurrence
from hypframe.recurrences.rsolve import rsolve, solve_recurrence
from hypframe.solvers.ansatz import AnsatzSolver
from hypframe.solvers.modular import ModularSolver
from hypframe.solvers.parts import ExpansionLike, SolverLike, StrategyLike
from hypframe.solving.exponents import GeneralizedExponent
from hypframe.solving.formal import FormalSolution, formal_solutions
from hypframe.solving.homomorphisms import TwistedMap, homomorphisms
from hypframe.solving.parameter_values.results import SpecialValues
from hypframe.solving.parameter_values.search import special_values
from hypframe.solving.problems import ProblemLike
from hypframe.solving.results import Solution, Solutions
from hypframe.solving.right_sides import AffineSolutions
from hypframe.solving.solutions import (
    generalized_exponents,
    hypergeometric_solutions,
    polynomial_solutions,
    rational_solutions,
)
from hypframe.strategies.automatic import Automatic
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.cut import Cut
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.p_curvature import PCurvature
from hypframe.strategies.versions import VersionI, VersionII, VersionIII
from hypframe.towers.field import TowerField

if TYPE_CHECKING:
    from hypframe.growth.asymptotics import asymptotics
    from hypframe.growth.continued_fractions import ContinuedFraction
    from hypframe.growth.limits import limit_seq
    from hypframe.growth.results.constants import AsymptoticConstant
    from hypframe.growth.results.expansion import Asymptotics
    from hypframe.recurrences.results.sequence import RecurrenceSequence
    from hypframe.recurrences.results.solution import RecurrenceSolution
    from hypframe.recurrences.series.solution import SeriesSolution
    from hypframe.sums.equality import Equality, prove_equal
    from hypframe.sums.infinite.generating import generating_function
    from hypframe.sums.infinite.limits.convergence import NoLimitError
    from hypframe.sums.summation import summation
    from hypframe.sums.telescoper import Telescoper, telescope
    from hypframe.symbolic.exports import algebraic_basis, to_form, to_mathematica
    from hypframe.symbolic.functions import ParametricRoot, QPochhammer
    from hypframe.symbolic.harmonic import CyclotomicHarmonicSum, GeneralizedHarmonicSum, HarmonicSum
    from hypframe.symbolic.periodic import Periodic
    from hypframe.symbolic.q_binomials import QBinomial
    from hypframe.symbolic.root_sums import RootSum
    from hypframe.symbolic.unrolled import Unrolled


__all__ = [
    "AffineSolutions",
    "AnsatzSolver",
    "AsymptoticConstant",
    "Asymptotics",
    "Automatic",
    "BatchRow",
    "Candidate",
    "CandidateStrategy",
    "Comparison",
    "ConformanceError",
    "Constraint",
    "ContinuedFraction",
    "CurvaturePlace",
    "Cut",
    "CyclotomicHarmonicSum",
    "DifferenceField",
    "DifferenceRing",
    "DisagreementWarning",
    "Equality",
    "EquationsLike",
    "ExpansionLike",
    "Explanation",
    "Exponent",
    "ExtensionLike",
    "FactorFamily",
    "Factors",
    "FieldError",
    "Fit",
    "FormalSeries",
    "FormalSolution",
    "GeneralizedExponent",
    "GeneralizedHarmonicSum",
    "GenericFormWarning",
    "Guess",
    "HarmonicSum",
    "HypframeError",
    "InitialValueError",
    "InitialValuesLike",
    "InputError",
    "LimitError",
    "Limits",
    "LinearField",
    "LocalExpansion",
    "MatrixLike",
    "MinimalRecurrence",
    "MobiusField",
    "ModularSolver",
    "MultibasicField",
    "NoClosedFormError",
    "NoGuessError",
    "NoLimitError",
    "NoTelescoperError",
    "Operator",
    "OperatorLike",
    "Orbit",
    "OrbitBounds",
    "PCurvature",
    "ParametricRoot",
    "ParseError",
    "Periodic",
    "PolySolver",
    "Prime",
    "Problem",
    "ProblemLike",
    "ProblemsLike",
    "Progress",
    "QBinomial",
    "QPochhammer",
    "QShiftField",
    "Ratio",
    "ReadingWarning",
    "RecurrenceSequence",
    "RecurrenceSolution",
    "RootSum",
    "Run",
    "SeriesSolution",
    "ShiftField",
    "Sieve",
    "SingularSystemError",
    "Solution",
    "Solutions",
    "SolverLike",
    "SpecialValues",
    "Statistics",
    "StrategyLike",
    "System",
    "Telescoper",
    "TowerField",
    "TransportedField",
    "TwistedMap",
    "UndecidedError",
    "UnprovedZeroWarning",
    "Unrolled",
    "ValuationGrowth",
    "ValueLike",
    "VariableLike",
    "VerificationError",
    "VersionI",
    "VersionII",
    "VersionIII",
    "__version__",
    "algebra",
    "algebraic_basis",
    "asymptotics",
    "compare",
    "explain",
    "factor",
    "families",
    "fields",
    "formal_solutions",
    "generalized_exponents",
    "generating_function",
    "guess",
    "homomorphisms",
    "hypergeometric_solutions",
    "is_irreducible",
    "left_factors",
    "limit_seq",
    "limits",
    "minimal_recurrence",
    "polynomial_solutions",
    "prove_equal",
    "rational_solutions",
    "right_factors",
    "rsolve",
    "solve_batch",
    "solve_recurrence",
    "special_values",
    "summation",
    "telescope",
    "testing",
    "to_form",
    "to_mathematica",
]

# These need SymPy, which takes longer to import than most problems take to solve.
_LAZY = {
    "NoLimitError": "hypframe.sums.infinite.limits.convergence",
    "AsymptoticConstant": "hypframe.growth.results.constants",
    "Asymptotics": "hypframe.growth.results.expansion",
    "ContinuedFraction": "hypframe.growth.continued_fractions",
    "asymptotics": "hypframe.growth.asymptotics",
    "limit_seq": "hypframe.growth.limits",
    "CyclotomicHarmonicSum": "hypframe.symbolic.harmonic",
    "Equality": "hypframe.sums.equality",
    "GeneralizedHarmonicSum": "hypframe.symbolic.harmonic",
    "HarmonicSum": "hypframe.symbolic.harmonic",
    "ParametricRoot": "hypframe.symbolic.functions",
    "Periodic": "hypframe.symbolic.periodic",
    "QBinomial": "hypframe.symbolic.q_binomials",
    "Unrolled": "hypframe.symbolic.unrolled",
    "QPochhammer": "hypframe.symbolic.functions",
    "RecurrenceSequence": "hypframe.recurrences.results.sequence",
    "RecurrenceSolution": "hypframe.recurrences.results.solution",
    "SeriesSolution": "hypframe.recurrences.series.solution",
    "RootSum": "hypframe.symbolic.root_sums",
    "Telescoper": "hypframe.sums.telescoper",
    "prove_equal": "hypframe.sums.equality",
    "generating_function": "hypframe.sums.infinite.generating",
    "summation": "hypframe.sums.summation",
    "telescope": "hypframe.sums.telescoper",
    "algebraic_basis": "hypframe.symbolic.exports",
    "to_form": "hypframe.symbolic.exports",
    "to_mathematica": "hypframe.symbolic.exports",
}


store_all(globals().values())
store_all(getattr(package, name) for package in (algebra, families, fields) for name in package.__all__)


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'hypframe' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    """With the names that are imported on demand, so that `help` and completion show them."""
    return sorted({*globals(), *_LAZY})
