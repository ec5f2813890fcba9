import pytest
import torch

from lit_models.layers.noise import Noise
from tests.plain import latent_ode as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


@pytest.fixture(params=["forecast", "interpolate"])
def case(request):
    data = synthetic(task=request.param, regular=False, series=40)
    # At this time scale some gaps are cut into several pieces.
    model = make("latent-ode", data.info, hidden=8, latent=3, samples=2, time_scale=0.9)
    return model.double().eval(), as_double(first_batch(data, 3))


def test_the_loss_is_the_negative_elbo(case):
    model, batch = case
    eps, given = Noise(batch.query, training=False).normal(1, 3)[:, 0], each_series(batch.series)
    targets = list(zip(batch.query.times, *batch.target, strict=True))
    scored = targets if model.info.task == "forecast" else given
    elbo = sum(plain.elbo(model, *each) for each in zip(given, scored, eps, strict=True))
    assert_agree(model, model.loss(batch), -elbo / sum(m.sum() for *_, m in scored))


def test_a_prediction_averages_the_decoded_paths(case):
    model, (series, query, *_) = case
    eps, expected = Noise(query, training=False).normal(2, 3), []
    for i, given in enumerate(each_series(series)):
        q, start = plain.posterior(model, *given)
        times = query.times[i, : query.lengths[i]]
        paths = [plain.decode(model, z, start, times) for z in q.mean + q.stddev * eps[i]]
        expected.append(sum(paths) / 2)
    assert_agree(model, model(series, query).mean[query.valid], torch.cat(expected))
