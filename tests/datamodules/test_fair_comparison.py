"""The rules of a fair comparison that the shared data code enforces."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from lightning import seed_everything
from sklearn.preprocessing import MinMaxScaler, RobustScaler, StandardScaler

from datamodules.base import DataModule, Loaded
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.loader import Loader
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.scaling import apply_scaler, fit_scaler
from datamodules.splitting import split_by_date, split_by_unit
from datamodules.synthetic import Synthetic
from datamodules.windowing import sliding_splits
from tests.support import synthetic


class Given(DataModule):
    def __init__(self, splits, task="forecast", headline="mse", **shared):
        super().__init__(**shared)
        self.loaded = Loaded(splits, DataInfo(task=task, channels=("x",), headline=headline))

    def load(self):
        return self.loaded


def ramp(rows=100):
    return Track(np.arange(rows), np.arange(rows, dtype=float)[:, None])


@given(st.lists(st.integers(0, 30), min_size=1), st.integers(0, 9))
def test_splits_keep_units_and_dates_whole(units, seed):
    units = np.array(units)
    for parts in (split_by_unit(units, np.random.default_rng(seed)), split_by_date(units)):
        assert sorted(np.concatenate(parts)) == list(range(len(units)))
        assert sum(len(set(units[part])) for part in parts) == len(set(units))
    in_order = np.concatenate([np.sort(units[part]) for part in split_by_date(units)])
    assert (np.diff(in_order) >= 0).all()


def test_a_stratified_split_gives_each_part_its_share():
    labels = np.arange(1000) < 100
    parts = split_by_unit(np.arange(1000), np.random.default_rng(0), strata=labels)
    assert [(len(part), labels[part].sum()) for part in parts] == [(700, 70), (100, 10), (200, 20)]


def test_splits_that_share_a_unit_or_a_target_are_refused():
    train, val, test = sliding_splits(ramp(), 5, 2)
    with pytest.raises(InputError, match="val and test splits share 5 units"):
        _ = Given(Splits(train, val, val)).info
    with pytest.raises(InputError, match="train and test splits share target rows"):
        _ = Given(Splits(train, val, replace(train, units=train.units + 1000))).info
    assert Given(Splits(train, val, test)).info.horizon == 2


def test_a_split_with_one_class_is_refused():
    inputs = Spans.stacked(np.arange(2), np.ones((6, 2, 1)))
    samples = Samples(inputs, Spans.labels(inputs, np.array([0, 1, 1, 1, 0, 1])), np.arange(6))
    splits = Splits(*map(samples.take, np.arange(6).reshape(3, 2)))
    with pytest.raises(InputError, match="val split holds one class only"):
        _ = Given(splits, "classify", "auroc").info


def test_the_scaler_sees_the_training_rows_alone():
    scaler = Given(sliding_splits(ramp(), 5, 2)).info.scaler
    assert scaler.center + scaler.scale == pytest.approx([34.5, np.arange(70).std()])


@pytest.mark.parametrize(
    ("kind", "outside", "then"),
    [
        ("zscore", StandardScaler, np.asarray),
        ("minmax", MinMaxScaler, np.asarray),
        ("asinh", RobustScaler, np.arcsinh),
    ],
)
def test_scalers_equal_scikit_learns(kind, outside, then):
    rng = np.random.default_rng(0)
    values = np.where(rng.random((50, 3)) < 0.2, np.nan, rng.normal(3, 2, (50, 3)))
    values[:, 2] = 0.1
    scaled = apply_scaler(values, fit_scaler(values, kind))
    np.testing.assert_allclose(scaled, then(outside().fit_transform(values)), atol=1e-5)


def test_missingness_hides_its_share_of_the_inputs_and_no_target():
    whole, thinned = (Given(sliding_splits(ramp(1000), 5, 5), missing_rate=r) for r in (0, 0.4))
    rows = np.arange(len(whole.splits.test))
    before, after = whole.splits.test.batch(rows), thinned.splits.test.batch(rows)
    assert (before.series.mask.sum(), after.series.mask.sum()) == (200, 120)
    torch.testing.assert_close(after.target, before.target)
    assert thinned.fingerprint != whole.fingerprint


def test_interpolation_targets_are_exactly_what_was_hidden():
    whole, held = (
        Synthetic(series=50, interpolate=share, scaling="none").splits.test for share in (0, 0.3)
    )
    before, after = whole.batch(np.arange(10)), held.batch(np.arange(10))
    assert after.target.mask.any() and not (after.series.mask & after.target.mask).any()
    torch.testing.assert_close(after.series.values + after.target.values, before.series.values)


def test_interpolating_overlapping_windows_scores_no_row_twice_or_from_training():
    train, *scored = Given(sliding_splits(ramp(400), 9, 2), interpolate=0.3).splits
    rows = [start + step for part in scored for start in part.targets.start for step in range(9)]
    assert len(rows) == len(set(rows)) == 90
    assert not train.inputs.covered()[rows].any()


def test_only_the_split_seed_moves_the_data():
    def fingerprint(model_seed, **options):
        seed_everything(model_seed, verbose=False)
        return Synthetic(series=30, missing_rate=0.2, **options).fingerprint

    assert fingerprint(0) == fingerprint(1, batch_size=7) != fingerprint(0, split_seed=1)


@given(st.integers(1, 12), st.integers(1, 5), st.booleans())
def test_each_sample_is_served_once_in_the_same_global_batches(size, processes, shuffled):
    samples, shuffle = synthetic(series=55).splits.test, (lambda: (3,)) if shuffled else None
    ranks = [list(Loader(samples, size, shuffle, rank, processes)) for rank in range(processes)]
    alone = list(Loader(samples, size, shuffle))
    assert sorted(torch.cat([batch.rows for batch in alone]).tolist()) == list(range(11))
    for whole, *parts in zip(alone, *ranks, strict=True):
        rows = torch.cat([part.rows for part in parts])
        assert sorted(rows[rows >= 0].tolist()) == sorted(whole.rows.tolist())
        counts = [int(part.target.mask.sum()) for part in parts]
        assert sum(counts) == whole.target.mask.sum()
        usual = np.mean([int(batch.target.mask.sum()) for batch in alone]) / processes
        assert [part.weight * usual for part in parts] == pytest.approx(counts)


def test_padding_repeats_the_last_time_under_a_false_mask():
    times = [np.array([1.0, 4.0]), np.array([]), np.array([2.0])]
    values = [np.array([[1.0], [np.nan]]), np.zeros((0, 1)), np.array([[3.0]])]
    inputs = Spans.ragged(times, values)
    series = Samples(inputs, inputs, np.arange(3)).batch(np.arange(3)).series
    assert series.times.tolist() == [[1, 4], [0, 0], [2, 2]]
    assert series.values[..., 0].tolist() == [[1, 0], [0, 0], [3, 0]]
    assert series.mask[..., 0].tolist() == [[True, False], [False, False], [True, False]]


@pytest.mark.parametrize("inputs", [False, True])
def test_rows_are_identified_and_taken_back_to_their_units(inputs):
    data = Given(sliding_splits(ramp(), 5, 2))
    test, rows, steps = data.splits.test, np.array([1, 3]), np.array([0, 1])
    batch = test.batch(rows)
    values = (batch.series if inputs else batch.target).values[[0, 1], steps].numpy()
    ids, times = data.identify(test, rows, steps, inputs)
    assert list(ids) == list(test.units[rows])
    raw = data.raw(test, rows, values, inputs)
    np.testing.assert_allclose(raw, ramp().values[times.astype(int)], rtol=1e-5)
    np.testing.assert_allclose(data.scaled(test, rows, raw), values, rtol=1e-5)
