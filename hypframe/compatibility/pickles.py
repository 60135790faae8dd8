"""Unversioned pickles, from the commit 2f54076. They name its private modules and hold its inner objects.

Later pickles hold a versioned state and name no module but `base.storing`, so nothing is added here.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from hypframe.base.storing import State, upgrades

# Each module that is gone, and the modules that have its names now. Where a module became a package of
# the same name, that package exports the classes that pickles need.
MOVED = {
    "equations": "",
    "syntax": "",
    "algebra.balls": "algebra.number_fields.balls",
    "algebra.combinatorics": "algebra.polynomials.combinatorics",
    "algebra.curvature": "algebra.modular.curvature",
    "algebra.element": "algebra.polynomials.ring algebra.polynomials.fractions",
    "algebra.extensions": "algebra.number_fields.extensions",
    "algebra.factoring": "algebra.polynomials.factoring",
    "algebra.groebner": "algebra.varieties.groebner",
    "algebra.memo": "base.memo",
    "algebra.pencils": "algebra.linear.pencils",
    "algebra.powers": "algebra.number_fields.powers",
    "algebra.raw": "algebra.polynomials.raw",
    "algebra.ring": "algebra.polynomials.ring",
    "algebra.sampling": "algebra.modular.sampling",
    "algebra.sequences": "algebra.difference.sequences",
    "algebra.series": "algebra.polynomials.series",
    "algebra.subfields": "algebra.number_fields.subfields",
    "algebra.unknowns": "algebra.polynomials.unknowns",
    "closure": "solvers.closure",
    "content": "core.content",
    "documents": "experiments.documents",
    "engine": "core.engine",
    "equations.first_order": "algebra.difference.first_order",
    "equations.linear_forms": "reading.linear_forms",
    "equations.reading": "reading.equations reading.initial_values",
    "equations.unrolling": "algebra.difference.unrolling",
    "errors": "base.errors",
    "fields.bases": "fields.multibasic.bases",
    "fields.formal_factors": "fields.shift.formal_factors",
    "fields.inference": "reading.field_choice",
    "fields.leading": "core.local.leading",
    "fields.mixed": "fields.multibasic.mixed",
    "fields.multibasic_expansion": "fields.multibasic.expansion",
    "fields.newton": "core.local.newton",
    "fields.places": "core.local.places",
    "fields.simple_forms": "core.local.simple_forms",
    "limiting": "base.limits",
    "monitor": "core.monitor",
    "names": "base.names reading.text.vocabulary",
    "operators.beke": "operators.factors.beke core.progress",
    "operators.eigenring": "operators.factors.eigenring",
    "operators.exterior": "operators.factors.exterior",
    "operators.factoring": "operators.factors.factoring operators.factors.results",
    "operators.minimal": "recurrences.minimal",
    "operators.ore": "algebra.difference.ore",
    "operators.pluecker": "operators.factors.pluecker",
    "operators.reading": "reading.operators",
    "orbits": "core.orbits",
    "parts": "solvers.parts reading.extensions",
    "problem": "core.problem",
    "recurrences.answers": "recurrences.results.solution",
    "recurrences.assumptions": "recurrences.rewriting.assumptions",
    "recurrences.constants": "recurrences.unrolling.constants",
    "recurrences.sequence": "recurrences.unrolling.sequences",
    "results": "solving.results solving.exponents",
    "sieve": "core.sieve",
    "spaces": "core.spaces",
    "strategies.bounds": "strategies.bounds strategies.cut strategies.power_bounds",
    "symbolic.closed_forms": "compatibility.pickles",
    "symbolic.factorials": "compatibility.pickles",
    "syntax.atoms": "reading.atoms",
    "syntax.evaluation": "reading.evaluation",
    "syntax.files": "reading.text.files",
    "syntax.matrices": "reading.text.tables",
    "syntax.parser": "reading.text.parser",
    "syntax.reading": "reading.context reading.values",
    "syntax.statements": "reading.text.statements",
    "syntax.sympy_trees": "reading.sympy_trees",
    "syntax.tokens": "reading.text.tokens",
    "syntax.tree": "reading.tree",
    "system": "operators.system reading.matrices",
    "version": "base.version",
}
_RENAMED = {
    "algebra.element._unpickle": "element_from_plain",
    "operators.factoring._Outcome": "FactorConversion",
    "operators.pluecker.Piece": "FactorPiece",
    "spaces.Term": "ExactSolution",
    "symbolic.closed_forms.ClosedForm": "_Cached",
    "symbolic.factorials.GammaProduct": "_Cached",
    "symbolic.factorials._Gamma": "_Cached",
}


class _Cached:
    """A part of a closed form that a solution had cached. It is dropped, and written anew."""


class _MovedModules(MetaPathFinder, Loader):
    """Answers for the modules that are gone. It is asked last, and imports their successors only on demand."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        return ModuleSpec(name, self, is_package=not MOVED[inner]) if package == "hypframe" and inner in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        gone = module.__name__.partition(".")[2]

        def find(name: str) -> object:
            present_name = _RENAMED.get(f"{gone}.{name}", name)
            for successor in () if name.startswith("__") else MOVED[gone].split():
                if (value := getattr(import_module(f"hypframe.{successor}"), present_name, None)) is not None:
                    return value
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = find


