"""Arrays as an instance's JSON, which counts from 1. The library checks the values."""

from __future__ import annotations

import json
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._errors import InputError, wrong_type


def instance(times: Any, sublots: Any, name: str, given: dict[str, Any]) -> _native.Instance:
    """The instance of `Instance.from_arrays`. `given` holds the other arguments that are not None."""
    array = _array("times", times)
    if array.ndim not in (2, 3, 4):
        help = "give times[job, machine], times[scenario, job, machine] or times[scenario, job, machine, sublot]"
        raise InputError(f"`times` has the shape {array.shape}", help)
    jobs, machines = array.shape[:2] if array.ndim == 2 else array.shape[1:3]
    _native.Instance.check_size(jobs, machines, 1 if array.ndim == 2 else len(array))
    if array.dtype == object and array.ndim > 2:
        raise InputError("`times` lists scenarios, but holds more than numbers", "give laws as times[job, machine]")
    counts = _each("sublots", 1 if sublots is None else sublots, (jobs,))
    document = {"format": 2, "name": name, "sublots": counts, **_jobs(given, jobs, machines), **_line(given, machines)}
    chance = {key: given[key] for key in ("bad_day",) if key in given}
    if "breakdowns" in given:
        chance["breakdowns"] = _by_machine("breakdowns", given["breakdowns"], machines, Mapping)
    if array.ndim == 2:
        document["recipe"] = {"times": array.tolist(), **chance}
    elif chance:
        raise InputError(f"`{next(iter(chance))}` is drawn, but `times` lists scenarios", "give times[job, machine]")
    elif array.ndim == 4:
        _parsed({"sublots": counts, "scenarios": [np.zeros((jobs, machines)).tolist()]})
        document["scenarios"] = [[job[:, : int(n)].tolist() for job, n in zip(s, counts, strict=True)] for s in array]
    else:
        # The times go to the library as they lie, and not as text.
        document["scenarios"] = [np.zeros((jobs, machines)).tolist()]
        return _parsed(document).with_times(np.require(array, np.float64, ["C", "A"]))
    return _parsed(document)


def _jobs(given: dict[str, Any], jobs: int, machines: int) -> dict[str, Any]:
    keys: dict[str, Any] = {key: _each(key, given[key], (jobs,)) for key in ("release", "weights") if key in given}
    for key, count in ("job_names", jobs), ("machine_names", machines), ("family_names", None):
        if key in given:
            keys[key] = [str(name) for name in _listed(key, given[key], count)]
    if "due" in given:
        dates = _listed("due", given["due"], jobs) if np.ndim(given["due"]) else [given["due"]] * jobs
        due = _array("due", [np.inf if date is None else date for date in dates])
        keys["due"] = [None if date != date or date == np.inf else date for date in due.tolist()]
    if "setups" in given:
        keys["setups"] = _each("setups", given["setups"], (jobs, machines))
    if "families" in given:
        keys["families"] = [_family("families", each, given) for each in _listed("families", given["families"], jobs)]
    return keys


def _line(given: dict[str, Any], machines: int) -> dict[str, Any]:
    columns: dict[str, list[Any]] = {}
    if "capacity" in given:
        columns["capacity"] = _each("capacity", given["capacity"], (machines,))
    if "buffers" in given:
        places = _by_machine("buffers", given["buffers"], machines, str | numbers.Real, may_lack_last=True)
        columns["buffer"] = ["unlimited" if count == np.inf else count for count in places]
    if "changeovers" in given:
        matrices = given["changeovers"]
        is_one = not isinstance(matrices, list | tuple) or all(each is not None for each in matrices)
        if is_one and _array("changeovers", matrices).ndim == 2:
            matrices = [matrices] * machines
        matrices = _listed("changeovers", matrices, machines)
        columns["changeovers"] = [None if each is None else _array("changeovers", each).tolist() for each in matrices]
    if "set_for" in given:
        families = _by_machine("set_for", given["set_for"], machines, str | numbers.Real)
        columns["set_for"] = [None if family is None else _family("set_for", family, given) for family in families]
    if "stops" in given:
        stops = _listed("stops", given["stops"], None)
        is_one = all(np.ndim(stop) == 1 and len(stop) == 2 for stop in stops)
        columns["stops"] = [stops] * machines if is_one else _listed("stops", stops, machines)
    if "repeating" in given:
        columns["repeating"] = _by_machine("repeating", given["repeating"], machines, Mapping)
    line = [{key: cells[m] for key, cells in columns.items() if cells[m] is not None} for m in range(machines)]
    return {"line": line} if columns else {}


