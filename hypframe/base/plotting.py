"""matplotlib is optional, and is imported only when a plot is made."""

from __future__ import annotations

from typing import Any

from hypframe.base.errors import HypframeError


def require_matplotlib() -> Any:
    """Its `Figure` class."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise HypframeError('plots need matplotlib; install it, or this project with pip install ".[plot]"') from None
    return Figure
