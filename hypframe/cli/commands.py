"""What each command does, and how it ends."""

from __future__ import annotations

import json
import os
import sys
import textwrap
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from hypframe.base.errors import DisagreementWarning, HypframeError, InputError
from hypframe.base.limits import limits
from hypframe.base.plotting import require_matplotlib
from hypframe.base.warning import doubts_collected
from hypframe.cli import inputs
from hypframe.cli.options import parse
from hypframe.core.progress import Progress
from hypframe.experiments import documents
from hypframe.experiments.batches import BatchRow, solve_batch
from hypframe.experiments.comparing import compare
from hypframe.experiments.documents import Answer, Question
from hypframe.experiments.explaining import explain
from hypframe.experiments.growth_documents import asymptotics_answer, formal_answer, limit_answer
from hypframe.experiments.isolation import packed, require_time_limit, run_isolated
from hypframe.experiments.runs import alarm_text, failures
from hypframe.experiments.sequence_documents import guess_answer, sum_answer
from hypframe.experiments.series_documents import series_answer
from hypframe.experiments.value_documents import values_answer
from hypframe.fields import ShiftField
from hypframe.solvers.parts import engine_for

_ERROR, _NO_CLOSED_FORM, _DISAGREEMENT, _INTERRUPTED = 1, 3, 4, 130
_TABLES = {".csv": "to_csv", ".json": "to_json", ".tex": "to_latex"}
_WIDEST_NOTE = 300
_PLOTS = (".png", ".svg", ".pdf")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        changes = {name: inputs.integer(v, "--limit") for name, v in inputs.pairs(options.limit, "--limit").items()}
        with limits(**changes):
            status = {"compare": _compare, "batch": _batch}.get(options.command, _single)(options)
        sys.stdout.flush()
        return status
    except HypframeError as error:
        print(f"hypframe: {error}", file=sys.stderr)
        return _ERROR
    except KeyboardInterrupt:
        print("hypframe: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _ERROR


def _single(options: Namespace) -> int:
    """The work runs in a worker, so that the time limit and Ctrl-C hold inside FLINT too."""
    question = inputs.question(options.problem, options)
    require_time_limit(options.timeout)
    if options.command == "solve":
        options.strategy, options.solver = inputs.part(options.strategy), inputs.part(options.solver)
        engine_for(ShiftField(), options.strategy, options.solver)  # refuses unknown names
    if options.command == "asymptotics" and options.plot is not None:
        _check_output(Path(options.plot), [options.problem], _PLOTS)
    status, value = run_isolated(packed(partial(_output, question, options)), options.timeout)
    if status != "ok":
        raise HypframeError(value)
    text, notes, is_negative = value
    print(*notes, sep="\n", end="\n" * bool(notes), file=sys.stderr, flush=True)
    print(text)
    return _NO_CLOSED_FORM if is_negative else 0


def _output(question: Question, options: Namespace) -> tuple[str, list[str], bool]:
    """The answer, and the notes that go beside it."""
    with doubts_collected() as doubts:
        if options.command == "factor":
            with _progress_bar() as progress:
                answer = documents.factorise(question, options.order, options.extension, progress)
        elif options.command == "sum":
            if options.explain and options.latex:
                raise InputError("--explain gives the proof as text; it does not go with --latex")
            answer = sum_answer(question, options.explain, options.cases, options.special)
        elif options.command == "guess":
            answer = guess_answer(question, options.spare, options.max_order, not options.recurrence)
        elif options.command == "special-values":
            if options.full and options.latex:
                raise InputError("--full gives text; it does not go with --latex")
            answer = values_answer(question, options.parameter, options.degree, options.full, options.json)
        elif options.command == "asymptotics":
            answer = asymptotics_answer(question, options.order, options.digits, options.plot)
        elif options.command in ("limit", "fraction"):
            answer = limit_answer(question, options.digits)
        elif options.command == "formal":
            answer = formal_answer(question, options.order)
        else:
            answer = _solve(question, options)
    notes = [f"hypframe: warning: {doubt}" for doubt in doubts]
    if options.json:
        return (
            json.dumps(answer.document(question) | ({"warnings": doubts} if doubts else {}), indent=2),
            notes,
            answer.is_negative,
        )
    lines = (
        (textwrap.shorten(line, _WIDEST_NOTE, placeholder=" ...") for line in str(answer.reading).split("\n"))
        if answer.reading
        else ()
    )
    notes[:0] = [f"{'read as:' if not k else '':9}{line}" for k, line in enumerate(lines)]
    return (" \\\\\n".join(answer.latex) if options.latex else "\n".join(answer.lines)), notes, answer.is_negative


def _solve(question: Question, options: Namespace) -> Answer:
    if question.series is not None:
        if options.hypergeometric or options.explain or options.cases or options.special:
            raise InputError("--series goes with none of --hypergeometric, --explain, --cases and --special")
        return series_answer(question, options.exponential)
    problem, parts = question.problem(), {"extension": options.extension, "solver": options.solver}
    if options.explain and (question.init is not None or options.latex):
        raise InputError(
            "--explain tells the search for hypergeometric solutions; it goes with neither --init nor --latex"
        )
    if options.cases and (options.hypergeometric or options.explain):
        raise InputError("--cases is about closed forms; for the values with more solutions, use special-values")
    if options.special and (options.hypergeometric or options.explain):
        raise InputError("--special is about closed forms; it goes with neither --hypergeometric nor --explain")
    only, answer = options.hypergeometric or options.explain, Answer()
    if options.json or not options.explain:  # in text, the story replaces the answer
        answer = documents.solve(
            problem,
            question.init,
            unknown=question.unknown,
            only_hypergeometric=only,
            exponential=options.exponential,
            cases=options.cases,
            special=options.special,
            strategy=options.strategy,
            **parts,
        )
    if options.explain:
        story = str(explain(problem, "III" if options.strategy == "auto" else options.strategy, **parts))
        answer.lines, answer.data["explanation"] = [story], story
    return answer


@contextmanager
def _progress_bar() -> Iterator[Callable[[Progress], None]]:
    from tqdm import tqdm

    with tqdm(bar_format="{desc} [{elapsed}]", disable=None, leave=False, delay=0.3, miniters=0) as bar:

        def show(progress: Progress) -> None:
            order, factor_order, dimension, candidates = progress
            text = f"order {order}: factors of order {factor_order}, dimension {dimension}, candidate {candidates}"
            text = text if factor_order else f"order {order}: factors of any order, {candidates} terms of a series"
            bar.set_description_str(text, refresh=False)
            bar.update(0)

        yield show


def _compare(options: Namespace) -> int:
    field = Question("", None, options.shift, inputs.pairs(options.base, "--base")).difference_field()
    problems = {argument.strip(): inputs.question(argument, options).problem() for argument in options.problems}
    for name in options.lines:
        prefix = f"{name}: " * (len(options.lines) > 1)
        problems |= {prefix + label: text for label, text in inputs.problem_lines(name).items()}
    for family in options.family:
        problems |= {case.name: case for case in inputs.family_cases(family, field, options.seed)}
    if not problems:
        raise InputError("name a problem, --lines or --family")
    for target in options.output:
        _check_output(Path(target), [*options.problems, *options.lines, *filter(None, [options.journal])])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DisagreementWarning)
        comparison = compare(
            problems,
            {name: inputs.part(name) for name in inputs.listed(options.strategy or ["I,II,III"])},
            depths=[inputs.integer(depth, "--depth") for depth in inputs.listed(options.depth)],
            solvers={name: inputs.part(name) for name in inputs.listed(options.solver or ["modular"])},
            extension=options.extension,
            repeats=options.repeats,
            timeout=options.timeout,
            workers=options.workers,
            journal=options.journal,
        )
    print(getattr(comparison, f"to_{options.format}")().rstrip("\n") if options.format else comparison)
    for path in map(Path, options.output):
        try:
            if path.suffix in _PLOTS:
                comparison.plot(path)
            else:
                path.write_text(getattr(comparison, _TABLES[path.suffix])().rstrip("\n") + "\n", encoding="utf-8")
        except OSError as error:
            raise HypframeError(f"cannot write {path}: {error.strerror}") from None
    if not comparison.agree:
        print(f"hypframe: {alarm_text(comparison)}", file=sys.stderr)
        return _DISAGREEMENT
    return _ERROR if failures(comparison) else 0