def _family(name: str, family: Any, given: dict[str, Any]) -> Any:
    if isinstance(family, int | float | np.number) and not isinstance(family, bool) and family >= 0:
        return (family.item() if isinstance(family, np.number) else family) + 1
    names = _listed("family_names", given.get("family_names", []), None)
    if not isinstance(family, str) or family not in names:
        help = "count families from 0, or name them in `family_names`, in the order of the rows of `changeovers`"
        raise InputError(f"`{name}`: there is no family {family!r}", help)
    return names.index(family) + 1


def _array(name: str, value: Any) -> np.ndarray[Any, Any]:
    """Numbers, or laws."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"`{name}` has rows of different lengths", "give a rectangular array") from None
    if np.ma.is_masked(value):
        raise InputError(f"`{name}` has masked entries", "fill them in")
    if array.dtype == object and all(isinstance(each, numbers.Real) for each in array.flat):
        array = np.array([float(each) if abs(each) < 1e308 else np.inf for each in array.flat]).reshape(array.shape)
    if array.dtype.kind not in "iufO" or (array.dtype == object and not array.ndim):
        raise TypeError(f"`{name}` cannot hold values of type {array.dtype}; give numbers, with times in one unit")
    return array


def _each(name: str, value: Any, shape: tuple[int, ...]) -> Any:
    array = _array(name, value)
    try:
        return np.broadcast_to(array, shape).tolist()
    except ValueError:
        raise InputError(f"`{name}` has the shape {array.shape}", f"give one number, or the shape {shape}") from None


def _listed(name: str, value: Any, count: int | None) -> list[Any]:
    if isinstance(value, str | bytes | Mapping | set) or not hasattr(value, "__iter__") or np.isscalar(value):
        raise wrong_type(name, value, "a list")
    items = list(value)
    if count not in (None, len(items)):
        raise InputError(f"`{name}` has a length of {len(items)}", f"give it {count} entries")
    return items


def _by_machine(name: str, value: Any, machines: int, one: Any, may_lack_last: bool = False) -> list[Any]:
    """A value of the type `one` is for every machine."""
    items = [value] * machines if isinstance(value, one) else _listed(name, value, None)
    return _listed(name, [*items, None] if may_lack_last and len(items) == machines - 1 else items, machines)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping | Sequence) and not isinstance(value, bytes):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise TypeError(f"an instance cannot hold a value of type {type(value).__name__}; give numbers, lists and dicts")


def to_json(document: Mapping[str, Any]) -> bytes:
    """JSON of a document that may hold NumPy's values."""
    parts = []
    for key, value in document.items():
        try:
            parts.append(f"{json.dumps(str(key))}: {json.dumps(value, default=_plain, allow_nan=False)}")
        except ValueError:
            raise InputError(f"`{_ARGUMENTS.get(key, key)}` holds NaN or infinity", "give finite numbers") from None
    return ("{" + ",\n".join(parts) + "}").encode()


#: The arguments behind the keys that have other names.
_ARGUMENTS = {"recipe": "times", "scenarios": "times", "line": "a rule of a machine"}


def _parsed(document: Mapping[str, Any]) -> _native.Instance:
    try:
        return _native.Instance.read("arrays", to_json(document), {})
    except InputError as error:
        cause = error.cause.removeprefix("arrays").lstrip(",: ")
        # A place in the text is of no use to someone who never saw it.
        if place := re.match(r"line (\d+), column \d+", cause):
            cause = f'key "{list(document)[int(place[1]) - 1]}"{cause[place.end() :]}'
        cause = re.sub(r'^key "line"(, |: )', "", cause)
        cause = re.sub(r'^key "(\w+)"', lambda key: f"`{_ARGUMENTS.get(key[1], key[1])}`", cause)
        counts = " (counting from 1)" if re.search(r"\b(job|machine|scenario|family|row) \d", cause) else ""
        raise InputError(cause + counts, error.help) from None
