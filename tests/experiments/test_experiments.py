"""Comparisons, explanations and batches."""

import csv
import io
import json
import os
import pickle
import time
from concurrent.futures import ProcessPoolExecutor

import pytest
from support import PAPER_SYSTEM

import hypframe as hf

CATALAN = "(n+2)*a(n+1) = (4n+2)*a(n)"


def strategy_that(action):
    class Odd(hf.CandidateStrategy):
        def candidates(self, problem, sieve):
            action()
            return ()

    return Odd()


@pytest.fixture(scope="module")
def paper():
    return hf.compare({"paper": PAPER_SYSTEM}, ["I", "II"], depths=[1, 2], solvers=["modular", "ansatz"], repeats=2)


@pytest.mark.long
def test_all_four_parts_are_compared_and_labelled():
    strategies = [hf.VersionIII(), hf.VersionIII(2, [hf.ValuationGrowth()])]
    table = hf.compare(CATALAN, strategies, expansions={"own": None, "low": hf.fields.ShiftExpansion(1)}, repeats=1)
    assert [(run.strategy, run.solver) for run in table] == [
        (strategy, f"modular/{expansion}")
        for strategy in ("VersionIII", "VersionIII+M2+growth")
        for expansion in ("own", "low")
    ]
    assert {run.solutions for run in table} == {1}


@pytest.mark.long
def test_a_batch_takes_a_strategy_and_a_solver():
    problem = "[[x, 1], [0, 2]]"
    default, own = (
        hf.solve_batch([problem], **parts)[0]["answer"] for parts in ({}, {"strategy": "I", "solver": "ansatz"})
    )
    assert own["solutions"] == default["solutions"]
    assert hf.solve_batch([problem], strategy=strategy_that(lambda: 1 / 0))[0]["status"] == "error"


def test_a_comparison_reports_each_combination(paper):
    rows = {(run.strategy, run.solver): run for run in paper}
    assert len(rows) == len(paper) == 8
    first = rows["I", "modular"]
    assert (first.candidates, first.after_bp2, first.solver_calls, first.duplicates) == (48, 8, 8, 3)
    assert rows["II+M2", "ansatz"].candidates == 6
    assert paper.agree
    assert all(run.agrees and run.fastest <= run.seconds <= run.slowest and run.peak_mb > 1 for run in paper)


def test_every_format_holds_the_rows(paper, tmp_path):
    assert [row["candidates"] for row in csv.DictReader(io.StringIO(paper.to_csv()))][:2] == ["48", "48"]
    assert json.loads(paper.to_json())["runs"][0]["candidates"] == 48
    assert paper.to_latex().count("paper & ") == paper._repr_html_().count("<td>paper</td>") == 8
    assert len(repr(paper).splitlines()) == 9
    assert pickle.loads(pickle.dumps(paper)).runs == paper.runs
    figure = paper.plot(tmp_path / "times.png")
    assert (tmp_path / "times.png").read_bytes().startswith(b"\x89PNG")
    assert len(figure.legends[0].get_texts()) == 8


def test_names_stay_text(tmp_path):
    name = r"=1+1 <b>$\input{x}$ & 100%"
    table = hf.Comparison([hf.Run(name, "III", "modular", "timeout")])
    assert table.to_csv().splitlines()[1].startswith("'=1+1")
    assert "<b>" not in table._repr_html_()
    assert r"\$\textbackslash{}input\{x\}\$ \& 100\%" in table.to_latex()
    assert table.plot(tmp_path / "names.png").axes[0].get_yticklabels()[0].get_text() == name


def test_disagreement_is_loud():
    with pytest.warns(hf.DisagreementWarning, match="catalan"):
        table = hf.compare({"catalan": CATALAN}, {"III": "III", "lazy": strategy_that(lambda: None)}, repeats=1)
    assert not table.agree
    assert all("DISAGREEMENT" in text for text in (repr(table), table.to_latex(), table._repr_html_()))


def test_a_known_answer_catches_a_lone_wrong_run():
    with pytest.warns(hf.DisagreementWarning):
        assert not hf.compare(hf.families.many_orbits(2), [strategy_that(lambda: None)], repeats=1).agree


