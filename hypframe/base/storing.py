"""What a pickle holds: the public name of a class, a format version, and a small state.

The only code that a pickle names is `restore`, so every other module is free to move. Keep that
function where it is. When a state changes, raise the class's `_format` and convert the older states.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, ClassVar, SupportsIndex, TypeVar

from typing_extensions import Self

from hypframe.base.errors import InputError
from hypframe.base.types import is_sympy

State = tuple[Any, ...]
_Class = TypeVar("_Class", bound=type)

_HOOKS = {"__getstate__", "__setstate__", "__reduce__"}

_classes: dict[str, type] = {}
_late_modules: dict[str, str] = {}
_upgrades: dict[str, Callable[[dict[str, Any]], State]] = {}


class Stored:
    """A base for classes whose attributes are more than their state: caches, or inner objects."""

    __slots__ = ()
    _format: ClassVar[int] = 1

    def _state(self) -> State:
        """Plain data, SymPy values, and other stored objects."""
        raise NotImplementedError

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        """The inverse of `_state`. It does not call the constructor of a user's subclass."""
        raise NotImplementedError

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        kind, state = type(self), self._state()
        if _classes.get(kind.__name__) is kind:
            return restore, (kind.__name__, self._format, state)
        if any(_HOOKS & vars(base).keys() for base in kind.__mro__ if base not in (Stored, object)):
            return super().__reduce_ex__(protocol)  # the subclass pickles in its own way
        inherited = vars(self._from_state(*state))
        return restore, (kind, self._format, state, {k: v for k, v in vars(self).items() if k not in inherited})

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """Only unversioned pickles come this way. An upgrade takes the attributes that it converts."""
        upgrade = next((_upgrades[c.__name__] for c in type(self).__mro__ if c.__name__ in _upgrades), None)
        attributes = dict(attributes)
        converted = vars(self._from_state(*upgrade(attributes))) if upgrade else {}
        vars(self).update(attributes | converted)


def restore(kind: str | type, version: int, state: State, own_attributes: dict[str, Any] | None = None) -> Any:
    """An object from its pickle. A user's subclass comes as itself, with the attributes that it added."""
    if kind in _late_modules:
        import_module(_late_modules[str(kind)])
    found: Any = _classes.get(kind) if isinstance(kind, str) else kind
    if found is None or version > getattr(found, "_format", 1):
        raise InputError(f"this pickle holds a {kind} of format {version}, which only a later hypframe can read")
    if issubclass(found, Stored):
        value, attributes = found._from_state(*state), own_attributes
    else:
        arguments, attributes = state
        value = found(*arguments) if arguments else found.__new__(found)
    if attributes:
        vars(value).update(attributes)
    return value


def stored(kind: _Class) -> _Class:
    """Pickle this class by its name. Unless it is `Stored`, its state is its arguments and attributes."""
    _classes[kind.__name__] = kind
    if not issubclass(kind, Stored):
        copyreg.pickle(kind, _plain_reduction)
    return kind


def store_all(values: Iterable[object]) -> None:
    """`stored` for each class of hypframe among the values."""
    for value in values:
        if isinstance(value, type) and value.__module__.startswith("hypframe."):
            stored(value)


def stored_in(module: str, *names: str) -> None:
    """Say where the stored classes are that are imported only on demand."""
    _late_modules.update(dict.fromkeys(names, module))


def upgrades(name: str) -> Callable[[Callable[[dict[str, Any]], State]], None]:
    """Register how the attributes in an unversioned pickle of this class become its state."""
    return lambda upgrade: _upgrades.update({name: upgrade})


def _plain_reduction(value: Any) -> tuple[Any, ...]:
    state: State
    if isinstance(value, tuple) or is_sympy(value):
        state = (tuple(value if isinstance(value, tuple) else value.args), {})
    else:
        getattr(value, "special", None)  # an error then holds that answer, and no longer the search for it
        state = (value.args if isinstance(value, BaseException) else (), dict(vars(value)))
    return restore, (type(value).__name__, 1, state)
