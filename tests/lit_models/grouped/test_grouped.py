from contextlib import nullcontext

import pytest
import torch

from datamodules.batch import Series
from datamodules.errors import InputError
from datamodules.info import DataInfo
from lit_models.construction import count_parameters
from lit_models.fused.guard import never_fuse
from lit_models.fused.mgrn import WIDE_BATCH
from lit_models.grouped.groups import group_columns
from tests.plain import channel_lstm
from tests.support import as_double, assert_agree, first_batch, make, synthetic

GROUPINGS = [{}, {"groups": 1}, {"groups": [[3, 0, 2], [1]]}, {"groups": 3, "mask": False}]
ABCD = DataInfo(task="regress", channels=tuple("abcd"), outputs=("y",))


@pytest.mark.parametrize("size", [6, WIDE_BATCH])
@pytest.mark.parametrize("options", GROUPINGS)
def test_mgrns_fused_loop_gives_what_its_step_gives(options, size):
    data = synthetic(task="classify")
    model = make("mgrn", data.info, hidden=5, joint_ratio=3, **options).double()
    series = as_double(first_batch(data, size)).series
    fused = model.encode(series)
    assert model.fuses()
    never_fuse(model)
    assert_agree(model, fused, model.encode(series))


@pytest.mark.parametrize("per_step", [False, True])
@pytest.mark.parametrize("options", GROUPINGS)
def test_channel_lstm_equals_torchs_lstms(options, per_step):
    data = synthetic(task="classify", per_step=per_step)
    model = make("channel-lstm", data.info, hidden=5, **options).double()
    series = as_double(first_batch(data)).series
    assert model.bidirectional != per_step
    fast, plain = model.encode(series), channel_lstm.encode(model, series)
    assert_agree(model, fast[series.valid], plain[series.valid])


# The supplement of Zhang et al. (2021): by model and groups, Ñ and the count at λ = 1, 2, 4 and 8.
PUBLISHED_SIZES = {
    ("mgrn", 2): [(10, 1620), (8, 1616), (6, 1836), (3, 1368)],
    ("mgrn", 16): [(4, 1496), (4, 1872), (3, 1656), (2, 1440)],
    ("channel-lstm", 2): [(5, 1640), (4, 1632), (3, 1776), (2, 1952)],
    ("channel-lstm", 16): [(3, 3120), (2, 2128), (2, 3360), (2, 6208)],
}


def without_head(model):
    return count_parameters(model) - count_parameters(model.head)


@pytest.mark.parametrize(("name", "groups"), PUBLISHED_SIZES)
def test_parameter_counts_are_the_papers(name, groups):
    info = DataInfo(task="regress", channels=tuple("abcdefghijklmnop"), outputs=("y",))
    for ratio, (hidden, count) in zip((1, 2, 4, 8), PUBLISHED_SIZES[name, groups], strict=True):
        model = make(name, info, hidden=hidden, joint_ratio=ratio, groups=groups, mask=False)
        assert without_head(model) == count


@pytest.mark.parametrize("name", ["mgrn", "channel-lstm"])
def test_unequal_groups_add_no_parameter(name):
    unequal = make(name, ABCD, groups=[[0], [1, 2, 3]])
    assert count_parameters(unequal) == count_parameters(make(name, ABCD, groups=2))


@pytest.mark.parametrize(
    ("groups", "mask", "columns"),
    [
        (None, True, [[3, 1, 7, 5], [0, 4], [2, 6]]),
        ((), False, [[0], [1], [2], [3]]),
        (3, False, [[0, 1], [2], [3]]),
        ((("c", 0),), True, [[2, 0, 6, 4], [1, 5], [3, 7]]),
    ],
)
def test_the_option_overrides_the_datas_groups_and_a_mask_joins_its_variable(groups, mask, columns):
    assert group_columns(ABCD.model_copy(update={"groups": ((3, 1),)}), groups, mask) == columns


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (5, "the data has 4 channels"),
        ([[0, 1], ["b"]], "lists b more than once"),
        ([[0], []], "an empty group"),
        ([[4]], "from 0 to 3"),
        ([[-1]], "from 0 to 3"),
        ([["e"]], "Choose from: a, b, c, d"),
    ],
)
def test_a_bad_grouping_is_explained(groups, message):
    with pytest.raises(InputError, match=message):
        make("mgrn", ABCD, groups=groups)


def test_input_dropout_hides_a_column_for_a_whole_series_in_training_only():
    model = make("mgrn", ABCD, input_dropout=0.5)
    values = torch.randn(40, 6, 4, requires_grad=True)
    series = Series(torch.zeros(40, 6), values, values.isfinite(), torch.full((40,), 6))
    for training in (True, False):
        (gradient,) = torch.autograd.grad(model.train(training).encode(series).sum(), values)
        unread = gradient == 0
        assert (unread == unread[:, :1]).all()
        # The marginal memory and the joint gate draw apart, so a quarter reach neither.
        assert unread.float().mean() == (pytest.approx(0.25, abs=0.1) if training else 0)


@pytest.mark.parametrize("name", ["mgrn", "channel-lstm"])
def test_mixed_precision_gives_nearly_the_same_loss(name, monkeypatch):
    monkeypatch.setattr(torch.backends.mkldnn, "enabled", False)  # its bf16 LSTM needs a new CPU
    data = synthetic(task="classify")
    model, batch = make(name, data.info, dropout=0.0), first_batch(data)
    with torch.autocast("cpu", torch.bfloat16):
        loss = model.loss(batch)
    loss.backward()
    assert loss.item() == pytest.approx(model.loss(batch).item(), rel=0.02)


@pytest.mark.parametrize("channels", [2, 40])
def test_a_new_mgrn_is_moved_by_its_inputs_and_is_not_saturated(channels):
    info = ABCD.model_copy(update={"channels": tuple(map(str, range(channels)))})
    model = make("mgrn", info)
    values = torch.randn(200, 5, channels)
    series = Series(torch.zeros(200, 5), values, values.isfinite(), torch.full((200,), 5))
    states = model.encode(series)[:, -1]
    assert states.std(0).mean() > 0.13
    assert states.abs().quantile(0.9) < 0.8


def test_mgrns_training_step_reads_no_value_back_from_its_device(monkeypatch):
    monkeypatch.setattr(torch, "autocast", lambda *_, **__: nullcontext())  # meta has none
    data = synthetic(task="classify")
    model = make("mgrn", data.info).to("meta")  # which holds no values, and raises if asked for one
    model.loss(model.transfer_batch_to_device(first_batch(data), model.device, 0)).backward()
    assert all(parameter.grad.is_meta for parameter in model.parameters())
