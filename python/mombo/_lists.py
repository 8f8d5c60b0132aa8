"""A plan's lists, between names or indices and what the library takes and gives."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from ._errors import InputError, wrong_type
from ._instance import Instance
from ._keywords import Jobs

#: Each machine's jobs: by machine, or under its name.
Lists: TypeAlias = "Sequence[Jobs] | Mapping[str, Jobs]"
#: The job and the machine of each changeover that needs the crew; or each as soon as it can begin.
CrewList: TypeAlias = "Sequence[tuple[int | str, int | str]] | Literal['earliest']"


class Indices:
    """Looks up the jobs and machines of one instance."""

    def __init__(self, instance: Instance) -> None:
        names = {"job": instance.job_names, "machine": instance.machine_names}
        self._counts = {kind: len(each) for kind, each in names.items()}
        self._indices = {kind: {name: index for index, name in enumerate(each)} for kind, each in names.items()}

    def lists(self, lists: Lists) -> list[list[int]]:
        """A machine that a dict leaves out has no jobs."""
        by_machine: list[Any]
        if isinstance(lists, Mapping):
            given = {self._index("lists", "machine", machine): jobs for machine, jobs in lists.items()}
            by_machine = [given.get(machine, []) for machine in range(self._counts["machine"])]
        else:
            by_machine = _items("lists", lists, "a list of jobs for each machine")
        rows = [_items("lists[]", jobs, "a list of the jobs' names, or of their indices") for jobs in by_machine]
        return [[self._index("lists", "job", job) for job in row] for row in rows]

    def crew_list(self, crew_list: CrewList | None) -> list[tuple[int, int]] | None:
        """None asks the library for the earliest changeover first."""
        if isinstance(crew_list, str) and crew_list == "earliest":
            return None
        wanted = 'a list of (job, machine), or "earliest"'
        turns = [] if crew_list is None else _items("crew_list", crew_list, wanted)
        pairs = [_items("crew_list[]", turn, "(job, machine)") for turn in turns]
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("`crew_list` holds something that is not a pair", f"give {wanted}")
        return [(self._index("crew_list", "job", job), self._index("crew_list", "machine", at)) for job, at in pairs]

    def _index(self, argument: str, kind: str, value: object) -> int:
        if isinstance(value, str):
            index = self._indices[kind].get(value, -1)
        elif isinstance(value, numbers.Integral) and not isinstance(value, bool):
            index = value = int(value)
        else:
            raise wrong_type(f"{argument}[]", value, f"a {kind}'s name, or its index")
        if not 0 <= index < self._counts[kind]:
            help = f"give one of the instance's `{kind}_names`, or count {kind}s from 0 to {self._counts[kind] - 1}"
            raise InputError(f"`{argument}`: there is no {kind} {value!r}", help)
        return index


def _items(name: str, value: object, wanted: str) -> list[Any]:
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping | set):
        raise wrong_type(name, value, wanted)
    return list(value)
