"""Small enumerations that Newton polygons and factoring share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple


class Edge(NamedTuple):
    """Along an edge, from the power `start` of τ to `end`, the heights fall by `drop`."""

    start: int
    end: int
    drop: tuple[int, ...]
    powers: list[int]


def upper_edges(heights: Mapping[int, tuple[int, ...]]) -> list[Edge]:
    """The upper hull of the points (power, height), given by rising power; heights compare lexicographically."""

    def excess(left: int, middle: int, right: int) -> int:
        """Positive if the middle point lies above the chord of the other two, 0 on it, and negative below."""
        for a, b, c in zip(heights[left], heights[middle], heights[right], strict=True):
            if difference := (b - a) * (right - left) - (c - a) * (middle - left):
                return difference
        return 0

    hull: list[int] = []
    for power in heights:
        while len(hull) > 1 and excess(hull[-2], hull[-1], power) < 0:
            hull.pop()
        hull.append(power)
    edges: list[list[int]] = []
    for before, power in pairwise(hull):
        if edges and not excess(edges[-1][0], before, power):
            edges[-1].append(power)
        else:
            edges.append([before, power])
    return [
        Edge(on[0], on[-1], tuple(a - b for a, b in zip(heights[on[0]], heights[on[-1]], strict=True)), on)
        for on in edges
    ]


def selections(sizes: Sequence[int], available: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """The ways to take at most available[i] items of size sizes[i], so that the sizes add up to `total`."""
    if not sizes:
        if total == 0:
            yield ()
    elif total <= sum(size * number for size, number in zip(sizes, available, strict=True)):
        for taken in range(min(available[0], total // sizes[0]) + 1):
            for rest in selections(sizes[1:], available[1:], total - taken * sizes[0]):
                yield (taken, *rest)


def small_integer_vectors(length: int) -> Iterator[tuple[int, ...]]:
    """Every integer vector of a positive length, by the sum of the absolute values."""

    def of_size(length: int, size: int) -> Iterator[tuple[int, ...]]:
        if length == 0:
            if size == 0:
                yield ()
            return
        for first in range(size, -1, -1):
            for rest in of_size(length - 1, size - first):
                yield (first, *rest)
                if first:
                    yield (-first, *rest)

    return (vector for size in count() for vector in of_size(length, size))
