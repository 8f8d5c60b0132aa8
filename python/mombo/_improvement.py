"""A change to the shop that would help a plan."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._instance import Instance, Source, of_native, read


@dataclass(frozen=True)
class Improvement:
    """What one change would gain, on fresh scenarios that did not choose it. `Plan.improvements` gives them.

    Attributes:
        text: All of this in a sentence.
        kind: Overtime, or an extra shift; one more buffer place, machine, family or member of the crew; or half the
            changeovers or breakdowns.
        machines: The names of those that it is for.
        criterion: What the gain is in.
        gain: By how much that falls.
        low: The lower end of the gain's 95 % interval.
        high: The upper end.
        share: The gain as a share of the criterion's value.
        start: When overtime or a shift begins, counted from the plan's start.
        hours: How long it is.
        gain_per_hour: The gain for each of those.
    """

    text: str
    kind: Literal["overtime", "shift", "buffer", "machine", "family", "crew", "changeovers", "breakdowns"]
    machines: list[str]
    criterion: str
    gain: float
    low: float
    high: float
    share: float
    start: float | None
    hours: float | None
    gain_per_hour: float | None
    _change: _native.Improvement = field(repr=False, compare=False)

    def apply(self, instance: Source) -> Instance:
        """A new instance with the change made, to solve `from_` the plan. The given one stays as it is."""
        line = read(instance)
        return of_native(self._change.apply(line._native), line._paths)

    def __str__(self) -> str:
        return self.text
