import pytest
import torch
from torch.nn.functional import pad
from torch.testing import assert_close

from lit_models.convolutional.blocks import MaskedBatchNorm
from lit_models.convolutional.tapnet import Prototypes
from tests.plain import convolutional as plain
from tests.support import as_double, assert_agree, first_batch, make, quiet_trainer, synthetic

both = pytest.mark.parametrize("name", ["mlstm-fcn", "tapnet"])
DATA = synthetic(task="classify")


def small(name, info=DATA.info):
    return make(name, info, hidden=16)


@both
def test_a_padded_batch_equals_each_series_in_plain_form(name):
    model, series = small(name).double(), as_double(first_batch(DATA, 12)).series
    assert series.lengths.min() < 14 < series.lengths.max()
    model.encode(series)  # moves the running statistics
    model.eval()
    encode = getattr(plain, name.replace("-", "_"))
    rows = zip(series.values, series.mask.double(), series.lengths, strict=True)
    expected = torch.stack([encode(model, x[:length], m[:length]) for x, m, length in rows])
    assert_agree(model, model.encode(series), expected)


@both
def test_padding_changes_neither_the_training_loss_nor_the_statistics(name):
    batch = as_double(first_batch(DATA))
    series = batch.series
    longer = series._replace(
        times=pad(series.times, (0, 9), "replicate"),
        values=pad(series.values, (0, 0, 0, 9)),
        mask=pad(series.mask, (0, 0, 0, 9)),
    )
    outcomes = []
    for each in (series, longer):
        model = small(name).double()
        outcomes.append((model.loss(batch._replace(series=each)), model.state_dict()))
    assert_close(*outcomes)


@both
def test_scoring_leaves_statistics_and_prototypes_alone(name):
    model = small(name)
    model.loss(first_batch(DATA))
    before = {key: value.clone() for key, value in model.state_dict().items()}
    trainer = quiet_trainer()
    trainer.validate(model, DATA, verbose=False)
    trainer.test(model, DATA, verbose=False)
    assert_close(model.state_dict(), before, rtol=0, atol=0)


@both
def test_a_series_longer_than_any_in_training_and_a_batch_of_one_are_served(name):
    model = small(name, DATA.info.model_copy(update={"steps": 3}))
    assert model.loss(first_batch(DATA, 1)).isfinite()


@both
def test_mixed_precision_gives_nearly_the_same_loss(name, monkeypatch):
    monkeypatch.setattr(torch.backends.mkldnn, "enabled", False)  # its bf16 LSTM needs a new CPU
    batch = first_batch(DATA, 32)
    with torch.autocast("cpu", torch.bfloat16):
        loss = small(name).loss(batch)
    loss.backward()
    assert loss.item() == pytest.approx(small(name).loss(batch).item(), abs=0.05)


@both
def test_prefixes_taken_together_are_those_that_a_prediction_takes_in_turn(name):
    data = synthetic(task="regress", per_step=True, context=6)
    model, (series, query, *_) = small(name, data.info).eval(), first_batch(data)
    in_turn = model(series, query).mean
    model.training = True  # its layers go on using the running statistics
    assert_close(model(series, query).mean[query.valid], in_turn[query.valid])


def test_batch_normalisation_is_that_of_the_valid_rows():
    torch.manual_seed(0)
    features, valid = torch.randn(4, 7, 3), torch.rand(4, 7) < 0.6
    normalised, rows = MaskedBatchNorm(3)(features, valid), features[valid]
    assert_close(normalised[valid], (rows - rows.mean(0)) / (rows.var(0, False) + 1e-5).sqrt())
    assert not normalised[~valid].any()


def labelled_embeddings():
    torch.manual_seed(0)
    return torch.randn(12, 1, 5, dtype=torch.double), (torch.arange(12) % 3)[:, None]


def test_a_training_batch_has_the_papers_prototypes_and_gradients_whatever_came_before():
    (embeddings, labels), prototypes = labelled_embeddings(), Prototypes(3, 5, 0.9).double()
    prototypes(embeddings + 3, labels)
    labels[4] = -1
    expected = plain.prototype_logits(prototypes, embeddings[:, 0], labels[:, 0])
    logits = prototypes(embeddings, labels)[:, 0]
    assert_agree(prototypes, logits.log_softmax(-1), expected.log_softmax(-1))


def test_prototypes_that_forget_nothing_pool_their_batches_though_each_lacks_a_class():
    (embeddings, labels), prototypes = labelled_embeddings(), Prototypes(3, 5, 1.0).double()
    prototypes.score.data.zero_()  # attention is within a batch, so only even attention pools
    for part in zip(embeddings.split(2), labels.split(2), strict=True):
        prototypes(*part)
    expected = plain.prototype_logits(prototypes, embeddings[:, 0], labels[:, 0])
    assert_close(prototypes(embeddings)[:, 0].softmax(-1), expected.softmax(-1))


def test_a_prediction_has_the_mean_of_the_logits_that_training_met():
    embeddings, labels = labelled_embeddings()
    prototypes = small("tapnet").prototypes.double()
    prototypes.log_memory = 0.0  # so that the batches weigh the same
    embeddings = embeddings @ torch.randn(5, prototypes.centres.shape[1]).double()
    met = []
    for part in torch.arange(12).split(3):
        prototypes(embeddings[part], labels[part])
        met.append(-torch.cdist(embeddings[:, 0], embeddings[part, 0]).square())
    expected = torch.stack(met).mean(0) / embeddings.shape[-1] ** 0.5
    assert_close(prototypes(embeddings)[:, 0].log_softmax(-1), expected.log_softmax(-1))


@pytest.mark.parametrize("per_step", [False, True])
def test_tapnet_learns_classes_and_keeps_its_prototypes(per_step, tmp_path):
    data = synthetic(task="classify", per_step=per_step, context=4, series=200)
    model, trainer = (
        make("tapnet", data.info, hidden=8),
        quiet_trainer(max_epochs=8, limit_val_batches=0),
    )
    trainer.fit(model, data)
    trainer.save_checkpoint(tmp_path / "model.ckpt")
    loaded = type(model).load_from_checkpoint(tmp_path / "model.ckpt")
    trainer.test(loaded, data, verbose=False)
    assert loaded.scores["accuracy"] > 0.7  # the commonest class has one half
