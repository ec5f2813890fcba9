import numpy as np
import pytest
import torch
from torch.testing import assert_close

from datamodules.batch import Batch, Query, Series, Target
from datamodules.info import DataInfo
from lit_models.interpolators.soft_impute import PENALTIES
from tests.support import make, synthetic


def interpolation():
    return synthetic(task="interpolate", series=40)


def test_a_spline_matches_the_closed_form_and_holds_its_ends():
    nan = torch.nan
    times = torch.tensor([[0.0, 1, 2, 2, 3]])
    columns = [[nan, 0, 0.5, 1.5, 0], [nan, nan, 7, nan, nan], [nan] * 5, [0, nan, nan, nan, 3]]
    values = torch.tensor(columns).T[None]
    series = Series(times, values, ~values.isnan(), torch.tensor([5]))
    query = Query(torch.tensor([[0.0, 1.5, 2, 9]]), torch.tensor([4]), torch.tensor([0]))
    mean = make("cubic-spline", interpolation().info)(series, query).mean
    # The natural spline through (0, 0), (1, 1) and (2, 0) is (3x - x³) / 2 up to 1.
    expected = [[0, 11 / 16, 1, 0], [7] * 4, [0] * 4, [0, 1.5, 2, 3]]
    assert_close(mean[0].T, torch.tensor(expected))


@pytest.mark.parametrize("name", ["mice", "missforest"])
def test_the_stored_chain_equals_scikit_learns_transform(name):
    data = interpolation()
    model = make(name, data.info, rounds=2)
    model.prepare(data.batches("train"), data.batches("val"))
    imputer = model.imputer(*model.table(data.batches("train")))
    values, mask = model.table(data.batches("test"))
    expected = imputer.transform(values.double().where(mask, torch.nan).numpy())
    np.testing.assert_allclose(model.fill(values, mask), expected, atol=1e-6)


@pytest.mark.parametrize("name", ["mice", "missforest", "softimpute", "mr-kf"])
@pytest.mark.parametrize("kept", [1, 3])
def test_a_channel_never_seen_in_training_gets_its_mean(name, kept):
    data, seen = interpolation(), torch.arange(4) < kept
    batches = [
        batch._replace(series=batch.series._replace(mask=batch.series.mask & seen))
        for batch in data.batches("train")
    ]
    model = make(name, data.info)
    model.prepare(batches, batches)
    mean = model(batches[0].series, batches[0].query).mean
    assert mean.isfinite().all() and mean[..., kept:].abs().max() < 1e-5


def test_softimpute_equals_the_papers_iteration_at_convergence():
    torch.manual_seed(0)
    values = (torch.randn(60, 2) @ torch.randn(2, 6) + 0.1 * torch.randn(60, 6)).double()
    mask = torch.rand(60, 6) > 0.3
    values = values * mask
    model = make("softimpute", interpolation().info, iterations=300)
    model.fitted["kernel"] = list(model.kernels(values, mask))[2]

    penalty, estimate = PENALTIES[2] * torch.linalg.svdvals(values)[0], torch.zeros_like(values)
    for _ in range(500):
        u, d, v = torch.linalg.svd(values.where(mask, estimate), full_matrices=False)
        estimate = (u * (d - penalty).clamp(min=0)) @ v
    assert_close(model.fill(values, mask), values.where(mask, estimate), atol=1e-5, rtol=0)


def test_softimpute_learns_slow_channels_from_the_rows_that_sample_them():
    torch.manual_seed(0)
    rates = (1,) * 8 + (10,) * 8
    loadings = torch.nn.functional.normalize(torch.randn(3, 16), dim=0)
    values = torch.randn(2, 2000, 3) @ loadings + 0.5 * torch.randn(2, 2000, 16)
    times, lengths, rows = torch.arange(2000.0)[None], torch.tensor([2000]), torch.tensor([0])
    mask = times[..., None] % torch.tensor(rates) == 0
    train, val = (
        Batch(
            Series(times, each, mask, lengths),
            Query(times, lengths, rows),
            Target(each, ~mask),
            rows,
        )
        for each in values.split(1)
    )
    info = DataInfo(task="interpolate", channels=tuple("abcdefghijklmnop"), rates=rates)

    def error(**options):
        model = make("softimpute", info, iterations=20, **options)
        model.prepare([train], [val])
        return (model(val.series, val.query).mean - val.target.values)[~mask].square().mean()

    assert error() < 0.6 * error(sampled_rows=False)
