"""All hypergeometric solutions of linear difference systems, with factoring and closed forms.

The public names are those below, and those that `hypframe.algebra`, `hypframe.families`,
`hypframe.fields` and `hypframe.testing` export. All other modules are private.
"""

import os
import sys

# `python -m hypframe` puts the current folder first on the path, and runs this file before __main__.py.
# So the folder is taken off here, before anything can be imported from it. While Python looks for the
# module, argv[0] is "-m", and the original argument in that place ends in the module's name.
if sys.argv[:1] == ["-m"] and len(sys.orig_argv) > len(sys.argv):
    _module = sys.orig_argv[-len(sys.argv)]
    _module = _module.partition("m")[2] if _module.startswith("-") else _module
    _has_folder = not (sys.flags.isolated or getattr(sys.flags, "safe_path", False))
    _is_current = os.path.isdir(sys.path[0]) and os.path.samefile(sys.path[0], os.curdir)
    if _module in ("hypframe", "hypframe.__main__") and _has_folder and _is_current:
        _folder = sys.path.pop(0)
        if _folder == os.path.dirname(os.path.dirname(__file__)):
            sys.path.append(_folder)  # hypframe is installed in this very folder, and its dependencies may be

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hypframe import algebra, families, fields, testing
from hypframe.errors import (
    ConformanceError,
    DisagreementWarning,
    FieldError,
    HypframeError,
    InitialValueError,
    InputError,
    LimitError,
    NoClosedFormError,
    ParseError,
    SingularSystemError,
    UndecidedError,
    VerificationError,
)
from hypframe.experiments.batches import solve_batch
from hypframe.experiments.comparing import compare
from hypframe.experiments.explaining import Explanation, explain
from hypframe.experiments.tables import Comparison, Run
from hypframe.fields import MultibasicField, QShiftField, ShiftField
from hypframe.limiting import Limits, limits
from hypframe.monitor import Statistics
from hypframe.operators.beke import Progress
from hypframe.operators.factoring import FactorFamily, Factors, factor, is_irreducible, left_factors, right_factors
from hypframe.operators.minimal import MinimalRecurrence, minimal_recurrence
from hypframe.operators.operator import Operator
from hypframe.orbits import Orbit, Prime, Ratio
from hypframe.problem import Problem
from hypframe.protocols import (
    Candidate,
    CandidateStrategy,
    Constraint,
    DifferenceField,
    Exponent,
    Fit,
    LocalExpansion,
    PolySolver,
)
from hypframe.recurrences.rsolve import rsolve, solve_recurrence
from hypframe.results import GeneralizedExponent, Solution, Solutions
from hypframe.sieve import Sieve
from hypframe.solvers.ansatz import AnsatzSolver
from hypframe.solvers.modular import ModularSolver
from hypframe.solving import generalized_exponents, hypergeometric_solutions, polynomial_solutions, rational_solutions
from hypframe.strategies.automatic import Automatic
from hypframe.strategies.bounds import Cut, OrbitBounds
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.p_curvature import PCurvature
from hypframe.strategies.versions import VersionI, VersionII, VersionIII
from hypframe.system import System
from hypframe.version import __version__

if TYPE_CHECKING:
    from hypframe.recurrences.answers import RecurrenceSolution
    from hypframe.symbolic.functions import ParametricRoot, QPochhammer


__all__ = [
    "AnsatzSolver",
    "Automatic",
    "Candidate",
    "CandidateStrategy",
    "Comparison",
    "ConformanceError",
    "Constraint",
    "Cut",
    "DifferenceField",
    "DisagreementWarning",
    "Explanation",
    "Exponent",
    "FactorFamily",
    "Factors",
    "FieldError",
    "Fit",
    "GeneralizedExponent",
    "HypframeError",
    "InitialValueError",
    "InputError",
    "LimitError",
    "Limits",
    "LocalExpansion",
    "MinimalRecurrence",
    "ModularSolver",
    "MultibasicField",
    "NoClosedFormError",
    "Operator",
    "Orbit",
    "OrbitBounds",
    "PCurvature",
    "ParametricRoot",
    "ParseError",
    "PolySolver",
    "Prime",
    "Problem",
    "Progress",
    "QPochhammer",
    "QShiftField",
    "Ratio",
    "RecurrenceSolution",
    "Run",
    "ShiftField",
    "Sieve",
    "SingularSystemError",
    "Solution",
    "Solutions",
    "Statistics",
    "System",
    "UndecidedError",
    "ValuationGrowth",
    "VerificationError",
    "VersionI",
    "VersionII",
    "VersionIII",
    "__version__",
    "algebra",
    "compare",
    "explain",
    "factor",
    "families",
    "fields",
    "generalized_exponents",
    "hypergeometric_solutions",
    "is_irreducible",
    "left_factors",
    "limits",
    "minimal_recurrence",
    "polynomial_solutions",
    "rational_solutions",
    "right_factors",
    "rsolve",
    "solve_batch",
    "solve_recurrence",
    "testing",
]

# These need SymPy, which takes longer to import than most problems take to solve.
_LAZY = {
    "ParametricRoot": "hypframe.symbolic.functions",
    "QPochhammer": "hypframe.symbolic.functions",
    "RecurrenceSolution": "hypframe.recurrences.answers",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'hypframe' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
