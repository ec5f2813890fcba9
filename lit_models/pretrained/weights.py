"""Finding pretrained weights, in a folder or on Hugging Face, and telling them apart."""

import hashlib
import os
import re
from functools import cache
from pathlib import Path

from datamodules.errors import InputError, require

CONFIG, TENSORS = FILES = ("config.json", "model.safetensors")  # nothing else is fetched or read
HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")


def weights_folder(checkpoint: str, extra: str) -> Path:
    """The folder that holds a model's `FILES`: the one named, or else one in the hub's cache.

    The hub is contacted only for a model that is not in its cache, and never when offline.
    """
    folder = Path(checkpoint).expanduser()
    if not folder.is_dir():
        if not HUB_NAME.fullmatch(checkpoint):
            raise InputError(
                f"model.checkpoint={checkpoint} is neither a folder nor a name on Hugging Face, "
                "which has the form owner/model."
            )
        folder = _from_hub(checkpoint, extra)
    if absent := [name for name in FILES if not (folder / name).is_file()]:
        raise InputError(
            f"model.checkpoint={checkpoint} has no {' and no '.join(absent)}. Weights are read "
            "only from safetensors, since a pickle can run code."
        )
    return folder.absolute()


def folder_digest(folder: Path) -> str:
    """Of the contents of its `FILES`, so that it is the same wherever they lie."""
    paths = (folder / name for name in FILES)
    parts = (_file_digest(path, path.stat().st_size, path.stat().st_mtime_ns) for path in paths)
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _from_hub(name: str, extra: str) -> Path:
    hub = require("huggingface_hub", extra)
    by_hand = (
        f"put its {CONFIG} and {TENSORS} in a folder, and name that with "
        "--set model.checkpoint=FOLDER"
    )
    try:
        cached = [hub.try_to_load_from_cache(name, file) for file in FILES]
        if all(isinstance(path, str) for path in cached):
            return Path(cached[0]).parent
        if os.environ.get("IMTSBENCH_OFFLINE") != "1":
            return Path(hub.snapshot_download(name, allow_patterns=list(FILES)))
    except Exception as error:  # the client raises its own errors, the system's and its transport's
        raise InputError(
            f"{name} is no folder, and could not be downloaded from Hugging Face "
            f"({type(error).__name__}). Check the name and the connection, or {by_hand}."
        ) from error
    raise InputError(
        f"The weights of {name} are not on this machine, and imtsbench is offline. Run once "
        f"without --offline and IMTSBENCH_OFFLINE to download them, or {by_hand}."
    )


@cache
def _file_digest(path: Path, size: int, modified: int) -> bytes:
    """The size and the time are in the cache's key, so that a changed file is read again."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
