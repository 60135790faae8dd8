"""The keys that the commit 2f54076 wrote into journals. They come from printed forms, and are only read.

Different runs can print alike, and a row does not tell which of them it answers. So a run has such
a key only if its printed form fixes its answer; otherwise it has None, and runs again.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from fractions import Fraction
from types import FunctionType
from typing import Any, TypeGuard

from hypframe.base.types import is_sympy
from hypframe.experiments.fingerprints import is_importable
from hypframe.fields import MultibasicField, QShiftField, ShiftField
from hypframe.operators.operator import Operator, exact_operator
from hypframe.operators.system import System, exact_system
from hypframe.reading.matrices import ExactSystem
from hypframe.reading.operators import ExactOperator


def solve_identity(problem: object, extension: object) -> tuple[object, ...] | None:
    is_exact = _prints_exactly(problem) and _is_exact_extension(extension)
    return ("solve", _printed(problem), str(extension)) if is_exact else None


def compare_identity(
    name: str,
    problem: object,
    strategy: tuple[str, object],
    solver: tuple[str, object],
    extension: object,
    repeats: int,
) -> tuple[object, ...] | None:
    """The strategy and the solver come with their labels."""
    # Measurements hold no closed forms, so what the symbols stand for does not matter.
    is_exact = _has_printed_field(problem) if isinstance(problem, (System, Operator)) else _prints_exactly(problem)
    if not (is_exact and _is_exact_extension(extension) and _is_exact_part(*strategy) and _is_exact_part(*solver)):
        return None
    return "compare", name, strategy[0], solver[0], _printed([problem, strategy[1], solver[1], extension, repeats])


def printed_key(identity: object, timeout: float, changed_limits: list[tuple[str, int]]) -> str | None:
    if identity is None or not _prints_exactly(changed_limits):
        return None
    return digest((identity, timeout, changed_limits))


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="backslashreplace")).hexdigest()[:24]


def _exact(problem: System | Operator) -> ExactSystem | ExactOperator:
    return exact_system(problem) if isinstance(problem, System) else exact_operator(problem)


def _printed(value: object) -> object:
    if isinstance(value, (System, Operator)):
        field, ring, data = _exact(value)
        return repr((data, ring.images(1), type(field).__qualname__))
    if isinstance(value, (list, tuple)):
        return [_printed(item) for item in value]
    if _prints_its_state(value):
        return type(value).__qualname__, {name: _printed(item) for name, item in getattr(value, "__dict__", {}).items()}
    return getattr(value, "__qualname__", None) or repr(value)


def _prints_its_state(value: object) -> bool:
    return hasattr(value, "__dataclass_fields__") or repr(value) == object.__repr__(value)


def _prints_exactly(value: object) -> bool:
    if isinstance(value, (System, Operator)):
        # Closed forms depend on what is assumed of a symbol, and that was not printed.
        symbols = [symbol for symbol in _exact(value).ring.symbols.values() if not isinstance(symbol, str)]
        return _has_printed_field(value) and all(is_sympy(s) and _is_plain_symbol(s) for s in symbols)
    if _is_plain_list(value):
        return all(map(_prints_exactly, value))
    if type(value) in (int, Fraction):
        return _is_printable(value)
    if is_sympy(value):
        return _is_plain_expression(value)
    return value is None or type(value) in (str, bool)


def _is_plain_list(value: object) -> TypeGuard[Sequence[object]]:
    return type(value) in (list, tuple)


def _has_printed_field(problem: System | Operator) -> bool:
    """With algebraic numbers, the printed form left the field out."""
    return _exact(problem).ring.degree == 1 and type(problem.field) in (ShiftField, QShiftField, MultibasicField)


def _is_plain_symbol(value: object) -> bool:
    import sympy

    return type(value) is sympy.Symbol and value == sympy.Symbol(value.name)


def _is_plain_expression(value: object) -> bool:
    """Arithmetic in rational numbers, unknown sequences and one symbol without assumptions."""
    import sympy

    kinds = sympy.Add, sympy.Mul, sympy.Pow, sympy.Eq, sympy.Rational, sympy.core.function.AppliedUndef
    if not isinstance(value, (sympy.Basic, sympy.MatrixBase)):
        return False
    entries = list(value) if isinstance(value, sympy.MatrixBase) else [value]
    nodes = [node for entry in entries for node in sympy.preorder_traversal(entry)]
    is_plain = all(isinstance(node, kinds) or _is_plain_symbol(node) for node in nodes)
    return is_plain and len(value.free_symbols) <= 1 and _is_printable(value)


def _is_exact_extension(extension: Any) -> bool:
    if _is_plain_list(extension):
        return all(map(_is_exact_extension, extension))
    if is_sympy(extension):
        import sympy

        return not extension.free_symbols and not extension.has(sympy.Float) and _is_printable(extension)
    return _prints_exactly(extension) and extension not in ("True", "False", "None")


def _is_exact_part(label: str, part: object) -> bool:
    """The module of a class was not printed: it must be hypframe's own, or stand in the label."""
    if _is_plain_list(part):
        return all(_is_exact_part("", item) for item in part)
    if isinstance(part, FunctionType):
        return is_importable(part) and part.__module__.startswith("hypframe.")
    kind = type(part)
    is_named = kind.__module__.startswith("hypframe.") or label == f"{kind.__module__}:{kind.__qualname__}"
    if is_named and is_importable(kind) and hasattr(part, "__dict__"):
        return all(_is_exact_part("", item) for item in vars(part).values()) and _prints_its_state(part)
    return _prints_exactly(part)


def _is_printable(value: object) -> bool:
    try:
        repr(value)
    except ValueError:  # Python limits the digits of an integer
        return False
    return True
