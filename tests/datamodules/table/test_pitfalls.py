"""Tables that would pose another problem than their owner's, and the advice that mends them."""

import re

import numpy as np
import pandas as pd
import pytest

from datamodules.errors import InputError
from datamodules.table.source import Table
from tests.datamodules.table.tables import (
    as_text,
    days,
    grid,
    ids_of,
    noise,
    notes,
    rows_of,
    series,
    stays,
)
from tests.support import table_of

RNG = np.random.default_rng


def advised(text, after=""):
    """The options of the first advice in a text that follows these words."""
    sentence = re.search(r"[Ss]et (data\..*?)\.( |$)", text[text.index(after) :])[1]
    pairs = re.findall(r"data\.(\w+)=(\S+)", sentence)
    return {name: {"true": True, "0": 0}.get(value, value) for name, value in pairs}


def refusal(data):
    with pytest.raises(InputError) as caught:
        data.describe()
    return str(caught.value)


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("share", [0.4, 0.1])
def test_days_without_a_sale_can_be_zero(share, long):
    whole = grid(id=list("abcd"), date=days(300))
    is_sold = (RNG(0).random(1200) < share) | (whole.date == whole.date.min())
    is_sold.iloc[-1] = True
    whole["y"] = RNG(1).integers(1, 9, 1200) * is_sold
    whole["z"] = RNG(2).integers(1, 9, 1200) * (
        is_sold & (RNG(3).random(1200) < 0.7) if long else is_sold
    )
    sales = whole.melt(["id", "date"]).query("value > 0") if long else whole[is_sold]
    options = advised(notes(table_of(sales)), "If no row means 0")
    assert table_of(sales, **options).fingerprint == table_of(whole).fingerprint


def test_an_empty_cell_is_missing_even_where_no_row_is_zero():
    frame = series(days(100)).drop(index=[10, 11])
    frame.loc[20, "y"] = np.nan
    assert table_of(frame, absent=0).describe()["missing_by_channel"] == {"y": 0.01}
    assert "data.absent" not in notes(table_of(series(days(300)).sample(200, random_state=0)))


