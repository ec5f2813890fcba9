"""A run's processes: forked from a server that has torch loaded, and never outliving the sweep."""

import multiprocessing
import os
import platform
import signal
import socket
import sys
import tempfile
import threading
import time
from contextlib import suppress
from multiprocessing import forkserver
from multiprocessing.process import BaseProcess
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any, NamedTuple

from benchmark.sweep.hardware import Slot


class Node(NamedTuple):
    """This machine's place among those of a run."""

    rank: int = 0
    address: str = "127.0.0.1"  # of node 0
    port: int | None = None


def exclude_working_folder() -> None:
    """Keep it off new interpreters' import path, where a user's `benchmark` would shadow ours."""
    os.environ["PYTHONSAFEPATH"] = "1"


def start_fork_server() -> None:
    """Start the server if need be. It loads in the background."""
    exclude_working_folder()
    if _start_method() != "forkserver":
        return
    forkserver.set_forkserver_preload(["benchmark.run.preload"])
    usual = tempfile.gettempdir()
    try:  # the server's socket goes there, and a socket's path has about 100 bytes at most
        tempfile.tempdir = usual if len(os.fsencode(usual)) < 60 else "/tmp"
        forkserver.ensure_running()
    finally:
        tempfile.tempdir = usual


def _start_method() -> str:
    """On macOS, a forked process may abort when Lightning asks it about the GPU."""
    return "spawn" if platform.system() == "Darwin" else "forkserver"


def start(
    target: str, arguments: tuple[Any, ...], environment: dict[str, str], slot: Slot, log: Path
) -> BaseProcess:
    """Call `module:function` in a new process that leads a process group of its own."""
    start_fork_server()
    context: Any = multiprocessing.get_context(_start_method())
    process: BaseProcess = context.Process(
        target=_enter, args=(target, arguments, environment, slot, log)
    )
    # multiprocessing would run the caller's script again in the child, guarded or not.
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        process.start()
    finally:
        sys.modules["__main__"] = main
    return process


def show_stacks(running: list[BaseProcess], asking: signal.Signals) -> None:
    """Have each process write its stack to the log, and give them a moment for it."""
    for process in running:
        with suppress(ProcessLookupError):
            if process.pid is not None and process.is_alive():
                os.kill(process.pid, asking)
    time.sleep(0.5)


def kill(process: BaseProcess) -> None:
    """End a process and whatever it started."""
    assert process.pid is not None
    process.kill()
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.join()


def free_port() -> int:
    """A loopback port for a run's processes to meet at."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _enter(
    target: str, arguments: tuple[Any, ...], environment: dict[str, str], slot: Slot, log: Path
) -> None:
    os.setpgrp()  # Ctrl-C then reaches the sweep alone, which ends its runs in good order
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with log.open("a") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    os.environ.update(environment)
    if slot.pinned and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, slot.cores)
    resolve_name(target)(*arguments)


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os.killpg(0, signal.SIGKILL)
