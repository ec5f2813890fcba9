import pytest
import torch

from tests.plain import dgm2 as plain
from tests.support import as_double, assert_agree, first_batch, make, synthetic

variants = pytest.mark.parametrize(
    ("name", "regular", "gamma"),
    [("dgm2-l", True, "gate"), ("dgm2-l", False, 0.3), ("dgm2-o", False, "gate")],
)


def scrambled(name, data, **options):
    """Parameters that start at 0 would hide a wrong index."""
    model = make(name, data.info, clusters=5, hidden=6, **options).double()
    for parameter in model.parameters():
        torch.nn.init.normal_(parameter, std=0.6)
    return model


@variants
def test_the_loss_is_the_elbo_of_the_paper(name, regular, gamma):
    data = synthetic(regular=regular)
    model, batch = scrambled(name, data, gamma=gamma), as_double(first_batch(data))
    assert_agree(model, model.loss(batch), plain.loss(model, batch.series), atol=1e-6, rtol=1e-6)


def test_gumbel_softmax_passes_relaxed_samples_on():
    data = synthetic()
    model, batch = scrambled("dgm2-l", data, posterior="gumbel"), as_double(first_batch(data))
    torch.manual_seed(1)
    gumbel = -torch.log(-torch.log(torch.rand(*batch.series.times.shape, 5, dtype=torch.double)))
    torch.manual_seed(1)
    expected = plain.loss(model, batch.series, gumbel)
    assert_agree(model, model.loss(batch), expected, atol=1e-6, rtol=1e-6)


@variants
def test_the_forecast_is_the_mean_of_the_dynamic_mixture(name, regular, gamma):
    data = synthetic(regular=regular)
    model = scrambled(name, data, gamma=gamma, samples=20_000).eval()
    series, query, *_ = as_double(first_batch(data, size=1))
    mean, samples, _ = model(series, query)
    assert_agree(model, mean, plain.forecast(model, series, query), atol=1e-6, rtol=1e-6)
    torch.testing.assert_close(samples.mean(0), mean, atol=0.03, rtol=0)
    assert (samples.var(0) > 0.95 * model.variance).all()


def test_only_training_moves_the_basis_mixture():
    data = synthetic()
    model, batch = make("dgm2-l", data.info), first_batch(data)
    uniform = model.basis.clone()
    model.eval().loss(batch)
    assert model.basis.equal(uniform)
    model.train().loss(batch)
    assert not model.basis.equal(uniform)
    assert float(model.basis.sum()) == pytest.approx(1)
