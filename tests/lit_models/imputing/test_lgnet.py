import pytest
import torch
from torch.testing import assert_close

from tests.plain import lgnet as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


@pytest.fixture
def case():
    data = synthetic(series=40)
    return make("lgnet", data.info, adversarial=0.3).double(), as_double(first_batch(data, 3))


def test_the_forecast_follows_the_description(case):
    model, batch = case
    expected = [plain.forecast(model, x, m, 4) for _, x, m in each_series(batch.series)]
    assert_agree(model, model(batch.series, batch.query).mean, torch.stack(expected))


def test_each_row_meets_its_own_covariates_whatever_its_series_length(case):
    model, (series, query, *_) = case
    model = make("lgnet", model.info.model_copy(update={"calendar": 2, "static": 1})).double()
    rows = torch.randn(3, series.times.shape[1] + 4, 2).double()
    series = series._replace(calendar=rows[:, :-4], static=torch.randn(3, 1).double())
    query, expected = query._replace(calendar=rows[:, -4:]), []
    for (_, x, m), own, static in zip(each_series(series), rows, series.static, strict=True):
        calendar = torch.cat([own[: len(x)], own[-4:]])
        covariates = torch.cat([calendar, static.expand(len(calendar), -1)], -1)
        expected.append(plain.forecast(model, x, m, 4, covariates))
    assert len(series.lengths.unique()) > 1
    assert_agree(model, model(series, query).mean, torch.stack(expected))


def test_one_loss_gives_each_player_the_gradient_of_its_own_objective(case):
    model, batch = case
    model.loss(batch).backward()
    forecast, (values, mask) = model(batch.series, batch.query).mean, batch.target
    fake, real = model.critic(forecast * mask), model.critic(values)
    error = (forecast - values)[mask].square().mean()
    for name, weight in model.named_parameters():
        objective = fake - real if name.startswith("critic.") else error - 0.3 * fake
        assert_close(weight.grad, torch.autograd.grad(objective, weight, retain_graph=True)[0])
