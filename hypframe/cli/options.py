"""The command's arguments."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from hypframe.base.errors import InputError
from hypframe.base.version import __version__
from hypframe.testing.families import FAMILIES

_SOURCE = "the text itself, a file, or - for standard input"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    # A recurrence may start with a minus sign, which argparse would take for an option.
    return _parser().parse_args([f" {a}" if re.match(r"-[^-].*[(\[{^*+=]|-[(\[\d.]", a) else a for a in arguments])


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="hypframe",
        description="Hypergeometric solutions, closed forms and factors of linear recurrences; "
        "sums, guesses, growth and limits.",
        epilog="Exit status: 0 for an answer, 1 for an error, "
        "3 if the given sequence or sum has no closed form or no limit, 4 if strategies disagree.",
    )
    parser.add_argument("--version", action="version", version=f"hypframe {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    solve = commands.add_parser("solve", help="solve a recurrence, a coupled system or a matrix")
    solve.add_argument("problem", help=_SOURCE)
    solve.add_argument("--hypergeometric", action="store_true", help="only the hypergeometric solutions")
    solve.add_argument("--exponential", action="store_true", help="write each conjugate as a power of its own")
    solve.add_argument("--series", metavar="EPS,ORDER", help="the Laurent series in a parameter, such as eps,3")
    solve.add_argument("--strategy", default="auto", help="auto, I, II, III, III+M2+growth+pcurvature, or module:Name")
    solve.add_argument("--solver", help="modular, ansatz, or module:Name")
    solve.add_argument(
        "--explain", action="store_true", help="tell the search for hypergeometric solutions step by step"
    )

    factor = commands.add_parser("factor", help="factor an operator such as 'S^2 - x', or a recurrence")
    factor.add_argument("problem", help=_SOURCE)
    factor.add_argument("--order", type=int, help="list all right factors of this order")

    total = commands.add_parser("sum", help="give the closed form of a sum, or prove that there is none")
    total.add_argument("problem", help=f"a summand, or a whole sum: {_SOURCE}")
    total.add_argument("limits", nargs="*", help="such as k=0..n, from the inside out; k alone for an indefinite sum")
    total.add_argument("--explain", action="store_true", help="give the proof")

    guess = commands.add_parser("guess", help="guess a recurrence from terms, and solve it")
    guess.add_argument("problem", help=f"a list of terms or an OEIS b-file: {_SOURCE}")
    guess.add_argument("--start", type=int, help="the index of the first term of a list (0)")
    guess.add_argument("--spare", type=int, default=4, help="the terms that must confirm the guess (4)")
    guess.add_argument("--max-order", type=int, help="the highest order to try")
    guess.add_argument("--recurrence", action="store_true", help="only the recurrence, without its closed form")
    guess.add_argument("--base", metavar="Q", help="the q-case with this base; by default the shift, then the base q")

    values = commands.add_parser("special-values", help="list the values of a parameter that have more solutions")
    values.add_argument("problem", help=_SOURCE)
    values.add_argument("parameter", help="its name, such as w")
    values.add_argument("--degree", type=int, default=4, help="the degree up to which the list is complete (4)")
    values.add_argument("--full", action="store_true", help="write out every value and solution, however long")

    growth = commands.add_parser("asymptotics", help="say how a sequence, a coupled system or a sum grows")
    growth.add_argument("problem", help=f"a recurrence, a sum or a formula in n: {_SOURCE}")
    growth.add_argument("--order", type=int, default=4, help="the relative error is O(n^-ORDER) (4)")
    growth.add_argument("--plot", metavar="FILE", help="draw the terms over the expansion: .png, .svg, .pdf")

    limit = commands.add_parser("limit", help="give the limit of a sequence, or of an expression in several")
    limit.add_argument("problem", help=f"a recurrence, a sum or a formula in n: {_SOURCE}")
    limit.add_argument("--of", help='the expression, such as "p(n)/q(n)" or "a(n) - log(n)"')

    fraction = commands.add_parser("fraction", help="give the value of b0 + a(1)/(b(1) + a(2)/(b(2) + ...))")
    fraction.add_argument("problem", metavar="numerators", help='a(n); first values go before it, as in "4; (n-1)^2"')
    fraction.add_argument("denominators", nargs="?", help="b(n), likewise")
    fraction.add_argument("--whole", metavar="B0", help="the part before the fraction (0)")

    formal = commands.add_parser("formal", help="list a basis of the formal solutions at infinity")
    formal.add_argument("problem", help=f"a recurrence, an operator or a matrix: {_SOURCE}")
    formal.add_argument("--order", type=int, default=4, help="the relative error is O(n^-ORDER) (4)")

    compare = commands.add_parser("compare", help="compare strategies, bound depths and solvers")
    compare.add_argument("problems", nargs="*", help=f"each is {_SOURCE}")
    compare.add_argument(
        "--lines", action="append", default=[], metavar="FILE", help="a file with one problem on each line"
    )
    compare.add_argument(
        "--family",
        action="append",
        default=[],
        metavar="NAME:SIZES",
        help=f"such as planted:4,8; one of {', '.join(FAMILIES)}",
    )
    compare.add_argument("--seed", type=int, default=0, help="for the families")
    compare.add_argument("--strategy", action="append", help="repeat, or separate by commas; default I,II,III")
    compare.add_argument("--depth", action="append", help="bound depths, such as 1,2,3")
    compare.add_argument("--solver", action="append", help="default modular")
    compare.add_argument("--repeats", type=int, default=3)
    printed = compare.add_mutually_exclusive_group()
    for name in ("csv", "json", "latex"):
        printed.add_argument(f"--{name}", action="store_const", const=name, dest="format", help="print this format")
    compare.add_argument(
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write .csv, .json, .tex, or a plot: .png, .svg, .pdf",
    )

    batch = commands.add_parser("batch", help="solve a file with one problem on each line")
    batch.add_argument("file", help="a file, or - for standard input")
    batch.add_argument("--json", action="store_true", help="print one JSON row for each problem")

    for command in (solve, growth, limit):
        command.add_argument("--init", action="append", help='initial values, such as "a(0)=1, a(1)=1"')
    solve.add_argument("--unknown", action="append", help='a sequence to solve for, such as "a(n)"; others are given')
    for command in (growth, limit, fraction):
        command.add_argument("--digits", type=int, default=30, help="of each number that is not exact (30)")
    for command in (solve, total):
        command.add_argument("--cases", action="store_true", help="a form for each special value of the parameters")
        command.add_argument("--special", action="store_true", help="accept an answer in special functions")
    for command in (solve, factor, total, guess, values, growth, limit, fraction, formal):
        formats = command.add_mutually_exclusive_group()
        formats.add_argument("--json", action="store_true", help="print a JSON document, which reads back as a problem")
        formats.add_argument("--latex", action="store_true")
        command.add_argument("--timeout", type=float, metavar="SECONDS", help="a hard time limit")
    for command in (compare, batch):
        command.add_argument(
            "--timeout", type=float, default=60, metavar="SECONDS", help="a hard limit for each run (60)"
        )
        command.add_argument("--workers", type=int, help="local processes; default one for each core")
        command.add_argument("--journal", metavar="FILE", help="append each finished run here, and resume from it")
    for command in (solve, factor, values, formal, compare):
        command.add_argument("--shift", metavar="X", help="the variable with τ(x) = x + 1, for a matrix or an operator")
        command.add_argument("--base", action="append", default=[], metavar="Y=Q", help="a variable with τ(y) = q*y")
    for command, is_closed in ((solve, True), (factor, False), (compare, False), (batch, True)):
        command.add_argument(
            "--extension",
            action=argparse.BooleanOptionalAction,
            default=is_closed,
            help="work over the algebraic closure",
        )
    for command in commands.choices.values():
        command.add_argument("--limit", action="append", default=[], metavar="NAME=VALUE", help="change a limit")
    return parser
