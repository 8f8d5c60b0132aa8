"""What Python costs: speed.py [evaluator] [completions] [import] [pymoo]. Install a release build of the package first.

Each pair of figures is measured in turns, in CPU time. The race with pymoo needs ../shared, numba and moocore.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import mombo

PROJECT = Path(__file__).resolve().parents[2]
PEER = PROJECT.parent / "shared/yardsticks/pymoo_peer.py"
ROUNDS = 41
COMPLETION_ROUNDS = 11
#: Each suite with its machines or stages, and the sizes of a batch.
COMPLETION_SUITES = [
    ("paper", 10, (10, 100, 1000)),
    ("plant", 10, (10, 100, 1000)),
    ("factory", 10, (10, 100, 1000)),
    ("lines", 5, (10, 100)),
    ("stages", 5, (10, 100)),
]
RACE_SECONDS = 5
RACE_SEEDS = (1, 2, 3)


def output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), cwd=PROJECT, check=True, stdout=subprocess.PIPE, text=True).stdout


def quickest(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.thread_time()
        work()
        return time.thread_time() - start

    return min(once() for _ in range(5))


def shuffled(line: mombo.Instance, count: int) -> np.ndarray:
    return np.random.default_rng(1).permuted(np.tile(np.arange(line.n_jobs), (count, 1)), axis=1)


def evaluator(scratch: Path) -> None:
    built = output("cargo", "bench", "--locked", "-p", "mombo-python", "--no-run", "--message-format=json")
    rate = next(message["executable"] for message in map(json.loads, built.splitlines()) if message.get("executable"))
    for suite in "paper", "plant":
        compare(rate, mombo.generate(suite, 50, 10), 1000, scratch)


def compare(rate: str, line: mombo.Instance, count: int, scratch: Path) -> None:
    orders = shuffled(line, count)
    (scratch / "line.json").write_text(line.to_json())
    np.savetxt(scratch / "orders.txt", orders + 1, "%d")
    singles, evaluators = list(orders), [mombo.Evaluator(line, exact=False) for _ in range(ROUNDS)]

    # Where its times lie in memory changes an evaluator's pace by a few per cent, so each round has its own.
    def one_round(evaluate: Callable[[np.ndarray], object]) -> tuple[float, float, float]:
        rust = float(output(rate, scratch / "line.json", scratch / "orders.txt"))
        return rust, quickest(lambda: evaluate(orders)), quickest(lambda: [evaluate(order) for order in singles])

    rounds = [one_round(each.evaluate) for each in evaluators]
    # A shared machine changes its pace, so each round is compared within itself.
    rust, batch, single = np.transpose(rounds) / count
    low, share, high = np.percentile(rust / batch, [25, 50, 75])
    print(
        f"{line.name}: Rust {1 / np.median(rust):,.0f} orders/s; a batch has {share:.0%} of that"
        f" (quartiles {low:.0%} and {high:.0%}); a single call adds {np.median(single - rust) * 1e6:.1f} µs"
    )


def completions(_: Path) -> None:
    for suite, machines, counts in COMPLETION_SUITES:
        line = mombo.generate(suite, 50, machines)
        evaluator = mombo.Evaluator(line, exact=False)
        for count in counts:
            calls = evaluator.evaluate, evaluator.completions
            show_share(f"{line.name}, {count} orders", count, *calls, shuffled(line, count))
        if line.has_lists:
            plan = mombo.evaluate(line, shuffled(line, 1)[0])
            calls = evaluator.evaluate_lists, evaluator.completions_of_lists
            show_share(f"{line.name}, lists", 1, *calls, plan.lists, plan.crew_list)


def show_share(
    name: str, count: int, values: Callable[..., object], times: Callable[..., object], *given: object
) -> None:
    def seconds(call: Callable[..., object]) -> float:
        start = time.thread_time()
        call(*given)
        return time.thread_time() - start

    of_values, of_times = np.transpose([(seconds(values), seconds(times)) for _ in range(COMPLETION_ROUNDS)])
    rate, share = count / np.median(of_values), np.median(of_values / of_times)
    print(f"{name}: {rate:,.0f} evaluations/s; completions have {share:.0%} of that")


def imports(_: Path) -> None:
    def cost(modules: str) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output(sys.executable, "-c", f"import {modules}")
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return 1000 * (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)

    alone, both = map(statistics.median, zip(*((cost("numpy"), cost("numpy, mombo")) for _ in range(21)), strict=True))
    print(f"Python with NumPy takes {alone:.0f} ms, and mombo adds {both - alone:.0f} ms")


def race(scratch: Path) -> None:
    import moocore
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    line = mombo.read(json.loads(mombo.generate("plant", 50, 10).to_json(listed=True)))
    (scratch / "line.json").write_text(line.to_json())
    problem, exact = mombo.pymoo.Problem(mombo.Evaluator(line, exact=False)), mombo.Evaluator(line)

    def peer(seed: int) -> tuple[int, np.ndarray]:
        result = json.loads(output(sys.executable, PEER, scratch / "line.json", RACE_SECONDS, seed))
        return result["evaluations"], np.array([point["sequence"] for point in result["front"]]) - 1

    def ours(seed: int) -> tuple[int, np.ndarray]:
        algorithm = NSGA2(pop_size=100, **mombo.pymoo.operators())
        found = minimize(problem, algorithm, TimeBasedTermination(RACE_SECONDS), seed=seed)
        return found.algorithm.evaluator.n_eval, problem.orders(found.X)

    def plus(seed: int) -> tuple[int, np.ndarray]:
        plan = mombo.solve(line, seconds=RACE_SECONDS, seed=seed, threads=1)
        return plan.evaluations, plan.orders

    contenders = {"NSGA-II on numba": peer, "NSGA-II on mombo.Evaluator": ours, "mombo-plus": plus}
    runs = [(name, *run(seed)) for seed in RACE_SEEDS for name, run in contenders.items()]
    fronts = [exact.evaluate(orders) for *_, orders in runs]
    low, span = np.vstack(fronts).min(axis=0), np.ptp(np.vstack(fronts), axis=0)
    volumes = [moocore.hypervolume((front - low) / span, ref=[1.1, 1.1]) for front in fronts]
    for place, name in enumerate(contenders):
        evaluations = statistics.median(run[1] for run in runs[place :: len(contenders)])
        volume = statistics.median(volumes[place :: len(contenders)])
        print(f"{name}: {evaluations:,} evaluations in {RACE_SECONDS} s, hypervolume {volume:.3f}")


if __name__ == "__main__":
    parts = {"evaluator": evaluator, "completions": completions, "import": imports, "pymoo": race}
    with tempfile.TemporaryDirectory() as directory:
        for part in sys.argv[1:] or parts:
            parts[part](Path(directory))
