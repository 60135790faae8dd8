"""Imports run one way, start-up stays light, and the public names are pinned."""

import ast
import inspect
import subprocess
import sys

import pytest
from support import ROOT

import hypframe as hf

GENERIC = [
    *(
        "version",
        "errors",
        "limiting",
        "locking",
        "algebra",
        "orbits",
        "problem",
        "protocols",
        "monitor",
        "sieve",
        "content",
    ),
    *("spaces", "engine", "strategies", "solvers", "closure"),
]
LAYERS = [
    *GENERIC,
    *("names", "symbolic", "syntax", "fields", "parts", "results", "system", "equations", "operators", "solving"),
    *("recurrences", "families", "testing", "documents", "experiments", "cli", "__main__", "__init__"),
]
SOURCES = sorted((ROOT / "hypframe").rglob("*.py"))


def layer(path):
    return path.relative_to(ROOT / "hypframe").parts[0].removesuffix(".py")


def imports(path):
    """Every import that can run, also inside functions."""
    waiting = [ast.parse(path.read_text(encoding="utf-8"))]
    for node in waiting:
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            waiting.extend(ast.iter_child_nodes(node))


def test_imports_run_one_way():
    upwards = [
        (str(path), name)
        for path in SOURCES
        for name in imports(path)
        if name.startswith("hypframe.") and LAYERS.index(name.split(".")[1]) > LAYERS.index(layer(path))
    ]
    assert upwards == []


def test_only_the_algebra_imports_flint_and_generic_code_needs_no_sympy():
    assert {layer(path) for path in SOURCES if any(name.startswith("flint") for name in imports(path))} == {"algebra"}
    assert not {layer(path) for path in SOURCES if any(name.startswith("sympy") for name in imports(path))} & {*GENERIC}


@pytest.mark.parametrize(
    "code",
    [
        "import hypframe",
        "import hypframe; hypframe.hypergeometric_solutions('a(n+2) = a(n+1) + n*a(n)')",
        "import hypframe.cli, contextlib\nwith contextlib.suppress(SystemExit): hypframe.cli.main(['--help'])",
    ],
)
def test_neither_sympy_nor_matplotlib_is_loaded(code):
    report = "\nimport sys; print({'sympy', 'matplotlib'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code + report], text=True).splitlines()[-1] == "set()"


def signature(function):
    plain = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    plain = [p.replace(default=...) if "<" in repr(p.default) and p.default is not p.empty else p for p in plain]
    return str(inspect.Signature(plain))


# Plumbing between the packages, which docs/api.md declares private.
INTERNAL = {
    "Element": {"num", "den", "size"},
    "Ring": {"adopt", "evaluate", "expanded", "fraction", "given_shifts", "parent_generators", "with_shift"},
    "Problem": {"from_coefficients", "from_matrix", "over"},
    "ParametricRoot": {"default_assumptions"},
}
BUILT_BY_HYPFRAME = {
    *("Element", "Ring", "Problem", "Orbit", "Prime", "Sieve", "Solution", "Solutions", "GeneralizedExponent"),
    *("Factors", "FactorFamily", "Explanation", "RecurrenceSolution"),
}


def is_public(owner, member, item):
    if member == "__init__":
        return owner not in BUILT_BY_HYPFRAME and item.__module__.startswith("hypframe")
    return not member.startswith("_") and member not in INTERNAL.get(owner, ())


def public_surface():
    for module in (hf, hf.algebra, hf.families, hf.fields, hf.testing):
        for name in sorted(module.__all__):
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            is_own_class = inspect.isclass(value) and value.__module__.startswith("hypframe")
            yield full + (signature(value) if inspect.isfunction(value) else "")
            for base in value.__mro__ if is_own_class else ():
                members = {**dict.fromkeys(vars(base).get("__annotations__", ())), **vars(base)}
                for member, item in members.items() if base.__module__.startswith("hypframe") else ():
                    if is_public(name, member, item):
                        yield f"{full}.{member}" + (signature(item) if inspect.isfunction(item) else "")


def test_public_names_and_signatures_are_pinned():
    """A line may be added to the file, or gain an optional argument. None may go."""
    assert sorted(set(public_surface())) == (ROOT / "tests" / "data" / "public_names.txt").read_text().splitlines()
