"""Building the `chronos` package's pipeline from a folder, without running anything in it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import torch

from datamodules.errors import InputError, require
from lit_models.pretrained.weights import CONFIG, TENSORS

EXTRA = "chronos"
CHRONOS_2 = "Chronos2Pipeline"
# For each kind of pipeline that gives quantiles, the module and the class of its network.
NETWORKS = {
    CHRONOS_2: ("chronos.chronos2", "Chronos2Model"),
    "ChronosBoltPipeline": ("chronos.chronos_bolt", "ChronosBoltModelForForecasting"),
}
# The settings that describe a network. Others can name files or kernels to fetch, and are dropped.
ARCHITECTURE = {
    "chronos_config",
    "d_ff",
    "d_kv",
    "d_model",
    "decoder_start_token_id",
    "feed_forward_proj",
    "layer_norm_epsilon",
    "num_decoder_layers",
    "num_heads",
    "num_layers",
    "pad_token_id",
    "relative_attention_max_distance",
    "relative_attention_num_buckets",
    "rope_theta",
    "vocab_size",
}


def read_config(folder: Path) -> tuple[str, dict[str, Any]]:
    """The kind of pipeline that a folder is for, and the settings of its network."""
    try:
        config = json.loads((folder / CONFIG).read_bytes())
    except ValueError as error:
        raise InputError(f"{folder / CONFIG} is not JSON: {error}.") from error
    kind = config.get("chronos_pipeline_class") if isinstance(config, dict) else None
    if not isinstance(kind, str) or kind not in NETWORKS:
        raise InputError(
            f"{folder / CONFIG} describes neither a Chronos-2 nor a Chronos-Bolt model. "
            "amazon/chronos-2 and amazon/chronos-bolt-small are such models."
        )
    return kind, {key: value for key, value in config.items() if key in ARCHITECTURE}


@lru_cache(maxsize=1)
def load_pipeline(folder: Path, digest: str, device: torch.device) -> Any:
    """The pipeline on a device. The digest is in the cache's key, so that new weights are read."""
    kind, settings = read_config(folder)
    module, name = NETWORKS[kind]
    network_class = getattr(require(module, EXTRA), name)
    damaged = f"{folder / TENSORS} is damaged, or is not the model that its {CONFIG} describes."
    try:
        with torch.device("cpu"), torch.inference_mode(False), _no_progress_bar():
            network, report = network_class.from_pretrained(
                None,
                config=network_class.config_class(**settings),
                state_dict=require("safetensors.torch", EXTRA).load_file(folder / TENSORS),
                dtype=torch.float32,
                output_loading_info=True,
            )
    except (RuntimeError, require("safetensors", EXTRA).SafetensorError) as error:
        raise InputError(damaged) from error
    if report["missing_keys"] or report["unexpected_keys"]:  # the library would use random weights
        raise InputError(damaged)
    return getattr(require("chronos", EXTRA), kind)(model=network.to(device).eval())


@contextmanager
def _no_progress_bar() -> Iterator[None]:
    """The library's bar would break into that of the sweep."""
    logging = require("transformers.utils.logging", EXTRA)
    was_shown = logging.is_progress_bar_enabled()
    logging.disable_progress_bar()
    try:
        yield
    finally:
        if was_shown:
            logging.enable_progress_bar()
