"""The benchmark problems, as plain data that every tool can read."""

import json
import random
from functools import partial
from math import comb
from pathlib import Path

from sympy import prime

import hypframe as hf
from hypframe import families
from hypframe.algebra import Rational
from hypframe.algebra.linear.pencils import uncouple
from hypframe.operators.factors.exterior import ExteriorPower
from hypframe.operators.operator import exact_operator, operator_of, operator_problem
from hypframe.operators.system import exact_system, system_of
from hypframe.reading.context import field_ring

SHIFT = {"shift": "x", "bases": {}}
Q_SHIFT = {"shift": None, "bases": {"x": "2"}}
SEVERAL_VARIABLES = [("planted", 8), ("planted", 16), ("orbits", 12)]


def task(name, problem, expected, field=SHIFT, job="solve", order=None):
    if isinstance(problem, hf.System):
        size = range(problem.dimension)
        data = {"matrix": [[repr(row.get(j, 0)) for j in size] for row in exact_system(problem).matrix]}
    else:
        data = {"operator": [repr(a) for a in exact_operator(problem.primitive()).coefficients]}
    return {"id": name, "field": field, "job": job, "order": order, "expected": expected, **data}


def of_cases(cases, field=SHIFT):
    return [task(case.name, case.problem, case.solutions, field) for case in cases]


def paper_operators():
    order_4 = hf.Operator("S^2 - x").lclm("S^2 + x*S - 3")
    order_8 = hf.Operator("S^4 + S^3 - x*S^2 + 5*S - x").lclm("S^4 + x*S^3 - x^2*S + 2*x + 1")
    return order_4, order_8


def inside_a_multiple(order):
    """A sequence of this order, given by a common multiple of twice the order."""
    own = hf.Operator(f"S^{order} - (x + 1)*S^{order // 2} - (x + 2)*S - x - 3")
    multiple = own.lclm(f"S^{order} + x*S^{order - 1} + S^2 - 2*x - 1")
    terms = hf.RecurrenceSequence(own, init=list(range(order))).terms(2 * order)
    return {**task(f"minimal-{order}", multiple, order, job="minimal"), "terms": list(map(str, terms))}


