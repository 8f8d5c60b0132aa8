"""A plan, and the forms in which it can be had."""

from __future__ import annotations

import html
import json
import numbers
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _keywords, _native, _plots, _tables
from ._errors import InputError, refuse_in_run, wrong_type
from ._improvement import Improvement
from ._instance import Instance, Source, of_native, read_as_solved
from ._keywords import Deadline, Jobs, StrPath

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import NDArray


class Plan:
    """A front of orders, and the one to run. It never changes, and can be pickled.

    `mombo.solve`, `mombo.evaluate` and `Submission.result` give one. Its tables are pandas DataFrames, or NumPy record
    arrays with the same columns if pandas is not installed. Times count from the start, in the instance's unit.
    """

    def __init__(self, native: _native.Plan, given: Instance) -> None:
        if not isinstance(native, _native.Plan):
            raise TypeError("make a plan with `mombo.solve`, `mombo.evaluate` or `mombo.Plan.from_json`")
        self._native = native
        self._given = given
        self._result: dict[str, Any] = json.loads(native.to_json())

    @classmethod
    def from_json(
        cls,
        instance: Source,
        result: str | bytes | os.PathLike[str],
        *,
        current: Jobs | None = None,
        deadline: Deadline | None = None,
    ) -> Plan:
        """Opens a result, as text or by its `Path`, and checks each figure against `instance`.

        The result's own current order and deadline hold unless others are given.
        """
        if isinstance(result, os.PathLike):
            result = _keywords.file("result", result).content
        if not isinstance(result, str | bytes):
            raise wrong_type("result", result, "the text of a result, or its `Path`")
        content = result.encode() if isinstance(result, str) else result
        line = read_as_solved(instance, content)
        asked = _keywords.texts(current=_keywords.job_list("current", current, line.job_names), deadline=deadline)
        return cls(_native.Plan.restore(line._native, content, asked), line)

    @property
    def instance(self) -> Instance:
        """The instance, with the scenarios that were searched."""
        return of_native(self._native.instance(), self._given._paths)

    @property
    def order(self) -> list[str]:
        """The order to run, by the jobs' names: the recommended one, unless the current one is kept.

        Where there is a choice of machines it only says how the jobs start, and the plan is its `lists`.
        """
        return self._names(self._shown())

    @property
    def lists(self) -> dict[str, list[str]]:
        """Each machine's jobs in turn, by name. On a single line, every machine has the `order`."""
        return self._lists(self._shown())

    @property
    def crew_list(self) -> list[tuple[str, str]]:
        """The job and the machine of each changeover that the crew makes, in turn."""
        return self._crew_list(self._shown())

    @property
    def indices(self) -> NDArray[np.int64]:
        """The same order, by the jobs' indices from 0."""
        return np.array(self._shown()["sequence"], dtype=np.int64) - 1

    @property
    def keep_current(self) -> bool:
        """Whether no order that was found is clearly better than the current one."""
        return bool(self._result["keep_current"])

    @property
    def goal(self) -> tuple[str, ...]:
        """The one or two criteria."""
        return tuple(self._result["goal"])

    @property
    def orders(self) -> NDArray[np.int64]:
        """The front as `orders[k, position]`, by the jobs' indices from 0."""
        return np.array([point["sequence"] for point in self._result["front"]], dtype=np.int64) - 1

    @property
    def values(self) -> NDArray[np.float64]:
        """The front as `values[k, criterion]`, on the searched scenarios."""
        return np.array([point["values"] for point in self._result["front"]])

    @property
    def evaluations(self) -> int:
        """The orders that the search priced."""
        return int(self._result.get("evaluations", 0))

    @property
    def stopped(self) -> str | None:
        """Why the search ended: "budget", "finished" or "interrupted", or on a cluster the submission's state."""
        return self._result.get("stopped")

    @property
    def proved(self) -> bool:
        """Whether the search tried every order, and so found the optimal ones for the searched scenarios."""
        return bool(self._result.get("proved", False))

    @property
    def front(self) -> pd.DataFrame:
        """A row for each order of the front, by its rising first value.

        It has a column for each criterion on the searched scenarios: `mean` and `std` under the goal "steady", and
        else such as `mean_tardiness`. Where there are fresh scenarios, each has a twin such as `fresh_mean`, and those
        are the figures to quote. Then come the makespan's `p95`, with a deadline the chance `on_time`, whether it is
        `recommended`, and the `order` by name. With a choice of machines, the `lists` and the `crew_list` follow.
        """
        return self._table(self._result["front"], self._result["recommended"])

    @property
    def current(self) -> pd.DataFrame:
        """The current order, in one row with the columns of `front`."""
        return self._table([self._result["current"]], 0 if self.keep_current else None)

    @property
    def jobs(self) -> pd.DataFrame:
        """A row for each job in running order, on fresh scenarios if there are any.

        It has the job's `name`, its `index`, and its `median`, `mean` and `p95` completion; with due dates, its `due`
        date and its chance `on_time`; and with a start, each time by the clock too. `median_at` is when to expect it.
        A mean can fall while the plant is shut, and `mean_at` then gives the median. With a choice of machines, its
        `machines` are its route, by name.
        """
        jobs = self._result["jobs"]
        columns: dict[str, Any] = {"name": [job["name"] for job in jobs], "index": [job["job"] - 1 for job in jobs]}
        if "machines" in jobs[0]:
            names = self._result["machine_names"]
            columns["machines"] = _tables.cells([[names[machine - 1] for machine in job["machines"]] for job in jobs])
        times = {key: [job[key] for job in jobs] for key in ("median", "mean", "p95")}
        if any(job["due"] is not None for job in jobs):
            times["due"] = [np.nan if job["due"] is None else job["due"] for job in jobs]
        columns |= times
        if "due" in times:
            columns["on_time"] = [job["on_time"] for job in jobs]
        if start := self._given._facts["start"]:
            times["mean"] = np.where(self._native.are_shut(times["mean"]), times["median"], times["mean"]).tolist()
            columns |= {f"{key}_at": _tables.moments(self._native.stamps(at), start) for key, at in times.items()}
        return _tables.table(columns)

    @property
    def delays(self) -> pd.DataFrame:
        """Where each job's time goes from its release to its completion, on average: a row for each part.

        It has the job's `name`, the `cause`, the machine or job that is `waited_for`, and the `time`. The causes are
        "work", "machine", "order", "changeovers", "crew", "repairs" and "closed".
        """
        rows = [
            {"name": job["name"], "cause": delay["cause"], "waited_for": delay.get("name", ""), "time": delay["time"]}
            for job in self._result["jobs"]
            for delay in job["delays"]
        ]
        return _tables.records(rows, ["name", "cause", "waited_for", "time"])

    def why(self, job: str | int) -> str | None:
        """A job's delays in a sentence. None if the shop is too large to tell."""
        return self._native.why(self._job(job))

    @property
    def quotes(self) -> pd.DataFrame:
        """The dates for the job that `solve` was to `quote`: the earliest that hurts no other job, then earlier ones.

        Each row has the date `p95`, with a start also `p95_at`; the job's `median`; the `cost` in the first criterion
        and each criterion's value for the other jobs; the names of those `at_risk`; the `order`, with a choice of
        machines the `lists` and the `crew_list`; and the `text` of a sentence.
        """
        goal = self._result.get("quoted", self._result)["goal"]
        return self._dates(self._result.get("quotes", []), goal, self._native.answers()[0])

    def quote(self, job: str | int) -> pd.DataFrame:
        """`quotes` for any job, starting from this plan. That takes a few seconds."""
        refuse_in_run("quote")
        return Plan(self._native.with_quotes(self._job(job)), self._given).quotes

    @property
    def expedited(self) -> pd.DataFrame:
        """The cheapest plan that has the job which `solve` was to `expedite` on time 19 times in 20.

        It is one row with the columns of `quotes`, the job's chance `on_time`, and whether that is `possible`. If not,
        the row has the plan in which the job is earliest.
        """
        found = [self._result["expedited"]] if "expedited" in self._result else []
        return self._dates(found, self.goal, self._native.answers()[1], "possible", "on_time")

    def expedite(self, job: str | int) -> pd.DataFrame:
        """`expedited` for any job with a due date, starting from this plan."""
        refuse_in_run("expedite")
        return Plan(self._native.with_expedited(self._job(job)), self._given).expedited

    def improvements(self) -> list[Improvement]:
        """The changes that would surely help: overtime by its gain for each hour, and then the others by their gain."""
        refuse_in_run("improvements")
        return [Improvement(**json.loads(change.facts), _change=change) for change in self._native.improvements()]

    def timetable(self) -> pd.DataFrame:
        """A row for each sublot on each machine, with each time at its mean. The columns are those of the CSV."""
        start = self._given._facts["start"]
        columns = self._native.timetable()
        return _tables.table({name: _tables.moments(c, start) if name.endswith("_at") else c for name, c in columns})

    def choose(self, row: int | Literal["current"]) -> Plan:
        """The same plan, in which `order`, `jobs`, the timetable and the report are of this row of `front`."""
        size = len(self._result["front"])
        if isinstance(row, str) and row == "current":
            return Plan(self._native.choose(size), self._given)
        if isinstance(row, bool) or not isinstance(row, numbers.Integral) or not -size <= int(row) < size:
            raise InputError(f"`row`: the front has no row {row!r}", f'choose 0 to {size - 1}, or "current"')
        return Plan(self._native.choose(int(row) % size), self._given)

    def summary(self) -> str:
        """The table and the sentences that the command prints."""
        return self._native.summary()

    def to_json(self) -> str:
        """The result as `mombo solve --json` prints it."""
        return self._native.to_json()

    def to_html(self) -> str:
        """The report: one page that needs no network."""
        return self._native.to_html()

    def save(self, path: StrPath) -> None:
        """Writes the report (.html), the result (.json) or the timetable (.xlsx or .csv), as the name ends."""
        target = _keywords.path("path", path)
        inputs = filter(os.path.exists, self._given._paths) if os.path.exists(target) else ()
        if any(os.path.samefile(target, each) for each in inputs):
            raise InputError(f"`path`: {target} is a file that the instance was read from", "choose another name")
        self._native.save(target)

    def plot_gantt(self, ax: Axes | None = None) -> Axes:
        """Draws the timetable with matplotlib: a colour for each job, with changeovers, waits and stops in grey."""
        return _plots.gantt(dict(self._native.timetable()), self._given, ax)

    def plot_front(self, ax: Axes | None = None) -> Axes:
        """Draws the front and the current order with matplotlib, on fresh scenarios if there are any."""
        front, current = (
            [p.get("validation", p)["values"] for p in ps] for ps in (self._points()[:-1], self._points()[-1:])
        )
        basis = "fresh" if "validation" in self._shown() else "searched"
        shown = self._shown().get("validation", self._shown())["values"]
        return _plots.front(np.array(front), current[0], shown, [f"{name} ({basis})" for name in self.goal], ax)

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        size = len(self._result["front"])
        return f"<mombo.Plan for {self._result['instance']!r}, with a front of {size}: {self._native.headline()}>"

    def _repr_html_(self) -> str:
        headline, summary = html.escape(self._native.headline()), html.escape(self.summary())
        return f'<p><strong>{headline}</strong></p><pre style="white-space: pre; overflow-x: auto">{summary}</pre>'

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._given, self.to_json(), self._result.get("chosen"))

    def _points(self) -> list[dict[str, Any]]:
        return [*self._result["front"], self._result["current"]]

    def _job(self, job: str | int) -> str:
        return _keywords.job("job", job, self._result["job_names"]) or ""

    def _shown(self) -> dict[str, Any]:
        return self._points()[self._native.subject()]

    def _names(self, point: dict[str, Any]) -> list[str]:
        return [self._result["job_names"][job - 1] for job in point["sequence"]]

    def _lists(self, point: dict[str, Any]) -> dict[str, list[str]]:
        jobs, machines = self._result["job_names"], self._result["machine_names"]
        lists = point.get("lists", [point["sequence"]] * len(machines))
        return {machine: [jobs[job - 1] for job in own] for machine, own in zip(machines, lists, strict=True)}

    def _crew_list(self, point: dict[str, Any]) -> list[tuple[str, str]]:
        jobs, machines = self._result["job_names"], self._result["machine_names"]
        return [(jobs[job - 1], machines[machine - 1]) for job, machine in point.get("crew_list", [])]

    def _table(self, points: list[dict[str, Any]], recommended: int | None) -> pd.DataFrame:
        names = [_tables.column_of(criterion, self.goal) for criterion in self.goal]
        columns: dict[str, Any] = dict(zip(names, np.transpose([point["values"] for point in points]), strict=True))
        if "validation" in points[0]:
            fresh = np.transpose([point["validation"]["values"] for point in points])
            columns |= {f"fresh_{name}": values for name, values in zip(names, fresh, strict=True)}
        columns["p95"] = [point.get("validation", point).get("p95", np.nan) for point in points]
        if "on_time" in points[0]:
            columns["on_time"] = [point["on_time"]["value"] for point in points]
        columns["recommended"] = [row == recommended for row in range(len(points))]
        return _tables.table(columns | self._plans(points))

    def _dates(self, quotes: list[dict[str, Any]], goal: Sequence[str], texts: list[str], *own: str) -> pd.DataFrame:
        columns: dict[str, Any] = {key: [quote[key] for quote in quotes] for key in (*own, "p95", "median")}
        if start := self._given._facts["start"]:
            columns["p95_at"] = _tables.moments(self._native.stamps(columns["p95"]), start)
        columns["cost"] = [quote["cost"]["value"] for quote in quotes]
        for place, criterion in enumerate(goal):
            columns[_tables.column_of(criterion, goal)] = [quote["values"][place] for quote in quotes]
        columns["at_risk"] = _tables.cells([[job["name"] for job in quote["at_risk"]] for quote in quotes])
        return _tables.table(columns | self._plans(quotes) | {"text": texts})

    def _plans(self, points: list[dict[str, Any]]) -> dict[str, Any]:
        columns = {"order": _tables.cells([self._names(point) for point in points])}
        if "lists" in self._shown():
            columns["lists"] = _tables.cells([self._lists(point) for point in points])
            columns["crew_list"] = _tables.cells([self._crew_list(point) for point in points])
        return columns


def _unpickled(instance: Instance, result: str, chosen: int | None) -> Plan:
    plan = Plan.from_json(instance, result)
    return plan if chosen is None else Plan(plan._native.choose(chosen), instance)