@pytest.mark.parametrize(
    ("times", "every", "period"),
    [
        (days(1000, "2020-01-20"), "month", ["2020-02-01", "2022-09-01"]),
        (pd.date_range("2020-01-01", "2022-12-31"), "month", ["2020-01-01", "2022-12-01"]),
        (pd.bdate_range("2020-02-01", "2022-12-31"), "month", ["2020-02-01", "2022-12-01"]),
        (days(2412, step="h"), "1d", ["2023-01-01", "2023-04-10"]),
        (days(2400, step="h")[np.arange(2400) % 24 // 8 == 1], "1d", ["2023-01-01", "2023-04-10"]),
    ],
    ids=["both ends", "whole months", "business days", "half a day", "opening hours"],
)
def test_a_sum_of_a_part_of_a_step_is_left_out(times, every, period):
    found = table_of(series(times), every=every, repeats="sum").describe()
    assert [time[:10] for time in found["period"]] == period


@pytest.mark.parametrize("kind", ["in order", "sorted later", "filtered", "from 5000"])
def test_a_row_number_is_no_channel(kind):
    frame = stays().sort_values(["outcome", "id", "hour"]).assign(line=np.arange(320) + 1)
    frame = frame.sort_index() if kind == "sorted later" else frame
    frame["line"] = {"filtered": frame.line * 3, "from 5000": frame.line + 5000}.get(
        kind, frame.line
    )
    assert as_text(frame, label="outcome").info.channels == ("y",)
    assert as_text(frame, label="outcome", channels="line,y").info.channels == ("line", "y")


def test_a_count_that_begins_high_is_forecast_with_a_warning():
    frame = series(days(100), No=np.arange(100), meter=np.arange(100) + 4000)
    data = table_of(frame)
    assert data.info.channels == ("meter", "y") and "'meter' seems to number" in notes(data)


@pytest.mark.parametrize("name", ["steps", "minutes", "reaction_time"])
def test_a_time_rises_within_its_series(name):
    frame = grid(id=range(12), visit=range(30)).assign(**{name: RNG(0).integers(99, 9999, 360)})
    assert as_text(frame).describe()["columns"]["time"] == "visit"
    assert "Set data.time" in refusal(as_text(frame.drop(columns="visit")))


def test_a_time_may_be_in_any_order_if_all_rows_are():
    frame = grid(id=range(12), hour=np.cumsum(RNG(0).random(30)))
    expected = table_of(frame).fingerprint
    for rows in (frame[::-1], frame.sample(frac=1, random_state=0)):
        assert table_of(rows).fingerprint == expected


@pytest.mark.parametrize("codes", [[-9900], [4321], [-1234.5, -888], [-555, 7777]])
def test_a_code_is_known_by_how_it_behaves(codes):
    frame = series(days(300), rain=RNG(0).poisson(1, 300).astype(float))
    frame.loc[:59, "rain"] = np.resize(codes, 60)
    options = advised(notes(table_of(frame)), "apart from the rest")
    cleaned = frame.assign(rain=frame.rain.mask(frame.index < 60))
    assert table_of(frame, **options).fingerprint == table_of(cleaned).fingerprint


def test_tails_flags_and_grades_are_no_codes():
    tails, grades = RNG(0).lognormal(size=900), RNG(1).choice([0, 1, 2, 5], 900)
    frame = series(days(900), tails=tails, grades=grades, sign=np.sign(noise(900) + 1e-9))
    assert "missing_values" not in notes(table_of(frame))


@pytest.mark.parametrize("column", ["unit", "scale"])
def test_two_units_of_one_variable_are_named(column):
    frame = grid(id=range(12), date=days(30), variable=["height", "pulse"])
    is_metres = (frame.variable == "height") & (frame.id < 4)
    frame["value"] = (170 + frame.pop("y")) / np.where(is_metres, 100, 1)
    frame[column] = np.where(is_metres, "m", frame.variable.map({"height": "cm", "pulse": "bpm"}))
    assert re.search(r"'height' seems to be in several units.*'cm', 'm'", notes(table_of(frame)))
    assert "several units" not in notes(table_of(frame.assign(value=170 + noise(720))))


@pytest.mark.parametrize(
    ("row", "date"),
    [(300, "2033-05-05"), (599, "2033-05-05"), (0, "1970-01-01"), (500, "2025-05-15")],
)
def test_a_mistyped_date_is_named_and_left_out(row, date):
    frame = series(days(600))
    expected = table_of(frame.drop(index=row)).fingerprint
    frame.loc[row, "time"] = pd.Timestamp(date)
    data = table_of(frame)
    assert (
        data.fingerprint == expected and f"row {row + 1}, {date}" in data.describe()["warnings"][0]
    )


def test_a_patient_may_come_back_after_a_year():
    frame = grid(id=range(12), time=days(30, step="h"))
    frame["time"] += pd.to_timedelta(frame.id * 40 + 365 * (frame.index == 29), "D")
    assert "mistyped" not in notes(table_of(frame))


def test_a_class_that_training_lacks_is_named():
    frame = stays(60).assign(part=lambda rows: np.where(rows.id < 45, "train", "test"))
    frame["outcome"] = np.where(frame.id >= 55, "rare", np.where(frame.outcome, "a", "b"))
    assert "training split has no 'rare'" in notes(table_of(frame, label="outcome", split="part"))


@pytest.mark.parametrize("task", ["classify", "regress"])
def test_a_length_that_tells_the_label_is_warned_of(task):
    frame = stays(60, 20).assign(outcome=lambda rows: rows.id % 3).query("hour < 6 + 5 * outcome")
    assert "set data.context" in notes(table_of(frame, label="outcome", task=task))
    assert "length" not in notes(table_of(frame, label="outcome", task=task, context=6))


@pytest.mark.parametrize("positives", range(3, 10))
def test_three_positives_fill_three_parts(positives):
    frame = stays(200, 3).assign(outcome=lambda rows: 1 * (rows.id < positives))
    parts = ids_of(table_of(frame, label="outcome"))
    assert all(min(ids) < positives for ids in parts) and sum(map(len, parts)) == 200


UNREADABLE = {
    "no time": "a,,3",
    "no id": ",2023-06-01,3",
    "no date": "a,soon,3",
    "no number": "a,2023-06-01,high",
    "too few cells": "a,2023-06-01",
    "totals": "Total,2023-06-01,3",
}


@pytest.mark.parametrize("line", UNREADABLE.values(), ids=UNREADABLE)
def test_rows_that_cannot_be_read_can_be_left_out(line, tmp_path):
    frame, path = grid(id=list("ab"), date=days(60)), tmp_path / "table.csv"
    path.write_text(frame.to_csv(index=False) + line)
    data = Table(path=path, **advised(refusal(Table(path=path)), "To leave out"))
    assert data.fingerprint == table_of(frame).fingerprint
    assert re.search("Left out 1 of 121 rows|Skipped 1 rows", notes(data))


def test_rows_of_several_faults_are_counted_together():
    frame = series(days(100)).astype(str)
    frame.loc[[5, 6], "time"], frame.loc[[50, 51, 52], "y"] = "", "err"
    data = table_of(frame, skip_unreadable=True)
    assert "Left out 5 of 100 rows" in notes(data)
    assert (
        data.fingerprint == table_of(series(days(100)).drop(index=[5, 6, 50, 51, 52])).fingerprint
    )


def test_leaving_out_is_no_answer_to_a_wrong_option_or_a_bound():
    assert "skip" not in refusal(
        as_text(series(days(99)), time="y", channels="time", skip_unreadable=True)
    )
    frame = series(days(100)).astype(str)
    frame.loc[7, "y"] = "<0.5"
    assert "data.censored" in refusal(table_of(frame, skip_unreadable=True))


@pytest.mark.parametrize("content", ["<html>Not found</html>", "Rate limit exceeded", ""])
def test_a_file_that_is_no_table_can_be_left_out(content, tmp_path):
    frame = series(days(240, step="h"))
    for day, rows in frame.groupby(frame.time.dt.day):
        rows.to_csv(tmp_path / f"day{day:02}.csv", index=False)
    (tmp_path / "day04.csv").write_text(content)
    message = refusal(Table(path=tmp_path))
    data = Table(path=tmp_path, **advised(message, "To leave it out"))
    assert "day04.csv" in message and "day04.csv" in data.describe()["warnings"][0]
    assert data.fingerprint == table_of(frame[frame.time.dt.day != 4]).fingerprint


def test_columns_that_are_aligned_with_blanks(tmp_path):
    frame, path = grid(id=range(12), time=range(60)), tmp_path / "table.txt"
    path.write_text(frame.to_string(index=False, header=False) + "  \n")
    assert "data.header" in refusal(Table(path=path))
    assert Table(path=path, header="id,time,y").fingerprint == table_of(frame).fingerprint
    path.write_text(frame.to_string(index=False))
    assert Table(path=path).fingerprint == table_of(frame).fingerprint


@pytest.mark.parametrize("separator", [",", " ", "\t"])
@pytest.mark.parametrize("time", ["date", "when"])
def test_rs_header_is_one_name_short(separator, time, tmp_path):
    frame, path = series(days(99, step="h").astype(str), time), tmp_path / "table.txt"
    frame.rename(index=str).to_csv(path, sep=separator, index_label=False, quoting=2)
    assert Table(path=path, time=time).fingerprint == table_of(frame, time=time).fingerprint


@pytest.mark.parametrize("parts", [("train", "tuning", "held_out"), ("fit", "choose", "judge")])
def test_a_meds_folder_needs_no_option(parts, tmp_path):
    events = grid(subject_id=range(20), time=days(30), code=["HR"]).rename(
        columns={"y": "numeric_value"}
    )
    others = events[:3].assign(code=["NOTE", "DX//A, B", "DX//A,B"], numeric_value=np.nan)
    events = pd.concat([events, others.assign(text_value=["fine", None, None])])
    for folder in ("data/a", "metadata"):
        (tmp_path / folder).mkdir(parents=True)
    events.to_parquet(tmp_path / "data/a/0.parquet", index=False)
    split = pd.DataFrame({"subject_id": range(20), "split": np.repeat(parts, [14, 2, 4])})
    split.to_parquet(tmp_path / "metadata/subject_splits.parquet")
    assert ids_of(Table(path=tmp_path)) == [set(range(14)), {14, 15}, set(range(16, 20))]
    assert Table(path=tmp_path, split="date").describe()["split_by"] == "date"


def test_the_advised_id_is_the_column_that_comes_in_blocks():
    frame = grid(PERSONNO=range(1000, 1200), time=range(3)).drop(columns="y")
    frame["time"] *= RNG(0).integers(2100, 2300, 600)
    frame[["age", "high", "low"]] = RNG(1).integers(40, 110, (600, 3))
    assert advised(refusal(as_text(frame))) == {"id": "PERSONNO"}


@pytest.mark.parametrize(("hertz", "step"), [(128, "7.8125ms"), (60, "16.667ms")])
def test_a_steady_clock_whose_times_are_cut_to_milliseconds(hertz, step):
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(1400) * 1000 // hertz, "ms")
    found = as_text(series(times).drop(index=[700, 701])).describe()
    assert (found["sampling"], found["rows"]) == (f"every {step}", 1400)


def test_the_advised_step_merges_no_rows():
    seconds = np.arange(2000) * 7.8125 + RNG(0).uniform(-0.4, 0.4, 2000)
    frame = series(seconds)
    found = table_of(frame, **advised(notes(table_of(frame)), "nearly regular")).describe()
    assert found["rows"] == 2000 and found["missing_by_channel"] == {"y": 0}


def test_ids_and_labels_keep_their_types():
    data = table_of(stays().astype({"outcome": bool}), label="outcome")
    assert rows_of(data, "test").id.dtype == np.int64 and data.classes().tolist() == [False, True]
