"""The names in text that become constants. None of them may hold an index unnoticed, as F_k and nk do."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from hypframe.base.errors import ReadingWarning
from hypframe.base.warning import warn
from hypframe.reading.text.doubts import glued_names
from hypframe.reading.text.names import index_in_subscript
from hypframe.reading.tree import Kind, Node


def typed_names(trees: Iterable[Node], declared: Collection[str] = ()) -> dict[str, Node]:
    """Each with a place where it stands. A SymPy symbol is a constant by its type, whatever it is called."""
    nodes = (node for tree in trees if tree.source.text for node in tree.walk())
    return {node.value: node for node in nodes if node.kind is Kind.NAME and node.value not in declared}


def bound_indices(trees: Iterable[Node]) -> set[str]:
    return {node.children[1].value for tree in trees for node in tree.walk() if node.is_big_operator()}


def require_no_index_in(names: dict[str, Node], indices: Collection[str]) -> None:
    for name, node in names.items():
        if name not in indices and (index := index_in_subscript(name, indices)):
            advice = f'Write out its value, such as fibonacci({index}); for a constant, add a line "parameters: {name}"'
            raise node.error(f"{name} depends on {index}, but is no sequence that hypframe knows. {advice}")


def warn_of_indices_in(names: Collection[str], indices: Collection[str]) -> None:
    constants = sorted(name for name in names if name not in indices)
    holding = [name for name in constants if any(index in name for index in indices)]
    for doubt in glued_names(holding, constants, indices):
        warn(ReadingWarning(doubt))
    for name in constants:
        if index := index_in_subscript(name, indices):
            remedy = f'If it is one, add a line "parameters: {name}"'
            warn(ReadingWarning(f"{name} is read as a constant, and not as a function of {index}. {remedy}"))