def _check_output(path: Path, sources: Sequence[str], suffixes: Sequence[str] = (*_TABLES, *_PLOTS)) -> None:
    """Before the work starts, so that none of it is lost."""
    if path.suffix not in suffixes:
        raise InputError(f"the name {path} must end in one of {', '.join(suffixes)}")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: it is a folder, or its folder does not exist")
    for source in filter(inputs.is_file, sources):
        if path.resolve() == Path(source).resolve() or (
            path.exists() and os.path.exists(source) and path.samefile(source)
        ):
            raise InputError(f"{path} is an input of this command, and would be overwritten")
    if path.suffix in _PLOTS:
        require_matplotlib()


def _batch(options: Namespace) -> int:
    problems = inputs.problem_lines(options.file)
    rows = solve_batch(
        problems, extension=options.extension, timeout=options.timeout, workers=options.workers, journal=options.journal
    )
    for row in rows:
        if options.json:
            print(json.dumps({**documents.FORMAT, "problem": {"text": problems[row["name"]]}, **row}))
        else:
            print(f"{row['name']}: {_summary(row['answer']) if row['status'] == 'ok' else _failure(row)}")
        for doubt in row["answer"].get("warnings", ()) if row["status"] == "ok" else ():
            print(f"hypframe: warning: {row['name']}: {doubt}", file=sys.stderr)
    return 0 if all(row["status"] == "ok" for row in rows) else _ERROR


def _failure(row: BatchRow) -> str:
    return f"{row['status']}: {row['message'].splitlines()[0]}"


def _summary(answer: dict[str, Any]) -> str:
    if closed := answer.get("closed_form"):
        forms = ", ".join(f"{term} = {form}" for term, form in (closed["exceptions"] | closed["forms"]).items())
        holds = f"for {closed['holds_for']}" if "holds_for" in closed else f"from the index {closed['start']} on"
        return f"{forms} {holds}"
    found = [str(solution["closed_form"]) for solution in answer.get("solutions", ())]
    parts = [f"hypergeometric solutions: {', '.join(found) or 'none'}"] * ("solutions" in answer)
    return "; ".join(parts + ["no closed form"] * ("closed_form" in answer))
