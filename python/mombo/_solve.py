"""Searching on this machine, and working out one plan."""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping
from typing import Any, Literal, Unpack

from . import _keywords, _native
from ._errors import Interrupted, wrong_type
from ._instance import Instance, Source, read, with_sizes_of
from ._keywords import Deadline, Jobs, ReadOptions, StrPath
from ._lists import CrewList, Indices, Lists
from ._plan import Plan
from ._progress import Progress, Watcher, watching


class SearchOptions(ReadOptions, total=False):
    """The keywords of `mombo.solve` and `Client.submit`."""

    seconds: float | datetime.timedelta | None
    evaluations: int | None
    algorithm: str | None
    settings: Mapping[str, float | str] | None
    aim: Literal["searched", "fresh"] | None
    seed: int | None
    threads: int | None
    islands: int | None
    keep_all: bool
    current: Jobs | None
    deadline: Deadline | None
    quote: str | int | None
    expedite: str | int | None
    from_: Plan | StrPath | None


def solve(instance: Source, *, progress: Watcher = None, **options: Unpack[SearchOptions]) -> Plan:
    """Searches for the best orders, checks them on fresh scenarios, and recommends one.

    Other threads run meanwhile. Ctrl-C ends the search and raises `Interrupted`, whose `result` is the plan so far.
    A workbook's settings hold where the keywords say nothing. Beside those below, each keyword of `mombo.read` may be
    given, such as `goal`.

    Args:
        instance: An `Instance`, or anything that `mombo.read` takes.
        progress: Whether to show a line of progress, by default in a notebook and on a terminal; or a function that
            is called with a `Progress` many times a second. What that function raises ends the search.

    Keyword Args:
        seconds: The wall time of the search; 5 by default.
        evaluations: In its place, the orders to price. The front is then the command's, on any machine.
        algorithm: One of `mombo.algorithms()`; "mombo-plus" by default.
        settings: The algorithm's parameters, such as `{"pls": 0.3}`.
        aim: Whether to fit the "searched" scenarios, or do well on "fresh" ones.
        seed: Of the search; 1 by default. It never changes the scenarios.
        threads: All cores by default.
        islands: The searches that run side by side.
        keep_all: Keep the orders that fresh scenarios show to be dominated.
        current: The order in use today, by names or indices. It is kept unless another is clearly better.
        deadline: A length of time, or with a start a time of day. Each order gets its chance of meeting it.
        quote: A job, by name or index, for which `Plan.quotes` then has the dates that can be promised. The search
            takes it to have no due date.
        expedite: A job for which `Plan.expedited` then says what it costs the others to have it on time.
        from_: An earlier plan, or the path of its result, to start from and stay near.
    """
    line, search = prepare(instance, options)
    booked = 0

    def book(evaluations: int) -> None:
        """Within a study's function, the search counts against the run's budget."""
        nonlocal booked
        more, booked = max(evaluations - booked, 0), max(evaluations, booked)
        _native.book(more)

    book(0)
    with watching(progress) as watch:

        def tick(stage: str, share: float, seconds: float, evaluations: int, best: list[float]) -> None:
            book(evaluations)
            watch(Progress(stage, share, seconds, evaluations, tuple(best)))

        found, is_interrupted = search.run(tick)
        plan = Plan(found, line)
        if is_interrupted:
            raise Interrupted(plan)
        book(plan.evaluations)
        best = tuple(plan.values.min(axis=0).tolist())
        watch(Progress("done", 1.0, plan._result["seconds"], plan.evaluations, best))
    return plan


def prepare(
    instance: Source, options: Mapping[str, Any], also_known: tuple[str, ...] = ()
) -> tuple[Instance, _native.Search]:
    """The instance in the shape that `options` give it, and its search."""
    _keywords.check_names(options, [*SearchOptions.__annotations__, *also_known])
    line = read(instance, **{name: value for name, value in options.items() if name in ReadOptions.__annotations__})
    given = {name: value for name, value in options.items() if name not in ReadOptions.__annotations__}
    settings, earlier = given.pop("settings", None) or {}, given.pop("from_", None)
    if not isinstance(settings, Mapping):
        raise wrong_type("settings", settings, 'a dict, such as {"pls": 0.3}')
    given["current"] = _keywords.job_list("current", given.get("current"), line.job_names)
    given |= {name: _keywords.job(name, given.get(name), line.job_names) for name in ("quote", "expedite")}
    given["keep_all"] = "yes" if given.get("keep_all") else None
    pairs = [(str(key), _keywords.text("settings", value)) for key, value in settings.items()]
    result = None if earlier is None else stored_result("from_", earlier)
    search = _native.Search(line._native, _keywords.texts(**given), pairs, result)
    return with_sizes_of(line, search.searched()), search


def evaluate(
    instance: Source,
    order: Jobs | None = None,
    *,
    lists: Lists | Plan | StrPath | None = None,
    crew_list: CrewList | None = None,
    current: Jobs | None = None,
    deadline: Deadline | None = None,
    **options: Unpack[ReadOptions],
) -> Plan:
    """The plan that runs an `order`, or `lists`. To price many, use an `Evaluator`.

    Jobs and machines are given by names or by indices.

    Args:
        instance: An `Instance`, or anything that `mombo.read` takes.
        order: Where there is a choice of machines, each of its jobs in turn takes the route that finishes it first.
        lists: Each machine's jobs, by machine or as a dict; or a plan, or the path of a result, to run as it is.
        crew_list: With lists, `(job, machine)` for each changeover that needs the crew, in turn. With "earliest", the
            crew always takes the one that can begin first on mean times.
        current: The order to compare with.
        deadline: As for `mombo.solve`.
        options: As for `mombo.read`.
    """
    line = read(instance, **options)
    asked = _keywords.texts(current=_keywords.job_list("current", current, line.job_names), deadline=deadline)
    if (order is None) == (lists is None):
        raise TypeError("give either `order`, a list of the jobs' names or of their indices, or `lists`")
    if crew_list is not None and isinstance(lists, Plan | str | os.PathLike | None):
        raise TypeError("`crew_list` goes with each machine's jobs in `lists`, and with nothing else")
    _native.book(1)
    if lists is None:
        given = _keywords.texts(order=_keywords.job_list("order", order, line.job_names))
        return Plan(_native.Plan.given(line._native, asked | given), line)
    if isinstance(lists, Plan | str | os.PathLike):
        return Plan(_native.Plan.of_result(line._native, stored_result("lists", lists), asked), line)
    indices = Indices(line)
    return Plan(_native.Plan.of_lists(line._native, indices.lists(lists), indices.crew_list(crew_list), asked), line)


def stored_result(name: str, plan: Plan | StrPath) -> bytes:
    """The JSON of a plan, or of the result at a path."""
    return plan.to_json().encode() if isinstance(plan, Plan) else _keywords.file(name, plan).content


def algorithms() -> dict[str, str]:
    """Each algorithm's name and what it is. The first is the default."""
    return dict(_native.algorithms())
