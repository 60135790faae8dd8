"""One tool in a process of its own: python workers.py hypframe|sympy|ore_algebra|maxima|alkahest

It reads a task on each line and answers with {"seconds", "count", "peak_mb"}. The time covers
reading the problem and solving it. A task is a problem in the form that run.py describes, with a
"job": "solve", "closure", "factors" (of the task's "order") or "eigenring". Two more jobs count
the order of their answer: "telescope" for binomial(n,k) to the task's "power", and "guess" for its "terms".
The job "factor" counts the factors of a complete factorisation.
The job "values" counts the special values of w in its "text", up to its "degree".
The job "minimal" gives the least order of the sequence with an "operator" and its first "terms".
The job "series" expands the system in "text" up to and including eps^3, and counts its unknowns.
The job "formal" counts the formal solutions, with as many "powers" of the variable in each series.
"""

import json
import re
import resource
import subprocess
import sys
import time
import traceback
from pathlib import Path


def hypframe_tool():
    import hypframe as hf

    def run(task):
        bases, shift = task["field"]["bases"], task["field"]["shift"]
        field = hf.MultibasicField(bases, shift) if bases else hf.ShiftField(shift)
        if task["job"] == "telescope":
            from sympy.core.cache import clear_cache

            clear_cache()  # or a repeated problem would be half read already
            operator, _ = hf.telescope(f"binomial(n,k)^{task['power']}")  # unpacking writes the certificate in SymPy
            return operator.order
        if task["job"] == "series":
            return len(hf.rsolve(task["text"], series=("eps", 4)))
        if task["job"] == "guess":
            try:
                return hf.guess(task["terms"], task.get("start", 0), field).order
            except hf.NoGuessError:
                return 0
        if task["job"] == "values":
            return len(list(hf.special_values(task["text"], "w", task["degree"])))
        if "matrix" in task:
            problem = hf.System(task["matrix"], field)
        else:
            problem = task.get("text") or hf.Operator(task["operator"], field)
        if task["job"] == "formal":
            return len(hf.formal_solutions(problem, task["powers"]))
        if task["job"] == "minimal":
            return hf.minimal_recurrence(problem, task["terms"]).operator.order
        if task["job"] in ("solve", "closure"):
            return len(hf.hypergeometric_solutions(problem, extension=task["job"] == "closure"))
        if task["job"] == "factor":
            return len(hf.factor(problem))
        return len(list(hf.right_factors(problem, task["order"])))

    return run


def sympy_tool():
    import sympy as sp
    from sympy.solvers.recurr import rsolve_hyper

    from hypframe.reading.sympy_trees import to_sympy
    from hypframe.reading.text.parser import parse_expression

    def run(task):
        if task["field"]["bases"] or "matrix" in task or task["job"] != "solve":
            return None
        n = sp.Symbol(task["field"]["shift"], integer=True)
        coefficients = [to_sympy(parse_expression(text), {n.name: n}) for text in task["operator"]]
        found = rsolve_hyper(coefficients, 0, n, symbols=True)
        return len(found[1]) if found and found[0] != 0 else 0

    return run


