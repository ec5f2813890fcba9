"""The `imtsbench` command. Each command imports what it needs, so that `--help` is quick."""

import atexit
import gc
import io
import logging
import signal
import sys
from typing import Annotated

import typer

from benchmark.cli import doctor, inspect, predictions, results, run
from datamodules.errors import InputError, refuse_windows

app = typer.Typer(
    help="Benchmarks for sparse, irregular and multi-rate multivariate time series.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for group in (run, results, predictions, inspect, doctor):
    app.add_typer(group.commands)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"imtsbench {version('imtsbench')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Exit with 0 when done, 1 when a run failed or the gate tripped, and 2 on bad input."""
    # Our imports make some 400,000 objects, and searching them for garbage takes over a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    _log_each_message_once()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an ASCII locale has no ±
    try:
        refuse_windows()
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as on Ctrl-C
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(signal.SIGHUP, _hang_up)
        app(prog_name="imtsbench")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Error: this does not fit in memory. Choose smaller sizes.", file=sys.stderr)
        sys.exit(2)


def _hang_up(*_: object) -> None:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # a shell repeats it, which would end the clean-up
    raise KeyboardInterrupt


def _log_each_message_once() -> None:
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        count = len(seen)
        seen.add(record.getMessage())
        return len(seen) > count

    handler = logging.StreamHandler()
    handler.addFilter(is_new)
    for package in ("benchmark", "datamodules", "lit_models"):
        logging.getLogger(package).addHandler(handler)
        logging.getLogger(package).setLevel(logging.INFO)
