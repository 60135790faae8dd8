"""The one thing that a field asks of the reader: the ring that its own description denotes.

Users describe a field in text or SymPy, and a wrong one must be refused when it is made. But reading
chooses fields, so fields cannot import it. The package `reading` hands its functions in here instead.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hypframe.algebra import Ring
from hypframe.base.types import ValueLike, VariableLike
from hypframe.core.field import DifferenceField


class FieldReader(NamedTuple):
    """`ring(field)` builds and validates the field's ring. The others spell base·variable and variable + step."""

    ring: Callable[[DifferenceField], Ring]
    scaled: Callable[[VariableLike, ValueLike], ValueLike]
    translated: Callable[[VariableLike, ValueLike], ValueLike]


_installed: list[FieldReader] = []


def install_reader(reader: FieldReader) -> None:
    _installed[:] = [reader]


def field_reader() -> FieldReader:
    return _installed[0]
