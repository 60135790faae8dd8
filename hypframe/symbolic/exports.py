"""Closed forms for other programs, and in the algebraic basis of harmonic sums."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.str import StrPrinter

from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, SymPyValue
from hypframe.symbolic.harmonic import NESTED_SUMS, CyclotomicHarmonicSum, HarmonicSum, harmonic_sum
from hypframe.symbolic.named_sums import with_named_sums
from hypframe.symbolic.printing import plain
from hypframe.symbolic.quasi_shuffle import in_lyndon_words


@exclusive()
def algebraic_basis(form: SymPyValue) -> Expr:
    """The form as a polynomial in algebraically independent harmonic sums, those of Lyndon words.

    Examples:
        >>> from sympy.abc import n
        >>> algebraic_basis(hf.HarmonicSum((1, 2), n))
        harmonic(n)*harmonic(n, 2) + harmonic(n, 3) - HarmonicSum((2, 1), n)
    """

    def reduced(nested: HarmonicSum) -> sp.Expr:
        # A denominator a·k + b with a common factor is that factor times one in lowest terms.
        scale = sp.Mul(*(sp.gcd(a, b) ** -m for a, b, m, _ in nested.letters(*nested.args[:-1])))
        products = in_lyndon_words(nested.word()).items()
        return scale * sp.Add(
            *(sp.Rational(c) * sp.Mul(*(harmonic_sum(w, nested.args[-1]) for w in words)) for words, c in products)
        )

    replaced = _expression(form).replace(lambda part: isinstance(part, NESTED_SUMS), reduced)
    sums = sorted(replaced.atoms(sp.harmonic, *NESTED_SUMS), key=sp.default_sort_key)
    if not sums or not replaced.is_polynomial(*sums):
        return replaced
    return sp.Add(*(sp.factor(c) * m for m, c in _by_monomial(replaced, sums).items()))


def _by_monomial(expr: sp.Expr, sums: list[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """Multiplies out the sums, and leaves their coefficients as they are."""
    if not expr.has(*sums) or expr in sums:
        return {expr: sp.S.One} if expr in sums else {sp.S.One: expr}
    totals: dict[sp.Expr, sp.Expr] = {}
    if isinstance(expr, sp.Add):
        pairs = [pair for term in expr.args for pair in _by_monomial(term, sums).items()]
    else:
        left, right = (expr.base, expr.base ** (expr.exp - 1)) if isinstance(expr, sp.Pow) else expr.as_two_terms()
        pairs = [
            (a * b, c * d) for a, c in _by_monomial(left, sums).items() for b, d in _by_monomial(right, sums).items()
        ]
    for monomial, coefficient in pairs:
        totals[monomial] = totals.get(monomial, 0) + coefficient
    return totals


@exclusive()
def to_mathematica(form: SymPyValue) -> str:
    """The form as Mathematica input, with harmonic sums as the package HarmonicSums writes them.

    Examples:
        >>> from sympy.abc import n
        >>> to_mathematica(hf.HarmonicSum((-2, 1), n) / (n + 1))
        '1/(n + 1)*S[-2, 1, n]'
    """
    return plain(_expression(form), _MathematicaPrinter().doprint)


@exclusive()
def to_form(form: SymPyValue) -> str:
    """The form as FORM input, with harmonic sums as the packages Summer and XSummer write them.

    Raises:
        InputError: If the form holds something that has no spelling there, such as a `Sum`.

    Examples:
        >>> from sympy.abc import n
        >>> to_form((-1) ** n * hf.HarmonicSum((-2, 1), n) / (n + 1) ** 2)
        'sign_(n)*S(R(-2,1),n)/(n + 1)^2'
    """
    known = (
        sp.Symbol,
        sp.Rational,
        sp.Add,
        sp.Mul,
        sp.Pow,
        sp.Tuple,
        sp.harmonic,
        sp.factorial,
        sp.binomial,
        *NESTED_SUMS,
    )
    for part in sp.preorder_traversal(expr := _expression(form)):
        is_root = isinstance(part, sp.Pow) and part.exp.is_Rational and not part.exp.is_Integer
        if is_root or not isinstance(part, known) or isinstance(part, CyclotomicHarmonicSum):
            raise InputError(f"FORM has no spelling for {plain(part)}")
    return plain(expr, _FormPrinter().doprint).replace("**", "^")


def _expression(form: SymPyValue) -> sp.Expr:
    if not isinstance(form, sp.Expr):
        raise InputError(f"expected one closed form in SymPy, not {type(form).__name__}")
    return with_named_sums(form)


class _MathematicaPrinter(MCodePrinter):
    def _call(self, name: str, *arguments: object) -> str:
        return f"{name}[{', '.join(map(self._print, arguments))}]"

    def _print_Symbol(self, symbol: sp.Symbol) -> str:  # noqa: N802
        if not symbol.name.isalnum() or symbol.name in ("C", "D", "E", "I", "K", "N", "O", "S"):
            raise InputError(f"{symbol.name} cannot name a symbol in Mathematica; substitute another one")
        return symbol.name

    def _print_Function(self, function: sp.Function) -> str:  # noqa: N802
        name, arguments = type(function).__name__, function.args
        if isinstance(function, sp.harmonic):
            return self._call("S", *arguments[1:] or [1], arguments[0])
        if isinstance(function, CyclotomicHarmonicSum):
            return self._call("S", *arguments)
        if isinstance(function, NESTED_SUMS):
            return self._call("S", *arguments[0].args, *arguments[1:])
        if name == "Periodic":
            return self._call("Part", arguments[0], sp.Mod(arguments[1], len(arguments[0].args)) + 1)
        if name == "Unrolled":
            raise InputError("Mathematica has no spelling for the case that is Unrolled; export one branch of the form")
        if name == "RecurrentTerm":
            index, _, rule, values = arguments
            terms = self._call("LinearRecurrence", sp.Tuple(*rule.args[::-1]), values, sp.Tuple(index + 1))
            return f"First[{terms}]"
        if name == "FallingFactorial":
            return self._call("FactorialPower", *arguments)
        if name in ("binomial", "Mod"):
            return self._call(name.capitalize(), *arguments)
        return super()._print_Function(function)

    _print_harmonic = _print_binomial = _print_Mod = _print_Function  # noqa: N815

    def _print_Sum(self, total: sp.Sum | sp.Product) -> str:  # noqa: N802
        return self._call(type(total).__name__, total.function, *reversed(total.limits))

    _print_Product = _print_Sum  # noqa: N815

    def _print_ComplexRootOf(self, root: sp.Expr) -> str:  # noqa: N802
        raise InputError(f"Mathematica numbers the roots otherwise than {plain(root)}; export the form with a RootSum")

    _print_ParametricRoot = _print_ComplexRootOf  # noqa: N815

    def _print_RootSum(self, total: sp.RootSum) -> str:  # noqa: N802
        (root,) = total.fun.variables
        return f"RootSum[{self._call('Function', root, total.expr)}, {self._call('Function', root, total.fun.expr)}]"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:  # noqa: N802
        return self._call("Piecewise", sp.Tuple(*(sp.Tuple(*case) for case in cases.args)))

    def _print_Equality(self, equation: sp.Equality) -> str:  # noqa: N802
        return " == ".join(map(self._print, equation.args))


class _FormPrinter(StrPrinter):
    def _listed(self, values: Iterable[object]) -> str:
        return ",".join(map(self._print, values))

    def _print_Symbol(self, symbol: sp.Symbol) -> str:  # noqa: N802
        if not (symbol.name.isascii() and symbol.name.isalnum()) or symbol.name in ("S", "R", "X"):
            raise InputError(f"{symbol.name} cannot name a symbol in FORM; substitute another one")
        return symbol.name

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:  # noqa: N802
        return f"sign_({self._print(power.exp)})" if power.base == -1 else super()._print_Pow(power, rational)

    def _print_Function(self, function: sp.Function) -> str:  # noqa: N802
        *indices, n = function.args
        if isinstance(function, (sp.factorial, sp.binomial)):
            return f"{'binom_' if indices else 'fac_'}({self._listed(function.args)})"
        if isinstance(function, sp.harmonic):
            return f"S(R({self._listed(function.args[1:] or [1])}),{self._print(function.args[0])})"
        weights = "" if isinstance(function, HarmonicSum) else f"X({self._listed(indices[1].args)}),"
        return f"S(R({self._listed(indices[0].args)}),{weights}{self._print(n)})"
