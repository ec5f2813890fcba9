"""IMTS-Mixer, APN and SeFT against their plain forms."""

import pytest
import torch

from tests.plain import sets as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


def set_up(name, options, **problem):
    data = synthetic(series=40, regular=False, **problem)
    series, query, *_ = as_double(first_batch(data, 3))
    series.mask[0, :, 1] = series.mask[1, :2] = series.mask[2, 4] = False
    model = make(name, data.info, hidden=6, **options).double().eval()
    with torch.no_grad():  # some parameters start at 0 or 1, where a mistake would not show
        for parameter in model.parameters():
            parameter.add_(0.2 * torch.randn_like(parameter))
    return model, series.cleaned(), query


@pytest.mark.parametrize(
    ("name", "options"), [("imts-mixer", {"layers": 3, "output_width": 5}), ("apn", {"patches": 4})]
)
def test_a_forecast_agrees_with_the_plain_form(name, options):
    model, series, query = set_up(name, options)
    form = getattr(plain, name.replace("-", "_"))
    pairs = zip(each_series(series), query.times, strict=True)
    slow = torch.stack([form(model, *seen, times) for seen, times in pairs])
    assert_agree(model, model(series, query).mean, slow, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("static", [False, True])
@pytest.mark.parametrize("per_step", [False, True])
def test_seft_pools_the_whole_set_or_each_prefix(per_step, static):
    model, series, _ = set_up("seft", {}, task="multilabel", per_step=per_step, static=static)
    slow = []
    for sample, seen in enumerate(each_series(series)):
        own, steps = series.static[sample] if static else None, len(seen[0])
        for rows in range(1 if per_step else steps, steps + 1):
            slow.append(plain.seft(model, *(part[:rows] for part in seen), own))
    states = model.encode(series)
    assert_agree(model, states[series.valid] if per_step else states, torch.stack(slow))


def test_sefts_early_steps_survive_a_later_score_that_is_far_higher():
    model, series, _ = set_up("seft", {}, task="multilabel", per_step=True)
    with torch.no_grad():  # each head now scores an element by its value
        model.queries.fill_(1), model.keys.zero_(), model.keys[..., 4].fill_(1)
    before = model.encode(series)
    series.values[:, 8] = 1e4 * series.mask[:, 8]
    after = model.encode(series)
    assert after.isfinite().all()
    torch.testing.assert_close(after[:, :8], before[:, :8])


@pytest.mark.parametrize("chance", [0.0, 0.5])
def test_seft_drops_elements_only_in_training(chance):
    model, series, _ = set_up("seft", {"attention_dropout": chance}, task="classify")
    evaluated = model.encode(series)
    assert torch.equal(model.encode(series), evaluated)
    assert torch.equal(model.train().encode(series), evaluated) == (chance == 0)
