"""The names that mean something in text."""

from __future__ import annotations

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
