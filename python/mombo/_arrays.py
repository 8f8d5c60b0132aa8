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

#: The arguments that only format 3 of the JSON has.
_OF_STAGES = {"stages", "eligible", "feeds", "count", "runs_on", "crew", "needs_crew", "after", "pinned"}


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
    if array.ndim > 2 and (drawn := sorted({"bad_day", "breakdowns"} & set(given))):
        raise InputError(f"`{drawn[0]}` is drawn, but `times` lists scenarios", "give times[job, machine]")
    counts = _each("sublots", 1 if sublots is None else sublots, (jobs,))
    version = 3 if _OF_STAGES & set(given) else 2
    bare = {"format": version, "name": name, "sublots": counts, "scenarios": [np.zeros((jobs, machines)).tolist()]}
    _parsed(bare, "sublots")
    given = _with_family_names(given)
    eligible = np.array(_marks("eligible", given.get("eligible", True), (jobs, machines)))
    if "eligible" in given:
        array = np.where(eligible[..., np.newaxis] if array.ndim == 4 else eligible, array, 0)

    def document(rules: dict[str, Any]) -> dict[str, Any]:
        own_times = _times(array, counts, eligible if "eligible" in rules else np.ones_like(eligible), rules)
        return {**bare, **own_times, **_jobs(rules, jobs, machines), **_line(rules, machines)}

    whole = document(given)
    try:
        line = _parsed(whole, "times")
    except InputError:
        # The library names keys of JSON. The argument to name is the first that it does not accept.
        for count, argument in enumerate(["times", *given]):
            rules = {key: given[key] for key in list(given)[:count]}
            if "families" in rules and "family_names" in given:
                rules["family_names"] = given["family_names"]
            _parsed(document(rules), argument)
        raise
    # Listed times go to the library as they lie, and not as text.
    return line.with_times(np.require(array, np.float64, ["C", "A"])) if array.ndim == 3 else line


def _times(
    array: np.ndarray[Any, Any], sublots: list[Any], eligible: np.ndarray[Any, Any], given: dict[str, Any]
) -> dict[str, Any]:
    def where_eligible(times: list[list[Any]]) -> list[list[Any]]:
        for job, machine in np.argwhere(~eligible):
            times[job][machine] = None
        return times

    if array.ndim == 4:
        scenarios = [[job[:, : int(n)].tolist() for job, n in zip(s, sublots, strict=True)] for s in array]
        return {"scenarios": [where_eligible(scenario) for scenario in scenarios]}
    if array.ndim == 3:
        return {"scenarios": [where_eligible(np.zeros(eligible.shape).tolist())]}
    recipe = {"times": where_eligible(array.tolist()), "bad_day": given.get("bad_day")}
    if "breakdowns" in given:
        recipe["breakdowns"] = _by_machine("breakdowns", given["breakdowns"], array.shape[1], Mapping)
    return {"scenarios": None, "recipe": {key: value for key, value in recipe.items() if value is not None}}


def _with_family_names(given: dict[str, Any]) -> dict[str, Any]:
    """Changeovers that are a DataFrame name their families, and are read by those names."""
    matrix = given.get("changeovers")
    if matrix is None or not hasattr(matrix, "loc") or not hasattr(matrix, "columns") or matrix.index.dtype.kind == "i":
        return given
    names = _listed("family_names", given.get("family_names", matrix.index), None)
    if not set(names) <= set(matrix.index) & set(matrix.columns):
        raise InputError("`changeovers` lacks a family", "give each family a row and a column, under its name")
    return {**given, "changeovers": matrix.loc[names, names], "family_names": names}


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
    for key, count in ("after", jobs), ("pinned", machines):
        if key in given:
            keys[key] = [numbered or [] for numbered in _numbered(key, given[key], count)]
    return keys | ({"crew": _each("crew", given["crew"], ())} if "crew" in given else {})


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
    if "stages" in given:
        columns["stage"] = [stage + 1 for stage in _each("stages", given["stages"], (machines,))]
    if "feeds" in given:
        columns["feeds"] = _numbered("feeds", given["feeds"], machines)
    if "count" in given:
        columns["count"] = _each("count", given["count"], (machines,))
    if "runs_on" in given:
        columns["runs_on"] = _marks("runs_on", given["runs_on"], (machines,))
    if "crew" in given or "needs_crew" in given:
        columns["crew"] = _marks("needs_crew", given.get("needs_crew", bool(given.get("crew"))), (machines,))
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


def _marks(name: str, value: Any, shape: tuple[int, ...]) -> Any:
    """True or False, which may be written 1 or 0."""
    try:
        marks = np.broadcast_to(value, shape)
    except ValueError:
        raise InputError(f"`{name}` has another shape", f"give True or False, or the shape {shape}") from None
    if not np.isin(marks, (0, 1)).all():
        raise InputError(f"`{name}` holds more than True and False", "give only those")
    return marks.astype(bool).tolist()


def _numbered(name: str, value: Any, count: int) -> list[list[Any] | None]:
    """So many lists of indices, as JSON counts them."""
    lists = [None if each is None else _listed(f"{name}[]", each, None) for each in _listed(name, value, count)]
    for index in (index for each in lists for index in each or ()):
        if isinstance(index, bool) or not isinstance(index, numbers.Integral):
            raise wrong_type(f"{name}[][]", index, "an index from 0")
    return [None if each is None else [int(index) + 1 for index in each] for each in lists]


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


def to_json(document: Mapping[str, Any], argument: str) -> bytes:
    """JSON of a document that may hold NumPy's values."""
    try:
        return json.dumps(dict(document), default=_plain, allow_nan=False).encode()
    except ValueError:
        raise InputError(f"`{argument}` holds NaN or infinity", "give finite numbers") from None


def _parsed(document: Mapping[str, Any], argument: str) -> _native.Instance:
    """An error is put down to `argument`, and says nothing of JSON that the caller never saw."""
    text = to_json({key: value for key, value in document.items() if value is not None}, argument)
    try:
        return _native.Instance.read("arrays", text, {})
    except InputError as error:
        cause = re.sub(r'^arrays(, line \d+, column \d+|, key "\w+")?[,:] ', "", error.cause)
        cause, _, own_help = cause.partition("; ")
        counts = " (counting from 1)" if re.search(r"\b(job|machine|scenario|family|row) \d", cause) else ""
        is_about_json = error.help.startswith(("an instance looks", "a machine may have"))
        help = own_help or ("see `help(mombo.Instance.from_arrays)`" if is_about_json else error.help)
        raise InputError(f"`{argument}`: {cause}{counts}", help) from None
