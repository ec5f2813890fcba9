"""Chronos against its package's own calls, and what becomes of its weights."""

import json
import shutil
import socket
import sys
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from benchmark.audit import checks
from benchmark.audit.subject import subjects
from datamodules.errors import InputError
from tests.plain.unpadded import each_series
from tests.pretrained import TINY_BOLT, save_random_chronos_2, tiny_bolt
from tests.support import first_batch, make, quiet_trainer, synthetic

chronos = pytest.importorskip("chronos")
hub = pytest.importorskip("huggingface_hub")
DATA = synthetic(series=40, calendar=True)


@pytest.fixture(scope="module")
def random_weights(tmp_path_factory):
    return save_random_chronos_2(tmp_path_factory.mktemp("weights"))


@pytest.fixture(params=["chronos-2", "bolt"])
def weights(request, random_weights):
    return tiny_bolt() if request.param == "bolt" else random_weights


@pytest.fixture
def folder(random_weights, tmp_path):
    return Path(shutil.copytree(random_weights, tmp_path / "copy"))


@pytest.fixture
def no_network(monkeypatch):
    """Stops every look-up and connection, and fails the test if there was one."""
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise RuntimeError("no network in this test")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    yield
    assert not attempts


def model_of(checkpoint, **options):
    return make("chronos-2", DATA.info, checkpoint=str(checkpoint), **options).eval()


def test_it_gives_the_packages_quantiles_for_each_series_alone(weights):
    series, query, *_ = first_batch(DATA, 3)
    mean, samples, _ = model_of(weights, samples=20)(series, query)
    median = model_of(weights, point="median")(series, query).mean
    pipeline = chronos.BaseChronosPipeline.from_pretrained(weights)
    for sample, (_, values, mask) in enumerate(each_series(series)):
        inputs = values.where(mask, torch.nan).T
        if isinstance(pipeline, chronos.Chronos2Pipeline):
            past = dict(zip("ab", series.calendar[sample, : len(values)].T, strict=True))
            future = dict(zip("ab", query.calendar[sample].T, strict=True))
            inputs = [{"target": inputs, "past_covariates": past, "future_covariates": future}]
            (quantiles,) = pipeline.predict(inputs, 4)
        else:
            quantiles = pipeline.predict(inputs, 4)
        quantiles = np.sort(quantiles.numpy().transpose(2, 0, 1))  # [Q, D, M]

        def at(levels, quantiles=quantiles):
            return np.apply_along_axis(
                lambda own: np.interp(levels, pipeline.quantiles, own), -1, quantiles
            )

        close = {"rtol": 1e-3, "atol": 1e-3}
        np.testing.assert_allclose(median[sample], at(0.5), **close)
        np.testing.assert_allclose(mean[sample], at(np.arange(5e-5, 1, 1e-4)).mean(-1), **close)
        ordered = samples[:, sample].sort(0).values.movedim(0, -1)
        np.testing.assert_allclose(ordered, at(np.arange(0.025, 1, 0.05)), **close)


def test_a_channel_without_a_scale_gets_a_simple_forecast(weights):
    series, query, *_ = first_batch(DATA, 2)
    series.mask[0, :, :2], series.values[0, :, 1:3] = False, -0.37
    series.mask[0, 3, 1] = True  # channel 0 is empty, 1 has one reading, and 2 is constant
    mean, samples, _ = model_of(weights, samples=5)(series, query)
    centres = torch.tensor([0.0, -0.37, -0.37])
    assert_close(mean[0, :, :3], centres.expand(4, -1))
    highest = centres + NormalDist().inv_cdf(0.9) * torch.tensor([1, 1, 0])
    assert_close(samples[:, 0, :, :3].amax(0), highest.expand(4, -1))


