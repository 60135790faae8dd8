"""The names that mean something in text."""

from __future__ import annotations

from typing import NamedTuple


class Function(NamedTuple):
    """The function that a spelling stands for, and the least and the largest number of its arguments."""

    name: str
    fewest: int = 1
    most: int = 1


def _spelled(function: Function, *spellings: str) -> dict[str, Function]:
    return dict.fromkeys(spellings or [function.name.lower()], function)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_MANY = 1000

# Lower-case spellings. Without an argument, these are an error.
RESERVED: dict[str, Function] = {
    **{name: Function(name) for name in ("sqrt", "cbrt", "exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")},
    **{name: Function(name) for name in ("factorial", "floor", "ceiling")},
    **_spelled(Function("log", 1, 2), "log", "ln"),
    **_spelled(Function("gamma"), "gamma", "γ"),
    **_spelled(Function("harmonic", 1, 2)),
    **_spelled(Function("Abs")),
    **_spelled(Function("binomial", 2, 2)),
    **_spelled(Function("rf", 2, 2), "rf", "pochhammer", "risingfactorial"),
    **_spelled(Function("ff", 2, 2), "ff", "fallingfactorial"),
    **_spelled(Function("Rational", 2, 2)),
    **_spelled(Function("CRootOf", 2, 2)),
    **_spelled(Function("QPochhammer", 3, 3)),
}

# These may as well name a parameter, or a sequence that has an equation of its own.
YIELDING: dict[str, Function] = {
    **{spelling: Function(f"a{name}") for name in ("sin", "cos", "tan") for spelling in (f"a{name}", f"arc{name}")},
    **_spelled(Function("log2"), "log2", "lg"),
    **_spelled(Function("log10")),
    **_spelled(Function("ceiling"), "ceil"),
    **_spelled(Function("sign")),
    **_spelled(Function("Max", 2, _MANY)),
    **_spelled(Function("Min", 2, _MANY)),
    **_spelled(Function("Mod", 2, 2), "mod", "modp"),
    **_spelled(Function("Quotient", 2, 2)),
    **_spelled(Function("binomial", 2, 2), "c", "binom", "choose", "comb"),
    **_spelled(Function("QBinomial", 3, 3), "qbinomial", "q_binomial", "qbinom"),
    **_spelled(Function("QFactorial", 2, 2), "qfactorial"),
    **_spelled(Function("fibonacci"), "fibonacci", "fib"),
    **_spelled(Function("lucas"), "lucas", "lucasl"),
    **_spelled(Function("tribonacci")),
    **{name: Function(name, 2, 2) for name in ("chebyshevt", "chebyshevu", "hermite", "hermite_prob", "legendre")},
    **_spelled(Function("hermite", 2, 2), "hermiteh"),
    **_spelled(Function("legendre", 2, 2), "legendrep"),
    **_spelled(Function("laguerre", 2, 3), "laguerre", "laguerrel"),
    **_spelled(Function("assoc_laguerre", 3, 3)),
    **_spelled(Function("gegenbauer", 3, 3), "gegenbauer", "gegenbauerc"),
    **_spelled(Function("jacobi", 4, 4), "jacobi", "jacobip"),
    **{f"bessel{kind}": Function(f"bessel{kind}", 2, 2) for kind in "ijky"},
    **_spelled(Function("hyper", 3, 3), "hyper", "hypergeom", "hypergeometricpfq"),
    **{f"hypergeometric{p}f1": Function(f"{p}F1", p + 2, p + 2) for p in range(3)},
    **_spelled(Function("zeta", 1, 2)),
    **{name: Function(name, 2, 2) for name in ("polygamma", "polylog")},
    **_spelled(Function("catalan"), "catalan", "catalannumber"),
    **_spelled(Function("harmonic", 1, 2), "harmonicnumber"),
    **_spelled(Function("Heaviside", 1, 2), "heaviside"),
    **_spelled(Function("UnitStep")),
    **_spelled(Function("KroneckerDelta", 1, 2), "kroneckerdelta", "kron_delta", "discretedelta"),
    **_spelled(Function("Sum", 2, _MANY), "sum", "add"),
    **_spelled(Function("Product", 2, _MANY), "product", "prod", "mul"),
    **_spelled(Function("Piecewise", 1, _MANY)),
    **{name.lower(): Function(name, 2, 2) for name in ("Eq", "Ne", "Lambda", "RootSum", "ParametricRoot")},
    **{name.lower(): Function(name, 2, 2) for name in ("Periodic", "HarmonicSum")},
    **{name.lower(): Function(name, 3, 3) for name in ("GeneralizedHarmonicSum", "CyclotomicHarmonicSum")},
}
FUNCTIONS = RESERVED | YIELDING

# hypframe does not know these, but a reader would not take them for factors.
OTHER_FUNCTIONS = _words(
    "sgn erf erfc sec csc coth sech csch arg det gcd lcm frac round sinc arsinh arcsinh ord deg rad"
)
STATISTICS = _words("E 𝔼 Var var Cov Pr ℙ Re Im")

# Their arguments may be tuples, ranges and conditions.
STRUCTURED = frozenset(
    {"Sum", "Product", "Piecewise", "Periodic", "HarmonicSum", "GeneralizedHarmonicSum", "CyclotomicHarmonicSum"}
)
BIG_OPERATORS = {"sum": "Sum", "σ": "Sum", "product": "Product", "prod": "Product"}
COMPARISONS = {"<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge", "=": "Eq", "!=": "Ne"}

# These are numbers unless the input uses them as variables or declares them as parameters.
NUMBERS = {"I": "I", "pi": "pi", "Pi": "pi", "π": "pi"}

GREEK = _words(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda lamda mu nu xi pi rho sigma tau upsilon phi chi "
    "psi omega"
)

# The words around equations: those that start a range, stand for "at all other indices", or only join statements.
RANGE_WORDS = frozenset({"for", "if", "when", "whenever", "forall", "∀"})
REST_WORDS = frozenset({"thereafter", "otherwise", "else"})
JOINING_WORDS = _words(
    "and with where given let then starting such that subject to initial initially condition conditions value values "
    "boundary solve recurrence relation the we have define consider suppose assume hence thus so also sequence"
)
WORDS_IN_RANGES = _words(
    "all any every each integer integers number numbers is in even odd positive nonnegative natural from power of or"
    " greater than least at"
)
WORDS = RANGE_WORDS | REST_WORDS | JOINING_WORDS | WORDS_IN_RANGES
