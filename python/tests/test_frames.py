"""DataFrames, and the questions about their columns."""

import datetime
import json
import pickle
import zoneinfo

import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import PLANT

import mombo

START = "2027-03-01 06:00"
TIMES = {"Job": ["A", "B"], "Cut (min)": [2.125, 3], "Sew (min)": [6, 3]}


@pytest.mark.parametrize("note", ["1;2;3;4;5;6;7;8;9", "1|2|3|4|5|6|7|8", '"open', "gamma(4", "a\nb", "=1+1"])
def test_a_note_is_only_a_note(note: str) -> None:
    line = mombo.read(pd.DataFrame({**TIMES, "Note": [note, note]}))
    assert (line.job_names, line.times.tolist()) == (["A", "B"], [[[2.125, 6], [3, 3]]])


def test_a_negative_length_of_time_is_a_due_date_that_has_passed() -> None:
    frame = pd.DataFrame({**TIMES, "Due": pd.to_timedelta([-90, 2 * 1440], "min")})
    assert mombo.read(frame).due.tolist() == [-90, 2880]


def test_a_day_is_its_end_whatever_its_type() -> None:
    day = datetime.date(2027, 3, 1)
    days = [[day, day], np.array([day, day], "datetime64[D]"), [np.datetime64(day), day], pd.to_datetime([day, day])]
    for due in days:
        assert mombo.read(pd.DataFrame({**TIMES, "Due": due}), start=START).due.tolist() == [18 * 60, 18 * 60]
    line = mombo.read(pd.DataFrame(TIMES), start=START)
    for deadline in day, np.datetime64(day):
        assert json.loads(mombo.evaluate(line, [0, 1], deadline=deadline).to_json())["deadline"]["time"] == 18 * 60


def test_polars_gives_what_pandas_gives() -> None:
    due = [datetime.datetime(2027, 3, 1, 7, 30), None]
    columns = {**TIMES, "Bake": [datetime.timedelta(seconds=90), datetime.timedelta(minutes=25)], "Due": due}
    line = mombo.read(pl.DataFrame(columns), start=START)
    assert (line.times.tolist(), line.due.tolist()) == ([[[2.125, 6, 1.5], [3, 3, 25]]], [90, np.inf])
    assert line.to_json() == mombo.read(pd.DataFrame(columns), start=START).to_json()


def test_all_questions_come_at_once_and_columns_answers_them() -> None:
    orders = pd.DataFrame({**TIMES, "Toimitus": [datetime.date(2027, 3, 1), datetime.date(2027, 3, 2)]})
    shifts = pd.DataFrame({"Days": ["Mon-Sun"], "From": ["06:00"], "To": ["22:00"], "Henkilöt": [3]})
    with pytest.raises(mombo.InputError) as raised:
        mombo.read(orders, shifts=shifts, start=START)
    error = pickle.loads(pickle.dumps(raised.value))
    assert {(each.keyword, each.heading) for each in error.questions} == {
        ("columns", "Toimitus"),
        ("columns", "Henkilöt"),
    }
    assert mombo.read(orders, shifts=shifts, start=START, **error.likely).n_jobs == 2

    line = mombo.read(orders, shifts=shifts, start=START, columns={"Toimitus": "due", "Shifts!Henkilöt": "ignore"})
    assert line.due.tolist() == [18 * 60, 42 * 60]
    ignored = line.replace(columns={"Toimitus": "ignore", "Shifts!Henkilöt": "ignore"})
    assert np.isinf(ignored.due).all()
    assert pickle.loads(pickle.dumps(line)).to_json() == line.to_json()


def test_summer_time_counts_and_a_result_keeps_its_zone() -> None:
    # Berlin's clocks go forward in this night, so noon to noon is 23 hours.
    frame, start = pd.DataFrame({**TIMES, "Due": ["2027-03-28 12:00"] * 2}), "2027-03-27 12:00"
    line = mombo.read(frame, start=start, time_zone=zoneinfo.ZoneInfo("Europe/Berlin"))
    assert (line.due[0], mombo.read(frame, start=start).due[0]) == (23 * 60, 24 * 60)
    result = mombo.evaluate(line, [0, 1]).to_json()
    assert mombo.Plan.from_json(mombo.read(frame, start=start), result).instance.due[0] == 23 * 60


def test_a_bad_day_and_the_variation_of_an_order_do_not_average_out() -> None:
    frame = pd.DataFrame({"Job": ["A"], "Sublots": [100], "Cut (min)": [6]})
    for keyword in "bad_day", "order_variation":
        ends = mombo.Evaluator(mombo.read(frame, scenarios=4000, **{keyword: 0.1})).scenarios([0])[:, 0]
        assert ends.std() == pytest.approx(60, rel=0.1)
    assert mombo.read(PLANT, bad_day="5%").n_jobs == 22
