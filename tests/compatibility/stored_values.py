"""One value of each kind that users pickle. tests/data/pickles_0_1.json holds these as hypframe 0.1 wrote them."""

import sympy as sp

import hypframe as hf


class Labelled(hf.Operator):
    """A user's subclass with an attribute of its own."""


def caught(call):
    try:
        call()
    except hf.HypframeError as error:
        return error
    raise AssertionError("no error")


def stored_values():
    a, k, rate = sp.Function("a"), sp.Symbol("k", integer=True), sp.Symbol("rate", positive=True)
    labelled = Labelled("S - x")
    labelled.label = "mine"
    problems = []

    class Keeper(hf.CandidateStrategy):
        def candidates(self, problem, sieve):
            found = list(hf.VersionIII().candidates(problem, sieve))
            problems.append((problem, found))
            return found

    hf.hypergeometric_solutions("(n+2)*a(n+1) = (4n+2)*a(n)", Keeper(), extension=False)
    return {
        "fields": [hf.ShiftField("n"), hf.QShiftField("x", "q"), hf.MultibasicField({"y": 2}, shift="x")],
        "expansions": [hf.fields.ShiftExpansion(5), hf.fields.MultibasicExpansion(), hf.fields.Place(0, 1)],
        "strategies": [hf.Automatic(), hf.VersionI(2), hf.VersionIII(cuts=[hf.ValuationGrowth(), hf.PCurvature(2)])],
        "solvers": [hf.AnsatzSolver(), hf.ModularSolver((101,)).primes, hf.ModularSolver((101,))],
        "system": hf.System([["x + sqrt(2)", 1], [0, "u"]]),
        "operator": hf.Operator("S^2 - sqrt(2 + sqrt(3))*q^n"),
        "subclass": labelled,
        "problem": problems[0],
        "solutions": hf.hypergeometric_solutions("a(n+3) = a(n+1) + a(n)"),
        "coupled": hf.hypergeometric_solutions(["b(n) = n*a(n)", "a(n+1) = 3*a(n)"]),
        "exponents": hf.generalized_exponents("a(n+2) = 2n^2*a(n)"),
        "family": hf.right_factors("(S^2 + 1)^2", 2, extension=True),
        "left family": hf.left_factors("(S - 1)^2", 1),
        "minimal": hf.minimal_recurrence("(S - 1)^2", [1, 2]),
        "general": hf.solve_recurrence("a(n+2) = a(n+1) + a(n) + n"),
        "singular": hf.solve_recurrence("(n-2)*a(n+1) = 2(n-2)*a(n) + (n-2)/(n+1)", init=[1]),
        "assumed": hf.solve_recurrence(a(k + 1) - rate * a(k) - sp.factorial(k), a(k), {2: "u"}),
        "sequences": hf.solve_recurrence("a(n+1) = a(n) + b(n); b(n+1) = 2b(n)", init="a(0) = 1"),
        "forms": [hf.rsolve("a(n+1) = (1 - q^n*u)*a(n) + 1", init=[0]), hf.ParametricRoot((1, 0, rate, 1), 2)],
        "explanation": hf.explain("a(n+1) = 2n*a(n)"),
        "errors": [caught(lambda: hf.rsolve("a(n+2) = n*a(n+1) + a(n)")), caught(lambda: hf.rsolve("a(n+1) = (a(n)"))],
        "comparison": hf.Comparison([hf.Run("p", "III", "modular", "ok", solutions=2, seconds=0.5, agrees=True)]),
        "case": hf.families.planted(2),
        "small": [hf.Limits(order=7), hf.Statistics(candidates=3), hf.Progress(4, 2, 6, 1)],
    }
