"""Answers the study's tests with moocore, SciPy, PDFium and pymoo: questions in, answers out, as JSON lists.

usage: peers.py indicators|rank_sum|signed_rank|friedman|margins|pairs|pdf|nsga2 < QUESTIONS
"""

import itertools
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
    """U, Vargha and Delaney's A, and p. SciPy's exact method ignores ties, so tied samples try every permutation."""
    from scipy import stats

    both = question["first"] + question["second"]
    exact = "exact" if len(set(both)) == len(both) else stats.PermutationMethod(n_resamples=np.inf)
    method = exact if question["exact"] else "asymptotic"
    test = stats.mannwhitneyu(question["first"], question["second"], method=method)
    signs = np.sign(np.subtract.outer(question["first"], question["second"]))
    return [test.statistic, (signs.mean() + 1) / 2, test.pvalue]


def signed_rank(question: Question) -> list[float]:
    """The sum of the positive ranks, its share of all ranks, and p."""
    from scipy import stats

    signed = [difference for difference in question["differences"] if difference != 0]
    untied = len({abs(difference) for difference in signed}) == len(signed)
    exact = "exact" if untied else stats.PermutationMethod(n_resamples=np.inf)
    positive = stats.wilcoxon(signed, alternative="greater", method="asymptotic").statistic
    share = positive / stats.rankdata(np.abs(signed)).sum()
    return [positive, share, stats.wilcoxon(signed, method=exact if question["exact"] else "asymptotic").pvalue]


def friedman(question: Question) -> list[float]:
    """The statistic, p and the mean ranks."""
    from scipy import stats

    blocks = np.array(question["blocks"])
    test = stats.friedmanchisquare(*blocks.T)
    return [test.statistic, test.pvalue, *stats.rankdata(blocks, axis=1).mean(axis=0)]


def margins(question: Question) -> list[float]:
    """Half the width of the 95 % intervals of the first mean, and of the difference of the two."""
    from scipy import stats

    first, second = question["first"], question["second"]
    tests = stats.ttest_1samp(first, 0), stats.ttest_ind(first, second, equal_var=False)
    return [np.ptp(test.confidence_interval()) / 2 for test in tests]


def pairs(question: Question) -> dict[str, list[float]]:
    """From runs.csv, for each pair: the difference of their deviations, its interval, the effect, p and Holm's p."""
    from scipy import stats

    runs = question["runs"]
    instances, algorithms = (sorted({run[key] for run in runs}) for key in ("instance", "algorithm"))
    runs.sort(key=lambda run: (run["algorithm"], run["instance"]))
    values = np.array([float(run["value"]) for run in runs]).reshape(len(algorithms), len(instances), -1)
    deviations = 100 * (values / values.min(axis=(0, 2), keepdims=True) - 1)
    samples = dict(zip(algorithms, deviations.mean(axis=2) if len(instances) > 1 else deviations[:, 0], strict=True))

    def compare(first: Any, second: Any) -> list[float]:
        if len(instances) > 1:
            _, effect, p = signed_rank({"differences": list(second - first), "exact": True})
            interval = stats.ttest_rel(first, second).confidence_interval()
        else:
            _, effect, p = rank_sum({"first": list(-first), "second": list(-second), "exact": True})
            interval = stats.ttest_ind(first, second, equal_var=False).confidence_interval()
        return [first.mean() - second.mean(), *interval, effect, p]

    found = {(a, b): compare(samples[a], samples[b]) for a, b in itertools.permutations(algorithms, 2)}
    rising = sorted(itertools.combinations(algorithms, 2), key=lambda pair: found[pair][-1])
    holm = np.maximum.accumulate([found[pair][-1] * (len(rising) - step) for step, pair in enumerate(rising)])
    for (a, b), p in zip(rising, holm.clip(max=1), strict=True):
        found[a, b].append(p)
        found[b, a].append(p)
    return {f"{a} {b}": figures for (a, b), figures in found.items()}


def pdf(question: Question) -> dict[str, Any]:
    """A PDF's pages, the text within the edges of the first, and whether the fonts of that are embedded."""
    import pypdfium2
    from pypdfium2 import raw

    document = pypdfium2.PdfDocument(question["path"])
    page = document[0]
    fonts = [raw.FPDFTextObj_GetFont(text) for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])]
    embedded = all(raw.FPDFFont_GetIsEmbedded(font) == 1 for font in fonts)
    return {"pages": len(document), "text": page.get_textpage().get_text_bounded(), "embedded": embedded}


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
    peers = {peer.__name__: peer for peer in (indicators, rank_sum, signed_rank, friedman, margins, pairs, pdf, nsga2)}
    json.dump([peers[sys.argv[1]](question) for question in json.load(sys.stdin)], sys.stdout)
