"""Runs that are cancelled, workers that are lost, and parents that are killed."""

import asyncio
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor

import pytest
import sympy as sp

import hypframe as hf
from hypframe.experiments import isolation

PROBLEMS = ["a(n+1) = 2a(n)", "a(n+1) = 3a(n)"]


class LosesTheFirst(Executor):
    def __init__(self, lose):
        self.lose, self.count = lose, 0

    def submit(self, function, *arguments):
        future, self.count = Future(), self.count + 1
        if self.count == 1:
            self.lose(future)
        else:
            future.set_result(function(*arguments))
        return future


def refuse(_):
    raise BrokenExecutor


@pytest.mark.long
@pytest.mark.parametrize(
    "lose",
    [
        Future.cancel,
        lambda future: future.cancel() and future.set_running_or_notify_cancel(),
        lambda future: future.set_exception(CancelledError()),
        lambda future: future.set_exception(asyncio.CancelledError()),
        lambda future: future.set_result(isolation.Outcome("crash", "the process ended with status -9")),
        refuse,
    ],
)
def test_a_lost_run_is_a_row_and_runs_again_on_resume(lose, tmp_path):
    first = hf.solve_batch(PROBLEMS, executor=LosesTheFirst(lose), journal=tmp_path / "runs")
    assert [row["status"] for row in first] == ["crash", "ok"]
    second = hf.solve_batch(PROBLEMS, journal=tmp_path / "runs")
    assert second[0]["answer"]["solutions"][0]["closed_form"] == "2^n"
    assert second[1] == first[1]


@pytest.mark.long
def test_a_run_that_dask_cancels_is_a_row():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        executor = client.get_executor(workers=["absent"])
        submit = executor.submit

        def submit_and_cancel(*arguments):
            future = submit(*arguments)
            client.cancel(list(executor._futures))
            return future

        executor.submit = submit_and_cancel
        assert [row["status"] for row in hf.solve_batch(PROBLEMS, executor=executor)] == ["crash", "crash"]


@pytest.mark.long
def test_dask_runs_a_repeated_call_again():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        held, submit = [], client.submit

        def submit_and_hold(*arguments, **keywords):  # Dask remembers a result while a future refers to it
            held.append(submit(*arguments, **keywords))
            return held[-1]

        client.submit = submit_and_hold
        twins = {"first": PROBLEMS[0], "second": PROBLEMS[0]}
        runs = [run for _ in range(2) for run in hf.compare(twins, "III", repeats=1, executor=client.get_executor())]
    assert len({future.key for future in held}) == len({run.seconds for run in runs}) == 4


@pytest.mark.skipif(sys.platform == "win32", reason="Windows tells no peak")
@pytest.mark.parametrize("status", ["Name:\tpython\nVmRSS:\t1 kB\n", None])
def test_peak_memory_without_vmhwm(status, tmp_path, monkeypatch):
    if status:
        (tmp_path / "status").write_text(status)
    monkeypatch.setattr(isolation, "_STATUS", tmp_path / "status")
    assert 10 < isolation.peak_megabytes() < 10_000


def test_a_polynomial_reaches_the_worker_with_its_modulus():
    polynomial = sp.Poly(sp.Symbol("x") ** 2 + 1, modulus=5)
    assert isolation.run_isolated(isolation.packed(lambda: str(polynomial.domain)), None) == ("ok", "GF(5)")


PARENT = """
import os, sys, hypframe

class Stuck:
    def candidates(self, problem, sieve):
        print(os.getpid(), file=sys.stderr, flush=True)
        sum(range(10**15))  # one call that holds the GIL, as FLINT's do

hypframe.compare("a(n+1) = n*a(n)", [Stuck()], timeout=None)
"""


def test_a_busy_worker_without_a_time_limit_ends_with_its_killed_parent():
    with subprocess.Popen([sys.executable, "-c", PARENT], stderr=subprocess.PIPE) as parent:
        worker = int(parent.stderr.readline())
        parent.kill()
        try:
            # The worker shares this pipe, so it closes only when the worker has ended.
            assert parent.communicate(timeout=60)[1] == b""
        except subprocess.TimeoutExpired:
            os.kill(worker, 9)
            raise


def test_a_worker_outlives_the_thread_that_started_it():
    workers = isolation.Workers(fresh=False)
    outcomes = []
    for _ in range(2):
        with ThreadPoolExecutor(1) as thread:
            outcomes.append(thread.submit(workers.run, isolation.packed(os.getpid), None).result())
    workers.close()
    assert outcomes[0] == outcomes[1]
    assert outcomes[0].status == "ok"
