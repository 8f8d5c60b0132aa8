from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import command, ctrl_c, shuffled

import mombo

SMALL = {"sizes": ["8x3"], "instances": 2, "replications": 2, "scenarios": 20, "fresh": 50, "evaluations": 200}
FLAGS = "--sizes 8x3 --instances 2 --replications 2 --scenarios 20 --fresh 50 --evaluations 200".split()


def shuffling(evaluator: mombo.Evaluator, seed: int) -> None:
    rng = np.random.default_rng(seed)
    while True:
        try:
            evaluator.evaluate([rng.permutation(evaluator.n_jobs) for _ in range(7)])
        except Exception:
            continue


def test_a_study_is_the_commands() -> None:
    study = mombo.study(algorithms=["mombo-plus", "nsga2:population=10"], **SMALL)
    printed = command("study", *FLAGS, "--algorithms", "mombo-plus,nsga2:population=10", "--output", "out")
    assert printed.startswith(str(study))
    for name in "fronts", "sizes", "instances":
        theirs = pd.read_csv(f"out/{name}.csv").drop(columns="exact", errors="ignore").fillna({"test": ""})
        pd.testing.assert_frame_equal(getattr(study, name)[theirs.columns], theirs, check_dtype=False)


def test_a_commit_that_looks_like_a_number_stays_text() -> None:
    study = mombo.study(algorithms="random", **SMALL)
    study.runs.assign(commit="374e409").to_csv(study.directory / "runs.csv", index=False)
    assert set(study.runs.commit) == {"374e409"}


def test_a_run_that_cannot_fit_the_memory_is_refused(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "100")
    assert list(mombo.study(algorithms="random", **SMALL).runs.status) == ["done"] * 4
    with pytest.raises(mombo.InputError, match=r"paper-500x20-1: a run needs \d+ MiB"):
        mombo.study(algorithms="random", **SMALL | {"sizes": ["500x20"], "scenarios": 2000})


def test_a_function_has_our_budget_and_our_statistics() -> None:
    study = mombo.study(algorithms={"ours": "random", "mine": shuffling}, output="out", **SMALL)
    runs = study.runs
    assert runs.groupby("algorithm").evaluations.agg(list).to_dict() == {"mine": [200] * 4, "ours": [200] * 4}
    assert list(runs.seed[runs.algorithm == "mine"]) == list(runs.seed[runs.algorithm == "ours"])
    spent = study.progress.groupby("algorithm").evaluations.agg(list)
    assert spent["mine"] == spent["ours"]
    assert study.overall.query("algorithm == 'mine'").p.notna().all()
    assert runs.fresh_hv.notna().all()

    # Its front is that of the first 200 orders that it asked about.
    rng = np.random.default_rng(2)
    line = mombo.generate("paper", 8, 3, scenarios=20, seed=1)
    values = mombo.Evaluator(line).evaluate([rng.permutation(8) for _ in range(200)])
    front = {tuple(a) for a in values if not any((b <= a).all() and (b < a).any() for b in values)}
    stored = study.fronts.query("algorithm == 'mine' and instance == 'paper-8x3-1' and replication == 2")
    np.testing.assert_allclose(stored[["mean", "std"]], sorted(front))

    # The command reports it as well, and does not say that it was found elsewhere.
    assert "mine" in command("study", "--output", "out")
    assert "found elsewhere" not in Path("out/tables.md").read_text()


def test_each_position_of_an_insertion_counts() -> None:
    counts = []

    def inserting(evaluator: mombo.Evaluator, seed: int) -> None:
        while True:
            evaluator.insertions([0, 1], 2)
            evaluator.insertions(range(8), 3)
            evaluator.scenarios(range(8))
            counts.append((evaluator.evaluations, evaluator.spent))

    study = mombo.study(algorithms=[inserting], threads=1, **SMALL)
    assert counts[:2] == [(12, 0.06), (24, 0.12)]
    assert list(study.runs.evaluations) == [200] * 4


def test_a_budget_of_time_is_cpu_time() -> None:
    runs = mombo.study(algorithms=[shuffling], **SMALL | {"evaluations": None, "seconds": 0.05}).runs
    assert (runs.seconds >= 0.05).all()
    assert (runs.evaluations > 0).all()


