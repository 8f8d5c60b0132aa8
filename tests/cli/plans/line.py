"""Holds mombo to the yardsticks for general lines: line.py MOMBO CHECK, with the yardsticks on the path."""

import itertools
import json
import math
import random
import subprocess
import sys
from pathlib import Path

import line_oracle
import line_simulator
import lines

MEASURES = ["makespan", "tardiness", "late", "flowtime", "changeover"]
STATISTICS = ["mean", "std", "p95", "cvar80"]


def mombo(*arguments: object) -> str:
    done = subprocess.run([sys.argv[1], *map(str, arguments)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def solve(instance: dict, *flags: object) -> dict:
    """A result that the oracle has accepted."""
    Path("line.json").write_text(json.dumps(instance))
    result = json.loads(mombo("solve", "line.json", "--json", *flags))
    assert not line_oracle.faults(instance, result), (line_oracle.faults(instance, result), flags, instance)
    return result


def generate(suite: str, jobs: int, machines: int, scenarios: int) -> dict:
    mombo(
        "generate", "--suite", suite, "--jobs", jobs, "--machines", machines, "--scenarios", scenarios, "-o", "g.json"
    )
    return json.loads(Path("g.json").read_text())


def suites() -> None:
    for suite in lines.SUITES:
        for instance in lines.line(suite, 14, 5, 1, 35), generate(suite, 14, 5, 35):
            assert solve(instance, "--evaluations", 1500)["format"] == 2


def random_lines() -> None:
    criteria = [f"{statistic}:{measure}" for measure in MEASURES for statistic in STATISTICS]
    for seed in range(60):
        rng = random.Random(seed)
        instance, first = line_simulator.random_line(rng), criteria[seed % len(criteria)]
        if all(due is None for due in instance.get("due", [])):
            instance["due"] = [30] * len(instance["sublots"])
        goal = [first] + rng.sample([other for other in criteria if other != first], rng.randint(0, 1))
        result = solve(instance, "--goal", ",".join(goal), "--evaluations", 6000)
        assert result["goal"] == goal
        if len(instance["sublots"]) <= 5:
            orders = itertools.permutations(range(1, len(instance["sublots"]) + 1))
            for values in (line_oracle.values(instance, list(order), goal) for order in orders):
                covers = (
                    all(a <= b + 1e-7 for a, b in zip(point["values"], values, strict=True))
                    for point in result["front"]
                )
                assert any(covers), (seed, values)


def draw(rng: random.Random, law: dict) -> float:
    ((kind, shape),) = law.items()
    if kind == "uniform":
        return rng.uniform(shape["low"], shape["high"])
    return rng.triangular(shape["low"], shape["high"], shape["likely"])


def promises(runs: int = 800) -> None:
    """The simulation draws a factory's times from its recipe, with failures 600 apart and repairs of 30."""
    instance = generate("factory", 8, 4, 64)
    result, fragile = (
        json.loads(mombo("solve", "g.json", "--json", "--evaluations", 100_000)),
        fragile_machines(instance),
    )
    point = result["current"] if result["keep_current"] else result["front"][result["recommended"]]
    rng = random.Random(1)

    def time(machine: int, law: dict) -> float:
        total = work = draw(rng, law)
        while machine in fragile and (work := work - rng.expovariate(1 / 600)) > 0:
            total += rng.expovariate(1 / 30)
        return round(total, 1)

    def scenario() -> list:
        jobs = zip(instance["sublots"], instance["recipe"]["times"], strict=True)
        return [[[time(t, law) for _ in range(sublots)] for t, law in enumerate(laws)] for sublots, laws in jobs]

    ends = [line_simulator.completions(instance, scenario(), point["sequence"]) for _ in range(runs)]
    kept = sum(max(end.values()) <= point["validation"]["p95"] for end in ends) / runs
    print(f"the 19-in-20 time is kept in {kept:.1%} of {runs} runs", file=sys.stderr)
    assert abs(kept - 0.95) <= 3 * math.sqrt(0.05 * 0.95 * (1 / runs + 1 / point["validation"]["scenarios"])), kept
    for job in result["jobs"]:
        chance = sum(end[job["job"] - 1] <= job["due"] + 1e-6 for end in ends) / runs
        print(f"job {job['job']} is on time in {chance:.1%}, and was given {job['on_time']:.1%}", file=sys.stderr)
        assert abs(chance - job["on_time"]) <= 0.003 + 4 * math.sqrt(chance * (1 - chance) / runs), (job, chance)


def fragile_machines(instance: dict) -> set[int]:
    return {machine for machine, breakdowns in enumerate(instance["recipe"]["breakdowns"]) if breakdowns}


if __name__ == "__main__":
    {"suites": suites, "random-lines": random_lines, "promises": promises}[sys.argv[2]](*map(int, sys.argv[3:]))
    print("ok")
