"""Python's values as the texts and files that the command's flags take. The library parses and checks them."""

from __future__ import annotations

import datetime
import json
import numbers
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np

from . import _frames, _native
from ._errors import InputError, wrong_type

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl
    from numpy.typing import NDArray

StrPath: TypeAlias = "str | os.PathLike[str]"
Sheet: TypeAlias = "StrPath | pd.DataFrame | pl.DataFrame"
#: Jobs by name, or by index from 0.
Jobs: TypeAlias = "str | Sequence[str] | Sequence[int] | NDArray[Any]"
Deadline: TypeAlias = "str | float | datetime.timedelta | datetime.date | datetime.time"


class ShapeOptions(TypedDict, total=False):
    """The keywords that apply to any instance. `mombo solve --help` describes each."""

    goal: str | Sequence[str] | None
    draw: Literal["job", "sublot"] | None
    spread: float | str | None
    spread_draw: Literal["job", "sublot"] | None
    order_variation: float | str | None
    history: Sheet | None
    scenarios: int | None
    scenario_seed: int | None
    holdout: int | None
    first: Jobs | None
    start: str | datetime.date | datetime.time | None
    time_zone: str | datetime.tzinfo | None
    unit: str | None


class ReadOptions(ShapeOptions, total=False):
    """Those, and the keywords that say how to read a table."""

    columns: Mapping[str, str] | None
    bad_day: float | str | None
    buffers: float | str | None
    crew: int | None
    batch_size: float | str | Mapping[str, float] | None
    changes: Sequence[Mapping[str, Any]] | None
    products: Sheet | None
    line: Sheet | None
    changeovers: Sheet | None
    shifts: Sheet | None
    stops: Sheet | None
    breakdowns: Sheet | None
    sheet: str | int | None
    pick: str | int | None
    hidden_rows: Literal["read", "skip"] | None
    rows: Literal["jobs", "machines"] | None
    range: str | None
    machines: str | Sequence[str] | None
    ignore: str | Sequence[str] | None
    job_column: str | None
    sublots_column: str | None
    decimal: Literal["point", "comma"] | None
    clock: Literal["h:mm", "m:ss"] | None
    dates: Literal["dmy", "mdy"] | None
    separator: str | None
    encoding: str | None


#: The keywords that take a table, each with the sheet that it stands for.
SHEETS = {"history": "Log"} | {
    name: name.title() for name in ("products", "line", "changeovers", "shifts", "stops", "breakdowns")
}


class File(NamedTuple):
    """A file in memory."""

    name: str
    content: bytes


def check_names(given: Iterable[str], known: Collection[str]) -> None:
    """Refuses an unknown keyword, with the nearest known one."""
    for name in given:
        if name not in known:
            import difflib

            nearest = difflib.get_close_matches(name, known, 1)
            advice = f"did you mean `{nearest[0]}`?" if nearest else f"the keywords are {', '.join(sorted(known))}"
            raise TypeError(f"there is no keyword `{name}`; {advice}")


def flag(name: str) -> str:
    """What the command calls a keyword. It takes the answers about columns one at a time."""
    return "column" if name == "columns" else name.replace("_", "-")


def texts(**values: object) -> dict[str, str]:
    """Each value that is given, as the text of the flag of its name."""
    return {flag(name): text(name, value) for name, value in values.items() if value is not None}


def text(name: str, value: object) -> str:
    """A value as it would be typed after the flag `name`."""
    value = _frames.plain(value)
    match value:
        case str():
            return value
        case bool() | np.bool_():
            pass
        case numbers.Integral():
            return str(value)
        case numbers.Real():
            is_unlimited = name == "buffers" and value == np.inf
            return "unlimited" if is_unlimited else np.format_float_positional(float(value), trim="-")
        case datetime.timedelta():
            return text(name, value.total_seconds()) + ("s" if name == "deadline" else "")
        case datetime.datetime():
            return value.isoformat(" ", "seconds")
        case datetime.tzinfo() if name == "time_zone":
            return str(value)
        case Mapping() if name == "columns":
            return "\n".join(f"{text('columns[]', key)}={text('columns[]', meaning)}" for key, meaning in value.items())
        case Mapping() if name == "batch_size":
            return quoted(f"{key}={text('batch_size[]', size)}" for key, size in value.items())
        case Iterable() if name == "changes":
            return json.dumps(list(value), default=_in_change)
        case datetime.date() | datetime.time():
            return value.isoformat().partition(".")[0]
        case Iterable() if name == "goal":
            return ",".join(text(name, item) for item in value)
        case Iterable() if name in ("machines", "ignore"):
            return quoted(text(name, item) for item in value)
    raise wrong_type(name, value, "text or a number")


def _in_change(value: object) -> float | str:
    """What JSON has no form for: numpy's numbers, and dates."""
    return float(value) if isinstance(value, numbers.Real) else text("changes[]", value)


def quoted(names: Iterable[str]) -> str:
    """Names as one list, in which each may hold commas."""
    return ",".join('"' + name.replace('"', '""') + '"' for name in names)


def job_list(name: str, jobs: object, job_names: Sequence[str]) -> str | None:
    """Jobs that are given by name or by index, as a list of names."""
    if jobs is None or isinstance(jobs, str):
        return jobs
    if not isinstance(jobs, Iterable) or isinstance(jobs, Mapping | set | bytes):
        raise wrong_type(name, jobs, "a list of the jobs' names, or of their indices")

    def name_of(job: object) -> str:
        if isinstance(job, str):
            return job
        if isinstance(job, bool) or not isinstance(job, numbers.Integral):
            raise wrong_type(f"{name}[]", job, "a job's name, or its index")
        if not 0 <= int(job) < len(job_names):
            raise InputError(f"`{name}`: there is no job {job}", f"count jobs from 0 to {len(job_names) - 1}")
        return job_names[int(job)]

    return quoted(map(name_of, jobs))


def job(name: str, value: object, job_names: Sequence[str]) -> str | None:
    """One job that is given by name or by index, as its name."""
    if value is None or isinstance(value, str):
        return value
    if not isinstance(value, numbers.Integral):
        raise wrong_type(name, value, "a job's name, or its index")
    return job_list(name, [value], job_names)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def path(name: str, value: Any) -> str:
    """A path as text, with `~` spelled out."""
    if not is_path(value):
        raise wrong_type(name, value, "a path")
    return os.path.expanduser(os.fsdecode(value))


def existing(name: str, value: object) -> str:
    """The path of a file that is there."""
    found = path(name, value)
    try:
        os.stat(found)
    except FileNotFoundError as error:
        raise FileNotFoundError(error.errno, f"`{name}`: there is no such file; check the path", found) from None
    return found


def file(name: str, value: Any) -> File:
    """A path, an open file or a DataFrame, as a file in memory."""
    if is_path(value):
        found = existing(name, value)
        return File(found.encode(errors="replace").decode(), _native.load(found))
    if _frames.is_frame(value):
        label, sheet = ("DataFrame", "Orders") if name == "source" else (f"`{name}`", SHEETS.get(name, "Orders"))
        return File(label, _frames.workbook(value, sheet))
    if hasattr(value, "read"):
        content = value.read()
        return File(str(getattr(value, "name", name)), content.encode() if isinstance(content, str) else content)
    raise wrong_type(name, value, "a path, an open file, or a DataFrame of pandas or polars")
