import datetime
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PLANT, PROJECT, answer, command, ctrl_c, yardstick

import mombo

BAKERY = PROJECT / "examples/bakery.xlsx"


def test_a_plant_gets_the_commands_result_report_and_timetable(plan: mombo.Plan) -> None:
    flags = "--evaluations", 1500, "--seed", 3, "--deadline", "35h", "--start", "2027-03-01 06:00"
    result = command("solve", PLANT, *flags, "--json", "--schedule", "theirs.csv")
    assert answer(plan.to_json()) == answer(result)
    plan.save("ours.csv")
    assert Path("ours.csv").read_text() == Path("theirs.csv").read_text()
    written = pd.read_csv("theirs.csv").drop(columns="basis")
    written = written.astype({name: "datetime64[s]" for name in written if name.endswith("_at")})
    pd.testing.assert_frame_equal(plan.timetable(), written, check_dtype=False, atol=1e-8)
    plan.save(Path("result.json"))
    assert answer(command("report", PLANT, "result.json", "--json")) == answer(result)
    assert mombo.Plan.from_json(PLANT, Path("result.json")).order == plan.order
    plan.save("report.html")
    assert Path("report.html").read_text() == plan.to_html()
    assert plan.order[0] in plan.to_html()


def test_each_keyword_is_its_flag() -> None:
    today = mombo.read(BAKERY).job_names[::-1]
    plan = mombo.solve(
        BAKERY,
        evaluations=3e3,
        algorithm="mombo",
        settings={"pls": 0.3},
        aim="searched",
        seed=np.int64(8),
        islands=2,
        threads=1,
        keep_all=True,
        current=today,
        deadline=datetime.timedelta(hours=11),
        scenarios=40,
        buffers=1,
        draw="sublot",
    )
    flags = "--evaluations 3000 --algorithm mombo --set pls=0.3 --aim searched --seed 8 --islands 2 --keep-all"
    flags += " --deadline 11h --scenarios 40 --buffers 1 --draw sublot --json"
    assert answer(plan.to_json()) == answer(command("solve", BAKERY, *flags.split(), "--current", ",".join(today)))


def test_planning_again_is_the_commands(plan: mombo.Plan) -> None:
    later = PROJECT / "examples/plant-1030.xlsx"
    plan.save("morning.json")
    expected = answer(command("solve", later, "--evaluations", 500, "--from", "morning.json", "--json"))
    assert answer(mombo.solve(later, evaluations=500, from_=plan).to_json()) == expected


@pytest.mark.parametrize(("suite", "oracle"), [("plant", "oracle"), ("factory", "line_oracle")])
def test_the_oracles_accept_a_result(suite: str, oracle: str) -> None:
    document = json.loads(mombo.generate(suite, 10, 4, scenarios=20).to_json(listed=True))
    result = json.loads(mombo.solve(document, evaluations=800).to_json())
    assert yardstick(oracle).faults(document, result) == []


def test_the_tables_are_the_results(plan: mombo.Plan) -> None:
    result, front, jobs = json.loads(plan.to_json()), plan.front, plan.jobs
    assert front[["mean_tardiness", "mean_makespan"]].to_numpy().tolist() == [p["values"] for p in result["front"]]
    assert list(front.fresh_mean_makespan) == [point["validation"]["values"][1] for point in result["front"]]
    assert list(front.on_time) == [point["on_time"]["value"] for point in result["front"]]
    assert front.order[front.recommended].item() == plan.order == list(jobs.name)
    assert [plan.instance.job_names[job] for job in plan.indices] == plan.order
    for key in "median", "mean", "p95", "due", "on_time":
        assert list(jobs[key]) == [job[key] for job in result["jobs"]]
    minutes = (jobs.median_at - pd.Timestamp("2027-03-01 06:00")).dt.total_seconds() / 60
    np.testing.assert_allclose(minutes, jobs["median"], atol=1 / 60)
    assert (result["version"], result["commit"]) == (mombo.__version__, mombo.__commit__)


def test_no_job_is_expected_while_the_plant_is_shut() -> None:
    # From 21:00 it ends at 21:55 on three days in four. On the fourth it meets the night, and ends at 06:10.
    night = {"format": 2, "unit": "min", "sublots": [1], "line": [{"stops": [[60, 540]]}]}
    line = mombo.read(night | {"recipe": {"times": [[{"measured": [55, 55, 55, 70]}]]}}, start="2027-03-01 21:00")
    [job] = mombo.evaluate(line, [0]).jobs.to_dict("records")
    assert 60 < job["mean"] < 540
    assert job["median_at"] == job["mean_at"] == pd.Timestamp("2027-03-01 21:55")


