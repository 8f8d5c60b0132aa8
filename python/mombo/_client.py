"""A client for a cluster's coordinator."""

from __future__ import annotations

import json
import math
import numbers
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack

import numpy as np

from . import _keywords, _native, _tables
from ._errors import Error, InputError, Interrupted, refuse_in_run, wrong_type
from ._instance import Instance, Source, of_native
from ._keywords import Deadline, Jobs, StrPath
from ._plan import Plan
from ._progress import Progress, Watcher, watching
from ._solve import SearchOptions, prepare
from ._study import StudyOptions, as_file, definition

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

_SECONDS_BETWEEN_POLLS = 0.5


class Prospect(NamedTuple):
    """Whether a solve is worth more time or more workers, judged by its own progress."""

    #: "likely", "unlikely" or "unknown".
    more_time: str
    more_workers: str
    #: The two in words, with their reasons.
    time_finding: str
    workers_finding: str
    #: The share by which the last `work_share` of its work has lowered the front's values, on the searched scenarios.
    gain: float | None
    work_share: float | None


class Status(NamedTuple):
    """How far a submission has come."""

    id: int
    name: str
    #: "queued", "running", "done", "cancelled" or "failed".
    state: str
    #: The share of the work that is done, from 0 to 1.
    progress: float
    #: The time of a solve's search, or the CPU time of a study's runs.
    seconds: float
    seconds_left: float | None
    evaluations: int
    #: The islands or runs that are at work.
    running: int
    #: Why nothing of it runs, unless that is just because the workers are busy.
    waiting: str
    failure: str
    #: None for a study, and for a solve that has failed or has ended without a front.
    prospect: Prospect | None

    @property
    def has_ended(self) -> bool:
        """Whether it is done, cancelled or failed."""
        return self.state in ("done", "cancelled", "failed")


def _status(fields: dict[str, Any]) -> Status:
    given = fields["solve"] and fields["solve"]["prospect"]
    fields = fields | {"prospect": given and Prospect(*(given[name] for name in Prospect._fields))}
    return Status(*(fields[name] for name in Status._fields))


class Front:
    """A merged front at one moment, on the searched scenarios."""

    def __init__(self, text: str) -> None:
        fields = json.loads(text)
        self._members: list[dict[str, Any]] = fields["front"]
        #: Of its submission.
        self.status = _status(fields["submission"])
        #: The one or two criteria.
        self.goal: tuple[str, ...] = tuple(fields["goal"])
        #: How many scenarios its values are from. A solve's drawn sample grows with the work that is spent.
        self.scenarios: int = fields["scenarios"]

    @property
    def orders(self) -> NDArray[np.int64]:
        """`orders[k, position]`, by the jobs' indices from 0. It has no rows until a worker has reported."""
        sequences = [member["plan"]["sequence"] for member in self._members]
        return np.array(sequences, dtype=np.int64) - 1 if sequences else np.empty((0, 0), dtype=np.int64)

    @property
    def values(self) -> NDArray[np.float64]:
        """`values[k, criterion]`."""
        return np.array([member["values"] for member in self._members]).reshape(-1, len(self.goal))

    @property
    def table(self) -> pd.DataFrame:
        """Each criterion, the `indices` of the order, and in a study the algorithms that it was `found_by`.

        Where there is a choice of machines it also has the `lists` and the `crew_list`, by indices from 0.
        """
        names = (_tables.column_of(criterion, self.goal) for criterion in self.goal)
        columns: dict[str, Any] = dict(zip(names, self.values.T, strict=True))
        columns["indices"] = _tables.cells(self.orders.tolist())
        for key in ("lists", "crew_list"):
            if plans := [member["plan"][key] for member in self._members if key in member["plan"]]:
                columns[key] = _tables.cells([[[number - 1 for number in row] for row in plan] for plan in plans])
        finders = [sorted({run["algorithm"] for run in member["found_by"]}) for member in self._members]
        return _tables.table(columns | ({"found_by": _tables.cells(finders)} if any(finders) else {}))

    def __len__(self) -> int:
        return len(self._members)

    def __repr__(self) -> str:
        return f"<mombo.Front of {len(self)} orders, of submission {self.status.id}, which is {self.status.state}>"


