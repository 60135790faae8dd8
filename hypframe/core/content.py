"""The common factor of a solution's entries, found modulo p and named by exact primes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

from hypframe.algebra import Element
from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky
from hypframe.core.orbits import Prime, Ratio, possible_content
from hypframe.core.problem import Problem


class FactoredBasis(Sequence[list[Element]]):
    """Vectors that are already verified, with a common factor that is multiplied in only if they are looked at."""

    def __init__(self, content: dict[Prime, int], cofactors: list[list[Element]]) -> None:
        self.content = content
        self.cofactors = cofactors
        self._factor = Ratio(cofactors[0][0].ring, content)

    def __len__(self) -> int:
        return len(self.cofactors)

    @overload
    def __getitem__(self, index: int) -> list[Element]: ...

    @overload
    def __getitem__(self, index: slice) -> list[list[Element]]: ...

    def __getitem__(self, index: int | slice) -> list[Element] | list[list[Element]]:
        if isinstance(index, slice):
            return list(self)[index]
        return [entry * self._factor.numerator for entry in self.cofactors[index]]

    def degrees(self) -> list[int]:
        """The largest degree in each variable."""
        entry_degrees = (entry.degrees() for vector in self.cofactors for entry in vector)
        degrees = [max(column) for column in zip(*entry_degrees, strict=True)]
        for prime, power in self.content.items():
            for variable in range(len(degrees)):
                degrees[variable] += power * prime.orbit.representative.degree(variable)
        return degrees


def prime_image(prime: Prime, reduction: Reduction) -> Image:
    """The prime modulo p, cached on the prime."""
    if reduction not in prime.cache:
        if len(prime.cache) > _CACHED_IMAGES:
            prime.cache.clear()
        prime.cache[reduction] = reduction.polynomial(prime.value)
    return prime.cache[reduction]


_CACHED_IMAGES = 16


def content_modulo(
    problem: Problem, ratio: Ratio, images: Sequence[Image], reduction: Reduction
) -> tuple[dict[Prime, int], list[Image]]:
    """The powers of singular primes that divide all the images, and the images without them."""
    shared = next((image for image in images if image), None)
    if shared is None:
        raise Unlucky
    for image in images:
        if shared.is_constant():
            return {}, list(images)
        shared = shared.gcd(image)
    content: dict[Prime, int] = {}
    rest = shared
    for prime in possible_content(problem.orbits, ratio, problem.periodic_primes):
        if rest.is_constant():
            break
        divisor = prime_image(prime, reduction)
        if divisor.is_constant():
            raise Unlucky
        quotient, remainder = divmod(rest, divisor)
        while not remainder:
            rest = quotient
            content[prime] = content.get(prime, 0) + 1
            quotient, remainder = divmod(rest, divisor)
    removed = shared // rest
    return content, [image // removed for image in images]
