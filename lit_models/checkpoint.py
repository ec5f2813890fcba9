"""Our part of a Lightning checkpoint: enough plain data to rebuild the model and its scaler."""

import pickle
from pathlib import Path
from typing import Any

import torch

from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.options import defaults_of, former_options

KEY = "imtsbench"
VERSION = 2  # 2 added `given`


def describe(saved: dict[str, Any], cls: type, info: DataInfo, given: dict[str, Any]) -> None:
    """Add the description to a checkpoint. It has the defaults too, in case they change later."""
    options = {"options": defaults_of(cls) | given, "given": list(given)}
    saved[KEY] = {"version": VERSION, "info": info.model_dump(), **options}


def read(path: Path | str, cls: type) -> tuple[DataInfo, dict[str, Any], dict[str, Any]]:
    """The data description, the arguments that rebuild the model as `cls`, and the state dict."""
    try:
        saved = torch.load(path, map_location="cpu", weights_only=True)
        own = saved[KEY]
    except (OSError, RuntimeError, EOFError, LookupError, pickle.UnpicklingError) as error:
        raise InputError(f"{path} is missing, damaged or no imtsbench checkpoint.") from error
    if own["version"] > VERSION:
        raise InputError(f"{path} has checkpoint format {own['version']}. Upgrade imtsbench.")
    # A default that is unchanged is not passed, since a subclass may set that option itself.
    defaults, given = defaults_of(cls), own.get("given", ())
    arguments = {
        name: value
        for name, value in (former_options(cls) | own["options"]).items()
        if name in given or name not in defaults or value != defaults[name]
    }
    return DataInfo(**own["info"]), arguments, saved["state_dict"]
