"""Keys that come from exact values. Printed forms will not do: they round, abbreviate and omit."""

from __future__ import annotations

import copyreg
import hashlib
import os
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from hypframe.base.types import is_sympy

# What Python adds to a class: caches, line numbers, and what follows from the rest.
_CLASS_BOOKKEEPING = {
    *("__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "__doc__", "_abc_impl"),
    *("__dataclass_fields__", "__dataclass_params__", "__annotations__", "__annotations_cache__"),
}


def fingerprint(value: object) -> str:
    """The same in every process for the same value, and different for different ones.

    A value that cannot be taken apart gets a random key, which nothing shares.
    """
    try:
        return _Walk().digest(value)[:32]
    except Exception:  # a user's __reduce__ may raise anything
        return os.urandom(16).hex()


def is_importable(definition: type | FunctionType) -> bool:
    """Whether the module and the name of a class or function identify it in another process."""
    found: object = None if definition.__module__ == "__main__" else sys.modules.get(definition.__module__)
    for name in definition.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is definition


class _Walk:
    """Takes values apart as pickle does, but blind to sharing, to caches and to the order of sets."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, str]] = {}  # holds each value, so that its id is not reused
        self._depth = 0

    def digest(self, value: object) -> str:
        kind = type(value)
        if kind is int:
            return f"{value:#x}"  # decimal text has a length limit
        if value is None or value is Ellipsis or kind in (bool, float, complex, str, bytes):
            return ascii(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, f"<cycle {self._depth}>"
            self._depth += 1
            text = ",".join(map(self.digest, self._parts(value)))
            self._depth -= 1
            self._seen[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> tuple[object, ...]:
        kind = type(value)
        if kind in (list, tuple):
            return kind.__name__, *value
        if kind in (set, frozenset):
            return kind.__name__, *sorted(map(self.digest, value))
        if kind in (dict, MappingProxyType):
            return "dict", *value.items()
        if kind is Fraction:
            return "fraction", value.numerator, value.denominator
        if is_sympy(value):
            if hasattr(value, "todok") and hasattr(value, "shape"):
                return "matrix", value.shape, value.tolist()
            if getattr(value, "is_Poly", False):
                return "polynomial", value.as_expr(), value.gens, str(value.domain)
            return "sympy", kind, value._hashable_content()  # what == compares, with assumptions and precision
        if kind.__name__ == "UndefinedFunction" and kind.__module__.startswith("sympy."):
            return "sequence", value.name, sorted(value._kwargs.items())
        return _code_parts(value) or _reduced(value)


def _code_parts(value: object) -> tuple[object, ...]:
    """What can be imported counts by name. The rest travels to a worker by value, and counts by value."""
    if isinstance(value, ModuleType):
        return "module", value.__name__
    if isinstance(value, (type, FunctionType)) and is_importable(value):
        # Journals outlive the layout of hypframe's private modules.
        is_own = value.__module__.startswith("hypframe.")
        return "name", "hypframe" if is_own else value.__module__, value.__qualname__
    if isinstance(value, type):
        members = sorted(item for item in vars(value).items() if item[0] not in _CLASS_BOOKKEEPING)
        return "class", value.__qualname__, type(value), value.__bases__, members
    if isinstance(value, FunctionType):
        used = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
        return (
            "function",
            value.__code__,
            value.__defaults__,
            value.__kwdefaults__,
            value.__closure__,
            vars(value),
            used,
        )
    if isinstance(value, CodeType):
        arguments = value.co_argcount, value.co_kwonlyargcount, value.co_flags, value.co_varnames, value.co_freevars
        handlers = getattr(value, "co_exceptiontable", b"")
        return "code", value.co_name, value.co_code, value.co_consts, value.co_names, arguments, handlers
    if isinstance(value, CellType):
        return "cell", value.cell_contents
    if isinstance(value, (staticmethod, classmethod)):
        return "method", type(value), value.__func__
    if isinstance(value, property):
        return "property", value.fget, value.fset, value.fdel
    if isinstance(value, cached_property):
        return "cached property", value.func
    return ()


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _reduced(value: object) -> tuple[object, ...]:
    reducer = copyreg.dispatch_table.get(type(value))
    parts: Any = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(parts, str):
        return "global", getattr(value, "__module__", None), parts, getattr(value, "__wrapped__", None)
    return "object", *parts[:3], *(list(items or ()) for items in parts[3:5])
