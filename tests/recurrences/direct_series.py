"""Laurent coefficients by direct computation, without hypframe."""

import re

import sympy as sp

EPS, N = sp.symbols("eps n")
FIELD = sp.QQ.frac_field(EPS)


def unrolled(problem, count):
    """The terms of equations y(n) = ... with values y(0) = ..., as rational functions of eps."""
    statements = [part.split("=") for part in problem.replace("^", "**").split(";")]
    names = {name: sp.Function(name) for name in re.findall(r"(\w+)\(n\) =", problem)}
    sides = {sp.sympify(left, names): sp.sympify(right, names) for left, right in statements}
    terms = {left: right for left, right in sides.items() if not left.has(N)}
    for n in range(count):
        for function in names.values():
            if function(n) not in terms:
                value = sides[function(N)].xreplace({N: sp.Integer(n)}).xreplace(terms)
                terms[function(n)] = FIELD.to_sympy(FIELD.from_sympy(value))
    return terms


def coefficients(value, order):
    """Those of a rational function that are not zero, below eps^order."""
    rest, found = FIELD.from_sympy(value), {}
    while rest:
        ((above,), top), ((below,), bottom) = min(rest.numer.terms()), min(rest.denom.terms())
        if above - below >= order:
            break
        found[above - below] = sp.Rational(top / bottom)
        rest -= FIELD.from_sympy(found[above - below] * EPS ** (above - below))
    return found


def agrees(answer, problem, order, indices):
    """Whether the result of rsolve has these coefficients."""
    terms = unrolled(problem, max(indices) + 1)
    forms = answer if isinstance(answer, dict) else {next(iter(terms)).func(N): answer}
    for term, form in forms.items():
        (n,) = {symbol for symbol in term.free_symbols | form.free_symbols if symbol.name == "n"} - {N} or {N}
        for index in indices:
            value = sp.expand(form.removeO().subs(n, index).doit())
            expected = coefficients(terms[sp.Function(term.func.__name__)(index)], order)
            if sp.expand(value - sum(c * EPS**power for power, c in expected.items())) != 0:
                return False
    return True
