"""What mypy tells a user about their own calls."""

import re
import subprocess
import sys

import pytest
from support import ROOT

USER_FILE = """
from decimal import Decimal
from fractions import Fraction

import numpy
import sympy

import hypframe as hf
from hypframe.families import planted
from hypframe.protocols import CandidateStrategy
from hypframe.testing import check_solver, check_strategy

x = sympy.Symbol("x")
operator = hf.Operator(["x", 1, 0.5, Fraction(1, 2), Decimal(1), x, hf.algebra.Rational(1, 2)], hf.ShiftField(x))
rows: list[list[int]] = [[1, 0], [0, 2]]
values: dict[int, int] = {0: 1}
strategy: CandidateStrategy = hf.VersionIII(cuts=[hf.ValuationGrowth()])
hf.System(rows, hf.MultibasicField({"y": 2, "z": "q"}, shift="x"))
hf.System(numpy.eye(2))
hf.System([["x", 1], [0, 2]])
found: hf.Solutions = hf.hypergeometric_solutions(operator * "S" + 1, strategy, ["sqrt(2)"], solver="ansatz")
hf.hypergeometric_solutions(["a(n+1) = b(n)", "b(n+1) = a(n)"], hf.VersionI, solver=hf.ModularSolver())
hf.hypergeometric_solutions(rows, "II", False, expansion=hf.fields.ShiftExpansion())
hf.rsolve("a(n+1) = 2a(n)", init=values).subs(x, 1)
hf.solve_recurrence(operator, init=[1, "u"]).terms(3)
factors: list[hf.Operator] = hf.factor("S^2 - x", True, progress=print)
hf.compare({"one": planted(2)}, ["I", hf.VersionII()], solvers={"plain": "ansatz"})
status: str = hf.solve_batch([operator, "a(n+1) = a(n)"])[0]["status"]
check_solver("modular")
check_strategy(hf.VersionI())

hf.hypergeometric_solutions(operator, strategy=42)  # wrong
hf.hypergeometric_solutions(operator, solver=hf.VersionIII())  # wrong
hf.hypergeometric_solutions(operator, expansion="oops")  # wrong
hf.hypergeometric_solutions(operator, extension={"a": 1})  # wrong
hf.hypergeometric_solutions(42)  # wrong
hf.right_factors(operator, 2, strategy=hf.AnsatzSolver())  # wrong
hf.factor(None)  # wrong
hf.rsolve(3.5)  # wrong
hf.rsolve("a(n+1) = a(n)", init=1)  # wrong
hf.System(7)  # wrong
hf.Operator([None])  # wrong
hf.ShiftField(1)  # wrong
hf.compare(operator, strategies=[1])  # wrong
hf.explain(operator, solver=hf.ShiftField())  # wrong
hf.solve_batch([operator])[0]["answers"]  # wrong
check_solver(hf.VersionI())  # wrong
check_strategy(hf.ModularSolver())  # wrong
count: str = found[0].start  # wrong
"""


@pytest.mark.long
def test_mypy_accepts_right_calls_and_marks_each_wrong_one(tmp_path):
    (path := tmp_path / "user.py").write_text(USER_FILE)
    command = [sys.executable, "-m", "mypy", "--cache-dir", tmp_path / "cache", "--follow-imports=silent", path]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    marked = {int(line) for line in re.findall(r"user\.py:(\d+): error", report)}
    wrong = {number for number, line in enumerate(USER_FILE.splitlines(), 1) if line.endswith("# wrong")}
    assert marked == wrong, report
