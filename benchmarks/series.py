"""Time summation beside sympy.summation and Maxima's simplify_sum, and check each answer at one point.

An answer counts if no sum is left in it, and it has the right value. Times are CPU seconds
in a warm process. A sum that a tool does not finish counts with the time limit.
"""

import argparse
import cmath
import multiprocessing
import os
import random
import re
import select
import shutil
import signal
import statistics
import subprocess
import time
from contextlib import suppress

import mpmath
import sympy as sp
from flint import nmod_mat
from sympy.core.cache import clear_cache

import hypframe as hf

# For each kind, summands in k with their bounds.
SUMS = {
    "telescoping, geometric": [
        "1/(k*(k+3)); 1; oo",
        "k^3/4^k; 0; oo",
        "k^2*x^k; 0; oo",
        "k/(k+1)!; 1; oo",
        "x^k; n; oo",
        "catalan(k)/4^k; 1; oo",
    ],
    "rational": [
        "1/k^4; 1; oo",
        "1/(k*(3*k+1)); 1; oo",
        "(-1)^k/(2*k+1)^2; 0; oo",
        "(-1)^k/(4*k+1); 0; oo",
        "1/(k^2+4); 1; oo",
        "1/(k^2*(k+a)); 1; oo",
        "1/(3*k+2)^2; 0; oo",
        "1/(k^2+a^2); -oo; oo",
        "(-1)^k/(k^2+k+1); -oo; oo",
        "x^k/(k*(k+2)); 1; oo",
        "1/(k^2*3^k); 1; oo",
    ],
    "hypergeometric": [
        "k^2*x^k/k!; 0; oo",
        "(-1)^k*x^(2*k)/(2*k)!; 0; oo",
        "x^(3*k)/(3*k)!; 0; oo",
        "x^k/(k!*(k+2)!); 0; oo",
        "(-1)^k/(k!*(2*k+1)); 0; oo",
        "binomial(2*k,k)*x^k/(k+1); 0; oo",
        "k/binomial(2*k,k); 1; oo",
        "1/(k^2*binomial(2*k,k)); 1; oo",
        "binomial(2*k,k)/(4^k*(2*k+1)); 0; oo",
        "binomial(2*k,k)^2/(16^k*(k+1)^2); 0; oo",
        "1/k!^3; 0; oo",
    ],
    "Euler sums": [
        "harmonic(k)/3^k; 1; oo",
        "harmonic(k)/(k*(k+2)); 1; oo",
        "harmonic(k)/k^3; 1; oo",
        "harmonic(k)^2/(k+1)^3; 1; oo",
        "harmonic(k)^3/k^4; 1; oo",
        "(-1)^k*harmonic(k)/k^3; 1; oo",
        "harmonic(k)*x^k/k; 1; oo",
    ],
    "Fibonacci, sines": [
        "k*fibonacci(k)/3^k; 0; oo",
        "fibonacci(k)/k!; 0; oo",
        "sin(k*a)*x^k; 0; oo",
        "sin(2*k)/k; 1; oo",
        "cos(k)/k!; 0; oo",
    ],
    "free n": [
        "1/(k*(k+n)); 1; oo",
        "binomial(n+k,k)/3^k; 0; oo",
        "1/(k^2*binomial(n+k,k)); 1; oo",
        "harmonic(k)/(k*(k+n)); 1; oo",
    ],
    "finite": [
        "k*harmonic(k); 1; n",
        "harmonic(k)/(k+1); 1; n",
        "binomial(n,k)^2*harmonic(k); 0; n",
        "binomial(n,k)*fibonacci(k); 0; n",
        "fibonacci(k)^2; 0; n",
        "cos(k*a); 0; n",
        "k*floor(k/2); 0; n",
        "log(1+1/k); 1; n",
    ],
}
POINT = {"x": sp.Rational(1, 7), "a": sp.Rational(2, 5), "n": 4}
MAXIMA_NAMES = {"harmonic": "harmonic_number", "fibonacci": "fib", "oo": "inf"}
MAXIMA_START = (
    "display2d: false$ load(simplify_sum)$ catalan(j) := binomial(2*j, j)/(j + 1)$ declare(n, integer)$ "
    "assume(n > 0, a > 0, x > 0, x < 1/5, abs(x) < 1/5)$ simplify_sum(sum(1/k^2/2^k, k, 1, inf))$ "
    'print("DONE", 0, 0)$'
)


def parsed(row):
    summand, low, high = (sp.sympify(part) for part in row.split(";"))
    return summand, (sp.Symbol("k"), low, high)


def at_the_point(value):
    return value.subs({symbol: POINT[symbol.name] for symbol in value.free_symbols})


def reference(row):
    """By direct summation, or by mpmath."""
    summand, (k, low, high) = parsed(row)
    summand, low, high = (part.subs(POINT) for part in (summand, low, high))
    if high != sp.oo:
        return complex(sum(sp.N(summand.subs(k, index)) for index in range(low, high + 1)))
    if low == -sp.oo:
        return extrapolated(summand, k, 0) + extrapolated(summand.subs(k, -k), k, 1)
    return extrapolated(summand, k, int(low))


def extrapolated(summand, k, low):
    """By the first of mpmath's methods that gives the same after 10 and after 30 terms."""
    term = sp.lambdify(k, summand.replace(sp.catalan, lambda j: sp.binomial(2 * j, j) / (j + 1)), "mpmath")
    with mpmath.workdps(20):
        for method in ("richardson+shanks", "levin", "euler-maclaurin"):
            early, late = (
                mpmath.fsum(term(index) for index in mpmath.arange(low, start))
                + mpmath.nsum(term, [start, mpmath.inf], method=method)
                for start in (low + 10, low + 30)
            )
            if abs(early - late) < 1e-12:
                return complex(late)
    raise ArithmeticError(f"mpmath finds no value for the series of {summand}")


