"""Instances, from files, DataFrames, arrays and suites."""

from __future__ import annotations

import datetime
import html
import json
import os
from collections.abc import Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np

from . import _arrays, _keywords, _native
from ._errors import InputError, InputWarning, warn, wrong_type
from ._keywords import File, ReadOptions, ShapeOptions, Sheet, StrPath

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Source: TypeAlias = "Instance | Sheet | IO[bytes] | IO[str] | Mapping[str, Any]"
Options: TypeAlias = "dict[str, str | File]"

#: A larger file can only be JSON, which is read as a stream and not kept.
_LARGEST_KEPT = 256 << 20


class Instance:
    """A line, its jobs and their times. It never changes, and can be pickled.

    Make one with `mombo.read`, `Instance.from_arrays` or `mombo.generate`.
    """

    # It keeps what it was read from, since a keyword that is given later can change how that is read.
    _source: File | _native.Instance
    _options: Options
    _paths: tuple[str, ...]
    _facts: dict[str, Any]
    _native: _native.Instance

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise TypeError("make an instance with `mombo.read`, `mombo.Instance.from_arrays` or `mombo.generate`")

    @classmethod
    def from_arrays(
        cls,
        times: ArrayLike | Sequence[Sequence[Any]],
        sublots: ArrayLike | None = None,
        *,
        name: str = "arrays",
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        due: ArrayLike | Sequence[float | None] | None = None,
        release: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        families: ArrayLike | None = None,
        family_names: Sequence[str] | None = None,
        changeovers: ArrayLike | Sequence[Any] | None = None,
        set_for: int | str | Sequence[int | str | None] | None = None,
        capacity: ArrayLike | None = None,
        buffers: ArrayLike | Sequence[float | str | None] | None = None,
        stops: ArrayLike | Sequence[Any] | None = None,
        repeating: Mapping[str, Any] | Sequence[Mapping[str, Any] | None] | None = None,
        breakdowns: Mapping[str, Any] | Sequence[Mapping[str, Any] | None] | None = None,
        bad_day: float | None = None,
        stages: ArrayLike | None = None,
        eligible: ArrayLike | None = None,
        feeds: Sequence[Sequence[int] | None] | None = None,
        count: ArrayLike | None = None,
        runs_on: ArrayLike | None = None,
        crew: int | None = None,
        needs_crew: ArrayLike | None = None,
        after: Sequence[Sequence[int] | None] | None = None,
        pinned: Sequence[Sequence[int] | None] | None = None,
        **options: Unpack[ShapeOptions],
    ) -> Instance:
        """An instance from arrays. Jobs, machines, stages and families count from 0.

        An argument that is by job or by machine may also be one value for all.

        Args:
            times: Of one sublot. `times[scenario, job, machine]` lists scenarios, and so does
                `times[scenario, job, machine, sublot]`. `times[job, machine]` holds fixed times, or laws such as
                `{"normal": {"mean": 12, "sd": 2}}` to draw scenarios from.
            sublots: By job; 1 if it is left out.
            name: What results call the instance.
            job_names: By default "1", "2" and so on.
            machine_names: By default "M1", "M2" and so on.
            due: By job, with None or NaN for a job that has no due date. It counts under a goal such as "on-time".
            release: By job, the earliest start.
            weights: By job, what its lateness counts for.
            setups: `setups[job, machine]`, which are needed whatever came before.
            families: By job, an index into `changeovers` or one of `family_names`.
            family_names: In the order of the rows of `changeovers`. A DataFrame of changeovers has its own.
            changeovers: `changeovers[from, to]`, of times or laws; or by machine such a matrix or None.
            set_for: By machine, the family that it is set up for at the start.
            capacity: By machine, the sublots that it works on at once.
            buffers: By machine, the places behind it; `numpy.inf` is unlimited.
            stops: `[(from, to), ...]` for the whole line, or such a list by machine.
            repeating: By machine, stops that repeat: `{"every": 1440, "stops": [(960, 1440)]}`.
            breakdowns: By machine, `{"mtbf": 600, "repair": law}` or None.
            bad_day: The deviation of a factor on all times of a scenario, such as 0.1.
            stages: By machine, its stage, rising. A job takes one machine of each stage in which it may use any.
            eligible: `eligible[job, machine]`, whether the job may use the machine. If not, its time is never read.
            feeds: By machine, the machines that a job may go to next; None for all.
            count: By machine, how many like machines share its list, as a pool.
            runs_on: By machine, whether work that has begun runs through a stop, as in an oven.
            crew: How many changeovers can be made at once.
            needs_crew: By machine, whether its changeovers need one of that crew; with a crew, all do by default.
            after: By job, the jobs that must be complete before it starts.
            pinned: By machine, the jobs that its list must begin with.
            options: As for `mombo.read`: `goal`, `spread`, `scenarios`, `holdout`, `first`, `unit` and so on.
        """
        rules = {
            "job_names": job_names,
            "machine_names": machine_names,
            "due": due,
            "release": release,
            "weights": weights,
            "setups": setups,
            "families": families,
            "family_names": family_names,
            "changeovers": changeovers,
            "set_for": set_for,
            "capacity": capacity,
            "buffers": buffers,
            "stops": stops,
            "repeating": repeating,
            "breakdowns": breakdowns,
            "bad_day": bad_day,
            "stages": stages,
            "eligible": eligible,
            "feeds": feeds,
            "count": count,
            "runs_on": runs_on,
            "crew": crew,
            "needs_crew": needs_crew,
            "after": after,
            "pinned": pinned,
        }
        _keywords.check_names(options, [*ShapeOptions.__annotations__, *rules, "sublots", "name"])
        given = {key: value for key, value in rules.items() if value is not None}
        return _shaped(_arrays.instance(times, sublots, _keywords.text("name", name), given), {}, (), options)

    def replace(self, **options: Unpack[ReadOptions]) -> Instance:
        """The instance that `mombo.read` would have given with these keywords too. None takes one back."""
        return _shaped(self._source, self._options, self._paths, options, self._native.remarks())

    @property
    def name(self) -> str:
        """What results call it."""
        return str(self._facts["name"])

    @property
    def job_names(self) -> list[str]:
        """Each job's name, by its index."""
        return list(self._facts["job_names"])

    @property
    def machine_names(self) -> list[str]:
        """Each machine's name, in line order."""
        return list(self._facts["machine_names"])

    @property
    def n_jobs(self) -> int:
        """The number of jobs."""
        return len(self._facts["sublots"])

    @property
    def n_machines(self) -> int:
        """The number of machines."""
        return len(self.machine_names)

    @property
    def n_scenarios(self) -> int:
        """The scenarios of an `Evaluator`. A solve picks its own number, unless they are listed or stated."""
        return int(self._facts["scenarios"])

    @property
    def sublots(self) -> NDArray[np.int64]:
        """Each job's number of sublots."""
        return np.array(self._facts["sublots"], dtype=np.int64)

    @property
    def times(self) -> NDArray[np.float64]:
        """`times[scenario, job, machine]` of the searched scenarios. Where a job's sublots differ, it is their mean."""
        return np.frombuffer(self._native.times()).reshape(-1, self.n_jobs, self.n_machines)

    @property
    def due(self) -> NDArray[np.float64]:
        """Each job's due date, counted from the start; infinity if it has none."""
        return np.array([np.inf if due is None else due for due in self._facts["due"]])

    @property
    def families(self) -> NDArray[np.int64] | None:
        """Each job's family, counted from 0; None if the line has no families."""
        return np.array(self._facts["families"], dtype=np.int64) if self._facts["families"] else None

    @property
    def has_lists(self) -> bool:
        """Whether its plans have a list for each machine. If not, it is a single line, with one order for all."""
        return bool(self._facts["has_lists"])

    @property
    def stages(self) -> NDArray[np.int64]:
        """Each machine's stage, counted from 0."""
        return np.array(self._facts["stages"], dtype=np.int64)

    @property
    def eligible(self) -> NDArray[np.bool_]:
        """`eligible[job, machine]`: whether the job may use the machine. Where it may not, `times` has 0."""
        return np.frombuffer(self._native.eligible(), dtype=np.bool_).reshape(self.n_jobs, self.n_machines)

    @property
    def after(self) -> list[list[int]]:
        """For each job, the indices of those that must be complete before it starts."""
        return [list(jobs) for jobs in self._facts["after"]] or [[] for _ in range(self.n_jobs)]

    @property
    def first(self) -> list[int]:
        """The indices of the jobs that every order must begin with."""
        return list(self._facts["first"])

    @property
    def goal(self) -> tuple[str, ...]:
        """The one or two criteria that are minimised, such as "mean:tardiness"."""
        return tuple(self._facts["goal"])

    @property
    def unit(self) -> str | None:
        """The unit of all times, if it is known."""
        return self._facts.get("unit")

    @property
    def orders(self) -> list[dict[str, Any]]:
        """A table's orders, finished ones too, each with its `name`, `product`, `due`, `quantity`, `unit`, `status`."""
        return [dict(order) for order in self._facts["entries"]["orders"]]

    @property
    def products(self) -> list[dict[str, Any]]:
        """What a new order may be for, each with its `name` and the `unit` of its quantity."""
        return [dict(product) for product in self._facts["entries"]["products"]]

    @property
    def batch_sizes(self) -> dict[str, float]:
        """By a job's name, the size that it has taken where its batch size is a range."""
        return dict(self._facts["batch_sizes"])

    def write_workbook(self, path: StrPath) -> None:
        """Writes its table as XLSX, with the `changes` that it was read with. Formulas and formats are not kept."""
        target = _keywords.path("path", path)
        if os.path.exists(target) and any(os.path.exists(own) and os.path.samefile(own, target) for own in self._paths):
            raise InputError("`path` would overwrite an input", "choose another name")
        file, options = unread(self, {})
        content = _native.changed_workbook(*file, options)
        with open(target, "wb") as out:
            out.write(content)

    def describe(self) -> str:
        """How the input was understood, as `mombo check` says it."""
        return self._native.describe()

    def to_json(self, *, listed: bool = False) -> str:
        """The instance as JSON, for the command or `mombo.read`. With `listed`, drawn scenarios are written out too."""
        return self._native.to_json(bool(listed)).decode()

    def __str__(self) -> str:
        return self.describe()

    def __repr__(self) -> str:
        size = f"{self.n_jobs} jobs, {self.n_machines} machines"
        return f"<mombo.Instance {self.name!r}: {size}, goal {','.join(self.goal)}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.describe())}</pre>"

    def __reduce__(self) -> tuple[Any, ...]:
        is_file = isinstance(self._source, File)
        source = self._source if isinstance(self._source, File) else File(self.name, self._source.to_json(False))
        return _unpickled, (source, is_file, self._options, self._paths)


