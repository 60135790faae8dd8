"""Every example in the README and the manual runs, and the manual builds as a site."""

import dataclasses
import doctest
import inspect
import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT, sliced

import hypframe as hf
from hypframe.cli import main
from hypframe.testing import conformance
from hypframe.testing.conformance import run_checks

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.fixture(autouse=True)
def _at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture(autouse=True)
def _without_a_time_budget(monkeypatch):
    """What the conformance kit reports must not depend on the machine's load."""
    monkeypatch.setattr(conformance, "run_checks", lambda checks, _, progress: run_checks(checks, None, progress))


WITH_EXAMPLES = [page for page in PAGES if blocks(page, "pycon")]
QUICK = [page for page in PAGES if page.name in ("README.md", "index.md", "tutorial.md", "input.md", "recurrences.md")]


@pytest.mark.parametrize("page", sliced(WITH_EXAMPLES, quick=QUICK), ids=lambda page: page.name)
def test_python_examples(page):
    defined = {"__name__": "__main__"}
    exec("\n".join(blocks(page, "python")), defined)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), defined, page.name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (result.failed, result.attempted > 0) == (0, True)


def test_the_field_in_the_manual_is_the_one_in_the_examples():
    shown = "\n\n".join(blocks(ROOT / "docs" / "extending.md", "python"))
    assert "class AffineExpansion" in shown
    assert shown in (ROOT / "examples" / "affine_field.py").read_text(encoding="utf-8")


COMMANDS = [
    part.split("\n", 1) for page in PAGES for block in blocks(page, "console") for part in block.split("$ ")[1:]
]


@pytest.mark.long
@pytest.mark.parametrize(("command", "expected"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_command_examples(command, expected, capsys):
    assert main(shlex.split(command)[1:]) == 0
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_each_public_function_has_an_example():
    public = [getattr(m, name) for m in (hf, hf.algebra, hf.families, hf.fields, hf.testing) for name in m.__all__]
    assert [f.__name__ for f in public if inspect.isfunction(f) and ">>>" not in (f.__doc__ or "")] == []


def test_examples_use_public_names_only():
    code = [block for page in PAGES for block in blocks(page, "pycon")]
    assert [block for block in code if "import examples" in block or "from examples" in block] == []
    code += [path.read_text(encoding="utf-8") for path in (ROOT / "examples").glob("*.py")]
    assert [found for text in code for found in re.findall(r"\w\._[a-z]\w*", text)] == []
    modules = {module for text in code for module in re.findall(r"(?:from|import) (hypframe[\w.]*)", text)}
    assert modules <= {"hypframe", "hypframe.algebra", "hypframe.families", "hypframe.fields", "hypframe.testing"}


def test_the_files_that_the_manual_names_exist():
    named = {name for page in PAGES for name in re.findall(r"`(\w+/[\w/]+\.py)`", page.read_text(encoding="utf-8"))}
    assert [name for name in named if not ((ROOT / name).exists() or (ROOT / "hypframe" / name).exists())] == []


def test_the_stated_limits_are_the_defaults():
    stated = re.findall(
        r"^\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "limits.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert {name: int(value.replace(",", "")) for name, value in stated} == dataclasses.asdict(hf.Limits())


@pytest.mark.long
def test_the_site_builds_with_rendered_mathematics(tmp_path):
    # With --quiet, MkDocs drops warnings before --strict counts them.
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path], check=True)
    algorithm = (tmp_path / "algorithm.html").read_text(encoding="utf-8")
    reference = "".join(page.read_text(encoding="utf-8") for page in (tmp_path / "reference").glob("*.html"))
    assert "<math" in algorithm
    assert "arithmatex" not in algorithm
    pinned = {
        line.partition("(")[0] for line in (ROOT / "tests" / "data" / "public_names.txt").read_text().splitlines()
    }
    pinned -= {f"hypframe.{name}" for name in ("algebra", "families", "fields", "testing", "__version__")}
    pinned -= {name for name in pinned if name.endswith(".default_assumptions")}  # SymPy makes it
    # The fields are described once, at the top level, and a constructor is described with its class.
    names = {re.sub(r"fields\.(?=\w*Field\b)|\.__init__$", "", name) for name in pinned}
    assert sorted(name for name in names if f'id="{name}"' not in reference) == []


def test_the_citation_names_this_version():
    assert f"\nversion: {hf.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
