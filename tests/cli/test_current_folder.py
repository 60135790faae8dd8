"""The command imports from the current folder only what the user names."""

import subprocess
import sys

import pytest

SCRIPT = "import sys\nfrom hypframe.cli import main\nsys.exit(main())\n"  # what pip installs
STRATEGY = "import hypframe\n\nclass Mine(hypframe.VersionIII):\n    pass\n"
# Imported at start-up, by a worker, lazily, and only if present.
BYSTANDERS = ["struct", "pickle", "json", "select", "flint", "sympy", "cloudpickle", "org", "gmpy", "helper"]
PROBLEM = "a(n+1) = 2a(n)"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "work" / "package").mkdir(parents=True)
    for name in ("mine.py", "package/inner.py"):
        (tmp_path / "work" / name).write_text(STRATEGY)
    return tmp_path / "work"


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True, check=False)


@pytest.fixture(params=["script", "-m hypframe", "-Bmhypframe"])
def command(request, folder):
    for name in BYSTANDERS:
        (folder / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()\n")
    (folder.parent / "script").write_text(SCRIPT)
    start = [folder.parent / "script"] if request.param == "script" else request.param.split()
    return lambda *arguments: python(folder, *start, *arguments)


@pytest.mark.long
@pytest.mark.parametrize("strategy", ["auto", "mine:Mine", "package.inner:Mine"])
def test_only_the_named_module_runs(command, folder, strategy):
    done = command("solve", PROBLEM, "--strategy", strategy)
    assert (done.returncode, "hypframe:" in done.stderr, list(folder.glob("*.ran"))) == (0, False, [])
    assert "2^n" in done.stdout


def test_a_named_module_does_not_open_the_folder(command, folder):
    (folder / "mine.py").write_text(f"import helper\n{STRATEGY}")
    done = command("solve", PROBLEM, "--strategy", "mine:Mine")
    assert (done.returncode, done.stderr) == (1, "hypframe: cannot load mine:Mine: No module named 'helper'\n")


@pytest.mark.parametrize("start", [["-m", "program", "hypframe"], ["-c", "import program"]])
def test_a_program_keeps_its_folder_and_its_modules_reach_the_workers(folder, start):
    (folder / "program").mkdir()
    (folder / "program" / "__main__.py").touch()
    (folder / "program" / "__init__.py").write_text(
        f"import hypframe, mine\nprint(hypframe.compare({PROBLEM!r}, [mine.Mine()], repeats=1).runs[0].solutions)\n"
    )
    assert python(folder, *start).stdout == "1\n"
