"""The files by which a run's processes tell their supervisor how it went.

Files reach it also from processes that a strategy has spawned, and from other nodes.
"""

import signal
from contextlib import suppress

from benchmark.planning.code.users import at_line
from benchmark.planning.memory import is_too_large
from benchmark.store.results import Measured, RunFolder
from datamodules.atomic import write_text

SHOW_STACK = signal.SIGQUIT  # a run's process answers it by writing its stack to the log
OTHER_DATA = "the data here differs from the data that the sweep was planned on"
_MEASURED, _ERROR, _TOO_LARGE = ".measured.json", ".error.txt", ".too-large"


def write_measured(folder: RunFolder, measured: Measured) -> None:
    write_text(folder.path / _MEASURED, measured.model_dump_json())


def read_measured(folder: RunFolder) -> Measured:
    return Measured.model_validate_json((folder.path / _MEASURED).read_bytes())


def write_error(folder: RunFolder, error: BaseException, when: str = "") -> None:
    """Keeps only the first error, since the other processes then fail as a consequence."""
    message = "".join(str(error).strip().splitlines()[:1])
    if too_large := is_too_large(error):
        message = "the run does not fit in memory. Choose smaller sizes, such as data.batch_size"
    with suppress(OSError), (folder.path / _ERROR).open("x", encoding="utf-8") as file:
        file.write(f"{type(error).__name__}{when}: {message}{at_line(error)}")
        if too_large:
            (folder.path / _TOO_LARGE).touch()


def was_too_large(folder: RunFolder) -> bool:
    """Whether that error was a refusal to allocate memory."""
    return (folder.path / _TOO_LARGE).exists()


def read_error(folder: RunFolder) -> str | None:
    with suppress(OSError):
        return (folder.path / _ERROR).read_text(encoding="utf-8")
    return None


def clear(folder: RunFolder) -> None:
    for name in (_MEASURED, _ERROR, _TOO_LARGE):
        (folder.path / name).unlink(missing_ok=True)
