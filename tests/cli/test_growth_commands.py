"""The commands asymptotics, limit, fraction and formal, and the leading term where there is no closed form."""

import json

import pytest

from hypframe.cli import main
from hypframe.cli.inputs import question
from hypframe.cli.options import parse
from hypframe.experiments.documents import Question

pytestmark = pytest.mark.long

INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2); a(0) = 1; a(1) = 1"
LEADING = "sqrt(2)*n^(n/2)*exp(-1/4)*exp(sqrt(n) - n/2)/2"


@pytest.mark.parametrize(
    ("arguments", "key", "check"),
    [
        (["asymptotics", INVOLUTIONS], "asymptotics", lambda own: own["certified"] and own["constants"][0]["exact"]),
        (["limit", INVOLUTIONS, "--of", "a(n+1)/a(n)/sqrt(n)"], "limit", "1".__eq__),
        (["fraction", "1; (n-1)^2", "1", "--whole", "-1"], "limit", "-1 + log(2)".__eq__),
        (["formal", "[[1, x], [1, 0]]"], "formal_solutions", lambda own: list(map(len, own)) == [2, 2]),
    ],
)
def test_documents_read_back(arguments, key, check, capsys):
    assert main([*arguments, "--json"]) == 0
    document = capsys.readouterr().out
    assert check(json.loads(document)[key])
    options = parse(arguments)
    assert Question.from_text(document) == question(options.problem, options)


def test_the_leading_term_follows_the_proof_that_there_is_no_closed_form(capsys):
    assert main(["solve", INVOLUTIONS]) == 3
    assert f"a(n) ~ {LEADING}" in capsys.readouterr().out.splitlines()
    assert main(["sum", "binomial(n,k)^3", "k=0..n", "--json"]) == 3
    assert json.loads(capsys.readouterr().out)["sum"]["leading_terms"] == {"S(n)": "0.3675525969*8^n/n"}
    assert main(["solve", "a(n) = x*a(n-1) + (n-1)*a(n-2); a(0) = 1; a(1) = x"]) == 3
    assert "~" not in capsys.readouterr().out


def test_no_limit_is_a_negative_answer(capsys):
    assert main(["limit", "a(n) = -a(n-1)", "--init", "a(0) = 1"]) == 3
    assert "has no limit" in capsys.readouterr().out


def test_the_plot_and_latex(capsys, tmp_path):
    assert main(["asymptotics", "binomial(2n, n)", "--latex", "--order", "1", "--plot", str(tmp_path / "a.svg")]) == 0
    assert r"\frac{4^{n}}{\sqrt{\pi} \sqrt{n}}" in capsys.readouterr().out
    assert "<svg" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["asymptotics", INVOLUTIONS, "--plot", "a.txt"], "must end in"),
        (["asymptotics", "a(n) = q^n*a(n-1) + 1"], "rational functions"),
        (["fraction", "n"], "needs its denominators"),
        (["fraction", "4\n(n-1)^2", "2n - 1"], "put a semicolon between 4 and (n-1)^2"),
    ],
)
def test_refusals(arguments, cause, capsys):
    assert main(arguments) == 1
    assert cause in capsys.readouterr().err


def test_special_functions_are_offered_or_accepted(capsys):
    bessel = "a(n) = n*a(n-1) + a(n-2); a(0) = 1; a(1) = 1"
    assert main(["solve", bessel, "--json"]) == 3
    proof = json.loads(capsys.readouterr().out)["no_closed_form"]
    assert "besselk" in proof["special"]["forms"]["a(n)"] and "this error" not in proof["message"]
    assert main(["solve", bessel, "--special"]) == 0
    assert capsys.readouterr().out.startswith(f"a(n) = {proof['special']['forms']['a(n)']}")
    assert main(["sum", "binomial(n,k)*binomial(n+k,k)", "k=0..n", "--special"]) == 0
    assert "legendre" in capsys.readouterr().out
