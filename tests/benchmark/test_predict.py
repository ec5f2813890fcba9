"""A finished run, applied to new tables."""

import json

import numpy as np
import pandas as pd
import pytest
import torch
from scipy.stats import norm

from benchmark.planning.catalog import find_model
from benchmark.planning.option_checks import resolved
from benchmark.predictions.applying import predict, write_table
from benchmark.store.cell import Cell, Settings
from benchmark.store.results import Result, RunFolder
from datamodules.batch import Prediction
from datamodules.errors import InputError
from datamodules.table.source import Table
from lit_models import checkpoint
from lit_models.floors.naive import LastValue
from tests.support import synthetic, table_of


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
            data, options = table_of(data, **options), resolved(Table, "data", options)
        torch.manual_seed(0)
        model, folder = find_model(name).cls(data.info), RunFolder(tmp_path)
        saved = {"state_dict": model.state_dict()}
        checkpoint.describe(saved, data.info, {})
        torch.save(saved, folder.best_checkpoint)
        place = {"seed": 0, "accelerator": "cpu", "devices": 1, "strategy": "single"}
        settings = Settings(
            data="any", data_options=options, model=name, model_options={}, trainer={}, **place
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
    model, data = finished("mtan", frame, **window)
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
    model, data = finished("gru", frame, label="outcome")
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
    finished("dgm2-l", stays(), horizon=2)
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
    finished("mean", stays(), interpolate=0.2, context=30)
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
        predict(tmp_path, stays(), {"data.horizon": 3})


def test_formulas_stay_text(tmp_path):
    frame = pd.DataFrame({"@id": ["=1+1", "007"], "prediction": [-1.5, 2.0]})
    write_table(frame, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "'@id,prediction\n'=1+1,-1.5\n007,2.0\n"
    write_table(frame, tmp_path / "out.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "out.parquet"), frame)
