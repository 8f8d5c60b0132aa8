import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import ctrl_c, shuffled, yardstick

import mombo


def test_values_are_those_worked_out_by_hand() -> None:
    # With two sublots of B and no buffer, B A leaves the line at 15 and A B at 14; with doubled times, at twice that.
    line = mombo.Instance.from_arrays([[[2, 6], [3, 3]], [[4, 12], [6, 6]]], sublots=[1, 2], job_names=["A", "B"])
    evaluator = mombo.Evaluator(line)
    assert evaluator.scenarios([0, 1]).tolist() == [[14, 14], [28, 28]]
    assert evaluator.evaluate(["A", "B"]) == pytest.approx([21, 14 / 2**0.5])
    assert evaluator.evaluate([[1, 0]]) == pytest.approx(np.array([[22.5, 15 / 2**0.5]]))
    assert evaluator.evaluations == 3


@pytest.mark.parametrize(("decimals", "exact", "tolerance"), [(0, False, 1e-12), (9, True, 1e-10), (9, False, 2e-3)])
def test_the_papers_shop_is_the_oracles(decimals: int, exact: bool, tolerance: float) -> None:
    oracle, rng = yardstick("oracle"), np.random.default_rng(1)
    times, sublots, orders = rng.uniform(1, 31, (40, 14, 5)).round(decimals), rng.integers(1, 7, 14), shuffled(14, 8)
    values = mombo.Evaluator(mombo.Instance.from_arrays(times, sublots), exact=exact).evaluate(orders)
    expected = [oracle.objectives(times.tolist(), sublots.tolist(), (order + 1).tolist()) for order in orders]
    np.testing.assert_allclose(values, expected, rtol=tolerance)


@pytest.mark.parametrize("seed", range(40))
def test_any_line_is_the_oracles(seed: int) -> None:
    oracle, rng = yardstick("line_oracle"), random.Random(seed)
    document = yardstick("line_simulator").random_line(rng)
    measures = ["makespan", "flowtime", "changeover"]
    measures += ["tardiness", "late"] if any(due is not None for due in document.get("due", [])) else []
    criteria = [f"{statistic}:{measure}" for measure in measures for statistic in ("mean", "std", "p95", "cvar80")]
    goal = rng.sample(criteria, rng.randint(1, 2))
    evaluator = mombo.Evaluator(mombo.read(document, goal=goal))
    orders = shuffled(evaluator.n_jobs, 3)
    expected = [oracle.values(document, (order + 1).tolist(), goal) for order in orders]
    np.testing.assert_allclose(evaluator.evaluate(orders), expected, rtol=1e-9, atol=1e-7)
    job, *rest = orders[0].tolist()
    slots = [
        oracle.values(document, (np.insert(rest, k, job) + 1).astype(int).tolist(), goal) for k in range(len(rest) + 1)
    ]
    np.testing.assert_allclose(evaluator.insertions(rest, job), slots, rtol=1e-9, atol=1e-7)


@pytest.mark.parametrize("suite", ["paper", "plant", "factory"])
@pytest.mark.parametrize("exact", [False, True])
def test_insertions_are_the_values_of_the_orders_that_they_stand_for(suite: str, exact: bool) -> None:
    evaluator = mombo.Evaluator(mombo.generate(suite, 12, 4, scenarios=40).replace(first=[7, 2]), exact=exact)
    order = np.array([7, 2, 0, 1, 3, 4, 5, 6, 8, 9, 10, 11])
    values, rest = evaluator.insertions(order, 5), order[order != 5]
    assert evaluator.evaluations == 10
    assert np.isinf(values[:2]).all()
    np.testing.assert_allclose(values[2:], evaluator.evaluate([np.insert(rest, k, 5) for k in range(2, 12)]), 1e-10)


def test_an_order_can_be_built_from_nothing(shop: mombo.Instance) -> None:
    evaluator, jobs = mombo.Evaluator(shop), [4, 9, 1]
    for count in range(3):
        part = mombo.Instance.from_arrays(shop.times[:, jobs[: count + 1]], shop.sublots[jobs[: count + 1]])
        expected = mombo.Evaluator(part).evaluate(range(count + 1))
        assert evaluator.insertions(jobs[:count], jobs[count])[-1] == pytest.approx(expected)


