"""twoview's optimiser, its schedule and its random changes to a batch."""

import pytest
import torch
from torch.testing import assert_close

from datamodules.errors import InputError
from lit_models.twoview import variations
from lit_models.twoview.optimizer import Muon, warm_cosine
from tests.support import first_batch, make, synthetic


def test_the_optimiser_is_torchs_muon_beside_torchs_adamw():
    torch.manual_seed(0)
    start = torch.randn(2, 24, 8)
    ours, theirs = ([each.clone().requires_grad_() for each in start] for _ in range(2))
    shared = {"lr": 0.01, "weight_decay": 0.5}
    optimizers = [
        Muon([{"params": ours[:1], "muon": True}, {"params": ours[1:]}], **shared),
        torch.optim.Muon(theirs[:1], adjust_lr_fn="match_rms_adamw", **shared),
        torch.optim.AdamW(theirs[1:], **shared),
    ]
    for gradients in torch.randn(5, 2, 24, 8):
        for parameter, gradient in zip(ours + theirs, gradients.repeat(2, 1, 1), strict=True):
            parameter.grad = gradient
        for optimizer in optimizers:
            optimizer.step()
    assert_close(ours[0], theirs[0], atol=5e-4, rtol=0)  # torch's computes in 16 bits
    assert_close(ours[1], theirs[1])


def test_the_step_size_warms_up_and_ends_at_0():
    shares = [warm_cosine(step, 200) for step in (0, 9, 100, 200)]
    assert shares == pytest.approx([0.1, 1, 0.5, 0], abs=0.01)


def test_a_series_that_is_cut_earlier_forecasts_the_rows_that_it_lost():
    torch.manual_seed(0)
    whole = first_batch(synthetic(series=40, calendar=True), 20)
    cut = variations.with_earlier_cuts(whole)
    is_cut = cut.series.lengths < whole.series.lengths
    assert 10 < is_cut.sum() < 20
    assert_close(cut.target.values[~is_cut], whole.target.values[~is_cut])
    for sample in is_cut.nonzero().flatten():
        kept, asked = int(cut.series.lengths[sample]), int(cut.query.lengths[sample])
        rows = slice(kept, kept + asked)
        assert asked == min(4, whole.series.lengths[sample] - kept)
        assert not cut.series.mask[sample, kept:].any()
        assert not cut.target.mask[sample, asked:].any()
        assert_close(cut.query.times[sample, :asked], whole.series.times[sample, rows])
        assert_close(cut.query.calendar[sample, :asked], whole.series.calendar[sample, rows])
        assert_close(cut.target.values[sample, :asked], whole.series.values[sample, rows])


def test_fewer_queries_keep_their_targets_and_each_has_its_turn(monkeypatch):
    torch.manual_seed(0)
    monkeypatch.setattr(variations, "MOST_QUERIES", 32)
    whole = first_batch(synthetic(task="multilabel", per_step=True, series=40))
    turns = torch.zeros_like(whole.query.times)
    for _ in range(300):
        fewer, rows = variations.with_fewer_queries(whole)
        samples, asked = torch.arange(6)[:, None], fewer.query.valid
        assert_close(fewer.target.values[asked], whole.target.values[samples, rows][asked])
        turns.scatter_add_(1, rows, asked.float())
    assert ((turns[whole.query.valid] - 100).abs() < 35).all()


def test_its_loss_reaches_each_member_alone():
    data = synthetic(task="regress", series=40)
    model, batch = make("twoview", data.info).eval(), first_batch(data)
    losses = []
    for apart in (0.0, 30.0):  # the members' mean stays as it is
        model.network.output.bias.data[:] = apart * torch.tensor([1, -1, 1, -1])[:, None]
        losses.append(model.loss(batch).item())
    assert losses[1] - losses[0] == pytest.approx(900, rel=0.05)


def test_it_refuses_a_schedule_by_epochs():
    with pytest.raises(InputError, match=r"model\.schedule_interval"):
        make("twoview", synthetic().info, schedule_interval="epoch")
