"""The common factor of a solution's entries, found modulo p and named by exact primes."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra.modular import Image, Reduction, Unlucky
from hypframe.orbits import Prime, Ratio, possible_content
from hypframe.problem import Problem


def prime_image(prime: Prime, reduction: Reduction) -> Image:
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
        while not (division := divmod(rest, divisor))[1]:
            rest = division[0]
            content[prime] = content.get(prime, 0) + 1
    removed = shared // rest
    return content, [image // removed for image in images]
