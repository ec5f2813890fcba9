"""Whether an unfinished run can go on from what its folder holds."""

import logging

from benchmark.store.files import is_whole_checkpoint
from benchmark.store.results import RunFolder
from benchmark.sweep.job import Job
from datamodules.errors import InputError

log = logging.getLogger(__name__)


def discard_unusable(folder: RunFolder, job: Job) -> None:
    """Make the run start from the beginning if it is forced to, or if its state is damaged."""
    last = folder.last_checkpoint
    state = (last, folder.best_checkpoint, folder.validated)
    if last.exists() and not (job.force and last.stat().st_mtime < job.started):
        damaged = [path for path in state if not is_whole_checkpoint(path)]
        if not damaged:
            _drop_damaged_curve(folder)
            return
        log.warning("%s is damaged, so that run starts from the beginning.", damaged[0])
    for path in (*state, folder.curve_file):
        path.unlink(missing_ok=True)


def _drop_damaged_curve(folder: RunFolder) -> None:
    try:
        folder.curve()
    except InputError:  # the last checkpoint has a copy
        folder.curve_file.unlink()
