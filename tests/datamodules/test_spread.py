"""The warning of a channel that a few extreme readings flatten."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from datamodules import spread
from datamodules.mimic3.outcomes import Mortality
from datamodules.spread import LIMIT, deviation_over_spread
from tests.benchmark.command import succeed
from tests.datamodules.mimic3.tables import ward
from tests.support import table_of

RNG, COUNT = np.random.default_rng(0), 4000
HEALTHY = {
    "rare flag": RNG.random(COUNT) < 0.002,
    "snow": RNG.exponential(20, COUNT) * (RNG.random(COUNT) < 0.03),
    "rain, with a tiny IQR": np.repeat([0, 0.01, 8], [2900, 200, 900]) * RNG.lognormal(size=COUNT),
    "enzyme": RNG.lognormal(0, 1.8, COUNT),
    "constant": np.full(COUNT, 0.1),
    "empty": np.full(COUNT, np.nan),
}


def saturation(usual=(94, 95, 96, 97, 98, 99, 100), typo=97_981):
    values = np.random.default_rng(0).choice(usual, COUNT).astype(float)
    values[7::400] = typo
    return values


def patients(values):
    patient, hour = np.divmod(np.arange(COUNT), 40)
    pulse = np.random.default_rng(1).normal(80, 10, COUNT)
    return pd.DataFrame({"id": patient, "time": hour, "spo2": values, "pulse": pulse})


def labelled(values):
    return patients(values).eval("died = id % 2")


def warnings_of(data):
    return [note for note in data.info.notes if "dwarfs" in note]


def test_the_ratio_is_the_deviation_over_the_interquartile_range():
    values = saturation()
    with_gaps = np.append(values, np.nan)
    assert deviation_over_spread(with_gaps) == pytest.approx(values.std() / stats.iqr(values))


@pytest.mark.parametrize("name", HEALTHY)
def test_healthy_channels_pass(name):
    assert deviation_over_spread(HEALTHY[name].astype(float)) < LIMIT


def test_typos_are_found_also_where_most_readings_are_equal():
    values = saturation(usual=[100] * 18 + [98, 99])
    assert stats.iqr(values) == 0 and deviation_over_spread(values) > LIMIT


@pytest.mark.parametrize("scaling", ["zscore", "minmax", "none"])
def test_it_names_the_channel_and_a_scaling_that_ends_it(scaling):
    (warning,) = warnings_of(table_of(labelled(saturation()), label="died", scaling=scaling))
    assert "'spo2'" in warning and "pulse" not in warning and "data.scaling=asinh" in warning
    assert not warnings_of(table_of(labelled(saturation()), label="died", scaling="asinh"))


def test_a_forecast_is_not_sent_to_a_scaling_that_it_refuses():
    (warning,) = warnings_of(table_of(patients(saturation()), scaling="zscore"))
    assert "mae" in warning and "asinh" not in warning


def test_it_changes_neither_fingerprint_nor_values(monkeypatch):
    warned, silent = (table_of(labelled(saturation()), label="died") for _ in range(2))
    assert warnings_of(warned)
    monkeypatch.setattr(spread, "LIMIT", np.inf)
    assert not warnings_of(silent) and silent.fingerprint == warned.fingerprint
    np.testing.assert_array_equal(*(d.splits.train.inputs.track.values for d in (warned, silent)))


def test_mimic_names_its_own_remedy_and_only_training_counts(tmp_path):
    tables = ward()
    clean = Mortality(data_dir=tables.write(tmp_path)).splits
    tables.event(clean.test.units[0], 20, 97_981)
    assert not warnings_of(Mortality(data_dir=tables.write(tmp_path), encoding="onehot"))
    tables.event(clean.train.units[0], 20, 97_981)
    (warning,) = warnings_of(Mortality(data_dir=tables.write(tmp_path), encoding="onehot"))
    assert "'Heart rate'" in warning and "data.drop_implausible=true" in warning
    assert not warnings_of(Mortality(data_dir=tmp_path))


def test_it_reaches_the_description_a_runs_stderr_and_its_table(tmp_path):
    labelled(saturation()).to_csv(path := tmp_path / "ward.csv", index=False)
    summary = json.loads(succeed(f"data {path} --set data.label=died --json").out)
    assert "'spo2'" in summary["notes"][-1]
    where = f"--data {path} --set data.label=died --out {tmp_path / 'runs'}"
    run = succeed(f"run {where} --models majority --wandb disabled --accelerator cpu")
    assert run.err.count("dwarfs") == 1 and "dwarfs" in run.out


@pytest.mark.parametrize(
    ("early", "late", "warns"),
    [(np.nan, 5000, True), (7, 5000, True), (np.nan, 2, False), (np.nan, np.nan, False)],
)
def test_large_targets_that_training_gave_no_scale_are_named(early, late, warns):
    table = pd.DataFrame({"time": range(400), "y": np.sin(range(400)), "count": early})
    table.loc[380:, "count"] = late
    notes = " ".join(table_of(table).info.notes)
    assert ("only one value, of 'count'" in notes) == warns
