"""Answers the study's tests with moocore, SciPy and pymoo: a list of questions in, a list of answers out, as JSON.

usage: peers.py indicators|rank_sum|signed_rank|friedman|nemenyi|nsga2 < QUESTIONS
"""

import json
import sys
from typing import Any

import numpy as np

Question = dict[str, Any]


def indicators(question: Question) -> list[float]:
    """Both hypervolumes, D, R and IGD+ of the first front, scaled over all the fronts."""
    import moocore

    fronts = [moocore.filter_dominated(np.array(front, float)) for front in question["fronts"]]
    pooled = np.vstack(fronts)
    low, span = pooled.min(axis=0), np.ptp(pooled, axis=0)
    span[span == 0] = 1
    front, best = (fronts[0] - low) / span, (moocore.filter_dominated(pooled) - low) / span
    unbeaten = moocore.is_nondominated(np.vstack([front, best]), keep_weakly=True)[: len(front)]
    volumes = [moocore.hypervolume(front, ref=[corner, corner]) for corner in (1.0, 1.1)]
    return [*volumes, moocore.igd(front, ref=best), unbeaten.mean(), moocore.igd_plus(front, ref=best)]


def rank_sum(question: Question) -> list[float]:
    """U and p. SciPy's own exact method ignores ties, so tied samples go through every permutation."""
    from scipy import stats

    both = question["first"] + question["second"]
    exact = "exact" if len(set(both)) == len(both) else stats.PermutationMethod(n_resamples=np.inf)
    method = exact if question["exact"] else "asymptotic"
    test = stats.mannwhitneyu(question["first"], question["second"], method=method)
    return [test.statistic, test.pvalue]


def signed_rank(question: Question) -> list[float]:
    """The sum of the positive ranks, and p."""
    from scipy import stats

    signed = [difference for difference in question["differences"] if difference != 0]
    untied = len({abs(difference) for difference in signed}) == len(signed)
    exact = "exact" if untied else stats.PermutationMethod(n_resamples=np.inf)
    positive = stats.wilcoxon(signed, alternative="greater", method="asymptotic").statistic
    return [positive, stats.wilcoxon(signed, method=exact if question["exact"] else "asymptotic").pvalue]


def friedman(question: Question) -> list[float]:
    """The statistic, p and the mean ranks."""
    from scipy import stats

    blocks = np.array(question["blocks"])
    test = stats.friedmanchisquare(*blocks.T)
    return [test.statistic, test.pvalue, *stats.rankdata(blocks, axis=1).mean(axis=0)]


def nemenyi(question: Question) -> list[float]:
    """The critical difference, as Demšar (2006) gives it."""
    from scipy import stats

    k, blocks = question["treatments"], question["blocks"]
    return [stats.studentized_range.ppf(0.95, k, np.inf) / np.sqrt(2) * np.sqrt(k * (k + 1) / (6 * blocks))]


def nsga2(question: Question) -> list[list[int]]:
    """The orders of the front that pymoo's NSGA-II finds, with its usual operators for permutations."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize

    sublots = np.array(question["instance"]["sublots"])
    times = np.array(question["instance"]["scenarios"], float).transpose(2, 1, 0)
    machines, jobs, scenarios = times.shape

    class Shop(Problem):  # type: ignore[misc]
        def _evaluate(self, orders: Any, out: dict[str, Any], *_: object, **__: object) -> None:
            leave = np.zeros((machines + 1, len(orders), scenarios))
            for job in orders.astype(int).T:
                for sublot in range(sublots.max()):
                    rows = np.flatnonzero(sublots[job] > sublot)
                    for t in range(machines):
                        done = leave[max(t - 1, 0), rows] + times[t, job[rows]]
                        leave[t, rows] = np.maximum(done, leave[t + 1, rows])
            out["F"] = np.column_stack([leave[-2].mean(axis=1), leave[-2].std(axis=1, ddof=1)])

    algorithm = NSGA2(
        pop_size=100,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    shop = Shop(n_var=jobs, n_obj=2, xl=0, xu=jobs - 1, vtype=int)
    run = minimize(shop, algorithm, ("n_eval", question["evaluations"]), seed=question["seed"])
    return [[int(job) + 1 for job in order] for order in run.X]


if __name__ == "__main__":
    peers = {peer.__name__: peer for peer in (indicators, rank_sum, signed_rank, friedman, nemenyi, nsga2)}
    json.dump([peers[sys.argv[1]](question) for question in json.load(sys.stdin)], sys.stdout)
