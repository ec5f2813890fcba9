"""What every model must do. A model joins by being registered."""

from functools import cache

import pytest
import torch
from lightning import seed_everything
from torch.testing import assert_close

from benchmark.catalog import find_model
from datamodules.batch import Batch, Query, Series
from lit_models.registry import MODELS
from tests.support import first_batch, make, quiet_trainer, synthetic

PROBLEMS = {
    "forecast": {"task": "forecast"},
    "classify": {"task": "classify"},
    "interpolate": {"task": "interpolate"},
    "regress": {"task": "regress"},
    "stepwise": {"task": "multilabel", "per_step": True},
}
CLOSE = {"atol": 2e-4, "rtol": 2e-4}
LEARNING_EPOCHS = 15


def data_for(name, problem, series=40):
    """Irregular times if the model takes them; None if it does not serve the problem."""
    for regular in (False, True):
        data = synthetic(**PROBLEMS[problem], regular=regular, series=series)
        if not find_model(name).cls.unsupported(data.info):
            return data
    return None


CASES = [(name, problem) for name in MODELS for problem in PROBLEMS if data_for(name, problem)]
every_case = pytest.mark.parametrize(("name", "problem"), CASES)
trained_cases = pytest.mark.parametrize(
    ("name", "problem"), [case for case in CASES if find_model(case[0]).cls.trains]
)


def fit(name, data, seed=0, epochs=1):
    seed_everything(seed, verbose=False)
    model, trainer = make(name, data.info, seed), quiet_trainer(max_epochs=epochs)
    trainer.fit(model, data)
    return model, trainer


@cache
def briefly_fitted(name, problem):
    data = data_for(name, problem)
    return *fit(name, data), first_batch(data)


def predict(model, batch):
    with torch.no_grad():
        return model.eval()(batch.series, batch.query)


def loss_and_gradients(model, batch):
    """The loss that the shared training step takes."""
    torch.manual_seed(0)
    loss = model.train().loss(batch.cleaned())
    names, parameters = zip(*model.named_parameters(), strict=True)
    gradients = torch.autograd.grad(loss, parameters, allow_unused=True)
    return loss, dict(zip(names, gradients, strict=True))


def unfitted(name, problem):
    """A model of one's own, for tests whose training steps would move running statistics."""
    data = data_for(name, problem)
    model = make(name, data.info)
    model.prepare(data.batches("train"), data.batches("val"))
    return model, first_batch(data)


def with_holes(batch):
    """One channel never observed, and one series with no rows at all."""
    series = batch.series
    times, mask, lengths = series.times.clone(), series.mask.clone(), series.lengths.clone()
    mask[..., 1], mask[0], times[0], lengths[0] = False, False, 0, 0
    return batch._replace(series=series._replace(times=times, mask=mask, lengths=lengths))


def with_nan_under_masks(batch):
    series, target = (
        part._replace(values=part.values.where(part.mask, torch.nan))
        for part in (batch.series, batch.target)
    )
    return batch._replace(series=series, target=target)


def test_every_model_serves_some_problem():
    assert {name for name, _ in CASES} == set(MODELS)


def test_a_prediction_call_is_never_given_targets():
    given = {*Series._fields, *Query._fields}
    assert given == {"times", "values", "mask", "lengths", "static", "calendar", "seeds"}
    assert "target" in Batch._fields
    for name in MODELS:  # the shared steps are the only callers
        cls, shared = find_model(name).cls, find_model("gru").cls
        assert (cls.forward, cls.test_step) == (shared.forward, shared.test_step)


@every_case
def test_shapes(name, problem):
    model, _, batch = briefly_fitted(name, problem)
    mean, samples, std = predict(model, batch)
    assert mean.shape == (*batch.query.times.shape, len(model.info.outputs))
    assert mean[batch.query.valid].isfinite().all()
    assert samples is None or samples.shape == (model.samples, *mean.shape)
    assert std is None or (std.shape == mean.shape and (std > 0).all())
    if model.info.has_labels:
        assert ((mean >= 0) & (mean <= 1)).all()
    if model.info.task == "classify":
        assert_close(mean.sum(-1), torch.ones(mean.shape[:2]))


@trained_cases
def test_every_parameter_has_a_finite_gradient(name, problem):
    loss, gradients = loss_and_gradients(*unfitted(name, problem))
    assert loss.shape == () and loss.isfinite()
    assert [key for key, g in gradients.items() if g is None or not g.isfinite().all()] == []
    assert [key for key, g in gradients.items() if g.dim() == 0] == [], "FSDP cannot shard these"


