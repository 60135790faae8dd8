"""Every example in the README and the manual runs, and the manual builds as a site."""

import dataclasses
import doctest
import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT

import hypframe as hf
from hypframe.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.fixture(autouse=True)
def _at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {"__name__": "__main__"}, page.name, None, 0
    )
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (result.failed, result.attempted > 0) == (0, True)


COMMANDS = [
    part.split("\n", 1) for page in PAGES for block in blocks(page, "console") for part in block.split("$ ")[1:]
]


@pytest.mark.parametrize(("command", "expected"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_command_examples(command, expected, capsys):
    assert main(shlex.split(command)[1:]) == 0
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_the_stated_limits_are_the_defaults():
    stated = re.findall(
        r"^\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "limits.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert {name: int(value.replace(",", "")) for name, value in stated} == dataclasses.asdict(hf.Limits())


def test_the_site_builds_with_rendered_mathematics(tmp_path):
    # With --quiet, MkDocs drops warnings before --strict counts them.
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path], check=True)
    algorithm, reference = ((tmp_path / name).read_text(encoding="utf-8") for name in ("algorithm.html", "api.html"))
    assert "<math" in algorithm
    assert "arithmatex" not in algorithm
    modules = {"algebra", "families", "fields", "testing", "__version__"}
    assert [name for name in set(hf.__all__) - modules if f'id="hypframe.{name}"' not in reference] == []
