"""Which column is what, and rows that collide."""

import numpy as np
import pandas as pd
import pytest

from datamodules.errors import InputError
from datamodules.table.source import Table
from tests.datamodules.table.tables import as_text, days, grid, noise, notes, rows_of, series
from tests.support import table_of

HOURS = days(96, step="h")
COLLIDING = {
    "data.id=store,item": grid(store=[1, 2], item=[1, 2, 3], date=days(40)),
    "data.id=store,colour": grid(store=[1, 2], colour=["red", "blue"], date=days(40)),
    "data.id=depth": grid(depth=[0.5, 1.5, 10], date=days(40)),
    "data.id=shop,kind": grid(shop=list("abc"), kind=list("xy"), date=days(40)),
    "data.id=bed": grid(bed=range(30), date=days(900)).sample(frac=0.06, random_state=0),
    "data.time=date,hour": grid(date=days(9), hour=range(24)),
    "data.time=date,clock": grid(date=days(30), clock=["06:00", "14:00", "22:00"]),
}


@pytest.mark.parametrize(("advice", "frame"), COLLIDING.items(), ids=COLLIDING)
def test_the_advice_for_rows_that_collide_keeps_every_reading(advice, frame):
    with pytest.raises(InputError, match=f"Set {advice}\\. "):
        as_text(frame).describe()
    option, value = advice.removeprefix("data.").split("=")
    data = as_text(frame, **{option: value})
    assert "Averaged" not in notes(data) and data.info.channels == ("y",)
    assert "Averaged" in notes(as_text(frame, repeats="mean"))


def test_true_repeats_are_averaged_whatever_else_differs():
    frame = series(HOURS.repeat(2), pulse=np.round(70 + 9 * noise(192, 1)), row_id=range(192))
    data = table_of(frame.assign(remark=[f"note {n}" for n in range(192)]))
    assert (data.describe()["series"], data.describe()["rows"]) == (1, 96)
    assert "Averaged 192 repeated" in notes(data)
    assert "Averaged 96 repeated" in notes(table_of(frame, channels="y"))


def test_a_unit_is_no_id():
    frame = grid(time=HOURS, parameter=["pm25", "rh", "temp"]).rename(columns={"y": "value"})
    found = as_text(frame.assign(unit=["ppm", "percent", "C"] * 96)).describe()
    assert found["series"] == 1 and found["uses"]["unit"] == "not used"
    assert found["missing_by_channel"] == {"pm25": 0, "rh": 0, "temp": 0}


def test_a_row_number_a_constant_and_a_count_are_no_ids():
    assert as_text(series(HOURS, id=range(96))).describe()["series"] == 1
    assert as_text(grid(site_id=[7], station=list("ab"), time=HOURS)).describe()["series"] == 2
    counted = series(HOURS, case=np.random.default_rng(0).integers(9, size=96))
    with pytest.raises(InputError, match="'case' could be the id, or a count"):
        as_text(counted).describe()
    assert as_text(counted, id="none").info.channels == ("case", "y")


def test_a_time_that_stands_still_is_no_time():
    frame = grid(Patient_ID=range(20), ICULOS=range(1, 21))
    frame = frame.assign(HospAdmTime=-frame.Patient_ID / 4, sick=frame.Patient_ID % 2)
    found = as_text(frame, label="sick").describe()
    assert (found["columns"]["time"], found["rows"]) == ("ICULOS", 400)
    assert as_text(frame[:20].drop(columns="Patient_ID")).describe()["rows"] == 20
    with pytest.raises(InputError, match=r"Set data\.time"):
        as_text(frame.drop(columns="ICULOS"), label="sick").describe()


def test_a_constant_date_is_advised_against():
    with pytest.raises(InputError, match=r"Set data\.time=step\. "):
        as_text(grid(date=days(1), step=range(90))).describe()


def test_a_count_of_hours_is_no_time():
    with pytest.raises(InputError, match="Is 'hours' the time"):
        as_text(series(np.arange(90) % 4 + 6, "hours")).describe()


def test_rows_without_a_time_are_static():
    events = grid(subject_id=range(12), time=HOURS[:30], code=["HR"])
    static = pd.DataFrame({"subject_id": range(12), "code": "HEIGHT", "y": np.arange(150.0, 162)})
    women = pd.DataFrame({"subject_id": range(0, 12, 2), "code": "GENDER//F"})
    frame = pd.concat([static, women, events]).rename(columns={"y": "numeric_value"})
    data = as_text(frame, split="id")
    assert data.info.channels == ("HR",) and data.describe()["static"] == ["GENDER//F", "HEIGHT"]
    ids, scaler = (
        rows_of(data, "test").groupby("sample").id.first().astype(int),
        data.info.static_scaler,
    )
    raw = data.splits.test.static * scaler.scale + scaler.center
    np.testing.assert_allclose(raw, np.stack([1 - ids % 2, 150 + ids], 1), atol=1e-4)
    with pytest.raises(InputError, match="is no time"):
        as_text(frame.assign(code="HR")).describe()


