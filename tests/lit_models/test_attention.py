"""mTAN, GraFITi and t-PatchGNN against their plain forms."""

import pytest
import torch
from torch.distributions import Normal, kl_divergence
from torch.testing import assert_close

from tests.plain import attention as plain
from tests.support import as_double, assert_agree, first_batch, make, synthetic

SMALL_MTAN = {"heads": 2, "references": 5, "embedding": 8}


def set_up(name, task="forecast", **options):
    data = synthetic(task=task, series=40)
    batch = as_double(first_batch(data, 3))
    batch.series.mask[0, :, 1] = False
    return make(name, data.info, hidden=6, **options).double().eval(), batch.cleaned()


@pytest.mark.parametrize(
    ("name", "task", "told", "options"),
    [
        ("mtan", "forecast", False, SMALL_MTAN),
        ("mtan", "classify", False, SMALL_MTAN),
        ("grafiti", "forecast", False, {"heads": 2}),
        ("grafiti", "forecast", True, {"heads": 2}),
        ("t-patchgnn", "forecast", False, {"layers": 2, "patches": 4}),
    ],
)
def test_the_fast_form_agrees_with_the_plain_one(name, task, told, options):
    model, (series, query, target, *_) = set_up(name, task, **options)
    asked = target.mask if told else torch.ones_like(target.mask)
    fast = model(series, query._replace(asked=asked if told else None)).mean[query.valid]
    if task == "classify":  # probabilities are in single precision, so compare logits
        fast = model.read_out(model.encode(series), series, query)[query.valid]
    form, slow = getattr(plain, name.replace("-", "_")), []
    for sample, (steps, rows) in enumerate(zip(series.lengths, query.lengths, strict=True)):
        seen = (part[sample, :steps] for part in series[:3])
        slow.append(form(model, *seen, query.times[sample, :rows], asked[sample, :rows]))
    assert_agree(model, fast, torch.cat(slow))


def test_mtans_loss_is_the_bound_for_each_value():
    model, batch = set_up("mtan", **SMALL_MTAN)
    series, query, target, *_ = batch
    torch.manual_seed(0)
    loss = model.loss(batch)
    mean, log_variance = model.infer(series)
    posterior = Normal(mean, (log_variance / 2).exp())
    torch.manual_seed(0)
    latent = mean + torch.randn_like(mean) * posterior.scale
    bound = -kl_divergence(posterior, Normal(0.0, 1.0)).sum((1, 2))
    for times, part in ((series.times, series), (query.times, target)):
        likelihood = Normal(model.head(latent, series, query._replace(times=times)), 0.01)
        bound = bound + (likelihood.log_prob(part.values) * part.mask).sum((1, 2))
    count = series.mask.sum((1, 2)) + target.mask.sum((1, 2))
    assert_close(loss, -(bound / count).mean(), rtol=1e-6, atol=0)


def test_t_patchgnns_loss_weighs_channels_equally():
    model, batch = set_up("t-patchgnn")
    batch.target.mask[..., 0] = False
    errors = (model(batch.series, batch.query).mean - batch.target.values).square()
    each = [errors[..., d][batch.target.mask[..., d]].mean() for d in range(1, errors.shape[2])]
    assert_close(model.loss(batch), torch.stack(each).mean())


@pytest.mark.parametrize("covariates", [False, True])
@pytest.mark.parametrize("name", ["grafiti", "t-patchgnn"])
def test_static_values_move_their_own_series_forecast_alone(name, covariates):
    data = synthetic(task="forecast", series=40)
    model = make(name, data.info.model_copy(update={"static": 2}), covariates=covariates).eval()
    series, query, *_ = first_batch(data, 3)
    static = torch.zeros(3, 2)
    before = model(series._replace(static=static), query).mean
    static[1] = 1
    moved = (model(series._replace(static=static), query).mean != before).flatten(1).any(1)
    assert moved.tolist() == [False, covariates, False]
