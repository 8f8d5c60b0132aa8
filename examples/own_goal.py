import numpy as np

import mombo


def cost(evaluator: mombo.Evaluator, orders: np.ndarray) -> np.ndarray:
    """Earliness plus twice the tardiness, summed over the jobs: its mean in the worst tenth of the scenarios."""
    lateness = evaluator.completions(orders) - evaluator.instance.due  # [order, scenario, job]
    costs = np.sort(np.maximum(-lateness, 2 * lateness).sum(axis=2))
    return costs[:, -costs.shape[1] // 10 :].mean(axis=1)


line = mombo.generate("due", 20, 5)
searched, fresh = mombo.Evaluator(line), mombo.Evaluator(line.replace(scenario_seed=2, scenarios=2000))
order = start = mombo.solve(line, goal="mean:tardiness", evaluations=20_000).indices
for job in np.tile(start, 5):  # Each job in turn moves to its best place, five times over.
    tried = np.array([np.insert(order[order != job], place, job) for place in range(line.n_jobs)])
    order = tried[cost(searched, tried).argmin()]
print("On fresh scenarios, the cost falls from {:.0f} to {:.0f}.".format(*cost(fresh, np.array([start, order]))))
