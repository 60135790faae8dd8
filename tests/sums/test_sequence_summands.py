"""A `RecurrenceSequence` in a summand."""

import pickle

import sympy as sp

import hypframe as hf

n, k = sp.symbols("n k")
MOTZKIN = "(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2), a(0) = 1, a(1) = 1"


def test_a_sequence_as_a_summand():
    motzkin = hf.RecurrenceSequence(MOTZKIN)
    assert hf.prove_equal(hf.summation(sp.binomial(n, k) * motzkin(k), (k, 0, n)), "catalan(n+1)")
    assert pickle.loads(pickle.dumps(motzkin(k))).subs(k, 6) == 51
    assert hf.summation(motzkin, "k=0..5") == 38
