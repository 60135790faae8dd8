"""Fresh planted problems over all fields, strategies, solvers and factoring: python benchmarks/soak.py 0 500

Each seed gives one system, solved by three combinations of parts, and one product of operators.
"""

import argparse
import random
import signal
import time
import traceback
from functools import reduce
from operator import mul

import hypframe as hf
from hypframe.fields import MultibasicExpansion, ShiftExpansion

FIELDS = [
    hf.ShiftField("x"),
    hf.ShiftField("x"),
    hf.QShiftField("x", 2),
    hf.QShiftField("x", "-1/3"),
    hf.QShiftField("x", "q"),
    hf.MultibasicField({"x": 2, "y": 3}),
    hf.MultibasicField({"x": "p", "y": "1/q"}),
    hf.MultibasicField({"y": 2}, shift="x"),
    hf.MultibasicField({"y": "q"}, shift="x"),
]
STRATEGIES = ["II", "III", "II+M2", "III+M3", "III+growth", "II+growth+pcurvature", "III+pcurvature"]
TINY_PRIMES = hf.ModularSolver(primes=(2, 3, 5, 7, 11, 13, 101))


def check_system(rng, field, seed):
    dimension = rng.randint(1, 6 if len(field.substitution()) == 1 else 4)
    case = hf.families.planted(dimension, field, seed, algebraic=rng.random() < 0.5)
    closure = rng.random() < 0.5
    reference = hf.hypergeometric_solutions(case.problem, extension=closure)
    assert len(reference) == (case.closure if closure else case.solutions)
    least_precision = type(field.expansion())(precision=1)
    assert isinstance(least_precision, (ShiftExpansion, MultibasicExpansion))
    for strategy in (rng.choice(STRATEGIES), "I" if dimension < 3 else rng.choice(STRATEGIES)):
        solver = rng.choice(["modular", TINY_PRIMES, "ansatz" if dimension < 4 else "modular"])
        other = hf.hypergeometric_solutions(case.problem, strategy, closure, solver=solver, expansion=least_precision)
        assert other.same_space(reference), (strategy, solver)


def random_operator(rng, field, order):
    names = list(field.substitution())

    def coefficient(is_end):
        linear = f"{rng.randint(1, 2)}*{rng.choice(names)} + {rng.randint(-2, 3)}"
        return rng.choice([linear, linear, 1, -1, 2, *([] if is_end else [0, 0])])

    return hf.Operator([coefficient(k in (0, order)) for k in range(order + 1)], field)


def check_factoring(rng, field, _):
    largest = 6 if isinstance(field, hf.ShiftField) else 4
    orders = [rng.randint(1, largest // 2) for _ in range(2)]
    left, right = (random_operator(rng, field, order) for order in orders)
    name = next(iter(field.substitution()))
    equivalent = right.lclm(f"S + {name}") // f"S + {name}"
    whole = rng.choice([left * right, left.lclm(right), right * right, right.lclm(equivalent)])
    found = hf.right_factors(whole, right.order)
    assert right.primitive() in found.isolated or found.families
    assert not any(whole % member for member in found)
    chain = hf.factor(whole)
    assert reduce(mul, chain) == whole
    assert whole.order == right.order or len(chain) > 1


def give_up(*_):
    raise TimeoutError


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--patience", type=int, default=120, help="seconds before a problem counts as failed")
    signal.signal(signal.SIGALRM, give_up)
    options = parser.parse_args()
    failures = 0
    for seed in range(options.first, options.first + options.count):
        for check in (check_system, check_factoring):
            rng, field, start = random.Random(seed), FIELDS[seed % len(FIELDS)], time.perf_counter()
            signal.alarm(options.patience)
            try:
                check(rng, field, seed)
            except Exception:
                failures += 1
                print(f"seed {seed}, {check.__name__}, {field}: {traceback.format_exc(limit=-6)}", flush=True)
            if (seconds := time.perf_counter() - start) > 5:
                print(f"seed {seed}, {check.__name__}, {field}: slow, {seconds:.0f} s", flush=True)
    print(f"{2 * options.count - failures} passed, {failures} failed")
    return bool(failures)


if __name__ == "__main__":
    raise SystemExit(main())
