"""Small Chronos weights for tests, which are skipped when those cannot be had."""

import os
from functools import cache
from unittest import mock

import pytest
import torch

from datamodules.errors import InputError
from lit_models.pretrained.weights import weights_folder

TINY_BOLT = "amazon/chronos-bolt-tiny"


def tiny_bolt():
    """The folder of the smallest real model. Its 35 MB are downloaded once, to the hub's cache."""
    pytest.importorskip("chronos")
    found = _fetched()
    if isinstance(found, InputError):
        pytest.skip(f"needs the weights of {TINY_BOLT}: {found}")
    return str(found)


def save_random_chronos_2(folder, seed=0):
    """A network of Chronos-2's kind that needs no download."""
    chronos = pytest.importorskip("chronos")
    patches = dict.fromkeys(("input_patch_size", "input_patch_stride", "output_patch_size"), 4)
    levels = [0.01, *(tenths / 10 for tenths in range(1, 10)), 0.99]
    own = {"context_length": 64, "quantiles": levels, "max_output_patches": 4}
    config = chronos.Chronos2Model.config_class(
        **{"d_model": 16, "d_kv": 8, "d_ff": 16, "num_layers": 1, "num_heads": 2},
        initializer_factor=0.3,
        chronos_config=patches | own | {"use_arcsinh": True, "use_reg_token": True},
        chronos_pipeline_class="Chronos2Pipeline",
    )
    torch.manual_seed(seed)
    chronos.Chronos2Model(config).save_pretrained(folder)
    return str(folder)


@cache
def _fetched():
    with mock.patch.dict(os.environ, IMTSBENCH_OFFLINE="0"):  # HF_HUB_OFFLINE=1 still forbids it
        try:
            return weights_folder(TINY_BOLT, "chronos")
        except InputError as error:
            return error