def test_a_plan_says_whether_every_order_was_tried(plan: mombo.Plan) -> None:
    small = mombo.solve({"sublots": [1, 1, 1], "scenarios": [[[3, 6], [5, 2], [1, 2]]]}, evaluations=10_000)
    assert (small.proved, plan.proved) == (True, False)


def test_a_given_order_has_the_commands_figures() -> None:
    order = list(range(16))[::-1]
    plan = mombo.evaluate(BAKERY, order, deadline=600)
    theirs = json.loads(
        command("evaluate", BAKERY, "--sequence", str([job + 1 for job in order]), "--deadline", 600, "--json")
    )
    [row] = plan.front.to_dict("records")
    assert (row["mean"], row["fresh_std"]) == (theirs["mean"], theirs["validation"]["std"])
    assert (row["on_time"], plan.indices.tolist()) == (theirs["on_time"]["value"], order)


def test_a_chosen_order_is_shown_and_pickled(plan: mombo.Plan) -> None:
    row = plan.front.recommended.idxmin()
    for chosen, order in (plan.choose(row), plan.front.order[row]), (plan.choose("current"), plan.current.order[0]):
        copy = pickle.loads(pickle.dumps(chosen))
        assert copy.to_json() == chosen.to_json()
        assert copy.order == order == list(copy.timetable().job.unique()) != plan.order


def test_the_gantt_chart_has_a_bar_for_each_row_of_the_timetable(plan: mombo.Plan) -> None:
    axes, timetable = plan.plot_gantt(), plan.timetable()
    boxes = [path.get_extents() for path in axes.collections[0].get_paths()]
    np.testing.assert_allclose([box.intervalx for box in boxes], timetable[["start", "finish"]])
    machines = [label.get_text() for label in axes.get_yticklabels()]
    assert [machines[round(box.intervaly.mean())] for box in boxes] == list(timetable.machine)
    drawn = plan.plot_front().lines[0].get_xydata()
    assert (drawn == plan.front[["fresh_mean_tardiness", "fresh_mean_makespan"]].to_numpy()).all()


def test_names_stay_text() -> None:
    name = r"<script>$\oops$"
    line = mombo.Instance.from_arrays(
        [[1, 2], [2, 1]], job_names=[name, "b"], machine_names=[name, "m"], goal="mean:flowtime"
    )
    plan = mombo.solve(line, evaluations=10)
    assert "<script>" not in plan._repr_html_() + line._repr_html_()
    assert "&lt;script&gt;" in plan._repr_html_()
    for axes in plan.plot_gantt(), plan.plot_front():
        axes.figure.savefig("chart.png")


def test_a_plan_never_overwrites_its_input() -> None:
    Path("a.csv").write_text(table := "Job,Cut,Sew\nA,2,6\nB,3,3\n")
    with pytest.raises(mombo.InputError, match="read from"):
        mombo.solve("a.csv", evaluations=10).save("./a.csv")
    assert Path("a.csv").read_text() == table


def test_ctrl_c_ends_a_loop_of_solves_and_keeps_the_front_so_far(soon) -> None:
    heard = []

    def watch(progress: mombo.Progress) -> None:
        if progress.best and not any(earlier.best for earlier in heard):
            soon(ctrl_c)
        heard.append(progress)

    line = mombo.generate("paper", 40, 5, scenarios=32)
    with pytest.raises(KeyboardInterrupt) as raised:
        for seed in range(3):
            mombo.solve(line, seconds=3600, seed=seed, threads=1, progress=watch)
    plan = raised.value.result
    assert plan is mombo.Interrupted.last
    assert plan.stopped == "interrupted"
    assert sorted(plan.indices) == list(range(40))


def test_the_last_progress_is_the_plans(shop: mombo.Instance) -> None:
    heard = []
    plan = mombo.solve(shop, evaluations=100, progress=heard.append)
    assert heard[-1] == ("done", 1, heard[-1].seconds, plan.evaluations, tuple(plan.values.min(axis=0)))


def test_an_error_of_the_progress_function_ends_the_search() -> None:
    with pytest.raises(ZeroDivisionError):
        mombo.solve(mombo.generate("paper", 40, 5, scenarios=32), seconds=3600, threads=1, progress=lambda _: 1 / 0)


def test_progress_is_one_line_and_silent_in_a_pipeline(capfd: pytest.CaptureFixture[str]) -> None:
    line = mombo.generate("paper", 40, 5, scenarios=32)
    mombo.solve(line, seconds=0.4, threads=1)
    assert capfd.readouterr() == ("", "")
    mombo.solve(line, seconds=0.4, threads=1, progress=True)
    shown = capfd.readouterr().err
    assert "%" in shown
    assert "\n" not in shown


def test_importing_needs_numpy_alone() -> None:
    script = "import sys, mombo; print({'pandas', 'matplotlib', 'pymoo', 'IPython', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
