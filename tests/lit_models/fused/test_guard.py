"""An edit to a model's equations is what runs, in training and in prediction alike."""

import copy
from contextlib import nullcontext

import pytest
import torch
from torch.testing import assert_close

from benchmark.audit.subject import subjects
from lit_models.continuous.cogruode import CoGRUODE
from lit_models.fused.guard import Fusable, fallbacks
from lit_models.fused.mgrn import JointLoop
from lit_models.grouped import mgrn
from lit_models.layers.gru import GRUStep
from lit_models.layers.tanh import Tanh
from lit_models.mixture.dgm2 import DGM2
from lit_models.multirate.hierarchy import Transition
from tests.benchmark.command import QUICK, rows, succeed
from tests.support import SELF_CONTAINED, as_double, first_batch, make, synthetic

FUSED = [
    *("gru-d", "gru-i", "mgrn", "gru-ode", "cogruode-hm", "cogruode-hv", "dgm2-l", "dgm2-o"),
    *("dgm2-plus", "mr-hdmm", "mr-hdmm-plus", "mr-dmm", "hdmm", "latte-maf", "tempflow-maf"),
]


def behaviour(name, task="forecast", **options):
    """A model, and its loss, gradients and prediction. Its weights are not its first."""
    data = synthetic(task=task, series=40)
    model, batch = make(name, data.info, **options).double(), as_double(first_batch(data)).cleaned()
    for parameter in model.parameters():
        parameter.data += 0.05 * torch.randn_like(parameter)
    loss = model.train().loss(batch)
    gradients = torch.autograd.grad(loss, list(model.parameters()), materialize_grads=True)
    with torch.no_grad():
        mean = model.eval()(batch.series, batch.query).mean
    return model, {"loss": loss, "gradients": gradients, "prediction": mean}


@pytest.mark.parametrize("name", FUSED)
def test_a_fused_loop_is_used_and_gives_what_the_steps_give(name):
    task = "classify" if name == "gru-ode" else "forecast"
    (fused, found), (stepped, expected) = (
        behaviour(name, task, fused=w) for w in ("auto", "never")
    )
    assert not fallbacks(fused)
    for model, fuses in ((fused, True), (stepped, False)):
        assert {part.fuses() for part in model.modules() if isinstance(part, Fusable)} == {fuses}
    assert_close(found, expected, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mgrn", {"input_dropout": 0.3, "groups": 3}),
        ("dgm2-o", {"posterior": "gumbel", "solver": "euler"}),
        ("mr-hdmm", {"rnn_layers": 2, "inference": "bidirectional"}),
        ("cogruode-hm", {"dependence_input": "memory"}),
        ("cogruode-hv", {"dependence_input": "values"}),
    ],
)
def test_so_it_is_under_other_options(name, options):
    (model, found), (_, expected) = (behaviour(name, fused=w, **options) for w in ("auto", "never"))
    assert not fallbacks(model)
    assert_close(found, expected, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("name", SELF_CONTAINED)
def test_no_built_in_model_falls_back(name):
    for subject in subjects(name):
        assert not fallbacks(subject.build(subject.with_covariates.data()))


def halved(method):
    return lambda *arguments: method(*arguments) / 2


EDITS = {
    "the drift of CoGRUODE": ("cogruode-hm", CoGRUODE, "drift", halved(CoGRUODE.drift)),
    "the jump of CoGRUODE": ("cogruode-hv", CoGRUODE, "jump", halved(CoGRUODE.jump)),
    "the activation of mGRN": ("mgrn", mgrn, "tanh", torch.relu),
    "the transition of MR-HDMM": ("mr-hdmm", Transition, "forward", halved(Transition.forward)),
    "the drift of DGM²-O": ("dgm2-o", torch.nn.Tanh, "forward", lambda _, x: x.relu()),
    "the posterior of DGM²": ("dgm2-plus", DGM2, "step", halved(DGM2.step)),
    "the activation of a MAF": ("latte-maf", Tanh, "forward", lambda _, x: x.relu()),
    "the cell of GRU-D": ("gru-d", GRUStep, "forward", halved(GRUStep.forward)),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_changes_training_and_prediction_alike(edit, monkeypatch, caplog):
    name, *patch = EDITS[edit]
    _, before = behaviour(name)
    monkeypatch.setattr(*patch)
    (_, found), (_, expected) = (behaviour(name, fused=way) for way in ("auto", "never"))
    assert_close(found, expected, rtol=1e-6, atol=1e-7)
    assert all(not found[key].allclose(before[key]) for key in ("loss", "prediction"))
    assert "so the slower steps are used" in caplog.text


def test_equations_that_raise_are_not_passed_over(monkeypatch):
    monkeypatch.setattr(CoGRUODE, "drift", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        behaviour("cogruode-hm")


def test_a_wrong_backward_pass_is_not_used(monkeypatch):
    backward = JointLoop.backward
    monkeypatch.setattr(JointLoop, "backward", lambda *given: tuple(-g for g in backward(*given)))
    (sentence,) = fallbacks(make("mgrn", synthetic().info))
    assert "other gradients" in sentence


@pytest.mark.parametrize("mode", [nullcontext, torch.no_grad, torch.inference_mode])
@pytest.mark.parametrize("name", ["mr-hdmm", "dgm2-o", "mgrn"])
def test_the_comparison_leaves_the_model_and_the_random_stream_alone(name, mode):
    model = make(name, synthetic().info).eval()
    state, stream = copy.deepcopy(model.state_dict()), torch.get_rng_state()
    with mode():
        assert not fallbacks(model)
    assert_close(model.state_dict(), state, rtol=0, atol=0)
    assert torch.get_rng_state().equal(stream) and not model.training
    assert all(parameter.grad is None for parameter in model.parameters())


def test_a_users_subclass_is_run_as_written_and_its_row_says_so(tmp_path):
    (tmp_path / "leaky.py").write_text(
        "from lit_models.grouped.mgrn import MGRN\n"
        "class Leaky(MGRN):\n"
        "    def step(self, *given):\n"
        "        marginal, joint = super().step(*given)\n"
        "        return marginal, 0.5 * joint\n"
    )
    models = f"mgrn,{tmp_path}/leaky.py:Leaky --sweep model.fused=auto,never"
    table = succeed(f"{QUICK} --models {models} --out {tmp_path}/out").out
    found = {(row["model"] == "mgrn", row["model.fused"]): row for row in rows(tmp_path / "out")}
    assert (
        found[False, "auto"]["mse"] == found[False, "never"]["mse"] != found[True, "never"]["mse"]
    )
    assert [key for key, row in found.items() if "fused loop" in row["notes"]] == [(False, "auto")]
    assert "WARNING" in table
