"""matplotlib is optional, and is imported only when a plot is made."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hypframe.base.errors import HypframeError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_matplotlib() -> type[Figure]:
    """The class of figures."""
    try:
        from hypframe.base.figure import ShownFigure
    except ImportError:
        raise HypframeError('plots need matplotlib; install it, or this project with pip install ".[plot]"') from None
    return ShownFigure
