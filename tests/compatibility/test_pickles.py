"""Pickles of hypframe 0.1 open whole, and today's name no module that could move."""

import base64
import copy
import json
import pickle
import pickletools
import subprocess
import sys
from importlib import import_module

import pytest
import sympy as sp
from stored_values import stored_values
from support import ROOT, values, vanishes

import hypframe as hf
from hypframe.base.storing import restore
from hypframe.compatibility.pickles import MOVED

RELEASED = json.loads((ROOT / "tests" / "data" / "pickles_0_1.json").read_text())
SEQUENCES = ["general", "singular", "assumed", "sequences"]


@pytest.fixture(scope="module")
def fresh():
    return stored_values()


@pytest.fixture(params=["released", "released, stored again", "current"])
def load(request, fresh):
    def loaded(name):
        value = fresh[name] if request.param == "current" else pickle.loads(base64.b64decode(RELEASED[name]))
        return value if request.param == "released" else pickle.loads(pickle.dumps(value))

    return loaded


@pytest.mark.parametrize("name", sorted(RELEASED.keys() - {*SEQUENCES, "forms", "explanation", "errors", "problem"}))
def test_values_come_back(name, load, fresh):
    assert (type(load(name)), repr(load(name))) == (type(fresh[name]), repr(fresh[name]))


def test_loaded_values_work(load, fresh):
    assert load("solvers") == fresh["solvers"]
    assert load("operator") * "S" == fresh["operator"] * "S"
    assert load("subclass").label == "mine"
    assert load("solutions").same_space(fresh["solutions"])
    assert all(solution.verify() for solution in load("solutions"))
    assert load("coupled")[0].terms(3) == fresh["coupled"][0].terms(3)
    assert list(load("family")) == list(fresh["family"])
    assert len(load("explanation").solutions) == 1
    assert str(load("explanation")).startswith("An operator of order 1")
    assert len(hf.hypergeometric_solutions(load("system"), load("strategies")[2], solver=load("solvers")[2])) == 1
    problem, candidates = load("problem")
    assert {prime.orbit for c in candidates for prime in c.ratio.factors} <= set(problem.orbits)
    denial, fault = load("errors")
    assert (type(denial), denial.remaining, fault.column) == (hf.NoClosedFormError, fresh["errors"][0].remaining, 10)
    form, root = load("forms")
    assert vanishes(values(form, [4])[0] - values(fresh["forms"][0], [4])[0])
    assert root == fresh["forms"][1]


@pytest.mark.parametrize("name", SEQUENCES)
def test_a_sequence_keeps_its_forms_constants_and_terms(name, load, fresh):
    found = load(name)
    assert found.verify()
    assert (found.start, found.constants, found.index) == (fresh[name].start, fresh[name].constants, fresh[name].index)
    assert sp.Tuple(*found.terms(12)).free_symbols == sp.Tuple(*fresh[name].terms(12)).free_symbols


def test_values_whose_forms_had_been_written_come_back():
    """Commit f270eee wrote these, after `as_expr` and `terms` had filled their caches."""
    stored = json.loads((ROOT / "tests" / "data" / "pickles_written_forms.json").read_text())
    loaded = {name: pickle.loads(base64.b64decode(data)) for name, data in stored.items()}
    for catalan in (loaded["solution"], *loaded["solutions"]):
        assert (str(catalan.as_expr()), catalan.terms(4)) == ("binomial(2*n, n)/(n + 1)", [1, 1, 2, 5])
    sequence = loaded["sequence"]
    assert (str(sequence.as_expr()), sequence.terms(4)) == ("factorial(n)*harmonic(n)", [0, 1, 3, 11])
    assert sequence.verify()


def test_a_pickle_names_one_module_of_hypframe(fresh):
    strings = {text for _, text, _ in pickletools.genops(pickle.dumps(fresh)) if isinstance(text, str)}
    assert {text for text in strings if text.startswith("hypframe.")} == {"hypframe.base.storing"}


def test_a_pickle_opens_in_a_process_that_has_imported_nothing(fresh):
    code = "import pickle, sys; form, found = pickle.load(sys.stdin.buffer); print(found.verify(2))"
    data = pickle.dumps((fresh["forms"], fresh["general"]))
    assert subprocess.check_output([sys.executable, "-c", code], input=data).strip() == b"True"


def test_a_later_format_is_refused():
    with pytest.raises(hf.InputError, match="only a later hypframe"):
        restore("Operator", 2, ())


def test_a_subclass_may_pickle_in_its_own_way():
    class Forgetful(hf.ModularSolver):
        def __getstate__(self):
            return {"primes": ()}

    assert copy.copy(Forgetful((101,))).primes == ()


def test_every_moved_module_has_its_successors():
    for old, successors in MOVED.items():
        assert all(import_module(f"hypframe.{name}") for name in (old, *successors.split()))
    assert import_module("hypframe.errors").InputError is hf.InputError
    assert hf.protocols.DifferenceField is hf.DifferenceField