def built_in():
    """Suites by name. Those with one problem show growth, up to ten times the usual size."""
    order_4, order_8 = paper_operators()
    exterior = system_of(
        order_8.field, exact_operator(order_8).ring, ExteriorPower(operator_problem(order_8), 4).matrix
    )
    q_field = hf.QShiftField("x", 2)
    suites = {
        "planted 2-6, shift": of_cases(families.planted(2 + seed % 5, seed=seed) for seed in range(10)),
        "planted 2-6, q = 2": of_cases((families.planted(2 + seed % 5, q_field, seed) for seed in range(10)), Q_SHIFT),
        "order 4, factors of order 2": [task("order-4", order_4, 2, job="eigenring", order=2)],
        **{
            f"order 8, factors of order {m}": [task("order-8", order_8, 2 * (m == 4), job="factors", order=m)]
            for m in range(1, 5)
        },
        "order 12, factors of order 6": [task("lclm-6", families.lclm(6).problem, 2, job="factors", order=6)],
        "70x70 exterior power as a matrix": [task("exterior", exterior, 2)],
    }
    growth = {"planted": (6, 16, 32, 64), "degree": (200, 2000), "orbits": (4, 12, 40), "dispersion": (200, 2000)}
    growth["apparent"] = (50, 200, 2000)
    for name, sizes in growth.items():
        suites |= {f"{name} {size}": of_cases([families.FAMILIES[name](size)]) for size in sizes}
    for base in ("2", "q"):
        field = {"shift": None, "bases": {"x": base}}
        suites[f"orbits 20, q = {base}"] = of_cases([families.many_orbits(20, hf.QShiftField("x", base))], field)
    # These are solved over the algebraic closure, which the peers do not search.
    for size in growth["apparent"]:
        suites[f"apparent {size}, closure"] = [{**suites[f"apparent {size}"][0], "job": "closure"}]
    for m in range(2, 11):
        suites[f"telescoper, power {m}"] = [{"field": SHIFT, "job": "telescope", "power": m, "expected": (m + 1) // 2}]
    hahn = "(x+a+1)*(x-N)*(y(x+1) - y(x)) + x*(x-b-N-1)*(y(x-1) - y(x)) = w*y(x)"
    for degree in (4, 10):
        # Each degree has six values, and w = j*(j + a + b + 1) is the one with a polynomial solution.
        values = {"field": SHIFT, "job": "values", "text": hahn, "degree": degree, "expected": 6 * (degree + 1)}
        suites[f"special values of Hahn's equation, degree {degree}"] = [values]
    for order in (6, 10):
        suites[f"minimal recurrence, order {2 * order}"] = [inside_a_multiple(order)]
    for seed in range(3):
        text = families.epsilon_system(10, seed)
        suites[f"series, dimension 10, seed {seed}"] = [{"field": SHIFT, "job": "series", "text": text, "expected": 10}]
    return suites | other_fields() | research() | guessing()


def other_fields():
    """Each suite has five seeds. It is a function, so that only a suite that runs is built."""

    def seeded(family, size, field):
        made = hf.MultibasicField(field["bases"], field["shift"])
        cases = (families.FAMILIES[family](size, made, seed) for seed in range(5))
        return [task(case.name, case.problem, case.closure, field, "closure") for case in cases]

    sizes = {
        "shift": (SHIFT, [("planted", 16), ("planted", 128)]),
        "symbolic q": ({"shift": None, "bases": {"x": "q"}}, [("planted", 16)]),
        "bases 2 and 3": ({"shift": None, "bases": {"y": "2", "z": "3"}}, SEVERAL_VARIABLES),
        "shift and base 2": ({"shift": "x", "bases": {"y": "2"}}, SEVERAL_VARIABLES),
    }
    return {
        f"field {name}, {family} {size}": partial(seeded, family, size, field)
        for name, (field, problems) in sizes.items()
        for family, size in problems
    }


def research():
    def harmonic():
        return [task("harmonic-16", harmonic_operator(16), 16, job="factor")]

    def wilson(point):
        return [task(f"wilson-{point}", wilson_operator(point - 1), 1, job="closure")]

    points = {f"research: Wilson polynomials, point {point}": partial(wilson, point) for point in (9, 15)}
    return {"research: factor harmonic sums, order 16": harmonic, **points}


def harmonic_combination(order):
    """Nested harmonic sums as (inner sum, weight), and for each its coefficient as triples (c, offset, power).

    The first sum is 1, and a coefficient is Σ c/(x + offset)^power. An anomalous dimension has this shape.
    """
    dice = random.Random(0)
    nestings = [(inner, weight) for inner in range(order) for weight in (1, 2, 3)][: order - 1]
    poles = [(offset, power) for power in range(1, order // 2) for offset in (0, 1)]
    return nestings, [[(dice.randint(1, 99), *pole) for pole in dice.sample(poles, 4)] for _ in range(order)]


def coefficient_at(triples, x):
    return sum(c * (x + offset) ** -power for c, offset, power in triples)


def harmonic_operator(order):
    field, (nestings, coefficients) = hf.ShiftField("x"), harmonic_combination(order)
    ring = field_ring(field)
    (x,) = ring.generators
    matrix = [{0: ring.one}] + [{j: ring.one, inner: (x + 1) ** -w} for j, (inner, w) in enumerate(nestings, 1)]
    form = {j: coefficient_at(triples, x) for j, triples in enumerate(coefficients)}
    return operator_of(field, ring, uncouple(matrix, form, ring))


def harmonic_terms(order, count):
    """Those of the same combination, from x = 1 on."""
    (nestings, coefficients), sums = harmonic_combination(order), [1] + [0] * (order - 1)
    for x in map(Rational, range(1, count + 1)):
        sums = [1] + [sums[j] + sums[inner] * x**-weight for j, (inner, weight) in enumerate(nestings, 1)]
        yield sum(coefficient_at(triples, x) * own for triples, own in zip(coefficients, sums, strict=True))


def wilson_operator(k):
    """The recurrence in the degree of the Wilson polynomials, at the point -(a + k)^2 of their lattice."""
    up = "(x+a+b+c+d)*(x+a+b+1)*(x+a+c+1)*(x+a+d+1)/((2*x+a+b+c+d+1)*(2*x+a+b+c+d+2))"
    down = "(x+1)*(x+b+c)*(x+b+d)*(x+c+d)/((2*x+a+b+c+d)*(2*x+a+b+c+d+1))"
    return hf.Operator([down, f"-({up}) - ({down}) - {k}*(2*a + {k})", up], hf.ShiftField("x"))


def guessing():
    def of_terms(terms, order, field=SHIFT):
        return [{"field": field, "job": "guess", "terms": list(map(str, terms)), "expected": order}]

    def q_sums(base, count):
        """The terms of a recurrence of order 3 and degree 3 in q^n."""
        equation = f"a(n+3) = (1 + {base}^n)*a(n+2) - {base}^(2*n)*a(n+1) + (2 - {base}^(3*n))*a(n)"
        return [
            str(term.expand()).replace("**", "^")
            for term in hf.RecurrenceSequence(equation, init=[1, 1, 2]).terms(count)
        ]

    motzkin = hf.RecurrenceSequence("(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2)", init=[1, 1]).terms(1000)
    return {
        **{f"guess Motzkin, {count} terms": of_terms(motzkin[:count], 2) for count in (20, 100, 1000)},
        "guess sums of binomial^10, 300 terms": of_terms(
            (sum(comb(n, k) ** 10 for k in range(n + 1)) for n in range(300)), 5
        ),
        "guess q = 2, 40 terms": of_terms(q_sums("2", 40), 3, Q_SHIFT),
        "guess symbolic q, 30 terms": of_terms(q_sums("q", 30), 3, {"shift": None, "bases": {"x": "q"}}),
        **{f"guess primes, {count} terms": of_terms(map(prime, range(1, count + 1)), 0) for count in (100, 1000)},
        "guess harmonic sums, 4,500 terms": lambda: of_terms(harmonic_terms(16, 4500), 16),
    }


def from_file(path):
    """One recurrence on each line, or JSON lines with "field", "matrix", "operator" or "terms", and known answers."""
    tasks = []
    for number, line in enumerate(Path(path).read_text(encoding="utf-8-sig").splitlines(), 1):
        if line.startswith("{"):
            data = json.loads(line)
            if "terms" in data:
                tasks.append({"expected": None, **data, "job": "guess"})
                continue
            is_factoring = "order" in data
            expected = len(data["right_factors"]) if is_factoring else data.get("rational")
            tasks.append({**data, "job": "factors" if is_factoring else "solve", "expected": expected})
        elif line.split("#")[0].strip():
            operator = hf.Operator.from_recurrence(line)
            ring = exact_operator(operator).ring
            bases = {name: repr(a) for name, (a, b) in zip(ring.variables, ring.affine, strict=True) if not b}
            field = {"shift": next((name for name in ring.variables if name not in bases), None), "bases": bases}
            tasks.append({**task(f"line {number}", operator, None, field), "text": line})
    return tasks
