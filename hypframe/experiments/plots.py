"""A comparison as a picture: one row for each problem, one mark for each combination."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hypframe.base.errors import InputError
from hypframe.base.plotting import require_matplotlib
from hypframe.experiments.runs import Run, alarm_text, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MEASURES = {
    "seconds": "time in seconds (median; the bar spans the repeats)",
    "bp1_seconds": "seconds in BP1",
    "bp2_seconds": "seconds in BP2",
    "bp3_seconds": "seconds in BP3",
    "candidates": "candidates before BP2",
    "generated": "candidates built",
    "after_bp2": "candidates after BP2",
    "solver_calls": "solver calls",
    "duplicates": "duplicates",
    "peak_mb": "peak memory in MB",
}
# Okabe and Ito's colours, with a shape for each, stay apart in grey and for colour-blind readers.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000")
_MARKERS = "osD^vPX*"
_WIDEST = 36  # characters of a label


def plot(runs: Sequence[Run], path: str | os.PathLike[str] | None, measure: str) -> Figure:
    if measure not in _MEASURES:
        raise InputError(f"cannot plot {measure!r}; choose one of {', '.join(_MEASURES)}")
    problems = list(dict.fromkeys(run.problem for run in runs))
    series = list(dict.fromkeys((run.strategy, run.solver) for run in runs))
    height = 1.7 + len(problems) * max(0.3, 0.085 * len(series))
    figure: Figure = require_matplotlib()(figsize=(8.5, height), layout="constrained")
    axes = figure.subplots()
    handles = []
    for index, pair in enumerate(series):
        style: dict[str, Any] = {
            "color": _COLOURS[index % len(_COLOURS)],
            "marker": _MARKERS[index % len(_MARKERS)],
            "markersize": 5,
        }
        handles += axes.plot([], [], linestyle="", **style)
        for run in (run for run in runs if (run.strategy, run.solver) == pair):
            _mark(axes, run, measure, problems.index(run.problem) + 0.8 * ((index + 0.5) / len(series) - 0.5), style)
    for row in range(0, len(problems), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#f1f1f1", zorder=0)
    axes.set_xscale("log" if measure.endswith("seconds") else "symlog")
    axes.set(xlabel=_MEASURES[measure], ylim=(len(problems) - 0.5, -0.5))
    axes.set_yticks(range(len(problems)), [printable(name, _WIDEST) for name in problems], parse_math=False)
    axes.grid(axis="x", color="#d0d0d0", linewidth=0.6)
    has_solvers = len({solver for _, solver in series}) > 1
    labels = [printable(f"{strategy}, {solver}" if has_solvers else strategy, _WIDEST) for strategy, solver in series]
    legend = figure.legend(handles, labels, loc="outside upper center", ncols=min(4, len(series) or 1), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    if alarm := alarm_text(runs):
        axes.set_title(textwrap.shorten(alarm, 80), color="#c00000", parse_math=False)
    if path is not None:
        figure.savefig(path, dpi=130)
    return figure


def _mark(axes: Axes, run: Run, measure: str, height: float, style: dict[str, Any]) -> None:
    value = getattr(run, measure)
    if value is None:
        edge = axes.get_yaxis_transform()
        axes.plot([1.02], [height], transform=edge, clip_on=False, markerfacecolor="white", **style)
        axes.text(1.04, height, run.status, transform=edge, va="center", fontsize=7, color=style["color"])
        return
    if measure == "seconds" and run.fastest is not None and run.slowest is not None:
        axes.plot([run.fastest, run.slowest], [height, height], color=style["color"], linewidth=1)
    axes.plot([float(value)], [height], **style)
