"""A branch over a tower, or over recurrent sequences, as one over the flat ring of its `Alphabet`.

All that this ring cannot hold is written here, and stands in the outer factor of each term under a name.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import first_regular_index, point, value_at
from hypframe.algebra.difference.tower_values import TowerValues
from hypframe.algebra.number_fields.extensions import extended_like, last_step
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.names import START
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.exact.alphabets import Alphabet
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.nested_sums import NestedSums
from hypframe.forms.exact.terms import Term, split_constant
from hypframe.forms.exact.words import Word, lower_limit
from hypframe.forms.writing.conjugates import conjugates
from hypframe.forms.writing.end_terms import with_tidy_ends
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.powers import at_index, power
from hypframe.recurrent.factors import Powers
from hypframe.solvers.telescoping.positions import NORMAL_FORM
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.functions import Product, Sum
from hypframe.symbolic.named_sums import with_named_sums
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import index_symbol, to_expr
from hypframe.towers.generators import factor_and_summand

_MOST_EARLIER = 12  # factors that a product takes in, so that it starts at 1

Write = Callable[[Notation], sp.Expr]  # for a branch over a flat ring


class _Stretch(NamedTuple):
    """The product of home(k)^exponent over low ≤ k < n + steps."""

    home: Element
    exponent: int
    low: int
    steps: int


def _with_neighbours(run: _Stretch, powers: Powers) -> _Stretch:
    """The run takes its next factors out of `powers`, and gives up its last ones if those divide them."""
    home, exponent, _, steps = run
    while powers[home, steps] * exponent >= exponent**2:
        powers[home, steps], steps = powers[home, steps] - exponent, steps + 1
    while powers[home, steps - 1] * exponent <= -(exponent**2):
        powers[home, steps - 1], steps = powers[home, steps - 1] + exponent, steps - 1
    return run._replace(steps=steps)


class Lowering:
    def __init__(self, notation: Notation, write: Write, outside: Sequence[sp.Symbol] = ()) -> None:
        """`outside` are the indices of the sums around this branch."""
        self._outside = outside
        self._notation, self._write, self._anchor = notation, write, notation.branch.anchor
        self._names: dict[sp.Expr, sp.Expr] = {}
        self._variables = cache(lambda ring: variable_values(ring, write))

    def written(self) -> sp.Expr:
        branch = self._notation.branch
        terms = (own for term in with_tidy_ends(branch.terms) for own in self._with_conjugates(term))
        flat = self.flat_branch()._replace(terms=tuple(terms))
        expr = self._write(Notation(flat, self._notation.n))
        return expr.xreplace({name: part for part, name in self._names.items()})

    def _with_conjugates(self, term: Term) -> list[Term]:
        """Where only constants are algebraic, the flat term keeps them, and may be written in real functions."""
        base, ring = self._notation.base, term.ring
        is_simple = (
            not term.is_single
            and ring != base
            and self._notation.branch.holds_word_of(term)
            and last_step(ring).parent == base
        )
        parts = [split_constant(ring(value), base) for value in (term.ratio, term.rational)] if is_simple else []
        if not parts or parts[0] is None or parts[1] is None:
            return [self.lowered(own) for own in conjugates(term, base)]
        (growth, ratio), (weight, rational) = parts[0], parts[1]
        own, alphabet = self.lowered(term._replace(ratio=ratio, rational=rational)), Alphabet.of(base)
        wider = extended_like(ring, alphabet.flat, alphabet.lowered)
        return [Term(own.outer, by_name(growth, wider) * own.ratio, (), by_name(weight, wider) * own.rational)]

    def flat_branch(self) -> Branch:
        alphabet = Alphabet.of(self._notation.base)
        return self._notation.branch._replace(field=alphabet.flat_field, base=alphabet.flat, terms=())

    def lowered(self, term: Term) -> Term:
        alphabet = Alphabet.of(term.ring)
        ratio, shell, runs = self._hypergeometric(term.ratio, alphabet)
        rational, powers = self._regular_factors(term.ring(term.rational) * shell, alphabet)
        runs = [_with_neighbours(run, powers) for run in runs]
        products = self._products(runs)
        number, sums = self._sums(term.word).as_coeff_Mul(rational=True)
        for home, exponent, low, steps in runs:
            content = sp.Rational(self._content(home) ** exponent)
            ratio = ratio * content.p / content.q
            rational *= (term.ring(content.p) / content.q) ** (self._anchor + steps - low)
        factors = (self._value(home, self._notation.index + steps) ** e for (home, steps), e in powers.items())
        outer = sp.Mul(term.outer, *map(self._name, sp.Mul.make_args(sp.Mul(*factors, products, sums))))
        rational = rational * sp.Rational(number).p / sp.Rational(number).q
        return Term(outer, alphabet.lowered(ratio), (), alphabet.lowered(rational), is_single=True)

    def _name(self, factor: sp.Expr) -> sp.Expr:
        """Factorials and powers would be taken for constants, or for parts of the flat term."""
        base, exponent = factor.args if factor.is_Pow and factor.args[1].is_Integer else (factor, 1)
        if not base.has(self._notation.n):
            return factor
        name = sp.Function(f"<factor {len(self._names)}>")(self._notation.n)
        return self._names.setdefault(base, name) ** exponent

    def _value(self, function: Element, index: sp.Expr) -> sp.Expr:
        n = index_symbol(function.ring)
        if (meaning := Alphabet.of(function.ring).meanings.get(function)) is not None:
            return self._value(meaning.home, meaning.period * index + meaning.residue)
        return to_expr(function, [at_index(value, n, index) for value in self._variables(function.ring)])

    def _regular_factors(self, value: Element, alphabet: Alphabet) -> tuple[Element, Powers]:
        """A home that has no value at some earlier index is written at this one."""
        rest, found = alphabet.factors(value)
        powers = Powers()
        for (home, steps), exponent in found.items():
            if steps >= 0 or self._has_a_value(home, self._notation.branch.first + steps):
                powers[home, steps] += exponent
                continue
            above, below = home.shift(steps).numerator, home.shift(steps).denominator
            powers[above, 0] += exponent
            rest, powers[below, 0] = (rest / below**exponent, 0) if alphabet.is_flat(below) else (rest, -exponent)
        return rest, Powers({key: exponent for key, exponent in powers.items() if exponent})

    def _has_a_value(self, home: Element, index: int) -> bool:
        """SymPy has no tribonacci numbers of negative index."""
        is_refused = index < 0 and self._value(home, self._notation.n).has(sp.tribonacci)
        return not is_refused and value_at(home, index) is not None

    def _hypergeometric(self, ratio: Element, alphabet: Alphabet) -> tuple[Element, Element, list[_Stretch]]:
        """(flat ratio, shell, runs), of which hyp(ratio) is the product."""
        ring, anchor = ratio.ring, self._anchor
        moved = alphabet.plainest_shell(ratio)
        flat, powers = alphabet.factors(ratio * moved.shift() / moved)
        places: dict[Element, dict[int, int]] = defaultdict(dict)
        for (home, steps), exponent in powers.items():
            places[home][steps] = exponent
        shell, remaining = 1 / moved, Powers()
        for home, own in places.items():
            total = sum(own.values())
            kept = min(own, key=lambda steps: (own[steps] * total <= 0, abs(steps - 1)))
            remaining[home, kept] = total
            for steps, exponent in own.items():
                between = product((home.shift(j) for j in range(*sorted((kept, steps)))), ring)
                shell *= between ** (exponent if steps > kept else -exponent)
        parts = [flat, *(home.shift(steps) for home, steps in powers)]
        if first_regular_index((p for part in parts for p in (part.numerator, part.denominator)), anchor) > anchor:
            flat, shell, remaining = ring.one, ring.one, Powers({(ratio, 0): 1})
        shell /= shell.substitute(point(ring, anchor))
        runs = []
        for (home, steps), exponent in (item for item in remaining.items() if item[1]):
            low, one = anchor + steps, int(self._plainest_move(home) < 1)  # the factor that is written at k = 1
            while 0 < low <= _MOST_EARLIER and (earlier := value_at(home, low - 1)) and (low > one or earlier == 1):
                shell, low = shell / earlier**exponent, low - 1
            runs.append(_Stretch(home, exponent, low, steps))
        return flat, shell, runs

    def _products(self, runs: Sequence[_Stretch]) -> sp.Expr:
        """Those with the same limits are one."""
        k, closed = self._bound_symbol(), sp.S.One
        bodies: dict[tuple[int, sp.Expr], sp.Expr] = defaultdict(lambda: sp.S.One)
        for home, exponent, low, steps in runs:
            high = self._notation.index - 1 + steps
            if (base := home.shift() / home).is_constant() and value_at(home, 0) == 1:
                closed *= power(to_expr(base), sp.factor(exponent * (high * (high + 1) - low * (low - 1)) / 2))
                continue
            moved = self._plainest_move(home)
            # A first factor 1 is left out, if the product is then empty at the anchor at worst.
            first = low + (low + moved == 0 and value_at(home, low) == 1 and low < self._notation.branch.first + steps)
            bodies[first + moved, high + moved] *= (self._value(home, k - moved) / self._content(home)) ** exponent
        signs = {limits: -1 if sp.numer(body) == 1 else 1 for limits, body in bodies.items()}
        return sp.Mul(
            closed, *(Product(bodies[limits] ** sign, (k, *limits)) ** sign for limits, sign in signs.items())
        )

    def _plainest_move(self, home: Element) -> int:
        """The m for which home(k - m) is the shortest."""
        return min((0, 1, -1, 2), key=lambda moved: len(plain(self._value(home, self._notation.n - moved))))

    def _content(self, home: Element) -> sp.Rational:
        """The home of harmonic(2n + 2) is a multiple of it, since its variable starts at 0."""
        return sp.Rational(abs(self._value(home, self._notation.n).as_coeff_Mul(rational=True)[0]))

    def _bound_symbol(self) -> sp.Symbol:
        outers = (term.outer for term in self._notation.branch.terms)
        return next(self._notation.bound_symbols(*self._variables(self._notation.base), *outers, *self._outside))

    def _sums(self, word: Word) -> sp.Expr:
        """The innermost ends at n - 1 or at n, whichever has the plainer summand."""
        if not word:
            return sp.S.One
        if word[0].opaque is not None:
            return word[0].opaque.subs(index_symbol(self._notation.base), self._notation.index)
        words = [word, (word[0].delayed(),)] if word[0].stops_early and not word[1:] else [word]
        return min((self._outermost(own) for own in words), key=lambda sums: len(plain(sums)))

    def _outermost(self, word: Word) -> sp.Expr:
        letter, low, ring, notation = word[0], lower_limit(word), word[0].ratio.ring, self._notation
        k = self._bound_symbol()
        inside = notation.inside(k, low)
        summand = Term(sp.S.One, letter.ratio, word[1:], ring(letter.rational) * letter.term(low), is_single=True)
        inner = Lowering(
            Notation(inside.branch._replace(terms=(summand,)), k), self._write, [*self._outside, notation.n]
        )
        constant, body = inner.written().as_independent(k, as_Add=False)
        return constant * with_named_sums(Sum(body, (k, low, notation.index - int(letter.stops_early))))


def variable_values(ring: Ring, write: Write) -> list[sp.Expr]:
    """The sequences that the variables stand for: as they were typed, or else in closed form."""
    n, values = index_symbol(ring), list[sp.Expr]()
    for level, name in enumerate(ring.variables):
        label = ring.symbols.get(name)
        if START in ring.symbols:
            values.append(ring.symbols[name] if level else n)
        elif label is not None and not label.is_Symbol and _holds_at_origin(label, ring, level):
            values.append(label)
        else:
            values.append(_in_closed_form(ring, level, values, write))
    return values


def _holds_at_origin(label: sp.Expr, ring: Ring, level: int) -> bool:
    tower = TowerValues.of(ring)
    origin = tower.origin(level)
    value = finite_value(label, index_symbol(ring), origin)
    return value is not None and bool(decide_zero(value - to_expr(tower.value(level, origin) or ring.zero)))


def _in_closed_form(ring: Ring, level: int, lower: Sequence[sp.Expr], write: Write) -> sp.Expr:
    alphabet, origin, n = Alphabet.of(ring), TowerValues.of(ring).origin(level), index_symbol(ring)
    factor, summand = factor_and_summand(ring, level)
    branch, one = Branch(alphabet.flat_field, alphabet.flat, origin, origin), alphabet.flat.one
    if level in alphabet.levels:
        return Notation(branch, n).value(alphabet.lowered(ring.generators[level]))
    if not alphabet.is_flat(summand or factor):
        k = next(Notation(branch, n).bound_symbols(*lower))
        values = [*(at_index(value, n, k) for value in lower), *[sp.S.Zero] * (len(ring.variables) - level)]
        return (Sum if summand else Product)(to_expr(summand or factor, values), (k, origin, n - 1))
    if not summand:
        return write(Notation(branch.with_terms([Term(sp.S.One, alphabet.lowered(factor), (), one)]), n))
    sums = NestedSums(branch.field, branch.base, origin, origin, NORMAL_FORM)
    terms = sums.antidifference([Term(sp.S.One, one, (), alphabet.lowered(summand))], sp.S.One)
    at_origin = sum(map(sums.value, terms), branch.base.zero)
    return write(Notation(branch.with_terms([*terms, Term(sp.S.One, one, (), -at_origin)]), n))