def in_python(function, row, limit):
    """(value or None, seconds), in a copy of this process."""

    def work(pipe):
        clear_cache()
        arguments, start, value = parsed(row), time.process_time(), None
        signal.setitimer(signal.ITIMER_PROF, limit)  # its signal ends the process
        with suppress(Exception):
            value = function(*arguments)
        seconds = time.process_time() - start
        with suppress(Exception):
            value = at_the_point(value)
            pipe.send((None if value.has(sp.Sum) else complex(sp.N(value.doit())), seconds))
        pipe.send((None, seconds))

    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=work, args=(theirs,))
    process.start()
    theirs.close()
    try:
        return ours.recv()
    except EOFError:
        return None, limit
    finally:
        process.join()


class Maxima:
    def __init__(self, program):
        self.program, self.process = program, None

    def send(self, command, limit):
        """The two words after DONE; None after the limit, or if Maxima asks a question."""
        self.process.stdin.write(command.encode() + b"\n")
        self.process.stdin.flush()
        output, end = b"", time.monotonic() + limit
        while select.select([self.process.stdout], [], [], max(end - time.monotonic(), 0))[0]:
            output += (part := os.read(self.process.stdout.fileno(), 1 << 16))
            if match := re.search(rb"DONE (\S+) (\S+) *\n", output):
                return match[1].decode(), float(match[2])
            if not part or re.search(rb"Is [^?]*\?", output):
                break
        self.stop()
        return None

    def ask(self, row, limit):
        if self.process is None:
            self.process = subprocess.Popen(
                [self.program, "--very-quiet"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
            if self.send(MAXIMA_START, 120) is None:
                raise SystemExit(f"{self.program} cannot load simplify_sum")
        summand, low, high = re.sub(r"[a-z]+", lambda name: MAXIMA_NAMES.get(name[0], name[0]), row).split(";")
        point = ", ".join(f"{name} = {value}" for name, value in POINT.items())
        answer = self.send(
            f"t0: elapsed_run_time()$ r: errcatch(simplify_sum(sum({summand}, k, {low}, {high})))$ "
            "t0: elapsed_run_time() - t0$ "
            f"v: errcatch(if freeof(nounify(sum), r) then float(realpart(float(ev(subst([{point}], r[1]), nouns)))))$ "
            'print("DONE", if v # [] and numberp(v[1]) then v[1] else none, t0)$',
            3 * limit,  # of wall time
        )
        return (None, limit) if answer is None else (None if answer[0] == "none" else float(answer[0]), answer[1])

    def stop(self):
        if self.process is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.communicate()
            self.process = None


def rank_seconds():
    """The yardstick of run.py, in CPU time."""
    prime, rng = 2**61 - 1, random.Random(0)
    matrix = nmod_mat(924, 924, [rng.randrange(prime) for _ in range(924**2)], prime)
    start = time.process_time()
    for _ in range(5):
        matrix.rank()
    return (time.process_time() - start) / 5


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--maxima", default=shutil.which("maxima"), help="the program, if it is not on the path")
    parser.add_argument("--limit", type=float, default=5, help="CPU seconds for one sum (5)")
    parser.add_argument("--verbose", action="store_true", help="list each sum")
    options = parser.parse_args()
    tools = {
        "hypframe": lambda row: in_python(hf.summation, row, options.limit),
        "SymPy": lambda row: in_python(sp.summation, row, options.limit),
    }
    maxima = Maxima(options.maxima)
    if options.maxima:
        tools["Maxima"] = lambda row: maxima.ask(row, options.limit)
    for function in (hf.summation, sp.summation):
        function(*parsed("1/(k!*(k+3)); 0; oo"))
    results, everything = {}, [row for rows in SUMS.values() for row in rows]
    try:
        for row in everything:
            answers = {name: ask(row) for name, ask in tools.items()}
            # The reference is found in a copy too, so that it fills no cache of the tools.
            expected, _ = in_python(lambda *_, row=row: sp.sympify(reference(row)), row, 60)
            if expected is None:
                raise SystemExit(f"no reference value is found for {row}")
            for name, (value, seconds) in answers.items():
                is_open = value is None or not cmath.isfinite(value)
                verdict = "open" if is_open else "right" if abs(value - expected) < 1e-9 else "wrong"
                results[name, row] = verdict, seconds
            if options.verbose:
                print(
                    row, *(f"{name} {results[name, row][0]} {results[name, row][1]:.2f}" for name in tools), sep=" | "
                )
    finally:
        maxima.stop()
    print("| kind | sums | " + " | ".join(tools) + " |\n|---|---|" + "---|" * len(tools))
    for kind, rows in (SUMS | {"all": everything}).items():
        cells = []
        for name in tools:
            verdicts, times = zip(*(results[name, row] for row in rows), strict=True)
            wrong = f", {verdicts.count('wrong')} wrong" * ("wrong" in verdicts)
            cells.append(f"{verdicts.count('right')} in {statistics.median(times):.2f} s{wrong}")
        print(f"| {kind} | {len(rows)} | " + " | ".join(cells) + " |")
    print(f"One rank takes {rank_seconds():.2f} s.")


if __name__ == "__main__":
    main()