def ore_algebra_tool():
    from sage.all__sagemath_symbolics import QQ, PolynomialRing, matrix, vector  # isort: skip (sets up the rest of Sage)
    from ore_algebra import OreAlgebra, guess

    def run(task):
        bases, shift = task["field"]["bases"], task["field"]["shift"]
        if len(bases) + bool(shift) > 1 or task["job"] in ("closure", "factor", "telescope", "values", "series"):
            return None
        if task["job"] == "factors" and task["order"] > 1:
            return None
        ((name, base),) = bases.items() or [(shift, None)]
        entries = task.get("operator") or task.get("terms") or [entry for row in task["matrix"] for entry in row]
        parameters = sorted({word for text in (*entries, base or "") for word in re.findall(r"[a-z]+", text)} - {name})
        constants = PolynomialRing(QQ, parameters).fraction_field() if parameters else QQ
        ring = PolynomialRing(constants, name)
        algebra = OreAlgebra(ring, f"Q{name}", q=constants(base)) if base else OreAlgebra(ring, f"S{name}")
        if task["job"] == "guess":
            try:
                return int(guess([constants(term) for term in task["terms"]], algebra).order())
            except ValueError:
                return 0
        if "matrix" in task:
            operator = uncoupled([[ring.fraction_field()(entry) for entry in row] for row in task["matrix"]], algebra)
        else:
            operator = algebra([ring(text) for text in task["operator"]])
        if task["job"] == "formal":
            return len(operator.generalized_series_solutions(task["powers"]))
        if task["job"] == "eigenring":
            operator = operator.change_ring(ring.fraction_field())
            return len(operator.right_factor_eigenring(single_factor=False))
        return sum(map(len, operator.right_factors()))

    def uncoupled(rows, algebra):
        """By the simplest of a few cyclic vectors; ore_algebra's own routine may return several blocks."""
        system, sigma, x = matrix(rows), algebra.sigma(), algebra.base_ring().gen()
        size = system.nrows()
        for start in (
            [1] + [0] * (size - 1),
            range(1, size + 1),
            [x + j * j for j in range(size)],
            [x**j for j in range(size)],
        ):
            forms = [vector(system.base_ring(), start)]
            for _ in range(size):
                forms.append(forms[-1].apply_map(lambda f: sigma(f.numerator()) / sigma(f.denominator())) * system)
            if matrix(forms[:-1]).rank() == size:
                relation = vector([*(-matrix(forms[:-1]).solve_left(forms[-1])), 1])
                return algebra([algebra.base_ring()(c) for c in relation * relation.denominator()])
        raise ValueError("no cyclic vector was found")

    return run


def maxima_tool():
    """Maxima with its package zeilberger, in a process of its own. The memory that is reported is not that one's."""
    maxima = subprocess.Popen(["maxima", "--very-quiet"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def number(expression):
        print(f'print("answer", {expression})$', file=maxima.stdin, flush=True)
        return next(int(line.split()[1]) for line in maxima.stdout if line.startswith("answer"))

    number("(load(zeilberger), MAX_ORD: 6)")

    def run(task):
        if task["job"] != "telescope":
            return None
        return number(f"length(Zeilberger(binomial(n,k)^{task['power']}, k, n)[1][2]) - 1")

    return run


def alkahest_tool():
    import alkahest

    def run(task):
        if task["job"] != "telescope":
            return None
        pool = alkahest.ExprPool()
        n, k, one = pool.symbol("n"), pool.symbol("k"), pool.integer(1)
        binomial = alkahest.gamma(n + one) / (alkahest.gamma(k + one) * alkahest.gamma(n - k + one))
        return alkahest.zeilberger(binomial ** task["power"], n, k, max_order=6, max_degree=64).order

    return run


def peak_megabytes():
    status = Path("/proc/self/status")
    for line in status.read_text().splitlines() if status.exists() else ():
        if line.startswith("VmHWM:"):
            return int(line.split()[1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


def main():
    tools = (hypframe_tool, sympy_tool, ore_algebra_tool, maxima_tool, alkahest_tool)
    run = {tool.__name__.removesuffix("_tool"): tool for tool in tools}[sys.argv[1]]()
    answers, sys.stdout = sys.stdout, sys.stderr
    run({"job": "solve", "field": {"shift": "x", "bases": {}}, "operator": ["2*x", "-x - 2", "1"]})
    print("{}", file=answers, flush=True)
    for line in sys.stdin:
        task = json.loads(line)
        if task["job"] == "telescope":
            run({**task, "power": 1})  # loads what only this job needs
        if task["job"] == "series":
            run({**task, "text": "a(n) = (1 + eps/n)*a(n-1) + b(n); b(n) = b(n-1)"})
        start = time.perf_counter()
        try:
            answer = {"count": run(task)}
        except Exception:
            answer = {"error": traceback.format_exc(limit=-2)[-400:]}
        answer |= {"seconds": time.perf_counter() - start, "peak_mb": peak_megabytes()}
        print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
