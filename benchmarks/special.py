"""Time `special=True` on recurrences of order 2, plain and behind a gauge change with a hypergeometric factor."""

import argparse
import statistics
import time

from run import rank_seconds

import hypframe as hf

OPERATORS = {
    "Bessel": "S^2 - (n + 4/3)*S + 1",
    "Hermite": "S^2 - 6*S + 2*n + 2",
    "parabolic cylinder": "S^2 - 3*S + n + 1/3",
    "Laguerre": "(n + 2)*S^2 - (2*n + 1/3)*S + n + 4/3",
    "Kummer": "(n + 1/3)*S^2 - (n + 2/7)*(n + 9/7)*S + 2*(n + 2/7)*(n + 9/7)",
    "Legendre": "(n + 2)*S^2 - 3*(2*n + 3)*S + n + 1",
    "Motzkin": "(n + 4)*S^2 - (2*n + 5)*S - 3*(n + 1)",
    "Gauss": "(n + 1/3)*S^2 - (5*n + 2/7)*S + 6*(n + 4/5)",
    "dual Hahn": "(n + 7/3)*(n + 12/5)*S^2 - (2*n^2 + 46/7*n + 1/3)*S + (n + 1)*(n + 88/105)",
    "Apéry, for ζ(2)": "(n + 2)^2*S^2 - (11*n^2 + 33*n + 25)*S - (n + 1)^2",
}
STARTS = {"Hermite": [1, 6], "Legendre": [1, 3], "Motzkin": [1, 1], "Apéry, for ζ(2)": [1, 3]}


def disguised(operator, start):
    """For the sequence n!·((n + 2)·a(n) + a(n + 1))."""
    gauge, terms = hf.Operator("S + n + 2"), hf.RecurrenceSequence(operator, init=start).terms(3)
    moved = (operator.lclm(gauge) // gauge).symmetric_product("S - n - 1")
    return moved, [2 * terms[0] + terms[1], 3 * terms[1] + terms[2]]


def seconds_for(operator, start):
    begin = time.process_time()
    hf.rsolve(operator, init=start, special=True)
    return time.process_time() - begin


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    rank, ranks = rank_seconds(), []
    hf.rsolve("a(n+1) = n*a(n) + a(n-1)", special=True)  # imports SymPy's parts
    for name, text in OPERATORS.items():
        problem = hf.Operator(text), STARTS.get(name, [1, 2])
        ranks += [seconds_for(*own) / rank for own in (problem, disguised(*problem))]
        print(f"{name}: {ranks[-2]:.1f} ranks, and {ranks[-1]:.1f} in disguise")
    print(f"median {statistics.median(ranks):.1f}, slowest {max(ranks):.1f}; a rank takes {rank:.2f} s")


if __name__ == "__main__":
    main()