def test_a_function_may_return_orders_and_run_on_instances_of_ones_own() -> None:
    def by_due_date(evaluator: mombo.Evaluator, seed: int) -> np.ndarray:
        kept.append(evaluator)
        return np.argsort(evaluator.instance.due, kind="stable")

    kept: list[mombo.Evaluator] = []
    line = mombo.generate("due", 9, 3, scenarios=10)
    fronts = mombo.study(
        instances=[line], algorithms=[by_due_date, "by-due-date"], replications=1, evaluations=9, threads=1
    ).fronts
    assert fronts.algorithm.tolist() == ["by_due_date", "by-due-date"]
    assert fronts.sequence[0] == fronts.sequence[1]
    with pytest.raises(mombo.BudgetSpent):
        kept[0].evaluate(shuffled(9, 1))


def test_pymoo_takes_part() -> None:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    def nsga(evaluator: mombo.Evaluator, seed: int) -> object:
        algorithm = NSGA2(pop_size=16, **mombo.pymoo.operators())
        return minimize(mombo.pymoo.Problem(evaluator), algorithm, ("n_gen", 10**6), seed=seed)

    assert list(mombo.study(algorithms=[nsga], **SMALL).runs.evaluations) == [200] * 4


def test_a_functions_error_is_raised_and_the_runs_before_it_are_kept() -> None:
    seeds = []

    def flawed(evaluator: mombo.Evaluator, seed: int) -> None:
        seeds.append(seed)
        evaluator.evaluate(np.arange(8) * (len(seeds) != 3))

    with pytest.raises(mombo.InputError, match="comes twice"):
        mombo.study(algorithms=[flawed], output="out", threads=1, **SMALL)
    assert list(mombo.study(algorithms=[flawed], output="out", threads=1, **SMALL).runs.status) == ["done"] * 4
    assert seeds == [1, 2, 1, 1, 2]


def test_ctrl_c_gives_the_runs_so_far() -> None:
    def once(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        return list(range(evaluator.n_jobs))

    shares = []

    def watch(progress: mombo.Progress) -> None:
        shares.append(progress.share)
        if shares.count(0.5) == 3:
            ctrl_c()

    with pytest.raises(mombo.Interrupted) as raised:
        mombo.study(algorithms=[once, "mombo"], progress=watch, **SMALL | {"evaluations": 10**12})
    study = raised.value.result
    assert "The study was stopped by Ctrl-C." in study.warnings
    assert study.runs.groupby("algorithm").status.agg(set).to_dict() == {"once": {"done"}, "mombo": {"missing"}}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_study_is_moved_and_repeated_and_records_its_call(tmp_path: Path) -> None:
    def rolled(evaluator: mombo.Evaluator, seed: int, by: int = 0) -> np.ndarray:
        return np.roll(np.arange(evaluator.n_jobs), seed + by)

    keys = {"algorithms": ["random", rolled], "sweep": "rolled:by=3"}
    line = mombo.generate("due", 9, 3, scenarios=10)
    fronts = mombo.study(instances=[line], replications=2, evaluations=20, output=tmp_path / "out", **keys).fronts
    Path("out").rename("moved")
    history = Path("moved/study-history.txt").read_text()
    assert f"mombo.study(algorithms=['random', rolled], instances=[<instance {line.name!r}>], rep" in history
    assert "output='out')" in history
    assert str(tmp_path) not in history + Path("moved/study.json").read_text()
    pd.testing.assert_frame_equal(mombo.study(repeat="moved", **keys).fronts, fronts)
    with pytest.warns(UserWarning, match="rolled is left out"):
        assert set(mombo.study(repeat="moved").runs.algorithm) == {"random"}
    with pytest.raises(mombo.InputError, match="`repeat` and `sizes` exclude each other"):
        mombo.study(repeat="moved", sizes="8x3")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_one_criterion_is_measured_against_a_reference() -> None:
    # The rows as they stand take 2 + 7 + 4 = 13, and the other way round 7 + 4 + 6 = 17.
    line = mombo.Instance.from_arrays([[2, 6], [7, 4]], goal="mean:makespan", name="two")
    Path("best.csv").write_text("instance,value\ntwo,10\n")
    algorithms = {"1": lambda evaluator, seed: [0, 1], "2": lambda evaluator, seed: [1, 0]}
    study = mombo.study(instances=[line], algorithms=algorithms, replications=2, evaluations=1, reference="best.csv")
    assert study.runs.groupby("algorithm").rpd.mean().to_dict() == pytest.approx({"1": 30, "2": 70})
    assert "2" in set(study.pairs.against)