@pytest.mark.long
def test_a_crash_a_timeout_and_an_error_are_rows():
    strategies = [
        strategy_that(lambda: os._exit(9)),
        strategy_that(lambda: time.sleep(600)),
        strategy_that(lambda: 1 / 0),
        "III",
    ]
    table = hf.compare(CATALAN, strategies, repeats=1, timeout=3)
    assert [run.status for run in table] == ["crash", "timeout", "error", "ok"]
    assert "ZeroDivisionError" in repr(table)


@pytest.mark.long
def test_an_interrupted_batch_resumes(tmp_path):
    journal, counter = tmp_path / "runs.jsonl", tmp_path / "count"

    def count():
        with counter.open("a") as file:
            file.write("x")

    arguments = ([f"a(n+1) = {k}*n*a(n)" for k in (1, 2, 3)], [strategy_that(count)])
    first = hf.compare(*arguments, repeats=1, journal=journal)
    journal.write_bytes(journal.read_bytes()[:-20])
    second = hf.compare(*arguments, repeats=1, journal=journal)
    assert counter.read_text() == "xxxx"
    assert sum(a == b for a, b in zip(first, second, strict=True)) == 2
    assert hf.compare(*arguments, repeats=1, journal=journal).runs == second.runs


def test_a_foreign_file_is_not_taken_for_a_journal(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(hf.InputError, match="no hypframe journal"):
        hf.solve_batch([CATALAN], journal=tmp_path / "notes.txt")
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.long
def test_a_row_with_a_damaged_status_is_run_again(tmp_path):
    hf.solve_batch([CATALAN], journal=(path := tmp_path / "journal.jsonl"))
    path.write_text(path.read_text().replace('"ok"', '"OK"'))
    assert [row["status"] for row in hf.solve_batch([CATALAN], journal=path)] == ["ok"]


def check_batch(executor):
    with hf.limits(order=5):
        rows = hf.solve_batch([CATALAN, "a(n+1) = a(n)^2", "a(n+9) = a(n)", hf.Operator("S - 2")], executor=executor)
    assert [row["status"] for row in rows] == ["ok", "error", "error", "ok"]
    assert rows[0]["answer"]["solutions"][0]["closed_form"] == "binomial(2*n, n)/(n + 1)"
    assert "order=5" in rows[2]["message"]


@pytest.mark.long
def test_batches_on_local_processes():
    check_batch(None)


@pytest.mark.long
def test_batches_on_a_process_pool():
    with ProcessPoolExecutor(2) as executor:
        check_batch(executor)


@pytest.mark.long
def test_batches_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        check_batch(client.get_executor(pure=False))
        table = hf.compare(
            CATALAN, ["II", strategy_that(lambda: time.sleep(600))], timeout=3, executor=client.get_executor()
        )
    assert [run.status for run in table] == ["ok", "timeout"]


def test_explain_tells_the_papers_example():
    story = hf.explain(PAPER_SYSTEM)
    for line in (
        "B divides denom(M) = x*(x + 2)^2*(x + 3)",
        "[x]: -4..3",
        "t^2*(1 + 2*t)",
        "(x + 1)/((x + 2)^2*(x + 3)): fits with c = 1 and degree bound 8: 1 polynomial solution",
        "(x + 1)^2/(x + 3): fits with c = 1, but its degree bound is -3",
    ):
        assert line in str(story)
    assert len(story.solutions) == 1
    assert str(hf.explain(PAPER_SYSTEM, "I")).count("known already") == 3


def test_explain_shows_why_an_empty_answer_is_complete(field):
    reason = "stands for the coordinate" if isinstance(field, hf.MobiusField) else "none that is unramified"
    assert reason in str(hf.explain(hf.Operator("S^2 - x", field)))
    story = str(hf.explain(hf.Operator("S^2 - x*S - 1", field), "II"))
    assert "no hypergeometric solutions\nThis is complete" in story


def test_all_kinds_of_result_pickle():
    results = [
        hf.solve_recurrence("(n-2)*a(n+1) = 2(n-2)*a(n) + (n-2)/(n+1)", init={0: 1, 3: 5}),
        hf.right_factors("(S^2 + 1)^2", 2, extension=True),
        hf.generalized_exponents("a(n+2) = 2*a(n)"),
        hf.minimal_recurrence("(S - 1)^2", [1, 2]),
        hf.explain(CATALAN),
    ]
    copies = pickle.loads(pickle.dumps(results))
    assert list(map(repr, copies)) == list(map(repr, results))
    assert copies[0].verify()
    assert list(copies[1]) == list(results[1])
