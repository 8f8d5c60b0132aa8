"""Changes to a workbook, ranges of batch sizes, and plan against actual."""

import pickle
from pathlib import Path

import pytest
from conftest import PLANT

import mombo


def test_a_changed_workbook_is_read_as_its_changes_are(tmp_path: Path) -> None:
    line = mombo.read(PLANT, changes=[{"kind": "new-order", "order": "Q", "product": "Shortbread", "quantity": 100}])
    line.write_workbook(tmp_path / "plant.xlsx")
    assert (line.job_names[-1], line.sublots[-1], line.orders[-1]["quantity"]) == ("Q", 3, 100)
    assert mombo.read(tmp_path / "plant.xlsx").to_json() == line.to_json()
    with pytest.raises(mombo.InputError, match='no order "Z"'):
        line.replace(changes=[{"kind": "status", "order": "Z", "status": "done"}])


def test_a_plan_keeps_the_batch_size_that_was_chosen(tmp_path: Path) -> None:
    (tmp_path / "a.csv").write_text("Order,Qty,Batch size,Cut (min/pc),Sew (min/pc)\nA,400,100..400,1,1\n")
    plan = mombo.solve(tmp_path / "a.csv", evaluations=100)
    assert plan.instance.batch_sizes == pickle.loads(pickle.dumps(plan.instance)).batch_sizes == {"A": 100}
    assert mombo.read(tmp_path / "a.csv").batch_sizes == {"A": 400}


def test_a_week_that_took_a_quarter_longer_gets_that_factor(tmp_path: Path) -> None:
    rows = "".join(f"O{n},40,{50 * n}\n" for n in range(1, 9))
    (tmp_path / "old.csv").write_text("Order,Mix (min)\n" + "".join(f"O{n},40\n" for n in range(1, 9)))
    (tmp_path / "new.csv").write_text("Order,Mix (min),Actual end (min)\n" + rows)
    comparison = mombo.compare(tmp_path / "new.csv", mombo.evaluate(tmp_path / "old.csv", range(8), spread=0.05))
    assert (comparison.held, comparison.promises) == (0, 8)
    assert comparison.changes == [{"kind": "factor", "factor": 1.25}]
