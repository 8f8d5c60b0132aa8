"""Charts by matplotlib, of figures that the library has worked out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ._errors import needs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from ._instance import Instance

_MOST_STOPS = 2_000
_MOST_NAMED_JOBS = 40
#: The share of a machine's row that its bars fill.
_HEIGHT = 0.8


def _axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    return ax or cast("Axes", needs("matplotlib.pyplot", "a chart").subplots(figsize=size, layout="constrained")[1])


def _literal(name: str) -> str:
    """matplotlib takes text between dollar signs for a formula."""
    return name.replace("$", r"\$")


def gantt(timetable: Mapping[str, list[Any]], instance: Instance, ax: Axes | None) -> Axes:
    """A row for each machine, shared among its places, and a bar for each sublot."""
    machines = instance.n_machines
    ax = _axes(ax, (12, min(1.8 + 0.5 * machines, 16)))
    from matplotlib import colormaps
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    columns = {name: np.array(cells) for name, cells in timetable.items() if not name.endswith("_at")}
    if instance.has_lists:
        rows_by_name = {name: row for row, name in enumerate(instance.machine_names)}
        machine = np.array([rows_by_name[name] for name in timetable["machine"]])
    else:
        machine = np.arange(len(columns["start"])) % machines
    place, places = columns.get("place", np.ones_like(machine)), np.ones(machines)
    np.maximum.at(places, machine, place)
    height = _HEIGHT / places[machine]
    top = machine - _HEIGHT / 2 + (place - 1) * height
    keys = []

    def bars(start: Any, end: Any, top: Any, height: Any, label: str | None = None, **style: Any) -> None:
        corners = [(start, top), (end, top), (end, top + height), (start, top + height)]
        boxes = np.stack([np.column_stack(np.broadcast_arrays(*corner)) for corner in corners], axis=1)[end > start]
        if len(boxes):
            ax.add_collection(PolyCollection(list(boxes), label=label, **{"linewidth": 0, **style}))
            keys.extend([Patch(label=label, linewidth=0, **style)] if label else [])

    _, firsts, job = np.unique(columns["job"], return_index=True, return_inverse=True)
    firsts = firsts[np.lexsort((firsts, columns["start"][firsts]))]
    turn = np.argsort(job[firsts])[job]
    palette = colormaps["tab20"](np.r_[0:14:2, 16:20:2, 1:14:2, 17:20:2])
    colours = palette[turn % len(palette)]
    is_work = columns["finish"] > columns["start"]
    outline = 0.3 if len(machine) < 150 * machines else 0
    bars(
        columns["start"],
        columns["finish"],
        top,
        height,
        facecolor=colours[is_work],
        edgecolor="white",
        linewidth=outline,
    )
    bars(columns["finish"], columns["leave"], top, height, "blocked", facecolor="0.8")
    if "changeover_start" in columns:
        bars(columns["changeover_start"], columns["changeover_end"], top, height, "changeover", facecolor="0.3")
    end = float(columns["leave"].max())
    stops = [(*stop, row) for row in range(machines) for stop in instance._native.stops(row, end, _MOST_STOPS)]
    if stops:
        begins, ends, rows = np.transpose(stops)
        bars(begins, ends, rows - 0.5, 1.0, "stopped", facecolor="0.96", edgecolor="0.8", hatch="///")

    if len(firsts) <= _MOST_NAMED_JOBS:
        keys[:0] = [Patch(facecolor=colours[row], label=_literal(columns["job"][row])) for row in firsts]
    if keys:
        ax.legend(handles=keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=10, frameon=False, fontsize="small")
    start = instance._facts["start"]
    label = (instance.unit or "time") + (f" from {start.removesuffix(':00')}" if start else "")
    ax.set(xlim=(0, end or 1), ylim=(machines - 0.5, -0.5), xlabel=_literal(label))
    ax.set_yticks(range(machines), [_literal(name) for name in instance.machine_names])
    return ax


def front(
    values: NDArray[np.float64],
    current: Sequence[float],
    shown: Sequence[float],
    labels: Sequence[str],
    ax: Axes | None,
) -> Axes:
    """With one criterion, the orders lie on a line."""
    ax = _axes(ax, (6.4, 4.4))

    def points(values: Any, label: str, **style: Any) -> None:
        first, *second = np.atleast_2d(values).T
        ax.plot(first, second[0] if second else np.zeros_like(first), linestyle="none", label=label, **style)

    points(values, "front", marker="o")
    points(current, "current order", marker="s", color="0.4")
    points(shown, "order to run", marker="o", markersize=13, fillstyle="none", color="C3")
    ax.set_xlabel(labels[0])
    if len(labels) > 1:
        ax.set_ylabel(labels[1])
    else:
        ax.set_yticks([])
    ax.legend()
    return ax
