"""Noticing the files that a user's code reads, such as a configuration or pretrained weights."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from benchmark.planning.code.sources import Source, file_digest, is_users

_SYSTEM = ("/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share")
# These libraries rewrite their own caches and settings, which decide no score.
_TOOLS = ("fontconfig", "matplotlib", "numba", "torch_extensions", "triton", "wandb")
_SYSTEM_AND_TOOLS = (
    *_SYSTEM,
    *(f"~/.{at}/{tool}" for at in ("cache", "config") for tool in _TOOLS),
)
_WRITES = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND  # `np.memmap` reads with O_RDWR


class _Watch:
    def __init__(self, sources: dict[str, Source]) -> None:
        self.sources = sources
        self.read: dict[Path, str] = {}
        self.seen: set[Path] = set()

    def opened(self, path: Path, for_writing: bool) -> None:
        if path in self.seen:  # which also ends the recursion through `file_digest`
            return
        self.seen.add(path)
        system = any(path.is_relative_to(Path(folder).expanduser()) for folder in _SYSTEM_AND_TOOLS)
        if for_writing or system or not is_users(str(path)) or not path.is_file():
            return
        if self._asked_by_user():
            self.read[path] = file_digest(path)
        else:
            self.seen.remove(path)

    def _asked_by_user(self) -> bool:
        files = {str(source.path) for source in self.sources.values()}
        for frame, _ in traceback.walk_stack(None):
            if frame.f_globals.get("__name__") in ("linecache", Source.__module__):
                return False  # a line for a warning, or the import hook's own reading
            if frame.f_code.co_filename in files:
                return True
        return False


_watches: list[_Watch] = []


@contextmanager
def files_read(sources: dict[str, Source]) -> Iterator[dict[Path, str]]:
    """Collects a digest of each file that is opened for reading on behalf of these sources.

    A library that opens files in compiled code, as h5py does, goes unnoticed.
    """
    if sources:
        _listen()
    _watches.append(_Watch(sources))
    try:
        yield _watches[-1].read
    finally:
        _watches.pop()


@cache
def _listen() -> None:
    sys.addaudithook(_on_event)  # for good: Python has no way to remove one


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or not _watches or isinstance(arguments[0], int):
        return
    name, flags = os.fsdecode(arguments[0]), arguments[2]
    if name.endswith(".pyc") and "__pycache__" in name:
        name = _source_of(name)
    _watches[-1].opened(Path(name).resolve(), bool(flags & _WRITES))


def _source_of(bytecode: str) -> str:
    path = Path(bytecode)
    return str(path.parent.with_name(path.name.partition(".")[0] + ".py"))
