"""Studies on this machine, in which Python functions may take part."""

from __future__ import annotations

import html
import os
import time
import weakref
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from . import _keywords, _native, _tables
from ._errors import InputError, Interrupted, refuse_in_run, warn, wrong_type
from ._functions import Function, Functions, labelled
from ._instance import Instance
from ._keywords import File, StrPath
from ._progress import Progress, Watcher, watching

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd


_TEXT_COLUMNS = ("instance", "algorithm", "against", "baseline", "sequence", "version", "commit", "failure", "suite")
#: The keywords that take paths.
_PATHS = ("file", "files", "instances", "reference", "repeat", "fronts", "output")
#: A repetition is on the same instances, and makes runs.
_NOT_WITH_REPEAT = (
    *("file", "preset", "report_only"),
    *("suite", "sizes", "instances", "files", "scenarios", "spread", "goal", "buffers", "draw"),
)


class StudyOptions(TypedDict, total=False):
    """The keys of a study file. `mombo study --help` describes each."""

    title: str | None
    suite: str | None
    sizes: str | Sequence[str | tuple[int, int]] | None
    instances: int | Sequence[Instance | StrPath] | None
    files: Sequence[Instance | StrPath] | None
    spread: float | None
    goal: str | Sequence[str] | None
    buffers: float | str | None
    draw: Literal["job", "sublot"] | None
    scenarios: int | None
    fresh: int | None
    reference: StrPath | None
    sweep: str | Sequence[str] | None
    aim: Literal["searched", "fresh"] | None
    replications: int | None
    alpha: float | None
    seconds: float | None
    evaluations: int | None
    seed: int | None


