#!/usr/bin/env python3
"""Prints engine/core/math_tables.h, which is worked out here in decimal arithmetic."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal, getcontext

getcontext().prec = 480  # erfc(31) is near 1e-419, and comes from a difference of larger terms
NEGLIGIBLE = Decimal(10) ** -460

Row = Sequence[float]


def high_and_low(value: Decimal) -> tuple[float, float]:
    return float(value), float(value - Decimal(float(value)))


def atan(x: Decimal) -> Decimal:
    """Sums Euler's series for the arctangent, which converges at 1 too."""
    ratio = x * x / (1 + x * x)
    term, total, n = x / (1 + x * x), Decimal(0), 0
    while term > NEGLIGIBLE:
        total, n = total + term, n + 1
        term *= ratio * 2 * n / (2 * n + 1)
    return total


ROOT_OF_PI = (4 * atan(Decimal(1))).sqrt()


def scaled_erfc(x: Decimal) -> Decimal:
    """exp(x^2) erfc(x)."""
    term, total, n = x, Decimal(0), 0
    while abs(term) > NEGLIGIBLE:
        total, n = total + term, n + 1
        term *= 2 * x * x / (2 * n + 1)
    return (x * x).exp() - 2 * total / ROOT_OF_PI


def interpolate(nodes: Sequence[Decimal], values: Sequence[Decimal]) -> list[Decimal]:
    """The polynomial through these points, lowest power first, by divided differences."""
    differences = list(values)
    for order in range(1, len(nodes)):
        for i in reversed(range(order, len(nodes))):
            differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order])
    powers: list[Decimal] = []
    for node, difference in zip(reversed(nodes), reversed(differences)):
        powers = [a - node * b for a, b in zip([difference, *powers], [*powers, Decimal(0)])]
    return powers


def exp_row(step: int) -> Row:
    power = Decimal(2) ** (Decimal(step) / 128)
    return float(power), float(power / Decimal(float(power)) - 1)


def log_row(step: int) -> Row:
    centre = 1 + Decimal(step) / 128
    inverse = Decimal(round(256 / centre)) / 256
    high = Decimal(round(-inverse.ln() * 2**42)) / 2**42
    return float(inverse), float(centre * inverse - 1), float(high), float(-inverse.ln() - high)


def piece(
    function: Callable[[Decimal], Decimal], centre: Decimal, half_width: Decimal, terms: int
) -> Row:
    """Interpolates at Chebyshev's nodes."""
    angles = (math.pi * (i + 0.5) / terms for i in range(terms))
    nodes = [half_width * Decimal(f"{math.cos(angle):.6f}") for angle in angles]
    constant, *rest = interpolate(nodes, [function(centre + node) for node in nodes])
    return float(centre), *high_and_low(constant), *map(float, rest)


def near_erfc_row(step: int) -> Row:
    return piece(lambda x: scaled_erfc(x) / (x * x).exp(), Decimal(step) / 8, Decimal(1) / 16, 13)


def far_erfc_row(step: int) -> Row:
    half_width = Decimal(2) ** (step // 4) / 2
    return piece(scaled_erfc, half_width * (9 + 2 * (step % 4)) - 1, half_width, 15)


def print_table(comment: str, name: str, rows: Iterable[Row]) -> None:
    listed = list(rows)
    width = len(listed[0])
    print("", *(f"// {line}" for line in comment.split("\n")), sep="\n")
    print(f"inline constexpr std::array<std::array<double, {width}>, {len(listed)}> {name} = {{{{")
    for row in listed:
        lines = (", ".join(map(repr, row[at : at + 4])) for at in range(0, width, 4))
        print("  {" + ",\n   ".join(lines) + "},")
    print("}};")


def main() -> None:
    print("// Written by scripts/make_math_tables.py, for portable_math.cc.\n#pragma once\n")
    print("#include <array>\n\n// clang-format off\n// NOLINTBEGIN(modernize-use-std-numbers)")
    print("namespace plimsoll::portable {")
    print_table(
        "Row j holds 2^(j/128), and the relative error of its rounding.",
        "kPowersOfTwo",
        map(exp_row, range(128)),
    )
    print_table(
        "Row j is for numbers near c = 1 + j/128. It holds v, which is 1/c to eight bits, then\n"
        "c v - 1, and then -ln v as a multiple of 2^-42 and a remainder.",
        "kLogarithms",
        map(log_row, range(129)),
    )
    print_table(
        "Row j holds atan(j/16) as a rounded value and a remainder.",
        "kArcTangents",
        (high_and_low(atan(Decimal(step) / 16)) for step in range(17)),
    )
    print_table(
        "Row j is for erfc(x) near j/8. It holds that centre, and then a polynomial in x less the\n"
        "centre, lowest power first. The constant term is a rounded value and a remainder.",
        "kNearErfc",
        map(near_erfc_row, range(25)),
    )
    print_table(
        "The same for exp(x^2) erfc(x) from x = 3 on, with four rows for each doubling of 1 + x.",
        "kFarScaledErfc",
        map(far_erfc_row, range(12)),
    )
    print("\n}  // namespace plimsoll::portable")
    print("// NOLINTEND(modernize-use-std-numbers)\n// clang-format on")


if __name__ == "__main__":
    main()