def read(source: Source, **options: Unpack[ReadOptions]) -> Instance:
    """Reads an instance.

    Print it to see how it was understood. What may have been misread gives an `InputWarning`.

    Args:
        source: The path of a workbook, a table, JSON or a flow shop file of the literature; an open file; a
            DataFrame of pandas or polars that is laid out as a sheet would be; or a dict with the keys of the JSON.
        options: The flags of `mombo check`, such as `start="2027-03-01 06:00"`, `spread=0.2` or `goal="on-time"`.
            `products`, `line`, `changeovers`, `shifts`, `stops`, `breakdowns` and `history` each take a path or a
            DataFrame. `first` takes names, or indices from 0. `columns` says what columns and sheets are, as in
            `{"Panels": "sublots", "Shifts!Enabled": "ignore"}`. `changes` are made to a table before it is read, as in
            `[{"kind": "status", "order": "B-201", "status": "done"}]`.

    Raises:
        InputError: With the place, the cause and the fix. Its `questions` hold all that is in doubt.
        FileNotFoundError: If a path leads nowhere.
    """
    if isinstance(source, Instance):
        return source.replace(**options) if options else source
    return _read(source, {}, options)


def _read(source: Any, earlier: Options, options: Mapping[str, Any]) -> Instance:
    if isinstance(source, np.ndarray | list | tuple):
        raise wrong_type("source", source, "a path or a DataFrame, or arrays to `mombo.Instance.from_arrays`")
    if isinstance(source, Mapping):
        if any(hasattr(value, "columns") for value in source.values()):
            help = "give the orders first, and each other sheet by its keyword, such as `products`"
            raise InputError("`source` holds several DataFrames", help)
        return _shaped(File("dict", _arrays.to_json(source, "source")), earlier, (), options)
    if not _keywords.is_path(source):
        return _shaped(_keywords.file("source", source), earlier, (), options)
    path = _keywords.existing("source", source)
    held = _native.Instance.stream(path) if os.path.getsize(path) > _LARGEST_KEPT else _keywords.file("source", path)
    return _shaped(held, earlier, (os.path.abspath(path),), options)


