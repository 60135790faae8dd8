"""Calls in threads leave the precisions of the process alone."""

import threading
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import sympy as sp

import hypframe as hf
from hypframe import Operator
from hypframe.base import locking


def numeric_work():
    found = hf.solve_recurrence("a(n+3) = a(n+1) + a(n)", init=["cos(u)", "log(2)", 1])
    solutions = hf.hypergeometric_solutions("a(n+3) = sqrt(2)*a(n+1) + exp(1)*a(n)")
    cubic = hf.hypergeometric_solutions("a(n+3) = 5*a(n+1) + sqrt(3)*a(n)")
    product = Operator("S - sqrt(2) - sqrt(3)") * Operator("S - sqrt(6)*x")
    shown = [repr(item) for item in (found, solutions, cubic, product, hf.generalized_exponents(product))]
    return found.verify(2), shown, cubic[1].as_expr(), complex(hf.ParametricRoot((1, 0, 2, 1), 1))


def test_threads_leave_the_precisions_alone():
    before = mpmath.mp.prec, flint.ctx.prec
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: numeric_work(), range(8)))
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert results == [results[0]] * 8


def test_the_precision_of_mpmath_changes_only_under_the_lock(monkeypatch):
    context, unguarded = type(mpmath.mp), []

    def guarded(name):
        original = getattr(context, name)

        def change(ctx, value):
            if ctx is mpmath.mp and not locking._locks[0]._is_owned():
                unguarded.append(threading.current_thread())
            original.fset(ctx, value)

        monkeypatch.setattr(context, name, property(original.fget, change))

    guarded("prec")
    guarded("dps")
    sp.core.cache.clear_cache()
    numeric_work()
    assert unguarded == []
    with mpmath.workprec(70):
        assert unguarded
