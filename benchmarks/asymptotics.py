"""Time the constant in the growth of Apéry's numbers, and check its enclosure against the known value."""

import argparse
import statistics
import time

import sympy as sp
from run import rank_seconds

import hypframe as hf

APERY = "n^3*a(n) = (2n-1)*(17n^2 - 17n + 5)*a(n-1) - (n-1)^3*a(n-2)"
CONSTANT = (1 + sp.sqrt(2)) ** 2 / (2 ** sp.Rational(9, 4) * sp.pi ** sp.Rational(3, 2))


def seconds_for(digits):
    start = time.process_time()
    (constant,) = hf.asymptotics(APERY, init=[1, 5], digits=digits).constants
    spent = time.process_time() - start
    if not abs(CONSTANT.n(2 * digits + 200) - constant.center) <= constant.radius < sp.Integer(10) ** -(digits + 1):
        raise SystemExit(f"the enclosure for {digits} digits is wrong")
    return spent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("digits", nargs="*", type=int, default=[30, 300, 1000])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    rank = rank_seconds()
    seconds_for(10)  # imports SymPy's parts
    print(f"a rank takes {rank:.2f} s")
    for digits in options.digits:
        spent = statistics.median(seconds_for(digits) for _ in range(options.repeats))
        print(f"{digits} digits: {spent:.2f} s, {spent / rank:.1f} ranks")


if __name__ == "__main__":
    main()
