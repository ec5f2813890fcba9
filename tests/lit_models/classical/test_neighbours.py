import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

from datamodules.errors import InputError
from tests.support import first_batch, make, quiet_trainer, synthetic

pytest.importorskip("aeon")


def plain_warp(one, other):
    cost = np.full((len(one) + 1, len(other) + 1), np.inf)
    cost[0, 0] = 0
    for i, j in np.ndindex(len(one), len(other)):
        before = min(cost[i, j], cost[i, j + 1], cost[i + 1, j])
        cost[i + 1, j + 1] = np.square(one[i] - other[j]).sum() + before
    return cost[-1, -1]


DISTANCES = {
    "ed-1nn": lambda one, other: np.square(one - other).sum(),
    "dtw-1nn-d": plain_warp,
    "dtw-1nn-i": lambda one, other: sum(map(plain_warp, one.T, other.T)),
}


@pytest.mark.parametrize("name", DISTANCES)
def test_the_search_finds_what_comparing_all_pairs_finds(name):
    rng = np.random.default_rng(0)
    lengths = np.full(40, 4) if name == "ed-1nn" else rng.integers(1, 7, 40)
    series = [rng.lognormal() * rng.normal(size=(length, 2)) for length in lengths]
    model = make(name, synthetic(task="classify").info)
    found = model.nearest(
        np.vstack(series[:12]), lengths[:12], np.vstack(series[12:]), lengths[12:]
    )
    expected = [np.argmin([DISTANCES[name](a, b) for b in series[12:]]) for a in series[:12]]
    assert found.tolist() == expected


@pytest.mark.parametrize("scaling", ["zscore", "asinh"])
@pytest.mark.parametrize("name", ["ed-1nn", "dtw-1nn-d"])
@pytest.mark.parametrize("normalise", [False, True])
def test_series_are_compared_in_raw_units_with_gaps_filled_linearly(name, scaling, normalise):
    data, raw = (synthetic(task="classify", regular=False, scaling=s) for s in (scaling, "none"))
    model = make(name, data.info, normalise=normalise)
    model.remember([first_batch(data)])
    kept = np.split(model.kept("rows"), model.kept("lengths").cumsum()[:-1])
    series = first_batch(raw).series
    for rows, times, values, mask, length in zip(
        kept, *(p.numpy() for p in series[:4]), strict=True
    ):
        at = np.linspace(0, times[-1], data.info.steps) if name == "ed-1nn" else times[:length]
        filled = [np.interp(at, times[m], v[m]) for v, m in zip(values.T, mask.T, strict=True)]
        filled = np.transpose(filled)
        expected = (filled - filled.mean(0)) / filled.std(0) if normalise else filled
        assert_allclose(rows, expected, atol=1e-4)


def test_validation_series_are_neighbours_of_test_series_and_not_of_themselves():
    data = synthetic(task="classify", series=100)
    # Normalising removes the levels that make the classes, so only a series' own copy helps.
    model, trainer = make("ed-1nn", data.info, normalise=True), quiet_trainer(max_epochs=1)
    trainer.fit(model, data)
    assert model.scores["accuracy"] < 0.8
    trainer.test(model, data.val_dataloader(), verbose=False)
    assert model.scores["accuracy"] == 1


def test_a_constant_channel_is_normalised_to_zero():
    data = synthetic(task="classify", regular=False)
    batch, model = first_batch(data), make("ed-1nn", data.info, normalise=True)
    level = torch.full_like(batch.series.values, 0.7)
    model.remember([batch._replace(series=batch.series._replace(values=level))])
    assert not model.kept("rows").any()


def test_what_they_cannot_serve_is_said():
    with pytest.raises(InputError, match="a label at each step"):
        make("ed-1nn", synthetic(task="classify", per_step=True).info)
    with pytest.raises(InputError, match="7 rows or more"):
        make("weasel-muse", synthetic(task="classify", context=6).info)
