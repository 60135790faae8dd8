"""The kit's progress, its budget, and what it says that it left out."""

import signal
import time
from contextlib import suppress

import pytest

import hypframe as hf
from hypframe import testing
from hypframe.testing import runs


class Stuck(hf.PolySolver):
    """It never ends on an operator of order 2, and swallows every error."""

    def solve(self, problem, ratio, degrees):
        while problem.order == 2:
            with suppress(Exception):
                sum(range(1000))
        return hf.ModularSolver().solve(problem, ratio, degrees)


def work(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass


@pytest.mark.long
def test_a_part_that_never_ends_is_stopped_and_reported():
    lines, handler = [], signal.getsignal(signal.SIGVTALRM)
    with pytest.warns(testing.BudgetWarning, match="an operator of order 2") as caught:
        report = testing.check_solver(Stuck(), rounds=1, budget=12, progress=lines.append)
    assert caught[0].filename == __file__
    assert report.left_out["the solver, on an operator of order 2"] == "one check may take only 2 s"
    assert report.left_out["the solver, on an operator of order 9"] == "another of the kind was too slow"
    assert "the solver, on 12 types" in report.passed and lines[0].endswith("the solver, on planted(2, seed=0)")
    assert (signal.getsignal(signal.SIGVTALRM), signal.getitimer(signal.ITIMER_VIRTUAL)) == (handler, (0, 0))


def test_the_budget_goes_to_the_cheap_checks_first():
    slow = [runs.Check(1, str(k), f"slow {k}", lambda: work(60)) for k in range(20)]
    with pytest.warns(testing.BudgetWarning, match="the budget was spent"):
        report = runs.run_checks([*slow, runs.Check(0, "", "quick", list)], 0.3, None)
    assert (report.passed, len(report.left_out), report.seconds < 30) == (["quick"], 20, True)


def test_only_a_long_run_tells_its_progress_unasked(capsys, monkeypatch):
    checks = [runs.Check(0, "", name, lambda: work(0.02)) for name in ("first", "second")]
    runs.run_checks(checks, None, None)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(runs, "_QUIET", 0.01)
    runs.run_checks(checks, None, None)
    assert "check 2 of 2: second" in capsys.readouterr().err


@pytest.mark.filterwarnings("error")
def test_what_a_field_refuses_is_left_out_without_a_warning():
    class OverTheRationals(hf.ShiftField):
        def validate(self, ring):
            if ring.parameters:
                raise hf.FieldError("no parameters")

    report = testing.check_solver("modular", OverTheRationals(), rounds=0, budget=None)
    assert "no parameters" in report.left_out["the solver, on a system with a parameter"]
    assert "the solver, on a system with a square root" in report.passed


@pytest.mark.parametrize("options", [{"budget": 0}, {"budget": "60"}, {"progress": True}, {"rounds": -1}])
def test_wrong_options(options):
    with pytest.raises(hf.InputError):
        testing.check_solver("modular", **options)