def generate(suite: str, jobs: int, machines: int, *, scenarios: int = 300, seed: int = 1) -> Instance:
    """An instance of a study's suite: "paper", "nominal", "plant", "changeover", "due", "factory", "lines" or "stages".

    It is the one that `mombo generate --recipe-only --scenarios 300` writes, and that a study calls
    SUITE-JOBSxMACHINES-SEED.
    """
    numbers = _keywords.texts(jobs=jobs, machines=machines, scenarios=scenarios, seed=seed)
    return of_native(_native.Instance.generate(_keywords.text("suite", suite), numbers))


def of_native(native: _native.Instance, paths: tuple[str, ...] = ()) -> Instance:
    """An instance that the library has made."""
    return _built(native, {}, paths, native)


def read_as_solved(source: Source, result: bytes) -> Instance:
    """The instance of a stored result, by that result's clock and not this computer's."""
    if not isinstance(source, Instance):
        return _read(source, {"solved": File("result", result)}, {})
    zone = _native.Plan.zone_of(result) or ""
    if source.batch_sizes and isinstance(source._source, File):
        return _built(source._source, {**source._options, "solved": File("result", result)}, source._paths)
    if source._options.get("local-zone", "") == zone:
        return source
    return _built(source._source, {**source._options, "local-zone": zone}, source._paths)