def test_static_columns_and_their_categories():
    frame = grid(id=range(12), date=days(40))
    frame = frame.assign(
        size=frame.id * 2.5, kind=np.where(frame.id % 2, "a", "b"), zip=frame.id % 3
    )
    data = as_text(frame, static="size,kind,zip", categories="zip")
    assert data.describe()["static"] == ["size", "kind=a", "kind=b", "zip=0", "zip=1", "zip=2"]
    assert (data.info.static, data.info.channels) == (6, ("y",))
    with pytest.raises(InputError, match="is not what series '0' had before"):
        as_text(frame, static="y", channels="size").describe()


def test_targets_are_scored_and_known_inputs_reach_the_query():
    frame = series(days(200), price=noise(200, 1), promo=np.arange(200) % 7 // 6)
    data = table_of(frame, targets="y", known="promo", calendar=True, horizon=7)
    assert (data.info.channels, data.info.cycles, data.info.calendar) == (
        ("price", "y"),
        ("week",),
        3,
    )
    test, batch = rows_of(data, "test"), next(iter(data.batches("test")))
    assert test.price.isna().all() and batch.series.mask.all()
    truth = frame.set_index("time").loc[test.time]
    np.testing.assert_allclose(test.y, truth.y, rtol=1e-6)
    promo = data.splits.test.batch(np.arange(len(data.splits.test))).query
    assert list(promo.calendar[promo.valid][:, 0] > 0) == list(truth.promo == 1)
    assert data.info.known_scaler.center[0] == pytest.approx(frame.promo[:140].mean())
    options = {"targets": "y", "known": "promo", "calendar": True, "horizon": 7}
    for other in (frame.assign(promo=1 - frame.promo), frame.assign(time=days(200, "2023-01-03"))):
        assert table_of(other, **options).fingerprint != data.fingerprint


def test_headers_in_levels(tmp_path):
    columns = pd.MultiIndex.from_product(
        [["Close", "Volume"], ["AAA", "BBB"]], names=["Price", "Ticker"]
    )
    frame = pd.DataFrame(noise((60, 4)), days(60).rename("Date"), columns)
    frame.to_csv(tmp_path / "two.csv")
    frame.iloc[:, ::2].to_csv(tmp_path / "one.csv")
    assert Table(path=tmp_path / "one.csv").info.channels == ("Close", "Volume")
    assert Table(path=tmp_path / "two.csv").info.channels[:2] == ("Close AAA", "Close BBB")


def test_times_as_columns(tmp_path):
    long = grid(shop=range(12), time=days(60).astype(str)).rename(columns={"y": "value"})
    wide = long.pivot(index="shop", columns="time", values="value")
    blank = "," * 60 + "\n"
    (tmp_path / "wide.csv").write_text(f"Sales{blank}{wide.to_csv()}{blank}")
    data = Table(path=tmp_path / "wide.csv")
    assert (data.describe()["series"], data.describe()["rows"]) == (12, 720)
    assert data.fingerprint == table_of(long, id="shop").fingerprint
    numbered = wide.set_axis([f"d_{n}" for n in range(60)], axis=1)
    assert table_of(numbered, time="columns").describe()["period"] == ["0", "59"]


def test_a_table_without_a_header_or_a_time(tmp_path):
    path, frame = tmp_path / "bare.txt", pd.DataFrame(noise((80, 2)), columns=["a", "b"])
    frame.to_csv(path, header=False, index=False)
    with pytest.raises(InputError, match=r"line 1.*data\.header"):
        Table(path=path, time="row").describe()
    named = Table(path=path, time="row", header="a,b")
    assert named.fingerprint == table_of(frame.assign(t=range(80))).fingerprint
    frame.a.to_csv(path, header=False, index=False)
    assert Table(path=path, time="row", header=False).describe()["rows"] == 80


@pytest.mark.parametrize("option", ["id", "time", "static", "known", "group", "split", "targets"])
def test_a_name_that_is_no_column(option):
    with pytest.raises(InputError, match=rf"data\.{option}.*nowhere"):
        table_of(grid(id=[1, 2], time=HOURS), **{option: "nowhere"}).describe()
