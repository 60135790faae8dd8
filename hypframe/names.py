"""The names that mean something in text."""

from __future__ import annotations

from typing import Any

from hypframe.errors import FieldError

# Lower-case spellings, with the SymPy function that each stands for and its number of arguments.
FUNCTIONS: dict[str, tuple[str, int]] = {
    **{name: (name, 1) for name in ("sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")},
    **{name: (name, 1) for name in ("factorial", "gamma", "harmonic", "floor", "ceiling")},
    **{name: (name, 2) for name in ("binomial", "rf", "ff")},
    "ln": ("log", 1),
    "abs": ("Abs", 1),
    "γ": ("gamma", 1),
    "pochhammer": ("rf", 2),
    "risingfactorial": ("rf", 2),
    "fallingfactorial": ("ff", 2),
    "rational": ("Rational", 2),
    "crootof": ("CRootOf", 2),
    "qpochhammer": ("QPochhammer", 3),
}

# These are numbers unless the input uses them as variables or declares them as parameters.
NUMBERS = {"I": "I", "pi": "pi", "Pi": "pi", "π": "pi"}

# The key of `Ring.symbols` that holds the index of typed recurrences.
INDEX = "<index>"
# The key that holds pairs of a plain symbol and the caller's own, where assumptions were set aside.
ASSUMED = "<assumed>"


def variable_name(variable: Any) -> str:
    """The name of a field's variable, given as text or as a SymPy symbol."""
    if getattr(variable, "is_Symbol", False):
        return str(variable.name)
    if not (isinstance(variable, str) and variable.isidentifier()):
        raise FieldError(f"a variable must be a name or a SymPy symbol, not {variable!r}")
    return variable


def fresh_name(stem: str, taken: Any) -> str:
    name, number = stem, 0
    while name in taken:
        number += 1
        name = f"{stem}{number}"
    return name