class Standings:
    """Which algorithm of a study is ahead, over the runs that have ended, on the searched scenarios."""

    def __init__(self, text: str) -> None:
        self._fields = json.loads(text)
        #: Of its submission.
        self.status = _status(self._fields["submission"])
        #: What `mean` is of: "hypervolume", or with one criterion "relative percentage deviation".
        self.indicator: str = self._fields["indicator"]
        #: Who leads, where and how surely, in words.
        self.finding: str = self._fields["finding"]

    @property
    def overall(self) -> pd.DataFrame:
        """Each algorithm, the best first, with its mean `rank` and the `p` of its test against the baseline."""
        return _tables.records(self._fields["algorithms"], ["algorithm", "label", "runs", "mean", "std", "rank", "p"])

    @property
    def sizes(self) -> pd.DataFrame:
        """The same for each size."""
        rows = [size | standing for size in self._fields["sizes"] for standing in size["algorithms"]]
        return _tables.records(rows, ["jobs", "machines", "algorithm", "label", "runs", "mean", "std", "p"])

    def __str__(self) -> str:
        return str(self._fields["table"]).rstrip()

    def __repr__(self) -> str:
        return f"<mombo.Standings of submission {self.status.id}: {self.finding or 'too few runs have ended'}>"


class Client:
    """A cluster's coordinator. Each call connects anew, also after a fork, lets other threads run, and ends at Ctrl-C.

    Args:
        coordinator: Its URL, or the directory that it announces itself in. By default it is `MOMBO_COORDINATOR`, or
            else "http://127.0.0.1:7878".
        token: By default `MOMBO_TOKEN`. Your own coordinator on this computer needs none, if it was given none.
        token_file: A file to read the token from.
        tls_ca: The authority to trust for an https coordinator, in the place of the system's.
        tls_cert: A certificate to show to a coordinator that asks for one.
        tls_key: Its key.
    """

    def __init__(
        self,
        coordinator: StrPath | None = None,
        *,
        token: str | None = None,
        token_file: StrPath | None = None,
        tls_ca: StrPath | None = None,
        tls_cert: StrPath | None = None,
        tls_key: StrPath | None = None,
    ) -> None:
        if coordinator is None:
            coordinator = os.environ.get("MOMBO_COORDINATOR") or "http://127.0.0.1:7878"
        if token is not None and not isinstance(token, str):
            raise wrong_type("token", token, "text")
        if (tls_cert is None) != (tls_key is None):
            raise InputError("`tls_cert` and `tls_key` belong together", "give both, or neither")
        given = {"token_file": token_file, "tls_ca": tls_ca, "tls_cert": tls_cert, "tls_key": tls_key}
        token_path, ca, cert, key = (None if p is None else _keywords.existing(name, p) for name, p in given.items())
        #: Where the coordinator is.
        self.coordinator = _keywords.path("coordinator", coordinator)
        token = token or os.environ.get("MOMBO_TOKEN") or None
        self._native = _native.Client(self.coordinator, token, token_path, ca, (cert, key) if cert and key else None)

    def submit(
        self,
        instance: Source,
        *,
        name: str | None = None,
        request_key: str | None = None,
        topology: Literal["ring", "all-to-all"] | None = None,
        migration_interval: float | None = None,
        migrants: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Submission:
        """Queues a solve, with the keywords of `mombo.solve`. It goes on if this process ends.

        Args:
            instance: An `Instance`, or anything that `mombo.read` takes.
            name: What lists call it; the instance's name by default.
            request_key: Submitting the same again under this key gives the same submission, and starts nothing.
            topology: Whom each island hears from.
            migration_interval: The seconds between an island's exchanges.
            migrants: The most orders that an island receives at a time.
            options: As for `mombo.solve`. `islands` is the most at one time.
        """
        refuse_in_run("submit")
        _, search = prepare(instance, options, ("name", "request_key", "topology", "migration_interval", "migrants"))
        migration = _keywords.texts(topology=topology, migration_interval=migration_interval, migrants=migrants)
        flags = _keywords.texts(name=name, request_key=request_key) | migration
        return Submission(self, self._native.submit(search, flags))

    def submit_study(
        self,
        file: StrPath | None = None,
        *,
        algorithms: str | Sequence[str] | None = None,
        preset: str | None = None,
        name: str | None = None,
        request_key: str | None = None,
        **options: Unpack[StudyOptions],
    ) -> Submission:
        """Queues a whole study of our algorithms, with the keywords of `mombo.study`."""
        refuse_in_run("submit_study")
        keys, own = definition(file, preset, options)
        if algorithms is not None:
            listed = algorithms if isinstance(algorithms, list | tuple) else [algorithms]
            if not all(isinstance(each, str) for each in listed):
                raise InputError("`algorithms`: a cluster runs only ours, by name", "run functions with `mombo.study`")
            keys += [("algorithms", str(each)) for each in listed]
        flags = _keywords.texts(preset=preset, name=name, request_key=request_key)
        for key, text in keys:
            flags[key] = (";" if key == "sweep" else ",").join([flags[key], text]) if key in flags else text
        if file is not None:
            flags["toml"] = _keywords.file("file", file).content.decode(errors="replace")
        files = (as_file(each) if isinstance(each, Instance) else _keywords.file("instances", each) for each in own)
        sent = [(os.path.basename(each.name), each.content) for each in files]
        if "reference" in flags:
            content = _keywords.file("reference", flags["reference"]).content
            flags["reference"] = os.path.basename(flags["reference"])
            sent.append((flags["reference"], content))
        return Submission(self, self._native.submit_study(flags, sent))

    def submission(self, id: int) -> Submission:
        """The submission of this id, whoever made it."""
        if isinstance(id, bool) or not isinstance(id, numbers.Integral) or not 0 <= int(id) < 2**63:
            raise InputError(f"`id` cannot be {id!r}", "give a submission's number, as `submissions()` lists it")
        return Submission(self, self._native.status((int(id), "")))

    def submissions(self) -> pd.DataFrame:
        """A row for each submission, the newest first, with the fields of `Status`."""
        return _tables.records(json.loads(self._native.submissions()), Status._fields)

    def workers(self) -> pd.DataFrame:
        """A row for each worker that is attached."""
        rows = [worker | worker["platform"] for worker in json.loads(self._native.cluster())["workers"]]
        return _tables.records(rows, ["name", "threads", "running", "memory_bytes", "version", "kernel", "cpu"])

    def __repr__(self) -> str:
        return f"<mombo.Client of {self.coordinator}>"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a client holds a token, so it is not pickled; keep a submission's `id` instead")


class Submission:
    """A solve or a study on a cluster. `Client.submit`, `Client.submit_study` and `Client.submission` give one."""

    def __init__(self, client: Client, status: str) -> None:
        fields = json.loads(status)
        #: Its number, as `mombo status` shows it.
        self.id: int = fields["id"]
        self._calls = client._native
        # With its uid, no call can reach another submission that has come to have this id.
        self._name = (self.id, fields["uid"])
        self._is_study = fields["batch"] is not None

    def status(self) -> Status:
        """How far it has come."""
        return _status(json.loads(self._calls.status(self._name)))

    def watch(self, timeout: float | None = None) -> Iterator[Front]:
        """The front of a solve, now and whenever it moves, until it ends. It outlasts a coordinator's restart.

        Raises:
            TimeoutError: If it has not ended after `timeout` seconds. It goes on all the same.
        """
        end = _end(timeout)
        if self._is_study:
            raise InputError(f"submission {self.id} is a study", "use `wait`, or ask for its `standings`")
        # A wrong address shows at once; the watch itself waits for a coordinator to come back.
        self.status()
        fronts = self._calls.watch(self._name)
        while (text := fronts.next(max(end - time.monotonic(), _SECONDS_BETWEEN_POLLS))) is not None:
            front = Front(text) if text else None
            if front is not None:
                yield front
            if time.monotonic() >= end and not (front is not None and front.status.has_ended):
                raise self._late()

    def wait(self, timeout: float | None = None, *, progress: Watcher = None) -> Status:
        """Waits for its end. `timeout` is as for `watch`, and `progress` as for `mombo.solve`."""
        end, status = _end(timeout), self.status()
        with watching(progress) as watch:
            for front in () if self._is_study or status.has_ended else self.watch(timeout):
                status, best = front.status, front.values.min(axis=0).tolist() if len(front) else []
                watch(Progress(status.state, status.progress, status.seconds, status.evaluations, tuple(best)))
            while not status.has_ended:
                watch(Progress(status.state, status.progress, status.seconds, status.evaluations))
                if time.monotonic() >= end:
                    raise self._late()
                time.sleep(_SECONDS_BETWEEN_POLLS)
                status = _status(json.loads(self._calls.status(self._name, True)))
        return status

    def result(self, timeout: float | None = None, *, progress: Watcher = None) -> Plan:
        """Waits for the end of a solve, and gives its plan.

        Ctrl-C raises `Interrupted`, whose `result` is the plan so far. The solve goes on.
        """
        if self._is_study:
            help = "use `wait`, and then ask for its `standings`, or for the `plan` of one instance"
            raise InputError(f"submission {self.id} is a study", help)
        try:
            status = self.wait(timeout, progress=progress)
        except KeyboardInterrupt:
            # Whether or not there is a plan yet, and a coordinator to give it, Ctrl-C must reach the caller.
            with suppress(Error):
                raise Interrupted(self.plan(), f"Submission {self.id} goes on until it is cancelled. ") from None
            raise
        if status.state == "failed":
            raise Error(f"submission {self.id} failed: {status.failure}", "see the workers' logs; `extend` tries again")
        return self.plan()

    def front(self, instance: str | None = None, algorithm: str | None = None) -> Front:
        """The merged front as it stands. Of a study, it is that of one instance, for all algorithms or for one."""
        return Front(self._calls.front(self._name, *self._which(instance, algorithm)))

    def plan(
        self,
        instance: str | None = None,
        algorithm: str | None = None,
        *,
        current: Jobs | None = None,
        deadline: Deadline | None = None,
    ) -> Plan:
        """The plan for that front, with its figures on fresh scenarios. It needs no file, and does not wait."""
        result, line = self._calls.result(self._name, *self._which(instance, algorithm))
        native = _native.Instance.read(f"submission {self.id}", line.encode(), {})
        return Plan.from_json(of_native(native), result, current=current, deadline=deadline)

    def standings(self, baseline: str | None = None) -> Standings:
        """Which algorithm of a study is ahead so far. The others are tested against `baseline`, or the first."""
        return Standings(self._calls.standings(self._name, _keywords.text("baseline", baseline or "")))

    def extend(self, seconds: float | None = None, *, evaluations: int | None = None) -> Submission:
        """Gives a solve so much more, even after it has ended. It returns itself, for `.result()` to follow."""
        self._calls.extend(self._name, _keywords.texts(seconds=seconds, evaluations=evaluations))
        return self

    def cancel(self) -> Status:
        """Stops it, and keeps what it found."""
        return _status(json.loads(self._calls.cancel(self._name)))

    def delete(self) -> None:
        """Stops it, and makes the coordinator forget it."""
        self._calls.delete(self._name)

    def __repr__(self) -> str:
        return f"<mombo.Submission {self.id}>"

    def _which(self, instance: str | None, algorithm: str | None) -> tuple[str, str]:
        if self._is_study and instance is None:
            cause = f"submission {self.id} is a study, with a front for each instance"
            raise InputError(cause, 'name one, such as `instance="paper-30x5-1"`')
        return _keywords.text("instance", instance or ""), _keywords.text("algorithm", algorithm or "")

    def _late(self) -> TimeoutError:
        return TimeoutError(
            f"submission {self.id} has not ended within `timeout`; it goes on, so wait again or cancel it"
        )


def _end(timeout: object) -> float:
    if timeout is None:
        return math.inf
    if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real) or not float(timeout) >= 0:
        raise InputError(f"`timeout` cannot be {timeout!r}", "give a number of seconds, or None")
    return time.monotonic() + float(timeout)
