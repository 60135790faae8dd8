"""Importing the modules that a user names from a folder, without opening that folder to other imports."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType


class _Finder:
    def __init__(self) -> None:
        self.folders: dict[str, str] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self.folders[name]]) if name in self.folders else None


_FINDER = _Finder()


def admit(folders: Mapping[str, str]) -> None:
    """Let each top-level module or package come from its folder, unless one of that name is installed."""
    _FINDER.folders.update(folders)
    if folders and _FINDER not in sys.meta_path:
        sys.meta_path.append(_FINDER)


def admitted() -> dict[str, str]:
    return dict(_FINDER.folders)
