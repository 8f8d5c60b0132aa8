"""Prices many orders, for algorithms that are written in Python."""

from __future__ import annotations

import math
import operator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._errors import InputError, wrong_type
from ._instance import Instance, Source, read
from ._lists import CrewList, Indices, Lists

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

#: Of one call of `scenarios`: 800 MB.
_MOST_VALUES = 100_000_000
#: Completions of fewer bytes need no look at the memory, which takes longer than pricing a few orders.
_FEW_BYTES = 32 << 20


class Evaluator:
    """Prices orders on an instance's searched scenarios.

    An order lists job indices from 0, or names. If the instance has jobs that must go first, it begins with them. Where
    there is a choice of machines, each job in turn takes the route that finishes it first; `evaluate_lists` leaves that
    choice to you. The GIL is released meanwhile; for several threads to price at once, give each its own evaluator.

    Args:
        instance: An `Instance`, or anything that `mombo.read` takes.
        exact: Whether values are those that a plan reports. With `exact=False` they are those that mombo's own
            algorithms see: each is within 0.1 % of the exact value, or within its sampling error. That is often several
            times as fast. The evaluator that a study hands to a function is of this kind, so that the race is fair.
    """

    def __init__(self, instance: Source, *, exact: bool = True) -> None:
        line = read(instance)
        self._hold(line, _native.Evaluator(line._native, bool(exact)))
        self._is_exact: bool | None = bool(exact)

    @classmethod
    def _of_run(cls, instance: Instance, native: _native.Evaluator) -> Evaluator:
        evaluator = object.__new__(cls)
        evaluator._hold(instance, native)
        evaluator._is_exact = None
        return evaluator

    def _hold(self, instance: Instance, native: _native.Evaluator) -> None:
        self._instance, self._native = instance, native
        self._jobs, self._criteria = instance.n_jobs, len(instance.goal)
        self._scenarios = instance.n_scenarios
        self._index_of = {name: job for job, name in enumerate(instance.job_names)}
        self._list_indices = Indices(instance)

    @property
    def instance(self) -> Instance:
        """The instance."""
        return self._instance

    @property
    def n_jobs(self) -> int:
        """The length of an order."""
        return self._jobs

    @property
    def goal(self) -> tuple[str, ...]:
        """What each column of the values is. All are minimised."""
        return self._instance.goal

    @property
    def evaluations(self) -> int:
        """The orders priced so far. Each position of `insertions` counts as one, as it does for our algorithms.

        For the evaluator that a study hands to a function, it is all that the run has priced, on any evaluator.
        """
        return self._native.effort()[0]

    @property
    def spent(self) -> float:
        """In a study, the share of the run's budget that is spent, from 0 to 1. Elsewhere it is 0."""
        return self._native.effort()[1]

    def evaluate(self, orders: ArrayLike) -> NDArray[np.float64]:
        """`values[k, criterion]` of `orders[k, position]`; or `values[criterion]` of one order."""
        batch = self._whole(orders)
        values = np.frombuffer(self._native.evaluate(batch.tobytes()))
        return values if batch.ndim == 1 else values.reshape(-1, self._criteria)

    def evaluate_lists(self, lists: Lists, crew_list: CrewList | None = None) -> NDArray[np.float64]:
        """`values[criterion]` of one plan with lists, which are given as to `mombo.evaluate`.

        Raises:
            InputError: If the shop cannot run them. It names the jobs that wait for each other in a circle.
        """
        indices = self._list_indices
        return np.frombuffer(self._native.evaluate_lists(indices.lists(lists), indices.crew_list(crew_list)))

    def completions(self, orders: ArrayLike) -> NDArray[np.float64]:
        """`times[k, scenario, job]`: when each job is complete, in the instance's unit, for goals of your own.

        For one order it is `times[scenario, job]`. Jobs are by their own index, not by their place in the order. These
        are the times that `evaluate` has its values from, and each order is one evaluation.

        Raises:
            InputError: If the array would take more than half of the memory.
        """
        batch = self._whole(orders)
        table = self._table(math.prod(batch.shape[:-1]))
        self._native.completions(batch.tobytes(), table)
        return (table[0] if batch.ndim == 1 else table).swapaxes(-1, -2)

    def completions_of_lists(self, lists: Lists, crew_list: CrewList | None = None) -> NDArray[np.float64]:
        """`times[scenario, job]` of one plan with lists, which are given as to `evaluate_lists`."""
        indices, table = self._list_indices, self._table(1)
        self._native.completions_of_lists(indices.lists(lists), indices.crew_list(crew_list), table)
        return table.reshape(self._jobs, self._scenarios).T

    def insertions(self, order: ArrayLike, job: int | str) -> NDArray[np.float64]:
        """`values[position, criterion]` of `order` with `job` at each position, for less than one by one.

        If `order` holds the job, that is taken out first. It may lack other jobs too, as while an order is built.
        Row k is the value of `numpy.insert(rest, k, job)`, and infinite if position k belongs to a pinned job.
        """
        rest = self._indices("order", order)
        if rest.ndim != 1:
            raise InputError(f"`order` has the shape {rest.shape}", "give one order")
        try:
            index = self._index("job", job) if isinstance(job, str) else operator.index(job)
        except TypeError:
            raise wrong_type("job", job, "a job's index, or its name") from None
        if not 0 <= index < self._jobs:
            raise InputError(f"`job`: there is no job {index}", f"count jobs from 0 to {self._jobs - 1}")
        return np.frombuffer(self._native.insertions(rest.tobytes(), index)).reshape(-1, self._criteria)

    def scenarios(self, orders: ArrayLike) -> NDArray[np.float64]:
        """`values[k, scenario, criterion]`: what each criterion is a statistic of, in each scenario, exactly.

        For one order it is `values[scenario, criterion]`. Under the goal "steady", both columns are the makespan.
        """
        batch = self._whole(orders)
        shape = (*batch.shape[:-1], self._criteria, self._instance.n_scenarios)
        if math.prod(shape) > _MOST_VALUES:
            cause = f"`orders` would give {math.prod(shape):,} values, past the limit of {_MOST_VALUES:,}"
            raise InputError(cause, "give fewer orders at a time")
        return np.frombuffer(self._native.scenarios(batch.tobytes())).reshape(shape).swapaxes(-1, -2)

    def __repr__(self) -> str:
        line = self._instance
        return f"<mombo.Evaluator of {line.name!r}: {','.join(self.goal)} on {line.n_scenarios} scenarios>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_exact is None:
            raise TypeError("a study's evaluator counts one run's budget, so it cannot go to another process")
        return _unpickled, (self._instance, self._is_exact)

    def __deepcopy__(self, memo: dict[int, Any]) -> Evaluator:
        # pymoo copies its problem. A copy prices alike, and must count towards the same budget.
        return self

    def _table(self, orders: int) -> NDArray[np.float64]:
        """Room for completions by order, job and scenario, as the kernel writes them."""
        each = self._jobs * self._scenarios * np.dtype(np.float64).itemsize
        # Whatever is worked out from the array needs as much again.
        room = (_native.allotted_memory() or math.inf) / 2 if orders * each > _FEW_BYTES else math.inf
        if orders * each <= room:
            with suppress(MemoryError):
                return np.empty((orders, self._jobs, self._scenarios))
        cause = (
            f"`orders`: the completions of {orders:,} orders, {self._scenarios:,} scenarios and {self._jobs:,} jobs"
            f" take {orders * each / 2**20:,.0f} MiB, which is too much for this process's memory"
        )
        raise InputError(cause, f"give fewer orders at a time, such as {max(_FEW_BYTES // each, 1):,}")

    def _whole(self, orders: ArrayLike) -> NDArray[np.int64]:
        batch = self._indices("orders", orders)
        if batch.ndim not in (1, 2) or batch.shape[-1] != self._jobs:
            help = f"give one order of all {self._jobs} jobs, or an array with such an order in each row"
            raise InputError(f"`orders` has the shape {batch.shape}", help)
        return batch

    def _indices(self, name: str, jobs: ArrayLike) -> NDArray[np.int64]:
        try:
            array = np.asarray(jobs)
        except ValueError:
            raise InputError(f"`{name}` has rows of different lengths", "give a rectangular array") from None
        if array.dtype.kind == "i":
            return array.astype(np.int64, copy=False)
        if array.dtype.kind == "O" and array.ndim:
            array = np.array(array.tolist()) if all(map(np.isscalar, array.flat)) else array
        if array.dtype.kind == "U" and array.ndim:
            return np.array([self._index(name, str(job)) for job in array.flat], dtype=np.int64).reshape(array.shape)
        if array.dtype.kind not in "iuf":
            raise TypeError(
                f"`{name}` cannot hold values of type {array.dtype}; give a list of job indices, or of names"
            )
        is_index = (array == np.floor(array)) & (array >= 0) & (array < self._jobs)
        if not is_index.all():
            cause = f"`{name}`: there is no job {array[~is_index].flat[0]}"
            raise InputError(cause, f"give whole numbers from 0 to {self._jobs - 1}; for random keys, their `argsort`")
        return array.astype(np.int64)

    def _index(self, argument: str, name: str) -> int:
        if name not in self._index_of:
            raise InputError(f"`{argument}`: there is no job {name!r}", "give one of the instance's `job_names`")
        return self._index_of[name]


def _unpickled(instance: Instance, exact: bool) -> Evaluator:
    return Evaluator(instance, exact=exact)
