"""The command, through `main` and as a process."""

import json
import signal
import subprocess
import sys
import time

import pytest
from support import ROOT

from hypframe.cli import main

FIBONACCI = "a(n) = a(n-1) + a(n-2)"
SLEEPER = """
import pathlib, time

class Sleeper:
    exhaustive = False

    def candidates(self, problem, sieve):
        pathlib.Path("started").touch()
        time.sleep(600)
"""


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


def command(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "hypframe", *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )


def test_solving_a_file(run):
    status, out, _ = run("solve", ROOT / "examples" / "paper_system.txt")
    assert status == 0
    assert out.startswith("1 hypergeometric solution:\n  hyp((x + 1)/(x*(x + 2)*(x + 3)))")


def test_initial_values_and_latex(run):
    status, out, notes = run("solve", "-a(n+1) + 2a(n)", "--init", "a(0)=3")
    assert (status, out) == (0, "a(n) = 3*2^n   for n >= 0\n")
    assert notes.split("\n")[:2] == ["read as: -a(n + 1) + 2*a(n) = 0", "         a(0) = 3"]
    assert r"3 \cdot 2^{n}" in run("solve", "a(n+1) = 2a(n), a(0) = 3", "--latex")[1]


def test_solutions_stand_where_the_general_one_is_undecided(run):
    status, out, _ = run("solve", "a(n+2) = n!*a(n+1) + a(n)")
    assert (status, out.splitlines()[0]) == (0, "no hypergeometric solutions")
    assert "not proved" in out


def test_a_problem_defines_a_coefficient(run):
    problem = "P(n+1) = 2*P(n), P(0) = 1; a(n+1) = P(n)*a(n), a(0) = 1"
    assert run("solve", problem)[1] == "a(n) = 2^(n*(n - 1)/2)   for n >= 0\n"


@pytest.mark.long
def test_doubts_unknowns_and_ranges_reach_the_document(run):
    status, out, notes = run("solve", "T(n) = 2T(n/2) + cn + f(n), T(1) = 0", "--unknown", "T(n)", "--json")
    document = json.loads(out)
    assert (status, document["problem"]["unknown"]) == (0, "T(n)")
    assert document["closed_form"]["holds_for"] == "n = 1, 2, 4, ..."
    assert "c*n" in document["warnings"][0]
    assert notes.startswith("hypframe: warning: cn")
    assert "parameters: cn" in document["reading"]
    assert json.loads(run("solve", out, "--json")[1]) == document


@pytest.mark.long
def test_an_empty_answer_is_an_answer_and_a_missing_closed_form_has_its_own_status(run):
    status, out, _ = run("solve", "a(n+2) = n*a(n+1) + a(n)")
    assert (status, out.splitlines()[0]) == (0, "no hypergeometric solutions")
    assert run("solve", "a(n+2) = n*a(n+1) + a(n)", "--init", "0, 1")[0] == 3
    assert run("solve", FIBONACCI, "--no-extension")[1] == "no hypergeometric solutions over the given constants\n"


@pytest.mark.long
@pytest.mark.parametrize(
    "arguments",
    [
        ("solve", FIBONACCI, "--init", "a(0)=0", "--init", "a(1)=1"),
        ("solve", "[[y, 1], [0, 2]]", "--base", "y=q"),
        ("factor", "(S - x)*(S^2 - x)"),
    ],
)
def test_json_reads_back(run, tmp_path, arguments):
    first = json.loads(run(*arguments, "--json")[1])
    (tmp_path / "answer.json").write_text(json.dumps(first))
    second = json.loads(run(arguments[0], tmp_path / "answer.json", "--json")[1])
    assert (first["format"], first["version"]) == ("hypframe", 1)
    assert first | {"statistics": None} == second | {"statistics": None}


def test_a_stored_document_of_version_1_opens(run):
    assert run("solve", ROOT / "tests" / "data" / "document_v1.json")[1] == "a(n) = 3*2^n   for n >= 0\n"


def test_a_stored_journal_of_version_1_resumes(run, tmp_path):
    stored = (ROOT / "tests" / "data" / "journal_v1.jsonl").read_bytes()
    (tmp_path / "journal").write_bytes(stored)
    (tmp_path / "lines.txt").write_text("a(n+1) = 2*a(n)")
    assert "2^n" in run("batch", tmp_path / "lines.txt", "--journal", tmp_path / "journal")[1]
    assert (tmp_path / "journal").read_bytes() == stored


@pytest.mark.long
def test_factoring(run):
    assert run("factor", "S^3 - x*S^2 - (x + 1)*S + x^2")[1] == "(S - x) * (S^2 - x)\n"
    assert run("factor", "a(n+2) = n*a(n)")[1] == "irreducible: S^2 - n\n"
    document = json.loads(run("factor", "(S - 1)^2", "--order", 1, "--json")[1])
    assert (document["right_factors"][0]["text"], document["families"][0]["parameters"]) == ("S - 1", ["t1"])


