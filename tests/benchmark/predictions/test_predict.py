"""A finished run, applied to new tables."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import torch
from scipy.stats import norm

import imtsbench
from benchmark.planning.catalog import find_model
from benchmark.planning.validation import resolve_options
from benchmark.predictions.table_writer import write_table
from benchmark.store.cell import Cell, Settings
from benchmark.store.results import Result, RunFolder
from datamodules.batch import Prediction
from datamodules.errors import InputError
from datamodules.table.source import Table
from lit_models import checkpoint
from lit_models.floors.naive import LastValue
from tests.benchmark.command import succeed
from tests.datamodules.table.tables import days, grid, series
from tests.support import synthetic, table_of


def predict(run, table, options=None, **arguments):
    return imtsbench.predict(run, table, options=options, **arguments)


def stays(count=20, rows=30, seed=0, irregular=False):
    rng = np.random.default_rng(seed)
    gaps = rng.integers(1, 30, (count, rows)) / 4 if irregular else np.ones((count, rows))
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(gaps.cumsum(1).ravel(), "h")
    series = np.repeat(np.arange(count), rows)
    values = {"pulse": rng.normal(80, 10, len(series)), "sugar": rng.normal(5, 1, len(series))}
    return pd.DataFrame({"patient": [f"{n:03}" for n in series], "time": times, **values})


@pytest.fixture
def finished(tmp_path):
    """Writes a run's folder for an untrained model, and gives the model."""

    def run(name, data, **options):
        if isinstance(data, pd.DataFrame):
            data, options = table_of(data, **options), resolve_options(Table, "data", options)
        torch.manual_seed(0)
        model, folder = find_model(name).cls(data.info), RunFolder(tmp_path)
        saved = {"state_dict": model.state_dict()}
        checkpoint.describe(saved, object, data.info, {})
        torch.save(saved, folder.best_checkpoint)
        place = {"seed": 0, "accelerator": "cpu", "devices": 1, "strategy": "single"}
        settings = Settings(
            data="any", data_options=options, model=str(name), model_options={}, trainer={}, **place
        )
        cell = Cell(settings=settings, chosen={}, model_source="", floor=False, seeded=False)
        folder.write_result(Result(run="run", status="done", cell=cell, device_name="cpu"))
        return model.eval(), data

    return run


def test_a_forecast_has_the_files_units_ids_and_times(finished, tmp_path):
    finished("last-value", stays(), context=6, horizon="2h")
    (tmp_path / "new.csv").write_text(
        "Sugar;extra;Time;patient\n4,5;1;2025-06-01T09:00+02:00;007\n6,5;1;2025-06-01T11:00+02:00;007"
    )
    table = predict(tmp_path, tmp_path / "new.csv", {})
    assert list(table) == ["patient", "Time", "variable", "prediction"]
    sugar = table[table.variable == "sugar"]
    assert list(sugar.patient) == ["007"] * 2
    assert list(sugar.Time.astype(str)) == [f"2025-06-01 {hour}:00:00+02:00" for hour in (12, 13)]
    assert list(sugar.prediction) == pytest.approx([6.5, 6.5])


@pytest.mark.parametrize("window", [{"context": 8, "horizon": 3}, {"context": "1d"}, {}])
@pytest.mark.parametrize("irregular", [False, True])
def test_it_is_what_the_model_gives_in_the_test_split(finished, tmp_path, window, irregular):
    frame = stays(irregular=irregular)
    model, data = finished("mtan", frame, split="id", **window)
    test = data.splits.test
    series, query, *_ = test.batch(np.array([len(test) - 1]))
    known = frame.iloc[test.units[-1] * 30 : test.targets.start[-1]]
    table = predict(tmp_path, known.melt(["patient", "time"]).iloc[::-1])
    next_time = series.times[:, -1:] + data.info.time_step
    scaled = model(series, query._replace(times=next_time)).mean[0, 0].detach().numpy()
    raw = scaled * data.info.scaler.scale + data.info.scaler.center
    assert list(table.prediction[:2]) == pytest.approx(raw, rel=1e-5)


def test_class_probabilities(finished, tmp_path):
    frame = stays(30).assign(outcome=lambda rows: np.where(rows.index < 390, "ill", "well"))
    model, data = finished("gru", frame, label="outcome", positive="well")
    table = predict(tmp_path, frame.drop(columns="outcome"))
    assert list(table) == ["patient", "prediction", "p_ill", "p_well"]
    batch = data.splits.test.batch(np.arange(3))
    expected = model(batch.series, batch.query).mean[:, 0, 1].detach().numpy()
    assert list(table.p_well[data.splits.test.units[:3]]) == pytest.approx(expected, abs=1e-6)
    assert ((table.prediction == "well") == (table.p_well > 0.5)).all()