def with_sizes_of(line: Instance, searched: _native.Instance) -> Instance:
    """`line` with the batch sizes that a search has chosen, as keywords that give them again."""
    if searched is line._native:
        return line
    sizes = _keywords.texts(batch_size=json.loads(searched.facts())["batch_sizes"])
    return _built(line._source, {**line._options, **sizes}, line._paths, searched)


def unread(source: Source, given: Mapping[str, Any]) -> tuple[File, Options]:
    """A table and its options. It need not be one that can be planned, since all its orders may be finished."""
    held, earlier = (source._source, source._options) if isinstance(source, Instance) else (None, {})
    file = _keywords.file("source", source) if held is None else held
    if not isinstance(file, File):
        raise InputError("this instance came from no table", "give a workbook, a CSV file or a DataFrame")
    return file, _options(earlier, (), given)[0]


def _built(source: File | _native.Instance, options: Options, paths: tuple[str, ...], native: Any = None) -> Instance:
    instance = object.__new__(Instance)
    instance._source, instance._options, instance._paths = source, options, paths
    if native is None:
        native = _native.Instance.read(*source, options) if isinstance(source, File) else source.reshaped(options)
    instance._native, instance._facts = native, json.loads(native.facts())
    return instance


def _unpickled(source: File, is_file: bool, options: Options, paths: tuple[str, ...]) -> Instance:
    return _built(source if is_file else _native.Instance.read(*source, {}), options, paths)


def _shaped(
    source: File | _native.Instance,
    earlier: Options,
    paths: tuple[str, ...],
    given: Mapping[str, Any],
    known_remarks: Sequence[str] = (),
) -> Instance:
    options, paths = _options(earlier, paths, given)
    first = given.get("first")
    names = [] if first is None or isinstance(first, str) else _built(source, options, paths).job_names
    if first := _keywords.job_list("first", first, names):
        options["first"] = first
    instance = _built(source, options, paths)
    for remark in instance._native.remarks():
        if remark not in known_remarks:
            warn(f"{instance.name}: {remark}", InputWarning)
    return instance


def _options(earlier: Options, paths: tuple[str, ...], given: Mapping[str, Any]) -> tuple[Options, tuple[str, ...]]:
    """The `earlier` options with those that are `given`, but for `first`; and `paths` with the files that they name."""
    _keywords.check_names(given, ReadOptions.__annotations__)
    replaced = {_keywords.flag(name) for name in given}
    options = {flag: value for flag, value in earlier.items() if flag not in replaced}
    if "now" not in options or "start" in given:
        options["now"] = _keywords.text("now", datetime.datetime.now())
        options["local-zone"] = _native.computer_zone()
    for name, value in given.items():
        if value is not None and name in _keywords.SHEETS:
            options[name] = _keywords.file(name, value)
            paths += (os.path.abspath(_keywords.path(name, value)),) if _keywords.is_path(value) else ()
        elif name != "first":
            options |= _keywords.texts(**{name: value})
    return options, paths