@every_case
def test_nan_under_the_mask_changes_nothing(name, problem):
    model, _, batch = briefly_fitted(name, problem)
    assert_close(predict(model, with_nan_under_masks(batch)), predict(model, batch), rtol=0, atol=0)
    if model.trains:
        poisoned = loss_and_gradients(unfitted(name, problem)[0], with_nan_under_masks(batch))
        assert_close(poisoned, loss_and_gradients(*unfitted(name, problem)), rtol=0, atol=0)


@every_case
def test_a_prediction_ignores_its_batch_mates_and_padding(name, problem):
    model, _, batch = briefly_fitted(name, problem)
    shortest = batch.series.lengths.argmin()
    assert batch.series.lengths[shortest] < batch.series.times.shape[1]
    alone = data_for(name, problem).splits.train.batch(shortest[None].numpy())
    rows = alone.query.times.shape[1]
    for own, together in zip(predict(model, alone), predict(model, batch), strict=True):
        if own is not None:
            assert_close(own[..., 0, :, :], together[..., shortest, :rows, :], **CLOSE)


@every_case
def test_an_empty_channel_and_an_empty_series_are_survived(name, problem):
    model, _, batch = briefly_fitted(name, problem)
    assert all(p is None or p.isfinite().all() for p in predict(model, with_holes(batch)))
    if model.trains:
        # A process without a sample of its own is given one without targets.
        no_targets = batch.target._replace(mask=torch.zeros_like(batch.target.mask))
        for hard in (with_holes(batch), batch._replace(target=no_targets)):
            loss, gradients = loss_and_gradients(unfitted(name, problem)[0], hard)
            assert loss.isfinite()
            assert all(g is None or g.isfinite().all() for g in gradients.values())


@pytest.mark.parametrize("name", [name for name, problem in CASES if problem == "stepwise"])
def test_a_label_at_a_step_ignores_later_rows(name):
    model, _, batch = briefly_fitted(name, "stepwise")
    values, mask = batch.series.values.clone(), batch.series.mask.clone()
    values[:, 8:], mask[:, 8:] = 5.0, batch.series.valid[:, 8:, None]
    changed = batch._replace(series=batch.series._replace(values=values, mask=mask))
    assert_close(predict(model, changed).mean[:, :8], predict(model, batch).mean[:, :8], **CLOSE)


@every_case
def test_a_checkpoint_round_trips(name, problem, tmp_path):
    model, trainer, batch = briefly_fitted(name, problem)
    trainer.save_checkpoint(tmp_path / "model.ckpt")
    assert "state_dict" in torch.load(tmp_path / "model.ckpt", weights_only=True)
    loaded = type(model).load_from_checkpoint(tmp_path / "model.ckpt")
    assert loaded.info == model.info
    assert_close(predict(loaded, batch), predict(model, batch), rtol=0, atol=0)


@every_case
def test_no_tensor_is_made_on_a_fixed_device(name, problem):
    model, _, batch = briefly_fitted(name, problem)
    fresh = unfitted(name, problem)[0] if model.trains else None
    with torch.device("meta"):
        mean = predict(model, batch).mean
        loss = fresh.loss(batch) if fresh else mean.sum()
    assert_close(mean, predict(model, batch).mean)
    assert loss.isfinite()


def first_problem(name):
    return next(problem for model, problem in CASES if model == name)


@pytest.mark.parametrize("name", MODELS)
def test_the_same_seed_gives_the_same_result(name):
    model, _, batch = briefly_fitted(name, first_problem(name))
    # A model that says that it needs no seed must not depend on one.
    again, _ = fit(name, data_for(name, first_problem(name)), seed=0 if model.seeded else 1)
    assert_close(predict(again, batch), predict(model, batch), rtol=0, atol=0)


# One task a model, and for one encoder every shared head.
LEARNERS = [case for case in CASES if case[1] == first_problem(case[0]) or case[0] == "gru"]


@pytest.mark.parametrize(("name", "problem"), LEARNERS)
def test_it_learns(name, problem):
    data = data_for(name, problem, series=320)
    seed_everything(0, verbose=False)
    model = make(name, data.info)
    trainer = quiet_trainer(max_epochs=LEARNING_EPOCHS, limit_val_batches=0)
    trainer.fit(model, data)
    trainer.test(model, data, verbose=False)
    # Without reading the input, the best there is: MSE 1, and an accuracy of about one half.
    if name == "majority":
        assert model.scores["accuracy"] > 1 / 3
    elif model.info.has_labels:
        assert model.scores["accuracy"] > 0.7
    else:
        assert model.scores["mse"] < 0.5
