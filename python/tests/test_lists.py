"""Shops with a choice of machines, and their plans."""

import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import answer, command, shuffled, yardstick

import mombo

#: These complete A, B and C at 32, 12 and 17.
LISTS = {"Left": ["A", "C"], "Right": ["B"], "Pool": ["B", "A"]}
CREW_LIST = [("B", "Right"), ("A", "Left")]
TIMES = np.array([[3, 4, 10], [np.nan, 2, 6], [2, 2, np.nan]])


def small(times: Any = TIMES, **more: Any) -> mombo.Instance:
    rules = {
        "job_names": ["A", "B", "C"],
        "machine_names": ["Left", "Right", "Pool"],
        "stages": [0, 0, 1],
        "eligible": ~np.isnan(TIMES),
        "count": [1, 1, 2],
        "buffers": [np.inf, 0, np.inf],
        "families": [0, 1, 0],
        "changeovers": [[[0, 5], [5, 0]], [[0, 4], [4, 0]], None],
        "set_for": [1, 0, None],
        "crew": 1,
        "after": [[], [], [1]],
    }
    return mombo.Instance.from_arrays(times, [2, 1, 1], **rules | more)


@pytest.fixture(scope="module")
def stages() -> mombo.Instance:
    return mombo.generate("stages", 12, 3, scenarios=20)


@pytest.mark.parametrize("times", [TIMES, np.stack([TIMES] * 2), np.stack([TIMES] * 2, axis=-1)[np.newaxis]])
def test_lists_have_their_known_completions(times: np.ndarray) -> None:
    shop = small(times)
    assert (shop.has_lists, shop.stages.tolist(), shop.after) == (True, [0, 0, 1], [[], [], [1]])
    assert (shop.eligible == ~np.isnan(TIMES)).all()
    plan = mombo.evaluate(shop, lists=LISTS, crew_list=CREW_LIST)
    assert (plan.lists, plan.crew_list) == (LISTS, CREW_LIST)
    jobs = plan.jobs.set_index("name").sort_index()
    assert jobs["mean"].tolist() == [32, 12, 17]
    assert jobs["machines"].tolist() == [["Left", "Pool"], ["Right", "Pool"], ["Left"]]
    assert mombo.Evaluator(shop).evaluate_lists([[0, 2], [1], [1, 0]], [(1, 1), (0, 0)])[0] == 32
    assert plan.timetable().groupby("job")["leave"].max().tolist() == [32, 12, 17]


def test_the_crew_can_take_the_earliest_changeover_first() -> None:
    plan = mombo.evaluate(small(stops=[[(0, 2)], [], []]), lists=LISTS, crew_list="earliest")
    assert plan.crew_list == CREW_LIST


def test_feeds_and_pins_hold() -> None:
    times = np.ones((2, 3, 4))
    shop = mombo.Instance.from_arrays(
        times, stages=[0, 0, 1, 1], feeds=[[3], [2], None, None], pinned=[[2], [], [], []]
    )
    lists = mombo.solve(shop, evaluations=100).lists
    assert (lists["M1"][0], lists["M1"], lists["M2"]) == ("3", lists["M4"], lists["M3"])


def test_a_plan_is_the_commands_and_can_be_run_again(stages: mombo.Instance) -> None:
    Path("shop.json").write_text(stages.to_json())
    plan = mombo.solve(stages, evaluations=500)
    assert answer(plan.to_json()) == answer(command("solve", "shop.json", "--evaluations", 500, "--json"))
    assert pickle.loads(pickle.dumps(plan)).lists == plan.lists
    plan.save("result.json")
    for given in plan, "result.json":
        assert mombo.evaluate(stages, lists=given).lists == plan.lists
    evaluator = mombo.Evaluator(stages)
    for row, values in zip(plan.front.itertuples(), plan.values, strict=True):
        assert evaluator.evaluate_lists(row.lists, row.crew_list) == pytest.approx(values)
    assert json.loads(mombo.solve(stages, evaluations=50, from_=plan).to_json())["current"]["lists"] == [
        [stages.job_names.index(job) + 1 for job in jobs] for jobs in plan.lists.values()
    ]
    assert len(plan.plot_gantt().collections[0].get_paths()) == len(plan.timetable())


def test_an_order_is_priced_as_the_lists_that_it_is_decoded_to(stages: mombo.Instance) -> None:
    oracle, listed = yardstick("stages_oracle"), json.loads(stages.to_json(listed=True))
    orders = shuffled(12, 3)
    for order, values in zip(orders, mombo.Evaluator(stages).evaluate(orders), strict=True):
        point = json.loads(mombo.evaluate(stages, order).to_json())["front"][0]
        assert values == pytest.approx(oracle.values(listed, point, list(stages.goal)))


def test_a_function_takes_part_in_a_study_with_lists() -> None:
    def by_hand(evaluator: mombo.Evaluator, seed: int) -> None:
        evaluator.evaluate_lists(LISTS, CREW_LIST)

    study = mombo.study(algorithms=[by_hand], instances=[small()], evaluations=10, progress=False)
    assert set(study.fronts["mean"]) == {32}


@pytest.mark.parametrize(
    ("lists", "crew_list", "cause"),
    [
        ([[0], [2, 1], [1, 0]], "earliest", "in a circle"),
        ([[0, 2], [1]], "earliest", "2 lists for 3 machines"),
        ([[0, 2, 1], [], [1, 0]], "earliest", 'job "B" cannot be made on "Left"'),
        ([[0, 3], [1], [1, 0]], CREW_LIST, "there is no job 3"),
        ({"Middle": ["A"]}, CREW_LIST, "there is no machine 'Middle'"),
        (LISTS, None, "is not in the crew's list"),
        (LISTS, [("B", "Right", 1)], "not a pair"),
    ],
)
def test_lists_that_cannot_be_run_are_refused(lists: Any, crew_list: Any, cause: str) -> None:
    with pytest.raises(mombo.InputError, match=cause):
        mombo.evaluate(small(), lists=lists, crew_list=crew_list)
    with pytest.raises(mombo.InputError, match=cause):
        mombo.Evaluator(small()).evaluate_lists(lists, crew_list)


@pytest.mark.parametrize(
    ("keyword", "value", "cause"),
    [
        ("stages", [1, 0, 1], "comes behind"),
        ("after", [[2], [], [0]], "in a circle"),
        ("eligible", [[0, 0, 0], [1, 1, 1], [1, 1, 1]], "no time on any machine"),
        ("runs_on", [0, 2, 1], "more than True and False"),
    ],
)
def test_a_shop_that_cannot_be_right_is_refused_by_its_keyword(keyword: str, value: Any, cause: str) -> None:
    with pytest.raises(mombo.InputError, match=f"`{keyword}`.*{cause}"):
        small(np.nan_to_num(TIMES), **{keyword: value})