sys.meta_path.append(_MovedModules())


@upgrades("Operator")
def _operator(old: dict[str, Any]) -> State:
    return old.pop("field"), old.pop("_ring"), old.pop("_ore")


@upgrades("System")
def _system(old: dict[str, Any]) -> State:
    return old.pop("field"), old.pop("_ring"), old.pop("_matrix")


@upgrades("Solution")
def _solution(old: dict[str, Any]) -> State:
    for cached in ("_closed_form", "_scale"):
        old.pop(cached, None)
    return old.pop("_problem"), *old.pop("_term"), old.pop("_ring"), *old.pop("_view")


@upgrades("Solutions")
def _solutions(old: dict[str, Any]) -> State:
    classes = [(problem, *term) for problem, term in old.pop("_classes")]
    return old.pop("_items"), classes, old.pop("statistics"), ""


@upgrades("GeneralizedExponent")
def _exponent(old: dict[str, Any]) -> State:
    return old.pop("_exponent"), old.pop("_ring")


@upgrades("Explanation")
def _explanation(old: dict[str, Any]) -> State:
    return old.pop("_text"), old.pop("solutions")


@upgrades("FactorFamily")
def _family(old: dict[str, Any]) -> State:
    piece = vars(old.pop("_piece"))
    factors = piece["source"], piece["operators"], piece["landmarks"], *piece["component"], piece["closure"]
    return factors, tuple(old.pop("_outcome")), old.pop("_conjugate")


@upgrades("RecurrenceSolution")
def _sequence(old: dict[str, Any]) -> State:
    sequences = vars(old.pop("_sequences"))
    given = vars(sequences["recurrence"])
    recurrence = {name: given[name] for name in ("field", "ring", "unknowns", "equations", "lowest", "functions")}
    recurrence |= {name: list(map(tuple, given[name])) for name in ("forcing", "initial")}
    originals, early = vars(old.pop("_symbols"))["originals"], old.pop("_early")
    view = True, (recurrence, old["constants"], _choices(sequences)), originals, early.start, None
    return view, old.pop("_forms"), early.stop, []


def _choices(sequences: dict[str, Any]) -> list[tuple[dict[tuple[int, int], Any], list[tuple[Any, Any]]]]:
    """The values of free terms were rows of an echelon form. Its columns were terms, latest first, then values."""
    constants, unrolling = vars(sequences["constants"]), vars(sequences["_terms"])
    first_value, count = 2**40, unrolling["_sequences"]

    def term(column: int) -> tuple[int, int]:
        steps, from_last = divmod(first_value - 1 - column, count)
        return count - 1 - from_last, unrolling["start"] + steps

    return [
        (
            {term(pivot): 1} | {term(column): c for column, c in row.items() if column < first_value},
            [(-c, constants["values"][column - first_value]) for column, c in row.items() if column >= first_value],
        )
        for pivot, row in vars(constants["_named"])["rows"].items()
    ]