@pytest.mark.long
def test_explain(run):
    assert "[n]: " in run("solve", "a(n+1) = n*a(n)", "--explain")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "[[1, 2], [2, 4]]"], "singular"),
        (["solve", "a(n+1) = a(n) +"], "column 16"),
        (["solve", "missing.txt"], "cannot read missing.txt"),
        (["solve", '{"format": "hypframe", "version": 2}'], "version 2"),
        (["solve", "a(n+9) = a(n)", "--limit", "order=3"], "order=3"),
        (["solve", FIBONACCI, "--strategy", "nowhere:Thing"], "cannot load"),
        (["solve", FIBONACCI, "--timeout", "0"], "positive"),
        (["factor", "S^30 - x", "--order", "15"], "155117520"),
        (["compare", "--family", "nothing:3"], "planted"),
        (["frobnicate"], "invalid choice"),
    ],
)
def test_errors_take_a_line_or_two(run, arguments, cause):
    status, out, error = run(*arguments)
    assert (status, out) == (1, "")
    assert cause in error
    assert len(error.splitlines()) <= 2


@pytest.mark.long
def test_compare_with_a_users_strategy(run, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    arguments = ["--family", "planted:3", "--strategy", "III,examples.custom_strategy:SimplestFirst", "--depth", "1,2"]
    status, out, _ = run(
        "compare", *arguments, "--repeats", 1, "--output", tmp_path / "t.csv", "--output", tmp_path / "t.svg"
    )
    assert (status, out.count(" yes")) == (0, 3)
    assert len((tmp_path / "t.csv").read_text().splitlines()) == 4
    assert "<svg" in (tmp_path / "t.svg").read_text()


@pytest.mark.long
def test_a_batch_goes_on_after_a_bad_line(run, tmp_path):
    (tmp_path / "lines.txt").write_text(
        "# three\ndouble: a(n+1) = 2a(n)\n\na(n+1) = a(n)^2\n[[x]]\n", encoding="utf-16"
    )
    status, out, _ = run("batch", tmp_path / "lines.txt")
    assert status == 1
    assert [line.split(":")[0] for line in out.splitlines()] == ["double", "line 4", "line 5"]


@pytest.mark.long
def test_standard_input():
    out, _ = command("solve", "-", "--hypergeometric", stdin=subprocess.PIPE).communicate(
        "a(n+1) = 2a(n)\r\n".encode("utf-16")
    )
    assert out.decode().split() == ["1", "hypergeometric", "solution:", "2^n", "for", "n", ">=", "0"]


@pytest.mark.parametrize("subcommand", ["solve", "compare"])
def test_ctrl_c_ends_the_command_cleanly(tmp_path, subcommand):
    (tmp_path / "sleeper.py").write_text(SLEEPER)
    process = command(
        subcommand,
        FIBONACCI,
        "--strategy",
        "sleeper:Sleeper",
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not (tmp_path / "started").exists() and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == (b"hypframe: interrupted\n", 130)


@pytest.mark.long
def test_the_timeout_is_hard(tmp_path):
    (tmp_path / "sleeper.py").write_text(SLEEPER)
    process = command("solve", FIBONACCI, "--strategy", "sleeper:Sleeper", "--timeout", "0.5", cwd=tmp_path)
    assert process.communicate()[1] == b"hypframe: no answer within the time limit of 0.5 s\n"
    assert process.returncode == 1


def test_compare_never_overwrites_its_input(run, tmp_path):
    problem = tmp_path / "problem.csv"
    problem.write_text("x,1\n0,2")
    assert run("compare", problem, "--output", tmp_path / "." / "problem.csv")[0] == 1
    assert json.loads(run("compare", "--json", problem, "--strategy", "III")[1])["agree"]
    assert problem.read_text() == "x,1\n0,2"


@pytest.mark.long
def test_sum(run, tmp_path):
    assert run("sum", "binomial(n,k)^2", "k=0..n")[:2] == (0, "binomial(2*n, n)   for n >= 0\n")
    assert run("sum", "-binomial(n,k)", "k=0..n", "--latex")[1].endswith("= - 2^{n} \\qquad (n \\geq 0)\n")
    assert "G(n, k + 1) - G(n, k)" in run("sum", "Sum(binomial(n,k), (k,0,n))", "--explain")[1]
    status, out, _ = run("sum", "binomial(n,k)^3", "k=0..n", "--json")
    assert (status, json.loads(out)["sum"]["terms"][:3]) == (3, ["1", "2", "10"])
    (tmp_path / "sum.json").write_text(out)
    assert run("sum", tmp_path / "sum.json", "--json")[:2] == (3, out)
    status, _, err = run("sum", "1/k", "k=0..n")
    assert (status, "pole inside the range" in err) == (1, True)


@pytest.mark.long
def test_guess_marks_all_that_it_prints(run, tmp_path):
    terms = "1, 2, 5, 14, 42, 132, 429, 1430"
    status, out, _ = run("guess", terms, "--start", 1)
    assert (status, out.splitlines()[0]) == (0, "a guess, confirmed by 4 spare terms:")
    assert "if the guess is right:\n  a(n) = binomial(2*n, n)/(n + 1)   for n >= 1" in out
    assert all("guess" in line for line in run("guess", terms, "--latex")[1].splitlines())
    out = run("guess", terms, "--start", 1, "--json")[1]
    assert json.loads(out)["guess"]["proved"] is False
    (tmp_path / "guess.json").write_text(out)
    assert run("guess", tmp_path / "guess.json", "--json")[1] == out
    assert "(2*2^n - 1)*a(n)" in run("guess", "1 1 3 21 315 9765 615195 78129765", "--base", 2, "--recurrence")[1]
    assert run("guess", "2, 3, 5, 7, 11, 13, 17, 19, 23, 29")[0] == 1
