"""Renaming the symbols and the functions of a problem only renames its answer."""

import random
import re
import warnings

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

import hypframe as hf

# Names that mean something elsewhere, that hold other names, or that hypframe makes up itself.
AWKWARD = re.findall(
    r"\w+",
    "beta gamma lambda zeta pi E I S N O Q C e i j k l m n q t x y z a C0 C1 C2 k1 j1 n1 x1 y1 t1 z1 a1 y2 "
    "data alpha nu sign sum fib min re value tau",
)
USUAL = {"U": "u", "V": "v", "F": "f", "X": "r", "K": "s", "P": "p", "R": "w"}
FUNCTIONS = "UVF"

# In capitals: U and V are unknowns, F is given, X is the index, K that of a sum, and P and R are parameters.
PROBLEMS = [
    (hf.rsolve, "U(X+1) = P*U(X) + R"),
    (hf.rsolve, "U(X+2) = (P+R)*U(X+1) - P*R*U(X); U(0) = 1; U(1) = 3"),
    (hf.rsolve, "U(X+1) = (X+P)*U(X) + R; U(0) = 1"),
    (hf.rsolve, "U(X+1) = P*U(X) + F(X)", "U(X)"),
    (hf.rsolve, "U(X+1) = F(X)*U(X) + P; U(0) = R", "U(X)"),
    (hf.rsolve, "U(X+1) = U(X) + V(X); V(X+1) = V(X) + P/(X+R); U(0) = 1; V(0) = 2"),
    (hf.rsolve, "U(X+1) = F(X)*P*U(X) + R", "U(X)"),
    (hf.rsolve, "U(X+1) = (1 - R*P^X)*U(X)"),
    (hf.rsolve, "U(X+3) = P*U(X+1) + R*U(X); U(0) = 3; U(1) = 0; U(2) = 2*P"),
    (hf.rsolve, "U(X+2) = -U(X) + P; U(0) = R; U(1) = 0"),
    (hf.rsolve, "U(X) = P + Sum(R*U(K), (K, 0, X-1)); U(0) = 1"),
    (hf.rsolve, "U(X+1) = (-1)^X*P*U(X) + R; U(0) = 0"),
    (hf.rsolve, "U(X+1) = 2*U(X) - U(X-1) - P; U(0) = 0; U(R) = 0"),
    (hf.rsolve, "U(X+1) = F(X)*U(X); F(X) = X + P"),
    (hf.summation, "Sum(binomial(X,K)*P^K*R^(X-K), (K, 0, X))"),
    (hf.summation, "Sum(binomial(P,K)*binomial(R,X-K), (K, 0, X))"),
    (hf.summation, "Sum(P^K/(K+R), (K, 1, X))"),
    (hf.summation, "Sum(Sum(P*R, (R, 0, K)), (K, 0, X))"),
    (hf.summation, "Sum(QBinomial(X,K,P)*P^(K*(K-1)/2)*R^K, (K, 0, X))"),
    (hf.prove_equal, "Sum(binomial(X,K)*P^K, (K, 0, X))", "(1+P)^X"),
    (hf.prove_equal, "U(X+1) = P*U(X) + R; U(0) = 0", "R*(P^X - 1)/(P - 1) + binomial(X, 3)"),
    (hf.prove_equal, "U(X+1) = U(X) + P*R; U(0) = 0", "Sum(P*R, (K, 1, X))"),
    (hf.hypergeometric_solutions, "U(X+2) = (X+P+R+1)*U(X+1) - R*(X+P)*U(X)"),
    (hf.hypergeometric_solutions, "U(X+1) = (X+R)*P^X*U(X)"),
    (hf.hypergeometric_solutions, "U(X+1) = P*V(X); V(X+1) = R*U(X)"),
]


def in_text(template, names):
    text = re.sub(r"\b[A-Z]\b", lambda match: names[match[0]], template)
    numbers = [names[role] for role in "XKPR" if names[role] in ("I", "pi")]
    return f"parameters: {', '.join(numbers)}\n{text}" if numbers and len(template) > 4 else text


def in_sympy(template, names):
    def value(text):
        return sp.parse_expr(text.replace("^", "**"), {**own, "QBinomial": q_binomial})

    def q_binomial(top, bottom, q):
        return hf.QPochhammer(q, q, top) / hf.QPochhammer(q, q, bottom) / hf.QPochhammer(q, q, top - bottom)

    own = {role: (sp.Function if role in FUNCTIONS else sp.Symbol)(name) for role, name in names.items()}
    equations = [sp.Eq(*map(value, part.split("="))) for part in template.split(";") if "=" in part]
    return equations or value(template)


def answer(call, templates, names, spelled):
    arguments = [spelled(template, names) for template in templates]
    if call is hf.prove_equal:
        return call(*(hf.RecurrenceSequence(a) if isinstance(a, list) else a for a in arguments)).counterexample
    found = call(*arguments)
    names = {role: name for role, name in names.items() if role in "XPR" and re.search(rf"\b{role}\b", templates[0])}
    if call is hf.hypergeometric_solutions:
        return [fingerprint(solution.ratio, names) for solution in found]
    return [fingerprint(value, names) for value in (found.values() if isinstance(found, dict) else [found])]


def fingerprint(expr, names):
    """The number of free constants, and two values with numbers for all symbols and for the given function."""
    roles = {name: role for role, name in names.items()}
    numbers = {"P": sp.Rational(2, 7), "R": sp.Rational(13, 3)}
    constants = sorted((s for s in expr.free_symbols if s.name not in roles), key=str)
    values = []
    for index in (3, 4):
        at = {s: numbers.get(roles[s.name], index) for s in expr.free_symbols if s.name in roles}
        value = expr.subs(at, simultaneous=True).doit()
        value = value.replace(lambda part: isinstance(part, AppliedUndef), lambda term: term.args[0] ** 2 + 5)
        values.append(complex(value.subs(dict.fromkeys(constants, 1)).evalf(20)))
    return len(constants), *(f"{abs(value):.9e}" for value in values)


def awkward_names(generator, spelled):
    """In text, a given function cannot have the name of a known one."""
    names = dict(zip(USUAL, generator.sample(AWKWARD + ["inf"] * (spelled is in_sympy), len(USUAL)), strict=True))
    role = generator.choice("FPRV")
    if generator.random() < 0.4:
        names[role] = generator.choice(["bet", "my", "W"]) + names[generator.choice("UX")]
    return awkward_names(generator, spelled) if spelled is in_text and names["F"] in ("gamma", "sign", "fib") else names


@pytest.mark.parametrize("spelled", [in_text, pytest.param(in_sympy, marks=pytest.mark.long)])
@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem[1])
def test_renaming_only_renames_the_answer(problem, spelled):
    call, *templates = problem
    generator = random.Random(templates[0] + spelled.__name__)
    expected = answer(call, templates, USUAL, spelled)
    for _ in range(2):
        names = awkward_names(generator, spelled)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", hf.ReadingWarning)
            found = answer(call, templates, names, spelled)
        assert found == expected or sorted(found) == sorted(expected), names


@pytest.mark.parametrize("spelled", [in_text, in_sympy])
def test_a_free_constant_takes_no_name_of_the_problem(spelled):
    for role in "XPR":
        for template in ("U(X+1) = P*U(X) + R", "U(X+2) = 2*U(X+1) - U(X) + P; U(R) = 0", "U(X+1) = log(X+P)*R*U(X)"):
            assert len(hf.rsolve(spelled(template, USUAL | {role: "C0"})).free_symbols) == 4
