"""Each entry point takes the same parts."""

import pytest

import hypframe as hf
from hypframe.algebra import Rational, Ring, constant_relations, nullspace

FIELD = hf.QShiftField("x", 2)
PRODUCT = "(S - x)*(S^2 - x)"


class Counting(hf.CandidateStrategy):
    calls = 0

    def candidates(self, problem, sieve):
        self.calls += 1
        return hf.VersionIII().candidates(problem, sieve)


class Watching(hf.fields.MultibasicExpansion):
    def exterior(self):
        return self

    def exponents(self, problem, closure):
        raise NotImplementedError("it was asked")


def test_factoring_takes_a_field():
    operator = hf.Operator(PRODUCT, FIELD)
    left, right = hf.factor(PRODUCT, field=FIELD)
    assert left * right == operator
    assert list(hf.right_factors(PRODUCT, 2, field=FIELD)) == [hf.Operator("S^2 - x", FIELD)]
    assert hf.left_factors(PRODUCT, 1, field=FIELD)
    assert hf.is_irreducible("S^2 - x", field=FIELD, strategy="II")
    with pytest.raises(hf.InputError, match="already has the field"):
        hf.factor(operator, field=hf.ShiftField())


@pytest.mark.parametrize("ask", [hf.factor, hf.is_irreducible, lambda L, **parts: hf.right_factors(L, 2, **parts)])
def test_factoring_uses_the_expansion(ask):
    with pytest.raises(NotImplementedError, match="it was asked"):
        ask(PRODUCT, field=FIELD, expansion=Watching())


@pytest.mark.parametrize("options", [{}, {"cases": True}, {"series": ("w", 2)}])
def test_rsolve_uses_the_strategy_for_this_call_alone(options):
    problem, strategy = "(n+1)*a(n+2) = (2*n+2+w)*a(n+1) - (n+1+w)*a(n), a(0) = 0, a(1) = 1", Counting()
    form = hf.rsolve(problem, strategy=strategy, solver="ansatz", **options)
    calls = strategy.calls
    assert form == hf.rsolve(problem, **options)
    assert strategy.calls == calls > 0


def test_a_wrong_part_is_refused_even_if_it_is_not_needed():
    with pytest.raises(hf.InputError, match="no strategy"):
        hf.rsolve("a(n+1) = 2*a(n)", strategy="IV")
    with pytest.raises(hf.InputError, match="no strategy"):
        hf.factor("S - 1", strategy="IV")


@pytest.mark.long
def test_a_comparison_of_factoring_is_indexed_by_its_labels(tmp_path):
    options = {"field": FIELD, "repeats": 1, "journal": tmp_path / "journal"}
    table = hf.compare({"L": PRODUCT, "M": "[[x]]"}, ["II"], task="factor", **options)
    assert (table["L", "II"].solutions, table["L", "II", "modular"].candidates > 0) == (2, True)
    assert "no factors" in table[-1].message
    assert table["L"] == table[:1]
    with pytest.raises(KeyError, match="0 runs"):
        table["L", "I"]
    assert hf.compare({"L": PRODUCT}, ["II"], **options)[0].solutions == 0


def test_nullspace():
    (x,) = Ring(["x"]).generators
    assert nullspace([[x, 1, 0], [0, 0, Rational(1, 2)]]) == [[-1 / x, 1, 0]]
    assert nullspace([{1: 3}], width=2) == [[1, 0]]
    assert constant_relations([[x, 1 / x], [2 * x, 2 / x], [x, x]]) == [[-2, 1, 0]]
    for rows, width in [([[1], [1, 2]], None), ([{0: 1}], None), ([{2: 1}], 2)]:
        with pytest.raises(hf.InputError):
            nullspace(rows, width)