class Gaussian(LastValue):
    def predict(self, series, query):
        mean = super().predict(series, query).mean
        return Prediction(mean, std=torch.ones_like(mean))


def test_quantiles_and_a_model_of_ones_own(finished, tmp_path):
    name = f"{__name__}:Gaussian"
    _, data = finished(name, stays())
    first = predict(tmp_path, stays(1), model=name).iloc[0]
    spread = norm.ppf(0.95) * data.info.scaler.scale[0]
    assert first["q0.95"] == pytest.approx(stays(1).pulse.iloc[-1] + spread)


def test_a_series_draws_ignore_the_other_series(finished, tmp_path):
    finished("deepvar", stays(), horizon=2)
    together, alone = predict(tmp_path, stays(3)), predict(tmp_path, stays(3)[60:])
    pd.testing.assert_frame_equal(together[8:].reset_index(drop=True), alone, rtol=1e-4)
    assert (alone["q0.05"] < alone["q0.95"]).all()


def test_code_that_a_run_names_is_not_executed(finished, tmp_path):
    finished("mean", stays())
    (tmp_path / "planted.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    result = json.loads((tmp_path / "result.json").read_text())
    result["cell"]["settings"]["model"] = f"{tmp_path / 'planted.py'}:Model"
    (tmp_path / "result.json").write_text(json.dumps(result))
    with pytest.raises(InputError, match="--model"):
        predict(tmp_path, stays())
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("regular", [False, True])
def test_a_run_on_built_in_data_takes_a_table_by_channel_names(finished, tmp_path, regular):
    _, data = finished("last-value", synthetic(task="forecast", regular=regular, series=40))
    channel, step = data.info.channels[1], data.info.time_step
    table = predict(tmp_path, pd.DataFrame({"t": np.arange(5) * step, channel: np.arange(5)}))
    table = table[table.variable == channel]
    assert list(table.t) == pytest.approx((5 + np.arange(data.info.horizon)) * step)
    assert list(table.prediction) == pytest.approx([4] * data.info.horizon)


def test_interpolation_answers_at_the_tables_rows(finished, tmp_path):
    finished("mean", stays(), interpolate=0.2, context=30, split="id")
    frame = stays(2).assign(pulse=lambda rows: rows.pulse.mask(rows.index == 33))
    pulse = predict(tmp_path, frame).query("variable == 'pulse'")
    assert list(pulse.time) == list(frame.time) and list(pulse.patient) == list(frame.patient)
    assert pulse.prediction.iloc[33] == pytest.approx(frame.pulse[30:].mean())


def test_labels_at_each_step(finished, tmp_path):
    _, data = finished("gru", synthetic(task="multilabel", per_step=True, regular=False, series=40))
    table = predict(tmp_path, pd.DataFrame({"t": [0.5, 2, 2.25], data.info.channels[0]: 1}))
    assert list(table) == ["t", *(f"p_{label}" for label in data.info.outputs)]
    assert list(table.t) == [0.5, 2, 2.25]


def test_months_continue(finished, tmp_path):
    frame = pd.DataFrame({"ds": pd.date_range("2010", periods=120, freq="ME"), "y": range(120)})
    finished("mean", frame, horizon=2)
    assert list(predict(tmp_path, frame).ds.astype(str)) == ["2020-01-31", "2020-02-29"]


def test_a_table_that_does_not_fit_is_refused(finished, tmp_path):
    finished("mean", stays())
    for message, frame in {
        "has no 'pulse', 'sugar'": stays().rename(columns={"pulse": "a", "sugar": "b"}),
        "a row every 1h": stays(irregular=True),
        "data.time_unit": stays().assign(time=range(600)),
    }.items():
        with pytest.raises(InputError, match=message):
            predict(tmp_path, frame)
    with pytest.raises(InputError, match="option of predict"):
        predict(tmp_path, stays(), {"data.label": "a"})


def test_formulas_stay_text(tmp_path):
    frame = pd.DataFrame({"@id": ["=1+1", "007"], "prediction": [-1.5, 2.0]})
    write_table(frame, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "'@id,prediction\n'=1+1,-1.5\n007,2.0\n"
    write_table(frame, tmp_path / "out.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "out.parquet"), frame)


BERLIN = {"timezone": "Europe/Berlin"}
AUTUMN = days(305, tz="Europe/Berlin")
NANOSECONDS = 1_700_000_000_123_456_789 + 3600 * 10**9 * np.arange(5000)
CALENDARS = {
    "business days": (days(206, step="B"), {}),
    "Sunday to Thursday": (days(206, step=pd.offsets.CDay(weekmask="1111001")), {}),
    "weeks": (days(106, step="W-WED"), {}),
    "the 15th": (days(126, "2012-01-15", pd.DateOffset(months=1)), {}),
    "last business days": (days(126, step="BME"), {}),
    "third Fridays": (days(126, step="WOM-3FRI"), {}),
    "quarter ends": (days(126, step="QE"), {}),
    "local days": (AUTUMN, BERLIN),
    "local days of one summer": (AUTUMN[100:], BERLIN),
    "numbered weeks": (days(213, "2019-01-07", "W-MON").strftime("%G%V").astype(int), {}),
    "nanoseconds": (NANOSECONDS, {}),
    "nanoseconds with a unit": (NANOSECONDS, {"time_unit": "ns"}),
}


@pytest.mark.parametrize(("times", "options"), CALENDARS.values(), ids=CALENDARS)
def test_a_forecast_goes_on_by_the_calendar(finished, tmp_path, times, options):
    frame = series(times[:-6]).astype(str)
    _, data = finished("last-value", frame, horizon=6, **options)
    assert data.describe()["missing_by_channel"] == {"y": 0}
    assert list(predict(tmp_path, frame).time) == list(times[-6:])
    assert list(predict(tmp_path, frame[-2:]).time) == list(times[-6:])


@pytest.mark.parametrize("options", [{}, BERLIN], ids=["offsets alone", "a zone alone"])
def test_local_days_need_only_offsets_or_a_zone(finished, tmp_path, options):
    times = AUTUMN.tz_localize(None) if options else AUTUMN
    frame = series(times[:-6]).astype(str)
    finished("last-value", frame, horizon=6, **options)
    assert list(predict(tmp_path, frame).time.dt.tz_localize(None)) == list(days(305)[-6:])


def test_whole_times_stay_whole(finished, tmp_path):
    frame = series(np.cumsum([0, *[7, 12] * 51]), "t")
    _, data = finished("mean", frame, horizon=3, context=3)
    assert data.info.time_step % 1
    assert list(predict(tmp_path, frame).t) == [979, 989, 999]


def test_the_runs_guesses_are_reused(finished, tmp_path):
    frame = series(days(157).strftime("%d/%m/%Y"), id=range(157))
    finished("last-value", frame[:150], horizon=1)
    assert list(predict(tmp_path, frame[151:]).time) == [pd.Timestamp("2023-06-07")]


def test_a_column_that_is_named_must_be_there(finished, tmp_path):
    frame = grid(ticker=list("abc"), date=days(60))
    finished("last-value", frame, id="ticker", horizon=1)
    renamed = frame.rename(columns={"ticker": "symbol"})
    for options, message in (({"data.id": "symbl"}, "symbl is no column"), ({}, "ticker is no")):
        with pytest.raises(InputError, match=message):
            predict(tmp_path, renamed, options)
    assert list(predict(tmp_path, renamed, {"data.id": "symbol"}).symbol) == list("abc")


class Covariates(LastValue):
    """Says the first known input plus the first static value, in each channel's units."""

    def predict(self, series, query):
        known, static = self.info.known_scaler, self.info.static_scaler
        raw = query.calendar[..., :1] * known.scale[0] + known.center[0]
        if series.static is not None:
            raw = raw + series.static[:, None, :1] * static.scale[0] + static.center[0]
        scaler = self.info.scaler
        return Prediction((raw - torch.tensor(scaler.center)) / torch.tensor(scaler.scale))


def test_known_inputs_are_guessed_where_y_ends_before_them(finished, tmp_path):
    frame = series(days(127, "2024-01-01"), promo=np.arange(127) % 3)
    frame.loc[120:, "y"] = np.nan
    finished(Covariates, frame, horizon=7)
    table = predict(tmp_path, frame, model=Covariates)
    assert list(table.time) == list(days(7, "2024-04-30")) and set(table.variable) == {"y"}
    assert list(table.prediction) == pytest.approx(list(frame.promo[120:]), abs=1e-4)
    with pytest.raises(InputError, match="needs 'promo' for the 7 steps"):
        predict(tmp_path, frame[:125], model=Covariates)


def test_roles_work_through_predict(finished, tmp_path):
    frame = grid(store=[1, 2], item=list("abc"), date=days(60))
    frame = frame.assign(x=frame.y * 2, promo=frame.index % 5, kind=frame.item.map(str.upper))
    frame.loc[frame.date > "2023-02-27", ["x", "y"]] = np.nan
    roles = {"targets": "y", "known": "promo", "static": "kind", "calendar": True}
    finished(Covariates, frame, id="store,item", horizon=2, **roles)
    new = frame[frame.item != "a"]
    for rows, is_first in ((new, 0), (frame[frame.item == "a"], 1)):
        table, future = predict(tmp_path, rows, model=Covariates), rows[rows.y.isna()]
        assert list(table) == ["store", "item", "date", "variable", "prediction"]
        assert list(table.prediction) == pytest.approx(list(future.promo + is_first), abs=1e-4)
    with pytest.raises(InputError, match=r"data\.static=kind is no column"):
        predict(tmp_path, new.drop(columns="kind"), model=Covariates)


def test_scaling_by_series_serves_a_new_series(finished, tmp_path):
    frame = grid(id=range(10), date=days(60))
    frame["y"] = 10.0**frame.id * (10 + frame.y)
    finished("last-value", frame[:300], scaling="series", horizon=1)
    expected = frame.groupby("id").y.last()
    assert list(predict(tmp_path, frame).prediction) == pytest.approx(list(expected), rel=1e-6)


def test_early_prediction_counts_from_the_same_start(finished, tmp_path):
    frame = grid(id=range(30), hour=range(20)).assign(ill=lambda rows: rows.id % 2)
    finished("gru", frame, label="ill", context=10)
    late = frame[frame.hour > 5]
    pd.testing.assert_frame_equal(predict(tmp_path, late), predict(tmp_path, late[late.hour < 10]))


def test_quantiles_are_those_of_the_paths(finished, tmp_path):
    finished("deepvar", stays(), horizon=2)
    paths = predict(tmp_path, stays(2), paths=40)
    table = predict(tmp_path, stays(2), {"model.samples": 40}, quantiles=[0.1, 0.975])
    drawn = paths.groupby(["patient", "time", "variable"]).prediction
    assert list(table)[-2:] == ["q0.1", "q0.975"] and set(drawn.nunique()) == {40}
    assert list(table["q0.975"]) == pytest.approx(list(drawn.quantile(0.975)))
    finished("mean", stays())
    for wish in ({"paths": 3}, {"quantiles": [0.5]}):
        with pytest.raises(InputError, match="The run's model"):
            predict(tmp_path, stays(), **wish)


def test_another_horizon(finished, tmp_path, monkeypatch):
    finished("gru", stays(), horizon=3)
    usual, longer = (predict(tmp_path, stays(1), o) for o in ({}, {"data.horizon": "5h"}))
    assert len(longer) == 10
    pd.testing.assert_frame_equal(longer[:6], usual, rtol=1e-5)
    monkeypatch.setattr(find_model("gru").cls, "fixed_horizon", True, raising=False)
    assert len(predict(tmp_path, stays(1), {"data.horizon": 2})) == 4
    with pytest.raises(InputError, match="beyond the run's"):
        predict(tmp_path, stays(1), {"data.horizon": 4})


def test_one_file_of_many_is_a_series_by_its_name(finished, tmp_path):
    (tmp_path / "stays").mkdir()
    for name, rows in stays().groupby("patient"):
        rows = rows.drop(columns="patient").assign(ill=int(name) % 2)
        rows.to_csv(tmp_path / "stays" / f"p{name}.csv", index=False)
    finished("gru", Table(path=tmp_path / "stays", label="ill"))
    every = predict(tmp_path, tmp_path / "stays")
    one = predict(tmp_path, tmp_path / "stays" / "p007.csv")
    pd.testing.assert_frame_equal(one, every[7:8].reset_index(drop=True), rtol=1e-5)
    assert list(one.file) == ["p007"]


def test_folds_and_the_options_of_the_command(tmp_path):
    grid(id=range(2), date=days(100)).to_csv(table := tmp_path / "table.csv", index=False)
    options = "--models mean --set model.sampled=true --set data.folds=2 --wandb disabled"
    printed = succeed(f"run --data {table} {options} --out {tmp_path / 'runs'}").out
    first, _ = (tmp_path / "runs").glob("*/result.json")
    assert "Guessed data.id=id" in printed
    options = "--quantiles 0.2 --set data.horizon=1 --set model.samples=9"
    header, *rows = succeed(f"predict {first.parent} {table} {options}").out.splitlines()
    assert (header, len(rows)) == ("id,date,variable,prediction,q0.2", 2)


def test_a_run_that_stored_no_guesses_reads_as_it_did(finished, tmp_path):
    frame = grid(item=list("ab"), date=days(62, step="B"))
    finished("last-value", frame, repeats="mean", every="1d", horizon=2)
    saved, result = torch.load(tmp_path / "best.ckpt"), tmp_path / "result.json"
    del saved[checkpoint.KEY]["info"]["reading"]
    torch.save(saved, tmp_path / "best.ckpt")
    stored = json.loads(result.read_text())
    stored["cell"]["settings"]["data_options"] = {"date_order": None, "horizon": 2}
    result.write_text(json.dumps(stored))
    friday = frame[frame.date <= "2023-03-24"]
    table = predict(tmp_path, friday)
    assert list(table.date.dt.day_name()) == ["Saturday", "Sunday"]
    assert table.prediction[0] == pytest.approx(friday.groupby("date").y.mean().iloc[-1])


def test_a_gap_is_filled_from_both_sides_wherever_it_is(finished, tmp_path):
    frame = pd.DataFrame({"time": days(200, step="h"), "level": np.arange(200.0)})
    finished("cubic-spline", frame, interpolate=0.2)
    holed = frame.assign(level=frame.level.mask((frame.index % 23 >= 17) | (frame.index > 196)))
    table = predict(tmp_path, holed)
    assert len(table) == 200
    np.testing.assert_allclose(table.prediction[:197], frame.level[:197], atol=1e-3)


def test_every_option_of_reading_is_the_runs(finished, tmp_path):
    frame = grid(id=list("ab"), date=days(100)).assign(y=4.0).drop(index=[98, 99, 150]).astype(str)
    frame.loc[0, "y"] = "broken"
    finished("last-value", frame, absent=0, skip_unreadable=True, horizon=1)
    table = predict(tmp_path, frame)
    assert set(table.date) == {days(101)[-1]}
    assert list(table.prediction) == pytest.approx([0, 4], abs=1e-5)


def test_a_forecast_of_sums_starts_from_the_last_whole_step(finished, tmp_path):
    frame = pd.DataFrame({"date": pd.date_range("2020-01-01", "2024-07-02"), "sales": 100})
    finished("last-value", frame, every="month", repeats="sum", horizon=1)
    (row,) = predict(tmp_path, frame).itertuples()
    assert (str(row.date.date()), round(row.prediction)) == ("2024-07-01", 3000)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda rows: rows[::10], "rows are 10h apart, and those of the run were 1h"),
        (lambda rows: rows.assign(sugar=rows.sugar * 1000), "60 readings of 'sugar' lie far"),
        (lambda rows: rows.assign(sugar=np.nan), "no reading of 'sugar'"),
    ],
)
def test_a_table_unlike_the_runs_gets_one_warning(finished, tmp_path, caplog, change, warning):
    finished("last-value", stays())
    caplog.clear()
    predict(tmp_path, change(stays(2)))
    (message,) = caplog.messages
    assert warning in message


def test_from_a_notebook(tmp_path):
    frame = grid(id=range(30), hour=range(6))
    beside = pd.DataFrame({"id": range(30), "age": np.arange(30) % 7 + 91234, "ill": [3, 7] * 15})
    options = {"data.static_file": beside, "data.label_file": beside, "data.label": "ill"}
    rows = imtsbench.run(data=frame, models="logistic", options=options, out=tmp_path)
    table = imtsbench.predict(
        rows.folder[0], frame, options={"data.static_file": beside[["id", "age"]]}
    )
    assert list(table.id) == list(range(30)) and set(table.prediction) <= {3, 7}
    scored = imtsbench.predictions(rows.folder[0])
    assert list(scored.truth) == list(beside.ill[scored.id])
    assert re.match(r"DataFrame \w{8}\b", succeed("results", tmp_path).out.strip())
    assert len(imtsbench.predict(rows.folder[0], frame)) == 30  # the run's own file
    with pytest.raises(InputError, match="a Series") as caught:
        imtsbench.load_data(frame, static_file=beside.age)
    assert "91234" not in str(caught.value)
