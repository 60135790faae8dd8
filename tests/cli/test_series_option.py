"""The option --series."""

import json

import pytest

from hypframe.cli import main

PROBLEM = "a(n) = (1 + eps/n)*a(n-1)"


@pytest.mark.long
def test_the_document_has_the_coefficients_and_reads_back(capsys, tmp_path):
    assert main(["solve", PROBLEM, "--init", "a(0) = 1/eps + O(eps)", "--series", "eps,1", "--json"]) == 0
    document = capsys.readouterr().out
    assert json.loads(document)["coefficients"] == {"a(n)": {"-1": "1", "0": "harmonic(n)"}}
    (tmp_path / "series.json").write_text(document)
    assert main(["solve", str(tmp_path / "series.json")]) == 0
    assert capsys.readouterr().out == "a(n) = 1/eps + harmonic(n) + O(eps)   for n >= 0\n"


@pytest.mark.long
def test_the_orders_below_one_without_a_closed_form_are_printed(capsys):
    assert main(["solve", "a(n) = n*a(n-1) + a(n-2) - n + eps; a(0) = 1; a(1) = 1", "--series", "eps,3"]) == 3
    message, series = capsys.readouterr().out.splitlines()
    assert message.startswith("the coefficient of eps^1 has no closed form") and ".series" not in message
    assert series == "a(n) = 1 + O(eps)   for n >= 0"


@pytest.mark.long
@pytest.mark.parametrize("arguments", [[PROBLEM, "--series", "eps"], ["[[eps]]", "--series", "eps,2"]])
def test_refusals(capsys, arguments):
    assert main(["solve", *arguments]) == 1
    assert "--series" in capsys.readouterr().err
