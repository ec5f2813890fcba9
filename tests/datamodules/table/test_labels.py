"""Labels, and what is seen before they are predicted."""

import numpy as np
import pandas as pd
import pytest

from datamodules.errors import InputError
from tests.datamodules.table.tables import as_text, grid, ids_of, notes, rows_of, stays
from tests.support import table_of


def test_the_rarer_word_is_positive_unless_another_is_named():
    frame = stays().assign(outcome=lambda rows: np.where(rows.outcome, "died", "survived"))
    guessed, named = (as_text(frame, label="outcome", positive=p) for p in (None, "survived"))
    assert guessed.info.outputs == ("survived", "died") and "positive class is 'died'" in notes(
        guessed
    )
    test = rows_of(guessed, "test")
    assert list(test.label) == list(test.id.astype(int) % 3 == 0)
    assert named.info.outputs == ("died", "survived") and ids_of(named) == ids_of(guessed)
    with pytest.raises(InputError, match=r"data\.positive=dead is none"):
        as_text(frame, label="outcome", positive="dead").describe()


def test_one_is_positive_however_common():
    frame = stays().assign(outcome=lambda rows: 1 - rows.outcome)
    assert as_text(frame, label="outcome").info.outputs == ("0", "1")


def test_whole_numbers_can_be_regressed():
    frame = stays(60).assign(outcome=lambda rows: rows.id % 29)
    assert "data.task=regress" in notes(as_text(frame, label="outcome"))
    data = as_text(frame, label="outcome", task="regress")
    test = rows_of(data, "test")
    assert data.info.task == "regress"
    np.testing.assert_allclose(test.label, test.id.astype(int) % 29, atol=1e-5)


@pytest.mark.parametrize("step", [1, 0.7])
def test_nothing_after_the_context_is_seen_of_a_late_starter(step):
    frame = stays(40, 60).query("hour >= id % 4 * 10").assign(hour=lambda rows: rows.hour**step)
    context = f"{24**step:.4f}h" if step < 1 else "24h"
    seen = rows_of(table_of(frame, label="outcome", context=context), "train", inputs=True)
    assert 23**step - 1e-6 <= seen.time.max() <= 24**step + 1e-6
    former = table_of(frame, label="outcome", context=context, start="reading")
    assert rows_of(former, "train", inputs=True).time.max() > 50**step


def test_a_dated_series_starts_with_its_first_row_or_a_column():
    frame = stays(40, 30)
    admitted = pd.Timestamp("2024-01-01") + pd.to_timedelta(frame.id, "D")
    frame = frame.assign(time=admitted + pd.to_timedelta(frame.hour, "h"), y=frame.hour)
    late = frame.hour < frame.id % 2 * 6
    frame = frame.drop(columns="hour")
    for table, start in (
        (frame.assign(y=frame.y.mask(late)), None),
        (frame.assign(admitted=admitted)[~late], "admitted"),
    ):
        data = as_text(table, label="outcome", context="12h", start=start)
        seen = rows_of(data, "train", inputs=True)
        assert set(seen.groupby("id").y.max().round()) == {11}


def test_a_label_that_changes_is_a_label_at_each_step():
    frame = stays().assign(outcome=lambda rows: rows.outcome * (rows.hour > 4))
    frame.loc[frame.hour == 7, "y"] = np.nan
    data = as_text(frame, label="outcome")
    test = rows_of(data, "test")
    assert data.info.per_step and len(test) == 8 * 8
    assert list(test.label) == list((test.id.astype(int) % 3 == 0) & (test.time > 4))
    with pytest.raises(InputError, match="two labels at the time 0"):
        as_text(pd.concat([frame, frame[:1].assign(outcome=0.5)]), label="outcome").describe()


@pytest.mark.parametrize("per_step", [False, True])
def test_labels_and_static_values_in_files_of_their_own(tmp_path, per_step):
    frame = stays().assign(age=lambda r: 30.0 + r.id, sex=lambda r: np.where(r.id % 2, "F", "M"))
    frame["outcome"] *= frame.hour > 4 if per_step else 1
    labels = frame[["id", "hour", "outcome"] if per_step else ["id", "outcome"]]
    labels.drop_duplicates()[::-1].to_parquet(tmp_path / "labels.parquet")
    frame[["id", "age", "sex"]].drop_duplicates().to_csv(tmp_path / "static.csv", index=False)
    files = {"label_file": tmp_path / "labels.parquet", "static_file": tmp_path / "static.csv"}
    data = table_of(frame[["id", "hour", "y"]], **files)
    assert data.fingerprint == table_of(frame, label="outcome", static="age,sex").fingerprint
    with pytest.raises(InputError, match="none of the table's ids"):
        table_of(grid(id=list("ab"), hour=range(9)), **files).describe()


def test_a_label_between_readings_sees_only_the_earlier_ones(tmp_path):
    labels = pd.DataFrame({"id": range(40), "prediction_time": 3.3, "ill": np.arange(40) % 2})
    labels.to_csv(tmp_path / "labels.csv", index=False)
    data = table_of(stays().drop(columns="outcome"), label_file=tmp_path / "labels.csv")
    assert data.info.per_step and set(rows_of(data, "test").dropna().time) == {3.3}


def test_notes_name_no_series():
    frame = stays().assign(id=lambda r: "Smith" + r.id.astype(str), outcome=lambda r: r.outcome[8:])
    data = table_of(frame, label="outcome")
    assert "Smith0" in data.describe()["warnings"][0]
    assert "Left out 1 series without a label" in notes(data) and "Smith" not in notes(data)
