"""Plans the powder-coating workbook, and simulates the plan without mombo: coating.py MOMBO WORKBOOK [RUNS].

This reads the workbook by itself, and runs the line by the yardsticks' equations with its own random numbers.
"""

import csv
import json
import math
import random
import statistics
import subprocess
import sys
from datetime import datetime, time

import line_oracle
import openpyxl

START = datetime.fromisoformat("2027-03-01 06:00")
WEEK = 7 * 1440
# The log of breakdowns covers four working weeks.
LOGGED_WEEKS = 4

SHEETS = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(sys.argv[2], data_only=True)}
ORDERS, STATIONS = SHEETS["Orders"][1:], SHEETS["Line"][1:]


def working_times() -> list[list[int]]:
    """The intervals of one week in which the line works, in minutes from the start."""

    def minute(day: int, clock: time) -> int:
        return day * 1440 + (clock.hour - START.hour) * 60 + clock.minute

    halves = [half for _, _, begin, end, out, back in SHEETS["Shifts"][1:] for half in ((begin, out), (back, end))]
    return sorted([minute(day, begin), minute(day, end)] for day in range(5) for begin, end in halves)


def plant() -> dict:
    work = working_times()
    stops = [[end, begin] for (_, end), (begin, _) in zip(work, [*work[1:], [WEEK, 0]], strict=True) if end < begin]
    colours, matrix = SHEETS["Changeover"][0][1:], [row[1:] for row in SHEETS["Changeover"][1:]]
    line = [
        {"capacity": machines, "buffer": places, "repeating": {"every": WEEK, "stops": stops}}
        | ({"changeovers": matrix} if changes == "yes" else {})
        for _, machines, places, changes in STATIONS
    ]
    return {
        "line": line,
        "sublots": [order[6] for order in ORDERS],
        "families": [colours.index(order[3]) + 1 for order in ORDERS],
        "due": [(order[7] - START).total_seconds() / 60 for order in ORDERS],
    }


def scenario(rng: random.Random) -> list:
    logged = LOGGED_WEEKS * sum(end - begin for begin, end in working_times())
    repairs = [[row[2] for row in SHEETS["Breakdowns"][1:] if row[1] == station[0]] for station in STATIONS]

    def one(work: float, repairs: list[float]) -> float:
        total = work
        while repairs and (work := work - rng.expovariate(len(repairs) / logged)) > 0:
            total += rng.choice(repairs)
        return total

    return [
        [[one(work, own) for _ in range(order[6])] for work, own in zip(order[8:], repairs, strict=True)]
        for order in ORDERS
    ]


def main(runs: int = 300) -> None:
    flags = [
        "--start",
        str(START),
        "--evaluations",
        "4000",
        "--scenarios",
        "128",
        "--schedule",
        "plan.csv",
        "--report",
        "r.html",
        "--json",
    ]
    result = json.loads(subprocess.check_output([sys.argv[1], "solve", sys.argv[2], *flags]))
    point, line, rng = result["front"][result["recommended"]], plant(), random.Random(1)
    scenarios = [scenario(rng) for _ in range(runs)]
    ours = [line_oracle.measures(line, times, point["sequence"]) for times in scenarios]

    by_due = sorted(range(1, len(ORDERS) + 1), key=lambda job: line["due"][job - 1])
    urgency = [line["families"][job - 1] for job in by_due]
    by_family = sorted(by_due, key=lambda job: urgency.index(line["families"][job - 1]))
    lateness = [statistics.fmean(run["tardiness"] for run in ours[:30])] + [
        statistics.fmean(line_oracle.measures(line, times, rule)["tardiness"] for times in scenarios[:30])
        for rule in (by_due, by_family)
    ]
    kept = statistics.fmean(run["makespan"] <= point["validation"]["p95"] for run in ours)
    print(f"minutes late: {lateness}; the 19-in-20 time is kept in {kept:.1%} of {runs} runs", file=sys.stderr)
    # By due date no order is ever late either, but the week takes far longer.
    assert lateness[0] <= min(lateness[1:]) and point["mean"] < 0.95 * result["rules"][0]["mean"]
    assert abs(kept - 0.95) < 0.005 + 3 * math.sqrt(0.05 * 0.95 / runs)

    with open("plan.csv", encoding="utf-8-sig") as timetable:
        rows = list(csv.DictReader(timetable))
    work = [[week * WEEK + end for end in interval] for week in range(3) for interval in working_times()]
    assert len(rows) == sum(line["sublots"]) * len(STATIONS)
    for row in rows:
        start, finish = float(row["start"]), float(row["finish"])
        in_shifts = sum(max(min(finish, end) - max(start, begin), 0) for begin, end in work)
        assert any(begin <= start < end for begin, end in work) and any(begin < finish <= end for begin, end in work)
        assert math.isclose(in_shifts, finish - start - float(row["stopped"]), abs_tol=1e-6), row


if __name__ == "__main__":
    main(*map(int, sys.argv[3:]))
    print("ok")
