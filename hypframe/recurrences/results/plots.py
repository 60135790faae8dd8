"""Plots of the terms of sequences, alone or over their asymptotic expansions."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.base.plotting import require_matplotlib
from hypframe.symbolic.printing import plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDEST_LINEAR = 4  # powers of ten between the sizes of the terms


def plot_terms(
    index: sp.Expr, indices: range, series: dict[str, Sequence[sp.Expr]], path: str | os.PathLike[str] | None
) -> Figure:
    """Terms that span many powers of ten are shown by their logarithms, with negative ones hollow."""
    figure = require_matplotlib()(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    numbers = {name: [_real(term) for term in terms] for name, terms in series.items()}
    sizes = {name: [float(sp.log(abs(v), 10)) if v else math.nan for v in values] for name, values in numbers.items()}
    finite = [size for values in sizes.values() for size in values if not math.isnan(size)] or [0.0]
    is_logarithmic = max(finite) - min(finite) > _WIDEST_LINEAR or max(map(abs, finite)) > 300
    for name, values in numbers.items():
        heights = sizes[name] if is_logarithmic else list(map(float, values))
        (line,) = axes.plot(indices, heights, marker="o", markersize=4, linewidth=0.6, label=name)
        negative = [(n, h) for n, h, v in zip(indices, heights, values, strict=True) if is_logarithmic and v < 0]
        if negative:
            axes.plot(*zip(*negative, strict=True), "o", markersize=4, color=line.get_color(), markerfacecolor="white")
    shown = ", ".join(series)
    axes.set_xlabel(str(index), parse_math=False)
    axes.set_ylabel(f"log10 |{shown}|, hollow if negative" if is_logarithmic else shown, parse_math=False)
    axes.locator_params(axis="x", integer=True)
    for text in axes.legend().get_texts() if len(series) > 1 else ():
        text.set_parse_math(False)
    if path is not None:
        figure.savefig(path)
    return figure


def plot_expansion(
    index: sp.Expr,
    indices: range,
    series: Mapping[str, Sequence[Sequence[sp.Expr]]],
    path: str | os.PathLike[str] | None,
) -> Figure:
    """Each sequence has its terms, the values of its expansion, and the size by which both are divided."""
    figure = require_matplotlib()(figsize=(7, 5.5), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    for name, (terms, values, sizes) in series.items():
        exact, near = (
            [_real(v / (size or 1), 30) for v, size in zip(own, sizes, strict=True)] for own in (terms, values)
        )
        (dots,) = above.plot(indices, list(map(float, exact)), "o", markersize=4, zorder=3, label=name)
        above.plot(indices, list(map(float, near)), color=dots.get_color(), linewidth=0.8, label="its expansion")
        errors = [float(sp.log(abs(a - b), 10)) if a - b else math.nan for a, b in zip(exact, near, strict=True)]
        below.plot(indices, errors, marker=".", linewidth=0.6, color=dots.get_color())
    above.set_ylabel("terms / leading growth")
    below.set_ylabel("log10 |error / leading growth|")
    below.set_xlabel(str(index), parse_math=False)
    below.locator_params(axis="x", integer=True)
    for text in figure.legend(loc="outside upper center", ncols=4, frameon=False).get_texts():
        text.set_parse_math(False)
    if path is not None:
        figure.savefig(path)
    return figure


def _real(term: sp.Expr, digits: int = 15) -> sp.Expr:
    value = sp.N(term, digits, chop=not term.is_Rational)
    if not (value.is_Number and value.is_finite):
        raise InputError(f"only real numbers can be plotted, and the term {plain(term)[:60]} is none")
    return value
