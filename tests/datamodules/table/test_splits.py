"""No split lets training see what is tested."""

import numpy as np
import pandas as pd
import pytest

from datamodules.errors import InputError
from tests.datamodules.table.tables import days, grid, ids_of, noise, notes, rows_of, stays
from tests.support import table_of


def periods(data):
    times = (rows_of(data, split).time for split in data.splits._fields)
    return [(each.min(), each.max()) for each in times]


@pytest.mark.parametrize(
    "times", [days(150), range(1870, 2020), range(150)], ids=["dates", "years", "steps"]
)
def test_noise_that_series_share_is_never_seen_through_a_sibling(times):
    frame = grid(id=range(12), t=times)
    frame["y"] = np.tile(noise(150, 1), 12) + frame.y / 5
    train, val, test = periods(table_of(frame, horizon=1, context=8))
    assert train[1] < val[0] and val[1] < test[0]
    assert "seen in training" in notes(table_of(frame, split="id"))


def test_series_with_times_of_their_own_are_split_by_id():
    apart = grid(id=range(20), time=range(30)).assign(time=days(600))
    for frame in (grid(id=range(20), hour=range(30)), apart):
        assert [len(ids) for ids in ids_of(table_of(frame))] == [14, 2, 4]


def test_a_split_from_a_column_a_file_or_lists(tmp_path):
    frame, words = stays(), np.array(["Train", "train", "tuning", "held_out"])
    parts = frame.assign(part=words[frame.id % 4])
    data = table_of(parts, label="outcome", split="part")
    assert [{int(each) % 4 for each in ids} for ids in ids_of(data)] == [{0, 1}, {2}, {3}]
    assert "set data.split=part" in notes(table_of(parts, label="outcome"))
    parts[["part", "id"]].drop_duplicates().to_csv(tmp_path / "split.csv", index=False)
    (tmp_path / "lists").mkdir()
    for name, ids in zip(("train", "val", "test"), ids_of(data), strict=True):
        (tmp_path / "lists" / f"{name}_ids.csv").write_text("\n".join(["id", *map(str, ids)]))
    for path in ("split.csv", "lists"):
        other = table_of(frame, label="outcome", split_file=tmp_path / path)
        assert other.fingerprint == data.fingerprint


def test_validation_comes_out_of_training_if_there_is_none():
    frame = stays(80).assign(split=lambda rows: np.where(rows.id < 16, "test", "train"))
    train, val, test = ids_of(table_of(frame, label="outcome", split="split"))
    assert (len(train), len(val), test) == (56, 8, set(range(16)))


def test_a_group_stays_whole():
    frame = stays(120).assign(patient_id=lambda rows: rows.id // 3)
    options = {"label": "outcome", "id": "id"}
    assert table_of(frame, label="outcome", group="patient_id").describe()["series"] == 120
    assert "data.group=patient_id" in notes(table_of(frame, **options))
    splits = ids_of(table_of(frame, group="patient_id", **options))
    assert [len({int(stay) // 3 for stay in ids}) for ids in splits] == [28, 4, 8]
    torn = frame.assign(part=np.where(frame.id % 4, "train", "test"))
    with pytest.raises(InputError, match="must be disjoint"):
        table_of(torn, group="patient_id", split="part", **options).describe()


def test_cut_dates_equal_a_column_of_periods():
    frame = grid(id=range(3), date=days(120))
    data = table_of(frame, cuts="2023-03-01,2023-04-01")
    assert [str(first.date()) for first, _ in periods(data)[1:]] == ["2023-03-01", "2023-04-01"]
    parts = frame.assign(
        part=frame.date.dt.month.map({1: "train", 2: "train", 3: "val", 4: "test"})
    )
    assert table_of(parts, split="part").fingerprint == data.fingerprint
    assert periods(table_of(frame, cuts="2023-04-01"))[2] == periods(data)[2]
    with pytest.raises(InputError, match="from train to val to test"):
        table_of(parts.assign(part=parts.part.to_numpy()[::-1]), split="part").describe()


def test_each_series_is_tested_in_one_fold():
    folds = [ids_of(table_of(stays(90), label="outcome", folds=3, fold=k)) for k in range(3)]
    assert sorted(int(each) for *_, test in folds for each in test) == list(range(90))
    assert all(sum(map(len, fold)) == 90 for fold in folds)


def test_rolling_origins_train_on_the_past_alone():
    frame = grid(id=range(2), date=days(200))
    folds = [periods(table_of(frame, folds=4, fold=k)) for k in range(4)]
    assert all(train[1] < val[0] <= val[1] < test[0] for train, val, test in folds)
    tested = np.concatenate([pd.date_range(*test) for *_, test in folds])
    assert list(tested) == list(days(200)[100:])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cuts": "2030-01-01"}, "between 2023-01-01"),
        ({"cuts": "soon"}, "a date such as"),
        ({"cuts": "2023-03-01", "folds": 3}, "Leave out"),
        ({"fold": 1}, "needs more data.folds"),
        ({"positive": "a"}, "need a data.label"),
        ({"task": "regress"}, "needs a data.label"),
    ],
)
def test_options_that_cannot_hold_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        table_of(grid(date=days(120)), **options).describe()