def test_scenarios_are_what_the_criteria_are_statistics_of() -> None:
    line = mombo.generate("due", 10, 3, scenarios=50).replace(goal=["mean:tardiness", "std:makespan"])
    evaluator, orders = mombo.Evaluator(line), shuffled(10, 4)
    each = evaluator.scenarios(orders)
    expected = np.column_stack([each[..., 0].mean(axis=1), each[..., 1].std(axis=1, ddof=1)])
    np.testing.assert_allclose(evaluator.evaluate(orders), expected, 1e-8)


def test_a_plans_front_has_the_evaluators_values(plan: mombo.Plan) -> None:
    np.testing.assert_allclose(mombo.Evaluator(plan.instance).evaluate(plan.orders), plan.values, 1e-10)
    # In ticks, the values are off by a small share of the makespan.
    rounded = mombo.Evaluator(plan.instance, exact=False).evaluate(plan.orders)
    np.testing.assert_allclose(rounded, plan.values, rtol=5e-3, atol=1e-3 * plan.values[:, 1].max())


def test_any_layout_of_an_array_will_do(shop: mombo.Instance) -> None:
    evaluator, orders = mombo.Evaluator(shop), shuffled(12, 6)
    expected = evaluator.evaluate(orders)
    names = np.array(shop.job_names)[orders]
    kinds = [orders.astype(kind) for kind in ("u1", ">i4", "f4", "u8", object)]
    for same in *kinds, np.asfortranarray(orders), orders.repeat(2, axis=1)[:, ::2], names, names.astype(object):
        assert (evaluator.evaluate(same) == expected).all()
    assert evaluator.evaluate(orders[:0]).shape == (0, 2)
    assert (pickle.loads(pickle.dumps(evaluator)).evaluate(orders) == expected).all()


def test_threads_may_share_one(shop: mombo.Instance) -> None:
    evaluator, orders = mombo.Evaluator(shop), shuffled(12, 400)
    with ThreadPoolExecutor(4) as pool:
        assert (np.vstack(list(pool.map(evaluator.evaluate, np.split(orders, 8)))) == evaluator.evaluate(orders)).all()


def test_ctrl_c_ends_a_long_batch(soon) -> None:
    evaluator = mombo.Evaluator(mombo.generate("factory", 60, 10))
    orders = np.tile(np.arange(60), (200_000, 1))
    soon(ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        evaluator.evaluate(orders)
    assert evaluator.evaluations < len(orders)


def test_pymoo_finds_the_front_of_a_small_line_with_a_pinned_job() -> None:
    from itertools import permutations

    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    line = mombo.generate("paper", 5, 3, scenarios=20).replace(first=[3])
    problem = mombo.pymoo.Problem(line)
    found = minimize(problem, NSGA2(pop_size=24, **mombo.pymoo.operators()), ("n_gen", 8), seed=1, save_history=True)
    oracle, document = yardstick("oracle"), json.loads(line.to_json(listed=True))

    def value(order) -> tuple[float, float]:
        return oracle.objectives(document["scenarios"], document["sublots"], [job + 1 for job in order])

    everything = [value((3, *rest)) for rest in permutations([0, 1, 2, 4])]
    np.testing.assert_allclose(found.F, [value(order) for order in problem.orders(found.X)])
    np.testing.assert_allclose(found.F.min(axis=0), np.min(everything, axis=0))
    with pytest.raises(mombo.InputError, match="operators"):
        minimize(problem, NSGA2(pop_size=4), ("n_gen", 1))


def test_max_tardiness_is_the_most_by_which_a_job_is_late() -> None:
    # The jobs end at 4, 6 and 9, or at 8, 12 and 18.
    line = mombo.Instance.from_arrays([[[4], [2], [3]], [[8], [4], [6]]], due=[3, 5, 7], goal="mean:max-tardiness")
    assert "mean_max_tardiness" in mombo.evaluate(line, [0, 1, 2]).front
    assert mombo.Evaluator(line).scenarios([0, 1, 2]).tolist() == [[2], [11]]
    assert mombo.Evaluator(line).evaluate([0, 1, 2]).tolist() == [6.5]
