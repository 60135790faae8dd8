"""Time hypframe beside SymPy's rsolve_hyper, ore_algebra, Maxima and alkahest, and check the answers.

Each tool runs in one warm process, which is killed when a problem passes the time limit. A problem
that a tool does not finish counts with that limit, so a ratio marked > is a lower bound.
"""

import argparse
import json
import os
import platform
import random
import re
import select
import signal
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import suites
from flint import nmod_mat

TURN = 20  # problems
SHORT = 0.5  # seconds; a suite of one problem below this is repeated, and the median taken


class Tool:
    def __init__(self, name, python):
        self.name, self.python, self.process = name, python, None

    def ask(self, task, limit):
        if self.process is None:
            command = [self.python, str(Path(__file__).with_name("workers.py")), self.name]
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True
            )
            if not self.process.stdout.readline():
                raise SystemExit(f"{self.python} cannot run {self.name}")
        print(json.dumps(task), file=self.process.stdin, flush=True)
        if select.select([self.process.stdout], [], [], limit)[0] and (line := self.process.stdout.readline()):
            return json.loads(line)
        has_crashed = self.process.poll() is not None
        self.stop()
        return {"error": "crash", "seconds": 0.0} if has_crashed else {"timeout": True, "seconds": limit}

    def stop(self):
        if self.process is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)  # with the programs that it started
            self.process.communicate()
            self.process = None


def measure(tools, tasks, limit):
    """The answers of each tool, in fresh processes. The tools take turns, so a change of load hits all alike."""
    answers = {tool: [] for tool in tools}
    for first in range(0, len(tasks), TURN):
        for tool in tools:
            own_limit = max(limit, 600) if tool.name == "hypframe" else limit
            answers[tool] += [tool.ask(task, own_limit) for task in tasks[first : first + TURN]]
            answer = answers[tool][0]
            if len(tasks) == 1 and answer.get("count") is not None and answer["seconds"] < SHORT:
                answer["seconds"] = statistics.median(tool.ask(tasks[0], own_limit)["seconds"] for _ in range(7))
    for tool in tools:
        tool.stop()
    return {tool: summary(own) for tool, own in answers.items() if all(a.get("count", 0) is not None for a in own)}


def summary(answers):
    seconds = [answer["seconds"] for answer in answers]
    return {
        "counts": [answer.get("count") for answer in answers],
        "total": sum(seconds),
        "median": statistics.median(seconds),
        "slowest": max(seconds),
        "peak": max(answer.get("peak_mb", 0) for answer in answers),
        "timeouts": sum("timeout" in answer for answer in answers),
        "errors": sum("error" in answer for answer in answers),
    }


def rank_seconds():
    """The yardstick for the largest problems: one rank of a dense 924x924 matrix modulo a 61-bit prime."""
    prime, rng = 2**61 - 1, random.Random(0)
    matrix, times = nmod_mat(924, 924, [rng.randrange(prime) for _ in range(924**2)], prime), []
    for _ in range(5):
        start = time.perf_counter()
        matrix.rank()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_ranks(result, rank, count):
    total, median, slowest = (f"{result[kind] / rank:.3g}" for kind in ("total", "median", "slowest"))
    return f"{total} ranks" + (f"; median {median}, slowest {slowest}" if count > 1 else "")


def right_answers(tool, tasks, counts, own_counts):
    """Without a known answer, hypframe's verified one is the reference."""
    right = 0
    for task, count, own in zip(tasks, counts, own_counts, strict=True):
        expected = own if task["expected"] is None else task["expected"]
        # SymPy also lists algebraic solutions, and a product can have more factors than were planted.
        at_least = tool == "sympy" or task["job"] in ("factors", "eigenring")
        right += count is not None and expected is not None and (count >= expected if at_least else count == expected)
    return right


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="files of recurrences, in place of the built-in suites")
    parser.add_argument("--ore-python", help="an interpreter that can import ore_algebra")
    parser.add_argument("--alkahest-python", help="an interpreter that can import alkahest")
    parser.add_argument("--maxima", action="store_true", help="run Maxima, with its share packages")
    parser.add_argument("--no-sympy", action="store_true")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one problem of a peer")
    parser.add_argument("--only", default="", help="a regular expression for the suites to run")
    parser.add_argument("--formal", type=int, metavar="ORDER", help="find the formal solutions of the files' problems")
    options = parser.parse_args()
    own = Tool("hypframe", sys.executable)
    peers = [Tool("sympy", sys.executable)] * (not options.no_sympy)
    peers += [Tool("ore_algebra", options.ore_python)] if options.ore_python else []
    peers += [Tool("alkahest", options.alkahest_python)] if options.alkahest_python else []
    peers += [Tool("maxima", sys.executable)] * options.maxima
    chosen = {Path(name).stem: suites.from_file(name) for name in options.files} or suites.built_in()

    rank = rank_seconds()
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores; a rank: {rank:.3f} s\n")
    print("| suite | tool | right | total s | median ms | peak MB | against hypframe: total, median |")
    print("|---|---|--:|--:|--:|--:|---|")
    is_right = True
    for name, suite in chosen.items():
        if not re.search(options.only, name):
            continue
        tasks = suite() if callable(suite) else suite
        if options.formal:
            tasks = [{**task, "job": "formal", "powers": options.formal, "expected": None} for task in tasks]
        results = measure([own, *peers], tasks, options.limit)
        reference = results[own]
        for tool, result in results.items():
            right = right_answers(tool.name, tasks, result["counts"], reference["counts"])
            is_right &= tool is not own or right == len(tasks)
            faults = "".join(f", {result[kind]} {kind}" for kind in ("timeouts", "errors") if result[kind])
            more = ">" * bool(result["timeouts"])
            total, median = (result[kind] / reference[kind] for kind in ("total", "median"))
            ratios = in_ranks(result, rank, len(tasks)) if tool is own else f"{more}{total:.3g}x, {median:.3g}x"
            cells = [name, tool.name, f"{right}/{len(tasks)}{faults}", f"{more}{result['total']:.3g}"]
            cells += [f"{1000 * result['median']:.4g}", f"{result['peak']:.0f}", ratios]
            print(f"| {' | '.join(cells)} |", flush=True)
    return not is_right


if __name__ == "__main__":
    raise SystemExit(main())
