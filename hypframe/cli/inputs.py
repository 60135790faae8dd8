"""What the arguments name: problems, files, limits and users' own parts."""

from __future__ import annotations

import importlib
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from hypframe.base.errors import InputError
from hypframe.core.field import DifferenceField
from hypframe.experiments import named_modules
from hypframe.experiments.documents import Question
from hypframe.reading.text.files import read_file, read_text
from hypframe.reading.text.tokens import cleaned, spreadsheet_error
from hypframe.testing.families import FAMILIES, Case

_FILE_NAME = re.compile(r"[^\s()\[\]{}=^*+]*\.[A-Za-z]\w{0,4}")


def file_text(name: str) -> str:
    return read_text(sys.stdin.buffer, "standard input") if name == "-" else read_file(name)


def is_file(argument: str) -> bool:
    return argument == "-" or os.path.exists(argument) or bool(_FILE_NAME.fullmatch(argument))


def question(argument: str, options: Namespace) -> Question:
    """The problem in an argument; options take the place of what a JSON document says."""
    text = file_text(argument) if is_file(argument) else argument[1:] if argument.startswith(" -") else argument
    if not text.strip():
        raise InputError(f"{argument.strip() or 'the problem'} is empty")
    found = Question.from_text(text)
    if init := getattr(options, "init", None):
        found = replace(found, init=", ".join(init))
    if unknown := getattr(options, "unknown", None):
        found = replace(found, unknown=",".join(unknown))
    if (series := getattr(options, "series", None)) is not None:
        found = replace(found, series=series)
    for name in ("of", "denominators", "whole"):
        if (given := getattr(options, name, None)) is not None:
            found = replace(found, **{name: given.strip()})
    if options.command == "fraction" and found.denominators is None:
        raise InputError("a continued fraction needs its denominators after its numerators")
    if options.command in ("asymptotics", "limit", "fraction"):
        return found
    if options.command == "sum":
        return replace(found, limits=tuple(options.limits) or found.limits)
    if options.command == "guess":
        start = found.start if options.start is None else options.start
        return replace(
            found, start=start, bases={"y": options.base.rpartition("=")[2].strip()} if options.base else found.bases
        )
    return (
        replace(found, shift=options.shift, bases=pairs(options.base, "--base"))
        if options.shift or options.base
        else found
    )


def problem_lines(name: str) -> dict[str, str]:
    """One problem on each line that is not blank or a comment, named by a "label:" or by its number."""
    problems = {}
    for number, line in enumerate(file_text(name).split("\n"), 1):
        if failure := spreadsheet_error("#" + line.partition("#")[2]):
            raise InputError(f"{name}, line {number}: {failure}")
        if line.split("#")[0].strip(" \t\ufeff\u200b\xa0") and not line.lstrip().startswith("//"):
            match = re.match(r"\s*(?!parameters?\s*:)([\w.-]+)\s*:(?!=)(.*)", line)
            label = match[1] if match and match[1] not in problems else f"line {number}"
            found = Question.from_text((match[2] if match else line).strip())
            if found != Question(found.text):
                raise InputError(f"{name}, line {number}: in a file of many problems, the text must stand alone")
            problems[label] = found.text
    if not problems:
        raise InputError(f"{name} holds no problem")
    return problems


def pairs(arguments: Iterable[str], option: str) -> dict[str, str]:
    split = [cleaned(argument).partition("=") for argument in arguments]
    if not all(name.strip() and value.strip() for name, _, value in split):
        raise InputError(f"{option} takes NAME=VALUE")
    return {name.strip(): value.strip() for name, _, value in split}


def integer(text: str, option: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"{option} takes integers, not {text!r}") from None


def listed(arguments: Iterable[str] | None) -> list[str]:
    return [item.strip() for argument in arguments or () for item in argument.split(",")]


def family_cases(argument: str, field: DifferenceField | None, seed: int) -> list[Case]:
    name, _, sizes = argument.partition(":")
    if name not in FAMILIES or not sizes:
        raise InputError(f"--family takes NAME:SIZES such as planted:4,8, with one of {', '.join(FAMILIES)}")
    return [FAMILIES[name](integer(size, "--family"), field, seed) for size in listed([sizes])]


def part(name: str | None) -> Any:
    """A built-in name as it is, or the object that module:Name imports; that module may lie in the current folder."""
    if name is None or ":" not in name:
        return name
    module, _, attribute = name.partition(":")
    named_modules.admit({module.partition(".")[0]: os.getcwd()})
    try:
        return getattr(importlib.import_module(module), attribute)
    except (ImportError, AttributeError, ValueError, TypeError) as error:
        raise InputError(f"cannot load {name}: {error}") from None
