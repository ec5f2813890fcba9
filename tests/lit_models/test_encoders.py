import pytest
import torch

from datamodules.errors import InputError
from lit_models.construction import count_parameters
from lit_models.encoder import Encoder
from lit_models.layers.decay import DecayingGRU
from lit_models.recurrent.plain import GRU
from tests.plain import gru_d as plain
from tests.support import as_double, assert_agree, first_batch, make, quiet_trainer, synthetic


def test_gru_d_follows_the_papers_equations():
    data = synthetic(regular=False)
    model, series = make("gru-d", data.info).double(), as_double(first_batch(data)).series
    assert_agree(model, model.encode(series), plain.encode(model, series))


@pytest.mark.parametrize("steps", [1, 4])
def test_the_decaying_grus_backward_pass_passes_gradcheck(steps):
    cell = DecayingGRU(2, 3).double()
    inputs, decays = (
        torch.rand(*s).double().requires_grad_() for s in ((2, steps, 2), (steps, 2, 3))
    )
    assert torch.autograd.gradcheck(
        lambda *_: cell.states(inputs, decays), (inputs, decays, *cell.parameters())
    )


@pytest.mark.parametrize("budget", [1, 900, 5_000, 20_000])
def test_a_budget_gives_the_nearest_size(budget):
    info = synthetic(task="classify").info
    sizes = [count_parameters(make("gru", info, hidden=hidden)) for hidden in range(1, 90)]
    model = make("gru", info, parameter_budget=budget)
    assert count_parameters(model) == min(sizes, key=lambda size: abs(size - budget))


def test_a_model_refuses_a_task_that_it_does_not_serve():
    with pytest.raises(InputError, match="the data's task is classify"):
        make("dgm2-l", synthetic(task="classify").info)


class WholeSum(Encoder):
    looks_ahead = True

    def __init__(self, info):
        super().__init__(info, len(info.channels))

    def encode(self, series):
        return series.values.sum(1)


def test_an_encoder_that_looks_ahead_is_shown_each_prefix_alone():
    data = synthetic(task="regress", per_step=True)
    model, (series, query, *_) = WholeSum(data.info), first_batch(data)
    expected = model.head.output(series.values.cumsum(1))
    torch.testing.assert_close(model(series, query).mean[query.valid], expected[query.valid])


def test_a_checkpoint_outlives_a_change_of_default(tmp_path):
    def version(default):
        class Mine(GRU):
            def __init__(self, info, *, hidden: int = default, layer=torch.nn.Tanh, **shared):
                super().__init__(info, hidden=hidden, learning_rate=0.1, **shared)

        return Mine

    data, trainer = synthetic(series=40), quiet_trainer(max_epochs=1)
    trainer.fit(version(3)(data.info), data)
    trainer.save_checkpoint(tmp_path / "old.ckpt")
    loaded = version(5).load_from_checkpoint(tmp_path / "old.ckpt")
    assert (loaded.rnn.hidden_size, loaded.learning_rate) == (3, 0.1)


def test_a_head_of_the_models_own_gets_every_state():
    class Mean(torch.nn.Module):
        def forward(self, states, series, query):
            return states.mean(1)

    data = synthetic()
    model, (series, query, *_) = make("gru", data.info), first_batch(data)
    model.head, states = Mean(), torch.randn(6, 3, 4)  # not one a row, as mTAN's are not
    assert torch.equal(model.read_out(states, series, query), states.mean(1))
