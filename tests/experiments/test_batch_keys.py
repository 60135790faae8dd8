"""A run is recognised by its exact values, within a batch and in a journal."""

import json
import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import pytest
import sympy as sp
from support import ROOT

import hypframe as hf
from hypframe.experiments.batches import named_problems
from hypframe.experiments.fingerprints import fingerprint

x, u = sp.symbols("x u")
POSITIVE = sp.Symbol("u", positive=True)


def strategy_yielding(is_lazy):
    class Local(hf.CandidateStrategy):
        def candidates(self, problem, sieve):
            return () if is_lazy else hf.VersionIII().candidates(problem, sieve)

    return Local()


def scaled_by(factor):
    @dataclass
    class Part:
        depth: int = 1

        @property
        def size(self):
            return factor * self.depth

    return Part()


def different_values():
    a, n = sp.Function("a"), sp.Symbol("n")
    return [
        hf.Operator("S - sqrt(2)*x"),
        hf.Operator("S + sqrt(2)*x"),
        hf.Operator("S - sqrt(2)*x", hf.QShiftField("x", "q")),
        hf.Operator("S - sqrt(2)*x", hf.QShiftField("x", 2)),
        hf.Operator("S - 2^n"),
        hf.Operator("S - y", hf.QShiftField("y", 2)),
        *(hf.Operator([sp.CRootOf(x**3 - x - 1, k), 1]) for k in range(3)),
        *(hf.Operator([symbol * x, 1]) for symbol in (u, POSITIVE)),
        *(sp.Eq(a(n + 1), symbol * a(n)) for symbol in (u, POSITIVE)),
        sp.Eq(sp.Function("a", positive=True)(n + 1), u * a(n)),
        *(sp.Matrix([[symbol]]) for symbol in (u, POSITIVE)),
        *(sp.Poly(x**2 + 1, x, **domain) for domain in ({}, {"modulus": 5})),
        *([[entry]] for entry in (1, True, "1", 1 / 3, Fraction(1, 3), sp.Float(1 / 3), sp.Float(1 / 3 + 1e-16))),
        *([[kind(10**5000 + k)]] for k in (0, 1) for kind in (int, Fraction, sp.Integer)),
        *(hf.System([[10**5000 + k]]) for k in (0, 1)),
        *(kind({"sqrt(2)", "I", "sqrt(3)"}) for kind in (set, sorted)),
        *(lambda: 1, lambda: 2, lambda k=1: k, lambda k=2: k, partial(pow, 2), partial(pow, 3)),
        *(make(k) for make in (strategy_yielding, scaled_by) for k in (0, 1)),
        *(hf.VersionIII(cuts=[hf.PCurvature(primes=k)]) for k in (2, 3)),
    ]


def test_different_values_have_different_keys_that_every_process_finds_again():
    keys = [fingerprint(value) for value in different_values()]
    assert len(set(keys)) == len(keys)
    code = "import sys; sys.path.append('experiments'); from test_batch_keys import *;"
    code += "print(*map(fingerprint, different_values()))"
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "tests", env=environment, text=True)
    assert printed.split() == keys


def test_values_that_cannot_be_read_share_no_key():
    assert len({fingerprint(threading.Lock()) for _ in range(3)}) == 3


def ratios(rows):
    return [[solution["ratio"] for solution in row["answer"]["solutions"]] for row in rows]


def test_the_field_tells_algebraic_problems_apart(tmp_path):
    problems = [hf.Operator("S - sqrt(2)*x"), hf.Operator("S - sqrt(2)*x", hf.QShiftField("x", "q"))]
    rows = hf.solve_batch(problems, workers=1, journal=tmp_path / "runs")
    forms = [row["answer"]["solutions"][0]["closed_form"] for row in rows]
    assert ["q" in form for form in forms] == [False, True]
    assert hf.solve_batch(problems, journal=tmp_path / "runs") == rows


def test_arrays_that_print_alike_are_different_problems():
    numpy = pytest.importorskip("numpy")
    problems = [numpy.array([[1.0000000001]]), numpy.array([[1.0000000002]])]
    assert repr(problems[0]) == repr(problems[1])
    assert ratios(hf.solve_batch(problems, workers=1)) == [["10000000001/10000000000"], ["5000000001/5000000000"]]


def test_an_integer_too_long_to_print_is_a_problem_like_any_other():
    assert ratios(hf.solve_batch([[[0, 1], [10**5000 * x, 0]], [[0, 10**5000], [x, 0]]], workers=1)) == [[], []]


@pytest.mark.long
def test_local_classes_of_one_name_do_not_share_a_row(tmp_path):
    arguments = {"problems": "a(n+1) = n*a(n)", "repeats": 1, "journal": tmp_path / "runs"}
    tables = [hf.compare(strategies=[strategy_yielding(lazy)], **arguments) for lazy in (True, False, True)]
    assert [table.runs[0].solutions for table in tables] == [0, 1, 0]
    assert tables[0].runs == tables[2].runs


def test_no_name_replaces_another():
    assert list(named_problems({1: "first", "1": "second"}).values()) == ["first", "second"]
    assert list(named_problems(["a (3)", "a", "a"]).values()) == ["a (3)", "a", "a"]


def released_journal(path, key, status, value):
    lines = {"format": "hypframe-journal", "version": 1}, {"key": key, "status": status, "value": value}
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    return path


# Each key is the one that hypframe 0.1 gives to the problem.
@pytest.mark.long
@pytest.mark.parametrize(
    ("problem", "key", "is_used"),
    [
        ("a(n+1) = 2a(n)", "3dd3d4f40a4d22d8504f84f1", True),
        (hf.Operator("S^2 - x"), "61f2b57339e0a62b85d83b44", True),
        (hf.Operator([x, 1]), "ba0e69ef4bb3211a9dd9636d", True),
        (hf.System([["x", 1], [0, 2]]), "02a48b6c135be89e85ac5be3", True),
        ([["x", 1], [0, Fraction(1, 2)]], "1a38df4c5fc7f80d7371ea53", True),
        (sp.Matrix([[x]]), "628cb563c02779fb6fdb6c28", True),
        (hf.Operator("S - sqrt(2)*x"), "99fa4db75e90e44babe8213f", False),
        (hf.Operator([u * x, 1]), "06b2ebab02e695496a0f5e17", True),
        (hf.Operator("S - 2^n"), "c9419617f124eaf527cf6497", False),
        (sp.Matrix([[POSITIVE]]), "e0a40f3c9ec5f8316a7cd0db", False),
        ([[sp.Float(1 / 3)]], "887f43e09bb652eb51df0b1e", False),
    ],
)
def test_a_released_row_is_used_only_if_its_key_fixes_the_answer(problem, key, is_used, tmp_path):
    [row] = hf.solve_batch([problem], journal=released_journal(tmp_path / "runs", key, "ok", "stored"))
    assert (row["status"], row["answer"] == "stored") == ("ok", is_used)


def test_a_released_comparison_resumes(tmp_path):
    journal = released_journal(tmp_path / "runs", "1ffb4c186c7d6c662dce736c", "ok", {"solutions": 77})
    table = hf.compare(hf.Operator("S - x", hf.QShiftField()), ["III+M2+growth+pcurvature"], journal=journal)
    assert table.runs[0].solutions == 77


@pytest.mark.long
def test_a_released_crash_runs_again(tmp_path):
    journal = released_journal(tmp_path / "runs", "3dd3d4f40a4d22d8504f84f1", "crash", "KilledWorker()")
    assert ratios(hf.solve_batch(["a(n+1) = 2a(n)"], journal=journal)) == [["2"]]