class Study:
    """What a study came to. Each table is one of the CSV files in its `directory`, read when it is asked for."""

    def __init__(self, directory: Path, standings: str, warnings: list[str]) -> None:
        #: Where the runs, the tables, the figures and `report.html` are.
        self.directory = directory
        #: What a reader should beware of.
        self.warnings = warnings
        self._standings = standings

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run: its time, its evaluations, and each indicator on searched and on fresh scenarios.

        With one criterion it also has the `value`, its `reference`, and `rpd`, the percentage deviation from that.
        """
        return self._sheet("runs")

    @property
    def fronts(self) -> pd.DataFrame:
        """A row for each order of each run's front. Its `sequence` is text that counts jobs from 1."""
        return self._sheet("fronts")

    @property
    def progress(self) -> pd.DataFrame:
        """Each run's hypervolume at rising shares of its budget."""
        return self._sheet("progress")

    @property
    def sizes(self) -> pd.DataFrame:
        """For each size, indicator and algorithm: the mean with its interval, and the test against the baseline."""
        return self._sheet("sizes")

    @property
    def overall(self) -> pd.DataFrame:
        """For each indicator and algorithm over all instances: the mean, the signed-rank test and Friedman's rank."""
        return self._sheet("overall")

    @property
    def pairs(self) -> pd.DataFrame:
        """Every `algorithm` `against` every other, over all instances: the test, the effect and the difference."""
        return self._sheet("pairs")

    @property
    def by_lines(self) -> pd.DataFrame:
        """`sizes` for each number of lines. Only a study of files that differ in that number has it."""
        return self._sheet("by-lines")

    @property
    def instances(self) -> pd.DataFrame:
        """A row for each instance, with the bounds that its indicators are scaled by."""
        return self._sheet("instances")

    def __str__(self) -> str:
        return self._standings.rstrip()

    def __repr__(self) -> str:
        return f"<mombo.Study in {str(self.directory)!r}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def _sheet(self, name: str) -> pd.DataFrame:
        import csv

        with open(self.directory / f"{name}.csv", encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        return _tables.table({key: _column(key, [row[place] for row in rows]) for place, key in enumerate(header)})


def _column(heading: str, cells: list[str]) -> Any:
    """Names stay text, even if they look like numbers."""
    if heading == "exact":
        return [cell == "true" for cell in cells]
    if heading not in _TEXT_COLUMNS:
        for kind in int, lambda cell: float(cell or "nan"):
            with suppress(ValueError):
                return [kind(cell) for cell in cells]
    return cells


def study(
    file: StrPath | None = None,
    *,
    algorithms: str | Sequence[str | Function] | Mapping[str, str | Function] | None = None,
    preset: str | None = None,
    output: StrPath | None = None,
    repeat: StrPath | None = None,
    baseline: str | None = None,
    only: str | Sequence[str] | None = None,
    fronts: StrPath | Sequence[StrPath] | None = None,
    report_only: bool = False,
    threads: int | None = None,
    progress: Watcher = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Compares algorithms over many instances, as `mombo study` does.

    A function takes part as `function(evaluator, seed)`, once for each instance and replication. Its front is the best
    of all whole orders that it prices, or returns. When its budget is spent, the evaluator raises `BudgetSpent`, which
    ends the run; so it may loop for ever. Each run has a process to itself, whose CPU time is the run's. With
    `sweep="mine:rate=0.1,0.5"`, the function `mine` of `algorithms` is also called with each of those as its `rate`.

    Ctrl-C raises `Interrupted`, whose `result` is the study of the runs so far.

    Args:
        file: A study file, which the keywords override.
        algorithms: Ours by name, such as "mombo:pls=0.3", and functions, which go by their `__name__`. As a dict,
            its keys are what the study calls them.
        preset: In the place of a file, one of the paper's experiments.
        output: The study's directory. Runs that are there are not made again, so give a changed function a new name.
            By default it is a temporary one, which lasts as long as the `Study`.
        repeat: The directory of a study to make again from nothing. Its functions must be among `algorithms` again.
        baseline: The algorithm that the others are tested against; the first by default.
        only: Run and report only these algorithms.
        fronts: CSV files of other solvers' fronts.
        report_only: Make no runs.
        threads: The runs at one time; all cores by default. With 1, functions run in this process, as a debugger needs.
        progress: As for `mombo.solve`.
        options: The keys of a study file, such as `suite`, `sizes`, `replications`, and one budget of `alpha`,
            `seconds` or `evaluations`. `instances` is a number for each size, or a list of `Instance`s and paths.
            With one criterion, `reference` is a CSV file of best-known values.
    """
    import multiprocessing
    import tempfile
    from pathlib import Path

    from ._runs import run_here, run_in_processes

    refuse_in_run("study")
    keys, own = definition(file, preset, options)
    listed = algorithms.split(",") if isinstance(algorithms, str) else algorithms
    named = list(labelled(listed if isinstance(listed, Mapping) else _items("algorithms", listed)))
    functions, sweeps = Functions(), [text for key, text in keys if key == "sweep"]
    keys = [(key, text) for key, text in keys if key != "sweep"] + functions.keys(named, sweeps)
    flags = _keywords.texts(
        preset=preset, baseline=baseline, threads=threads, report_only="yes" if report_only else None
    )
    flags |= {} if file is None else {"file": _keywords.existing("file", file)}
    if repeat is not None:
        _check_repeatable({"file": file, "preset": preset, "report_only": report_only or None, **options})
        flags["repeat"] = _keywords.path("repeat", repeat)
    given = {"file": file, "preset": preset, "repeat": repeat, "algorithms": algorithms, **options, "fronts": fronts}
    given |= {"baseline": baseline, "only": only, "threads": threads, "output": output, "report_only": report_only}
    flags["call"] = _call(given)
    keeper = tempfile.TemporaryDirectory(prefix="mombo-study-") if output is None else None
    directory = Path(keeper.name if keeper else _keywords.path("output", output)).absolute()
    names = [_keywords.text("only", name) for name in _items("only", only)]
    outside = [_keywords.existing("fronts", path) for path in _items("fronts", fronts)]
    # A worker of a pool may not start processes.
    is_alone = flags.get("threads") == "1" or multiprocessing.current_process().daemon
    run_functions = partial(run_here if is_alone else run_in_processes, os.fspath(directory), functions)

    began = time.monotonic()
    with watching(progress) as watch, tempfile.TemporaryDirectory(prefix="mombo-instances-") as scratch:
        keys += [("files", _path_of(each, Path(scratch, str(number)))) for number, each in enumerate(own)]

        def tick(made: int, runs: int) -> None:
            watch(Progress("running", made / max(runs, 1), time.monotonic() - began))

        (standings, warnings), is_interrupted = _native.study(
            directory, keys, flags, names, outside, list(functions.by_name), run_functions, tick
        )
    found = Study(directory, standings, warnings)
    if keeper:
        weakref.finalize(found, keeper.cleanup)
    if is_interrupted:
        raise Interrupted(found)
    for warning in warnings:
        warn(warning)
    return found


def _check_repeatable(given: Mapping[str, object]) -> None:
    for name in _NOT_WITH_REPEAT:
        if given.get(name) is not None:
            help = f"leave `{name}` out, or describe the whole study without `repeat`"
            raise InputError(f"`repeat` and `{name}` exclude each other", help)


def _call(given: Mapping[str, object]) -> str:
    """The call, as the study's history records it: with no path of this machine."""

    def shown(name: str, value: object) -> str:
        if isinstance(value, Mapping):
            return "{" + ", ".join(f"{key!r}: {shown(name, each)}" for key, each in value.items()) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(shown(name, each) for each in value) + "]"
        if isinstance(value, Instance):
            return f"<instance {value.name!r}>"
        if name in _PATHS and _keywords.is_path(value):
            return repr(_native.portable(_keywords.path(name, value)))
        return getattr(value, "__name__", "<function>") if callable(value) else repr(value)

    stated = {name: value for name, value in given.items() if value is not None and value is not False}
    return "mombo.study(" + ", ".join(f"{name}={shown(name, value)}" for name, value in stated.items()) + ")"


def definition(
    file: object, preset: object, options: Mapping[str, Any]
) -> tuple[list[tuple[str, str]], list[Instance | StrPath]]:
    """The keys of a study file, with an item of a list at a time; and the user's own instances."""
    _keywords.check_names(options, [*StudyOptions.__annotations__, "algorithms", "output", "preset", "baseline"])
    given = {key: value for key, value in options.items() if value is not None}
    budgets = [f"`{key}`" for key in ("alpha", "seconds", "evaluations") if key in given]
    if len(budgets) > 1 or (file is not None and preset is not None):
        clash = budgets if len(budgets) > 1 else ["`file`", "`preset`"]
        raise InputError(f"{' and '.join(clash)} exclude each other", "give one of them")
    own = _items("files", given.pop("files", None))
    if isinstance(given.get("instances"), list | tuple | Instance):
        own += _items("instances", given.pop("instances"))
        if not own:
            raise InputError("`instances` is empty", "give at least one, or a number for each size of a suite")
    if "reference" in given:
        given["reference"] = _keywords.existing("reference", given["reference"])
    sizes = given.pop("sizes", None)
    sizes = sizes.split(",") if isinstance(sizes, str) else _items("sizes", sizes)
    keys = [("sizes", "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size)) for size in sizes]
    keys += [("sweep", _keywords.text("sweep", sweep)) for sweep in _items("sweep", given.pop("sweep", None))]
    return [*keys, *_keywords.texts(**given).items()], own


def as_file(instance: Instance) -> File:
    """An instance as the file that a study reads, whose stem is its name there."""
    name = "".join(c if c.isalnum() or c in "-_." else "_" for c in instance.name)[:60].lstrip(".")
    return File(f"{name or 'instance'}.json", instance._native.to_json(False))


def _path_of(instance: Instance | StrPath, folder: Path) -> str:
    """A path for the study to read, which then keeps a copy. An `Instance` is written to the new `folder` for that."""
    if not isinstance(instance, Instance):
        return _keywords.existing("instances", instance)
    name, content = as_file(instance)
    folder.mkdir()
    (folder / name).write_bytes(content)
    return os.fspath(folder / name)


def _items(name: str, value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    if value is None or isinstance(value, Instance) or _keywords.is_path(value):
        return [] if value is None else [value]
    raise wrong_type(name, value, "a list")