def test_a_constant_channel_reaches_the_network_as_one_whatever_its_value(random_weights):
    model, (series, query, *_) = model_of(random_weights), first_batch(DATA)
    others = []
    for constant in (0.0, -0.37, 0.1):
        series.values[..., 0] = constant
        others.append(model(series, query).mean[..., 1:])
    assert_close(others[1:], others[:1] * 2)


def test_a_network_of_chronos_2s_kind_keeps_the_contract(random_weights):
    (subject,) = subjects("chronos-2", {"checkpoint": random_weights})
    for check in (checks.batch_independence, checks.empty_inputs, checks.device):
        assert check(subject) is None and check(subject.with_covariates) is None
    assert checks.covariates(subject) is None


def test_a_checkpoint_holds_the_digest_and_refuses_other_weights(folder, random_weights, tmp_path):
    model, trainer = model_of(folder), quiet_trainer(max_epochs=1, limit_val_batches=0)
    series, query, *_ = first_batch(DATA, 2)
    before = model(series, query).mean
    trainer.fit(model.train(), DATA)
    trainer.save_checkpoint(saved := tmp_path / "run.ckpt")
    state = torch.load(saved, weights_only=True)["state_dict"]
    assert state == {"_extra_state": {"digest": model.weights_digest()}}
    save_random_chronos_2(folder, seed=1)
    assert not torch.equal(model_of(folder)(series, query).mean, before)
    with pytest.raises(
        InputError, match=f"made with the weights of digest {model.weights_digest()}"
    ):
        type(model).load_from_checkpoint(saved)
    moved = type(model).load_from_checkpoint(saved, checkpoint=random_weights)
    assert torch.equal(moved(series, query).mean, before)


@pytest.fixture
def cached_bolt():
    return tiny_bolt()


def test_offline_the_cache_is_used_and_absent_weights_say_what_to_do(cached_bolt, no_network):
    model = model_of(TINY_BOLT)
    assert model.weights_digest() == model_of(cached_bolt).weights_digest()
    assert model(*first_batch(DATA, 1)[:2]).mean.isfinite().all()
    with pytest.raises(InputError, match=r"is offline\. Run once without --offline.*=FOLDER"):
        model_of("nobody/nothing")


def test_a_failed_download_says_what_to_do(monkeypatch, no_network):
    def unreachable(*_, **__):
        raise ConnectionError

    monkeypatch.setenv("IMTSBENCH_OFFLINE", "0")
    monkeypatch.setattr(hub, "snapshot_download", unreachable)
    with pytest.raises(InputError, match=r"could not be downloaded.*ConnectionError.*=FOLDER"):
        model_of("nobody/nothing")
    with pytest.raises(InputError, match="neither a folder nor a name"):
        model_of("./no/such/folder")


def configured(folder, **settings):
    file = folder / "config.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | settings))


FAULTS = {
    "only from safetensors": lambda f: (f / "model.safetensors").rename(f / "pytorch_model.bin"),
    "is damaged": lambda f: (f / "model.safetensors").write_bytes(b"half a file"),
    "is not JSON": lambda f: (f / "config.json").write_text("{"),
    "neither a Chronos-2": lambda f: configured(f, chronos_pipeline_class="ChronosPipeline"),
    "is not the model": lambda f: configured(f, num_layers=2),
    "not the model that": lambda f: configured(f, d_ff=8),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_folder_is_refused(folder, message, no_network):
    FAULTS[message](folder)
    with pytest.raises(InputError, match=message):
        model_of(folder)(*first_batch(DATA, 1)[:2])


def test_settings_that_name_code_are_ignored(folder, random_weights, no_network):
    configured(folder, attn_implementation="nobody/kernel", auto_map={"AutoConfig": "own.Config"})
    inputs = first_batch(DATA, 1)[:2]
    assert torch.equal(model_of(folder)(*inputs).mean, model_of(random_weights)(*inputs).mean)


def test_without_the_package_it_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "chronos", None)
    with pytest.raises(InputError, match=r'pip install "\.\[chronos\]"'):
        model_of(TINY_BOLT)
