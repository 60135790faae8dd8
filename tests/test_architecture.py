"""Imports run one way, start-up stays light, and the public names are pinned."""

import ast
import functools
import graphlib
import inspect
import pydoc
import re
import subprocess
import sys
from collections import Counter

import pytest
from support import ROOT

import hypframe as hf

# Each line imports only from the lines above it.
LAYERS = [
    "base",
    "algebra",
    "core",
    "fields strategies symbolic protocols",
    "solvers",
    "towers recurrent",
    "reading",
    "forms",
    "special",
    "operators",
    "guessing",
    "solving recurrences",
    "sums",
    "growth",
    "testing",
    "families",
    "experiments",
    "cli compatibility",
    "__init__ __main__",
]
ALGEBRA = ["polynomials", "linear", "modular", "number_fields", "difference", "varieties", "__init__"]
DEPTH = {package: depth for depth, line in enumerate(LAYERS) for package in line.split()}
GENERIC = {"algebra", "core", "strategies", "solvers"}
SOURCES = sorted((ROOT / "hypframe").rglob("*.py"))
MODULES = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in SOURCES}


def place(path):
    return path.relative_to(ROOT / "hypframe").with_suffix("").parts


@functools.cache
def nodes_of(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path):
    """Every import: also those inside functions, and those behind TYPE_CHECKING."""
    for node in nodes_of(path):
        if isinstance(node, ast.ImportFrom):
            assert not node.level
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def imported_files(path):
    own = (name for name in imports(path) if name.partition(".")[0] == "hypframe")
    return {MODULES.get(name) or MODULES[name.rpartition(".")[0]] for name in own}


EDGES = [(place(path), place(other)) for path in SOURCES for other in imported_files(path)]


def test_the_top_holds_packages_that_say_where_to_start():
    assert {place(path)[0] for path in SOURCES} == DEPTH.keys()
    assert {place(path)[0] for path in SOURCES if len(place(path)) == 1} == {"__init__", "__main__"}
    folders = {path.parent for path in SOURCES}
    assert [
        f for f in folders if "start" not in ast.get_docstring(ast.parse((f / "__init__.py").read_bytes())).lower()
    ] == []


def test_imports_run_one_way():
    assert [(a, b) for a, b in EDGES if a[0] != b[0] and DEPTH[b[0]] >= DEPTH[a[0]]] == []
    inner = [(a, b) for a, b in EDGES if a[0] == b[0] == "algebra"]
    assert [(a, b) for a, b in inner if ALGEBRA.index(b[1]) > ALGEBRA.index(a[1])] == []


def test_no_modules_import_each_other_in_a_circle():
    order = graphlib.TopologicalSorter({path: imported_files(path) for path in SOURCES}).static_order()
    assert sorted(order) == SOURCES


def test_no_module_reaches_into_the_private_names_of_another():
    protocols = {
        "_replace",
        "_asdict",
        "_repr_latex_",
        "_print",
        "_hashable_content",
        "_kwargs",
        "_enclosed",
        "_module_format",
        "_constructor_postprocessor_mapping",
    }
    reached = []
    for path in SOURCES:
        nodes = nodes_of(path)
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)} | protocols
        own |= {n.attr for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)}
        used = [n for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n.value) not in ("self", "super()")]
        reached += [(path.name, n.attr) for n in used if re.match("_[a-z]", n.attr) and n.attr not in own]
        reached += [(path.name, name) for name in imports(path) if re.search(r"^hypframe\..*\._[A-Za-z]", name)]
    assert reached == []


def test_only_the_algebra_imports_flint_and_generic_code_needs_no_sympy():
    def importers(library):
        return {place(path)[0] for path in SOURCES if any(name.startswith(library) for name in imports(path))}

    assert importers("flint") == {"algebra"}
    assert not importers("sympy") & GENERIC
    assert [(a, b) for a, b in EDGES if a[0] in GENERIC and b[0] in ("fields", "symbolic")] == []


@pytest.mark.parametrize(
    "code",
    [
        "import hypframe",
        "import hypframe; dir(hypframe)",
        "import hypframe; hypframe.hypergeometric_solutions('a(n+2) = a(n+1) + n*a(n)')",
        "import hypframe.cli, contextlib\nwith contextlib.suppress(SystemExit): hypframe.cli.main(['--help'])",
    ],
)
def test_neither_sympy_nor_matplotlib_is_loaded(code):
    report = "\nimport sys; print({'sympy', 'matplotlib'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code + report], text=True).splitlines()[-1] == "set()"


def test_dir_and_help_show_every_public_name():
    for module in (hf, hf.algebra, hf.families, hf.fields, hf.protocols, hf.testing):
        assert set(module.__all__) <= set(dir(module))
    text = pydoc.plain(pydoc.render_doc(hf))
    called = [
        name for name in hf.__all__ if inspect.isfunction(getattr(hf, name)) or inspect.isclass(getattr(hf, name))
    ]
    assert [name for name in called if not re.search(rf"^    (class )?{name}\b", text, re.MULTILINE)] == []


def signature(function):
    plain = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    plain = [p.replace(default=...) if "<" in repr(p.default) and p.default is not p.empty else p for p in plain]
    return str(inspect.Signature(plain))


# Plumbing between the packages, which docs/reference/index.md declares private.
INTERNAL = {
    "Element": {"num", "den", "size"},
    "Ring": {"adopt", "evaluate", "expanded", "fraction", "given_shifts", "parent_generators", "with_shift"},
    "Problem": {"from_coefficients", "from_matrix", "over"},
    "ParametricRoot": {"default_assumptions"},
}
BUILT_BY_HYPFRAME = {
    *("Element", "Ring", "Problem", "Orbit", "Prime", "Sieve", "Solution", "Solutions", "GeneralizedExponent"),
    *("Factors", "FactorFamily", "Explanation", "RecurrenceSolution", "Telescoper", "Equality", "Guess"),
    "AffineSolutions",
    "AsymptoticConstant",
    "Asymptotics",
    "FormalSolution",
    "SeriesSolution",
    "SpecialValues",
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


@pytest.mark.long
def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text()) for path in (ROOT / "hypframe").rglob("*.py")]
    names = [node.name for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    assert [name for name, count in Counter(names).items() if count > 1] == []
