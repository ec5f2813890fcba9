"""Running the command line, in this process to spare loading torch, or in one of its own."""

import contextlib
import io
import json
import logging
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import psutil

from benchmark import cli
from benchmark.planning.catalog import refresh

FAULTY = Path(__file__).with_name("faulty_models.py")
STORED = Path(__file__).with_name("stored")  # a result folder of each format version
# A sweep's worth of flags for runs of well under a second. The test split has 21 samples.
SMALL = "--data synthetic --set data.series=103 --set trainer.max_epochs=2 --accelerator cpu"
QUICK = f"run {SMALL} --wandb disabled"
EXECUTABLE = str(Path(sys.executable).with_name("imtsbench"))


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def imtsbench(line, *more):
    refresh()  # as a new process would see any edit
    out, err = io.StringIO(), io.StringIO()
    loggers = [logging.getLogger(name) for name in ("benchmark", "datamodules", "lit_models")]
    with contextlib.ExitStack() as stack:
        stack.enter_context(mock.patch("sys.argv", ["", *shlex.split(line), *map(str, more)]))
        stack.enter_context(contextlib.redirect_stdout(out))
        stack.enter_context(contextlib.redirect_stderr(err))
        stack.callback(signal.signal, signal.SIGTERM, signal.getsignal(signal.SIGTERM))
        for logger in loggers:
            stack.enter_context(mock.patch.object(logger, "handlers", []))
        try:
            cli.main()
        except SystemExit as ended:
            return Outcome(ended.code or 0, out.getvalue(), err.getvalue())


def succeed(line, *more):
    outcome = imtsbench(line, *more)
    assert outcome.status == 0, outcome.err + outcome.out
    return outcome


def rows(*folders):
    return json.loads(succeed("results --format json", *folders).out)


def edit_result(path, edit):
    result = json.loads(path.read_text())
    edit(result)
    path.write_text(json.dumps(result))


def edited(folder, to, pattern, edit):
    """A copy of a result folder, in which `edit` has changed the matching runs' results."""
    for path in shutil.copytree(folder, to).glob(f"*{pattern}*/result.json"):
        edit_result(path, edit)
    return to


def epochs_by_run(folder):
    """For each run of `faulty_models.Witness`, the epochs that it has begun."""
    files = sorted(folder.glob("*/epochs"))
    return [[int(line.split()[0]) for line in path.read_text().splitlines()] for path in files]


def epochs_begun(folder):
    return [epoch for run in epochs_by_run(folder) for epoch in run]


def start(line, *more, **options):
    command = [EXECUTABLE, *shlex.split(line), *map(str, more)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    return psutil.Popen(command, text=True, **pipes, **options)


def wait_until(condition, seconds=240, sweep=None):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        assert sweep is None or sweep.poll() is None, sweep.communicate()[1]
        time.sleep(0.01)
    return value


def is_gone(process):
    try:
        return psutil.Process(getattr(process, "pid", process)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
