"""Whether an unfinished run can go on from what its folder holds."""

import logging
import zipfile
from pathlib import Path

from benchmark.store.results import RunFolder
from benchmark.sweep.job import Job
from datamodules.errors import InputError

log = logging.getLogger(__name__)


def discard_unusable(folder: RunFolder, job: Job) -> None:
    """Make the run start from the beginning if it is forced to, or if its state is damaged."""
    last = folder.last_checkpoint
    state = (last, folder.best_checkpoint, folder.validated)
    if last.exists() and not (job.force and last.stat().st_mtime < job.started):
        damaged = [path for path in state if not _is_whole(path)]
        if not damaged:
            _drop_damaged_curve(folder)
            return
        log.warning("%s is damaged, so that run starts from the beginning.", damaged[0])
    for path in (*state, folder.curve_file):
        path.unlink(missing_ok=True)


def _is_whole(path: Path) -> bool:
    """torch writes a zip archive, whose checksums show a cut or a flipped bit."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def _drop_damaged_curve(folder: RunFolder) -> None:
    try:
        folder.curve()
    except InputError:  # the last checkpoint has a copy
        folder.curve_file.unlink()
