import datetime
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PLANT, PROJECT, command, shuffled, yardstick

import mombo

TABLE = pd.DataFrame({"Job": ["A", "B, C", "D"], "Cut": [2.125, 3, 7], "Sew": [6, 3, 4], "Due": [30, 9, 14]})


def content(line: mombo.Instance) -> dict:
    return {key: value for key, value in json.loads(line.to_json(listed=True)).items() if key != "name"}


@pytest.mark.parametrize("name", ["plant.xlsx", "plant-1030.xlsx", "bakery.xlsx"])
def test_a_file_is_the_instance_that_the_command_reads(name: str) -> None:
    path = PROJECT / "examples" / name
    command(
        "check", path, "--goal", "p95:makespan", "--scenarios", 5, "--scenario-seed", 9, "--save-instance", "a.json"
    )
    line = mombo.read(path, goal="p95:makespan", scenarios=5, scenario_seed=9)
    assert json.loads(line.to_json(listed=True)) == json.loads(Path("a.json").read_text())
    with path.open("rb") as file:
        assert content(mombo.read(file, goal="p95:makespan", scenarios=5, scenario_seed=9)) == content(line)


def test_dataframes_are_a_whole_plant() -> None:
    sheets = pd.read_excel(PLANT, sheet_name=None)
    parts = {
        name.lower(): sheets[name] for name in ("Products", "Line", "Changeovers", "Shifts", "Stops", "Breakdowns")
    }
    start = datetime.datetime(2027, 3, 1, 6)
    with pytest.warns(mombo.InputWarning, match="'(From|To)' has times of day"):
        mombo.read(sheets["Orders"], **parts, start=start)
    parts["stops"] = parts["stops"].astype(object)
    parts["stops"].loc[1, ["From", "To"]] = [datetime.date(2027, 3, 26), datetime.date(2027, 3, 29)]
    line = mombo.read(sheets["Orders"], **parts, history=sheets["Log"], start=start, spread=0.1, scenarios=3)
    ours, theirs = content(line), content(mombo.read(PLANT, scenarios=3))
    assert {**ours, "labels": None} == {**theirs, "labels": None}


def test_a_tables_due_dates_count_and_its_result_opens_under_another_goal() -> None:
    line = mombo.read(TABLE)
    assert line.due.tolist() == [30, 9, 14]
    assert line.times.tolist() == [[[2.125, 6], [3, 3], [7, 4]]]
    plan = mombo.solve(line, goal="mean:tardiness", evaluations=100)
    assert (plan.order, plan.values.tolist()) == (["B, C", "D", "A"], [[0]])
    assert mombo.Plan.from_json(line, plan.to_json()).order == plan.order


def test_an_index_counts_if_it_names_the_jobs() -> None:
    times = TABLE.drop(columns="Due")
    assert mombo.read(times.set_index("Job")).job_names == ["A", "B, C", "D"]
    assert mombo.read(times.iloc[[2, 0]]).times.tolist() == [[[7, 4], [2.125, 6]]]
    assert mombo.read(pd.DataFrame([[1.125, 2.25], [3.375, 4.125]])).times.tolist() == [[[1.125, 2.25], [3.375, 4.125]]]
    assert mombo.read(times.assign(Cut=pd.to_timedelta([60, 90, 30], "s")), unit="min").times[0, :, 0].tolist() == [
        1,
        1.5,
        0.5,
    ]


def test_jobs_go_first_by_name_or_by_index() -> None:
    table = io.StringIO(TABLE.drop(columns="Due").to_csv(index=False))
    line = mombo.read(table, first=["B, C", "A"])
    assert line.first == [1, 0]
    assert line.replace(first=np.array([2])).first == [2]
    assert line.replace(first=None).first == []


