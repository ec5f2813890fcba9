"""The disposable cache of parsed data, keyed by the content of the files and the parser."""

import hashlib
import os
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from filelock import FileLock

from datamodules.arrays import Array
from datamodules.atomic import remove_leftovers, replacing
from datamodules.errors import InputError

HASHED_BYTES = 2**26


def cache_dir() -> Path:
    """`IMTSBENCH_CACHE`, or else `imtsbench` in the user's cache folder."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("IMTSBENCH_CACHE") or user_cache / "imtsbench").expanduser()


def content_key(files: Iterable[Path], *settings: object) -> str:
    """A key that changes with the files' bytes and with `settings`, such as a parser version."""
    digest = hashlib.sha256(repr(settings).encode())
    for path in files:
        try:
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
    return digest.hexdigest()[:24]


def stamp(path: Path) -> object:
    """What identifies a table. Hashing gigabytes would delay every run, so those go by date."""
    status = path.stat()
    if status.st_size <= HASHED_BYTES:
        return content_key([path])
    return path.name, status.st_size, status.st_mtime_ns


def cached_file(name: str, write: Callable[[Path], object]) -> Path:
    """The cache's file of this name, which `write` makes if need be, once for all processes."""
    path = cache_dir() / name
    if path.exists():
        return path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{path}.lock"):
            if not path.exists():
                remove_leftovers(path.parent, path.name)
                with replacing(path) as scratch:
                    write(scratch)
    except OSError as error:
        raise InputError(
            f"Cannot write {path} ({error.strerror or error}). "
            "Set IMTSBENCH_CACHE to a writable folder with free space."
        ) from error
    return path


def cached_arrays(name: str, key: str, parse: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    """The arrays that `parse` gives, from the cache when they are there and intact."""

    def read() -> dict[str, Array]:
        path = cached_file(entry, lambda to: np.savez(to, allow_pickle=False, **parse()))
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return dict(arrays)

    entry = f"parsed/{name}-{key}.npz"
    try:
        return read()
    except InputError:
        raise
    except (zipfile.BadZipFile, EOFError, ValueError):
        (cache_dir() / entry).unlink(missing_ok=True)
        return read()
