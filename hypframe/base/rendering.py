"""Lists and dicts that a notebook shows as mathematics. In all else, pickles included, they are the plain ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

_Item = TypeVar("_Item")


class RenderedList(list[_Item]):
    def __init__(self, items: Iterable[_Item] = (), latex: Callable[[list[_Item]], str] = str) -> None:
        super().__init__(items)
        self._as_latex = latex

    def _repr_latex_(self) -> str:
        return f"${self._as_latex(self)}$"

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


class RenderedDict(dict[_Item, _Item]):
    """It shows one equation for each key."""

    def __init__(self, items: Mapping[_Item, _Item], latex: Callable[[_Item], str] = str) -> None:
        super().__init__(items)
        self._as_latex = latex

    def _repr_latex_(self) -> str:
        lines = (f"{self._as_latex(key)} &= {self._as_latex(value)}" for key, value in self.items())
        return r"$\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)