def test_arrays_state_every_rule_of_the_line() -> None:
    times = np.random.default_rng(2).integers(1, 20, (6, 4, 3, 3))
    sublots, matrix = [2, 1, 3, 2], [[0, 7], [9, 0]]
    line = mombo.Instance.from_arrays(
        times,
        sublots,
        due=[60, np.nan, 90, None],
        release=[0, 5, 0, 40],
        weights=[1, 1, 3, 2],
        setups=[1, 0, 2],
        families=["dark", "pale", "pale", "dark"],
        family_names=["pale", "dark"],
        changeovers=[matrix, None, np.transpose(matrix)],
        set_for=[1, None, "pale"],
        capacity=[1, 2, 1],
        buffers=[1, np.inf],
        stops=[[(20, 25)], [], [(0, 30), (50, 55)]],
        repeating={"every": 48, "stops": [(40, 48)]},
        goal="on-time",
    )
    repeating = {"every": 48, "stops": [[40, 48]]}
    document = {
        "format": 2,
        "sublots": sublots,
        "scenarios": [[[each[:n] for each in job] for job, n in zip(s, sublots, strict=True)] for s in times.tolist()],
        "due": [60, None, 90, None],
        "release": [0, 5, 0, 40],
        "weights": [1, 1, 3, 2],
        "setups": [[1, 0, 2]] * 4,
        "families": [2, 1, 1, 2],
        "line": [
            {"buffer": 1, "changeovers": matrix, "set_for": 2, "stops": [[20, 25]], "repeating": repeating},
            {"buffer": "unlimited", "capacity": 2, "repeating": repeating},
            {"changeovers": [[0, 9], [7, 0]], "set_for": 1, "stops": [[0, 30], [50, 55]], "repeating": repeating},
        ],
    }
    orders, goal = shuffled(4, 10), ["mean:tardiness", "mean:makespan"]
    expected = [yardstick("line_oracle").values(document, (order + 1).tolist(), goal) for order in orders]
    np.testing.assert_allclose(mombo.Evaluator(line).evaluate(orders), expected, 1e-9)


def test_rules_stay_beside_listed_times() -> None:
    times = np.arange(1.0, 25).reshape(4, 3, 2)
    rules = {"families": [0, 1, 0], "changeovers": [[0, 7], [9, 0]], "buffers": 1, "job_names": list("xyz")}
    line = mombo.Instance.from_arrays(times, **rules, stops=[(5, 6)], unit="min")
    assert (line.times == times).all()
    assert (line.job_names, line.unit, line.families.tolist()) == (["x", "y", "z"], "min", [0, 1, 0])
    assert json.loads(line.to_json())["line"][0] == {"buffer": 1, "changeovers": [[0, 7], [9, 0]], "stops": [[5, 6]]}


def test_a_dataframe_of_changeovers_is_read_by_its_labels() -> None:
    matrix = pd.DataFrame([[9, 0], [0, 7]], index=["dark", "pale"], columns=["pale", "dark"])
    line = mombo.Instance.from_arrays([[1], [1]], families=["pale", "dark"], changeovers=matrix)
    assert mombo.Evaluator(line).evaluate([[0, 1], [1, 0]])[:, 0].tolist() == [1 + 7 + 1, 1 + 9 + 1]


def test_laws_and_chance_are_drawn() -> None:
    times = [[{"uniform": {"low": 10, "high": 20}}, 5]]
    line = mombo.Instance.from_arrays(times, scenarios=2000)
    assert line.times[:, 0, 0].mean() == pytest.approx(15, abs=0.3)
    assert (line.times[:, 0, 1] == 5).all()
    broken = mombo.Instance.from_arrays([[10]], breakdowns={"mtbf": 20, "repair": 4}, bad_day=0.05, scenarios=4000)
    assert mombo.Evaluator(broken).evaluate([0])[0] == pytest.approx(10 * (1 + 4 / 20), abs=0.2)


def test_a_suite_is_the_commands() -> None:
    command(
        "generate", "--suite", "factory", "--jobs", 6, "--machines", 3, "--scenarios", 4, "--seed", 7, "-o", "a.json"
    )
    assert mombo.generate("factory", 6, 3, scenarios=4, seed=7).to_json(listed=True) == Path("a.json").read_text()


def test_an_instance_is_pickled_whole_and_needs_its_file_no_more(shop: mombo.Instance) -> None:
    Path("a.csv").write_text("Job,Cut (min),Sew (min)\nA,2,6\nB,3,3\n")
    lines = [mombo.read("a.csv", spread=0.2, start="now"), mombo.read(PLANT), shop.replace(first=[3], holdout=4)]
    Path("a.csv").unlink()
    for line in lines:
        copy = pickle.loads(pickle.dumps(line))
        assert (copy.to_json(), str(copy)) == (line.to_json(), str(line))


def test_an_unknown_key_is_not_dropped_in_silence() -> None:
    with pytest.warns(mombo.InputWarning, match="colour") as warned:
        mombo.read({"sublots": [1], "scenarios": np.ones((1, 1, 2)), "colour": "red"})
    assert warned[0].filename == __file__
